"""Solutions and eigenvectors at one fixed resolution, where F′ is singular. All is in floats."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from continuation.diagram.solution import solving
from continuation.engine.group import TRIVIAL, Subgroup
from continuation.engine.linear import gmres
from continuation.engine.model import Array, Failure, norm, project
from continuation.errors import SolveError
from verification.arithmetic.environment import scipy_linalg

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

MOST_STEPS = 14


@dataclass(frozen=True)
class Eigenpair:
    value: float
    """Of F′."""
    vector: Array


class Bordered:
    """The equation for vectors whose Euclidean norm is ‖∇u‖, in the fixed space of `symmetry`."""

    def __init__(self, like: Solution, sizes: tuple[int, ...], symmetry: Subgroup) -> None:
        self._equation, self.symmetry = like._equation, symmetry
        self.model = self._equation.model(sizes, precise=True)

    def vector(self, coefficients: Array) -> Array:
        return self.model.vector(coefficients)

    def coefficients(self, vectors: Array) -> Array:
        return self.model.coefficients(vectors)

    def fixed(self, vector: Array, symmetry: Subgroup | None = None) -> Array:
        return project(self.model, vector, self.symmetry if symmetry is None else symmetry)

    def residual(self, u: Array, l: float) -> Array:
        size = self._equation.amplitude(l)
        return size * self.model.residual(u / size, l, self.symmetry)

    def jacobian(self, u: Array, l: float) -> Callable[[Array], Array]:
        blocks = self.model.jacobian(u / self._equation.amplitude(l), l, self.symmetry)

        def apply(vector: Array) -> Array:
            image = np.zeros(len(u))
            for block in blocks:
                if (part := vector[block.index]).any():
                    image[block.index] = block.apply(part[None])[0]
            return image

        return apply

    def solve(self, u: Array, l: float, across: Array, unit: float) -> tuple[Array, float]:
        """The solution near (u, l) that has the same product with `across`. `unit` is l's scale."""
        last = np.inf
        with solving("no solution was found beside the singular point"):
            for _ in range(MOST_STEPS):
                value, size = self.residual(u, l), norm(u)
                if norm(value) < 3e-15 * size or last / 4 < norm(value) < 1e-11 * size:
                    return u, l
                last, step = norm(value), 1e-5 * unit
                column = (self.residual(u, l + step) - self.residual(u, l - step)) / (2 * step)
                change = self._newton_step(self.jacobian(u, l), column, across, value)
                u, l = self.fixed(u - change[:-1]), l - change[-1]
            raise Failure("Newton's method does not converge")

    def _newton_step(
        self, matrix: Callable[[Array], Array], column: Array, across: Array, value: Array
    ) -> Array:
        length = norm(column)

        def apply(rows: Array) -> Array:
            vector, change = self.fixed(rows[0, :-1]), rows[0, -1]
            return np.append(matrix(vector) + change / length * column, across @ vector)[None]

        step = gmres(apply, np.append(self.fixed(value), 0), 1e-7 * norm(value))
        step[-1] /= length
        return step

    def eigenpairs(
        self,
        u: Array,
        l: float,
        count: int,
        symmetry: Subgroup = TRIVIAL,
        start: Array | None = None,
    ) -> list[Eigenpair]:
        """The lowest ones in a fixed space, rising."""
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

        matrix = self.jacobian(u, l)

        def compact(vector: Array) -> Array:
            vector = self.fixed(vector, symmetry)
            return self.fixed(vector - matrix(vector), symmetry)

        first = self.fixed(self.model.noise(2)[1] if start is None else start, symmetry)
        operator = LinearOperator((len(u),) * 2, compact, dtype=float)
        try:
            with scipy_linalg():  # for its one thread
                values, vectors = eigsh(
                    operator, min(count, len(u) - 2), which="LA", v0=first, tol=1e-10
                )
        except ArpackError as error:
            raise SolveError(f"no eigenvalues were found: {error}") from error
        return [Eigenpair(1 - values[k], vectors[:, k]) for k in np.argsort(-values)]

    def followed(self, u: Array, l: float, near: Array, symmetry: Subgroup) -> Eigenpair:
        """The eigenpair whose vector is near this unit vector, by Jacobi and Davidson's steps."""
        matrix, vector = self.jacobian(u, l), near

        def apply(rows: Array) -> Array:
            free = self.fixed(rows[0], symmetry)
            free = free - (free @ vector) * vector
            image = matrix(free) - value * free
            return np.asarray(image - (image @ vector) * vector)[None]

        with solving("no eigenvector was found beside the singular point"):
            for _ in range(MOST_STEPS):
                image = self.fixed(matrix(vector), symmetry)
                value = float(image @ vector)
                if norm(defect := image - value * vector) < 1e-9:
                    return Eigenpair(value, vector)
                vector = self.fixed(vector - gmres(apply, defect, 1e-4 * norm(defect)), symmetry)
                vector /= norm(vector)
            raise Failure("the iteration does not converge")
