"""Counting again, and tracing again more finely, where a curve fails its audit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from continuation.engine.arc import Arc
from continuation.engine.atlas import Atlas, Curve
from continuation.engine.audit import Audit
from continuation.engine.events import Event, probe, scan
from continuation.engine.examination import with_spectrum
from continuation.engine.model import Failure
from continuation.engine.point import Frame, Point

# All empirical.
MOST_RETRACED = 12
SHARPER = 30
CUTS = (0.002, 0.23, 0.47, 0.74, 0.998)


def mend(atlas: Atlas, curve: Curve, register: Callable[[Event], Point]) -> None:
    """Settle what can be settled. `register` lists an event, and returns the point to store."""
    counted: set[Point] = set()
    retraced: set[Point] = set()
    suspects = {0, len(curve.points) - 1}
    audit = Audit(atlas, curve)
    while True:
        suspects |= {k for fault in audit.faults() for k in (fault.first, fault.last)}
        fresh = [k for k in suspects if not audit.nullities[k] and curve.points[k] not in counted]
        steps = [
            k
            for fault in audit.faults()
            for k in range(fault.first, fault.last)
            if curve.points[k] not in retraced and not any(audit.undecided[k : k + 2])
        ]
        if fresh:
            for k in fresh:
                curve.points[k] = _recounted(curve.points[k])
                counted.add(curve.points[k])
        elif steps and len(retraced) < MOST_RETRACED:
            k = steps[0]
            retraced.add(curve.points[k])
            with suppress(Failure):
                events = _retraced(atlas.frame(curve.floor), *curve.points[k : k + 2])
                inner = [register(event) for event in events]
                curve.points[k + 1 : k + 1] = inner
                counted.update(inner)
                retraced.update(inner[-1:])
        else:
            break
        audit, suspects = Audit(atlas, curve), set()
    _carry_indices(curve, audit)


def _recounted(point: Point) -> Point:
    """Ritz values lie above the eigenvalues, so of two counts the larger is right."""
    try:
        cold = with_spectrum(point).light()
    except Failure:
        return point
    return cold if cold.index > point.index else point


def _retraced(frame: Frame, first: Point, last: Point) -> list[Event]:
    """The events within one step, with a regular point on either side of each."""
    tolerance = max(frame.tolerance / SHARPER, 1e-12)
    finer = replace(frame, tolerance=tolerance, noise=frame.noise / SHARPER)
    arc = Arc(finer, first, last, max(first.model, last.model, key=lambda model: model.unknowns))
    points = [probe(arc, s, first.light(), fine=False) for s in CUTS]
    events: list[Event] = []
    for before, after in pairwise(points):
        if found := list(scan(Arc(finer, before, after))):
            events += [] if events else [Event("regular", before.light())]
            events += [*found, Event("regular", after.light())]
    if any(event.kind == "merge" for event in events):
        raise Failure("the branch runs into another")
    return events


def _carry_indices(curve: Curve, audit: Audit) -> None:
    """Where an eigenvalue has no sign, keep the index of the nearest point where it has one."""
    points = curve.points
    for first, last in audit.runs():
        beside = [k for k in (first - 1, last + 1) if 0 <= k < len(points)]
        indices = {points[k].index for k in beside if not audit.nullities[k]}
        for k in range(first, last + 1):
            if len(indices) == 1 and points[k].index not in indices:
                with suppress(Failure):
                    points[k] = with_spectrum(replace(points[k], expected=min(indices))).light()
