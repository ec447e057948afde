"""What is proved of a diagram, as plain text."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

from continuation.exports.proof_table import HEADINGS, NOTES, in_tables, proof_columns
from verification.reading.rows import distinctness, theorem
from verification.reading.tables import aligned

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram


WIDTH = 96
COLUMNS_IN_A_TABLE = 5


def proofs_text(diagram: Diagram) -> str:
    """The theorem, if there is one, and the table of proved solutions."""
    if not diagram.proofs:
        return f"{diagram.title}\n\nNothing in this diagram is proved.\n"
    parts = [diagram.title, *(textwrap.fill(part, WIDTH) for part in theorem(diagram.proofs))]
    tables = in_tables(proof_columns(diagram, diagram.proofs), COLUMNS_IN_A_TABLE)
    for columns in tables:
        rows = [[heading.text, *(c[key] for c in columns)] for key, heading in HEADINGS.items()]
        parts.append(aligned(rows))
    if tables:
        parts += [NOTES, *(textwrap.fill(part, WIDTH) for part in distinctness(diagram.proofs))]
    return "\n\n".join(parts) + "\n"
