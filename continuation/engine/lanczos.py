"""The lowest eigenpairs of a symmetric operator, by a block Lanczos method.

A block finds every copy of a multiple eigenvalue, and can start from the last point's vectors.
"""

import numpy as np

from continuation.engine.linear import DENSE
from continuation.engine.model import Array, Operator


class Lanczos:
    """A growing subspace with its Ritz values. A small operator is diagonalised outright."""

    values: Array

    def __init__(self, apply: Operator, start: Array) -> None:
        self._apply = apply
        size = start.shape[1]
        self._basis = np.empty((0, size))
        self._images = np.empty((0, size))
        self._projected = np.empty((0, 0))
        self._count = 0
        self._append(np.eye(size) if size <= DENSE else _orthonormal(_orthonormal(start)))

    @property
    def complete(self) -> bool:
        return self._count >= self._basis.shape[1]

    def pairs(self, count: int) -> tuple[Array, Array]:
        """The lowest Ritz vectors, and their residuals."""
        mixture = self._mixture[:count]
        vectors = mixture @ self._basis[: self._count]
        residuals = mixture @ self._images[: self._count]
        residuals -= self.values[:count, None] * vectors
        return vectors, residuals

    def expand(self, directions: Array, keep: int) -> None:
        """Add directions. A subspace that has grown large is first cut to its lowest part."""
        if self._count > 6 * keep + 24:
            self._restart(2 * keep + 4)
        basis = self._basis[: self._count]
        directions = _orthonormal(directions - (directions @ basis.T) @ basis)
        overlaps = directions @ basis.T
        directions -= overlaps @ basis
        if np.abs(overlaps).max(initial=0.0) > 1e-8:
            # A direction lay in the subspace, and what was left of it was rounding error. Unless
            # the basis stays orthonormal, false eigenvalues appear near zero.
            directions = _orthonormal(directions)
            directions = _orthonormal(directions - (directions @ basis.T) @ basis)
        self._append(directions[: basis.shape[1] - self._count])

    def _restart(self, count: int) -> None:
        for rows in (self._basis, self._images):
            rows[:count] = self._mixture[:count] @ rows[: self._count]
        self._projected = np.diag(self.values[:count])
        self._count = count

    def _append(self, directions: Array) -> None:
        old, new = self._count, self._count + len(directions)
        if new > len(self._basis):
            room = np.empty((2, min(5 * new, directions.shape[1]), directions.shape[1]))
            room[0, :old], room[1, :old] = self._basis[:old], self._images[:old]
            self._basis, self._images = room
        if new > old:
            self._basis[old:new] = directions
            self._images[old:new] = self._apply(directions)
        projected = np.zeros((new, new))
        projected[:old, :old] = self._projected
        projected[old:] = self._images[old:new] @ self._basis[:new].T
        self._projected, self._count = projected, new
        self.values, columns = np.linalg.eigh(projected)  # reads the lower triangle
        self._mixture = columns.T


def _orthonormal(rows: Array) -> Array:
    """A basis of the span of the rows, less any direction that is nearly dependent."""
    gram = rows @ rows.T
    scale = 1 / np.sqrt(np.maximum(gram.diagonal(), 1e-300))
    values, vectors = np.linalg.eigh(gram * scale * scale[:, None])
    kept = values > 1e-4
    basis: Array = (vectors[:, kept].T * scale / np.sqrt(values[kept, None])) @ rows
    return basis
