"""Following one branch in one direction, with control of the step, until it ends."""

from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace

import numpy as np

from continuation.engine.arc import Arc
from continuation.engine.corrector import REACH, resolve, shifted, suitable, with_tangent
from continuation.engine.ends import (
    End,
    Reason,
    blow_up,
    failed,
    obstacle,
    slides,
    stalls,
    steepness,
    vanishes,
)
from continuation.engine.events import SHARPEST_BEND, Event, between, scan
from continuation.engine.examination import examine, is_delicate
from continuation.engine.model import Failure, Unresolved, norm
from continuation.engine.point import Frame, Point

# All empirical, in the frame's units.
FIRST_STEP = 0.05
LONGEST_STEP = 0.4
SHORT_STEP = 1e-2
SHORTEST_STEP = 1e-8
BEND = 0.4
MISS = 0.02
CRAWL = 0.2


@dataclass(frozen=True)
class Step:
    """The events that were passed, the point that was reached, and the end if it is one."""

    events: list[Event]
    point: Point | None
    end: End | None = None


Arrival = Callable[[Arc], tuple[Point, End] | None]
"""Finds a point of an arc at which the branch must stop."""


def march(
    frame: Frame,
    behind: Point | None,
    point: Point,
    longest_parameter_step: float,
    arrival: Arrival | None = None,
    *,
    watch: bool = True,
) -> Generator[Step, None, None]:
    """Step along the tangent of `point`. The last step has an `end`.

    Without `watch` no eigenvalue is computed, and no event is found.
    """
    arc = None if behind is None else Arc(frame, behind, point)
    length = min(2 * arc.length, LONGEST_STEP) if arc and arc.length > 1e-5 else FIRST_STEP
    stalled, slid, vanished, growth = 0, 0, 0, 2.0
    recent: deque[float] = deque(maxlen=100)
    lowest = highest = point.parameter
    if not point.u.any() and watch and (end := steepness(frame, point)):
        yield Step([], None, end)
        return
    while not leaves(frame, point):
        frame = arc.frame if arc else frame.near(point)
        rate = abs(point.tangent[-1]) / norm(point.tangent / frame.units(point.x))
        length = min(length, longest_parameter_step / (rate or 1e-300))
        try:
            guess, at_edge = _predict(frame, arc, point, length)
            ahead, miss = _advance(frame, point, guess, at_edge, length, watch)
            taken = Arc(frame, point, ahead)
            if taken.bend > SHARPEST_BEND and taken.length > SHORTEST_STEP:
                raise Failure("the branch turns too sharply")
            if taken.length > max(2 * LONGEST_STEP, 2 * length):
                raise Failure("the equation changes too fast with its parameter")
            step = _conclude(taken, arrival, watch)
        except Failure as failure:
            length, growth = length / 2.5, 1.0
            if watch and (last := _landing(frame, point)):
                yield Step([], last, End(Reason.RANGE))
                return
            end = obstacle(frame, point)
            if end or length < (1e-2 if isinstance(failure, Unresolved) else SHORTEST_STEP):
                yield Step([], None, end or failed(failure))
                return
            continue
        yield step
        if step.end:
            return
        arc, point = taken, ahead
        factor = min(growth, BEND / (arc.bend + 1e-9), (MISS / (miss + 1e-12)) ** (1 / 3))
        length, growth = min(length * max(factor, 0.5), LONGEST_STEP), 2.0
        lowest, highest = min(lowest, point.parameter), max(highest, point.parameter)
        stalled = stalled + 1 if stalls(arc, highest - lowest) else 0
        slid = slid + 1 if slides(arc) else 0
        vanished = vanished + 1 if vanishes(arc) else 0
        recent.append(arc.length)
        if stalled and stalled % 3 == 0 and (end := blow_up(arc, highest - lowest)):
            yield Step([], None, end)
            return
        if slid == 2 or (vanished > 1 and norm(point.u) < 1e-4 * frame.floor):
            yield Step([], None, End(Reason.SLIDING if slid == 2 else Reason.VANISHING))
            return
        crawl = min(CRAWL, 30 * longest_parameter_step / frame.unit)
        if len(recent) == recent.maxlen and sum(recent) < crawl:
            yield Step([], None, End(Reason.STUCK, "the linearisation stays singular"))
            return
    yield Step([], None, End(Reason.RANGE))


def leaves(frame: Frame, point: Point) -> bool:
    if point.parameter == frame.low:
        return bool(point.tangent[-1] < 0)
    return point.parameter == frame.high and bool(point.tangent[-1] > 0)


def _landing(frame: Frame, point: Point) -> Point | None:
    """The solution on an edge at which F_λ is infinite, once u has all but reached it."""
    edge = frame.high if point.tangent[-1] > 0 else frame.low
    if not 0 < abs(edge - point.parameter) < 1e-2 * point.reach < 1e-2 * frame.span:
        return None
    try:
        last = resolve(frame, replace(point.light(), x=np.append(point.u, edge)), fixed=True)
        last = examine(frame, last, point, fixed=True)
    except Failure:
        return None
    close = norm(last.u - point.moved(last.model).u) < 1e-3 * frame.scale(point.u)
    return last if close and last.index == point.index and last.reach < point.reach / 2 else None


def _predict(frame: Frame, arc: Arc | None, point: Point, length: float) -> tuple[Point, bool]:
    """A guess for the next point, and whether it lies on an edge of the range."""
    if arc is None or length > 4 * arc.length:
        step = length * point.tangent / norm(point.tangent / frame.units(point.x))
        arc = Arc(frame, shifted(point, -step), point)
    reach = length / arc.length
    for stretch in (1.0, 1.25):  # the second, so as not to leave a sliver before the edge
        beyond = float(arc.parameter @ [(1 + stretch * reach) ** k for k in range(4)])
        if not frame.low < beyond < frame.high and beyond != point.parameter:
            edge = frame.low if beyond <= frame.low else frame.high
            if edge == point.parameter:
                raise Failure("the branch turns at the edge of the range")
            return arc.where(edge, 1, 1 + stretch * reach), True
    return arc.at(1 + reach), False


def _advance(
    frame: Frame, point: Point, guess: Point, at_edge: bool, length: float, watch: bool
) -> tuple[Point, float]:
    """The next point, and its distance from the guess."""
    polish = length < SHORT_STEP or is_delicate(point)
    start = guess.moved(point.ample or suitable(point, frame.tolerance))
    ahead = resolve(frame, start, fixed=at_edge, polish=polish, patient=not polish)
    miss = norm((ahead.x - guess.moved(ahead.model).x) / frame.units(ahead.x))
    if miss > 0.3 * length + 100 * frame.tolerance:
        raise Failure("the branch turns too sharply")
    moved = abs(ahead.parameter - point.parameter)
    ahead = replace(ahead, reach=point.reach * (1 + 2 * length) + 2 * REACH * moved)
    if watch:
        return examine(frame, ahead, point, fixed=at_edge, polish=polish), miss
    return with_tangent(frame, ahead, 1e-6), miss


def _conclude(arc: Arc, arrival: Arrival | None, watch: bool) -> Step:
    """Cut the arc short where the branch ends, and collect the events before that."""
    end = None
    if arrival and (found := arrival(arc)):
        last, end = found
        arc = Arc(arc.frame, arc.first, examine(arc.frame, last, arc.last) if watch else last)
    events: list[Event] = []
    for event in scan(arc) if watch else ():
        if events:
            events += between(arc.frame, events[-1], event)
        events.append(event)
        if event.kind == "merge":
            return Step(events, None, End(Reason.MERGE))
    return Step(events, arc.last, end)
