"""Turning a solution into the first point of a curve."""

from dataclasses import replace

import numpy as np

from continuation.engine.corrector import measured, resolve, with_tangent
from continuation.engine.examination import examine
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Failure, Model, isotropy, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.switching import nonlinear_scale


def at_rest(model: Model, symmetry: Subgroup, u: Array, parameter: float) -> Point:
    """A point whose tangent is not known yet, and is guessed to be along λ."""
    tangent = np.zeros(len(u) + 1)
    tangent[-1] = 1
    return Point(model, symmetry, np.append(u, parameter), tangent)


def symmetrised(point: Point, tolerance: float) -> Point:
    """The point with every symmetry that it has to within `tolerance`, made exact."""
    symmetry = isotropy(point.model, point.u, tolerance)
    u = project(point.model, point.u, symmetry)
    return at_rest(point.model, symmetry, u, point.parameter)


def prepare(frame: Frame, seed: Point, relative: bool) -> tuple[Point, float]:
    """A seed with its symmetry, tangent and eigenvalues, and the floor of its curve."""
    point = resolve(frame, symmetrised(seed, 1e-6 * norm(seed.u)), fixed=True)
    floor = 0.0 if relative else _floor(frame, point)
    return examine(replace(frame, floor=floor), point, None, fixed=True).light(), floor


def _floor(frame: Frame, point: Point) -> float:
    """The size below which u counts as small: less than it will change, and nearly linear."""
    tangent = with_tangent(frame, point, 1e-8).tangent
    change = norm(tangent[:-1]) * frame.span / max(abs(tangent[-1]), 1e-6 * frame.span)
    if change < 1e-6:  # too little for the tangent to show, but it may be all that u ever is
        rate = norm(measured(frame, point)[1])
        change = rate * frame.span if rate > 1e-14 else 0.0
    vector = point.model.noise(1)[0]
    floors = [0.3 * max(norm(point.u), change) or np.inf]
    for parameter in (point.parameter, (frame.low + frame.high) / 2):
        try:
            elsewhere = at_rest(point.model, point.symmetry, 0 * point.u, parameter)
            floors.append(nonlinear_scale(elsewhere, vector / norm(vector)))
        except Failure:
            continue
    return min(floors) if np.isfinite(min(floors)) else 1.0


def beside(frame: Frame, point: Point) -> Point:
    """A regular solution on the symmetric branch through a point where another has run into it."""
    centre = symmetrised(point, 1e-6 * frame.scale(point.u))
    for offset in (1e-3, -1e-3, 1e-5, -1e-5):
        parameter = point.parameter + offset * frame.near(point).unit
        try:
            guess = at_rest(centre.model, centre.symmetry, centre.u, parameter)
            return resolve(frame, guess, fixed=True)
        except Failure:
            continue
    raise Failure("Newton's method does not converge")


def preferred_element(point: Point, birth: Point | None) -> int:
    """The element that maps a new curve to the image that is stored.

    That image has the subgroup that comes first in the group's order. Among those it is, if
    possible, one that still starts from the same point, and then the one most like the model's
    first vector of noise.
    """
    model, group = point.model, point.model.group
    probe = model.noise(1)[0]

    def rank(element: int) -> tuple[Subgroup, bool, bool, float]:
        likeness = float(model.act(element, point.u) @ probe) / (norm(point.u) * norm(probe) or 1)
        detached = birth is not None and norm(
            birth.model.act(element, birth.u) - birth.u
        ) > 1e-6 * norm(birth.u)
        subgroup = group.conjugate(point.symmetry, element)
        return subgroup, likeness < -0.2, detached, -round(likeness, 6)

    return min(group.transversal(point.symmetry), key=rank)
