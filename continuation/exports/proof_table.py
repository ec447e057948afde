"""The table of proved solutions, with the rows of Asai, Tanaka and Oishi's tables."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from continuation.diagram.selection import Row, point_proofs, proved_solution
from verification.arithmetic.rounding import round_down, round_up
from verification.claims.formula import typeset_name
from verification.reading.labels import inert

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram
    from verification.reading.report import Report

DIGITS = 6
PEAK_DIGITS = 8
MISSING = "-"


class Heading(NamedTuple):
    text: str
    latex: str


HEADINGS = {
    "branch": Heading("branch", "Branch"),
    "l": Heading("l", "$l$"),
    "space": Heading("solution space", "Solution space"),
    "size": Heading("M_u", "$M_u$"),
    "eigen_size": Heading("M", "$M$"),
    "residual": Heading("‖F(û)‖ ≤", r"$\|F(\hat u)\|_{H^{-1}} \le$"),
    "inverse_norm": Heading("‖F′(û)⁻¹‖ ≤", r"$\|F'(\hat u)^{-1}\| \le$"),
    "lipschitz": Heading("L", "$L$"),
    "alpha": Heading("α", r"$\alpha$"),
    "beta": Heading("β", r"$\beta$"),
    "radius": Heading("r_A", "$r_A$"),
    "relative_radius": Heading("r_R", "$r_R$"),
    "peak_low": Heading("peak ≥", r"Peak $\ge$"),
    "peak_high": Heading("peak ≤", r"Peak $\le$"),
    "morse_index": Heading("Morse index", "Morse index"),
    "positive": Heading("positive", "Positive"),
    "checked": Heading("proved in this run", "Proved in this run"),
    **{f"mu{k}": Heading(f"μ{k} ≈", rf"$\mu_{k} \approx$") for k in range(1, 6)},
}
BOUNDS = ("residual", "inverse_norm", "lipschitz", "alpha", "beta", "radius", "relative_radius")

NOTES = (
    "û is the computed solution, with M_u basis functions a side; eigenvalue bounds use M Laplace"
    " modes a side. L, α and β are the constants of the Newton-Kantorovich theorem in the solution"
    " space. A true solution u has ‖∇(u − û)‖ ≤ r_A, and r_R bounds r_A / ‖∇û‖. The peak, the Morse"
    " index (whole space) and the sign are proved of u; a dash means not proved. Bounds are rounded"
    " outward. μ1 to μ5, the lowest eigenvalues of F′(û), are only computed."
)


def headings(parameter: str, columns: Sequence[dict[str, str]]) -> dict[str, Heading]:
    """The rows of one table. One of them marks what was only read from a file, if anything was."""
    name = Heading(typeset_name(parameter, "unicode"), f"${typeset_name(parameter, 'latex')}$")
    rows = HEADINGS | {"l": name}
    if all(column["checked"] == "yes" for column in columns):
        del rows["checked"]
    return rows


def proof_columns(diagram: Diagram, report: Report) -> list[dict[str, str]]:
    """One column for each proved solution, keyed like HEADINGS, by l and then by branch."""
    order = {branch.name: k for k, branch in enumerate(diagram.branches)}
    rows = [row for _, row in point_proofs(report.statement.solutions)]
    rows.sort(key=lambda row: (row["l"], order.get(row["branch"], len(order))))
    return [
        _column(row) | (_eigenvalues(diagram, row) if row["branch"] in order else {})
        for row in rows
    ]


def in_tables(columns: list[dict[str, str]], width: int) -> list[list[dict[str, str]]]:
    """Split the columns into tables of at most `width`, keeping one l together where it fits."""
    tables: list[list[dict[str, str]]] = []
    for k, column in enumerate(columns):
        begins = k == 0 or columns[k - 1]["l"] != column["l"]
        needed = sum(other["l"] == column["l"] for other in columns) if begins else 1
        if not tables or len(tables[-1]) + needed > width:
            tables.append([])
        tables[-1].append(column)
    return tables


def _column(row: Row) -> dict[str, str]:
    column = dict.fromkeys(HEADINGS, MISSING)
    for key in BOUNDS:
        if row[key] is not None:  # a bound of the report holds as the decimal that it prints as
            column[key] = round_up(Fraction(repr(row[key])), DIGITS)
    for key in ("space", "size", "eigen_size", "morse_index"):
        if row[key] is not None:
            column[key] = str(row[key])
    column["branch"], column["l"] = inert(row["branch"]), row["l_exact"]
    column["checked"] = "yes" if row["checked"] else "no, as stored"
    if row["peak"] is not None:
        column["peak_low"] = round_down(Fraction(repr(row["peak"][0])), PEAK_DIGITS)
        column["peak_high"] = round_up(Fraction(repr(row["peak"][1])), PEAK_DIGITS)
    if row["positive"]:
        column["positive"] = "yes"
    return column


def _eigenvalues(diagram: Diagram, row: Row) -> dict[str, str]:
    solution = proved_solution(diagram.branch(row["branch"]), row)
    return {f"mu{k}": f"{mu:.5f}" for k, mu in enumerate(solution.mu if solution else [], 1)}
