"""The lowest eigenvalues of the linearisation along a branch."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import SymmetricalLogLocator

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches
from continuation.views.figures import style
from continuation.views.palette import COLOURS, DASHES
from continuation.views.smooth_curves import Curve

PANEL_HEIGHT = 1.9
# Below this the axis turns logarithmic: where a branch blows up, μ1 would flatten the others.
LINEAR_DOWN_TO = -10


def plot_eigenvalues(
    diagram: Diagram, ax: Axes | None = None, *, branch: Names = None, legend: bool = True
) -> Axes:
    """Draw the computed μ1 to μ5 along a branch, by default the first."""
    curve = Curve(diagram, chosen_branches(diagram, branch)[0])
    with style.canvas(ax, (style.COLUMN, 2.7)) as ax:
        ax.axhline(0, color="#aaaaaa", linewidth=0.6)
        for entry, mu in zip(_entries(len(curve.mu)), curve.mu, strict=True):
            ax.plot(curve.parameter, mu, **entry)
        for point in curve.special.values():
            kind = "fold" if point.kind == "fold" else "branch point"
            ax.plot(point.parameter, 0, **style.mark(kind))
        if curve.mu.min() < LINEAR_DOWN_TO:
            ax.set_yscale("asinh")
            ax.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=1))
            ax.minorticks_off()
            ax.yaxis.set_major_formatter(style.plain_numbers())
        ax.set_title(style.literal(curve.branch.name, 30))
        ax.set(xlabel=style.symbol(diagram.problem.parameter_name), ylabel=r"$\mu$")
        if legend:
            style.add_legend(ax, [Line2D([], [], **entry) for entry in _entries(len(curve.mu))])
    return ax


def eigenvalue_panels(diagram: Diagram, branch: Names) -> Figure:
    """One panel for each branch, over the same range."""
    branches = chosen_branches(diagram, branch)
    columns = 2 if len(branches) == 4 else min(len(branches), 3)
    rows = math.ceil(len(branches) / columns)
    width = style.COLUMN if columns == 1 else style.PAGE
    figure = Figure((width, PANEL_HEIGHT * rows + 0.6))
    for number, chosen in enumerate(branches, 1):
        ax = figure.add_subplot(rows, columns, number, sharex=next(iter(figure.axes), None))
        plot_eigenvalues(diagram, ax, branch=chosen.name, legend=False)
    count = np.shape(branches[0].mu)[1]
    handles = [Line2D([], [], **entry) for entry in _entries(count)]
    figure.legend(
        handles=handles, loc="outside lower center", ncols=count, frameon=False, columnspacing=1.2
    )
    return figure


def _entries(count: int) -> list[dict[str, Any]]:
    return [style.line(COLOURS[k], DASHES[k]) | {"label": rf"$\mu_{k + 1}$"} for k in range(count)]
