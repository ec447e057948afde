"""Cheap estimates of a proof's constants, from which its resolution is chosen."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from continuation.proving.translation import equation_of, exact, group_of, symmetrise
from verification import Claim, Effort
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.scalars import rational, rigorous, upper
from verification.bounds.gap import combined, compress, spectral_gap
from verification.constants import weight_maximum
from verification.extrema import Extrema
from verification.grid import grid_for
from verification.kantorovich import Nonlinearity
from verification.limits import block_size, require_within_limits
from verification.modes import Block
from verification.snapshot import evaluate, modes_for, take_snapshot, whole_space
from verification.weight import expand_weight

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

# By dimension: the most functions a side that are looked at, and the fewest modes in a matrix.
LARGEST_SIZE = {1: 128, 2: 96, 3: 40}
SMALLEST_BLOCK = {1: 30, 2: 120, 3: 120}
LARGEST_BLOCK = 2400
PROBE_DEGREE = 32


class Forecast:
    @rigorous
    def __init__(self, solution: Solution, l: Fraction, epsilon: float) -> None:
        """`epsilon` is the wanted ‖q‖∞/Λ: the smaller, the sharper the eigenvalue bounds."""
        self.equation = equation = equation_of(solution.problem)
        self.group, self.l = group_of(equation, solution.group), l
        dimension, p, exponent = equation.dimension, equation.p, rational(l)
        leading = solution.coefficients[(slice(LARGEST_SIZE[dimension]),) * dimension]
        extrema = Extrema(equation, Ball.exact(leading))
        self.potential = p * extrema.weighted_sup(exponent, p - 1)
        self._weight_error = upper(expand_weight(equation, exponent, PROBE_DEGREE).error)

        cutoff = max(upper(self.potential) / epsilon, 1e-12)
        modes = max(block_size(self.claim(leading, Effort(0, cutoff))), 1)
        scale = min(max(modes, SMALLEST_BLOCK[dimension]), LARGEST_BLOCK) / modes
        self.cutoff = float(f"{cutoff * scale ** (2 / dimension):.2g}")

        self._claim = claim = self.claim(leading, Effort(2 * max(leading.shape), self.cutoff))
        require_within_limits(claim)
        grid = grid_for(claim)
        fields = evaluate(claim, grid, exponent, Ball.exact(claim.coefficients[0]))
        shot = take_snapshot(claim, grid, exponent, fields, extrema)
        self._potential = replace(shot.potential, defect=arb(0))
        self.own_gap = self._gap([modes_for(claim).fixed_block(self.group)])
        weight = weight_maximum(equation, exponent)
        self.nonlinearity = Nonlinearity(equation, weight, shot.height, shot.lebesgue_norm, arb(0))
        self.lipschitz = upper(self.nonlinearity.lipschitz(arb(0)))

    def claim(self, coefficients: Floats, effort: Effort) -> Claim:
        terms = symmetrise([coefficients], self.group)
        return Claim(self.equation, (self.l, self.l), self.group, terms, effort)

    def weight_error(self, degree: int) -> float:
        """The L² error of the weight's expansion, by the rate that its singularity dictates."""
        rate = float(self.l) + self.equation.dimension / 2
        return float(self._weight_error * (PROBE_DEGREE / degree) ** rate)

    def whole_gap(self) -> float:
        return max(self._gap(whole_space(self._claim)), 0.0)

    @rigorous
    def _gap(self, blocks: list[Block]) -> float:
        gaps = [spectral_gap([compress(self._potential, block)]) for block in blocks]
        return float(combined(gaps).width)


def whole_gap(solution: Solution) -> float:
    """The distance of the spectrum of F′ from zero, in the whole space."""
    if solution.mu[-1] > 0:
        return float(np.abs(solution.mu).min())
    # The five lowest eigenvalues, which are all that the engine keeps, do not reach zero.
    return Forecast(solution, exact(solution.parameter), epsilon=0.1).whole_gap()
