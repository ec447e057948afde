"""Polynomials on a disc or a ball, in orthonormal coordinates, and their values on a polar grid.

The inner product is ∫∇u·∇v. If the boundary is free it has also (a/R)∮uv, and then the harmonic
functions come before the φ_jn, to which they are orthogonal.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, NamedTuple

import numpy as np

from continuation.discretisation.equation import Size
from continuation.discretisation.round.rotations import Layout, Part, Rotations
from continuation.discretisation.round.zernike import Rule, basis_table, exponents, gauss_rule
from continuation.engine.group import TRIVIAL, Subgroup
from continuation.engine.model import Array


class Shape(NamedTuple):
    """What a space has from its problem. `rim` is a, and None if u is given on the boundary."""

    group: Rotations
    radius: float
    rim: float | None = None
    in_squares: bool = True
    """Whether f is smooth in r², but for a power of r. Otherwise the nodes are Gauss's in r."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Its arrays have a row for each direction, and a column for each radius."""

    layout: Layout
    rule: Rule
    radius: float

    @cached_property
    def points(self) -> tuple[Array, ...]:
        return tuple(np.outer(x, self.radius * self.rule.radii) for x in self.layout.directions.T)

    @cached_property
    def weights(self) -> Array:
        return self.spread(self.rule.weights)

    def spread(self, radial: Array) -> Array:
        """The weights that go with these in the radius."""
        volume = self.radius ** self.layout.directions.shape[1]
        return np.outer(volume * self.layout.weights, radial)


class Sector:
    """The coordinates of one block, and their maps to and from the grid.

    It keeps no radial table of its own, since every stored point keeps its sectors.
    """

    def __init__(self, space: "RoundSpace", grid: Grid, part: Part) -> None:
        self.grid, self.copies, self._space, self._angular = grid, part.copies, space, part.table
        degrees = part.degrees
        first = (part.layers * space.size[1] + degrees) * space.size[2]
        self.index = (first[:, None] + np.arange(space.size[2])).ravel()
        self._scale = space.scale[degrees]
        step, *uneven = set(np.diff(degrees).tolist()) or {1}
        self._degrees = degrees if uneven else slice(degrees[0], degrees[-1] + 1, step)

    def values(self, rows: Array) -> Array:
        radial = self._space.table()[self._degrees].swapaxes(1, 2)
        profiles = (rows.reshape(-1, *self._scale.shape) * self._scale).swapaxes(0, 1) @ radial
        values = self._angular.T @ profiles.reshape(len(radial), -1)
        return np.asarray(values.reshape(len(values), -1, radial.shape[2]).swapaxes(0, 1))

    def tested(self, weighted: Array) -> Array:
        """The sums of weighted values against each basis function."""
        radial = self._space.table()[self._degrees]
        rows = weighted.reshape(-1, *weighted.shape[-2:]).swapaxes(0, 1)
        profiles = self._angular @ rows.reshape(len(rows), -1)
        sums = profiles.reshape(len(radial), -1, radial.shape[1]) @ radial
        return np.asarray((sums.swapaxes(0, 1) * self._scale).reshape(-1, len(self.index)))


class RoundSpace:
    def __init__(self, shape: Shape, size: Size, oversampling: float) -> None:
        self.shape, self.size, self.oversampling = shape, size, oversampling
        self.unknowns, dimension = prod(size), shape.group.dimension
        _, degrees, count = size
        free = shape.rim is not None
        energies = 2 * (2 * (np.arange(count) - free) + exponents(degrees, dimension) + 2)
        if shape.rim is not None:
            energies[:, 0] = np.arange(degrees) + shape.rim
        energies *= shape.group.areas(degrees)[:, None] * shape.radius ** (dimension - 2)
        self.scale: Array = 1 / np.sqrt(energies)
        """The coefficient of a basis function of norm one."""
        nodes = int(oversampling * (count + degrees / 3)) + 4
        self._nodes = nodes * (1 if shape.in_squares else 2), dimension, shape.in_squares
        self._sectors: dict[Subgroup, list[Sector]] = {}

    def table(self) -> Array:
        free = self.shape.rim is not None
        return basis_table(self._nodes, *self.size[1:], self.shape.group.dimension, free)

    def sectors(self, symmetry: Subgroup) -> list[Sector]:
        """The sector that holds a solution of this symmetry, and then the others."""
        if symmetry not in self._sectors:
            layout = self.shape.group.layout(self.size, symmetry, self.oversampling)
            grid = Grid(layout, gauss_rule(*self._nodes), self.shape.radius)
            self._sectors[symmetry] = [Sector(self, grid, part) for part in layout.parts]
        return self._sectors[symmetry]

    def coefficients(self, vectors: Array) -> Array:
        return vectors.reshape(*vectors.shape[:-1], *self.size) * self.scale

    def vector(self, coefficients: Array) -> Array:
        """The inverse of `coefficients`. Other shapes are cut off or padded with zeros."""
        rows = coefficients.shape[:-3]
        shared: Any = ..., *map(slice, map(min, self.size, coefficients.shape[-3:]))
        padded = np.zeros((*rows, *self.size))
        padded[shared] = coefficients[shared]
        padded *= self.shape.group.exists(self.size)[..., None] / self.scale
        return padded.reshape(*rows, self.unknowns)

    def riesz(self, load: Array) -> Array:
        return (load * self.scale * self.shape.group.exists(self.size)[..., None]).ravel()

    def projection(self, values: Array) -> Array:
        """The vector that is nearest in L² to given values on the whole grid."""
        whole = self.sectors(TRIVIAL)[0]
        tested = np.zeros(self.unknowns)
        tested[whole.index] = whole.tested(values * whole.grid.weights)[0]
        basis = self.table() * self.scale[:, None]
        volume = self.shape.radius**self.shape.group.dimension
        weights = np.outer(volume * self.shape.group.areas(self.size[1]), whole.grid.rule.weights)
        mass = basis.swapaxes(1, 2) @ (weights[..., None] * basis)
        return np.asarray(np.linalg.solve(mass, tested.reshape(*self.size, 1))).ravel()
