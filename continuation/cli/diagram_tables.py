"""Branches, bifurcation points and solutions, as JSON lists and as tables."""

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from continuation import Diagram
from continuation.cli.proof_tables import print_proof_tables, proof_rows
from continuation.cli.terminal import print_json, print_paragraph, print_table, progress_bar, say
from continuation.errors import InputError

Row = dict[str, Any]


def show_command(
    diagram: Diagram, values: Sequence[Fraction], names: Sequence[str], as_json: bool
) -> int:
    rows = diagram_rows(diagram, names)
    if values:
        rows["solutions"] = solution_rows(diagram, values, names)
    stored = [proof for proof in diagram.proofs if not names or proof.branch in names]
    rows |= proof_rows(stored)
    if not diagram.complete:
        say("This trace was interrupted; the command that began it goes on from here")
    say_notes(diagram, in_table=not as_json)
    if as_json:
        print_json(rows)
        return 0
    print_diagram(diagram, rows)
    if values:
        print_solutions(diagram, rows["solutions"])
    elif stored:
        print_proof_tables(rows)
        print_paragraph("These proofs are shown as stored; `henon check` proves them again.")
    return 0


def diagram_rows(diagram: Diagram, names: Sequence[str]) -> Row:
    branches = [diagram.branch(name) for name in names] or diagram.branches
    points = [p for p in diagram.bifurcations if not names or {p.branch, *p.children} & {*names}]
    return {
        "title": diagram.title,
        "parameter": diagram.problem.parameter_name,
        "range": list(diagram.range),
        "complete": diagram.complete,
        "notes": list(diagram.notes),
        "branches": [
            {
                "name": branch.name,
                "symmetry": branch.symmetry,
                "parent": branch.parent,
                **_place(diagram, branch.parameter.min(), "_min"),
                **_place(diagram, branch.parameter.max(), "_max"),
                "copies": int(branch.copies),
                "end": branch.end,
                "failed": bool(branch.failed),
                "points": len(branch.solutions),
            }
            for branch in branches
            if branch.solutions
        ],
        "bifurcations": [
            {
                **_place(diagram, point.parameter),
                "kind": point.kind,
                "multiplicity": int(point.multiplicity),
                "branch": point.branch,
                "children": list(point.children),
            }
            for point in points
        ],
    }


def solution_rows(diagram: Diagram, values: Sequence[Fraction], names: Sequence[str]) -> list[Row]:
    require_inside(diagram, values)
    solutions = []
    chosen: Sequence[str | None] = names or (None,)
    with progress_bar("Solving") as bar:
        for done, value in enumerate(map(float, values)):
            if bar:
                bar(done / len(values), f"{diagram.problem.parameter_name} = {value:g}")
            solutions += [u for name in chosen for u in diagram.at(value, branch=name)]
    return [
        {
            "branch": solution.branch,
            **_place(diagram, solution.parameter),
            "peak": float(solution.peak),
            "h1_norm": float(solution.h1_norm),
            "morse_index": int(solution.morse_index),
            "mu": [float(mu) for mu in solution.mu],
            "symmetry": solution.symmetry,
        }
        for solution in solutions
    ]


def require_inside(diagram: Diagram, values: Sequence[Fraction]) -> None:
    """Refuse a value outside the diagram before any work is done for the others."""
    low, high = diagram.range
    for value in values:
        if not low <= float(value) <= high:
            raise InputError(
                f"{diagram.problem.parameter_name} = {float(value):.12g} is outside the diagram, "
                f"which runs from {low:g} to {high:g}"
            )


def print_diagram(diagram: Diagram, rows: Row) -> None:
    name, key = diagram.problem.parameter_name, _key(diagram)
    print_paragraph(diagram.title)
    print_table(
        "Branches",
        ("name", "symmetry", "parent", f"from {name}", "to", "copies"),
        [
            (
                row["name"],
                row["symmetry"],
                row["parent"] or "",
                f"{row[key + '_min']:.5g}",
                f"{row[key + '_max']:.5g}",
                str(row["copies"]),
            )
            for row in rows["branches"]
        ],
        text={"name", "symmetry", "parent"},
    )
    ends: dict[str, list[str]] = {}
    for row in rows["branches"]:
        ends.setdefault(row["end"], []).append(row["name"])
    who = {end: ", ".join(names) if len(ends) > 1 else "Each branch" for end, names in ends.items()}
    print_paragraph("\n".join(f"{who[end]}: {end}" for end in ends))
    print_table(
        "Bifurcation points (computed)",
        (name, "kind", "multiplicity", "on", "children"),
        [
            (
                f"{row[key]:.7f}",
                row["kind"],
                str(row["multiplicity"]),
                row["branch"],
                ", ".join(row["children"]),
            )
            for row in rows["bifurcations"]
        ],
        text={"kind", "on", "children"},
    )
    if not rows["bifurcations"]:
        print_paragraph("No bifurcation point was found.")
    if diagram.notes:
        print_paragraph("\n".join(["Notes:", *(f"- {note}" for note in diagram.notes)]))


def say_notes(diagram: Diagram, in_table: bool) -> None:
    """On standard error, unless the reader has them before their eyes."""
    if not (in_table and sys.stdout.isatty()):
        for note in diagram.notes:
            say(f"henon: note: {note}")


def print_solutions(diagram: Diagram, rows: list[Row]) -> None:
    print_table(
        "Solutions (computed)",
        ("branch", diagram.problem.parameter_name, "peak", "‖∇u‖", "Morse", "lowest μ"),
        [
            (
                row["branch"],
                f"{row[_key(diagram)]:.6g}",
                f"{row['peak']:#.7g}",
                f"{row['h1_norm']:#.8g}",
                str(row["morse_index"]),
                " ".join(f"{mu:.3f}" for mu in row["mu"]),
            )
            for row in rows
        ],
        text={"branch", "lowest μ"},
    )
    if not rows:
        print_paragraph("There is no solution at these values.")


def _key(diagram: Diagram) -> str:
    """Scripts find the parameter under `l`, whatever it is called, unless it is the exponent."""
    return "p" if diagram.problem.parameter_name == "p" else "l"


def _place(diagram: Diagram, value: float, suffix: str = "") -> Row:
    place = {_key(diagram) + suffix: float(value)}
    if _key(diagram) == "p":
        place["l" + suffix] = float(diagram.problem.l)
    return place
