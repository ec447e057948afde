"""The solutions of a branch at many values of λ, with eigenvalues. Each starts from the last."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle, pairwise
from math import inf, prod

import numpy as np

from continuation.engine.arc import Arc
from continuation.engine.corrector import FINER, aimed, correct, measured, resolve, suitable
from continuation.engine.examination import with_spectrum
from continuation.engine.lookup import solve_between, straddle
from continuation.engine.model import Failure, norm
from continuation.engine.point import Frame, Point

REMEMBERED = 5
"""So many solutions are extrapolated to the next."""

STIRRED = 5
"""At one in so many, the eigenvectors start with noise, and are not extrapolated."""


def sweep(frame: Frame, points: Sequence[Point], values: Sequence[float]) -> Iterator[Point]:
    """Those strictly between the points, in order along the branch. Raises Failure."""
    recent: list[Point] = []
    examined: Point | None = None
    before, turns = examined, cycle(range(STIRRED))
    for first, last in pairwise(points):
        inside = [value for value in values if straddle(first, last, value)]
        if inside and first.reach == inf:  # it comes from a file
            first = measured(frame, first)[0]
        arc = None
        for value in sorted(inside, reverse=last.parameter < first.parameter):
            point = None
            if examined and examined.ample:
                if arc is None or arc.model is not examined.ample:
                    arc = Arc(frame, first, last, examined.ample)
                recent = [each.moved(arc.model) for each in recent if each.parameter != value]
                point = _continued(arc, recent, value)
            point = point or solve_between(frame, first, last, value)
            starts = examined, before if next(turns) else None
            before, examined = examined, _examined(frame, point, (first, last), *starts)
            recent = [*recent[1 - REMEMBERED :], examined.light()]
            yield recent[-1]


def _continued(arc: Arc, recent: Sequence[Point], value: float) -> Point | None:
    """None if Newton's method does not stay by the arc, as it may not beside a singular point."""
    rough = guess = arc.where(value)
    room = min(norm((rough.x - end) / arc.units) for end in arc.ends)
    places = [point.parameter for point in recent]
    if len(places) > 2:
        weights = [prod((value - b) / (a - b) for b in places if b != a) for a in places]
        x = np.append(weights @ np.array([point.u for point in recent]), value)
        if norm((x - rough.x) / arc.units) < 1e-2 * arc.length:
            guess = replace(rough, x=x)
    try:
        tolerance = arc.frame.tolerance / FINER
        point = correct(arc.frame, aimed(guess, tolerance), 1e-4 * tolerance, fixed=True)
    except Failure:
        return None
    return point if norm((point.moved(arc.model).x - rough.x) / arc.units) < 0.3 * room else None


def _examined(
    frame: Frame, point: Point, ends: Sequence[Point], near: Point | None, before: Point | None
) -> Point:
    """The solution with its spectrum and its ample model. An index that surprises is checked."""
    indices = {end.index for end in ends}
    expected = min(indices) if len(indices) == 1 else None
    while True:
        point = near = with_spectrum(replace(point, expected=expected), near, before=before)
        if point.index not in indices:
            point = with_spectrum(point, fine=True)
        model, before = suitable(point, frame.tolerance / FINER), None
        if model.unknowns <= point.model.unknowns:
            return replace(point, ample=model)
        point = resolve(frame, point.light().moved(model), fixed=True, fine=True)
