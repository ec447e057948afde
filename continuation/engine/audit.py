"""What a traced curve must satisfy, and the places where it does not.

Along a curve the Morse index changes only at singular points, by their multiplicities, and λ turns
only there. Every regular point has eigenvalues large enough to have a sign.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal

import numpy as np

from continuation.engine.atlas import Atlas, Curve
from continuation.engine.corrector import measured
from continuation.engine.ends import End, Reason
from continuation.engine.examination import with_spectrum
from continuation.engine.lookup import coincide
from continuation.engine.model import Failure
from continuation.engine.point import Point
from continuation.engine.reduction import LARGEST_KERNEL
from continuation.engine.spectrum import UNDECIDED

Kind = Literal["index", "turn", "undecided", "childless", "crowded", "unmet", "end"]

_DEGENERATE = (Reason.BLOW_UP, Reason.SLIDING)
_PREMATURE = (Reason.STUCK, Reason.LIMIT, Reason.SLIDING, Reason.WINDING, Reason.UNRESOLVED)


@dataclass(frozen=True)
class Doubt:
    """What is wrong between two points of a curve, which are given by their numbers."""

    kind: Kind
    first: int
    last: int
    end: End | None = None


class Audit:
    """The checks on one curve as it is now."""

    def __init__(self, atlas: Atlas, curve: Curve) -> None:
        self._atlas, self._curve, self._points = atlas, curve, curve.points
        self._frame = atlas.frame(curve.floor)
        self.nullities = [self._nullity(number) for number in range(len(curve.points))]
        """The dimension of the kernel at each listed point, and 0 at the others."""
        self.undecided = [
            not nullity and _gap(point) < UNDECIDED
            for point, nullity in zip(curve.points, self.nullities, strict=True)
        ]

    def doubts(self) -> list[Doubt]:
        return [*self.faults(), *self._undecided_runs(), *self._junctions(), *self._ends()]

    def faults(self) -> list[Doubt]:
        """The doubts that tracing again may settle. One place is given once."""
        turns = list(self._turns())
        places = [(turn.first, turn.last) for turn in turns]
        return turns + [
            jump
            for jump in self._jumps()
            if not any(first <= jump.first and jump.last <= last for first, last in places)
        ]

    def _nullity(self, number: int) -> int:
        point = self._points[number]
        if junction := self._atlas.junction_at(self._frame, point, exactly=True):
            return len(junction.kernel)
        for end, place in zip(self._curve.ends, (0, len(self._points) - 1), strict=True):
            if end and end.reason in (Reason.BIRTH, Reason.MERGE) and number == place:
                assert point.mu is not None
                return max(1, int(np.count_nonzero(np.abs(point.mu) < 1e-5)))
        return 0

    def _jumps(self) -> Iterator[Doubt]:
        points, nullities = self._points, self.nullities
        decided = [number for number, undecided in enumerate(self.undecided) if not undecided]
        for i, j in pairwise(decided):
            if not -nullities[j] <= points[j].index - points[i].index <= nullities[i]:
                yield Doubt("index", i, j)
        own = {junction.point: junction for junction in self._atlas.junctions}
        for i, j, k in zip(decided, decided[1:], decided[2:], strict=False):
            if points[j] in own and not nullities[i] and not nullities[k]:
                # Two may cross opposite ways. From the side of a pitchfork, one only touches zero.
                touches = own[points[j]].kind == "branch" and self._reverses(i, k)
                if (points[k].index - points[i].index - nullities[j]) % 2 and not touches:
                    yield Doubt("index", i, k)

    def _reverses(self, first: int, last: int) -> bool:
        signs = np.sign([self._points[first].tangent[-1], self._points[last].tangent[-1]])
        return bool(signs[0] * signs[1] < 0)

    def _turns(self) -> Iterator[Doubt]:
        """Steps whose ends head opposite ways, or that go against both of them."""
        for i, (first, last) in enumerate(pairwise(self._points)):
            if all(self.undecided[i : i + 2]):
                continue
            change = last.parameter - first.parameter
            ends = [self._points[k] for k in (i, i + 1) if not self.nullities[k]]
            for point in (end for end in ends if np.sign(end.tangent[-1]) * change < 0):
                units = self._frame.near(measured(self._frame, point)[0]).units(point.x)
                heading = point.tangent / units
                steep = abs(heading[-1]) > 1e-9 * np.linalg.norm(heading)
                if steep and abs(change) > 1e-10 * units[-1]:
                    yield Doubt("turn", i, i + 1)
                    break

    def runs(self) -> Iterator[tuple[int, int]]:
        """The first and last numbers of each stretch of undecided points."""
        for undecided, run in groupby(range(len(self._points)), self.undecided.__getitem__):
            if undecided:
                numbers = list(run)
                yield numbers[0], numbers[-1]

    def _undecided_runs(self) -> Iterator[Doubt]:
        """An eigenvalue is rightly tiny beside a singular point, and towards some ends."""
        reasons = [end and end.reason for end in self._curve.ends]
        for first, last in self.runs():
            touched = (first == 0, last == len(self._points) - 1)
            far_out = any(t and r in _DEGENERATE for t, r in zip(touched, reasons, strict=True))
            beside = first == last and any(self.nullities[max(first - 1, 0) : last + 2])
            if not far_out and not beside:
                yield Doubt("undecided", first, last)

    def _junctions(self) -> Iterator[Doubt]:
        frame = self._frame
        for junction in self._atlas.junctions:
            if junction.curve == self._curve.name and junction.kind == "branch" and junction.done:
                point, number = junction.point, self._points.index(junction.point)
                room = min(point.parameter - frame.low, frame.high - point.parameter)
                if len(junction.kernel) > LARGEST_KERNEL:
                    yield Doubt("crowded", number, number)
                elif not junction.children and room > 1e-5 * frame.near(point).unit:
                    yield Doubt("childless", number, number)

    def _ends(self) -> Iterator[Doubt]:
        frame = self._frame
        for end, number in zip(self._curve.ends, (0, len(self._points) - 1), strict=True):
            point = self._points[number]
            if end is None:
                continue
            if end.reason is Reason.MERGE and self._atlas.depth != 0:
                if not any(coincide(frame, j.point, point) for j in self._atlas.junctions):
                    yield Doubt("unmet", number, number)
            elif end.reason in _PREMATURE or (
                end.reason is Reason.RANGE and point.parameter not in (frame.low, frame.high)
            ):
                yield Doubt("end", number, number, end)


def _gap(point: Point) -> float:
    """The least size of an eigenvalue. A file of format 1 holds only the lowest few."""
    if point.gap is not None:
        return point.gap
    assert point.mu is not None
    if point.mu[-1] < -UNDECIDED:
        try:
            return with_spectrum(point).gap or 0.0
        except Failure:
            return 0.0
    return float(np.abs(point.mu).min())
