"""What a set of certificates says as a whole. Every printed form is made from this one."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from verification.claims.claim import Range
from verification.claims.protocols import AnyEquation
from verification.reading.chains import (
    PIECES,
    Cap,
    Sheet,
    broken_joint,
    is_unique,
    joint_fault,
    sheets_from,
    tube_of,
    wrong_label,
)
from verification.reading.labels import Labelled, Refusal, inert
from verification.theorems.arc_certificates import ArcCertificate, BirthCertificate

Item = TypeVar("Item")


@dataclass(eq=False)
class Curve:
    """Sheets that meet at folds, or at the point through which both leave their parent."""

    sheets: list[Sheet]
    name: str = ""

    @property
    def proofs(self) -> list[Labelled]:
        return list(dict.fromkeys(proof for sheet in self.sheets for proof in sheet.proofs))

    @property
    def branch(self) -> str:
        return self.proofs[0].branch

    @property
    def equation(self) -> AnyEquation:
        return self.proofs[0].certificate.claim.equation

    @property
    def l(self) -> Range:
        return min(s.l[0] for s in self.sheets), max(s.l[1] for s in self.sheets)


@dataclass(eq=False)
class Special:
    """A branch point on one sheet, with the sheets that start at it, or a fold between two."""

    proof: Labelled
    on: list[Sheet]
    children: list[tuple[Sheet, Cap]] = field(default_factory=list)

    @property
    def is_fold(self) -> bool:
        return self.proof.kind == "fold"

    @property
    def is_unique(self) -> bool:
        """Whether F′ is singular at exactly one point of its sheets in the enclosure."""
        certificate = self.proof.certificate
        if isinstance(certificate, ArcCertificate):
            return all(a.morse_index is not None and a.index_from is None for a in certificate.arms)
        return is_unique(self.proof)


class Statement:
    """It proves every joint and every label itself, and leaves out what fails: see `faults`.

    Whether each certificate is true is `check`'s matter, and `unchecked` counts those not tried.
    """

    def __init__(self, proofs: Iterable[Labelled]) -> None:
        self.faults: list[Refusal] = []
        self.proofs = self._admitted(list(proofs))
        self.solutions = [proof for proof in self.proofs if proof.kind == "point"]
        self.unchecked = sum(not p.checked for p in self.proofs if p.kind != "point")
        self.sheets = sheets_from(proof for proof in self.proofs if proof.kind in PIECES)
        self.points = [
            Special(piece, [sheet])
            for sheet in self.sheets
            for piece in sheet.pieces
            if piece.kind == "bifurcation" and not _is_superseded(piece, sheet)
        ]
        for proof in sorted(self.proofs, key=lambda proof: (proof.l, proof.branch, proof.sheet)):
            if isinstance(proof.certificate, ArcCertificate):
                self._attach(proof, proof.certificate)
        self.points.sort(key=lambda point: point.proof.l)
        self.sheets.sort(key=lambda sheet: (sheet.l[0], sheet.proofs[0].branch))
        self.curves = [Curve(sheets) for sheets in _components(self.sheets, self._same_curve())]
        self._name()

    @property
    def connected(self) -> bool:
        """Whether all the curves are proved to form one connected set."""
        return len(self.parts()) == 1

    def parts(self) -> list[list[Sheet]]:
        """The sets that are proved to be connected."""
        links = ([*point.on, *(sheet for sheet, _ in point.children)] for point in self.points)
        return _components(self.sheets, links)

    def birthplace(self, curve: Curve) -> Special | None:
        sheets = curve.sheets
        return next((p for p in self.points if any(s in sheets for s, _ in p.children)), None)

    def _admitted(self, proofs: list[Labelled]) -> list[Labelled]:
        """Curves come first, so that of a curve and a point that disagree the point is blamed."""
        kept: list[Labelled] = []
        for proof in sorted(proofs, key=lambda proof: proof.kind != "curve"):
            curves = [other for other in kept if other.kind == "curve"]
            fault = None if proof.kind == "curve" else wrong_label(proof, curves)
            if fault := fault or broken_joint(proof, kept):
                self.faults.append(proof.refused(fault))
            else:
                kept.append(proof)
        return [proof for proof in proofs if proof in kept]

    def _attach(self, proof: Labelled, arc: ArcCertificate) -> None:
        origin = self._origin(arc) if isinstance(arc, BirthCertificate) else None
        ends = []
        for number, arm in enumerate(arc.arms):
            own = (sheet for sheet in self.sheets if sheet.proofs[0].branch == proof.branch)
            sheet = next((sheet for sheet in own if sheet.takes(arc, number)), None)
            if sheet is None:
                self.sheets.append(sheet := Sheet())
            cap = Cap(proof, arm, origin.proof.l if origin else arc.l, arc.direction == "forward")
            if not cap.span[0] < cap.span[1]:
                cap = Cap(proof, arm, arc.l, cap.is_forward)
            sheet.caps.append(cap)
            ends.append((sheet, cap))
        if origin:
            origin.children += ends
        elif proof.kind == "fold":
            self.points.append(Special(proof, [sheet for sheet, _ in ends]))

    def _origin(self, birth: BirthCertificate) -> Special | None:
        """F′ is singular where the child starts. So that is the only such point of a crossing's
        range, if it lies in that range and on the same curve.
        """
        for point in self.points:
            start, end = point.proof.certificate.claim.l
            is_candidate = is_unique(point.proof) and start <= birth.l[0] <= birth.l[1] <= end
            if is_candidate and joint_fault(birth.parent, tube_of(point.proof)) is None:
                return point
        return None

    def _same_curve(self) -> list[list[Sheet]]:
        links = [point.on for point in self.points]
        for point in self.points:
            for name in {cap.proof.branch for _, cap in point.children}:
                halves = [(s, cap) for s, cap in point.children if cap.proof.branch == name]
                if sorted(cap.is_forward for _, cap in halves) == [False, True]:
                    links.append([sheet for sheet, _ in halves])
        return links

    def _name(self) -> None:
        """No two curves, and no two sheets, print alike."""
        labels = [inert(curve.branch) for curve in self.curves]
        seen: Counter[str] = Counter()
        for curve, label in zip(self.curves, labels, strict=True):
            seen[label] += 1
            curve.name = label if labels.count(label) == 1 else f"{label}({seen[label]})"
            curve.sheets.sort(key=lambda sheet: min(p.sheet for p in sheet.pieces or sheet.proofs))
            for number, sheet in enumerate(curve.sheets, 1):
                sheet.name = curve.name if len(curve.sheets) == 1 else f"{curve.name}/{number}"


def _is_superseded(piece: Labelled, sheet: Sheet) -> bool:
    """A point that is not known to be unique says nothing new where a unique one is enclosed."""
    start, end = piece.l
    ranges = (other.certificate.claim.l for other in sheet.pieces if is_unique(other))
    return not is_unique(piece) and any(a <= start and end <= b for a, b in ranges)


def _components(items: Sequence[Item], links: Iterable[Sequence[Item]]) -> list[list[Item]]:
    parts = [[item] for item in items]
    for link in links:
        first, *others = (part for part in parts if any(item in part for item in link))
        for other in others:
            first += other
        parts = [part for part in parts if not any(part is other for other in others)]
    return parts
