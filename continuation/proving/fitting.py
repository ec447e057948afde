"""Polynomials in s through computed solutions, and the nodes that a proof of them needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev

from continuation.proving.translation import symmetrise
from continuation.proving.tuning import Tuned
from verification import Claim, Effort, NotProved
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.chebyshev import remainder_jet
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import upper
from verification.bounds.function_space import Space
from verification.bounds.interface import Model
from verification.bounds.models import model_of
from verification.claims.claim import Range
from verification.theorems.paths import Path, PlainPath, Series

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

BENDS = "the branch bends too sharply for one polynomial in the parameter"
DEGREES = (6, 12)  # the nodes of one are among those of the next
MAX_NODES = 28


def series_through(nodes: Floats, values: Sequence[Floats] | Floats) -> Floats:
    """The Chebyshev series of the interpolant of arrays at these nodes."""
    stack = np.array(values)
    terms = np.linalg.solve(
        chebyshev.chebvander(nodes, len(nodes) - 1), stack.reshape(len(nodes), -1)
    )
    return np.asarray(terms.reshape(stack.shape))


@rigorous
def term_norms(space: Space, terms: Floats) -> list[float]:
    return [upper(space.norm(Ball.exact(term))) for term in terms]


def terms_needed(norms: Sequence[float], tolerance: float) -> int:
    """So many that the rest is within the tolerance."""
    return max(2, sum(sum(norms[k:]) > tolerance for k in range(len(norms))))


def curve_claim(
    solve: Callable[[float], Solution], range_: Range, ends: Sequence[Tuned], tolerance: float
) -> Claim:
    """A polynomial in l through solutions at Chebyshev nodes, at the finer end's resolution."""
    finest = max(ends, key=lambda end: end.claim.sizes)
    like, samples = finest.claim, dict[float, Floats]()
    for degree in DEGREES:
        nodes = np.round(chebyshev.chebpts2(degree + 1), 15)
        for s in nodes:
            if s not in samples:
                l = float(sum(range_) / 2 + (range_[1] - range_[0]) / 2 * Fraction(s))
                samples[s] = solve(l).refined(size=like.sizes).coefficients
        terms = series_through(nodes, [samples[s] for s in nodes])
        norms = term_norms(finest.forecast.space, terms)
        if not terms.any() or norms[-1] * min(2 * norms[-1] / norms[-2], 1) < tolerance:
            break
    else:
        raise NotProved(BENDS)
    count = terms_needed(norms, tolerance / 2)
    efforts = [end.claim.effort for end in ends]
    effort = Effort(
        max(each.weight_degree for each in efforts),
        max(each.cutoff for each in efforts),
        max(count, 3),
        max(each.band for each in efforts),
        all(each.uniform for each in efforts),
    )
    claim = Claim(
        like.equation, range_, like.group, symmetrise(list(terms[:count]), like.group), effort
    )
    if claim.is_zero:
        return replace(claim, effort=replace(effort, nodes=DEGREES[0] + 1))
    claim = with_nodes(claim, plain_path, 4 * tolerance)
    finer = symmetrise(list(terms[: min(count + 2, claim.effort.nodes)]), like.group)
    return replace(claim, coefficients=finer)


def plain_path(model: Model) -> Path:
    return PlainPath(Series(model, model.claim.coefficients), model.claim.parameter())


@rigorous
def with_nodes(
    claim: Claim, path_in: Callable[[Model], Path], tolerance: float, order: int = 0
) -> Claim:
    """With the fewest nodes that leave a remainder of f, or of f_u, below the tolerance."""
    model = model_of(claim)
    model = model.anchored(path_in(model).centre)
    path = path_in(model)
    band, bounds = model.band(path.centre), dict[float, arb]()

    def bound(rho: arb) -> arb:
        if float(rho) not in bounds:
            values = path.parameter.complex_values(rho)
            bounds[float(rho)] = band.growth(order, path.margin(rho), values)
        return bounds[float(rho)]

    for count in range(claim.effort.nodes, MAX_NODES + 1):
        if model.space.poincare * remainder_jet(bound, count)[0] < tolerance:
            return replace(claim, effort=replace(claim.effort, nodes=count))
    raise NotProved("the remainder between the nodes is too large; shorten the range")
