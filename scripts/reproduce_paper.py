"""Reproduce the tables and both solution curves of Asai, Tanaka and Oishi, ours beside theirs.

    python scripts/reproduce_paper.py [-o DIRECTORY] [--radius R] [DOMAIN ...]

Prints each table and where it differs, and writes the curves as figures and as CSV on the
paper's grid. The exit status is 1 if one of its solutions is not proved within its radius ρ.
"""

import argparse
import json
import math
import sys
import textwrap
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from continuation import Box, Diagram, Henon, trace
from continuation.diagram.selection import Row, proved_rows
from continuation.exports import export
from continuation.exports.proof_table import HEADINGS
from continuation.proving.dispatch import prove_points
from continuation.views.figures import plot_diagram, style
from verification.reading.labels import Refusal
from verification.reading.tables import aligned

PAPER = Path(__file__).parents[1] / "data" / "paper.json"
SOLUTIONS_IN_A_TABLE = 3
SIDES = {"segment": (1,), "square": (1, 1)}
CONSTANTS = (
    "space",
    "size",
    "eigen_size",
    "residual",
    "inverse_norm",
    "lipschitz",
    "alpha",
    "beta",
)


class Pair(NamedTuple):
    """A column of the paper, and our proof of the same solution."""

    theirs: Row
    ours: Row
    solution: Any

    @property
    def name(self) -> str:
        return f"{self.ours['branch']} at l = {self.theirs['l']}"


def their_norm(column: Row) -> float:
    return float(column["r_A"] / column["r_R"])


def their_radius(column: Row) -> float:
    """The ρ of the paper's theorem, from its α and β."""
    return float(2 * column["alpha"] / (1 + math.sqrt(1 - 2 * column["alpha"] * column["beta"])))


def pair_up(diagram: Diagram, columns: list[Row]) -> list[Pair]:
    """Match by norm: the paper names no branches, and two of its solutions share a space."""
    proved = {(row["branch"], row["l"]): row for row in proved_rows(diagram)}
    pairs = []
    for column in columns:
        u = min(diagram.at(column["l"]), key=lambda u: abs(u.h1_norm - their_norm(column)))
        if (u.branch, column["l"]) in proved:
            pairs.append(Pair(column, proved[u.branch, column["l"]], u))
    return pairs


def table(pairs: list[Pair]) -> str:
    def side_by_side(pair: Pair) -> dict[str, tuple[Any, Any]]:
        theirs, ours, u = pair
        return {
            **{HEADINGS[key].text: (theirs[key], ours.get(key, "-")) for key in CONSTANTS},
            "ρ": (their_radius(theirs), ours["radius"]),
            "r_A": (theirs["r_A"], ours["radius"]),
            "r_R": (theirs["r_R"], ours["relative_radius"]),
            "‖∇û‖ ≈": (their_norm(theirs), u.h1_norm),
            "peak of û ≈": (theirs["peak"], u.peak),
            **{f"μ{k + 1} ≈": mu for k, mu in enumerate(zip(theirs["mu"], u.mu, strict=True))},
        }

    cells = [side_by_side(pair) for pair in pairs]
    rows = [
        ["", *(text for pair in pairs for text in (pair.ours["branch"], ""))],
        [f"l = {pairs[0].theirs['l']}", *["paper", "ours"] * len(pairs)],
    ]
    for heading in cells[0]:
        values = [value for column in cells for value in column[heading]]
        rows.append([heading, *(f"{v:.7g}" if isinstance(v, float) else str(v) for v in values)])
    return aligned(rows)


def table_differences(pairs: list[Pair]) -> Iterator[str]:
    norms = max(abs(their_norm(p.theirs) / p.solution.h1_norm - 1) for p in pairs)
    mu = max(abs(p.solution.mu - p.theirs["mu"]).max() for p in pairs)
    yield (
        f"The norms (r_A / r_R in the paper) agree to {norms:.1e}, relatively, and the eigenvalues "
        f"to {mu:.1e}. The paper takes its eigenvalues from 30 or 40 basis functions a side."
    )
    worst = max(pairs, key=lambda p: p.theirs["peak"] / p.solution.peak)
    yield (
        f"The paper's peaks are upper bounds, as much as "
        f"{worst.theirs['peak'] / worst.solution.peak - 1:.1%} above the peak ({worst.name})."
    )
    ratios = [p.theirs["inverse_norm"] / p.ours["inverse_norm"] for p in pairs]
    yield (
        f"Its bounds on the inverse are {min(ratios):.3g} to {max(ratios):.3g} times ours. It "
        "lowers every eigenvalue by one a priori error, which is large for a tall peak; "
        "docs/proofs.md derives our bound. Our M counts sines, its M polynomials."
    )
    ratios = [p.ours["lipschitz"] / p.theirs["lipschitz"] for p in pairs]
    yield (
        f"Our L is {min(ratios):.3g} to {max(ratios):.3g} times its own: they differ by the bound "
        "on the embedding constant, and by the slack that lets another machine prove ours again."
    )
    if below := [p.name for p in pairs if p.theirs["r_A"] < p.theirs["alpha"]]:
        yield (
            f"In {len(below)} of {len(pairs)} columns its r_A is less than its α, although its "
            f"theorem gives ρ ≥ α: {', '.join(below)}. So compare radii in the row ρ."
        )
    gains = [their_radius(p.theirs) / p.ours["radius"] for p in pairs]
    yield (
        f"Its ρ is {min(gains):.3g} to {max(gains):.3g} times ours. The residual, and with it α "
        "and ρ, falls as M_u grows; ours is chosen automatically, and --radius raises it."
    )


def curve_differences(diagram: Diagram, brackets: list[Row], quoted: list[Row]) -> Iterator[str]:
    for point in diagram.bifurcations:
        found = f"{', '.join(point.children)} from {point.branch} at l = {point.parameter:.8g}"
        holding = [b["l"] for b in brackets if b["l"][0] <= point.parameter <= b["l"][1]]
        if holding:
            yield f"We compute the birth of {found}, inside the paper's bracket {holding[0]}."
        else:
            nearest = min(brackets, key=lambda b: abs(b["l"][1] - point.parameter))["l"]
            yield (
                f"We compute the birth of {found}. The paper has no such point, and puts this "
                f"birth in {nearest}: it reads its brackets off curves that nearly coincide there, "
                "where we locate the zero of an eigenvalue."
            )
    for value in (item["l"] for item in quoted):
        ours = min((p.parameter for p in diagram.bifurcations), key=lambda l: abs(l - value))
        yield f"The value {value} that it quotes from Yang, Li and Zhu is {ours - value:.4f} lower."


def draw_curves(diagram: Diagram, columns: list[Row], brackets: list[Row], path: Path) -> None:
    """Our curves, with what the paper gives of its own in numbers."""
    with style.journal():
        figure = Figure((style.PAGE, 5))
        ax = plot_diagram(diagram, figure.subplots())
        (rings,) = ax.plot(
            [column["l"] for column in columns],
            [their_norm(column) for column in columns],
            "o",
            markersize=8,
            markerfacecolor="none",
            markeredgewidth=0.7,
            color=style.INK,
        )
        bands = [
            axes.axvspan(*bracket["l"], color="#dddddd", zorder=0)
            for axes in ax.findobj(Axes)  # the zoom too
            for bracket in brackets
        ]
        labels = ["the paper's solutions", "the paper's brackets for bifurcations"]
        figure.legend([rings, bands[0]], labels, loc="outside lower center", ncols=2, frameon=False)
        ax.set_title(style.literal(diagram.title, 100))
        figure.savefig(path, dpi=200)


def reproduce(domain: str, directory: Path, radius: float | None) -> bool:
    paper = json.loads(PAPER.read_text(encoding="utf-8"))
    columns, brackets, quoted = (
        [item for item in paper[key] if item["domain"] == domain]
        for key in ("solutions", "expected_bifurcations", "quoted_bifurcations")
    )
    values = sorted({column["l"] for column in columns})
    diagram = trace(Henon(Box(*SIDES[domain])), (0, 8))
    for outcome in prove_points(diagram, [Fraction(value) for value in values], radius=radius):
        if isinstance(outcome, Refusal):
            print(f"{outcome.branch}, l = {outcome.l[0]}: {outcome.reason}", file=sys.stderr)
    pairs = pair_up(diagram, columns)

    print(f"{diagram.title}\n")
    for value in values:
        same = [pair for pair in pairs if pair.theirs["l"] == value]
        for first in range(0, len(same), SOLUTIONS_IN_A_TABLE):
            print(table(same[first : first + SOLUTIONS_IN_A_TABLE]), end="\n\n")
    notes = list(table_differences(pairs)) if pairs else []
    for note in [*notes, *curve_differences(diagram, brackets, quoted)]:
        print(textwrap.fill(note, 100, initial_indent="- ", subsequent_indent="  "))

    (grid,) = export(diagram, "csv", directory / f"{domain}.csv", step=Fraction(1, 20))
    draw_curves(diagram, columns, brackets, grid.with_suffix(".png"))
    met = sum(pair.ours["radius"] <= their_radius(pair.theirs) for pair in pairs)
    print(f"\n{met} of the paper's {len(columns)} solutions are proved within its ρ.")
    print(f"The curves are in {grid.with_suffix('.png')} and {grid}.\n")
    return met == len(columns)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("domains", nargs="*", metavar="DOMAIN", help="segment or square (both)")
    parser.add_argument("-o", "--output", type=Path, default=Path("output/paper"))
    parser.add_argument("--radius", type=float, help="refine until each radius is below this")
    arguments = parser.parse_args()
    if unknown := set(arguments.domains) - set(SIDES):
        parser.error(f"the paper has the segment and the square, not {', '.join(unknown)}")
    met = [
        reproduce(name, arguments.output, arguments.radius) for name in arguments.domains or SIDES
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
