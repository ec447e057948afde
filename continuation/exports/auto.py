"""AUTO's bifurcation-diagram file, b.xxx or fort.7, as for an algebraic problem."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from continuation.diagram.branch import Branch
from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches, special_points
from continuation.storage.atomic import replacing

POINT_TYPES = {"branch": 1, "fold": 2}  # BP, LP
END_POINT, FAILED_END = 9, -9  # EP, MX
LAST_NUMBER = 9999  # AUTO's point numbers and labels wrap round
WIDTH = 19


def write_auto(diagram: Diagram, path: Path, *, branch: Names = None) -> None:
    """Write one section for each branch, numbered in the diagram's order."""
    labels = count()
    numbers = {known.name: number for number, known in enumerate(diagram.branches, 1)}
    lines = [
        line
        for chosen in chosen_branches(diagram, branch)
        for line in (
            *_header(diagram, chosen),
            *_points(diagram, chosen, numbers[chosen.name], labels),
        )
    ]
    with replacing(path) as temporary:
        temporary.write_text("\n".join(lines) + "\n", encoding="ascii")


def _header(diagram: Diagram, branch: Branch) -> list[str]:
    limits = (*diagram.range, branch.h1_norm.min(), branch.h1_norm.max())
    parameter = _ascii(diagram.problem.parameter_name.replace("λ", "lambda"))[: WIDTH - 4]
    columns = (parameter, "H1-NORM", "PEAK", "ASYMMETRY", "MORSE")
    return [
        "   0" + "".join(f"{limit:12.4E}" for limit in limits),
        "   0",  # AUTO reads constants up to an empty line, so the name must come after one
        f"   0   Name: {_ascii(branch.name)}",
        "   0    PT  TY  LAB" + "".join(column.center(WIDTH) for column in columns),
    ]


def _points(diagram: Diagram, branch: Branch, number: int, labels: Iterator[int]) -> Iterator[str]:
    types = {0: END_POINT, len(branch.solutions) - 1: FAILED_END if branch.failed else END_POINT}
    for index, point in special_points(diagram, branch).items():
        if point.branch == branch.name:
            types[index] = POINT_TYPES[point.kind]
    for index, u in enumerate(branch.solutions):
        sign = -1 if u.morse_index == 0 else 1  # a negative point number means stable
        label = next(labels) % LAST_NUMBER + 1 if index in types else 0
        head = f"{number:4d}{sign * (index % LAST_NUMBER + 1):6d}{types.get(index, 0):4d}{label:5d}"
        values = (u.parameter, u.h1_norm, u.peak, u.asymmetry, u.morse_index)
        yield head + "".join(f"{value:{WIDTH}.10E}" for value in values)


def _ascii(text: str) -> str:
    return text.encode("unicode_escape").decode("ascii")
