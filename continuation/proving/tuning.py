"""Every decision on the resolution of a proof. Its constants are empirical; none enters a bound."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from continuation.proving.forecast import Forecast
from continuation.proving.translation import symmetrise
from verification import Claim, Effort, NotProved
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.scalars import rational, rigorous, upper
from verification.arithmetic.wide import Wide
from verification.constants import embedding_constant, projection_constant
from verification.grid import grid_for
from verification.kantorovich import newton_step
from verification.limits import fits_limits, require_within_limits
from verification.snapshot import evaluate, measure_residual

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

# By dimension: the most functions a side that are spent on a wish, and on a need.
WISHED_SIZE = {1: 200, 2: 96, 3: 32}
NEEDED_SIZE = {1: 640, 2: 256, 3: 72}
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
    """A claim at one l, and what to expect of it."""

    forecast: Forecast
    aim: Aim
    solution: Solution
    claim: Claim
    alpha: float
    """With the aim's loss."""
    shift: float
    """How far the eigenvalues of u may be from those of û."""

    @property
    def product(self) -> float:
        """αβ."""
        return self.alpha * self.forecast.lipschitz / self.forecast.own_gap

    @property
    def needed_alpha(self) -> float:
        return _needed_alpha(self.forecast, self.aim, self.shift / self.alpha)

    @property
    def tolerance(self) -> float:
        """The smooth error that û can bear. It moves eigenvalues by the whole of Lα."""
        needed = _needed_alpha(self.forecast, self.aim, self.forecast.lipschitz)
        return min(needed, max(self.aim.wish, self.alpha)) * self.forecast.own_gap / 20


def _needed_alpha(forecast: Forecast, aim: Aim, shift_for_alpha: float) -> float:
    for_index = aim.gap / shift_for_alpha / 3 if aim.gap > SINGULAR else math.inf
    return min(forecast.own_gap / forecast.lipschitz / 5, for_index, aim.demand / 1.2)


class Tuner:
    """Finds the least resolution at which a solution is expected to meet an aim."""

    def __init__(self, solution: Solution, l: Fraction, aim: Aim, epsilon: float) -> None:
        self._start, self._aim = solution, aim
        self._forecast = Forecast(solution, l, epsilon)
        self._equation = self._forecast.equation

    def tune(self, limits: Mapping[int, int], least: int = 0) -> Tuned:
        """Raise the size until the aim is met, it stops paying, or the dimension's limit is hit."""
        forecast, dimension = self._forecast, self._equation.dimension
        if forecast.own_gap < SINGULAR:
            raise NotProved(
                "F′ is not shown invertible in the solution's own space: the distance of its"
                f" spectrum from 0 is bounded below only by {forecast.own_gap:.2g}"
            )
        wished = WISHED_SIZE[dimension] * (1.75 if forecast.l % 2 == 0 else 1)
        start = min(max(self._start.coefficients.shape) * 0.7, wished * 0.6)
        size = self._affordable(max(start, least), limits[dimension])
        tuned, rate = self._attempt(self._start, size), float(forecast.l) + 1 + dimension / 2
        while True:
            growths = [
                min(size * (tuned.alpha / goal) ** (1 / rate), 1.6 * size, limit)
                for goal, limit in ((tuned.needed_alpha, math.inf), (self._aim.wish, wished))
                if tuned.alpha > goal
            ]
            next_size = self._affordable(max(growths, default=size), limits[dimension])
            if next_size <= size:
                return tuned
            better = self._attempt(tuned.solution, next_size)
            gain = tuned.alpha / better.alpha
            if gain < 1.05 and tuned.alpha < 1e-7 * self._start.h1_norm:  # rounding level
                return tuned if gain < 1 else better
            rate = max(math.log(max(gain, 1)) / math.log(next_size / size), 1.5)
            tuned, size = better, next_size

    def _affordable(self, wanted: float, limit: int) -> int:
        size = min(_rounded(wanted), limit)
        while size > 8:
            if fits_limits(self._forecast.claim(np.zeros(self._sizes(size)), self._effort(size))):
                break
            size -= 8
        return size

    def _sizes(self, size: int) -> tuple[int, ...]:
        """In the proportions that the engine found, but equal where the equation allows a swap."""
        shape = self._start.coefficients.shape
        symmetries = self._equation.symmetries()
        shares = [max(shape[g.axes[k]] for g in symmetries) for k in range(len(shape))]
        return tuple(_rounded(size * share / max(shape)) for share in shares)

    @rigorous
    def _effort(self, size: int) -> Effort:
        """The least degree at which the weight's error is small beside the aim."""
        forecast, aim, equation, p = self._forecast, self._aim, self._equation, self._equation.p
        alpha = min(_needed_alpha(forecast, aim, forecast.lipschitz), aim.wish)
        gap = min(forecast.own_gap, max(aim.gap, SINGULAR))
        height = forecast.nonlinearity.height
        drift = upper(p * height ** (p - 1) * embedding_constant(equation, 4) ** 2)
        for multiple in (1, 1.5, 2, p + 1):
            degree = _rounded(multiple * (size + 1))
            error = forecast.weight_error(degree) * aim.loss
            constant = projection_constant(equation, [degree - p * (size + 1)] * equation.dimension)
            in_residual = error * upper(height**p * constant)
            if in_residual < alpha * forecast.own_gap / 4 and error * drift < gap / 8:
                break
        return Effort(degree, forecast.cutoff)

    def _attempt(self, previous: Solution, size: int) -> Tuned:
        solution = previous.refined(size=self._sizes(size), parameter=float(self._forecast.l))
        effort = self._effort(size)
        tuned, load = self._measure(solution, self._forecast.claim(solution.coefficients, effort))
        if tuned.alpha < min(tuned.needed_alpha, self._aim.wish) or self._aim.loss > 1:
            return tuned
        # One Newton step on the accurate residual removes the engine's own rounding errors.
        polished = tuned.claim.coefficients[0] - solution.correction(load)
        better, _ = self._measure(solution, self._forecast.claim(polished, effort))
        return better if better.alpha < tuned.alpha else tuned

    @rigorous
    def _measure(self, solution: Solution, claim: Claim) -> tuple[Tuned, Floats]:
        """What to expect of the claim, and its residual's integrals against the basis."""
        require_within_limits(claim)
        forecast, loss, grid = self._forecast, self._aim.loss, grid_for(claim)
        fields = evaluate(claim, grid, rational(forecast.l), Ball.exact(claim.coefficients[0]))
        residual = measure_residual(claim, grid, fields, forecast.nonlinearity.height)
        inverse = 1 / arb(forecast.own_gap)
        step = newton_step(claim.equation, residual, inverse, forecast.potential, arb(0))
        smooth = step.smooth_error(inverse * forecast.lipschitz * loss, step.alpha)
        shift = forecast.nonlinearity.shift(step.alpha * loss, smooth * loss)
        tuned = Tuned(forecast, self._aim, solution, claim, upper(step.alpha * loss), upper(shift))

        load = fields.residual.mid * float(claim.equation.volume)
        for axis, size in zip(grid.axes, claim.sizes, strict=True):
            values, _ = axis.basis(Wide if claim.has_polynomial_weight else Ball, size)
            load = np.tensordot(load, values.ball().mid * axis.weights().mid[:, None], axes=(0, 0))
        return tuned, symmetrise([load], claim.group)[0]


def _rounded(size: float) -> int:
    """Up to a multiple of 8, so that tables are shared."""
    return 8 * math.ceil(size / 8)
