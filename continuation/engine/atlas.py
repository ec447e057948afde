"""The state of a trace: curves, and the singular points on them. It is all that resuming needs."""

from dataclasses import dataclass, field, replace

from continuation.engine.ends import End, Reason
from continuation.engine.lookup import coincide
from continuation.engine.model import Array
from continuation.engine.point import Frame, Point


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
    """`stride` is the longest step in λ. `notes` say what is missing or in doubt.

    Children are started only from curves of a generation below `depth`.
    """

    low: float
    high: float
    tolerance: float
    stride: float
    curves: list[Curve] = field(default_factory=list)
    junctions: list[Junction] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    depth: int | None = None

    def frame(self, floor: float) -> Frame:
        return Frame(self.low, self.high, self.tolerance, floor)

    def curve(self, name: str) -> Curve:
        return next(curve for curve in self.curves if curve.name == name)

    def generation(self, name: str) -> int:
        """The number of a curve's ancestors."""
        parent = self.curve(name).parent
        return 0 if parent is None else 1 + self.generation(parent)

    def pending(self) -> list[Junction]:
        """The points whose children are still to be started."""
        undone = [junction for junction in self.junctions if not junction.done]
        return [j for j in undone if self.depth is None or self.generation(j.curve) < self.depth]

    def junction_at(self, frame: Frame, point: Point, exactly: bool = False) -> Junction | None:
        """The listed point that this is an image of; with `exactly`, at the very same λ."""
        listed = (j for j in self.junctions if not exactly or j.point.parameter == point.parameter)
        return next((j for j in listed if coincide(frame, j.point, point)), None)

    def fraction_done(self) -> float:
        """A guess, which takes every open curve to go on to the end of the range."""
        span = self.high - self.low
        left = sum(self.high - c.points[-1].parameter for c in self.curves if not all(c.ends))
        left += sum(
            (self.high - j.point.parameter) * max(0, len(j.kernel) - len(j.children))
            for j in self.pending()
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
                self.notes = [note for note in self.notes if unstarted(junction.point) not in note]


def unstarted(point: Point) -> str:
    """The words by which a note on the children of a point is known."""
    return f" at {point.parameter:.7g} could not be started"
