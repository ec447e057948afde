"""Questions about traced branches: the solutions at a value of λ, and whether one is known."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf

from continuation.engine.arc import Arc
from continuation.engine.corrector import FINER, correct, measured, resolve, suitable
from continuation.engine.examination import with_spectrum
from continuation.engine.model import Failure, image_of, norm
from continuation.engine.point import Frame, Point


def solve_at(frame: Frame, points: Sequence[Point], parameter: float) -> list[Point]:
    """Every solution of a branch at one value of λ, in order along it."""
    found = []
    for number, point in enumerate(points):
        if point.parameter == parameter:
            found.append(_polish(frame, point))
        elif number and straddle(points[number - 1], point, parameter):
            before = points[number - 1]
            expected = point.index if before.index == point.index else None
            found.append(replace(solve_between(frame, before, point, parameter), expected=expected))
    return found


def straddle(first: Point, last: Point, parameter: float) -> bool:
    return min(first.parameter, last.parameter) < parameter < max(first.parameter, last.parameter)


def solve_between(frame: Frame, first: Point, last: Point, parameter: float) -> Point:
    if first.reach == inf:  # it comes from a file
        first = measured(frame, first)[0]
    model = max(first.model, last.model, key=lambda model: model.unknowns)
    arc = Arc(frame, first, last, model)
    guess = arc.where(parameter)
    room = min(norm((guess.x - end) / arc.units) for end in arc.ends)
    # Beside a singular point Newton's method at a fixed λ has a tiny basin. Its pseudo-arclength
    # form has not, so that is used to close in on the value first.
    for _ in range(4):
        try:
            point = resolve(frame, guess, fixed=True, fine=True)
            miss = norm((point.moved(model).x - guess.x) / arc.units)
            if miss < max(0.3 * room, 100 * frame.tolerance):
                return point
        except Failure:
            pass
        if room < 1e-4:
            break
        inner = resolve(frame, guess, fine=True)
        if inner.parameter == parameter:
            return inner
        first, last = (first, inner) if straddle(first, inner, parameter) else (inner, last)
        model = inner.model
        arc = Arc(frame, first, last, model)
        guess = arc.where(parameter)
    # So near a singular point that the branch's own error decides on which side the value lies.
    if room < 3e-3:
        return guess
    raise Failure("Newton's method does not converge")


def _polish(frame: Frame, point: Point) -> Point:
    """A stored point at the finer resolution. A singular point has that already."""
    if point.mu is not None and min(abs(point.mu)) < 1e-6:
        return point
    try:
        polished = resolve(frame, replace(point, mu=None), fixed=True, fine=True)
    except Failure:
        return point
    return replace(polished, expected=point.index)


def with_resolved_spectrum(frame: Frame, point: Point) -> Point:
    """The eigenvalues of a solution, at a resolution that suits its eigenvectors too."""
    near = None
    while True:
        near = with_spectrum(point, near, fine=True)
        model = suitable(near, frame.tolerance / FINER)
        if model.unknowns <= point.model.unknowns:
            return near.light()
        point = point.moved(model)


def images(point: Point, like: Point) -> Iterator[Point]:
    """Those images of a point that have the same symmetry as `like`."""
    group = point.model.group
    if len(point.symmetry) == len(like.symmetry):
        for element in group.transversal(point.symmetry):
            if group.conjugate(point.symmetry, element) == like.symmetry:
                yield point.image(element)


def is_near(frame: Frame, first: Point, last: Point, point: Point) -> bool:
    """A quick test, by λ and the norm, that an image of the point may lie between two others."""
    low, high = sorted((first.parameter, last.parameter))
    turns = first.tangent[-1] * last.tangent[-1] < 0
    margin = 0.2 * (high - low) + (0.1 if turns else 1e-4) * frame.near(first, last).unit
    if not low - margin <= point.parameter <= high + margin:
        return False
    small, large = sorted((norm(first.u), norm(last.u)))
    slack = 0.25 * frame.scale(point.u)
    return small - slack <= norm(point.u) <= large + slack


def find_on(arc: Arc, point: Point) -> tuple[float, Point] | None:
    """The image of a solution that lies on the branch along an arc, and its place there."""
    for image in images(point, arc.last):
        x = image.moved(arc.model).x
        s = arc.nearest(x)
        if not -1e-3 <= s <= 1 + 1e-3:
            continue
        guess = arc.at(s)
        if norm((guess.x - x) / arc.units) > 0.05 * arc.length + 100 * arc.frame.tolerance:
            continue
        # Solve at the point's own resolution and in a plane through it: then the two agree closely.
        guess, units = guess.moved(image.model), arc.frame.units(image.x)
        normal, offset = guess.tangent / units, (image.x - guess.x) / units
        guess.x[:] += guess.tangent * (offset @ normal) / (normal @ normal)
        guess.x[-1] = min(max(guess.x[-1], arc.frame.low), arc.frame.high)
        on_edge = image.parameter in (arc.frame.low, arc.frame.high)
        if on_edge:
            guess.x[-1] = image.parameter
        try:
            solution = correct(arc.frame, guess, 1e-11, fixed=on_edge)
        except Failure:
            continue
        if norm((solution.x - image.x) / units) < 2e-5:
            return s, image
    return None


def lies_on(frame: Frame, points: Sequence[Point], point: Point) -> bool:
    """Whether a solution, or an image of it, lies on the branch through the points."""
    if len(points[0].symmetry) != len(point.symmetry):
        return False
    if len(points) == 1:
        return coincide(frame, points[0], point)
    return any(
        is_near(frame, first, last, point) and find_on(Arc(frame, first, last), point)
        for first, last in pairwise(points)
    )


def coincide(frame: Frame, first: Point, second: Point) -> bool:
    """Whether two points are images of each other, within the error of locating them."""
    slack = max(1e-4, 30 * frame.tolerance)
    unit = frame.near(first, second).unit
    if abs(first.parameter - second.parameter) > max(1e-6, slack**2) * unit:
        return False
    return any(
        norm(first.model.transfer(*image_of(second.model, element, second.u)) - first.u)
        <= slack * frame.scale(first.u)
        for element in first.model.group.transversal(second.symmetry)
    )
