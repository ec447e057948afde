"""Proving a symmetry-breaking point, in as short an interval of l as the limits allow."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement, compress
from math import floor, log10
from typing import TYPE_CHECKING

import numpy as np

from continuation.proving.curves import curve_claim
from continuation.proving.forecast import whole_gap
from continuation.proving.sheets import decimal
from continuation.proving.translation import equation_of, exact, group_of
from continuation.proving.tuning import Aim, Tuner
from verification import BifurcationCertificate, NotProved, prove_bifurcation
from verification.arithmetic.balls import Floats
from verification.claims.box_group import Group

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

LARGEST_SIZE = {1: 400, 2: 200, 3: 56}
EPSILON = 0.02
NARROWEST = 1e-5  # half-width
WIDEST = 0.1
WIDENING = 2.5
ATTEMPTS = 5
ZERO = 1e-3  # in the action of a symmetry on the computed kernel
PROBE = 0.005  # the distance at which the crossing eigenvalue's slope is measured


def bifurcation_certificate(solution: Solution, kernel: Sequence[Floats]) -> BifurcationCertificate:
    """`solution` is the parent's at the point, and `kernel` spans the kernel of F′ there."""
    equation, l = equation_of(solution.problem), solution.parameter
    kept = kept_groups(group_of(equation, solution.group), kernel)
    slope = whole_gap(solution.refined(parameter=l + PROBE)) / PROBE
    tuner = Tuner(solution, exact(l), Aim(np.inf, slope * NARROWEST), EPSILON)
    tuned = tuner.tune(LARGEST_SIZE)
    half = min(max(2 * tuned.shift / slope, NARROWEST), WIDEST)

    def solve(value: float) -> Solution:
        return tuned.solution.refined(parameter=value)

    for remaining in reversed(range(ATTEMPTS)):
        places = 1 - floor(log10(half))
        range_ = max(decimal(l - half, places), exact(0)), decimal(l + half, places)
        try:
            return prove_bifurcation(curve_claim(solve, range_, [tuned]), kept)
        except NotProved:
            if not remaining or half >= WIDEST:
                raise
        half = min(half * WIDENING, WIDEST)
    raise AssertionError("the last attempt returns or raises")


def kept_groups(parent: Group, kernel: Sequence[Floats]) -> list[Group]:
    """The proper subgroups that fix just one line of the kernel, one of each conjugacy class."""
    elements, basis = sorted(parent), np.array([mode.ravel() for mode in kernel]).T
    inverse = np.linalg.pinv(basis)
    actions = np.array(
        [inverse @ np.array([g.act(mode).ravel() for mode in kernel]).T for g in elements]
    )
    moves = actions - np.eye(len(kernel))
    kept: list[Group] = []
    lines: list[Floats] = []
    for first, second in combinations_with_replacement(moves, 2):
        _, values, vectors = np.linalg.svd(np.vstack([first, second]))
        line = vectors[-1]
        is_known = any(np.allclose(line, other, atol=ZERO) for other in lines)
        if (values < ZERO).sum() == 1 and not is_known:
            lines += [*(actions @ line), *(actions @ -line)]
            fixes = np.linalg.norm(moves @ line, axis=1) < ZERO
            kept.append(frozenset(compress(elements, fixes)))
    if not (proper := [group for group in kept if group < parent]):
        raise NotProved("no symmetry is broken here, and only such points can be proved")
    return proper
