"""What the Hénon problem has on every domain: its scale, and its seeds where p is the parameter."""

from collections import deque
from collections.abc import Iterator
from math import exp, log

import numpy as np

from continuation.discretisation.equation import Equation
from continuation.engine.atlas import Atlas
from continuation.engine.corrector import suitable
from continuation.engine.explorer import Explorer
from continuation.engine.group import TRIVIAL
from continuation.engine.lookup import solve_at
from continuation.engine.model import Array, Failure
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.errors import InputError
from continuation.problems.henon import Henon

LARGEST_LOGARITHM = 600
"""Of the amplitude. Floating point ends at 709."""


class ScaledHenon(Equation):
    """The unknown is v = u/A, where A^(p−1) is a rough formula for the first eigenvalue of −Δ
    with the weight. So v is of order one whatever the domain, l and p, and changes slowly.
    """

    problem: Henon
    relative = True

    _radius: float
    """The largest distance from the centre."""
    _eigenvalue: float
    _growth: float

    def _title(self) -> str:
        problem = self.problem
        fixed = f"p = {problem.p:g}" if problem.l is None else f"l = {problem.l:g}"
        return f"Hénon equation on {problem.domain.name}, {fixed}"

    def _strength(self, l: float) -> float:
        return self._eigenvalue * (1 + self._growth * l) ** 2

    def _log_amplitude(self, parameter: float) -> float:
        l, p = self.problem.exponents(parameter)
        return (log(self._strength(l)) - l * log(self._radius)) / (p - 1)

    def amplitude(self, parameter: float) -> float:
        return exp(self._log_amplitude(parameter))

    def traced_from(self, low: float) -> float:
        return 0.0 if self.problem.l is None else low

    def check_range(self, low: float, high: float) -> None:
        for parameter in (low, high):
            self.problem.check(*self.problem.exponents(parameter))
        for parameter in np.linspace(0 if self.problem.l is None else low, high, 9):
            if abs(size := self._log_amplitude(parameter)) > LARGEST_LOGARITHM:
                raise InputError(
                    f"at {self.problem.parameter_name} = {parameter:g} the solutions are of size "
                    f"1e{size / log(10):.0f}, beyond floating point: raise p, or rescale the domain"
                )

    def _adopted(self, point: Point, parameter: float) -> Point:
        """A solution of the same equation, from one with another group or parameter."""
        return at_rest(self.like(point.model), TRIVIAL, point.u, parameter)

    def _seeds_at_exponent(self, frame: Frame, p: float, l: float) -> Iterator[Point]:
        """Every solution at this l and p that is reached from l = 0."""
        problem = self.problem
        across = self.over(Henon(problem.domain, p, problem.exact_centre, problem.mode), 0.0, l)
        atlas = Atlas(0.0, l or 1.0, frame.tolerance, (l or 1.0) / 4)
        seeds = across.seeds(atlas.frame(0.0), 0.0, None)
        if l == 0:
            yield self._adopted(next(seeds), p)
            return
        deque(Explorer(atlas, lambda *_: "branch", relative=True).explore(seeds), maxlen=0)
        points = [x for curve in atlas.curves for x in solve_at(atlas.frame(0), curve.points, l)]
        if not points:
            raise Failure(f"no branch reaches l = {l:g}")
        for point in points:
            yield self._adopted(point.moved(suitable(point, frame.tolerance)), p)


def absolute_power(u: Array, exponent: float) -> Array:
    """|u|^exponent, as a new array. A few products are far quicker than a general power."""
    if exponent not in range(2, 65):
        return np.asarray(np.abs(u) ** exponent)
    half = u if exponent < 4 else absolute_power(u, exponent // 2)
    power: Array = half * half
    if exponent % 2:
        power *= np.abs(u)
    return power
