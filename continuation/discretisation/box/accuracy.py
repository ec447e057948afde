"""The error of a solution of a user's equation, and what must be said of it in the notes."""

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

import numpy as np

from continuation.discretisation.box.checked import POTENTIAL_SLACK, Checked
from continuation.discretisation.box.resolution import estimated_error, next_size
from continuation.discretisation.box.slopes import Slope, is_constant
from continuation.engine.corrector import newton_step, residual
from continuation.engine.model import Failure, norm
from continuation.engine.point import Point

DOUBTFUL = 1e-4
"""A larger disagreement between two quadratures is reported."""

CHECKED_POINTS = 16


def relative_error(point: Point) -> float:
    """Twice the Newton step with more polynomials and other nodes, or what the last degrees hold.

    At a singular point there is no such step, and the residual stands for it.
    """
    model = cast(Checked, point.model)
    energies = model.energies(point.u[None] / (norm(point.u) or 1.0), point)
    tail = max(map(estimated_error, energies, model.size))
    size = tuple(2 * (3 * m // 4) + 4 for m in model.size)
    finer = point.moved(model.equation.model(size, precise=True))
    try:
        step = residual(finer)
    except Failure:
        return 1.0
    if point.mu is None or np.abs(point.mu).min() > 1e-5:
        with suppress(Failure):
            step = max(step, newton_step(finer, step, 1e-3 * norm(step)), key=norm)
    return max(tail, 2 * (norm(step) / model.magnitude(point) + model.disagreement(point)[0]))


def quadrature_doubts(points: Sequence[Point], name: str) -> list[str]:
    """Where the quadrature could not be refined, and a second one disagrees with it."""
    misses = {}
    for point in [*points[:: 1 + len(points) // CHECKED_POINTS], points[-1]]:
        model = cast(Checked, point.model)
        if model.has_panels or next_size(model.size) == model.size:
            source, potential = model.disagreement(point)
            miss = max(source, potential / (POTENTIAL_SLACK if point.u.any() else 1))
            if DOUBTFUL < miss < np.inf:
                misses[point.parameter] = miss
    if not misses:
        return []
    return [
        f"f is too rough to be integrated accurately for {_span(name, list(misses))}: two "
        f"quadratures differ by up to {max(misses.values()):.0e}, and solutions and special points "
        "may be off by several times that. Smooth its jumps, or give your own discretisation."
    ]


def kink_doubts(points: Sequence[Point], slope: Slope, name: str) -> list[str]:
    """Where a constant solution rests on a kink, and more than one side of it matters."""
    places = []
    for point in points:
        model = cast(Checked, point.model)
        own, space = model.sectors(point.symmetry)[0], model.space
        u = model.values(own, point.u, point.parameter)
        if is_constant(u):
            upper, lower = slope.sides(own.grid.points, u, point.parameter)
            lowest = 1 / (np.prod(space.sides) * space.scale.max() ** 2) - space.setting.shift
            kinked = np.abs(upper - lower).max() > 1e-3 * np.abs(upper).max()
            if kinked and (point.index > 1 or lower.max() > lowest + 1e-6 * np.abs(upper).max()):
                places.append(point.parameter)
    if not places:
        return []
    return [
        f"a constant solution rests on a kink of f for {_span(name, places)}. Its index and its "
        "branch points are those of the larger one-sided slope: solutions on the other side, or "
        "that cross the kink, may leave it elsewhere. Search there, or give a guess."
    ]


def _span(name: str, places: Sequence[float]) -> str:
    low, high = (f"{value:.4g}" for value in (min(places), max(places)))
    return f"{name} = {low}" if low == high else f"{name} from {low} to {high}"
