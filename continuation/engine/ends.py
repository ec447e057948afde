"""Why a branch ends, and the evidence that is asked for before each reason is given."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from math import copysign, floor, log10

import numpy as np

from continuation.engine.arc import Arc
from continuation.engine.corrector import residual, shifted
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, Failure, Undefined, Unresolved, norm
from continuation.engine.point import Frame, Point

# All empirical.
STALL = 1e-6
FLAT = 2e-7
"""A solution with an eigenvalue below this slides at the will of the discretisation's error."""

WINDINGS = 16
MOST_WINDINGS = 48

_FACTORS = np.concatenate([1.5 ** np.arange(1, 30), 10.0 ** np.arange(6, 30), [1e50, 1e100]])


class Reason(StrEnum):
    """Why a branch ends."""

    RANGE = "range"
    BIRTH = "birth"
    MERGE = "merge"
    LOOP = "loop"
    JOIN = "join"
    BLOW_UP = "blow-up"
    WINDING = "winding"
    SLIDING = "sliding"
    VANISHING = "vanishing"
    CONCENTRATION = "concentration"
    UNDEFINED = "undefined"
    UNRESOLVED = "unresolved"
    STUCK = "stuck"
    LIMIT = "limit"


@dataclass(frozen=True)
class End:
    """The `detail` of a branch that is unbounded is the value that λ tends to."""

    reason: Reason
    detail: str = ""


def stalls(arc: Arc, extent: float) -> bool:
    """Whether a large u grows while λ stands still, compared with the extent that it has had."""
    before, after = norm(arc.first.u), norm(arc.last.u)
    change = abs(arc.last.parameter - arc.first.parameter)
    still = change < _negligible(arc, extent) * arc.length
    return still and after > 10 * arc.frame.floor and after > before * (1 + arc.length / 4)


def _negligible(arc: Arc, extent: float) -> float:
    """A long way travelled does not make a change of λ small."""
    return STALL * min(extent, max(1.0, abs(arc.last.parameter))) + 1e-9 * arc.frame.unit


def blow_up(arc: Arc, extent: float) -> End | None:
    """The end of a branch that has stalled, unless larger multiples of u say that it moves on."""
    frame, point = arc.frame, arc.last
    moves, slack = _moves_far_out(frame, point), 100 * _negligible(arc, extent)
    ahead = moves * np.sign(point.parameter - arc.first.parameter)
    retreat = (np.maximum.accumulate(ahead) - ahead).max(initial=0.0)
    if np.abs(moves).max(initial=0.0) > slack or retreat > 1e-9 * frame.unit:
        return None
    return End(Reason.BLOW_UP, _rounded(point.parameter, slack))


def winding(frame: Frame, folds: Sequence[Point]) -> End | None:
    """The end of a branch whose norm grows through fold after fold, given in order."""
    sizes = np.array([norm(fold.u) for fold in folds[-MOST_WINDINGS:]])
    grows = sizes[2:] > sizes[:-2]
    if len(folds) < WINDINGS or not grows[2 - WINDINGS :].all():
        return None
    places = np.array([fold.parameter for fold in folds[-WINDINGS:]])
    swings = np.abs(np.diff(places))
    nested = np.all((places[2:] - places[:-2]) * np.diff(places)[:-1] > 0)
    if nested and swings[-1] < 0.8 * swings[0]:
        limit = (places[-3] + 2 * places[-2] + places[-1]) / 4
        moves = _moves_far_out(frame.near(folds[-1]), folds[-1])
        if np.all(np.abs(places[-1] + moves - limit) < 2 * swings[0]):
            return End(Reason.WINDING, _rounded(limit, swings[-1]))
    if len(folds) >= MOST_WINDINGS and grows.all():
        return End(Reason.LIMIT, f"its norm has grown through {MOST_WINDINGS} folds")
    return None


def _moves_far_out(frame: Frame, point: Point) -> Array:
    """For ever larger multiples of u, about how far λ must move to make F normal to u."""
    room = max(frame.high - point.parameter, frame.low - point.parameter, key=abs)
    step = copysign(min(abs(room), frame.unit / 10), room)
    moves: list[float] = []
    for factor in _FACTORS:
        try:
            here, there = (
                residual(replace(point, x=np.append(factor * point.u, parameter))) @ point.u
                for parameter in (point.parameter, point.parameter + step)
            )
        except Failure:
            break
        if not abs(here - there) > 1e-6 * abs(here):  # λ has lost its say, so far out
            moves.append(np.inf)
            break
        moves.append(float(step * here / (here - there)))
    return np.array(moves)


def _rounded(value: float, error: float) -> str:
    return f"{round(value, -floor(log10(error)) - 1) + 0.0:.10g}"


def slides(arc: Arc) -> bool:
    """Whether u changes its shape but not its size, at no cost that the equation can feel."""
    spectrum = arc.last.spectrum
    if spectrum is not None and np.abs(spectrum.values[0]).min() > FLAT:
        return False
    steady = abs(norm(arc.last.u) / (norm(arc.first.u) or 1.0) - 1) < 1e-3 * arc.length
    change = abs(arc.last.parameter - arc.first.parameter)
    return steady and change < min(STALL * arc.frame.reach, 1e-3 * arc.frame.unit) * arc.length


def vanishes(arc: Arc) -> bool:
    """Whether u dies away towards a value of λ at which the equation has no scale left."""
    before, after = norm(arc.first.u), norm(arc.last.u)
    return after < min(0.9 * before, 1e-2 * arc.frame.floor) and (
        arc.last.reach < 0.95 * min(arc.first.reach, arc.frame.span)
    )


def obstacle(frame: Frame, point: Point) -> End | None:
    """What stands in the way of any step from a point, however short."""
    step = np.zeros_like(point.x)
    step[-1] = copysign(1e-6 * max(frame.unit, abs(point.parameter)), point.tangent[-1])
    ahead = shifted(point, step)
    if not frame.holds(ahead.parameter):
        return None
    try:
        residual(ahead)
    except Undefined:
        return End(Reason.UNDEFINED)
    return None


def steepness(frame: Frame, point: Point) -> End | None:
    """The end of a branch u = 0 along which f is like √u: it has no linearisation."""
    parameter = point.parameter + copysign(1e-3 * frame.unit, point.tangent[-1])
    parameter = min(max(parameter, frame.low), frame.high)
    zero = replace(point, symmetry=TRIVIAL, x=np.append(point.u, parameter))
    hump = point.model.noise(1)[0]
    for vector in (hump, -hump):
        with suppress(Failure):
            if residual(zero).any():
                return None
            near, nearer = (
                norm(residual(shifted(zero, np.append(size * vector, 0.0))) / size)
                for size in (1e-40, 1e-120)
            )
            if nearer > 2 * max(near, norm(vector)):
                return End(Reason.STUCK, "f has no finite derivative at u = 0")
    return None


def failed(failure: Failure) -> End:
    """The end at which steps keep failing."""
    if isinstance(failure, Undefined):
        return End(Reason.UNDEFINED)
    return End(Reason.UNRESOLVED if isinstance(failure, Unresolved) else Reason.STUCK, str(failure))


def explained(end: End | None, points: Sequence[Point]) -> End | None:
    """A want of resolution is the solution's own if it needs ever more while λ slows down.

    The points are in order towards the end. Where λ moves on, finer ones would go further.
    """
    if end is None or end.reason is not Reason.UNRESOLVED:
        return end
    sizes = np.array([point.model.unknowns for point in points])
    places = np.array([point.parameter for point in points])
    third, ninth = (np.flatnonzero(sizes <= sizes[-1] / factor) for factor in (3, 9))
    if not len(third):
        return end
    late = np.ptp(places[third[-1] :])
    earlier = np.ptp(places[ninth[-1] : third[-1] + 1]) if len(ninth) else 0.0
    rests = late < max(0.5 * np.ptp(places), 0.7 * earlier)
    return End(Reason.CONCENTRATION, end.detail) if rests else end
