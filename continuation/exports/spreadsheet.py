"""CSV: one row for each solution."""

import csv
from collections.abc import Sequence
from pathlib import Path

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import (
    Number,
    chosen_branches,
    requested_values,
    solutions_at,
    special_points,
)
from continuation.storage.atomic import replacing

EIGENVALUES = 5


def write_csv(
    diagram: Diagram,
    path: Path,
    *,
    at: Sequence[Number] | None = None,
    step: Number | None = None,
    branch: str | None = None,
) -> None:
    """Write the stored points in order along each branch, or solutions at the chosen values."""
    branches = chosen_branches(diagram, branch)
    values = requested_values(diagram, at, step)
    if values is None:
        points = []
        for chosen in branches:
            kinds = {
                index: point.kind if point.branch == chosen.name else "birth"
                for index, point in special_points(diagram, chosen).items()
            }
            points += [(u, kinds.get(k, "regular")) for k, u in enumerate(chosen.solutions)]
    else:
        points = [(u, "regular") for u in solutions_at(branches, values)]

    header = ["branch", "symmetry", inert(diagram.problem.parameter_name), "h1_norm", "peak"]
    header += ["asymmetry", "morse_index", *(f"mu{k + 1}" for k in range(EIGENVALUES)), "point"]
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header)
        for u, kind in points:
            measures = map(float, (u.parameter, u.h1_norm, u.peak, u.asymmetry))
            mu = [*map(float, u.mu), *[""] * EIGENVALUES][:EIGENVALUES]
            writer.writerow(
                [inert(u.branch), inert(u.symmetry), *measures, u.morse_index, *mu, kind]
            )


def inert(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
