"""Proofs and refusals, as JSON lists, tables and sentences. Bounds stay rounded outward."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

from continuation.cli.terminal import print_paragraph, print_table

if TYPE_CHECKING:
    from verification.reading.outcomes import Outcome, Proof, Refusal

Row = dict[str, Any]


def proof_rows(items: Sequence[Outcome], asked: Collection[str] = ()) -> Row:
    """The JSON lists for the kinds of proof that were asked for or are among the items."""
    kinds = {*asked, *(item.kind for item in items)}
    if not kinds:
        return {}
    from verification.reading import rows as report

    lists = (
        ("point", "proofs", report.point_rows),
        ("curve", "branch_proofs", report.branch_rows),
        ("bifurcation", "bifurcation_proofs", report.bifurcation_rows),
    )
    return {
        name: rows([item for item in items if item.kind == kind])
        for kind, name, rows in lists
        if kind in kinds
    }


def print_proof_tables(rows: Row) -> None:
    from verification.reading.rows import round_up

    def proved(name: str) -> list[Row]:
        return [row for row in rows.get(name, ()) if row["proved"]]

    bounds = ("residual", "inverse_norm", "lipschitz", "radius")
    print_table(
        "Proved solutions (upper bounds, in the norm ‖∇u‖)",
        ("branch", "l", "space", "residual", "‖F′⁻¹‖", "Lipschitz", "radius", "Morse", "u > 0"),
        [
            (
                row["branch"],
                row["l_exact"],
                row["space"],
                *(round_up(row[bound], 3) for bound in bounds),
                "?" if row["morse_index"] is None else str(row["morse_index"]),
                {True: "yes", False: "no", None: "?"}[row["positive"]],
            )
            for row in proved("proofs")
        ],
        text={"branch", "space"},
    )
    print_table(
        "Proved branches",
        ("branch", "for every l in", "radius", "Morse index"),
        [
            (
                row["branch"],
                _span(row["l"]),
                round_up(row["radius"], 3),
                ", ".join(f"{part['index']} on {_span(part['l'])}" for part in row["morse_index"]),
            )
            for row in proved("branch_proofs")
        ],
        text={"branch", "Morse index"},
    )
    print_table(
        "Proved bifurcations",
        ("branch", "at some l in", "jump of the Morse index"),
        [
            (row["branch"], _span(row["l"]), str(row["multiplicity"]))
            for row in proved("bifurcation_proofs")
        ],
        text={"branch"},
    )


def print_statements(proofs: Sequence[Proof], stored: Sequence[Proof]) -> None:
    """What is proved, in words. A theorem on branches also draws on the `stored` proofs."""
    from verification.reading import rows as report

    points = [proof for proof in proofs if proof.kind == "point"]
    sentences = [report.point_statement(proof) for proof in points] + report.distinctness(points)
    if len(points) < len(proofs):
        sentences += ["Theorem.", *report.theorem(stored)]
    for paragraph in sentences:
        print_paragraph(paragraph)


def print_refusals(refusals: Sequence[Refusal]) -> None:
    for heading, expected in (("Gaps beside bifurcation points", True), ("Not proved", False)):
        lines = [f"- {describe(each)}" for each in refusals if each.expected == expected]
        if lines:
            print_paragraph("\n".join([f"{heading}:", *lines]))


def describe(refusal: Refusal) -> str:
    low, high = (float(end) for end in refusal.l)
    where = f"at l = {low:.9g}" if low == high else f"for l in [{low:.9g}, {high:.9g}]"
    subject = "the bifurcation on " if refusal.kind == "bifurcation" else ""
    return f"{subject}{refusal.branch} {where}: {refusal.reason}"


def _span(ends: Sequence[float]) -> str:
    """The rows are rounded to short decimals already, so these digits are exact."""
    return "[" + ", ".join(repr(float(end)).removesuffix(".0") for end in ends) + "]"
