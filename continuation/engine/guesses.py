"""Where a search starts, for an equation of which nothing more is known."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from continuation.engine.corrector import newton_step, residual, shifted
from continuation.engine.examination import with_spectrum
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, Failure, Undefined, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest

# All empirical, and relative to the size of the centre.
DISTANCES = np.concatenate([1.2 ** np.arange(-15, 50), 1e4 * 3.0 ** np.arange(40)])
PLAIN_DISTANCES = (0.5, 3.0)
DESCENTS = 25


def modal_guesses(frame: Frame, centre: Point) -> Iterator[Point]:
    """Points on rays from the centre, both ways along low eigenvectors and smooth vectors.

    They are those at which F is normal to the ray, a few at fixed distances, and the lowest pass
    of the energy that is reached by turning the ray.
    """
    whole = at_rest(centre.model, TRIVIAL, centre.u, centre.parameter)
    try:
        spectrum = with_spectrum(whole).spectrum
    except Failure:  # as where f has no derivative
        spectrum = None
    modes, scale = centre.model.noise(4), frame.scale(centre.u)
    if spectrum is not None:
        low = spectrum.vectors[: np.count_nonzero(spectrum.values[0] < 0.95)]
        modes = np.concatenate([modes[: 1 if len(low) > 2 else 4], low])
    stable = spectrum is not None and spectrum.lowest[0] > 0
    for mode in (sign * scale / norm(mode) * mode for mode in modes for sign in (1, -1)):
        balanced = _balanced(whole, mode, DISTANCES)[:3]
        for distance in (*1.1 * balanced, *PLAIN_DISTANCES):
            yield _along(whole, distance * mode)
        if stable and len(balanced):
            with suppress(Failure):
                yield _mountain_pass(whole, balanced[0] * mode)


def _along(centre: Point, offset: Array) -> Point:
    return shifted(centre, np.append(offset, 0.0))


def _balanced(centre: Point, ray: Array, distances: Array) -> Array:
    """The multiples of a ray just before those at which F is normal to it."""
    pushes = []
    for distance in distances:
        try:
            pushes.append(residual(_along(centre, distance * ray)) @ ray)
        except Undefined:
            break
    return np.asarray(distances[np.flatnonzero(np.diff(np.sign(pushes)))])


def _mountain_pass(centre: Point, offset: Array) -> Point:
    """Descend among the highest points of rays from a minimum.

    It finds solutions that gather in one place, to which no smooth guess is near.
    """
    for _ in range(DESCENTS):
        value = residual(_along(centre, offset))
        step = 0.7 * newton_step(centre, value, 1e-2 * norm(value))
        offset = offset + step * min(1.0, 0.5 * norm(offset) / (norm(step) or 1.0))
        balanced = _balanced(centre, offset, 1.1 ** np.arange(-8.0, 6))
        offset = offset * (1.05 * balanced[0] if len(balanced) else 1.0)
    return _along(centre, offset)
