"""One solution, and the functions that solutions and their modes are."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import ArrayLike

from continuation.discretisation.catalogue import equation_class
from continuation.discretisation.equation import Discretisation, Equation, Field
from continuation.engine.corrector import ROUNDING, correct, newton_step
from continuation.engine.lookup import with_resolved_spectrum
from continuation.engine.model import Array, Failure, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.engine.spectrum import REPORTED
from continuation.errors import InputError, SolveError
from continuation.problems.inputs import Number, real

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from verification.reading.outcomes import Proof


@contextmanager
def solving(task: str) -> Iterator[None]:
    """Report the engine's failures as SolveError. It tests for overflow itself."""
    try:
        with np.errstate(all="ignore"):
            yield
    except Failure as failure:
        raise SolveError(f"{task}: {failure}") from None


class Function:
    """A function on the problem's domain. Outside the domain its values are NaN."""

    problem: Any
    coefficients: Array

    @property
    def _field(self) -> Field:
        return equation_class(self.problem).field(self.problem, self.coefficients, None)

    def __call__(self, *x: ArrayLike) -> Any:
        """The values at points, given as one coordinate for each axis."""
        points = np.broadcast_arrays(*self._coordinates(x))
        values = self._field.at([coordinate.ravel() for coordinate in points])
        return values.reshape(points[0].shape) if points[0].ndim else float(values[0])

    def grid(self, *axes: ArrayLike) -> Array:
        """The values on the grid that has these coordinates along each axis."""
        return self._field.grid([axis.ravel() for axis in self._coordinates(axes)])

    def _coordinates(self, x: Sequence[ArrayLike]) -> list[Array]:
        domain = self.problem.domain
        if domain is not None and len(x) != domain.dimension:
            raise InputError(f"give one coordinate for each side of {domain!r}, not {len(x)}")
        return [np.asarray(coordinate, dtype=float) for coordinate in x]


class Mode(Function):
    """A function in the kernel of the linearisation, of norm one."""

    def __init__(self, problem: Any, coefficients: Array) -> None:
        self.problem, self.coefficients = problem, coefficients


class Solution(Function):
    """A solution at one value of the parameter. What is costly is computed when first read."""

    exact_parameter: Fraction | None = None
    """The value that was asked for, if it was a fraction. `parameter` is the nearest float."""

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
    def _own(self) -> Array:
        """The coefficients on the solution's own grid, which may be graded."""
        return self._equation.amplitude(self.parameter) * self._model.coefficients(self._point.u)

    @property
    def coefficients(self) -> Array:  # type: ignore[override]
        """In the domain's basis, less the boundary values; or a user's own vector."""
        return self._equation.usual(self._model, self._own)

    @property
    def _field(self) -> Field:
        return self._equation.function(self._model, self._own, self.parameter)

    @cached_property
    def peak(self) -> float:
        """The largest value of |u|."""
        return self._field.peak()

    @cached_property
    def h1_norm(self) -> float:
        """The norm of ∇u in L²; that of u in H¹ if the boundary conditions admit constants."""
        return self._equation.h1_norm(self._point)

    @cached_property
    def asymmetry(self) -> float:
        """The mean distance to its mirror and rotated images, over twice its norm."""
        return self._equation.asymmetry(self._point)

    @cached_property
    def error(self) -> float:
        """An estimate of the relative error in the norm of ∇u. It is not a bound."""
        return self._equation.error(self._point)

    @cached_property
    def _examined(self) -> Point:
        if self._point.mu is not None:
            return self._point
        with solving(f"no eigenvalues at {self._where}"):
            return with_resolved_spectrum(self._frame, self._point)

    @property
    def mu(self) -> Array:
        """The five lowest eigenvalues of the linearisation in the whole space."""
        assert self._examined.mu is not None
        return np.sort(np.append(self._examined.mu, np.zeros(self.nullity)))[:REPORTED]

    @property
    def nullity(self) -> int:
        """The number of eigenvalues that vanish by a continuous symmetry."""
        return self._equation.nullity(self._point)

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
        shape = self._model.size if size is None else equation.refined_size(size, symmetry)
        grading = equation.grading(self._model)
        if grading and size is None and guess is not None:
            shape = np.shape(guess)
        model = equation.graded(shape, grading * (size is None and guess is None), precise=True)
        if guess is None and grading:
            own = self._model.vector(self._own / equation.amplitude(self.parameter))
            u = model.transfer(own, self._model)
        elif guess is None:
            u = model.vector(self._own / equation.amplitude(self.parameter))
        else:
            u = model.vector(np.asarray(guess, dtype=float) / equation.amplitude(value))
        frame = self._frame
        frame = replace(frame, low=min(frame.low, value), high=max(frame.high, value))
        start = at_rest(model, symmetry, project(model, u, symmetry), value)
        with solving(f"no solution near {self._where}"):
            point = correct(frame, start, ROUNDING / 10, fixed=True, iterations=20)
        asked = self.exact_parameter if parameter is None else parameter
        exact = asked if isinstance(asked, Fraction) else None
        return Solution(equation, frame, self.branch, point, exact_parameter=exact)

    def correction(self, load: Array) -> Array:
        """The coefficients of the symmetric d with ⟨F′(u)d, φ⟩ = load for the basis functions."""
        model = self._model
        if self._equation.grading(model):
            return self.refined(np.shape(load)).correction(load)
        right = project(model, model.riesz(np.asarray(load, dtype=float)), self._point.symmetry)
        scale = float(np.abs(right).max()) or 1.0
        with solving(f"no correction at {self._where}"):
            step = newton_step(self._point, right / -scale, 1e-13 * norm(right / scale))
        return scale * model.coefficients(step)

    def prove(self, radius: float | None = None, jobs: int | None = None) -> "Proof":
        """Prove that a true solution lies near this one, within `radius` if that is given.

        Raises `verification.NotProved` if the proof does not succeed.
        """
        from continuation.proving.methods import prove_solution

        return prove_solution(self, radius, jobs)

    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the solution."""
        from continuation.views.figures import plot_solution

        return plot_solution(self, ax, **options)

    def __reduce__(self) -> tuple[Any, ...]:
        """Coordinates depend on the machine's eigenvectors, so coefficients are sent instead."""
        point, model = self._point, self._model
        direction = model.coefficients(point.tangent[:-1]) if point.tangent[:-1].any() else None
        bare = replace(point, x=point.x[-1:], tangent=point.tangent[-1:], spectrum=None)
        place = self._equation, self._frame, self.branch, bare
        return (
            _unpickled,
            (*place, self._own, direction),
            {"exact_parameter": self.exact_parameter},
        )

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
    return Solution(equation, frame, branch, point, _own=coefficients)
