"""A user's own discretisation, translated for the engine."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np

from continuation.discretisation.equation import Equation, Size
from continuation.engine.corrector import damped_newton
from continuation.engine.group import TRIVIAL, Group, Subgroup
from continuation.engine.model import Array, Block, Model, Undefined, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised
from continuation.errors import InputError
from continuation.problems.discrete import Discrete, Problem, compose
from continuation.problems.inputs import NOT_STORED


class Cholesky:
    """K = CCᵀ, so that z = Cᵀu has the Euclidean norm. Solves with K stand in for those with C."""

    def __init__(self, inner_product: Any) -> None:
        from scipy import sparse
        from scipy.sparse.linalg import LinearOperator, splu

        size = inner_product.shape[0]
        if isinstance(inner_product, LinearOperator):
            strips = (np.eye(size, min(256, size - k), -k) for k in range(0, size, 256))
            inner_product = sparse.hstack([sparse.csc_array(inner_product @ s) for s in strips])
        matrix = sparse.csc_array(inner_product, dtype=float)
        if not abs(matrix - matrix.T).max() <= 1e-10 * abs(matrix).max():
            raise InputError("inner_product must be finite and symmetric")
        try:
            self._lu = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
            pivots = self._lu.U.diagonal()
        except RuntimeError:
            pivots = np.zeros(1)
        if not np.all(pivots > 1e-13 * pivots.max()) or np.any(self._lu.perm_r != self._lu.perm_c):
            raise InputError("inner_product must be positive definite: eliminate boundary values")
        lower = sparse.csr_array(self._lu.L)  # an old SciPy gives a matrix, on which * is @
        self._factor = sparse.csr_array(lower * np.sqrt(pivots))[self._lu.perm_r]
        self._transpose = self._factor.T.tocsr()

    def vector(self, u: Array) -> Array:
        return np.asarray((self._transpose @ u.T).T)

    def coefficients(self, z: Array) -> Array:
        return np.asarray(self._lu.solve(self._factor @ z.T).T)

    def riesz(self, load: Array) -> Array:
        return self.vector(self._lu.solve(load.T).T)


class Vector:
    """Values on a mesh that only the user knows."""

    def __init__(self, values: Array) -> None:
        self.values = values

    def at(self, points: Sequence[Array]) -> NoReturn:
        raise InputError("only its own mesh can evaluate this solution: use .coefficients")

    def grid(self, axes: Sequence[Array]) -> NoReturn:
        self.at(axes)

    def peak(self) -> float:
        return float(np.abs(self.values).max())


class DiscreteEquation(Equation):
    """A user's discretisation has one resolution, so this is its own model."""

    problem: Discrete

    def __init__(self, problem: Discrete, elements: list[tuple[int, ...]]) -> None:
        self.problem, self.elements = problem, np.array(elements)  # type: ignore[assignment]
        self.group = Group.of(elements, compose)
        self.unsigned = tuple(self.group.elements)
        self.unknowns, self.size = problem.unknowns, (problem.unknowns,)
        self.axes, self.title = 1, repr(problem)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, list(map(tuple, self.description())))

    @classmethod
    def over(cls, problem: Discrete, low: float, high: float) -> Self:
        return cls(problem, problem.symmetries())

    @classmethod
    def restored(cls, problem: Discrete, description: Any, low: float, high: float) -> Self:
        return cls(problem, problem.symmetries(description))

    def sibling(self, problem: Discrete, others: Sequence[Equation]) -> Self:
        rows = [r for r in self.description() if all(r in each.description() for each in others)]
        return type(self)(problem, list(map(tuple, rows)))

    @classmethod
    def field(cls, problem: Discrete, coefficients: Array, parameter: float | None) -> Vector:
        return Vector(coefficients)

    def refined_size(self, size: Any, symmetry: Subgroup) -> Size:
        return self.size

    @property
    def _original(self) -> Problem:
        if self.problem.original is None:
            raise InputError(NOT_STORED)
        return self.problem.original

    @cached_property
    def _cholesky(self) -> Cholesky:
        if not self.problem.solvable:  # its stored numbers can still be shown
            from scipy.sparse import identity

            return Cholesky(identity(self.unknowns))
        return Cholesky(self._original.inner_product)

    def model(self, size: Size, *, precise: bool = False) -> "DiscreteEquation":
        return self

    def description(self) -> list[list[int]]:
        return [list(map(int, permutation)) for permutation in self.elements]

    def has_size(self, size: Size) -> bool:
        return size == self.size

    def names(self, symmetry: Subgroup) -> tuple[str, str]:
        order = len(symmetry)
        return ("V", "asymmetric") if order == 1 else (f"order {order}", f"order{order}")

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        given = np.zeros(self.size) if guess is None else getattr(guess, "coefficients", guess)
        if np.shape(given) != self.size or not np.isfinite(given).all():
            raise InputError(f"the guess must be a finite vector of {self.unknowns} numbers")
        u = self.vector(np.asarray(given, dtype=float))
        self._check_jacobian(u, start)
        for parameter in sorted({start, frame.low, frame.high}):
            self._check_symmetries(u, parameter)
        yield damped_newton(frame, symmetrised(at_rest(self, TRIVIAL, u, start), 1e-9 * norm(u)))

    def _check_jacobian(self, u: Array, parameter: float) -> None:
        """Refuse a Jacobian that is not the symmetric derivative."""
        pair = self.noise(3)[1:] / np.linalg.norm(self.noise(3)[1:], axis=1, keepdims=True)
        step = 1e-5 * (norm(u) or 1.0)
        above, below = (self.residual(u + s * pair[0], parameter, TRIVIAL) for s in (step, -step))
        images = self.jacobian(u, parameter, TRIVIAL)[0].apply(pair)
        size = float(np.abs(images).max()) * self.unknowns**0.5
        if abs(pair[0] @ images[1] - pair[1] @ images[0]) > 1e-8 * size:
            raise InputError("the Jacobian must be symmetric")
        if norm((above - below) / (2 * step) - images[0]) > 1e-2 * size:
            raise InputError("the Jacobian does not agree with differences of the residual")

    def _check_symmetries(self, u: Array, parameter: float) -> None:
        """Refuse a false symmetry. Near u = 0 that of a nonlinear term would not show."""
        if len(self.group.elements) == 1:
            return
        noise = self.noise(2)[1]
        probe = u + 0.1 * max(norm(u), 1.0) * noise / norm(noise)
        value = self.residual(probe, parameter, TRIVIAL)
        for g in self.group.elements[1:]:
            image = self.act(g, probe)
            if abs(norm(image) - norm(probe)) > 1e-8 * norm(probe):
                raise InputError("inner_product is not invariant under the given symmetries")
            miss = self.residual(image, parameter, TRIVIAL) - self.act(g, value)
            if norm(miss) > 1e-8 * (norm(probe) + norm(value)):
                raise InputError("the residual is not invariant under the given symmetries")

    def residual(self, u: Array, parameter: float, symmetry: Subgroup) -> Array:
        value = np.asarray(self._original.residual(self.coefficients(u), parameter), dtype=float)
        if value.shape != self.size:
            raise InputError(f"the residual must have the shape {self.size}, not {value.shape}")
        return self.riesz(value)

    def jacobian(self, u: Array, parameter: float, symmetry: Subgroup) -> list[Block]:
        matrix = self._original.jacobian(self.coefficients(u), parameter)
        if getattr(matrix, "shape", None) != self.size * 2:
            raise InputError(f"the Jacobian must be a matrix of shape {self.size * 2}")

        def apply(rows: Array) -> Array:
            images = self.riesz(np.asarray(matrix @ self.coefficients(rows).T).T)
            if not np.isfinite(images).all():
                raise Undefined("the equation has no finite derivative")
            return np.ascontiguousarray(images)

        return [Block(np.arange(self.unknowns), apply)]

    def act(self, element: int, vectors: Array) -> Array:
        if element == 0:
            return vectors
        return self.vector(self.coefficients(vectors)[..., self.elements[element]])

    def noise(self, count: int) -> Array:
        loads = np.random.default_rng(0).standard_normal((count, self.unknowns))
        loads[0] = 1 + 0.1 * loads[0]
        return self.riesz(loads)

    def adapted(
        self, vectors: Array, tolerance: float, point: Point | None = None
    ) -> "DiscreteEquation":
        return self

    def transfer(self, vectors: Array, source: Model) -> Array:
        return vectors

    def coefficients(self, vectors: Array) -> Array:
        return self._cholesky.coefficients(vectors)

    def vector(self, coefficients: Array) -> Array:
        return self._cholesky.vector(coefficients)

    def riesz(self, load: Array) -> Array:
        return self._cholesky.riesz(load)

    def error(self, point: Point) -> float:
        return 0.0
