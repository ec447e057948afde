"""The state of a trace: curves, and the singular points on them. It is all that resuming needs."""

from dataclasses import dataclass, field, replace

from continuation.engine.model import Array
from continuation.engine.point import Frame, Point
from continuation.engine.stepping import End, Reason


@dataclass(eq=False)
class Curve:
    """One orbit of branches. `ends` belong to its first and last point; None is still open."""

    name: str
    parent: str | None
    floor: float
    points: list[Point]
    ends: list[End | None]


@dataclass(eq=False)
class Junction:
    """A fold or a branch point of a curve. It is `done` when every child has been started."""

    kind: str
    curve: str
    point: Point
    kernel: Array
    children: list[str] = field(default_factory=list)
    done: bool = False


@dataclass(eq=False)
class Atlas:
    """`stride` is the longest step in λ. `notes` say what is known to be missing."""

    low: float
    high: float
    tolerance: float
    stride: float
    curves: list[Curve] = field(default_factory=list)
    junctions: list[Junction] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def frame(self, floor: float) -> Frame:
        return Frame(self.low, self.high, self.tolerance, floor)

    def curve(self, name: str) -> Curve:
        return next(curve for curve in self.curves if curve.name == name)

    def fraction_done(self) -> float:
        """A guess, which takes every open curve to go on to the end of the range."""
        span = self.high - self.low
        left = sum(self.high - c.points[-1].parameter for c in self.curves if not all(c.ends))
        left += sum(
            (self.high - j.point.parameter) * max(0, len(j.kernel) - len(j.children))
            for j in self.junctions
            if not j.done
        )
        done = sum(abs(c.points[-1].parameter - c.points[0].parameter) for c in self.curves)
        return min(0.99, done / (done + left + span / 4))

    def copy(self) -> "Atlas":
        """A copy that later steps leave alone. Points never change, and are shared."""
        return replace(
            self,
            curves=[replace(c, points=list(c.points), ends=list(c.ends)) for c in self.curves],
            junctions=[replace(j, children=list(j.children)) for j in self.junctions],
            notes=list(self.notes),
        )

    def widen(self, low: float, high: float) -> None:
        """Reopen the curves that end at an edge which has moved."""
        old, self.low, self.high = (self.low, self.high), min(low, self.low), max(high, self.high)
        moved = {edge for edge, new in zip(old, (self.low, self.high), strict=True) if edge != new}
        for curve in self.curves:
            for side in (0, -1):
                end = curve.ends[side]
                if end and end.reason is Reason.RANGE and curve.points[side].parameter in moved:
                    curve.ends[side] = None
        for junction in self.junctions:
            if any(abs(junction.point.parameter - e) < 1e-4 * (old[1] - old[0]) for e in moved):
                junction.done = junction.kind == "fold"
