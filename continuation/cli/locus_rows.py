"""The curves of `henon follow`, as JSON and as a table."""

from collections.abc import Sequence
from typing import Any

from continuation import Locus
from continuation.cli.terminal import print_paragraph, print_table


def place_text(value: float) -> str:
    """Where a bifurcation point is, to about eight digits however small or large."""
    return f"{value:.7f}" if 0.1 <= abs(value) < 1e4 or not value else f"{value:.7e}"


def locus_row(locus: Locus) -> dict[str, Any]:
    return {
        "kind": locus.kind,
        "branch": locus.branch,
        "origin": locus.origin,
        "parameter_name": locus.parameter_name,
        "second_name": locus.second_name,
        "second": locus.second.tolist(),
        "l": locus.parameter.tolist(),
        "end": locus.end,
        "failed": bool(locus.failed),
    }


def print_loci(rows: Sequence[dict[str, Any]]) -> None:
    def span(name: str, values: list[float]) -> str:
        return f"{name} {min(values):.7g} to {max(values):.7g}"

    print_table(
        "Points followed in a second parameter (computed)",
        ("kind", "on", "from", "as", "it covers"),
        [
            (
                row["kind"],
                row["branch"],
                place_text(row["origin"]),
                span(row["second_name"], row["second"]),
                span(row["parameter_name"], row["l"]),
            )
            for row in rows
        ],
        text={"kind", "on", "as", "it covers"},
    )
    if rows:
        print_paragraph(
            "\n".join(f"From {place_text(row['origin'])}: {row['end']}" for row in rows)
        )
