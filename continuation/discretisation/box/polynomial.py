"""A polynomial on a box, as a function that can be evaluated."""

from collections.abc import Sequence
from math import prod

import numpy as np

from continuation.discretisation.box.axis_basis import series
from continuation.discretisation.box.grading import stretched
from continuation.discretisation.box.peak import Basis, peak
from continuation.discretisation.box.tensor import along_axes
from continuation.discretisation.equation import Grading
from continuation.engine.model import Array
from continuation.problems.box import Box


class Polynomial:
    """With a `grading`, it is a polynomial in the stretched coordinates."""

    def __init__(self, box: Box, coefficients: Array, basis: Basis, grading: Grading = ()) -> None:
        self.box, self.coefficients, self.basis = box, coefficients, basis
        self.grading = grading or ((),) * box.dimension

    def at(self, points: Sequence[Array]) -> Array:
        values = np.empty(len(points[0]))
        chunk = max(1, 4_000_000 // self.coefficients[0].size // 16)
        for first in range(0, len(values), chunk):
            tables = self._tables([coordinate[first : first + chunk] for coordinate in points])
            partial = np.tensordot(tables[0], self.coefficients, 1)
            for table in tables[1:]:
                partial = np.einsum("ij,ij...->i...", table, partial)
            values[first : first + chunk] = partial
        return values

    def grid(self, axes: Sequence[Array]) -> Array:
        return along_axes(self._tables(axes), self.coefficients)

    def peak(self) -> float:
        return peak(self.coefficients, self.basis)

    def _tables(self, axes: Sequence[Array]) -> list[Array]:
        units = [(x - a) / (b - a) for x, (a, b) in zip(axes, self.box.bounds, strict=True)]
        slacks = [1e-12 + 4e-16 * abs(a) / (b - a) for a, b in self.box.bounds]
        inside = [
            np.where(abs(t - 0.5) <= 0.5 + slack, t, np.nan)
            for t, slack in zip(units, slacks, strict=True)
        ]
        return [
            self.basis(stretched(clusters, t)[0], size)
            for t, clusters, size in zip(inside, self.grading, self.coefficients.shape, strict=True)
        ]


def squared_norms(sides: Sequence[float], whole: Array) -> tuple[float, list[Array]]:
    """‖u‖², and for each axis the part of ‖∂u‖² that each degree holds, from the whole basis."""
    values, slopes = zip(*map(series, whole.shape), strict=True)
    energies = []
    for axis, side in enumerate(sides):
        terms = along_axes([*values[:axis], slopes[axis], *values[axis + 1 :]], whole)
        squares = np.moveaxis(terms**2, axis, 0).reshape(whole.shape[axis], -1).sum(axis=1)
        energies.append(squares[:-1] * prod(sides) / side**2)
    return prod(sides) * float(np.sum(along_axes(values, whole) ** 2)), energies
