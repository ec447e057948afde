"""A fold or a branch point, followed as a second parameter changes."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from continuation.diagram.endings import has_failed, sentence
from continuation.diagram.solution import solving
from continuation.discretisation.catalogue import (
    AnyProblem,
    equation_like,
    equation_of,
    problem_record,
)
from continuation.discretisation.equation import Equation
from continuation.engine.corrector import measured
from continuation.engine.ends import End
from continuation.engine.extended import Extended, follow
from continuation.engine.group import TRIVIAL
from continuation.engine.lookup import solve_at
from continuation.engine.model import Array, Model, isotropy, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.engine.switching import directions
from continuation.errors import InputError
from continuation.problems.inputs import Number, interval, real

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from continuation.diagram.branch import Bifurcation

Family = Callable[[float], AnyProblem]

STEPS = 16
FINER = 5
"""How much better than a branch a locus is resolved."""


class Locus:
    """The curve of a bifurcation point in the plane of two parameters.

    `second` and `parameter` are the arrays of its points, in order along it. It was followed from
    the point of `branch` at which the first parameter is `origin`.
    """

    def __init__(
        self,
        frame: Frame,
        points: list[Point],
        ends: Sequence[End],
        kind: str,
        names: tuple[str, str],
        branch: str,
        origin: float,
    ) -> None:
        self._frame, self._points = frame, points
        self.branch, self.origin = branch, origin
        self.kind, (self.parameter_name, self.second_name) = kind, names
        self.second: Array = np.array([point.parameter for point in points])
        self.parameter: Array = np.array([_first_parameter(point) for point in points])
        self.end = sentence(ends, self.second[[0, -1]].tolist(), self.second_name)
        self.failed = has_failed(ends)

    def at(self, value: Number) -> list[float]:
        """The values of the first parameter, solved for at exactly this value of the second."""
        second = real(value, self.second_name)
        closed = self._points[0] is self._points[-1] and second == self.second[0]
        with solving(f"no bifurcation point at {self.second_name} = {second:g}"):
            points = solve_at(self._frame, self._points[1:] if closed else self._points, second)
        return [_first_parameter(point) for point in points]

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the first parameter against the second."""
        from continuation.views.figures.two_parameters import plot_locus

        return plot_locus(self, ax, **style)

    def __repr__(self) -> str:
        span = f"{self.second_name} from {self.second.min():.7g} to {self.second.max():.7g}"
        return f"<Locus of a {self.kind} point, {span}>"


def _first_parameter(point: Point) -> float:
    return cast(Extended, point.model).unpack(point.u)[2]


def follow_bifurcation(
    point: "Bifurcation",
    range: tuple[Number, Number],
    family: Family | None,
    start: Number | None,
    name: str | None,
) -> Locus:
    solution = point.solution
    solution._equation.require_solvable()
    if family is None:
        family, start, name = solution.problem.family(name)
    elif start is None:
        raise InputError("give start=, the value at which the family is the diagram's problem")
    low, high = interval(range, "the range")
    origin = real(start, "the start")
    if not low <= origin <= high:
        raise InputError(f"the range from {low:g} to {high:g} must hold the start, {origin:g}")
    if problem_record(family(origin)) != problem_record(solution.problem):
        raise InputError(f"at {origin:g} the family is not the diagram's problem")
    frame = Frame(low, high, solution._frame.tolerance / FINER, floor=1.0)
    with solving("the bifurcation point cannot be followed"):
        guess = _first_guess(point, family, frame, origin)
        points, ends = follow(frame, guess, frame.span / STEPS)
    names = solution.problem.parameter_name, name or "κ"
    return Locus(frame, points, ends, point.kind, names, point.branch, point.parameter)


def _first_guess(point: "Bifurcation", family: Family, frame: Frame, start: float) -> Point:
    """The point as a solution of the extended system, with the symmetry that the family keeps."""
    solution, first = point.solution, point.solution._frame
    members = [family(float(value)) for value in np.linspace(frame.low, frame.high, 6)]
    others = [equation_of(member, first.low, first.high) for member in members]
    common = equation_like(solution.problem, solution._equation, others)

    @lru_cache(maxsize=4)
    def member(second: float) -> Equation:
        return equation_like(family(second), common)

    def model_at(second: float, like: Model) -> Model:
        return member(second).like(like)

    model, stored = common.like(solution._model), solution._point
    fixing = isotropy(model, stored.u, 1e-9 * norm(stored.u))
    here = Point(model, fixing, stored.x, stored.tangent)
    direction = next(iter(directions(first, here, point._kernel)), None)
    if direction is None:
        raise InputError("the branches that leave this point are not traced, nor is it followed")
    trivial = not stored.u.any() and point.kind == "branch"
    if point.kind == "branch" and direction.symmetry == fixing and not trivial:
        raise InputError(
            "this branch point breaks no symmetry that the whole family has, so it does not "
            "persist: follow a fold, a symmetry-breaking point or a point on u = 0"
        )
    scale, unit = first.scale(stored.u), first.near(measured(first, stored)[0]).unit
    extended = Extended(
        model_at, model, fixing, direction.symmetry, scale, point.parameter, unit, trivial
    )
    z = extended.pack(stored.u, direction.vector, point.parameter)
    return at_rest(extended, TRIVIAL, z, start)
