"""What has been proved. Each class says when its statement follows from another one's."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from fractions import Fraction

from verification.claims.box_group import Group
from verification.claims.claim import Claim
from verification.kantorovich import Bounds

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Certificate:
    """For every l of the claim, exactly one solution u of its space is within the radii of û(l)."""

    claim: Claim
    bounds: Bounds
    positive: bool
    """True if u > 0 in the box is proved. False says nothing."""
    lacks: Group
    """Symmetries of the equation that provably do not fix u."""

    def overstatements(self, proved: "Certificate") -> Iterator[str]:
        """Each way in which this says more than has been proved of the same claim."""
        for name in (field.name for field in fields(Bounds)):
            stated, found = getattr(self.bounds, name), getattr(proved.bounds, name)
            if not (0 <= stated <= found if name == "uniqueness_radius" else stated >= found):
                yield f"{name} is stated as {stated:.6g}, but the proof gives {found:.6g}"
        if self.positive and not proved.positive:
            yield "positivity is stated, but not proved"
        if not self.lacks <= proved.lacks:
            yield "a symmetry is stated to be absent, but that is not proved"


@dataclass(frozen=True, eq=False)
class PointCertificate(Certificate):
    """None stands for what is not proved."""

    h1_norm: Interval
    sup_error: float | None
    """Bounds ‖u − û‖∞."""
    peak: Interval | None
    morse_index: int | None
    """In all of H¹₀, where F′(u) is invertible."""

    def overstatements(self, proved: Certificate) -> Iterator[str]:
        assert isinstance(proved, PointCertificate)
        yield from super().overstatements(proved)
        for name in ("h1_norm", "peak"):
            stated, found = getattr(self, name), getattr(proved, name)
            if stated is not None and not (
                found and stated[0] <= found[0] <= found[1] <= stated[1]
            ):
                yield f"{name} is stated to lie in {list(stated)}, but the proof gives {found}"
        stated, found = self.sup_error, proved.sup_error
        if stated is not None and not (found is not None and stated >= found):
            yield f"sup_error is stated as {stated:.6g}, but the proof gives {found}"
        if self.morse_index not in (None, proved.morse_index):
            yield f"Morse index {self.morse_index} is stated; the proof gives {proved.morse_index}"


@dataclass(frozen=True)
class IndexRange:
    """For every l in the range, F′(u) is invertible in H¹₀ and u has this Morse index."""

    l: tuple[Fraction, Fraction]
    index: int


@dataclass(frozen=True, eq=False)
class CurveCertificate(Certificate):
    """The solutions form a continuous curve in H¹₀."""

    morse_index: tuple[IndexRange, ...]

    def overstatements(self, proved: Certificate) -> Iterator[str]:
        assert isinstance(proved, CurveCertificate)
        yield from super().overstatements(proved)
        for stated in self.morse_index:
            if not any(
                found.index == stated.index
                and found.l[0] <= stated.l[0] <= stated.l[1] <= found.l[1]
                for found in proved.morse_index
            ):
                start, end = map(float, stated.l)
                yield f"Morse index {stated.index} on [{start}, {end}] is stated, but not proved"


@dataclass(frozen=True, eq=False)
class BifurcationCertificate(Certificate):
    """For each kept group, solutions that it fixes leave the claim's curve inside its range.

    Those near the curve are not fixed by the claim's own, larger group.
    """

    kept: tuple[Group, ...]
    morse_index: tuple[int, int]
    """In all of H¹₀, at the two ends of the range."""

    def overstatements(self, proved: Certificate) -> Iterator[str]:
        assert isinstance(proved, BifurcationCertificate)
        yield from super().overstatements(proved)
        if self.morse_index != proved.morse_index:
            yield f"Morse indices {self.morse_index} are stated, but they are {proved.morse_index}"
