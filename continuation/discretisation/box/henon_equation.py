"""The Hénon problem on a grid."""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import exp, hypot, log, pi, prod
from typing import Any, cast

import numpy as np

from continuation.discretisation.box.galerkin import BoxEquation, Galerkin
from continuation.discretisation.box.henon_guesses import Site, ground_state, hump_patterns, tiled
from continuation.discretisation.box.space import Grid
from continuation.discretisation.box.weight_quadrature import Weight
from continuation.engine.atlas import Atlas
from continuation.engine.corrector import resolve, suitable
from continuation.engine.explorer import Explorer
from continuation.engine.group import TRIVIAL
from continuation.engine.lookup import solve_at
from continuation.engine.model import Array, Failure, Undefined
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.henon import Henon
from continuation.problems.symmetry import Symmetry

LARGEST_LOGARITHM = 600
"""Of the amplitude. Floating point ends at 709."""

LONG_BOX = 4
"""In a longer box the hump at l = 0 slides almost freely, and the point at which it leaves the
middle may be too near l = 0 to be seen. So the hump at one end is a seed too."""

FAINT = 30
"""Two humps at the ends of a box are a seed too, if they feel each other by less than e^−FAINT."""

LONGEST_BOX = {1: 1, 2: 30, 3: 5}
"""In a longer box, or nodal domain, the polynomials along an axis cannot resolve one hump."""


class HenonEquation(BoxEquation):
    """The unknown is v = u/A, where A^(p−1) is a rough formula for the first eigenvalue of −Δ
    with the weight. So v is of order one whatever the box, l and p, and changes slowly with them.
    """

    problem: Henon
    relative = True
    oversampling = 1.25

    def __init__(self, problem: Henon, elements: tuple[Symmetry, ...] | None = None) -> None:
        super().__init__(problem, elements or problem.symmetries())
        sides, self._cells = self.box.sides, problem.mode or (1,) * self.box.dimension
        self._radius = hypot(*(max(c, s - c) for c, s in zip(problem.offset, sides, strict=True)))
        self._growth = hypot(*sides) / (4 * self._radius)
        self._eigenvalue = sum((pi * k / s) ** 2 for k, s in zip(self._cells, sides, strict=True))
        fixed = f"p = {problem.p:g}" if problem.l is None else f"l = {problem.l:g}"
        self.title = f"Hénon equation on {self.box.name}, {fixed}"
        self._weights: dict[Grid, Weight] = {}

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
                    f"1e{size / log(10):.0f}, beyond floating point: raise p, or rescale the box"
                )

    def _power(self, grid: Grid, u: Array, parameter: float) -> Array:
        """The quadrature weights times w|v|^(p−1)."""
        l, p = self.problem.exponents(parameter)
        if l < 0 or p <= 1:
            raise Undefined("the exponents are out of range")
        if grid not in self._weights:
            if len(self._weights) > 5:
                del self._weights[next(iter(self._weights))]
            self._weights[grid] = Weight(grid, self.problem.offset, self._radius)
        power: Array = u * u if p == 3 else np.abs(u) ** (p - 1)
        power *= self._weights[grid](l)
        power *= self._strength(l)
        return power

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * u

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * self.problem.exponents(parameter)[1]

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        cell = [side / k for side, k in zip(self.box.exact_sides, self._cells, strict=True)]
        if max(cell) > (limit := LONGEST_BOX[self.axes]) * min(cell):
            raise InputError(
                f"the Hénon problem is traced on boxes, or nodal domains, with sides in a ratio of "
                f"at most {limit}, not {float(max(cell) / min(cell)):.6g}: in a longer one its "
                "hump cannot be resolved"
            )
        if self.problem.l is not None:
            yield from self._seeds_at_exponent(frame, start, self.problem.l)
        elif self.problem.mode is not None:
            positive = ground_state(HenonEquation(Henon(Box(*cell), self.problem.p)), frame, 0.0)
            yield resolve(frame, tiled(self, positive, self._cells), fixed=True)
        else:
            # At l = 0 the centre plays no part, so the solution has all symmetries of the box.
            centred = HenonEquation(Henon(self.box, self.problem.p))
            yield self._adopted(ground_state(centred, frame, 0.0), 0.0)
            for sites in self._ends_of_a_long_box():
                with suppress(Failure):
                    yield ground_state(self, frame, min(frame.high, 1.0), sites)

    def _ends_of_a_long_box(self) -> Iterator[list[Site]]:
        """The places of humps whose branches join the first one too near l = 0 to be followed."""
        sides, centre = self.box.sides, self.problem.offset
        far_end = tuple(
            (side > LONG_BOX * min(sides)) * (1 if c < side / 2 else -1)
            for side, c in zip(sides, centre, strict=True)
        )
        if any(far_end):
            yield [far_end]
            decay = pi * hypot(*(1 / s for s, far in zip(sides, far_end, strict=True) if not far))
            centred = all(2 * centre[k] == sides[k] for k in np.flatnonzero(far_end))
            if centred and decay * max(sides) > FAINT:
                yield [far_end, tuple(-where for where in far_end)]

    def _adopted(self, point: Point, parameter: float) -> Point:
        """A solution of the same equation, from one with another group or parameter."""
        model = self.model(cast(Galerkin, point.model).size)
        return at_rest(model, TRIVIAL, point.u, parameter)

    def _seeds_at_exponent(self, frame: Frame, p: float, l: float) -> Iterator[Point]:
        """Every solution at this l and p that is reached from l = 0."""
        across = HenonEquation(Henon(self.box, p, self.problem.exact_centre, self.problem.mode))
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

    def guesses(self, frame: Frame, known: Sequence[Point]) -> Iterator[Point]:
        """They are coarse, as most lead nowhere."""
        sizes = [cast(Galerkin, suitable(point, 2e-4)).size for point in known]
        model = self.model(max(sizes, key=prod))
        yield from hump_patterns(model, known[0].parameter, self.problem.mode is not None)
        if self.problem.mode is not None:
            yield from super().guesses(frame, [point.moved(model) for point in known])

    def admits(self, point: Point) -> bool:
        """Solutions that change sign are without number: a search keeps to the diagram's kind."""
        values = cast(Galerkin, point.model).sectors(TRIVIAL)[0].values(point.u)
        one_sign = min(values.max(), -values.min()) < 1e-3 * np.abs(values).max()
        return bool(one_sign) == (self.problem.mode is None)
