"""The Hénon problem on a grid, and where its branches start."""

from collections.abc import Iterator
from dataclasses import replace
from math import dist, exp, hypot, log, pi
from typing import Any

import numpy as np

from continuation.engine.atlas import Atlas
from continuation.engine.corrector import resolve, suitable
from continuation.engine.explorer import Explorer
from continuation.engine.group import TRIVIAL
from continuation.engine.lookup import solve_at
from continuation.engine.model import Array, Failure, Model, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.galerkin import BoxEquation, Galerkin
from continuation.problems.henon import Henon
from continuation.problems.legendre import integrated
from continuation.problems.resolution import SIZES, is_allowed
from continuation.problems.space import Grid
from continuation.problems.symmetry import Symmetry
from continuation.problems.tensor import along_axes, outer_product
from continuation.problems.weight import Weight

LARGEST_LOGARITHM = 600
"""Of the amplitude. Floating point ends at 709."""

SEARCH_GUESSES = 24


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
        self._radius = hypot(*(max(c, s - c) for c, s in zip(problem.centre, sides, strict=True)))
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
        if grid not in self._weights:
            if len(self._weights) > 5:
                del self._weights[next(iter(self._weights))]
            self._weights[grid] = Weight(grid, self.problem.centre, self._radius)
        power: Array = u * u if p == 3 else np.abs(u) ** (p - 1)
        power *= self._weights[grid](l)
        power *= self._strength(l)
        return power

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * u

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        return self._power(grid, u, parameter) * self.problem.exponents(parameter)[1]

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        if self.problem.l is None:
            yield self._first_solution(frame)
            return
        # Every solution that is reached from l = 0, at this p.
        problem = self.problem
        across = HenonEquation(Henon(self.box, start, problem.exact_centre, problem.mode))
        reach = problem.l or 1.0
        atlas = Atlas(0.0, reach, frame.tolerance, reach / 4)
        points = list(across.seeds(atlas.frame(0.0), 0.0, None))
        if problem.l:
            for _ in Explorer(atlas, lambda *_: "branch", relative=True).explore(points):
                pass
            points = [p for c in atlas.curves for p in solve_at(atlas.frame(0), c.points, reach)]
        if not points:
            raise Failure(f"no branch reaches l = {problem.l:g}")
        for point in points:
            assert isinstance(point.model, Galerkin)
            seed = at_rest(self.model(point.model.size), point.symmetry, point.u, start)
            yield seed.moved(suitable(seed, frame.tolerance))

    def _first_solution(self, frame: Frame) -> Point:
        """At l = 0: the positive solution, or for a mode that of one cell, reflected."""
        if self.problem.mode is None:
            model = self.model((16,) * self.box.dimension)
            point = at_rest(model, self.unsigned, model.noise(1)[0], 0.0)
            while True:
                point = self._ground_state(point, 300)
                finer = suitable(point, 1e-3)
                if finer.unknowns <= point.model.unknowns:
                    return resolve(frame, point, fixed=True)
                point = point.moved(finer)
        sides = [side / k for side, k in zip(self.box.exact_sides, self._cells, strict=True)]
        cell = HenonEquation(Henon(Box(*sides), self.problem.p))._first_solution(frame)
        assert isinstance(cell.model, Galerkin)
        return resolve(frame, self._tiled(cell.model.coefficients(cell.u)), fixed=True)

    def _tiled(self, cell: Array) -> Point:
        wanted = [0] * cell.ndim
        for axes in self.ties:
            for axis in axes:
                wanted[axis] = max(self._cells[k] * cell.shape[k] for k in axes)
        size = [max(m for m in SIZES if m <= n) for n in wanted]
        while not is_allowed(size):
            size = [SIZES[max(0, SIZES.index(m) - 1)] for m in size]
        model = self.model(tuple(size))
        grid, tables = model.sectors(TRIVIAL)[0].grid, []
        for x, side, k, m in zip(grid.axes, grid.sides, self._cells, cell.shape, strict=True):
            number, t = np.divmod(k * x / side, 1)
            tables.append(integrated(t, m) * (1 - 2 * (number % 2))[:, None])
        u = model.space.projection(along_axes(tables, cell))
        return symmetrised(at_rest(model, TRIVIAL, u, 0.0), 1e-6 * norm(u))

    def _ground_state(self, point: Point, iterations: int) -> Point:
        """Petviashvili's iteration: the power method, scaled to the Nehari manifold."""
        model, u = point.model, project(point.model, point.u, point.symmetry)
        assert isinstance(model, Galerkin)
        p, own = self.problem.exponents(point.parameter)[1], model.sectors(point.symmetry)[0]
        for iteration in range(iterations + 1):
            u = u / np.abs(own.values(u[own.index])).max()
            image = np.zeros_like(u)
            source = self.source(own.grid, own.values(u[own.index])[0], point.parameter)
            image[own.index] = own.tested(source)[0]
            ratio = float(u @ u) / float(u @ image)
            if iteration == iterations or norm(u - ratio * image) < 1e-5 * norm(u):
                break
            u = project(model, image, point.symmetry)
        return replace(point, x=np.append(u * abs(ratio) ** (1 / (p - 1)), point.parameter))

    def guesses(
        self, model: Model, parameter: float, centres: list[Array], unit: float
    ) -> Iterator[Point]:
        """Sums of a few humps, which the weight has drawn towards where solutions concentrate."""
        assert isinstance(model, Galerkin)
        random, sides = np.random.default_rng(0), np.array(self.box.sides)
        grid, dimension = model.sectors(TRIVIAL)[0].grid, len(sides)
        for attempt in range(SEARCH_GUESSES * dimension):
            places: list[Array] = []
            for _ in range(1 + attempt % (2**dimension if attempt % 2 else 2)):
                choices = sides * random.uniform(0.1, 0.9, (1 + len(places) * 4, dimension))
                places.append(max(choices, key=lambda c: min([9e99, *map(dist, [c] * 8, places)])))
            u = np.zeros(model.unknowns)
            for number, place in enumerate(places):
                factors = [
                    x * (side - x) / side**2 * np.exp(-(((x - c) / (0.15 * side)) ** 2))
                    for x, side, c in zip(grid.axes, sides, place, strict=True)
                ]
                hump = at_rest(
                    model, TRIVIAL, model.space.projection(outer_product(factors)), parameter
                )
                sign = (-1) ** number if self.problem.mode else 1
                u += sign * self._ground_state(hump, (attempt // 2 % 3) * 3).u
            point = at_rest(model, TRIVIAL, u, parameter)
            yield point if self.problem.mode else self._ground_state(point, 0)

    def admits(self, point: Point) -> bool:
        """Solutions that change sign are without number: a search keeps to the diagram's kind."""
        assert isinstance(point.model, Galerkin)
        own = point.model.sectors(TRIVIAL)[0]
        values = own.values(point.u)
        one_sign = min(values.max(), -values.min()) < 1e-3 * np.abs(values).max()
        return bool(one_sign) == (self.problem.mode is None)
