"""The error of a solution of a user's equation, and what must be said of it in the notes."""

from collections.abc import Sequence
from contextlib import suppress
from typing import cast

import numpy as np

from continuation.discretisation.box.checked import Checked
from continuation.discretisation.shared.doubts import (
    CHECKED_POINTS,
    DOUBTFUL,
    on_a_kink,
    span,
    too_rough,
)
from continuation.discretisation.shared.resolution import estimated_error, next_size
from continuation.discretisation.shared.slopes import Slope, is_constant
from continuation.engine.corrector import newton_step, residual
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, Failure, norm
from continuation.engine.point import Point


def relative_error(point: Point) -> float:
    """From a Newton step with half as many polynomials again, and other nodes.

    That step holds 0.58 of the error even if u has a corner. At a singular point there is none, and
    the residual stands for it.
    """
    model = cast(Checked, point.model)
    size = tuple(2 * (3 * m // 4) + 4 for m in model.size)
    finer = point.moved(model.equation.model(size, precise=True))
    try:
        step = residual(finer)
    except Failure:
        return 1.0
    if point.mu is None or np.abs(point.mu).min() > 1e-5:
        with suppress(Failure):
            step = max(step, newton_step(finer, step, 1e-3 * norm(step)), key=norm)
    return max(
        _tail(point, point.u),
        2.5 * (norm(step) / model.magnitude(point) + model.disagreement(point)[0]),
    )


def _tail(point: Point, vector: Array) -> float:
    model = cast(Checked, point.model)
    energies = model.energies(vector[None] / (norm(vector) or 1.0), point)
    return max(map(estimated_error, energies, model.size))


def narrowness_doubts(points: Sequence[Point], name: str) -> list[str]:
    """Where the largest size is too small. If u nearly has a corner, values err by 12 tail²."""
    misses = {}
    for point in points:
        model, vector = cast(Checked, point.model), point.u
        if model.data is None and not vector.any():
            if point.mu is None or np.abs(point.mu).min() > 1e-5:
                continue
            # At a branch point of u = 0, one step of the power method is as rough as the mode.
            vector = model.noise(1)[0]
            vector = (
                vector - model.jacobian(point.u, point.parameter, TRIVIAL)[0].apply(vector[None])[0]
            )
        if (miss := 12 * _tail(point, vector) ** 2) > DOUBTFUL:
            misses[point.parameter] = miss
    if not misses:
        return []
    return [
        f"a feature of f or of the boundary values is too narrow for the polynomials for "
        f"{span(name, list(misses))}: solutions and special points may be off by "
        f"{2 * max(misses.values()):.0e} of their values. Smooth or widen it."
    ]


def quadrature_doubts(points: Sequence[Point], name: str) -> list[str]:
    """Where the quadrature could not be refined, and a second one disagrees with it."""
    misses = {}
    for number, point in enumerate(points):
        gap = np.inf if point.mu is None else np.abs(point.mu).min()
        if number % (1 + len(points) // CHECKED_POINTS) and gap > 1e-2:
            continue
        model = cast(Checked, point.model)
        if model.has_panels or next_size(model.size) == model.size:
            source, potential = model.disagreement(point)
            # The potential matters where it could change the sign of an eigenvalue; but that
            # moves a fold only along its branch, where the parameter stands still.
            steps = np.diff([each.parameter for each in points[max(number - 1, 0) : number + 2]])
            turns = len(steps) == 2 and steps[0] * steps[1] < 0
            miss = max(source, potential * (gap < 2 * potential and not turns))
            if DOUBTFUL < miss < np.inf:
                misses[point.parameter] = miss
    return too_rough(misses, name)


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
    return on_a_kink(places, name)
