"""A report on proofs in the terminal. The checker words it; here it is only laid out."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest

from continuation.cli.terminal import print_paragraph, print_table, width
from continuation.diagram.headings import parameter_symbol
from verification.arithmetic.rounding import round_up
from verification.reading.labels import inert
from verification.reading.report import Report
from verification.reading.tables import Block, Table, aligned

BOUNDS = ("residual", "inverse_norm", "lipschitz", "radius")
# Nowhere; between the items of a list; between words; and last inside a long interval.
BREAKS = ("\n", r", (?![^\[(]*[\])])", " (?=and |forward|backward)", r"(?<=\d{6},) (?=[-−\d.]{8})")


def print_report(
    report: Report, parameter: str, details: bool = False, in_words: bool = True
) -> None:
    """Single solutions are always in a table, and `in_words` as well."""
    _print_solutions(report, parameter)
    if in_words:
        _print_blocks(report.of_solutions())
    _print_blocks([*report.of_curves(details), *report.of_gaps(parameter)])


def _print_blocks(blocks: Sequence[Block]) -> None:
    for block in blocks:
        if isinstance(block, str):
            print_paragraph(block)
        else:
            print_table("", block[0], _stacked(block), text=block[0])


def _stacked(table: Table) -> list[tuple[str, ...]]:
    """The rows, with their cells broken as little as the terminal needs."""
    for count in range(1, len(BREAKS) + 1):
        cells = ([re.split("|".join(BREAKS[:count]), cell) for cell in row] for row in table[1:])
        rows = [line for row in cells for line in zip_longest(*row, fillvalue="")]
        if max(map(len, aligned([table[0], *rows]).splitlines())) <= width():
            break
    return rows


def _print_solutions(report: Report, parameter: str) -> None:
    rows = [row for row in report.rows(["point"])["proofs"] if row["proved"]]
    titles = {True: "Proved solutions", False: "Solutions as stored, not proved again in this run"}
    headings = ("residual", "‖F′⁻¹‖", "Lipschitz", "radius", "Morse", "u > 0")
    for checked, title in titles.items():
        print_table(
            f"{title} (upper bounds, in the norm ‖∇u‖)",
            ("branch", parameter_symbol(parameter), "space", *headings),
            [
                (
                    inert(row["branch"]),
                    row["l_exact"],
                    row["space"],
                    *(round_up(Fraction(repr(row[bound])), 3) for bound in BOUNDS),
                    "?" if row["morse_index"] is None else str(row["morse_index"]),
                    "yes" if row["positive"] else "?",
                )
                for row in rows
                if row["checked"] == checked
            ],
            text={"branch", "space"},
        )
