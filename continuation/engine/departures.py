"""The ways out of a branch point. Each can be followed on its own, and so in another process."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from continuation.engine.atlas import Atlas, Junction
from continuation.engine.corrector import measured
from continuation.engine.examination import with_spectrum
from continuation.engine.group import Direction
from continuation.engine.model import Array, Failure, norm
from continuation.engine.point import Frame, Point
from continuation.engine.stepping import Step
from continuation.engine.switching import directions, leave, nonlinear_scale


@dataclass(frozen=True, eq=False)
class Departure:
    frame: Frame
    point: Point
    kernel: Array
    direction: Direction

    def firsts(self) -> Iterator[Point | Failure]:
        """The first point on each side that lies in the range, or why there is none."""
        for side in (1, -1) if self.direction.both_ways else (1,):
            try:
                if first := leave(self.frame, self.point, self.kernel, self.direction, side):
                    yield first.light()
            except Failure as failure:
                yield failure

    def beginning(self, firsts: list[Point]) -> list[Point]:
        """The points that the new curve starts with: its birth, and those beside it."""
        if len(firsts) == 2 and firsts[0].symmetry != firsts[1].symmetry:
            firsts = firsts[:1]
        *before, last = sorted(firsts, key=lambda first: first.parameter)
        birth = replace(self.point, symmetry=last.symmetry, spectrum=None)
        birth = replace(birth, tangent=self._heading(birth, last))
        return [*(first.reversed() for first in before), birth, last]

    def _heading(self, birth: Point, first: Point) -> Array:
        """The tangent of a child at its birth, from the parabola through its first point."""
        first, units = first.moved(birth.model), self.frame.units(birth.x)
        chord = first.x - birth.x
        if not self.direction.both_ways:
            along = np.append(self.direction.vector, 0.0)
            return np.asarray(along * np.sign(along @ chord) * units)
        ahead = first.tangent / norm(first.tangent / units)
        return np.asarray(2 * chord / norm(chord / units) - ahead)


def departures(
    atlas: Atlas, junction: Junction, examined: Point | None, relative: bool
) -> list[Departure]:
    """`examined` is the point with its spectrum, if that is at hand."""
    kernel, floor = junction.kernel, atlas.curve(junction.curve).floor
    point = examined or with_spectrum(junction.point, nullity=len(kernel))
    if not relative:
        scale = min(nonlinear_scale(point, vector) for vector in kernel if vector.any())
        if np.isfinite(scale):
            floor = max(floor, scale) if point.u.any() else scale
    point = measured(atlas.frame(floor), point)[0]
    frame = atlas.frame(floor).near(point)
    return [Departure(frame, point, kernel, way) for way in directions(frame, point, kernel)]


@dataclass
class Trail:
    """What following a departure gives, with no other curve known: the steps on each side."""

    firsts: list[Point | Failure]
    steps: dict[int, list[Step]] = field(default_factory=dict)


Upcoming = Callable[[], Iterator[Departure]]


class Scouts(Protocol):
    """Follow departures ahead of the explorer, which takes their very steps in its own order."""

    def send(self, upcoming: Upcoming) -> None:
        """The explorer is busy: start on the next departures, if that pays."""

    def is_pending(self, departure: Departure, upcoming: Upcoming) -> bool:
        """The explorer has come to this one. Wait a little, and say if its trail is to come."""

    def trail(self, departure: Departure) -> Trail | None:
        """None if the explorer must follow it itself. A scout that is under way is stopped."""
