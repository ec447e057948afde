"""One solution, and the functions on a box that solutions and their modes are."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from continuation.discretisation.box.legendre import integrated
from continuation.discretisation.box.tensor import along_axes
from continuation.discretisation.equation import Discretisation, Equation
from continuation.engine.corrector import ROUNDING, correct, newton_step
from continuation.engine.lookup import with_resolved_spectrum
from continuation.engine.model import Array, Failure, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.errors import InputError, SolveError
from continuation.problems.inputs import Number, one_per_axis, real, whole

if TYPE_CHECKING:
    from verification.reading.outcomes import Proof

LARGEST_REFINED = {1: 2048, 2: 512**2, 3: 96**3}


@contextmanager
def solving(task: str) -> Iterator[None]:
    """Report the engine's failures as SolveError. It tests for overflow itself."""
    try:
        with np.errstate(all="ignore"):
            yield
    except Failure as failure:
        raise SolveError(f"{task}: {failure}") from None


class Function:
    """A function on the problem's domain. On a box it can be evaluated anywhere."""

    problem: Any
    coefficients: Array

    def __call__(self, *x: ArrayLike) -> Any:
        """The values at points, given as one coordinate for each axis. NaN outside the box."""
        points = np.broadcast_arrays(*self._coordinates(x))
        flat = [coordinate.ravel() for coordinate in points]
        values = np.empty(len(flat[0]))
        chunk = max(1, 4_000_000 // self.coefficients[0].size // 16)
        for first in range(0, len(values), chunk):
            tables = self._tables([coordinate[first : first + chunk] for coordinate in flat])
            partial = np.tensordot(tables[0], self.coefficients, 1)
            for table in tables[1:]:
                partial = np.einsum("ij,ij...->i...", table, partial)
            values[first : first + chunk] = partial
        return values.reshape(points[0].shape) if points[0].ndim else float(values[0])

    def grid(self, *axes: ArrayLike) -> Array:
        """The values on the grid that has these coordinates along each axis."""
        tables = self._tables([axis.ravel() for axis in self._coordinates(axes)])
        return along_axes(tables, self.coefficients)

    def _coordinates(self, x: Sequence[ArrayLike]) -> list[Array]:
        box = self.problem.box
        if box is None:
            raise InputError("only its own mesh can evaluate this solution: use .coefficients")
        if len(x) != box.dimension:
            raise InputError(f"give one coordinate for each side of {box!r}, not {len(x)}")
        return [np.asarray(coordinate, dtype=float) for coordinate in x]

    def _tables(self, axes: Sequence[Array]) -> list[Array]:
        return [
            integrated(np.where(abs(x / side - 0.5) <= 0.5 + 1e-12, x / side, np.nan), size)
            for x, side, size in zip(
                axes, self.problem.box.sides, self.coefficients.shape, strict=True
            )
        ]


class Mode(Function):
    """A function in the kernel of the linearisation, of norm one."""

    def __init__(self, problem: Any, coefficients: Array) -> None:
        self.problem, self.coefficients = problem, coefficients


class Solution(Function):
    """A solution at one value of the parameter. What is costly is computed when first read."""

    def __init__(
        self, equation: Equation, frame: Frame, branch: str, point: Point, **known: Any
    ) -> None:
        self._equation, self._frame, self._point = equation, frame, point
        self._model = cast(Discretisation, point.model)
        self.problem = equation.problem
        self.branch = branch
        self.parameter = point.parameter
        self.__dict__.update(known)

    @cached_property
    def coefficients(self) -> Array:  # type: ignore[override]
        """Of products of the integrated Legendre polynomials, or a user's own vector."""
        return self._equation.amplitude(self.parameter) * self._model.coefficients(self._point.u)

    @cached_property
    def peak(self) -> float:
        """The largest value of |u|."""
        return self._model.peak(self.coefficients)

    @cached_property
    def h1_norm(self) -> float:
        """The norm of ∇u in L²."""
        return self._equation.amplitude(self.parameter) * norm(self._point.u)

    @cached_property
    def asymmetry(self) -> float:
        """The mean distance to its mirror and rotated images, over twice its norm."""
        return self._equation.asymmetry(self._point)

    @cached_property
    def error(self) -> float:
        """An estimate of the relative error in the norm of ∇u. It is not a bound."""
        return self._model.error(self._point.u)

    @cached_property
    def _examined(self) -> Point:
        if self._point.mu is not None:
            return self._point
        with solving(f"no eigenvalues at {self._where}"):
            return with_resolved_spectrum(self._frame, self._point)

    @property
    def mu(self) -> Array:
        """The five lowest eigenvalues of the linearisation in the whole space, in H¹₀."""
        assert self._examined.mu is not None
        return self._examined.mu

    @property
    def morse_index(self) -> int:
        """The number of negative eigenvalues in the whole space."""
        return self._examined.index

    @property
    def symmetry(self) -> str:
        return self._equation.names(self._point.symmetry)[0]

    @property
    def group(self) -> tuple[Any, ...]:
        """The symmetries that fix every solution of the branch."""
        return tuple(self._equation.elements[g] for g in self._point.symmetry)

    @property
    def _where(self) -> str:
        return f"{self.problem.parameter_name} = {self.parameter:.10g} on {self.branch}"

    def refined(
        self,
        size: int | Sequence[int] | None = None,
        parameter: Number | None = None,
        guess: Array | None = None,
    ) -> "Solution":
        """Solve to rounding with exactly `size` polynomials a side, in the same symmetry.

        Newton's method starts from this solution, or from the coefficients `guess`.
        """
        value = self.parameter if parameter is None else real(parameter, "the parameter")
        equation, symmetry = self._equation, self._point.symmetry
        model = equation.model(self._size(size), precise=True)
        if guess is None:
            u = model.vector(self.coefficients / equation.amplitude(self.parameter))
        else:
            u = model.vector(np.asarray(guess, dtype=float) / equation.amplitude(value))
        frame = self._frame
        frame = replace(frame, low=min(frame.low, value), high=max(frame.high, value))
        start = at_rest(model, symmetry, project(model, u, symmetry), value)
        with solving(f"no solution near {self._where}"):
            point = correct(frame, start, ROUNDING / 10, fixed=True, iterations=20)
        return Solution(equation, frame, self.branch, point)

    def _size(self, size: int | Sequence[int] | None) -> tuple[int, ...]:
        own = self._model.size
        if size is None or self.problem.box is None:
            return own
        entries = one_per_axis([size] * len(own) if np.ndim(size) == 0 else size, len(own), "size")
        sizes = tuple(whole(entry, "the size", 4, LARGEST_REFINED[1]) for entry in entries)
        if prod(sizes) > LARGEST_REFINED[len(own)]:
            raise InputError(f"at most {LARGEST_REFINED[len(own)]} coefficients can be solved for")
        if any(tuple(sizes[k] for k in element.axes) != sizes for element in self.group):
            raise InputError("axes that the solution's symmetry exchanges need the same size")
        return sizes

    def correction(self, load: Array) -> Array:
        """The coefficients of the symmetric d with ⟨F′(u)d, φ⟩ = load for the basis functions."""
        model = self._model
        right = project(model, model.riesz(np.asarray(load, dtype=float)), self._point.symmetry)
        scale = float(np.abs(right).max()) or 1.0
        with solving(f"no correction at {self._where}"):
            step = newton_step(self._point, right / -scale, 1e-13 * norm(right / scale))
        return scale * model.coefficients(step)

    def prove(self, radius: float | None = None) -> "Proof":
        """Prove that a true solution lies near this one, within `radius` if that is given.

        Raises `verification.NotProved` if the proof does not succeed.
        """
        from continuation.proving.methods import prove_solution

        return prove_solution(self, radius)

    def __reduce__(self) -> tuple[Any, ...]:
        """Coordinates depend on the machine's eigenvectors, so coefficients are sent instead."""
        point, model = self._point, self._model
        direction = model.coefficients(point.tangent[:-1]) if point.tangent[:-1].any() else None
        bare = replace(point, x=point.x[-1:], tangent=point.tangent[-1:], spectrum=None)
        place = self._equation, self._frame, self.branch, bare
        return _unpickled, (*place, self.coefficients, direction)

    def __repr__(self) -> str:
        return f"<Solution at {self._where}: peak {self.peak:.7g}, norm {self.h1_norm:.7g}>"


def _unpickled(
    equation: Equation,
    frame: Frame,
    branch: str,
    bare: Point,
    coefficients: Array,
    direction: Array | None,
) -> Solution:
    model = cast(Discretisation, bare.model)
    u = model.vector(coefficients / equation.amplitude(bare.parameter))
    along = 0 * u if direction is None else model.vector(direction)
    point = replace(bare, x=np.append(u, bare.x), tangent=np.append(along, bare.tangent))
    return Solution(equation, frame, branch, point, coefficients=coefficients)
