"""Where the trace of a user's equation starts."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Protocol

import numpy as np

from continuation.discretisation.equation import Discretisation
from continuation.engine.corrector import blocks, damped_newton, suitable
from continuation.engine.group import TRIVIAL, Subgroup
from continuation.engine.model import Array, Failure, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised
from continuation.errors import InputError
from continuation.problems.semilinear import Semilinear

OTHER_STARTS = (1, 0.5, 0.1, 0.9, 0.01, 0.3, 0.7)
"""As fractions of the range."""

HEIGHTS = 1.013 * 1.5 ** np.arange(-23, 35)
"""Of the humps that are tried: from 1e-4 to 1e6."""


class Sampled(Discretisation, Protocol):
    """A model on a grid. Its first sector without symmetry holds every solution."""

    @property
    def equation(self) -> Any: ...

    @property
    def space(self) -> Any: ...

    def sectors(self, symmetry: Subgroup) -> list[Any]: ...

    def values(self, sector: Any, u: Array, parameter: float) -> Array: ...


def first_solution(model: Sampled, frame: Frame, start: float, guess: Any) -> Point:
    """From the guess alone if there is one. Else from u = 0 or from humps, at any free start."""
    if guess is not None:
        return _solved(frame, _guessed(model, guess, start))
    starts = [start]
    if start == frame.low:
        starts += [0.0] * (frame.low < 0 < frame.high)
        starts += [min(frame.low + part * frame.span, frame.high) for part in OTHER_STARTS]
    failures = []
    for parameter in starts:
        for point in _guesses(model, parameter):
            try:
                found = _solved(frame, point)
                blocks(found)  # no branch can be followed from where f has no slope
                return found
            except Failure as failure:
                failures.append(failure)
    others = "other guesses and starts" if len(starts) > 1 else "other guesses"
    raise Failure(f"{failures[0]}, and {others} fail too")


def crossing_constants(model: Sampled, frame: Frame) -> Iterator[Point]:
    """With Neumann's condition, f = λg makes every constant a solution at λ = 0.

    That line of solutions is singular all along, so the branches that cross it give no sign there.
    The nearest on each side of u = 0 are found at another λ instead.
    """
    if not model.equation.problem.boundary.admits_constants or not frame.holds(0.0):
        return
    constants = np.outer((0.37, -1.9), _lowest_mode(model))
    if not all(norm(model.residual(u, 0.0, TRIVIAL)) < 1e-10 * norm(u) for u in constants):
        return
    parameter = 0.0137 * (frame.high if frame.high > 0 else frame.low)
    for heights in _balanced_heights(model, parameter):
        with suppress(Failure):
            for height in heights[:1]:
                yield _solved(
                    frame, at_rest(model, TRIVIAL, height * _lowest_mode(model), parameter)
                )


def _solved(frame: Frame, point: Point) -> Point:
    point = symmetrised(point, 1e-9 * norm(point.u))
    while True:
        point = damped_newton(frame, point)
        finer = suitable(point, frame.tolerance)
        if finer.unknowns <= point.model.unknowns:
            return point
        point = point.moved(finer)


def _guesses(model: Sampled, parameter: float) -> Iterator[Point]:
    yield at_rest(model, TRIVIAL, np.zeros(model.unknowns), parameter)
    heights = np.concatenate([found[:2] for found in _balanced_heights(model, parameter)])
    for height in (*sorted(heights, key=abs), 0.9, -0.9):
        yield at_rest(model, TRIVIAL, height * _lowest_mode(model), parameter)


def _lowest_mode(model: Sampled) -> Array:
    """Of −Δ, with the height one."""
    mode, whole = np.eye(1, model.unknowns)[0], model.sectors(TRIVIAL)[0]
    return np.asarray(mode / np.abs(whole.values(mode[whole.index])).max())


def _balanced_heights(model: Sampled, parameter: float) -> Iterator[Array]:
    """For each sign, roughly the multiples of the lowest mode at which F is normal to it."""
    mode = _lowest_mode(model)
    for ray in (HEIGHTS, -HEIGHTS):
        pushes = np.array([model.residual(h * mode, parameter, TRIVIAL)[0] for h in ray])
        yield 1.2 * ray[np.flatnonzero(pushes[:-1] * pushes[1:] < 0)]


def _guessed(model: Sampled, guess: Any, parameter: float) -> Point:
    whole, zero = model.sectors(TRIVIAL)[0], np.zeros(model.unknowns)
    values = _guessed_values(model.equation.problem, guess, whole.grid.points, parameter)
    u = model.space.projection(values - model.values(whole, zero, parameter))
    return at_rest(model, TRIVIAL, u, parameter)


def _guessed_values(problem: Semilinear, guess: Any, x: tuple[Array, ...], at: float) -> Array:
    if isinstance(guess, str):
        try:
            guess = problem.function_of(guess)(x, 0 * x[0], at)
        except InputError as error:
            raise InputError(f"the guess: {error}") from None
    elif hasattr(guess, "coefficients"):  # a Solution
        guess = guess(*x)
    elif callable(guess):
        guess = guess(x)
    try:
        values = np.broadcast_to(np.asarray(guess, float), x[0].shape)
    except (TypeError, ValueError):
        raise InputError(
            "the guess must be a number, a formula, a Solution, or a function of x (a tuple of "
            "coordinate arrays) that returns an array of their shape"
        ) from None
    if not np.isfinite(values).all():
        raise InputError("the guess is not finite everywhere in the domain")
    return values
