"""The Hénon problem on a grid."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import hypot, pi, prod, sin
from typing import Any, cast

import numpy as np

from continuation.discretisation.box.galerkin import Galerkin
from continuation.discretisation.box.graded import GradedEquation, Spot
from continuation.discretisation.box.henon_guesses import Site, ground_state, hump_patterns, tiled
from continuation.discretisation.box.space import Grid
from continuation.discretisation.box.weight_quadrature import Weight
from continuation.discretisation.shared.resolution import allowed_below
from continuation.discretisation.shared.scaled_henon import ScaledHenon, absolute_power
from continuation.engine.corrector import resolve, suitable
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, Failure, Undefined, norm
from continuation.engine.point import Frame, Point
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.henon import Henon
from continuation.problems.symmetry import Symmetry

LONG_BOX = 4
"""In a longer box the hump at l = 0 slides almost freely, and the point at which it leaves the
middle may be too near l = 0 to be seen. So the hump at one end is a seed too."""

FAINT = 30
"""Two humps at the ends of a box are a seed too, if they feel each other by less than e^−FAINT."""

CUSP = 2e-3
"""The factor in the error that the weight's cusp leaves (empirical)."""

LONGEST_BOX = {1: 1, 2: 30, 3: 5}
"""In a longer box, or nodal domain, the polynomials along an axis cannot resolve one hump."""


class HenonEquation(ScaledHenon, GradedEquation):
    oversampling = 1.25

    def __init__(self, problem: Henon, elements: tuple[Symmetry, ...] | None = None) -> None:
        super().__init__(problem, elements or problem.symmetries())
        sides, self._cells = self.box.sides, problem.mode or (1,) * self.box.dimension
        self._radius = hypot(*(max(c, s - c) for c, s in zip(problem.offset, sides, strict=True)))
        self._growth = hypot(*sides) / (4 * self._radius)
        self._eigenvalue = sum((pi * k / s) ** 2 for k, s in zip(self._cells, sides, strict=True))
        self.title = self._title()
        self._weights: dict[Grid, Weight] = {}

    def _power(self, grid: Grid, u: Array, parameter: float) -> Array:
        """The quadrature weights times w|v|^(p−1)."""
        l, p = self.problem.exponents(parameter)
        if l < 0 or p <= 1:
            raise Undefined("the exponents are out of range")
        if grid not in self._weights:
            if len(self._weights) > 5:
                del self._weights[next(iter(self._weights))]
            self._weights[grid] = Weight(grid, self.problem.offset, self._radius)
        power = absolute_power(u, p - 1)
        power *= self._weights[grid](l)
        power *= self._strength(l)
        return power

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * u

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * self.problem.exponents(parameter)[1]

    def singularities(self, grid: Grid, u: Array, point: Point, tolerance: float) -> list[Spot]:
        """u has a term in r^(l+2), which nodes h apart miss by a multiple of h^(l+1+d/2)."""
        (l, p), centre = self.problem.exponents(point.parameter), self.problem.offset
        if not all(0 < c < side for c, side in zip(centre, grid.sides, strict=True)):
            return []
        nearest = tuple(np.abs(x - c).argmin() for x, c in zip(grid.axes, centre, strict=True))
        source = (
            self._strength(l) * abs(float(u[nearest])) ** p * self._radius ** (1 + self.axes / 2)
        )
        error = CUSP * source * abs(sin(pi * l / 2)) / (norm(point.u) or 1.0) + 1e-30
        return [(centre, 3 * self._radius * (tolerance / error) ** (1 / (l + 1 + self.axes / 2)))]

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

    def guesses(self, frame: Frame, known: Sequence[Point]) -> Iterator[Point]:
        """They are coarse, as most lead nowhere."""
        sizes = [self.usual_size(cast(Galerkin, suitable(point, 2e-4))) for point in known]
        model = self.model(allowed_below(max(sizes, key=prod)))
        yield from hump_patterns(model, known[0].parameter, self.problem.mode is not None)
        if self.problem.mode is not None:
            yield from super().guesses(frame, [point.moved(model) for point in known])

    def admits(self, point: Point) -> bool:
        """Solutions that change sign are without number: a search keeps to the diagram's kind."""
        values = cast(Galerkin, point.model).sectors(TRIVIAL)[0].values(point.u)
        one_sign = min(values.max(), -values.min()) < 1e-3 * np.abs(values).max()
        return bool(one_sign) == (self.problem.mode is None)
