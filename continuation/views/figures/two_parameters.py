"""The curve of a bifurcation point in the plane of two parameters."""

from typing import Any

from matplotlib.axes import Axes

from continuation.diagram.locus import Locus
from continuation.views.figures.canvas import panels
from continuation.views.figures.style import COLUMN, symbol

LOCUS_SIZE = COLUMN, 2.7


def plot_locus(locus: Locus, ax: Axes | None = None, **style: Any) -> Axes:
    label = "fold" if locus.kind == "fold" else "branch point"
    with panels(ax, LOCUS_SIZE, [1]) as (ax,):
        ax.plot(locus.second, locus.parameter, **{"marker": ".", "label": label, **style})
        ax.set(xlabel=symbol(locus.second_name), ylabel=symbol(locus.parameter_name))
    return ax
