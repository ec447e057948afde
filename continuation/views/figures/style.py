"""Lines, marks and labels that all figures share."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter
from matplotlib.transforms import offset_copy

from continuation.diagram.diagram import Diagram
from continuation.diagram.headings import has_full_norm
from continuation.errors import InputError
from verification.claims.formula import typeset_name

COLUMN, PAGE = 3.5, 7.0  # widths in inches
THIN, THICK = 0.8, 1.9  # computed and proved lines, in points
MOST_LEGEND_COLUMNS = 5
INK, GREY = "#222222", "#666666"

MEASURE_LABELS = {"h1_norm": r"$\|\nabla u\|$", "peak": r"$\max\,|u|$", "asymmetry": "asymmetry"}
RIM = {"markeredgecolor": "white", "markeredgewidth": 0.5}
MARKS: dict[str, dict[str, Any]] = {
    "branch point": {"marker": "D", "markersize": 3.6, "markerfacecolor": "white"},
    "proved bifurcation": {"marker": "D", "markersize": 4.6, "markerfacecolor": INK, **RIM},
    "fold": {"marker": "s", "markersize": 3.8, "markerfacecolor": "white"},
    "proved fold": {"marker": "s", "markersize": 4.8, "markerfacecolor": INK, **RIM},
    "proved solution": {
        "marker": "o",
        "markersize": 4.8,
        "markerfacecolor": GREY,
        "zorder": 5,
        **RIM,
    },
}


@contextmanager
def journal() -> Iterator[None]:
    with mpl.rc_context(fname=Path(__file__).with_name("journal.mplstyle")):
        yield


def check_choice(what: str, choice: str | None, choices: Sequence[str]) -> None:
    if choice is not None and choice not in choices:
        raise InputError(f"unknown {what} {choice!r}: choose from {', '.join(choices)}")


def measure_label(diagram: Diagram, measure: str) -> str:
    is_full = measure == "h1_norm" and has_full_norm(diagram.problem)
    return r"$\|u\|_{H^1}$" if is_full else MEASURE_LABELS.get(measure, measure)


def literal(text: str, width: int = 60, lines: int = 1) -> str:
    """A user's text, wrapped to fit, and never read as mathematics."""
    rows = textwrap.wrap(text, width)
    if len(rows) > lines:
        rows[lines - 1 :] = [" ".join(rows[lines - 1 :])[: width - 1] + "…"]
    return "\n".join(rows).replace("$", r"\$")


def symbol(name: str) -> str:
    """The name of the parameter, as in the equation, unless a formula could not hold it."""
    latex = typeset_name(name, "latex")
    return literal(name) if "?" in latex or len(name) > 32 else f"${latex}$"


def plain_numbers() -> FuncFormatter:
    """Tick labels in full, with no offset and no powers of ten."""
    return FuncFormatter(lambda value, _: f"{value:.8g}".replace("-", "−"))


def line(colour: str, dashes: Sequence[float] = (), *, proved: bool = False) -> dict[str, Any]:
    width = THICK if proved else THIN
    unit = width if mpl.rcParams["lines.scale_dashes"] else 1
    return {
        "color": colour,
        "linewidth": width,
        "zorder": 2 if proved else 2.1,  # a thick line must not hide that its neighbour is thin
        "linestyle": (0, tuple(length / unit for length in dashes)) if dashes else "-",
        # A cap would reach past the end of what is proved.
        "solid_capstyle": "butt",
        "dash_capstyle": "butt",
    }


def mark(kind: str, colour: str | None = None) -> dict[str, Any]:
    common = {"linestyle": "none", "markeredgecolor": INK, "markeredgewidth": 0.6, "zorder": 6}
    return common | MARKS[kind] | ({"markerfacecolor": colour} if colour else {})


def key(kinds: set[str]) -> list[Line2D]:
    """Legend entries for the kinds of line and mark that were drawn."""
    entries = []
    if "proved range" in kinds:
        entries.append(Line2D([], [], label="proved", **line(GREY, proved=True)))
        if "computed range" in kinds:
            entries.append(Line2D([], [], label="only computed", **line(GREY)))
    return entries + [Line2D([], [], label=kind, **mark(kind)) for kind in MARKS if kind in kinds]


def add_legend(ax: Axes, entries: Sequence[Line2D], handle: float = 2.6) -> None:
    """Under the axes, where it hides nothing, if the figure's layout makes room there."""
    if not entries:
        return
    labels = [str(entry.get_label()) for entry in entries]
    options: dict[str, Any] = {"frameon": False, "handlelength": handle, "handletextpad": 0.5}
    figure = ax.figure.figure
    if not isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine):
        ax.legend(entries, labels, **options)
        return
    size = ax.xaxis.label.get_fontproperties().get_size_in_points()
    options |= {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "bbox_transform": offset_copy(ax.transAxes, figure, y=-2.7 * size, units="points"),
        "borderpad": 0,
        "columnspacing": 1.2,
        "labelspacing": 0.25,
    }
    for columns in range(min(len(entries), MOST_LEGEND_COLUMNS), 0, -1):
        legend = ax.legend(entries, labels, ncols=columns, **options)
        if legend.get_window_extent().width <= 1.05 * ax.bbox.width:
            break
