"""CSV: one row for each solution."""

import csv
from collections.abc import Sequence
from pathlib import Path

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, Number, table
from continuation.storage.atomic import replacing


def write_csv(
    diagram: Diagram,
    path: Path,
    *,
    at: Sequence[Number] | None = None,
    step: Number | None = None,
    branch: Names = None,
) -> None:
    """Write the stored points in order along each branch, or solutions at the chosen values."""
    columns = table(diagram, at=at, step=step, branch=branch)
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [inert(cell) if isinstance(cell, str) else cell for cell in row]
            for row in (list(columns), *zip(*columns.values(), strict=True))
        )


def inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
