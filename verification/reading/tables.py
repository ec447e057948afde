"""Tables as plain text."""

from collections.abc import Sequence

Table = Sequence[Sequence[str]]


def aligned(table: Table) -> str:
    """Pad the cells of each column to one width."""
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
