"""Searching for new solutions at one value of λ by deflation.

Farrell, Birkisson and Funke (2015): Newton's method on F(u)·∏(1 + 1/‖u − known‖²) is repelled
by the known solutions, and its step is a multiple of the step for F.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from continuation.engine.corrector import (
    newton_step,
    residual,
    resolve,
    shifted,
    with_tangent,
)
from continuation.engine.lookup import coincide, solve_at
from continuation.engine.model import Array, Failure, Model, image_of, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised
from continuation.engine.stepping import march

# All empirical.
ITERATIONS = 40
PATIENCE = 8
RETRIES = 3
MOST_STEPS = 60
REACH = 0.2
"""How far a known solution repels, relative to the norm of the guess."""


def deflated_search(
    frame: Frame,
    known: Sequence[Point],
    guesses: Iterable[Point],
    admits: Callable[[Point], bool],
) -> Iterator[Point]:
    """Solutions that are not images of known ones. A guess that leads to one is tried again."""
    found = list(known)
    for guess in guesses:
        for _ in range(RETRIES):
            try:
                point = _deflated_newton(frame, guess, _orbits(found, guess.model))
                if not admits(point):
                    break
                point = resolve(frame, symmetrised(point, 1e-5 * frame.scale(point.u)), fixed=True)
            except Failure:
                break
            if any(coincide(frame, other, point) for other in found):
                break
            found.append(point)
            yield point


def carried(frame: Frame, point: Point, parameter: float) -> Iterator[Point]:
    """The solution at another value of λ that the branch through a point reaches, on each side."""
    frame = replace(frame, floor=min(frame.floor, norm(point.u)) or frame.floor)
    for sign in (1, -1):
        with suppress(Failure):
            last = with_tangent(frame, replace(point, tangent=sign * point.tangent), 1e-6)
            for step in islice(march(frame, None, last, frame.span / 4, watch=False), MOST_STEPS):
                if step.point and (found := solve_at(frame, [last, step.point], parameter)):
                    yield at_rest(found[0].model, found[0].symmetry, found[0].u, parameter)
                    break
                last = step.point or last


def _orbits(points: Sequence[Point], model: Model) -> Array:
    rows = [
        model.transfer(*image_of(point.model, element, point.u))
        for point in points
        for element in model.group.transversal(point.symmetry)
    ]
    return np.array(rows).reshape(len(rows), model.unknowns)


def _deflated_newton(frame: Frame, point: Point, known: Array) -> Point:
    reach = REACH * frame.scale(point.u)
    best, best_iteration = np.inf, 0
    for iteration in range(ITERATIONS):
        value, scale = residual(point), frame.scale(point.u)
        size = norm(value) / scale
        if size < 1e-9:
            return point
        if size < 0.8 * best:
            best, best_iteration = size, iteration
        if iteration > best_iteration + PATIENCE:
            break
        step = newton_step(point, value, min(1e-2, size) * norm(value))
        offsets = (point.u - known) / reach
        squares = np.einsum("ij,ij->i", offsets, offsets) + 1e-30
        step /= 1 + float(np.sum(2 * (offsets @ step) / (squares * (1 + squares)))) / reach or 1.0
        step *= min(1.0, 0.3 * scale / (norm(step) or 1.0))
        point = shifted(point, np.append(step, 0.0))
    raise Failure("Newton's method does not converge")
