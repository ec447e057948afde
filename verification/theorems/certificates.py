"""What has been proved. Each class says when its statement follows from another one's."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from verification.claims.arcs import Mode
from verification.claims.claim import Claim, Range
from verification.claims.protocols import Group
from verification.theorems.kantorovich import Bounds

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Certificate:
    """For every l of the claim, exactly one solution u of its space is within the radii of û(l)."""

    claim: Claim
    bounds: Bounds
    positive: bool
    """True if u > 0 in the domain is proved. False says nothing."""
    lacks: Group
    """Symmetries of the domain that provably do not fix u."""
    band_error: float | None = field(default=None, kw_only=True)
    """Bounds ‖u − û‖∞, if uniqueness holds only within the claim's band."""

    def shared(self) -> dict[str, Any]:
        """The fields that every kind has."""
        return {each.name: getattr(self, each.name) for each in fields(Certificate)}

    def overstatements(self, proved: "Certificate") -> Iterator[str]:
        """Each way in which this says more than has been proved of the same claim."""
        for name in (each.name for each in fields(Bounds)):
            stated, found = getattr(self.bounds, name), getattr(proved.bounds, name)
            if not (0 <= stated <= found if name == "uniqueness_radius" else stated >= found):
                yield f"{name} is stated as {stated:.6g}, but the proof gives {found:.6g}"
        if not self.bounds.radius <= self.bounds.uniqueness_radius:
            yield "radius exceeds uniqueness_radius, so uniqueness does not follow"
        stated, found = self.band_error, proved.band_error
        if found is not None and not (
            stated is not None and found <= stated <= self.claim.effort.band
        ):
            yield f"band_error must lie between {found:.6g} and the band, but is {stated}"
        yield from overstated_shape(self, proved)


def overstated_shape(stated: Any, proved: Any) -> Iterator[str]:
    if stated.positive and not proved.positive:
        yield "positivity is stated, but not proved"
    if not stated.lacks <= proved.lacks:
        yield "a symmetry is stated to be absent, but that is not proved"


def overstated_enclosure(stated: Range, found: Range, limits: Range) -> Iterator[str]:
    """The stated range must hold the found one, and stay where the point is the only one."""
    if not limits[0] <= stated[0] <= found[0] <= found[1] <= stated[1] <= limits[1]:
        ranges = (f"[{float(a):.12g}, {float(b):.12g}]" for a, b in (stated, found, limits))
        yield "the point is stated to lie in {}, but the proof gives {}, within {}".format(*ranges)


@dataclass(frozen=True, eq=False)
class PointCertificate(Certificate):
    """None stands for what is not proved."""

    h1_norm: Interval
    sup_error: float | None
    """Bounds ‖u − û‖∞."""
    peak: Interval | None
    morse_index: int | None
    """In all of H¹₀, where the kernel of F′(u) has the claim's nullity."""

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
    """For every l in the range, F′(u) has the claim's nullity in H¹₀, and u this Morse index."""

    l: Range
    index: int


@dataclass(frozen=True, eq=False)
class CurveCertificate(Certificate):
    """The solutions form a continuous curve in H¹₀."""

    morse_index: tuple[IndexRange, ...]
    guide: Mode | None = None
    """Of a small eigenvalue in the curve's own space."""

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
class Crossing:
    """F′ is singular at exactly one l of the claim's range, strictly inside `l`.

    The mode lies in the fixed space of the first kept group.
    """

    mode: Mode
    l: Range
    guide: Mode | None = None
    """Of a small eigenvalue in the curve's own space."""


@dataclass(frozen=True, eq=False)
class BifurcationCertificate(Certificate):
    """For each kept group, solutions that it fixes leave the claim's curve inside its range.

    Those near the curve are not fixed by the claim's own, larger group.
    """

    kept: tuple[Group, ...]
    morse_index: tuple[int, int]
    """In all of H¹₀, at the two ends of the range."""
    crossing: Crossing | None = None

    def overstatements(self, proved: Certificate) -> Iterator[str]:
        assert isinstance(proved, BifurcationCertificate)
        yield from super().overstatements(proved)
        if self.morse_index != proved.morse_index:
            yield f"Morse indices {self.morse_index} are stated, but they are {proved.morse_index}"
        if self.crossing and proved.crossing:
            yield from overstated_enclosure(self.crossing.l, proved.crossing.l, self.claim.l)
