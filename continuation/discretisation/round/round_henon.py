"""The Hénon problem on a disc or a ball."""

from collections.abc import Iterator
from math import exp, log, pi
from typing import Any, Self, cast

import numpy as np

from continuation.discretisation.round.rotations import EVERY_TURN
from continuation.discretisation.round.round_equation import RoundEquation
from continuation.discretisation.round.round_model import RoundModel
from continuation.discretisation.round.round_space import Grid
from continuation.discretisation.shared.scaled_henon import ScaledHenon, absolute_power
from continuation.engine.corrector import damped_newton, suitable
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, Failure, Undefined, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.problems.henon import Henon

RADIAL = (0, EVERY_TURN)


class RoundHenon(ScaledHenon, RoundEquation):
    def __init__(self, problem: Henon, odd: bool = True) -> None:
        super().__init__(problem, odd)
        (self._shells,) = problem.mode or (1,)
        self._radius, self._growth = self.shape.radius, 0.5
        zero = pi * (self._shells + (self.group.dimension - 3) / 4)  # of Bessel's function
        self._eigenvalue = (zero / self._radius) ** 2
        self.title = self._title()
        if self.group.dimension == 2:  # where more digits cost little
            self.tolerance = 2e-6

    @classmethod
    def over(cls, problem: Henon, low: float, high: float) -> Self:
        equation = cls(problem)
        equation.check_range(low, high)
        return equation

    def _power(self, grid: Grid, u: Array, parameter: float) -> Array:
        """The quadrature weights times w|v|^(p−1)."""
        l, p = self.problem.exponents(parameter)
        if l < 0 or p <= 1:
            raise Undefined("the exponents are out of range")
        weights = grid.spread(self._strength(l) * grid.rule.times_power(l))
        return np.asarray(weights * absolute_power(u, p - 1))

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * u

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * self.problem.exponents(parameter)[1]

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        if self.problem.l is not None:
            yield from self._seeds_at_exponent(frame, start, self.problem.l)
            return
        p, model = self.problem.p, self.model((self.group.layers, 12, 24))
        radii, heights = _lane_emden(self.group.dimension, p, self._shells)
        heights *= (radii[-1] ** 2 / (self._strength(0) * self._radius**2)) ** (1 / (p - 1))
        while True:
            grid = model.sectors(TRIVIAL)[0].grid
            values = np.interp(grid.rule.radii * radii[-1], radii, heights) + 0 * grid.weights
            u = project(model, model.space.projection(values), RADIAL)
            point = at_rest(model, RADIAL, u, 0.0)
            finer = cast(RoundModel, suitable(point, 1e-3))
            if finer.unknowns <= model.unknowns:
                yield damped_newton(frame, point)
                return
            model = finer

    def admits(self, point: Point) -> bool:
        """Solutions that change sign are without number: a search keeps to the diagram's kind."""
        model = cast(RoundModel, point.model)
        values = model.values(model.sectors(TRIVIAL)[0], point.u, point.parameter)
        one_sign = min(values.max(), -values.min()) < 1e-3 * np.abs(values).max()
        return bool(values.any()) and bool(one_sign) == (self.problem.mode is None)


def _lane_emden(dimension: int, p: float, zeros: int) -> tuple[Array, Array]:
    """w″ + (d − 1)w′/ρ + |w|^(p−1) w = 0 with w(0) = 1, up to one of its zeros: ρ and w.

    It is only a first guess, by the midpoint rule in log ρ, and not worth importing SciPy for.
    """

    def push(s: float, w: float, slope: float) -> float:
        return float((2 - dimension) * slope - exp(2 * s) * abs(w) ** (p - 1) * w)

    step, s = 1e-3, log(1e-2)
    w, slope = 1 - exp(2 * s) / (2 * dimension), -exp(2 * s) / dimension
    path = [(0.0, 1.0)]
    while zeros:
        if s > 40 or not abs(w) < 2:
            raise Failure("the radial solution is too concentrated to be resolved")
        middle = s + step / 2, w + step / 2 * slope, slope + step / 2 * push(s, w, slope)
        change = step * middle[2]
        if w * (w + change) <= 0:
            zeros -= 1
        share = 1.0 if zeros else -w / change
        s, w, slope = s + share * step, w + share * change, slope + step * push(*middle)
        path.append((exp(s), w))
    radii, heights = np.array(path).T
    return radii, heights
