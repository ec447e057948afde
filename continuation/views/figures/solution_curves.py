"""The bifurcation diagram: a measure of each solution against the parameter."""

from collections.abc import Sequence

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches
from continuation.views.coverage import Coverage, coverage
from continuation.views.figures import style
from continuation.views.figures.zoom import add_zoom
from continuation.views.palette import look
from continuation.views.smooth_curves import Array, Curve, check_measure, is_logarithmic

MOST_NAMED_BRANCHES = 24


def plot_diagram(
    diagram: Diagram,
    ax: Axes | None = None,
    *,
    measure: str = "h1_norm",
    branch: Names = None,
    legend: bool = True,
    zoom: bool = True,
) -> Axes:
    """Draw the solution curves: thick where proved, thin where only computed.

    `measure` is "h1_norm", "peak" or "asymmetry". With `zoom`, an inset enlarges the place
    where bifurcation points crowd, if there is one and the curves leave room.
    """
    check_measure(measure)
    curves = [Curve(diagram, chosen) for chosen in chosen_branches(diagram, branch)]
    proved = [coverage(diagram, curve) for curve in curves]
    with style.canvas(ax, diagram_size(diagram)) as ax:
        kinds = _draw(ax, diagram, curves, proved, measure)
        ax.set_xlabel(style.symbol(diagram.problem.parameter_name))
        ax.set_ylabel(style.MEASURE_LABELS[measure])
        ax.margins(x=0.025)
        if is_logarithmic(curves, measure):
            _logarithmic(ax)
        elif not any(curve.measures[measure].any() for curve in curves):
            ax.set_ylim(-0.05, 1)
        if legend:
            style.add_legend(ax, branch_entries(diagram, curves) + style.key(kinds))
        if zoom and (inset := add_zoom(ax, curves, measure)):
            members = [curves[k] for k in inset.members]
            _draw(inset.ax, diagram, members, [proved[k] for k in inset.members], inset.measure)
    return ax


def diagram_size(diagram: Diagram) -> tuple[float, float]:
    return style.COLUMN, 3.0 + 0.06 * min(len(diagram.branches), MOST_NAMED_BRANCHES)


def branch_entries(diagram: Diagram, curves: Sequence[Curve]) -> list[Line2D]:
    names = [curve.branch.name for curve in curves]
    entries = [
        Line2D([], [], label=style.literal(name, 30), **style.branch_line(diagram, name))
        for name in names[:MOST_NAMED_BRANCHES]
    ]
    if len(names) > len(entries):
        entries.append(Line2D([], [], linestyle="none", label=f"{len(names) - len(entries)} more"))
    return entries


def draw_branch(
    ax: Axes,
    diagram: Diagram,
    curve: Curve,
    proved: Coverage,
    heights: Array,
    *,
    dashed: bool = True,
) -> set[str]:
    """Draw `heights` along a curve, with its proofs and special points; return the kinds drawn."""
    name = curve.branch.name
    colour, dashes = look(diagram, name)
    dashes = dashes if dashed else ()
    kinds = set()

    # The thin line leaves out the proved ranges, or it would fill the gaps of their dashes.
    reached = 0.0
    last = float(curve.position[-1])
    for start, stop in [*sorted((r.start, r.stop) for r in proved.ranges), (last, last)]:
        for a, b, is_proved in ((reached, start, False), (start, stop, True)):
            if a < b:
                x, y = curve.cut(a, b, curve.parameter), curve.cut(a, b, heights)
                gid = "proved" if is_proved else "computed"
                ax.plot(x, y, gid=gid, **style.line(colour, dashes, proved=is_proved))
                kinds |= {"proved range"} if is_proved else set()
        reached = max(reached, stop)
    if last == 0:
        ax.plot(curve.parameter, heights, ".", color=colour)

    marks = [("proved solution", point.position) for point in proved.points]
    for index, point in curve.special.items():
        if point.branch == name:
            kind = "fold" if point.kind == "fold" else "branch point"
            marks.append(("proved bifurcation" if index in proved.bifurcations else kind, index))
    for kind in dict.fromkeys(kind for kind, _ in marks):
        positions = [position for other, position in marks if other == kind]
        ax.plot(
            [curve.at(position, curve.parameter) for position in positions],
            [curve.at(position, heights) for position in positions],
            gid=kind,
            **style.mark(kind, colour if kind == "proved solution" else None),
        )
        kinds.add(kind)
    return kinds


def _draw(
    ax: Axes, diagram: Diagram, curves: list[Curve], proved: list[Coverage], measure: str
) -> set[str]:
    return {
        kind
        for curve, found in zip(curves, proved, strict=True)
        for kind in draw_branch(ax, diagram, curve, found, curve.measures[measure])
    }


def _logarithmic(ax: Axes) -> None:
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    if high < 1000 * low:
        ax.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        ax.yaxis.set_major_formatter(style.plain_numbers())
        ax.yaxis.set_minor_formatter(ticker.NullFormatter())
