"""Tracing a whole diagram: every branch that can be reached from the seeds, each orbit once."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from continuation.engine.arc import Arc
from continuation.engine.atlas import Atlas, Curve, Junction, unstarted
from continuation.engine.corrector import blocks
from continuation.engine.departures import Departure, Scouts, Trail, departures
from continuation.engine.ends import End, Reason, explained, winding
from continuation.engine.events import Event
from continuation.engine.examination import examine
from continuation.engine.lookup import find_on, is_near, lies_on
from continuation.engine.mending import mend
from continuation.engine.model import Failure, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import beside, preferred_element, prepare
from continuation.engine.stepping import Step, leaves, march

MOST_CURVES = 300
MOST_POINTS = 20_000

Reached = tuple[Curve, Point] | None
"""The newest point, or None while scouts are waited for."""


@dataclass
class Explorer:
    """`stem` names a new curve from a point of it and whether it has a parent.

    With `relative`, u is measured against its own norm alone, as it never comes near zero,
    nor blows up.
    """

    atlas: Atlas
    stem: Callable[[Point, bool], str]
    relative: bool
    scouts: Scouts | None = None
    _mended: set[Curve] = field(default_factory=set)
    _examined: dict[Junction, Point] = field(default_factory=dict)
    """Branch points with the spectra that located them, until their children are started."""

    _ways: dict[Junction, list[Departure] | Failure] = field(default_factory=dict)
    _trails: dict[Curve, Trail] = field(default_factory=dict)
    _taken: list[Step] | None = None
    """The steps of a scout."""

    def explore(self, seeds: Iterable[Point]) -> Iterator[Reached]:
        """Go on until nothing is left to do. The atlas is consistent at every yield.

        A seed is a solution, and starts a curve unless it lies on a known one.
        """
        yield from self._exhaust()
        for seed in seeds:
            self._plant(seed)
            yield from self._exhaust()

    def _exhaust(self) -> Iterator[Reached]:
        tried: set[Point] = set()
        while True:
            yield from self._extend_all()
            if junction := next(iter(self.atlas.pending()), None):
                yield from self._switch(junction)
            elif orphan := next((o for o in self._orphans() if o[1] not in tried), None):
                tried.add(orphan[1])
                try:
                    self._plant(beside(*orphan))
                except Failure as failure:
                    self._note("The branch that crosses", orphan[1], failure)
            else:
                return

    def _orphans(self) -> Iterator[tuple[Frame, Point]]:
        """Ends at which a curve runs into a more symmetric branch that has not been traced."""
        for curve in self.atlas.curves if self.atlas.depth != 0 else ():
            frame = self.atlas.frame(curve.floor)
            for end, point in zip(curve.ends, (curve.points[0], curve.points[-1]), strict=True):
                if end and end.reason is Reason.MERGE and not self.atlas.junction_at(frame, point):
                    yield frame, point

    def _owner(self, point: Point) -> Curve | None:
        """The curve on which a solution, or an image of it, lies."""
        curves, frame = self.atlas.curves, self.atlas.frame
        return next((c for c in curves if lies_on(frame(c.floor), c.points, point)), None)

    def _plant(self, seed: Point) -> None:
        point, floor = prepare(self.atlas.frame(0.0), seed, self.relative)
        if self._owner(point) is None:
            self._add([point], [None, None], None, floor)

    def _add(
        self, points: list[Point], ends: list[End | None], parent: str | None, floor: float
    ) -> Curve | None:
        if len(self.atlas.curves) >= MOST_CURVES:
            note = f"The trace stopped at its limit of {MOST_CURVES} branches."
            self.atlas.notes += [note] * (note not in self.atlas.notes)
            return None
        element = preferred_element(points[-1], points[-2] if parent else None)
        points = [point.image(element) for point in points]
        name = stem = self.stem(points[-1], parent is not None)
        taken = {curve.name for curve in self.atlas.curves}
        number = 1
        while name in taken:
            number += 1
            name = f"{stem}-{number}"
        self.atlas.curves.append(Curve(name, parent, floor, points, ends))
        return self.atlas.curves[-1]

    def _note(self, subject: str, point: Point, failure: Failure) -> None:
        note = f"{subject}{unstarted(point)}: {failure}. Try a search just beside it."
        self.atlas.notes += [note] * (note not in self.atlas.notes)

    def _extend_all(self) -> Iterator[Reached]:
        for curve in self.atlas.curves:
            for side in (-1, 0):
                if curve.ends[side] is None:
                    yield from self._extend(curve, side)
            if curve not in self._mended:
                self._mended.add(curve)
                frame = self.atlas.frame(curve.floor)
                mend(self.atlas, curve, partial(self._register, frame, curve, -1))

    def _extend(self, curve: Curve, side: int) -> Iterator[Reached]:
        """Follow a curve from its last point (side −1) or backwards from its first (side 0)."""
        frame = self.atlas.frame(curve.floor)
        for step in self._steps(curve, side):
            self._record(curve, side, step)
            if self._taken is not None:
                self._taken.append(replace(step, point=step.point and step.point.light()))
            if step.end and step.end.reason is Reason.LOOP:
                curve.ends[-1 - side] = step.end
            if step.events and curve.ends[side] is None:
                curve.ends[side] = winding(frame, self._folds(curve)[:: 1 if side else -1])
            if len(curve.points) >= MOST_POINTS and curve.ends[side] is None:
                curve.ends[side] = End(Reason.LIMIT, f"it has {MOST_POINTS} points")
            if self.scouts and curve not in self._trails:
                self.scouts.send(self._upcoming)
            yield curve, curve.points[side]
            if curve.ends[side]:
                return

    def _steps(self, curve: Curve, side: int) -> Iterator[Step]:
        if curve in self._trails:
            yield from self._trails[curve].steps.pop(side, ())
        frame = self.atlas.frame(curve.floor)
        outward = curve.points[-2:] if side else [p.reversed() for p in curve.points[1::-1]]
        if leaves(frame, outward[-1]) and outward[-1].u.any():
            yield Step([], None, End(Reason.RANGE))
            return
        try:
            point = examine(frame, outward[-1], None, fixed=True)
        except Failure as failure:
            yield Step([], None, End(Reason.STUCK, str(failure)))
            return
        met: list[tuple[Curve, int]] = []

        def arrival(arc: Arc) -> tuple[Point, End] | None:
            met.clear()
            for other, end, target in self._open_ends(arc, curve, side):
                met.append((other, end))
                return target, End(Reason.LOOP) if other is curve else End(Reason.JOIN, other.name)
            return None

        behind = outward[0] if len(outward) > 1 else None
        for step in march(frame, behind, point, self.atlas.stride, arrival):
            if step.end and step.end.reason is Reason.JOIN:
                met[0][0].ends[met[0][1]] = End(Reason.JOIN, curve.name)
            yield step

    def _folds(self, curve: Curve) -> list[Point]:
        folds = {junction.point for junction in self.atlas.junctions if junction.kind == "fold"}
        return [point for point in curve.points if point in folds]

    def _open_ends(self, arc: Arc, curve: Curve, side: int) -> Iterator[tuple[Curve, int, Point]]:
        """The open ends of curves that an arc runs into head on, each turned to point along it."""
        for other in self.atlas.curves:
            for end in (0, -1):
                point = other.points[end]
                if other.ends[end] or (other is curve and (end == side or len(curve.points) == 1)):
                    continue
                if not is_near(arc.frame, arc.first, arc.last, point):
                    continue
                found = find_on(arc, point.reversed() if end else point)
                if found:
                    heading = found[1].moved(arc.model).tangent / arc.units
                    if heading @ arc.chord > 0:
                        yield other, end, found[1]

    def _record(self, curve: Curve, side: int, step: Step) -> None:
        frame = self.atlas.frame(curve.floor)
        points = [self._register(frame, curve, side, event) for event in step.events]
        if points and _touch(frame, curve.points[side], points[0]):
            if any(j.point is curve.points[side] for j in self.atlas.junctions):
                del points[0]
            else:
                points[0].x[-1] = curve.points.pop(side).parameter
        if points and step.point and _touch(frame, points[-1], step.point):
            points[-1].x[-1] = step.point.parameter
        elif step.point:
            points.append(step.point.light() if side else step.point.light().reversed())
        if side:
            curve.points += points
        else:
            curve.points[:0] = points[::-1]
        outward = curve.points[:: 1 if side else -1]
        curve.ends[side] = step.end if self.relative else explained(step.end, outward)

    def _register(self, frame: Frame, curve: Curve, side: int, event: Event) -> Point:
        """List a singular point unless it is known, and return it as a point of the curve."""
        point = replace(event.point, symmetry=curve.points[0].symmetry, spectrum=None)
        point = point if side else point.reversed()
        if event.kind == "regular":
            return point
        known = self.atlas.junction_at(frame, point)
        if known:
            if known.curve != curve.name and curve.name not in known.children:
                known.children.append(curve.name)
            earlier = self.atlas.curves[: self.atlas.curves.index(curve)]
            if event.kind == "merge" and self.atlas.curve(known.curve) in earlier:
                curve.parent = curve.parent or known.curve  # it was found before its birth was
            point.x[-1] = known.point.parameter
            return replace(point, index=known.point.index)
        if event.kind != "merge":
            assert event.point.spectrum is not None
            kernel = event.point.spectrum.kernel(blocks(point), event.multiplicity)
            junction = Junction(event.kind, curve.name, point, kernel, done=event.kind == "fold")
            self.atlas.junctions.append(junction)
            if junction in self.atlas.pending():
                self._examined[junction] = replace(point, spectrum=event.point.spectrum)
        return point

    def _departures(self, junction: Junction) -> list[Departure] | Failure:
        if junction not in self._ways:
            examined = self._examined.pop(junction, None)
            try:
                self._ways[junction] = departures(self.atlas, junction, examined, self.relative)
            except Failure as failure:
                self._ways[junction] = failure
        return self._ways[junction]

    def _upcoming(self) -> Iterator[Departure]:
        for junction in self.atlas.pending():
            ways = self._departures(junction)
            yield from () if isinstance(ways, Failure) else ways

    def _switch(self, junction: Junction) -> Iterator[Reached]:
        ways = self._departures(junction)
        if isinstance(ways, Failure):
            self._note("The branches", junction.point, ways)
        is_visited = bool(junction.children)  # then a way out may be that of a known curve
        while not isinstance(ways, Failure) and ways:
            trail = self._known_trail(ways[0]) if is_visited else None
            while not trail and self.scouts and self.scouts.is_pending(ways[0], self._upcoming):
                yield None
            departure = ways.pop(0)
            if self.scouts:
                trail = self.scouts.trail(departure) or trail
            self._start_child(junction, departure, trail)
            yield from self._extend_all()
        junction.done = True

    def _known_trail(self, departure: Departure) -> Trail | None:
        """The first points, if one is on a known curve: no scout need be waited for then."""
        firsts = list(departure.firsts()) if self.scouts else []
        is_known = any(isinstance(first, Point) and self._owner(first) for first in firsts)
        return Trail(firsts) if is_known else None

    def _start_child(self, junction: Junction, departure: Departure, trail: Trail | None) -> None:
        firsts = []
        for first in trail.firsts if trail else departure.firsts():
            if isinstance(first, Failure):
                if departure.direction.certain:
                    self._note("A branch", departure.point, first)
            elif owner := self._owner(first):
                trail = None  # its scout took this side for a part of the curve
                if owner.name not in (junction.curve, *junction.children):
                    junction.children.append(owner.name)
            else:
                firsts.append(first)
        if firsts and (child := self._begin(departure, firsts, junction.curve)):
            junction.children.append(child.name)
            if trail:
                self._trails[child] = trail

    def _begin(self, departure: Departure, firsts: list[Point], parent: str) -> Curve | None:
        points = departure.beginning(firsts)
        ends = [End(Reason.BIRTH, parent) if len(points) == 2 else None, None]
        return self._add(points, ends, parent, departure.frame.floor)

    def scout(self, departure: Departure) -> Trail:
        """Follow a departure in an atlas that is empty, and give the steps for another explorer."""
        trail = Trail(list(departure.firsts()))
        firsts = [first for first in trail.firsts if isinstance(first, Point)]
        curve = self._begin(departure, firsts, "") if firsts else None
        for side in (-1, 0):
            if curve and curve.ends[side] is None:
                self._taken = trail.steps[side] = []
                deque(self._extend(curve, side), maxlen=0)
        return trail


def _touch(frame: Frame, first: Point, second: Point) -> bool:
    """Whether a step has landed on a singular point, so that only one of the two is stored."""
    if abs(first.parameter - second.parameter) > 1e-9 * frame.near(first, second).unit:
        return False
    return norm(first.moved(second.model).u - second.u) < 1e-7 * frame.scale(second.u)
