"""Tables as plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from continuation.diagram import Diagram

Table = Sequence[Sequence[str]]

WIDTH = 96
COLUMNS_IN_A_TABLE = 5


def aligned(table: Table) -> str:
    """Pad the cells of each column to one width."""
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def proofs_text(diagram: Diagram) -> str:
    """The theorem, if there is one, and the table of proved solutions."""
    if not diagram.proofs:
        return f"{diagram.title}\n\nNothing in this diagram is proved.\n"
    from continuation.proving.report import distinctness, theorem
    from continuation.storage.exports.proof_table import HEADINGS, NOTES, in_tables, proof_columns

    parts = [diagram.title, *(textwrap.fill(part, WIDTH) for part in theorem(diagram.proofs))]
    tables = in_tables(proof_columns(diagram, diagram.proofs), COLUMNS_IN_A_TABLE)
    for columns in tables:
        rows = [[heading.text, *(c[key] for c in columns)] for key, heading in HEADINGS.items()]
        parts.append(aligned(rows))
    if tables:
        parts += [NOTES, *(textwrap.fill(part, WIDTH) for part in distinctness(diagram.proofs))]
    return "\n\n".join(parts) + "\n"
