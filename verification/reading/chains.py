"""Pieces of a curve, put together into graphs over l wherever their joints are proved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from verification.claims.claim import Range
from verification.claims.protocols import Group
from verification.reading.labels import Labelled, inert
from verification.refusals import NotProved
from verification.theorems.arc_certificates import ArcCertificate, Arm
from verification.theorems.certificates import (
    BifurcationCertificate,
    Certificate,
    CurveCertificate,
    IndexRange,
)
from verification.theorems.joints import arm_joins, join

PIECES = ("curve", "bifurcation")


@dataclass(frozen=True)
class Cap:
    """An arm at the end of a sheet. `point` encloses l at its singular point."""

    proof: Labelled
    arm: Arm
    point: Range
    is_forward: bool

    @property
    def span(self) -> Range:
        end = self.arm.end
        return (self.point[1], end[0]) if self.is_forward else (end[1], self.point[0])

    @property
    def has_whole_index(self) -> bool:
        return self.arm.morse_index is not None and self.arm.index_from is None

    def index_ranges(self) -> list[IndexRange]:
        (low, high), start = self.span, self.arm.index_from
        if start is not None:
            low, high = (max(low, start), high) if self.is_forward else (low, min(high, start))
        index = self.arm.morse_index
        return [] if index is None or not low < high else [IndexRange((low, high), index)]


@dataclass(eq=False)
class Sheet:
    """A continuous graph over l. Each piece joins all that it touches, and each cap a piece."""

    pieces: list[Labelled] = field(default_factory=list)
    caps: list[Cap] = field(default_factory=list)
    name: str = ""

    @property
    def proofs(self) -> list[Labelled]:
        return [*self.pieces, *(cap.proof for cap in self.caps)]

    @property
    def l(self) -> Range:
        spans = [*(p.certificate.claim.l for p in self.pieces), *(cap.span for cap in self.caps)]
        return min(low for low, _ in spans), max(high for _, high in spans)

    @property
    def group(self) -> Group:
        return frozenset.intersection(*(p.certificate.claim.group for p in self.proofs))

    @property
    def lacks(self) -> Group:
        return frozenset.intersection(*(p.certificate.lacks for p in self.proofs))

    @property
    def is_positive(self) -> bool:
        return all(proof.certificate.positive for proof in self.proofs)

    @property
    def is_zero(self) -> bool:
        return not self.caps and all(piece.certificate.claim.is_zero for piece in self.pieces)

    def index_ranges(self) -> list[IndexRange]:
        parts = [part for piece in self.pieces for part in index_ranges(piece.certificate)]
        parts += [part for cap in self.caps for part in cap.index_ranges()]
        merged: list[IndexRange] = []
        for part in sorted(parts, key=lambda part: part.l):
            if merged and merged[-1].index == part.index and part.l[0] <= merged[-1].l[1]:
                start, end = merged.pop().l
                merged.append(IndexRange((start, max(end, part.l[1])), part.index))
            else:
                merged.append(part)
        return merged

    def undecided(self) -> list[Range]:
        """Where F′ may be singular at a point that is not listed, up to the points at its ends."""
        known = [part.l for part in self.index_ranges()]
        known += [piece.l for piece in self.pieces if is_unique(piece)]
        known += [cap.point for cap in self.caps if cap.has_whole_index]
        spans = [self.l, *(cap.point for cap in self.caps)]
        return uncovered((min(a for a, _ in spans), max(b for _, b in spans)), known)

    def takes(self, arc: ArcCertificate, arm: int) -> bool:
        return any(arm_joins(arc, arm, tube_of(piece)) for piece in self.pieces)


def tube_of(proof: Labelled) -> Certificate:
    assert isinstance(proof.certificate, Certificate)
    return proof.certificate


def is_unique(proof: Labelled) -> bool:
    certificate = proof.certificate
    return isinstance(certificate, BifurcationCertificate) and certificate.crossing is not None


def index_ranges(certificate: Any) -> Sequence[IndexRange]:
    if isinstance(certificate, CurveCertificate):
        return certificate.morse_index
    if not certificate.crossing:
        return []
    (start, end), (low, high) = certificate.claim.l, certificate.crossing.l
    before, after = certificate.morse_index
    return [IndexRange((start, low), before), IndexRange((high, end), after)]


def sheets_from(pieces: Iterable[Labelled]) -> list[Sheet]:
    """The maximal ranges of pieces with one label that touch. Their joints must be proved."""
    sheets: list[Sheet] = []
    for piece in sorted(pieces, key=lambda p: (p.certificate.claim.l, p.branch, p.sheet)):
        sheet = next((s for s in sheets if _neighbours(piece, s.pieces)), None)
        if sheet is None:
            sheets.append(sheet := Sheet())
        sheet.pieces.append(piece)
    return sheets


def broken_joint(proof: Labelled, others: Sequence[Labelled]) -> str | None:
    """Why this piece does not join a piece that is offered as part of the same curve, if so."""
    faults = (joint_fault(tube_of(other), tube_of(proof)) for other in _neighbours(proof, others))
    return next((fault for fault in faults if fault), None)


def wrong_label(proof: Labelled, pieces: Sequence[Labelled]) -> str | None:
    """If it is proved to lie on other branches, and not on the one that it names."""
    certificate = proof.certificate

    def lies_on(piece: Certificate) -> bool:
        if isinstance(certificate, ArcCertificate):
            return any(arm_joins(certificate, arm, piece) for arm in range(len(certificate.arms)))
        return _touch(certificate, piece) and joint_fault(certificate, piece) is None

    if any(lies_on(tube_of(piece)) for piece in pieces if piece.branch == proof.branch):
        return None
    other = next((piece for piece in pieces if lies_on(tube_of(piece))), None)
    if other is None:
        return None
    return f"it lies on the branch {inert(other.branch)}, and is labelled with another"


def joint_fault(first: Certificate, second: Certificate) -> str | None:
    try:
        join(first, second)
    except NotProved as refusal:
        return str(refusal)
    return None


def _neighbours(piece: Labelled, others: Sequence[Labelled]) -> list[Labelled]:
    return [
        other
        for other in others
        if (other.branch, other.sheet) == (piece.branch, piece.sheet)
        and {other.kind, piece.kind} <= set(PIECES)
        and _touch(tube_of(other), tube_of(piece))
    ]


def _touch(first: Certificate, second: Certificate) -> bool:
    (a, b), (c, d) = first.claim.l, second.claim.l
    return max(a, c) <= min(b, d)


def uncovered(range_: Range, covered: Iterable[Range]) -> list[Range]:
    start, end = range_
    gaps = []
    for low, high in [*sorted(covered), (end, end)]:
        if start < min(low, end):
            gaps.append((start, min(low, end)))
        start = max(start, high)
    return gaps
