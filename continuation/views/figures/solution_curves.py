"""The bifurcation diagram: a measure of each solution against the parameter."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches
from continuation.errors import InputError
from continuation.views.coverage import coverage
from continuation.views.figures import canvas, style
from continuation.views.figures.branch_lines import (
    MOST_NAMED_BRANCHES,
    draw_branch,
    legend_entries,
    number_branches,
)
from continuation.views.figures.framing import Framing, Pair
from continuation.views.figures.separation import separating_measures
from continuation.views.figures.zoom import add_zoom
from continuation.views.smooth_curves import MEASURES, SAMPLES, Curve
from continuation.views.stability import is_ever_stable

FURTHER_PANEL = 0.65  # of the height of the first


def plot_diagram(
    diagram: Diagram,
    ax: Axes | None = None,
    *,
    measure: Names = None,
    branch: Names = None,
    lines: str | None = None,
    window: Pair | None = None,
    limits: Pair | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    size: Pair | None = None,
    equation: bool = True,
    legend: bool = True,
    zoom: bool = True,
) -> Axes:
    """Draw the solution curves, thick where proved, and return the first panel.

    `measure` is "h1_norm", "peak" or "asymmetry", or a list, for a panel each. By default it is the
    norm, and a new figure gets any panel that is needed to tell the branches apart. Dashes show
    the `lines`: "stability", the default where the Morse index is ever 0, or "branch". With
    `zoom`, an inset enlarges the place where bifurcation points crowd, if the curves leave room.
    """
    style.check_choice("kind of lines", lines, ("stability", "branch"))
    framing = Framing(window, limits, xscale, yscale)
    samples = SAMPLES * (10 if window or limits or xscale == "log" else 1)
    curves = framing.shown([Curve(diagram, b, samples) for b in chosen_branches(diagram, branch)])
    proved = [coverage(diagram, curve) for curve in curves]
    lines = lines or ("stability" if is_ever_stable(curves) else "branch")
    if measure is None and ax is None:
        measures = separating_measures(curves, proved, framing)
    else:
        measures = chosen_measures(measure, most=len(MEASURES) if ax is None else 1)

    def draw(panel: Axes, members: Sequence[int], name: str) -> set[str]:
        return set().union(
            *(
                draw_branch(panel, diagram, curves[k], proved[k], curves[k].measures[name], lines)
                for k in members
            )
        )

    heights = [1, *[FURTHER_PANEL] * (len(measures) - 1)]
    size = canvas.checked_size(size) or diagram_size(len(curves), sum(heights))
    with canvas.panels(ax, size, heights, diagram if equation else None) as axes:
        for panel, name in zip(axes, measures, strict=True):
            if framing.window:
                panel.set_xlim(framing.window)
            kinds = draw(panel, range(len(curves)), name)
            panel.set_ylabel(style.measure_label(diagram, name))
            framing.frame_measure(panel, curves, name)
            framing = replace(framing, limits=None, yscale=None)  # they are the first panel's
        axes[-1].set_xlabel(style.symbol(diagram.problem.parameter_name))
        if legend:
            style.add_legend(axes[-1], legend_entries(diagram, curves, kinds, lines))
        if lines == "stability" and legend and len(curves) > 1:
            for panel, name in zip(axes, measures, strict=True):
                number_branches(panel, diagram, curves, name)
        if zoom and not (window or limits) and (inset := add_zoom(axes[0], curves, measures[0])):
            draw(inset.ax, inset.members, inset.measure)
    return axes[0]


def chosen_measures(measure: Names, most: int = len(MEASURES)) -> list[str]:
    names = [measure] if isinstance(measure, str) else list(dict.fromkeys(measure or MEASURES[:1]))
    for name in names:
        style.check_choice("measure", name, MEASURES)
    if len(names) > most:
        raise InputError("there is only one panel here, so choose one measure")
    return names


def diagram_size(branches: int, panels: float = 1) -> Pair:
    return style.COLUMN, 1.1 + 2.1 * panels + 0.06 * min(branches, MOST_NAMED_BRANCHES)
