"""The Galerkin discretisation of −Δu = f on a disc or a ball, at one resolution.

The Jacobian is singular along the images of a solution that is not radial. That eigenvalue is
moved from 0 to 1, where no count sees it and Newton's method takes no step.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from continuation.discretisation.equation import Size
from continuation.discretisation.round.rotations import shaped
from continuation.discretisation.round.round_space import RoundSpace, Sector
from continuation.discretisation.shared.resolution import choose_size
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Block, Model, Undefined, Unresolved, norm
from continuation.engine.point import Point

if TYPE_CHECKING:
    from continuation.discretisation.round.round_equation import RoundEquation

RADIAL = 1e-10
"""A solution that a rotation moves by less than this share of it counts as radial."""

MOST_LAYERS = 64


class RoundModel:
    def __init__(self, equation: "RoundEquation", size: Size, precise: bool) -> None:
        self.equation, self.size, self.precise = equation, size, precise
        self.group = equation.group
        self.space = RoundSpace(equation.shape, size, 2.2 if precise else 1.5)
        self.unknowns = self.space.unknowns
        self._noise = np.empty((0, self.unknowns))
        self._rim = equation.boundary_form(self.space)

    def __reduce__(self) -> tuple[Callable[..., "RoundModel"], tuple[Size]]:
        return partial(self.equation.model, precise=self.precise), (self.size,)

    def sectors(self, symmetry: Subgroup) -> list[Sector]:
        return self.space.sectors(symmetry)

    def values(self, sector: Sector, u: Array, parameter: float) -> Array:
        """The solution at the sector's nodes."""
        return np.asarray(sector.values(u[sector.index])[0] + self.equation.lift(parameter))

    def spin(self, u: Array) -> Array | None:
        """The unit tangent to the images of u, unless u is radial."""
        tangent = self.group.spin(shaped(self, u)).ravel()
        return tangent / norm(tangent) if norm(tangent) > RADIAL * norm(u) else None

    def residual(self, u: Array, parameter: float, symmetry: Subgroup) -> Array:
        own = self.sectors(symmetry)[0]
        source = self.equation.source(own.grid, self.values(own, u, parameter), parameter)
        value = u * self._rim
        value[own.index] -= own.tested(source)[0]
        value[0] -= self.equation.flux(parameter) * self.space.scale[0, 0]
        # Where the boundary's value solves the equation, rounding must not pass for an unknown.
        size = abs(self.equation.lift(parameter)) / self.space.scale[0, 0]
        if norm(u) < 1e-14 * size and norm(value) < 1e-11 * size:
            return 0 * value
        # Along the images there is only the error of the quadrature, which no step could remove.
        tangent = self.spin(u)
        return value if tangent is None else value - (value @ tangent) * tangent

    def jacobian(self, u: Array, parameter: float, symmetry: Subgroup) -> list[Block]:
        sectors, tangent = self.sectors(symmetry), self.spin(u)
        own = sectors[0]
        potential = self.equation.potential(own.grid, self.values(own, u, parameter), parameter)
        if not np.abs(potential).max() < 1e100:
            raise Undefined("the equation has no finite derivative")
        blocks = []
        for sector in sectors:
            along = None if tangent is None else tangent[sector.index]
            along = along if along is not None and norm(along) > 0.5 else None
            apply = partial(_apply, sector, potential, self._rim[sector.index], along)
            blocks.append(Block(sector.index, apply, sector.copies))
        return blocks

    def act(self, element: int, vectors: Array) -> Array:
        return self.group.act(element, shaped(self, vectors)).reshape(vectors.shape)

    def noise(self, count: int) -> Array:
        if count > len(self._noise):
            _, degrees, terms = np.indices(self.size)
            smoothness = self.group.exists(self.size)[..., None] / (1 + degrees + 2 * terms) ** 2
            numbers = np.arange(max(count, 7) * self.unknowns).reshape(-1, self.unknowns)
            noise = (numbers**2 % 1_000_003) * 0.6180339887498949 % 1 - 0.5
            self._noise = noise * smoothness.ravel()
            # The first is one hump, which leans towards the first direction in every degree.
            hump = np.zeros(self.size)
            hump[0, :, 0] = 1 / (1 + np.arange(self.size[1]))
            self._noise[0] = hump.ravel() / np.linalg.norm(hump) + 1e-3 * self._noise[0]
        return self._noise[:count]

    def energies(self, vectors: Array, symmetry: Subgroup | None) -> list[Array]:
        """What each degree and each radial function holds, in a row for each vector.

        A degree lends its energy to the gap that the symmetry leaves after it.
        """
        squares = (shaped(self, vectors) ** 2).sum(axis=1)
        angular = squares.sum(axis=2)
        lent = angular.copy()
        for gap in range(1, (self.group.period(symmetry) if symmetry else 1) - 3):
            lent[:, gap:] += angular[:, :-gap]
        return [lent, squares.sum(axis=1)]

    def adapted(self, vectors: Array, tolerance: float, point: Point | None = None) -> "RoundModel":
        energies = self.energies(vectors, point.symmetry if point else None)
        size = (
            self._layers(vectors),
            *choose_size(
                energies, [[0], [1]], tolerance, self.equation.allowance, self.equation.allows
            ),
        )
        if size[0] >= size[1] - 2:
            size = size[0], self.size[1], size[2]
            if size[0] >= min(size[1] - 2, MOST_LAYERS):
                raise Unresolved("its eigenfunctions vary too fast about the axis")
        if any(map(int.__gt__, size, self.size)):
            size = tuple(map(max, size, self.size))
        elif point is not None:
            size = self.equation.integrable(point, size, tolerance)
        return self if size == self.size else self.equation.model(size)

    def _layers(self, vectors: Array) -> int:
        """On the ball eigenvalues grow with the layer, so the last must hold no watched one."""
        if self.group.dimension == 2 or len(vectors) == 1:
            return self.size[0]
        used = np.flatnonzero(shaped(self, vectors).any(axis=(0, 2, 3)))
        return max(int(used.max(initial=0)) + 2, self.group.layers)

    def transfer(self, vectors: Array, source: Model) -> Array:
        assert isinstance(source, RoundModel)
        return vectors if source.size == self.size else self.vector(source.coefficients(vectors))

    def coefficients(self, vectors: Array) -> Array:
        return self.space.coefficients(vectors)

    def vector(self, coefficients: Array) -> Array:
        return self.space.vector(coefficients)

    def riesz(self, load: Array) -> Array:
        return self.space.riesz(load)


def _apply(sector: Sector, potential: Array, rim: Array, along: Array | None, rows: Array) -> Array:
    images = rows * rim - sector.tested(sector.values(rows) * potential)
    return images if along is None else images + np.outer(rows @ along, along)
