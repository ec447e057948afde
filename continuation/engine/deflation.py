"""Searching for new solutions at one value of λ by deflation.

Farrell, Birkisson and Funke (2015): Newton's method on F(u)·∏(1 + 1/‖u − known‖²) is repelled
by the known solutions, and its step is a multiple of the step for F.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from continuation.engine.corrector import (
    newton_step,
    residual,
    resolve,
    shifted,
    with_spectrum,
)
from continuation.engine.group import TRIVIAL
from continuation.engine.lookup import coincide
from continuation.engine.model import Array, Failure, Model, Undefined, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised

# All empirical.
ITERATIONS = 40
PATIENCE = 8
RETRIES = 3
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


def modal_guesses(frame: Frame, centre: Point) -> Iterator[Point]:
    """Along low eigenvectors and smooth vectors: the points at which F is normal to them."""
    whole = at_rest(centre.model, TRIVIAL, centre.u, centre.parameter)
    spectrum = with_spectrum(whole).spectrum
    assert spectrum is not None
    low = spectrum.vectors[: np.count_nonzero(spectrum.values[0] < 0.95)]
    modes = np.concatenate([centre.model.noise(1 if len(low) > 2 else 4), low])
    modes /= np.linalg.norm(modes, axis=1, keepdims=True)
    for mode in (sign * mode for mode in modes for sign in (1, -1)):
        distances, pushes = frame.scale(centre.u) * 1.2 ** np.arange(-15, 50), []
        for distance in distances:
            try:
                pushes.append(residual(shifted(whole, np.append(distance * mode, 0.0))) @ mode)
            except Undefined:
                break
        changes = np.flatnonzero(np.diff(np.sign(pushes)))[:3]
        for distance in [*1.1 * distances[changes], 0.5 * frame.scale(centre.u)]:
            yield shifted(whole, np.append(distance * mode, 0.0))


def _orbits(points: Sequence[Point], model: Model) -> Array:
    rows = [
        model.act(element, u)
        for point in points
        for u in [model.transfer(point.u, point.model)]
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
