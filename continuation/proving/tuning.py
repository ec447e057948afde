"""Every decision on the resolution of a proof. Its constants are empirical; none enters a bound."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from continuation.proving.forecast import Forecast
from continuation.proving.on_box import rounded_size
from continuation.proving.translation import symmetrise
from verification import Claim, Effort, NotProved
from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational, upper
from verification.bounds.interface import Field
from verification.bounds.models import model_of
from verification.theorems.kantorovich import newton_step

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

# By the number of axes: the most functions along one that are spent on a wish, and on a need.
WISHED_SIZE = {1: 200, 2: 96, 3: 32}
NEEDED_SIZE = {1: 640, 2: 256, 3: 72}
SINGULAR = 1e-7  # an eigenvalue this near zero is taken for a bifurcation point
WORTH_SHARPNESS = 1.2  # the least gain for which a proof may take half as long again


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
    own_gap: float | None = None
    """On an arc, the gap that is left in its own space once the critical eigenvalue is bordered."""
    of_mode: bool = False
    """Whether `gap` concerns only the eigenvalue of one known mode."""
    is_sharp: bool = False
    """Whether α may come near the level of rounding."""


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
    smooth: float
    """The error in L²."""

    @property
    def product(self) -> float:
        """αβ."""
        return self.alpha * self.forecast.lipschitz / self.forecast.own_gap

    @property
    def needed_alpha(self) -> float:
        return _needed_alpha(self.forecast, self.aim, self.shift / self.alpha)

    @property
    def excess(self) -> float:
        """The factor by which α misses the aim."""
        return self.alpha / min(self.needed_alpha, self.aim.wish)

    @property
    def tolerance(self) -> float:
        """The smooth error that û can bear. It moves eigenvalues by the whole of Lα."""
        needed = _needed_alpha(self.forecast, self.aim, self.forecast.lipschitz)
        return min(needed, max(self.aim.wish, self.alpha)) * self.forecast.own_gap / 20

    @property
    def fine_tolerance(self) -> float:
        """A smooth error that adds little even to the error in L²."""
        level = self.smooth / self.aim.loss / float(self.forecast.space.poincare)
        return max(level * self.forecast.own_gap / 30, 1e-13 * self.solution.h1_norm)


def _needed_alpha(forecast: Forecast, aim: Aim, shift_for_alpha: float) -> float:
    is_hopeless = aim.gap <= SINGULAR and not (aim.of_mode or aim.own_gap)
    for_index = math.inf if is_hopeless else aim.gap / shift_for_alpha / 3
    return min(forecast.own_gap / forecast.lipschitz / 5, for_index, aim.demand / 1.2)


class Tuner:
    """Finds the least resolution at which a solution is expected to meet an aim."""

    def __init__(self, solution: Solution, l: Fraction, aim: Aim, epsilon: float) -> None:
        self._start, self.aim = solution, aim
        self.forecast = Forecast(solution, l, epsilon)
        self._translator = self.forecast.translator
        self._effort = cache(self._effort_at)
        self.forecast.own_gap = aim.own_gap or self.forecast.own_gap

    def tune(self, limits: Mapping[int, int], least: int = 0) -> Tuned:
        """Raise the size until the aim is met, it stops paying, or the dimension's limit is hit."""
        forecast, dimension = self.forecast, self.forecast.axes
        if forecast.own_gap < SINGULAR:
            raise NotProved(
                "F′ is not shown invertible in the solution's own space: the distance of its"
                f" spectrum from 0 is bounded below only by {forecast.own_gap:.2g}"
            )
        wished = WISHED_SIZE[dimension] * self._translator.patience(forecast.l)
        start = min(max(self._start.coefficients.shape) * 0.7, wished * 0.6)
        if self._translator.is_smooth(forecast.l) and self.aim.loss == 1:
            start = min(self._size_by_decay(), wished)
        size = self._affordable(max(start, least), limits[dimension])
        tuned, rate = self._attempt(self._start, size), self._translator.rate(forecast.l)
        while True:
            growths = [
                min(size * (tuned.alpha / goal) ** (1 / rate), 1.6 * size, limit)
                for goal, limit in ((tuned.needed_alpha, math.inf), (self.aim.wish, wished))
                if tuned.alpha > goal
            ]
            next_size = self._affordable(max(growths, default=size), limits[dimension])
            if next_size <= size:
                return self._sharpened(tuned)
            better = self._attempt(tuned.solution, next_size)
            gain = tuned.excess / better.excess
            is_rounding = tuned.alpha * min(10 * forecast.own_gap, 1) < 1e-7 * self._start.h1_norm
            if gain < 1.05 and is_rounding:
                return self._sharpened(tuned if gain < 1 else better)
            rate = max(math.log(max(gain, 1)) / math.log(next_size / size), 1.5)
            tuned, size = better, next_size

    def _sharpened(self, tuned: Tuned) -> Tuned:
        """With a rounding radius for each value, if the shared one is why the aim is missed."""
        claim = tuned.claim
        if not claim.effort.uniform or tuned.alpha <= tuned.needed_alpha or self.forecast.axes > 2:
            return tuned  # in 3D, those radii would not fit the memory
        try:
            sharp = replace(claim, effort=replace(claim.effort, uniform=False))
            better, _ = self._measure(tuned.solution, sharp)
        except NotProved:
            return tuned
        return better if tuned.excess > WORTH_SHARPNESS * better.excess else tuned

    def _size_by_decay(self) -> float:
        """At which the wish is met, if the coefficients go on falling geometrically."""
        start = self._start
        wanted = min(max(self.aim.wish / (start.h1_norm or 1), 1e-14), 1e-3)
        reached = min(max(start.error, 1e-15), 1e-3)
        size: int = max(start.coefficients.shape)
        return size * math.log(wanted / 100) / math.log(reached / 10)

    @rigorous
    def _affordable(self, wanted: float, limit: int) -> int:
        size = min(rounded_size(wanted), limit)
        while size > 8:
            claim = self.forecast.claim(np.zeros(self._sizes(size)), self._effort(size))
            if model_of(claim).cost().without_index.fits_limits:
                break
            size -= 8
        return size

    def _sizes(self, size: int) -> tuple[int, ...]:
        return self._translator.sizes(self._start.coefficients.shape, size)

    def _effort_at(self, size: int) -> Effort:
        forecast, aim = self.forecast, self.aim
        alpha = min(_needed_alpha(forecast, aim, forecast.lipschitz), aim.wish)
        gap = min(forecast.own_gap, max(aim.gap, SINGULAR))
        allowed = alpha * forecast.own_gap / 4 / aim.loss, gap / 8 / aim.loss
        return forecast.effort(self._translator.degree(forecast, size, *allowed), aim.is_sharp)

    def _attempt(self, previous: Solution, size: int) -> Tuned:
        solution = previous.refined(size=self._sizes(size), parameter=float(self.forecast.l))
        effort = self._effort(size)
        tuned, field = self._measure(solution, self.forecast.claim(solution.coefficients, effort))
        if tuned.alpha < min(tuned.needed_alpha, self.aim.wish) or self.aim.loss > 1:
            return tuned
        # One Newton step on the accurate residual removes the engine's own rounding errors.
        load = symmetrise([self._translator.load(field)], tuned.claim.group)[0]
        polished = tuned.claim.coefficients[0] - solution.correction(load)
        better, _ = self._measure(solution, self.forecast.claim(polished, effort))
        return better if better.alpha < tuned.alpha else tuned

    @rigorous
    def _measure(self, solution: Solution, claim: Claim) -> tuple[Tuned, Field]:
        """What to expect of the claim, and its residual."""
        forecast, loss, model = self.forecast, self.aim.loss, model_of(claim)
        model.cost().without_index.require_within_limits()
        coefficients = Ball.exact(claim.coefficients[0])
        field = model.at(coefficients, rational(forecast.l)).source().defect(coefficients)
        residual, inverse = field.residual(), 1 / arb(forecast.own_gap)
        step = newton_step(residual, inverse, forecast.feedback(residual))
        beta = inverse * forecast.lipschitz * loss
        smooth = step.smooth_error(model.space.poincare, beta, step.alpha) * loss
        shift = forecast.nonlinearity.shift(step.alpha * loss, smooth)
        if self.aim.of_mode:
            shift = smooth * forecast.sensitivity
        measures = (max(upper(x), 1e-300) for x in (step.alpha * loss, shift, smooth))
        return Tuned(forecast, self.aim, solution, claim, *measures), field
