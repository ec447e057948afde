"""Lines, marks and labels that all figures share."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter
from matplotlib.transforms import offset_copy

from continuation.diagram.diagram import Diagram
from continuation.errors import InputError
from continuation.problems.inputs import real
from continuation.views.headings import has_full_norm, own_title, right_side, setting
from verification.claims.formula import typeset, typeset_name

COLUMN, PAGE = 3.5, 7.0  # widths in inches
SMALLEST, LARGEST = 2, 30  # sides that a user may ask for, in inches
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
_OFF_SCREEN = ContextVar("off screen", default=False)


@contextmanager
def journal() -> Iterator[None]:
    with mpl.rc_context(fname=Path(__file__).with_name("journal.mplstyle")):
        yield


@contextmanager
def off_screen() -> Iterator[None]:
    """Make figures without pyplot, so that no window opens and no figure stays behind."""
    token = _OFF_SCREEN.set(True)
    try:
        with journal():
            yield
    finally:
        _OFF_SCREEN.reset(token)


@contextmanager
def new_figure(size: tuple[float, float], about: Diagram | None = None) -> Iterator[Figure]:
    """A figure in our style, headed by the equation. A notebook or `plt.show()` shows it."""
    with journal():
        if _OFF_SCREEN.get():
            figure = Figure(size)
        else:
            from matplotlib import pyplot

            figure = pyplot.figure(figsize=size)
        if about is not None:
            add_heading(figure, about)
        yield figure


@contextmanager
def panels(
    ax: Axes | None,
    size: tuple[float, float],
    heights: Sequence[float],
    about: Diagram | None = None,
    projection: str | None = None,
) -> Iterator[list[Axes]]:
    """The caller's axes in the caller's style, or a column of new ones in ours."""
    if ax is not None:
        yield [ax]
        return
    with new_figure(size, about) as figure:
        options: dict[str, Any] = {
            "height_ratios": heights,
            "subplot_kw": {"projection": projection},
        }
        figure.subplots(len(heights), sharex=True, **options)
        figure.align_ylabels()
        yield figure.axes


def add_heading(figure: Figure, diagram: Diagram) -> None:
    """The user's title and the equation, on as few lines as fit."""
    problem, title = diagram.problem, own_title(diagram)
    width = int(15 * figure.get_figwidth())  # in characters
    above = [literal(title, width, 2)] if title else []
    choices: list[list[str]] = [[]]
    if problem.domain is not None:
        place = literal(setting(problem), width, 3)
        sides = [f"f(x, u, {typeset_name(problem.parameter_name, 'latex')})"]
        if (formula := right_side(problem)) and len(formula.text) < 3 * width:
            sides.insert(0, typeset(formula, "latex"))
        equations = [rf"$-\Delta u = {side}$" for side in sides]
        choices = [rows for one in equations for rows in ([f"{one}  {place}"], [one, place])]
    for rows in choices if above or choices[0] else []:
        heading = figure.suptitle("\n".join(above + rows), fontsize="medium")
        with suppress(RecursionError):  # mathtext follows fewer nested powers than a formula may
            for size in ("medium", "small", "x-small") if len(rows) > 1 else ("medium",):
                heading.set_fontsize(size)
                if heading.get_window_extent().width <= 0.97 * figure.bbox.width:
                    return


def checked_size(size: tuple[float, float] | None) -> tuple[float, float] | None:
    if size is None:
        return None
    sides = [real(side, "a side of the figure") for side in size] if np.shape(size) == (2,) else []
    if not sides or not SMALLEST <= min(sides) <= max(sides) <= LARGEST:
        raise InputError(f"the size is a width and a height of {SMALLEST} to {LARGEST} inches")
    return sides[0], sides[1]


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
        entries += [
            Line2D([], [], label="proved", **line(GREY, proved=True)),
            Line2D([], [], label="only computed", **line(GREY)),
        ]
    return entries + [Line2D([], [], label=kind, **mark(kind)) for kind in MARKS if kind in kinds]


def add_legend(ax: Axes, entries: Sequence[Line2D]) -> None:
    """Under the axes, where it hides nothing, if the figure's layout makes room there."""
    if not entries:
        return
    labels = [str(entry.get_label()) for entry in entries]
    options: dict[str, Any] = {"frameon": False, "handlelength": 2.6, "handletextpad": 0.5}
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
