"""Proving one solution."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from continuation.proving.forecast import has_room_for_index, whole_gap
from continuation.proving.translation import translator_of
from continuation.proving.tuning import NEEDED_SIZE, SINGULAR, Aim, Tuner
from verification import NotProved, PointCertificate, prove_point
from verification.arithmetic.rounding import round_up

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

# The relative radius to aim at: a polynomial weight lets the series converge to rounding level.
WISH_IF_SMOOTH = 1e-13
WISH = 1e-8
EPSILONS = (0.15, 0.03)  # the second is tried if the first leaves the Morse index open
NEAR_BIFURCATION = 2e-3


def point_certificate(solution: Solution, l: Fraction, radius: float | None) -> PointCertificate:
    """Prove the solution, with its Morse index if the limits allow. Raises NotProved."""
    gap = whole_gap(solution)
    try:
        certificate = _best_certificate(solution, l, radius, gap)
    except NotProved as refusal:
        raise NotProved(_explained(solution, l, str(refusal), gap)) from refusal
    if radius is not None and certificate.bounds.radius > radius:
        raise NotProved(
            f"ρ ≤ {radius:g} is not reached: the best radius is"
            f" {round_up(certificate.bounds.radius, 3)}, with {max(certificate.claim.sizes)}"
            " functions a side; ask for no less than that"
        )
    return certificate


def _explained(solution: Solution, l: Fraction, refusal: str, gap: float) -> str:
    if gap < NEAR_BIFURCATION:
        return (
            f"this is a bifurcation point or a fold, or very near one (F′ has an eigenvalue"
            f" of size {gap:.1e}); try a value farther from it. There {refusal}"
        )
    cause = refusal.partition("; raise the resolution")[0]
    if cause == refusal and "not resolved" not in refusal:
        return refusal
    obstacle = translator_of(solution.problem).obstacle(l)
    return f"{cause}, at the highest resolution that the limits allow" + f": {obstacle}" * bool(
        obstacle
    )


def _best_certificate(
    solution: Solution, l: Fraction, radius: float | None, gap: float
) -> PointCertificate:
    wish = (solution.h1_norm or 1.0) * (
        WISH_IF_SMOOTH if translator_of(solution.problem).is_smooth(l) else WISH
    )
    is_sharp = radius is not None or solution.problem.domain.dimension < 3
    aim = Aim(radius or wish, gap, radius or np.inf, is_sharp=is_sharp)
    certificate, least = None, 0
    for epsilon in EPSILONS:
        try:
            tuned = Tuner(solution, l, aim, epsilon).tune(NEEDED_SIZE, least)
            least = max(tuned.claim.sizes)
            certificate = prove_point(tuned.claim)
        except NotProved:
            if certificate is None and epsilon == EPSILONS[-1]:
                raise
        if certificate is not None and (certificate.morse_index is not None or gap < SINGULAR):
            break
        if certificate is not None and not has_room_for_index(certificate.claim):
            break
    assert certificate is not None
    return certificate
