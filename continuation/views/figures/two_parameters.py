"""The curve of a bifurcation point in the plane of two parameters."""

from typing import Any

from matplotlib.axes import Axes

from continuation.diagram.locus import Locus


def plot_locus(locus: Locus, ax: Axes | None = None, **style: Any) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(4.5, 3.2), layout="constrained")[1]
    label = "fold" if locus.kind == "fold" else "branch point"
    ax.plot(locus.second, locus.parameter, **{"marker": ".", "label": label, **style})
    ax.set_xlabel(locus.second_name, parse_math=False, style="italic")
    ax.set_ylabel(locus.parameter_name, parse_math=False, style="italic")
    return ax
