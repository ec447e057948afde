"""Searching for new solutions at one value of λ by deflation.

Farrell, Birkisson and Funke (2015): Newton's method on F(u)·∏(1 + 1/‖u − known‖²) is repelled
by the known solutions, and its step is a multiple of the step for F.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from continuation.engine.corrector import newton_step, residual, resolve, shifted
from continuation.engine.lookup import coincide
from continuation.engine.model import Array, Failure, Model, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import symmetrised

ITERATIONS = 40
RETRIES = 3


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
                admitted = admits(point)
                if admitted:
                    point = symmetrised(point, 1e-5 * frame.scale(point.u))
                    point = resolve(frame, point, fixed=True)
            except Failure:
                break
            if any(coincide(frame, other, point) for other in found):
                break
            found.append(point)
            if not admitted:
                break
            yield point


def _orbits(points: Sequence[Point], model: Model) -> Array:
    rows = [
        model.act(element, u)
        for point in points
        for u in [model.transfer(point.u, point.model)]
        for element in model.group.transversal(point.symmetry)
    ]
    return np.array(rows).reshape(len(rows), model.unknowns)


def _deflated_newton(frame: Frame, point: Point, known: Array) -> Point:
    scale = frame.scale(point.u)
    for _ in range(ITERATIONS):
        value, size = residual(point), frame.scale(point.u)
        if norm(value) < 1e-9 * size:
            return point
        if size > 1e3 * scale:
            break
        step = newton_step(point, value, 1e-3 * norm(value))
        # The repulsion reaches about a third of the guess's norm, so that far solutions are mute.
        offsets = (point.u - known) / (0.3 * scale)
        squares = np.einsum("ij,ij->i", offsets, offsets) + 1e-30
        pull = float(np.sum(2 * (offsets @ step) / (squares * (1 + squares)))) / (0.3 * scale)
        step /= (1 + pull) or 1.0
        step *= min(1.0, 0.4 * size / (norm(step) or 1.0))
        point = shifted(point, np.append(step, 0.0))
    raise Failure("Newton's method does not converge")
