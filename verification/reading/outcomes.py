"""The two answers to a request for a proof."""

from dataclasses import dataclass
from typing import Any, Self

from verification.reading.certificate_records import (
    certificate_from_record,
    certificate_record,
)
from verification.reading.labels import Labelled, Refusal
from verification.reading.point_sentences import point_statement
from verification.reading.record_fields import field
from verification.reading.sentences import theorem_blocks
from verification.reading.statement import Statement
from verification.reading.tables import Block, as_html, as_text

__all__ = ["Outcome", "Proof", "Refusal"]


@dataclass(frozen=True, eq=False, repr=False)
class Proof(Labelled):
    """A labelled certificate, which can be stored and printed."""

    def to_record(self) -> dict[str, Any]:
        """Nested dicts and lists of text, numbers and arrays."""
        label = {"kind": self.kind, "branch": self.branch, "sheet": self.sheet}
        return label | certificate_record(self.certificate)

    @classmethod
    def from_record(cls, record: Any) -> Self:
        """Raises InputError unless the record is well formed. Nothing is proved by reading it."""
        branch, sheet = field(record, "branch", str), field(record, "sheet", int)
        return cls(branch, certificate_from_record(record), sheet)

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html(self._blocks())

    def _blocks(self) -> list[Block]:
        if self.kind == "point":
            return [point_statement(self)]
        return theorem_blocks(Statement([self]), details=True)


Outcome = Proof | Refusal
