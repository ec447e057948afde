"""Proving a range of a branch: fit a polynomial in l, prove it, or else split the range."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from continuation.errors import SolveError
from continuation.proving.forecast import whole_gap
from continuation.proving.sheets import Range, Sheet, midpoint, uncovered
from continuation.proving.translation import symmetrise
from continuation.proving.tuning import Aim, Tuned, Tuner
from verification import Claim, CurveCertificate, Effort, NotProved, prove_curve
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.chebyshev import interpolation_error
from verification.arithmetic.scalars import rigorous, upper
from verification.bounds.box.basis import h1_norm
from verification.bounds.function_space import embedding_constant

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

LARGEST_SIZE = {1: 320, 2: 120, 3: 40}
WISH = 1e-4  # relative radius
LEBESGUE = 2.7
EPSILON = 0.25
DEGREES = (6, 12)  # the nodes of one are among those of the next
MAX_NODES = 28
MAX_SPLITS = 5
INDEX_STANDOFF = 0.02  # the Morse index is not pursued nearer than this to a bifurcation point


@dataclass(frozen=True)
class Gap:
    l: Range
    reason: str


def curve_certificates(
    sheet: Sheet, range_: Range, splits: int = MAX_SPLITS
) -> list[CurveCertificate | Gap]:
    """Certificates and gaps that tile the range, in order."""
    ends = [_tuned_end(sheet, l, range_) for l in range_]
    tuned = [end for end in ends if isinstance(end, Tuned)]
    certificate, reason = None, next((end for end in ends if isinstance(end, str)), "")
    if len(tuned) == 2:
        try:
            certificate = prove_curve(curve_claim(sheet.at, range_, tuned))
        except (NotProved, SolveError) as refusal:
            reason = str(refusal)
    else:  # one more halving towards the end that can be proved is all that is worth its cost
        splits = min(splits, len(tuned))
    if certificate is not None and (splits == 0 or _has_its_index(certificate, sheet)):
        return [certificate]
    if splits == 0:
        return [Gap(range_, reason)]
    start, middle, end = range_[0], midpoint(range_), range_[1]
    fewer = splits - 1 if certificate is None else min(splits - 1, 2)
    halves = [
        piece
        for half in ((start, middle), (middle, end))
        for piece in curve_certificates(sheet, half, fewer)
    ]
    if certificate is not None and any(isinstance(piece, Gap) for piece in halves):
        return [certificate]
    return halves


def _tuned_end(sheet: Sheet, l: Fraction, range_: Range) -> Tuned | str:
    """The resolution that this end of a piece needs, or why no resolution will do."""
    if l % 2 == 0:  # there alone the weight is smooth, so it says nothing of the rest
        l = (2 * l + sum(range_)) / 4
    try:
        solution = sheet.at(float(l))
        aim = Aim(WISH * solution.h1_norm, _index_gap(sheet, solution, range_), loss=LEBESGUE)
        tuned = Tuner(solution, l, aim, EPSILON).tune(LARGEST_SIZE)
    except (NotProved, SolveError) as refusal:
        return str(refusal)
    if tuned.product > 0.45:
        return (
            f"at l = {float(l):g}, αβ would be {tuned.product:.2g}, not safely below"
            f" 1/2, with the {max(tuned.claim.sizes)} functions a side that the limits allow"
        )
    return tuned


def _index_gap(sheet: Sheet, solution: Solution, range_: Range) -> float:
    """The whole space's gap at this end, or a little inside if the end is a bifurcation point."""
    l, (start, end) = solution.parameter, map(float, range_)
    if all(abs(l - crossing) > INDEX_STANDOFF for crossing in sheet.crossings()):
        return whole_gap(solution)
    middle, inward = (start + end) / 2, min(INDEX_STANDOFF, end - start)
    return whole_gap(sheet.at(l + inward if l < middle else l - inward))


def _has_its_index(certificate: CurveCertificate, sheet: Sheet) -> bool:
    """Whether the Morse index is open only beside bifurcation points."""
    special = [*sheet.crossings(), *sheet.singular_points()]
    return all(
        any(max(abs(end - l) for end in gap) < 2 * INDEX_STANDOFF for l in special)
        for gap in uncovered(certificate.claim.l, (part.l for part in certificate.morse_index))
    )


@rigorous
def curve_claim(solve: Callable[[float], Solution], range_: Range, ends: Sequence[Tuned]) -> Claim:
    """A polynomial in l through solutions at Chebyshev nodes, as accurate as the tuned ends are."""
    model = max(ends, key=lambda end: end.claim.sizes).claim
    tolerance = min(end.tolerance for end in ends)
    samples: dict[float, Floats] = {}
    for degree in DEGREES:
        nodes = np.round(chebyshev.chebpts2(degree + 1), 15)
        for s in nodes:
            if s not in samples:
                l = float(sum(range_) / 2 + (range_[1] - range_[0]) / 2 * Fraction(s))
                samples[s] = solve(l).refined(size=model.sizes).coefficients
        values = np.array([samples[s].ravel() for s in nodes])
        terms = np.linalg.solve(chebyshev.chebvander(nodes, degree), values)
        terms = terms.reshape(-1, *model.sizes)
        norms = [upper(h1_norm(model.equation, Ball.exact(term))) for term in terms]
        if norms[-1] * min(2 * norms[-1] / norms[-2], 1) < tolerance:
            break
    else:
        raise NotProved("the branch bends too sharply for one polynomial in l")
    count = max(2, sum(sum(norms[k:]) > tolerance / 2 for k in range(len(norms))))
    effort = Effort(
        max(end.claim.effort.weight_degree for end in ends),
        max(end.claim.effort.cutoff for end in ends),
        max(count, 3),
    )
    coefficients = symmetrise(list(terms[:count]), model.group)
    claim = Claim(model.equation, range_, model.group, coefficients, effort)
    return replace(claim, effort=replace(effort, nodes=_node_count(claim, 4 * tolerance)))


def _node_count(claim: Claim, tolerance: float) -> int:
    """The fewest nodes in l that leave a remainder below the tolerance."""
    poincare = embedding_constant(claim.equation, 2)
    for count in range(claim.effort.nodes, MAX_NODES + 1):
        if poincare * interpolation_error(claim, claim.equation.p, count) < tolerance:
            return count
    raise NotProved("the remainder between the nodes in l is too large")
