"""CSV of the curves that were followed in a second parameter: one row for each point."""

import csv
from pathlib import Path

from continuation.diagram.diagram import Diagram
from continuation.diagram.locus import Locus
from continuation.diagram.selection import Names, chosen_branches
from continuation.errors import InputError
from continuation.exports.spreadsheet import inert
from continuation.storage.atomic import replacing


def chosen_loci(diagram: Diagram, branch: Names) -> list[Locus]:
    names = {each.name for each in chosen_branches(diagram, branch)}
    loci = [locus for locus in diagram.loci if branch is None or locus.branch in names]
    if not loci:
        raise InputError("no bifurcation point has been followed there: run `henon follow` first")
    return loci


def write_loci(diagram: Diagram, path: Path, branch: Names = None) -> None:
    """Each second parameter has a column, which is empty for the curves of the others."""
    loci = chosen_loci(diagram, branch)
    seconds = list(dict.fromkeys(locus.second_name for locus in loci))
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(
            ["locus", "kind", "branch", *map(inert, [*seconds, loci[0].parameter_name])]
        )
        for number, locus in enumerate(loci, 1):
            for second, first in zip(locus.second.tolist(), locus.parameter.tolist(), strict=True):
                cells = [second if name == locus.second_name else "" for name in seconds]
                writer.writerow([number, locus.kind, inert(locus.branch), *cells, first])
