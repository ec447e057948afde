"""The Legendre–Galerkin discretisation of −Δu = f on a box. No matrix is assembled."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import prod
from typing import Any, Self, cast
from weakref import WeakValueDictionary

import numpy as np

from continuation.discretisation.box.axis_basis import ends_of
from continuation.discretisation.box.legendre import integrated
from continuation.discretisation.box.polynomial import Polynomial
from continuation.discretisation.box.space import Grid, Sector, Space
from continuation.discretisation.equation import Equation, Grading, Size
from continuation.discretisation.shared.resolution import (
    SIZES,
    choose_size,
    estimated_error,
    is_allowed,
)
from continuation.engine.group import Group, Subgroup
from continuation.engine.model import Array, Block, Model, Undefined, norm
from continuation.engine.point import Point
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.inputs import one_per_axis, whole
from continuation.problems.symmetry import Symmetry, group_of, parities
from verification.claims import box_group
from verification.claims.box_naming import describe

KEPT_UNKNOWNS = 600_000
"""The models that were used last keep their tables, as long as they have no more in all."""

KEPT_MODELS = 40
LARGEST_REFINED = {1: 2048, 2: 512**2, 3: 96**3}

_described = lru_cache(maxsize=256)(describe)  # a table asks for it in every row


class BoxEquation(Equation):
    """−Δu = f on a box, where a subclass says what f is."""

    oversampling = 1.5
    """Nodes for each polynomial along an axis (empirical)."""

    def __init__(self, problem: Any, elements: tuple[Symmetry, ...]) -> None:
        self.problem = problem
        self.box: Box = problem.box
        self.axes, self.title = self.box.dimension, f"−Δu = f(x, u, λ) on {self.box.name}"
        self.elements: tuple[Symmetry, ...] = elements
        self.group = group_of(elements)
        self.unsigned = tuple(g for g, element in enumerate(elements) if element.sign > 0)
        self.negation = tuple(g for g, e in enumerate(elements) if e[:2] == elements[0][:2])
        axes = range(self.box.dimension)
        self.ties = sorted({tuple(sorted({g.axes[k] for g in elements})) for k in axes})
        """The sets of axes that symmetries exchange."""
        if self.box.dimension == 1:  # where more digits cost next to nothing
            self.tolerance = 2e-6
        self._models: WeakValueDictionary[tuple[Size, Grading, bool], Galerkin]
        self._models = WeakValueDictionary()
        self._recent: dict[Galerkin, None] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, self.elements)

    @classmethod
    def over(cls, problem: Any, low: float, high: float) -> Self:
        equation = cls(problem, problem.symmetries(low, high))
        equation.check_range(low, high)
        return equation

    @abstractmethod
    def check_range(self, low: float, high: float) -> None:
        """Look at the equation over a range, and refuse it if it cannot be traced there."""

    def sibling(self, problem: Any, others: Sequence[Equation]) -> Self:
        shared = (g for g in self.elements if all(g in each.elements for each in others))
        return type(self)(problem, tuple(shared))

    @classmethod
    def field(cls, problem: Any, coefficients: Array, parameter: float | None) -> Polynomial:
        return Polynomial(problem.box, coefficients, integrated)

    def refined_size(self, size: Any, symmetry: Subgroup) -> Size:
        entries = one_per_axis(
            [size] * self.axes if np.ndim(size) == 0 else size, self.axes, "size"
        )
        sizes = tuple(whole(entry, "the size", 4, LARGEST_REFINED[1]) for entry in entries)
        if prod(sizes) > LARGEST_REFINED[self.axes]:
            raise InputError(f"at most {LARGEST_REFINED[self.axes]} coefficients can be solved for")
        if any(tuple(sizes[k] for k in self.elements[g].axes) != sizes for g in symmetry):
            raise InputError("axes that the solution's symmetry exchanges need the same size")
        return sizes

    def error(self, point: Point) -> float:
        model = cast(Galerkin, point.model)
        energies = model.space.energies(point.u[None] / (norm(point.u) or 1.0))
        return max(map(estimated_error, energies, model.size))

    @abstractmethod
    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        """f at the nodes, times the weights of the quadrature."""

    @abstractmethod
    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        """The same for ∂f/∂u."""

    def model(self, size: Size, *, precise: bool = False) -> "Galerkin":
        return self._model(size, (), precise)

    def _model(self, size: Size, grading: Grading, precise: bool) -> "Galerkin":
        """The same object for as long as any point refers to it."""
        model = self._models.get((size, grading, precise))
        if model is None:
            model = self._models[size, grading, precise] = self._discretised(size, grading, precise)
        return model

    def in_use(self, model: "Galerkin") -> None:
        """Keep this model's tables, and free those of the models that have been idle longest."""
        recent = self._recent
        if recent.pop(model, True):
            while len(recent) > KEPT_MODELS or (
                len(recent) > 1 and sum(each.unknowns for each in recent) > KEPT_UNKNOWNS
            ):
                idle = next(iter(recent))
                del recent[idle]
                idle.release()
        recent[model] = None

    def _discretised(self, size: Size, grading: Grading, precise: bool) -> "Galerkin":
        return Galerkin(self, Space(self.box.sides, size, self._counts(size, precise)), precise)

    def _counts(self, size: Size, precise: bool) -> Size:
        ratio, extra = (2.0, 4) if precise else (self.oversampling, 2)
        return tuple(2 * (int(ratio * m / 2) + extra) for m in size)

    def description(self) -> list[list[int]]:
        return [g.row for g in self.elements]

    def has_size(self, size: Size) -> bool:
        tied = all(len({size[axis] for axis in axes}) == 1 for axes in self.ties)
        return tied and set(size) <= set(SIZES) and is_allowed(size)

    def repeats(self, symmetry: Subgroup) -> tuple[Symmetry, ...]:
        ends = {end is None for pair in ends_of(self.box, self.problem.boundary) for end in pair}
        return tuple(self.elements[g] for g in symmetry) if len(ends) == 1 else ()

    def names(self, symmetry: Subgroup) -> tuple[str, str]:
        square = len(set(self.box.exact_sides)) < self.box.dimension
        return _described(tuple(box_group.Symmetry(*self.elements[g]) for g in symmetry), square)


class Galerkin:
    """An equation on a box at one resolution."""

    def __init__(self, equation: BoxEquation, space: Space, precise: bool) -> None:
        self.equation, self.space, self.size, self.precise = equation, space, space.size, precise
        self.group: Group = equation.group
        self.unknowns = self.space.unknowns
        self._sectors: dict[Subgroup, list[Sector]] = {}
        self._noise = np.empty((0, self.unknowns))

    def __reduce__(self) -> tuple[Callable[..., "Galerkin"], tuple[Size, Grading, bool]]:
        return self.equation._model, (self.size, self.equation.grading(self), self.precise)

    def release(self) -> None:
        self._sectors, self._noise = {}, np.empty((0, self.unknowns))
        self.space.release()

    def sectors(self, symmetry: Subgroup) -> list[Sector]:
        self.equation.in_use(self)
        if symmetry not in self._sectors:
            elements = [self.equation.elements[g] for g in symmetry]
            self._sectors[symmetry] = self.space.sectors(parities(elements, len(self.size)))
        return self._sectors[symmetry]

    def values(self, sector: Sector, u: Array, parameter: float) -> Array:
        """The solution at the sector's nodes."""
        values: Array = sector.values(u[sector.index])[0]
        return values

    def residual(self, u: Array, parameter: float, symmetry: Subgroup) -> Array:
        own = self.sectors(symmetry)[0]
        source = self.equation.source(own.grid, self.values(own, u, parameter), parameter)
        value = u.copy()
        value[own.index] -= own.tested(source)[0]
        return value

    def jacobian(self, u: Array, parameter: float, symmetry: Subgroup) -> list[Block]:
        sectors = self.sectors(symmetry)
        own = sectors[0]
        potential = self.equation.potential(own.grid, self.values(own, u, parameter), parameter)
        if not np.abs(potential).max() < 1e100:
            raise Undefined("the equation has no finite derivative")
        if self.space.setting.shift:
            potential = potential + self.space.setting.shift * own.grid.weights
        return [Block(sector.index, partial(_apply, sector, potential)) for sector in sectors]

    def act(self, element: int, vectors: Array) -> Array:
        shaped = vectors.reshape(*vectors.shape[:-1], *self.size)
        return self.equation.elements[element].act(shaped).reshape(vectors.shape)

    def noise(self, count: int) -> Array:
        if count > len(self._noise):
            smoothness = (self.space.scale.ravel() / self.space.scale.max()) ** 2
            # As good as random here, and quicker than importing numpy.random.
            numbers = np.arange(max(count, 7) * self.unknowns).reshape(-1, self.unknowns)
            noise = (numbers**2 % 1_000_003) * 0.6180339887498949 % 1 - 0.5
            # The first is one hump, which leans towards the origin and most of all along x.
            lean = np.zeros((2,) * len(self.size))
            lean.flat[0] = 1.0
            for axis in range(len(self.size)):
                lean.flat[2**axis] = -1.0 / (len(self.size) + 1 - axis)
            self._noise = noise * smoothness
            hump = self.space.vector(lean)
            self._noise[0] = hump / norm(hump) + 1e-3 * self._noise[0]
        return self._noise[:count]

    def adapted(self, vectors: Array, tolerance: float, point: Point | None = None) -> "Galerkin":
        size = choose_size(self.space.energies(vectors), self.equation.ties, tolerance)
        return self if size == self.size else self.equation.model(size)

    def transfer(self, vectors: Array, source: Model) -> Array:
        assert isinstance(source, Galerkin)
        if (source.size, source.space.grading) == (self.size, self.space.grading):
            return vectors
        self.equation.in_use(source)
        return self.space.transfer(vectors, source.space)

    def coefficients(self, vectors: Array) -> Array:
        self.equation.in_use(self)
        return self.space.coefficients(vectors)

    def vector(self, coefficients: Array) -> Array:
        self.equation.in_use(self)
        return self.space.vector(coefficients)

    def riesz(self, load: Array) -> Array:
        return self.space.riesz(load)


def _apply(sector: Sector, potential: Array, rows: Array) -> Array:
    """I − (−Δ)⁻¹q on each row, a few rows at a time so that their values stay in the cache."""
    chunk = max(1, 40_000 // potential.size)
    images = np.empty(rows.shape)
    for first in range(0, len(rows), chunk):
        part = rows[first : first + chunk]
        values = sector.values(part)
        values *= potential
        np.subtract(part, sector.tested(values), out=images[first : first + chunk])
    return images
