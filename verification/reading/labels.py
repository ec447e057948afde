"""Certificates with the names that a diagram gave them. A name is never more than a label."""

import re
from dataclasses import dataclass

from verification.claims.claim import Range
from verification.reading.certificate_records import KINDS, Kind
from verification.theorems.arc_certificates import AnyCertificate, ArcCertificate
from verification.theorems.certificates import BifurcationCertificate

LONGEST_LABEL = 24


def inert(label: str) -> str:
    """One short word of ASCII, which can neither close a quotation nor read as a statement."""
    word = re.sub(r"[^A-Za-z0-9.-]", "?", label) or "?"
    return word if len(word) <= LONGEST_LABEL else word[: LONGEST_LABEL - 1] + "?"


@dataclass(frozen=True, eq=False, repr=False)
class Labelled:
    """A certificate, and the branch that it was made for.

    Past a fold a branch has several solutions at one l; `sheet` tells such stretches apart. Pieces
    of one branch and sheet that touch are offered as one curve, and are held to it.
    """

    branch: str
    certificate: AnyCertificate
    sheet: int = 0
    checked: bool = False
    """Whether this run has proved it. All that rests on one that was only read says so."""

    @property
    def kind(self) -> Kind:
        return KINDS[type(self.certificate)]

    @property
    def l(self) -> Range:
        """Where the point, the curve or the singular point lies."""
        certificate = self.certificate
        if isinstance(certificate, ArcCertificate):
            return certificate.l
        if isinstance(certificate, BifurcationCertificate) and certificate.crossing:
            return certificate.crossing.l
        return certificate.claim.l

    @property
    def radius(self) -> float:
        certificate = self.certificate
        if isinstance(certificate, ArcCertificate):
            return certificate.radius
        return certificate.bounds.radius

    def refused(self, reason: str) -> "Refusal":
        return Refusal(self.branch, self.kind, (float(self.l[0]), float(self.l[1])), reason)


@dataclass(frozen=True)
class Refusal:
    """Why something is not proved. It is `expected` if it was not asked for in so many words."""

    branch: str
    kind: str
    l: tuple[float, float]
    reason: str
    expected: bool = False
