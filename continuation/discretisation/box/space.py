"""Polynomials on a box that vanish on its boundary, in coordinates orthonormal in H¹₀.

The coordinates are the amplitudes of the discrete Laplace eigenfunctions. In them −Δ is the
identity, and going to a grid and back is one small matrix product for each axis.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from continuation.discretisation.box.legendre import eigenbasis, gauss, nodal_values
from continuation.discretisation.box.tensor import along_axes, outer_product, outer_sum
from continuation.engine.model import Array

Parities = tuple[int | None, ...]


@dataclass(frozen=True)
class Grid:
    """Gauss's nodes in a box. Along a `folded` axis only the first half of them is kept."""

    sides: tuple[float, ...]
    counts: tuple[int, ...]
    folded: tuple[bool, ...]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(n // 2 if f else n for n, f in zip(self.counts, self.folded, strict=True))

    @cached_property
    def axes(self) -> list[Array]:
        rules = zip(self.sides, self.counts, self.shape, strict=True)
        return [side * gauss(count)[0][:kept] for side, count, kept in rules]

    @cached_property
    def points(self) -> tuple[Array, ...]:
        points = np.meshgrid(*self.axes, indexing="ij")
        for coordinate in points:
            coordinate.flags.writeable = False
        return tuple(points)

    @cached_property
    def weights(self) -> Array:
        rules = zip(self.sides, self.counts, self.shape, strict=True)
        return outer_product([side * n / kept * gauss(n)[1][:kept] for side, n, kept in rules])


class Sector:
    """The coordinates of given parities, and their maps to and from the folded grid."""

    def __init__(self, space: "Space", grid: Grid, parities: Parities) -> None:
        slices = tuple(slice(None) if k is None else slice(k, None, 2) for k in parities)
        self.grid = grid
        self.index: NDArray[np.intp] = np.arange(space.unknowns).reshape(space.size)[slices].ravel()
        self._scale = np.ascontiguousarray(space.scale[slices])
        self._synthesis = [
            np.ascontiguousarray(nodal_values(size, count)[:kept, part])
            for size, count, kept, part in zip(
                space.size, grid.counts, grid.shape, slices, strict=True
            )
        ]
        self._analysis = [np.ascontiguousarray(matrix.T) for matrix in self._synthesis]

    def values(self, rows: Array) -> Array:
        return along_axes(self._synthesis, rows.reshape(-1, *self._scale.shape) * self._scale)

    def tested(self, weighted: Array) -> Array:
        """The sums of weighted values against each basis function."""
        return (along_axes(self._analysis, weighted) * self._scale).reshape(-1, len(self.index))


class Space:
    """`size` functions along each axis, integrated with `counts` nodes."""

    def __init__(
        self, sides: tuple[float, ...], size: tuple[int, ...], counts: tuple[int, ...]
    ) -> None:
        self.sides, self.size, self.counts = sides, size, counts
        self.unknowns = prod(size)
        self._bases = [eigenbasis(m) for m in size]
        self._stiffness = [b.eigenvalues / s**2 for b, s in zip(self._bases, sides, strict=True)]
        self.scale = 1 / np.sqrt(prod(sides) * outer_sum(self._stiffness))
        self._sectors: dict[Parities, list[Sector]] = {}

    def sectors(self, parities: Parities) -> list[Sector]:
        """The sector of these parities, and then the others that share its grid."""
        if parities not in self._sectors:
            grid = Grid(self.sides, self.counts, tuple(k is not None for k in parities))
            choices = [(None,) if k is None else (k, 1 - k) for k in parities]
            self._sectors[parities] = [Sector(self, grid, each) for each in product(*choices)]
        return self._sectors[parities]

    def _shaped(self, vectors: Array) -> Array:
        return vectors.reshape(*vectors.shape[:-1], *self.size)

    def _flat(self, array: Array) -> Array:
        return array.reshape(*array.shape[: -len(self.size)], self.unknowns)

    def coefficients(self, vectors: Array) -> Array:
        """Coefficients of products of the φ_n."""
        return along_axes([b.forward for b in self._bases], self._shaped(vectors) * self.scale)

    def vector(self, coefficients: Array) -> Array:
        """The inverse of `coefficients`. Other shapes are cut off or padded with zeros."""
        given = coefficients.shape[-len(self.size) :]
        kept = [min(m, n) for m, n in zip(self.size, given, strict=True)]
        matrices = [basis.backward[:, :m] for basis, m in zip(self._bases, kept, strict=True)]
        part = coefficients[
            (slice(None),) * (coefficients.ndim - len(kept)) + tuple(map(slice, kept))
        ]
        return self._flat(along_axes(matrices, part) / self.scale)

    def riesz(self, load: Array) -> Array:
        """The vector whose inner product with each product of the φ_n is the entry of `load`."""
        return self._flat(along_axes([b.forward.T for b in self._bases], load) * self.scale)

    def projection(self, values: Array) -> Array:
        """The vector that is nearest in L² to given values on the whole grid."""
        whole = self.sectors((None,) * len(self.size))[0]
        tested = whole.tested(values * whole.grid.weights)[0]
        return np.asarray(tested / (prod(self.sides) * self.scale.ravel() ** 2))

    def energies(self, vectors: Array) -> list[Array]:
        """For each axis, the part of ‖∂u‖² along it that each degree holds; a row for each u."""
        amplitudes = self._shaped(vectors) * self.scale
        found = []
        for axis, (basis, side) in enumerate(zip(self._bases, self.sides, strict=True)):
            m = self.size[axis]
            lines = np.moveaxis(amplitudes, axis + 1, -1).reshape(-1, m) @ basis.forward.T
            lines = lines.reshape(len(vectors), -1, m)
            squares = np.einsum("ijk,ijk->ik", lines, lines)
            found.append(squares * (prod(self.sides) / side**2) / (2 * np.arange(m) + 3))
        return found
