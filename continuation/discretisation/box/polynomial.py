"""A polynomial on a box, as a function that can be evaluated."""

from collections.abc import Sequence

import numpy as np

from continuation.discretisation.box.legendre import integrated
from continuation.discretisation.box.peak import peak
from continuation.discretisation.box.tensor import along_axes
from continuation.engine.model import Array
from continuation.problems.box import Box


class Polynomial:
    def __init__(self, box: Box, coefficients: Array) -> None:
        self.box, self.coefficients = box, coefficients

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
        return peak(self.coefficients)

    def _tables(self, axes: Sequence[Array]) -> list[Array]:
        return [
            integrated(np.where(abs(x / side - 0.5) <= 0.5 + 1e-12, x / side, np.nan), size)
            for x, side, size in zip(axes, self.box.sides, self.coefficients.shape, strict=True)
        ]
