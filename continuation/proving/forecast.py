"""Cheap estimates of a proof's constants, from which its resolution is chosen."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from continuation.proving.translation import exact, symmetrise, translator_of
from verification import Claim, Effort, NotProved
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational, upper
from verification.bounds.cost import MAX_MEMORY
from verification.bounds.models import model_of
from verification.theorems.paths import PlainPath, Series
from verification.theorems.survey import Survey

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

# By the number of axes: the most functions along one that are looked at, and the fewest modes in a
# matrix.
LARGEST_SIZE = {1: 128, 2: 96, 3: 40}
SMALLEST_BLOCK = {1: 30, 2: 120, 3: 120}
LARGEST_BLOCK = 2400
LARGEST_EPSILON = 0.55
USUAL_SIZE = {1: 200, 2: 96, 3: 40}
USUAL_NODES = 9
BAND = 0.01  # of the peak
BAND_OF_ZERO = 1e-9


class Forecast:
    @rigorous
    def __init__(self, solution: Solution, l: Fraction, epsilon: float) -> None:
        """`epsilon` is the wanted ‖q‖∞/Λ: the smaller, the sharper the eigenvalue bounds."""
        self.translator = translator_of(solution.problem)
        self.equation, self.l = self.translator.equation, l
        self.group, self.shape = self.translator.group(solution.group), solution.coefficients.shape
        self.axes = solution.problem.domain.dimension
        self.band = BAND * solution.peak or BAND_OF_ZERO
        leading = solution.coefficients[(slice(LARGEST_SIZE[self.axes]),) * len(self.shape)]
        self.cutoff = self._cutoff(leading, epsilon)

        degree = self.translator.trial_degree(self.claim(leading, self.effort(8)))
        model = model_of(self.claim(leading, self.effort(degree)))
        model.cost().without_index.require_within_limits()
        path = PlainPath(Series(model, model.claim.coefficients), model.claim.parameter())
        self._survey = survey = Survey(model, path)
        self.model, self.space, self.nonlinearity = model, model.space, survey.nonlinearity
        self.height = survey.snapshots[0].height
        (gap,), self.feedback = survey.own_gaps()
        # A proof resolves f better than this one, and so loses less.
        self.own_gap = 1.0 if model.claim.is_zero else float(gap.width) + gap.defect
        self.lipschitz = upper(self.nonlinearity.lipschitz(arb(0))) or 1e-100

    def _cutoff(self, leading: Floats, epsilon: float) -> float:
        bare = model_of(self.claim(leading, Effort(8, 1e-30, band=self.band)))
        sup = bare.at(Ball.exact(bare.claim.coefficients[0]), rational(self.l)).potential_sup()
        cutoff = max(upper(sup) / epsilon, upper(bare.space.first_eigenvalue))
        cost = model_of(replace(bare.claim, effort=Effort(8, cutoff))).cost()
        for modes in (max(cost.block, 1), max(cost.without_index.block, 1)):
            scale = min(max(modes, SMALLEST_BLOCK[self.axes]), LARGEST_BLOCK) / modes
            affordable = cutoff * scale ** (2 / bare.space.dimension)
            if upper(sup) / affordable < LARGEST_EPSILON:
                break  # otherwise the Morse index is given up, to prove the solution at least
        return float(f"{affordable:.2g}")

    def effort(self, degree: int, is_sharp: bool = False) -> Effort:
        """If it `is_sharp`, rounding errors are bounded as closely as they can be."""
        band, uniform = self.band * self.equation.is_banded, self.translator.may_be_uniform
        return Effort(degree, self.cutoff, band=band, uniform=uniform and not is_sharp)

    def claim(self, coefficients: Floats, effort: Effort) -> Claim:
        terms = symmetrise([coefficients], self.group)
        return Claim(self.equation, (self.l, self.l), self.group, terms, effort)

    @cached_property
    @rigorous
    def sensitivity(self) -> float:
        """About how far an error of 1 in L² moves the eigenvalue of a smooth mode."""
        second = self._survey.band.derivatives(arb(0), rational(self.l))[2, 0]
        return upper(second * self.space.embedding(4) ** 2)

    @rigorous
    def whole_gap(self) -> float:
        if not self.model.cost().fits_limits:
            return 0.0
        (gap,) = self._survey.gaps(None, self.model.claim.nullity)
        return max(float(gap.width) + gap.defect, 0.0)


def whole_gap(solution: Solution) -> float:
    """The distance of the spectrum of F′ from zero, in the whole space, its nullity apart."""
    if solution.mu[-1] > 0:
        return float(np.sort(np.abs(solution.mu))[solution.nullity])
    # The five lowest eigenvalues, which are all that the engine keeps, do not reach zero.
    return Forecast(solution, exact(solution.parameter), epsilon=0.1).whole_gap()


@rigorous
def expected_memory(solution: Solution, kind: str) -> int:
    """What a proof of this kind near the solution is likely to take, in bytes."""
    translator, shape = translator_of(solution.problem), solution.coefficients.shape
    usual = USUAL_SIZE[solution.problem.domain.dimension]
    size = max(max(shape), usual * (1 if kind in ("point", "curve") else 1.5))
    terms = np.zeros((1, *translator.sizes(shape, int(size))))
    l, nodes = exact(solution.parameter), 1 if kind == "point" else USUAL_NODES
    effort = Effort(int(4 * size), 1.0, nodes, 1.0, translator.may_be_uniform and kind != "point")
    range_ = l, l if kind == "point" else l + Fraction(1, 10**9)
    try:
        claim = Claim(translator.equation, range_, translator.group(solution.group), terms, effort)
        return min(model_of(claim).cost().memory, MAX_MEMORY)
    except NotProved:  # the job will refuse as quickly
        return 2**28


@rigorous
def has_room_for_index(claim: Claim) -> bool:
    return model_of(claim).cost().fits_limits
