"""Polynomials on a box that vanish on its Dirichlet faces, in orthonormal coordinates.

The coordinates are the amplitudes of the discrete Laplace eigenfunctions. In them −Δ + shift is the
identity, and going to a grid and back is one small matrix product for each axis.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod

import numpy as np
from numpy.typing import NDArray

from continuation.discretisation.box.axis_basis import FIXED, Ends, axis_basis, nodal_values
from continuation.discretisation.box.grading import graded_basis, graded_nodes, overlaps
from continuation.discretisation.box.legendre import at_gauss_nodes, composite, integrals
from continuation.discretisation.box.tensor import along_axes, outer_product, outer_sum
from continuation.discretisation.equation import Grading
from continuation.engine.model import Array

Parities = tuple[int | None, ...]
Panels = tuple[tuple[float, ...], ...]
"""For each axis the edges of its panels, from 0 to 1; none for a single Gauss rule."""


@dataclass(frozen=True)
class Setting:
    """What a space has from its problem, beside the sides. The default is u = 0 on every face."""

    corner: tuple[float, ...] = (0.0,) * 3
    ends: tuple[Ends, ...] = (FIXED,) * 3
    shift: float = 0.0
    """The inner product is ∫∇u·∇v + ∮A·uv + shift·∫uv."""


USUAL = Setting()
UNGRADED: Grading = ((),) * 3


@dataclass(frozen=True)
class Grid:
    """Gauss's nodes in a box. Along a `folded` axis only the first half of them is kept.

    `axes` are measured from the box's lowest corner, and `points` from the origin.
    """

    sides: tuple[float, ...]
    counts: tuple[int, ...]
    folded: tuple[bool, ...]
    corner: tuple[float, ...] = USUAL.corner
    panels: Panels = ((),) * 3
    grading: Grading = UNGRADED

    @cached_property
    def rules(self) -> list[tuple[Array, Array]]:
        """Along each axis: the kept nodes in (0, 1), and their weights."""
        whole = list(map(composite, self.counts, self.panels))
        for axis, (count, clusters) in enumerate(zip(self.counts, self.grading, strict=False)):
            if clusters:
                nodes, slope = graded_nodes(clusters, count)
                whole[axis] = nodes, whole[axis][1] * slope
        return [(t[:n], w[:n] * len(w) / n) for (t, w), n in zip(whole, self.shape, strict=True)]

    @cached_property
    def shape(self) -> tuple[int, ...]:
        return tuple(n // 2 if f else n for n, f in zip(self.counts, self.folded, strict=True))

    @cached_property
    def axes(self) -> list[Array]:
        return [side * t for side, (t, _) in zip(self.sides, self.rules, strict=True)]

    @cached_property
    def points(self) -> tuple[Array, ...]:
        points = np.meshgrid(*map(np.add, self.corner, self.axes), indexing="ij")
        for coordinate in points:
            coordinate.flags.writeable = False
        return tuple(points)

    @cached_property
    def weights(self) -> Array:
        return outer_product([s * w for s, (_, w) in zip(self.sides, self.rules, strict=True)])


class Sector:
    """The coordinates of given parities, and their maps to and from the folded grid."""

    def __init__(self, space: "Space", grid: Grid, parities: Parities) -> None:
        slices = tuple(slice(None) if k is None else slice(k, None, 2) for k in parities)
        self.grid, self.parities = grid, parities
        self.index: NDArray[np.intp] = space.numbers[slices].ravel()
        self._scale = np.ascontiguousarray(space.scale[slices])
        self._synthesis = [
            np.ascontiguousarray(table[:kept, part])
            for table, kept, part in zip(space.tables, grid.shape, slices, strict=True)
        ]
        self._analysis = [m.T if m.size > 100_000 else m.T.copy() for m in self._synthesis]

    def values(self, rows: Array) -> Array:
        return along_axes(self._synthesis, rows.reshape(-1, *self._scale.shape) * self._scale)

    def tested(self, weighted: Array) -> Array:
        """The sums of weighted values against each basis function."""
        return (along_axes(self._analysis, weighted) * self._scale).reshape(-1, len(self.index))


class Space:
    """`size` functions along each axis, integrated with `counts` nodes.

    An axis that is graded has u = 0 at both ends, and no panels.
    """

    def __init__(
        self,
        sides: tuple[float, ...],
        size: tuple[int, ...],
        counts: tuple[int, ...],
        setting: Setting = USUAL,
        panels: Panels = ((),) * 3,
        grading: Grading = (),
    ) -> None:
        self.setting, self.panels = setting, panels
        self.grading = grading or UNGRADED[: len(size)]
        self.sides, self.size, self.counts = sides, size, counts
        self.unknowns = prod(size)
        self._bases = [
            graded_basis(m, clusters)[0] if clusters else axis_basis(m, ends)
            for m, ends, clusters in zip(size, setting.ends, self.grading, strict=False)
        ]
        self._stiffness = [b.eigenvalues / s**2 for b, s in zip(self._bases, sides, strict=True)]
        self._single: dict[Parities, Sector] = {}
        self._sectors: dict[Parities, list[Sector]] = {}

    @cached_property
    def scale(self) -> Array:
        return 1 / np.sqrt(prod(self.sides) * (outer_sum(self._stiffness) + self.setting.shift))

    @property
    def numbers(self) -> NDArray[np.intp]:
        return np.arange(self.unknowns).reshape(self.size)

    @property
    def tables(self) -> list[Array]:
        """Along each axis, the eigenfunctions at the nodes."""
        axes = self.size, self.setting.ends, self.counts, self.panels, self.grading, self._bases
        return [
            integrals(at_gauss_nodes(count)[: m + 2]) @ basis.forward
            if clusters
            else nodal_values(m, ends, count, edges)
            for m, ends, count, edges, clusters, basis in zip(*axes, strict=False)
        ]

    def release(self) -> None:
        """Free the large tables. They are made again when they are needed."""
        self._single, self._sectors = {}, {}
        vars(self).pop("scale", None)

    def grid(self, parities: Parities) -> Grid:
        folded = tuple(k is not None for k in parities)
        return Grid(self.sides, self.counts, folded, self.setting.corner, self.panels, self.grading)

    def sector(self, parities: Parities) -> Sector:
        """That of these parities alone."""
        if parities not in self._single:
            self._single[parities] = Sector(self, self.grid(parities), parities)
        return self._single[parities]

    def sectors(self, parities: Parities) -> list[Sector]:
        """The sector of these parities, and then the others that share its grid."""
        if parities not in self._sectors:
            grid = self.grid(parities)
            choices = [(None,) if k is None else (k, 1 - k) for k in parities]
            self._sectors[parities] = [Sector(self, grid, each) for each in product(*choices)]
        return self._sectors[parities]

    def _shaped(self, vectors: Array) -> Array:
        return vectors.reshape(*vectors.shape[:-1], *self.size)

    def _flat(self, array: Array) -> Array:
        return array.reshape(*array.shape[: -len(self.size)], self.unknowns)

    def coefficients(self, vectors: Array) -> Array:
        """Coefficients of products of the φ_n, and of the linear functions of free ends."""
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

    def transfer(self, vectors: Array, source: "Space") -> Array:
        """Vectors of a space of another size or grading."""
        matrices = [
            own.backward[:, :n] @ other.forward[:m]
            if ours == theirs
            else overlaps(m, ours, n, theirs)
            for own, m, ours, other, n, theirs in zip(
                self._bases,
                self.size,
                self.grading,
                source._bases,
                source.size,
                source.grading,
                strict=True,
            )
        ]
        return self._flat(along_axes(matrices, source._shaped(vectors) * source.scale) / self.scale)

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
            degrees = np.maximum(np.arange(m) + self.setting.ends[axis].count(None) - 1, 0)
            clusters = self.grading[axis]
            norms = graded_basis(m, clusters)[1] if clusters else 1 / (2 * degrees + 1)
            found.append(squares * (prod(self.sides) / side**2 * norms))
        return found
