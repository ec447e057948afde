"""The two answers to a request for a proof."""

from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import Any, Literal, Self

from verification.certificates import BifurcationCertificate, Certificate, PointCertificate
from verification.reading.certificate_records import (
    certificate_from_record,
    certificate_record,
    field,
)

Kind = Literal["point", "curve", "bifurcation"]


@dataclass(frozen=True, eq=False, repr=False)
class Proof:
    """A certificate, and the branch that it was made for.

    Past a fold a branch has several solutions at one l; `sheet` tells such stretches apart. Pieces
    of one branch and sheet that touch are offered as one curve, and `henon check` holds them to it.
    """

    branch: str
    certificate: Certificate
    sheet: int = 0

    @property
    def kind(self) -> Kind:
        if isinstance(self.certificate, PointCertificate):
            return "point"
        return "bifurcation" if isinstance(self.certificate, BifurcationCertificate) else "curve"

    @property
    def l(self) -> tuple[Fraction, Fraction]:
        return self.certificate.claim.l

    def to_record(self) -> dict[str, Any]:
        """Nested dicts and lists of text, numbers and one array."""
        label = {"kind": self.kind, "branch": self.branch, "sheet": self.sheet}
        return label | certificate_record(self.certificate)

    @classmethod
    def from_record(cls, record: Any) -> Self:
        """Raises InputError unless the record is well formed. Nothing is proved by reading it."""
        branch, sheet = field(record, "branch", str), field(record, "sheet", int)
        return cls(branch, certificate_from_record(record), sheet)

    def __repr__(self) -> str:
        return "\n".join(self._paragraphs())

    def _repr_html_(self) -> str:
        return "".join(f"<p>{escape(paragraph)}</p>" for paragraph in self._paragraphs())

    def _paragraphs(self) -> list[str]:
        from verification.reading.rows import point_statement, theorem

        return [point_statement(self)] if self.kind == "point" else theorem([self])


@dataclass(frozen=True)
class Refusal:
    """Why something is not proved. It is `expected` beside a bifurcation point."""

    branch: str
    kind: str
    l: tuple[float, float]
    reason: str
    expected: bool = False


Outcome = Proof | Refusal
