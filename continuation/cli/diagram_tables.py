"""Branches, bifurcation points and solutions, as JSON lists and as tables."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from continuation import Diagram, Henon, Semilinear
from continuation.cli.locus_rows import locus_row, place_text, print_loci
from continuation.cli.terminal import (
    in_options,
    print_json,
    print_paragraph,
    print_table,
    progress_bar,
    say,
    say_notes,
)
from continuation.diagram.selection import chosen_proofs, report_on
from continuation.diagram.sweeping import FEWEST_VALUES, swept
from continuation.errors import InputError

Row = dict[str, Any]


def show_command(
    diagram: Diagram, values: Sequence[Fraction], names: Sequence[str], as_json: bool
) -> int:
    rows = diagram_rows(diagram, names)
    if values:
        rows["solutions"] = solution_rows(diagram, values, names)
    stored = chosen_proofs(diagram, names or None)
    if stored:
        rows |= report_on(stored).rows()
    if not diagram.complete:
        say("This trace was interrupted; the command that began it goes on from here")
    say_notes(diagram.notes, in_table=not as_json)
    if as_json:
        print_json(rows)
        return 0
    print_diagram(diagram, rows)
    if values:
        print_solutions(diagram, rows["solutions"])
    elif stored:
        from continuation.cli.proof_tables import print_report  # which loads the checker

        print_report(report_on(stored), diagram.problem.parameter_name, in_words=False)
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
                "copies": branch.copies,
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
                **({"unexplored": True} if point.unexplored else {}),
            }
            for point in points
        ],
        "loci": [locus_row(each) for each in diagram.loci if not names or each.branch in names],
    }


def solution_rows(diagram: Diagram, values: Sequence[Fraction], names: Sequence[str]) -> list[Row]:
    require_inside(diagram, values)
    solutions = []
    chosen: Sequence[str | None] = names or (None,)
    branches, places = [*map(diagram.branch, names)] or diagram.branches, [*map(float, values)]
    with progress_bar("Solving") as bar, swept(branches, places, bar, jobs=None):
        for done, value in enumerate(places):
            if bar and len(places) < FEWEST_VALUES:
                bar(done / len(values), f"{diagram.problem.parameter_name} = {value:g}")
            solutions += [u for name in chosen for u in diagram.at(value, branch=name)]
    return [
        {
            "branch": solution.branch,
            **_place(diagram, solution.parameter),
            "peak": float(solution.peak),
            "h1_norm": float(solution.h1_norm),
            "morse_index": int(solution.morse_index),
            "nullity": solution.nullity,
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
    name, key = diagram._equation.symbol, _key(diagram)
    # A branch point at 0 is found with a rounding error. A fold may truly lie that near to it.
    tiny = 1e-13 * (diagram.range[1] - diagram.range[0])
    places = (row[key] for row in rows["bifurcations"] if row["kind"] == "branch")
    zeros = {place for place in places if abs(place) < tiny}

    def shown(value: float) -> float:
        return 0.0 if value in zeros else value

    print_paragraph(diagram.title)
    print_table(
        "Branches",
        ("name", "symmetry", "parent", f"from {name}", "to", "copies"),
        [
            (
                row["name"],
                row["symmetry"],
                row["parent"] or "",
                f"{shown(row[key + '_min']):.5g}",
                f"{shown(row[key + '_max']):.5g}",
                str(row["copies"] or "∞"),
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
                place_text(shown(row[key])),
                row["kind"],
                str(row["multiplicity"]),
                row["branch"],
                ", ".join(row["children"] + ["(left out)"] * ("unexplored" in row)),
            )
            for row in rows["bifurcations"]
        ],
        text={"kind", "on", "children"},
    )
    if not rows["bifurcations"]:
        print_paragraph("No bifurcation point was found.")
    if any("unexplored" in row for row in rows["bifurcations"]):
        how = "with a larger --depth" if diagram.complete else "that began this trace"
        print_paragraph(f"Some children are left out: the same command {how} goes on.")
    print_loci(rows["loci"])
    if diagram.notes:
        print_paragraph("\n".join(["Notes:", *(f"- {in_options(note)}" for note in diagram.notes)]))


def print_solutions(diagram: Diagram, rows: list[Row]) -> None:
    print_table(
        "Solutions (computed)",
        (
            "branch",
            diagram._equation.symbol,
            "peak",
            _norm_name(diagram),
            "Morse",
            "lowest μ",
        ),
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


def _norm_name(diagram: Diagram) -> str:
    problem = diagram.problem
    return (
        "H¹ norm"
        if isinstance(problem, Semilinear) and problem.boundary.admits_constants
        else "‖∇u‖"
    )


def _key(diagram: Diagram) -> str:
    """Scripts find the parameter under `l`, whatever it is called, unless it is the exponent."""
    problem = diagram.problem
    return "p" if isinstance(problem, Henon) and problem.parameter_name == "p" else "l"


def _place(diagram: Diagram, value: float, suffix: str = "") -> Row:
    place = {_key(diagram) + suffix: float(value)}
    if _key(diagram) == "p":
        place["l" + suffix] = float(diagram.problem.l)
    return place
