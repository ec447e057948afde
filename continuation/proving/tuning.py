"""Every decision on the resolution of a proof. Its constants are empirical; none enters a bound."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from continuation.proving.claims import equation_of, group_of, symmetrise
from verification import Claim, Effort, NotProved
from verification.balls import Ball, Floats
from verification.constants import embedding_constant, projection_constant, weight_maximum
from verification.extrema import Extrema
from verification.grid import grid_for
from verification.kantorovich import Nonlinearity, newton_step
from verification.limits import block_size, fits_limits, require_within_limits
from verification.scalars import rational, rigorous, upper
from verification.snapshot import evaluate, measure_residual, modes_for, take_snapshot
from verification.spectrum import compress, spectral_gap
from verification.weight import expand_weight
from verification.wide import Wide

if TYPE_CHECKING:
    from continuation.solution import Solution

# By dimension: the most functions a side that are spent on a wish, and on a need.
WISHED_SIZE = {1: 200, 2: 96, 3: 32}
NEEDED_SIZE = {1: 640, 2: 256, 3: 72}
SMALLEST_BLOCK = {1: 30, 2: 120, 3: 120}
LARGEST_BLOCK = 2400
SINGULAR = 1e-7  # an eigenvalue this near zero is taken for a bifurcation point


@dataclass(frozen=True)
class Aim:
    """What α should come to."""

    wish: float
    gap: float = math.inf
    """The whole space's gap, which Lρ must not close if the Morse index is to be proved."""
    demand: float = math.inf
    """A radius that the user asked for."""
    loss: float = 1.0
    """The factor that a curve loses between its nodes."""


@dataclass(frozen=True)
class Tuned:
    solution: Solution
    claim: Claim
    alpha: float
    """Expected, with the loss."""
    allowed_alpha: float
    """What other errors may add without spoiling the aim."""
    inverse_norm: float
    beta: float
    shift: float
    """How far the eigenvalues of u may be from those of û."""

    @property
    def is_promising(self) -> bool:
        return self.alpha * self.beta < 0.45


class Tuner:
    """Finds the least resolution at which a solution is expected to meet an aim."""

    def __init__(self, solution: Solution, l: Fraction, aim: Aim, epsilon: float) -> None:
        """`epsilon` is the wanted ‖q‖∞/Λ: the smaller, the sharper the eigenvalue bounds."""
        self.equation = equation_of(solution.problem)
        self.group = group_of(self.equation, solution.group)
        self.l, self.aim = l, aim
        self._start = solution
        self._survey(epsilon)

    @rigorous
    def _survey(self, epsilon: float) -> None:
        """Estimate the constants once, at the engine's resolution."""
        l, p, terms = rational(self.l), self.equation.p, [self._start.coefficients]
        coefficients = Ball.exact(terms[0])
        extrema = Extrema(self.equation, coefficients)
        self._height = extrema.sup()
        self._potential = p * extrema.weighted_sup(l, p - 1)
        self._weight_error = upper(expand_weight(self.equation, l, 32).error)
        cutoff = max(upper(self._potential) / epsilon, 1e-6)
        claim = self._claim(terms, Effort(2 * max(coefficients.shape), cutoff))
        modes = max(block_size(claim), 1)
        scale = min(max(modes, SMALLEST_BLOCK[self.equation.dimension]), LARGEST_BLOCK) / modes
        self._cutoff = float(f"{cutoff * scale ** (2 / self.equation.dimension):.2g}")

        claim = replace(claim, effort=replace(claim.effort, cutoff=self._cutoff))
        require_within_limits(claim)
        grid = grid_for(claim)
        shot = take_snapshot(claim, grid, l, evaluate(claim, grid, l, coefficients), extrema)
        potential = replace(shot.potential, defect=arb(0))
        gap = spectral_gap([compress(potential, modes_for(claim).fixed_block(self.group))])
        self.own_gap = float(gap.width)
        weight = weight_maximum(self.equation, l)
        self._nonlinearity = Nonlinearity(
            self.equation, weight, shot.height, shot.lebesgue_norm, arb(0)
        )
        self._lipschitz = upper(self._nonlinearity.lipschitz(arb(0)))
        self._shift_for_alpha = self._lipschitz  # until a residual has been measured

    @property
    def needed_alpha(self) -> float:
        for_existence = self.own_gap / self._lipschitz / 5
        for_index = (
            self.aim.gap / self._shift_for_alpha / 3 if self.aim.gap > SINGULAR else math.inf
        )
        return min(for_existence, for_index, self.aim.demand / 1.2)

    def tune(self, largest: int, least: int = 0) -> Tuned:
        """Raise the size until the aim is met, it stops paying, or a limit is reached."""
        if self.own_gap < SINGULAR:
            raise NotProved(
                "F′ is not shown invertible in the solution's own space: the distance of its"
                f" spectrum from 0 is bounded below only by {self.own_gap:.2g}"
            )
        dimension, polynomial = self.equation.dimension, self.l % 2 == 0
        wished = int(WISHED_SIZE[dimension] * (1.75 if polynomial else 1))
        start = _rounded(min(max(self._start.coefficients.shape) * 0.7, wished * 0.6))
        size = min(max(start, least), largest)
        tuned, rate = self._attempt(self._start, size), float(self.l) + 1 + dimension / 2
        while True:
            growths = [
                min(size * (tuned.alpha / goal) ** (1 / rate), limit)
                for goal, limit in ((self.needed_alpha, largest), (self.aim.wish, wished))
                if tuned.alpha > goal
            ]
            next_size = min(_rounded(min(max(growths, default=0), 1.6 * size)), largest)
            if next_size <= size or not self._fits(next_size):
                return tuned
            better = self._attempt(tuned.solution, next_size)
            gain = tuned.alpha / better.alpha
            if gain < 1.05 and tuned.alpha < 1e-7 * self._start.h1_norm:  # rounding level
                return tuned if gain < 1 else better
            rate = max(math.log(max(gain, 1)) / math.log(next_size / size), 1.5)
            tuned, size = better, next_size

    def _fits(self, size: int) -> bool:
        return fits_limits(self._claim([np.zeros(self.sizes(size))], self._effort(size)))

    def sizes(self, size: int) -> tuple[int, ...]:
        """In the proportions that the engine found, but equal where the equation allows a swap."""
        shape = self._start.coefficients.shape
        symmetries = self.equation.symmetries()
        shares = [max(shape[g.axes[k]] for g in symmetries) for k in range(len(shape))]
        return tuple(_rounded(size * share / max(shape)) for share in shares)

    def _claim(self, terms: list[Floats], effort: Effort) -> Claim:
        coefficients = symmetrise(terms, self.group)
        return Claim(self.equation, (self.l, self.l), self.group, coefficients, effort)

    @rigorous
    def _effort(self, size: int) -> Effort:
        """The least degree at which the weight's error is small beside the aim."""
        equation, p = self.equation, self.equation.p
        decay = float(self.l) + equation.dimension / 2
        goal = min(self.needed_alpha, self.aim.wish) * self.own_gap / self.aim.loss
        gap = min(self.own_gap, max(self.aim.gap, SINGULAR))
        drift = upper(p * self._height ** (p - 1) * embedding_constant(equation, 4) ** 2)
        for multiple in (1, 1.5, 2, p + 1):
            degree = _rounded(multiple * (size + 1))
            error = self._weight_error * (32 / degree) ** decay
            constant = projection_constant(equation, [degree - p * (size + 1)] * equation.dimension)
            in_residual = error * upper(self._height**p * constant)
            if in_residual < goal / 4 and error * drift * self.aim.loss < gap / 8:
                break
        return Effort(degree, self._cutoff)

    @rigorous
    def _attempt(self, previous: Solution, size: int) -> Tuned:
        solution = previous.refined(size=self.sizes(size), parameter=float(self.l))
        claim = self._claim([solution.coefficients], self._effort(size))
        require_within_limits(claim)
        alpha, load = self._measure(claim)
        if alpha > min(self.needed_alpha, self.aim.wish) and self.aim.loss == 1:
            # The engine's own rounding and quadrature errors go with one accurate Newton step.
            polished = self._claim(
                [claim.coefficients[0] - solution.correction(load)], claim.effort
            )
            polished_alpha, _ = self._measure(polished)
            if polished_alpha < alpha:
                claim, alpha = polished, polished_alpha
        inverse = 1 / self.own_gap
        # An error in l is smooth, and so moves the eigenvalues by the whole of Lα.
        for_index = max(self.aim.gap, SINGULAR) / self._lipschitz / 3
        allowed = min(self.needed_alpha, max(self.aim.wish, alpha), for_index)
        return Tuned(
            solution,
            claim,
            alpha,
            allowed,
            inverse,
            inverse * self._lipschitz,
            self._shift_for_alpha * alpha,
        )

    def _measure(self, claim: Claim) -> tuple[float, Floats]:
        """The α to expect, and the residual's integrals against the basis."""
        grid = grid_for(claim)
        fields = evaluate(claim, grid, rational(self.l), Ball.exact(claim.coefficients[0]))
        residual = measure_residual(claim, grid, fields, self._height)
        inverse = 1 / arb(self.own_gap)
        step = newton_step(self.equation, residual, inverse, self._potential, arb(0))
        alpha = upper(step.alpha) * self.aim.loss
        smooth = step.smooth_error(inverse * self._lipschitz * self.aim.loss, step.alpha)
        shift = self._nonlinearity.shift(arb(alpha), smooth * self.aim.loss)
        self._shift_for_alpha = upper(shift) / alpha
        load = fields.residual.mid * float(self.equation.volume)
        for axis, size in zip(grid.axes, claim.sizes, strict=True):
            kind = Wide if claim.has_polynomial_weight else Ball
            tests = axis.basis(kind, size)[0].ball().mid * axis.weights().mid[:, None]
            load = np.tensordot(load, tests, axes=(0, 0))
        return alpha, symmetrise([load], self.group)[0]


def _rounded(size: float) -> int:
    """Up to a multiple of 8, so that tables are shared."""
    return 8 * math.ceil(size / 8)
