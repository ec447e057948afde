"""What has been proved of a fold or of a birth."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, Literal

from verification.claims.arcs import Arc, Birth
from verification.claims.claim import Claim, Range
from verification.claims.protocols import Group
from verification.theorems.certificates import Certificate, overstated_enclosure, overstated_shape

Direction = Literal["forward", "backward"]


@dataclass(frozen=True)
class Arm:
    """The part of an arc between its singular point and one end. l is strictly monotone on it."""

    end: Range
    """Holds l at that end."""
    morse_index: int | None
    """In all of H¹₀, where F′ is invertible: at every point of the arm but the singular one."""
    index_from: Fraction | None = None
    """If it is given, the index is proved only from this l to the end."""


@dataclass(frozen=True, eq=False)
class ArcCertificate:
    """A continuous curve of solutions, each within the radii of some û(s), with arms that leave
    one singular point. F′ is singular there, and nowhere else in the claim's fixed space.
    """

    arc: Arc
    radius: float
    sup_error: float
    positive: bool
    """Like `lacks`, it speaks of the arms, without the singular point."""
    lacks: Group
    l: Range
    """Holds l at the singular point, strictly inside."""
    direction: Direction
    """In which l runs along the arms."""
    arms: tuple[Arm, ...]

    ENDS: ClassVar[tuple[int, ...]]
    """The s at which each arm ends."""

    @property
    def claim(self) -> Claim:
        return self.arc.claim

    def span(self, arm: Arm) -> Range:
        """The values of l that the arm is sure to take."""
        return (self.l[1], arm.end[0]) if self.direction == "forward" else (arm.end[1], self.l[0])

    def overstatements(self, proved: "ArcCertificate") -> Iterator[str]:
        for name in ("radius", "sup_error"):
            stated, found = getattr(self, name), getattr(proved, name)
            if not stated >= found:
                yield f"{name} is stated as {stated:.6g}, but the proof gives {found:.6g}"
        yield from overstated_shape(self, proved)
        yield from overstated_enclosure(self.l, proved.l, self.claim.l)
        if self.direction != proved.direction or len(self.arms) != len(proved.arms):
            yield f"the proof gives {len(proved.arms)} arm(s) in the direction {proved.direction}"
            return
        for arm, true in zip(self.arms, proved.arms, strict=True):
            yield from overstated_enclosure(arm.end, true.end, self.claim.l)
            low, high = self.span(arm)
            if not low < high:
                yield "an arm's end is not apart from the singular point"
            if arm.morse_index is not None and not self._has_index(arm, true):
                yield f"Morse index {arm.morse_index} is stated of an arm where it is not proved"

    def _has_index(self, arm: Arm, true: Arm) -> bool:
        if arm.morse_index != true.morse_index or true.index_from is None:
            return arm.morse_index == true.morse_index
        sign = 1 if self.direction == "forward" else -1
        return arm.index_from is not None and sign * (arm.index_from - true.index_from) >= 0


@dataclass(frozen=True, eq=False)
class FoldCertificate(ArcCertificate):
    """The two arms meet at a fold, where l has its only extremum on the arc."""

    ENDS = (-1, 1)


@dataclass(frozen=True, eq=False)
class BirthCertificate(ArcCertificate):
    """The one arm starts on the parent's curve, and has no other point in common with it."""

    birth: Birth
    parent: Certificate

    ENDS = (1,)

    def overstatements(self, proved: ArcCertificate) -> Iterator[str]:
        assert isinstance(proved, BirthCertificate)
        yield from super().overstatements(proved)
        yield from self.parent.overstatements(proved.parent)


AnyCertificate = Certificate | ArcCertificate
