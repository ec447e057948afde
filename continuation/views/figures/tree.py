"""The tree of symmetries: which branch grows from which, where, and with what Morse index."""

from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from continuation.diagram.branch import Branch
from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches
from continuation.views.coverage import Coverage, coverage
from continuation.views.figures import canvas, style
from continuation.views.figures.branch_lines import draw_branch
from continuation.views.figures.framing import Framing, Pair
from continuation.views.figures.solution_picture import picture_shape, plot_solution
from continuation.views.smooth_curves import Array, Curve
from continuation.views.stability import stretches

ROW_HEIGHT = 0.5  # inches
SHEET_GAP = 0.45  # rows between the two sides of a fold
LABELLED_SHARE = 0.035  # of the range: a shorter stretch has no room for its Morse index


def plot_tree(
    diagram: Diagram,
    ax: Axes | None = None,
    *,
    branch: Names = None,
    window: Pair | None = None,
    xscale: str | None = None,
    size: Pair | None = None,
    equation: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw each branch as a bar under its parent, with a picture of its largest solution.

    The numbers on the bars are computed Morse indices. With `branch`, draw it and its offspring.
    """
    framing = Framing(window, xscale=xscale)
    curves = framing.shown([Curve(diagram, member) for member in _family(diagram, branch)])
    heights, bottom = _lanes(curves)
    domain = diagram.problem.domain
    width = style.PAGE if domain is not None and picture_shape(domain) > 2 else 4.6
    size = canvas.checked_size(size) or (width, ROW_HEIGHT * (bottom + 0.6) + 1.2)
    with canvas.panels(ax, size, [1], diagram if equation else None) as (ax,):
        kinds = set()
        for curve in curves:
            lane, proved = heights[curve.branch.name], coverage(diagram, curve)
            kinds |= draw_branch(ax, diagram, curve, proved, lane, None)
            _join_children(ax, curve, proved, curves, heights)
        framing.frame_parameter(ax)
        middles = [float(lane.min() + lane.max()) / 2 for lane in heights.values()]
        for curve, middle in zip(curves, middles, strict=True):
            _write_indices(ax, curve, heights[curve.branch.name])
            _add_thumbnail(ax, curve.branch, (bottom - middle) / (bottom + 0.6), 1 / (bottom + 0.6))
        ax.set_yticks(middles, [_label(curve) for curve in curves])
        ax.set(ylim=(bottom, -0.6), xlabel=style.symbol(diagram.problem.parameter_name))
        ax.tick_params(axis="y", length=0)
        ax.spines[["left", "top", "right"]].set_visible(False)
        if legend:
            index = Line2D([], [], linestyle="none", color="k", label="computed Morse index")
            index.set(marker=r"$\mathrm{2}$", markersize=5.5, markeredgewidth=0)
            style.add_legend(ax, [*style.key(kinds), index])
    return ax


def _family(diagram: Diagram, root: Names) -> list[Branch]:
    """Depth first, the last born first: then no line to a child crosses another bar."""
    branches = chosen_branches(diagram, None)
    names = {branch.name for branch in branches}
    roots = [branch for branch in branches if branch.parent not in names]
    if root is not None:  # parents first, as the diagram lists them
        roots = [branch for branch in branches if branch in chosen_branches(diagram, root)]
    waiting = roots[::-1]
    family: list[Branch] = []
    while waiting:
        member = waiting.pop()
        if member in family:  # it was named, and is also the offspring of one that was
            continue
        family.append(member)
        children = [branch for branch in branches if branch.parent == family[-1].name]
        waiting += sorted(children, key=lambda child: (child.parameter[0], -children.index(child)))
    return family


def _lanes(curves: list[Curve]) -> tuple[dict[str, Array], float]:
    """The height of each curve, which steps down at each fold, and the foot of the tree."""
    heights, top = {}, 0.0
    for curve in curves:
        lane = np.zeros_like(curve.position)
        for start, _ in curve.sheets[1:]:
            lane += 0.5 + 0.5 * np.sign(curve.position - start)
        ends = curve.branch.parameter[[0, -1]], curve.branch.h1_norm[[0, -1]]
        if len(curve.sheets) > 2 and all(np.isclose(*pair) for pair in ends):
            # A loop comes back to the height at which it began.
            lane[curve.position >= curve.sheets[-1][0]] = 0
            lane[curve.position == curve.sheets[-1][0]] = lane.max() / 2
        heights[curve.branch.name] = top + SHEET_GAP * lane
        top += 1 + SHEET_GAP * float(lane.max())
    return heights, top - 0.45


def _join_children(
    ax: Axes, parent: Curve, proved: Coverage, curves: list[Curve], heights: dict[str, Array]
) -> None:
    """A link is thick if the child is proved to start there."""
    for index, point in parent.special.items():
        if point.branch != parent.branch.name:
            continue
        start = parent.at(index, heights[parent.branch.name])
        born = [row["branch"] for row in proved.bifurcations.get(index, {}).get("children", ())]
        for child in curves:
            for birth, other in child.special.items():
                if other is point and child is not parent:
                    end = child.at(birth, heights[child.branch.name])
                    is_proved = child.branch.name in born
                    look = style.line("#999999", proved=is_proved)
                    look["zorder"] = 1
                    gid = "proved birth" if is_proved else "birth"
                    ax.plot([point.parameter] * 2, [start, end], gid=gid, **look)


def _write_indices(ax: Axes, curve: Curve, lane: Array) -> None:
    scale = ax.xaxis.get_transform()
    left, right = scale.transform(np.array(ax.get_xlim()))
    turns = {end for sheet in curve.sheets for end in sheet}
    for first, last, index in stretches(curve):
        for start, stop in pairwise(sorted({first, last, *(k for k in turns if first < k < last)})):
            ends = np.clip(
                np.interp([start, stop], curve.position, curve.parameter), *ax.get_xlim()
            )
            ends = scale.transform(ends)
            if np.ptp(ends) <= LABELLED_SHARE * (right - left):
                continue
            ax.annotate(
                str(index),
                (
                    scale.inverted().transform(ends.mean(keepdims=True))[0],
                    curve.at((start + stop) / 2, lane),
                ),
                (0, 2.5),
                textcoords="offset points",
                ha="center",
                va="bottom",
                fontsize="small",
            )


def _add_thumbnail(ax: Axes, branch: Branch, middle: float, row: float) -> None:
    domain = branch.problem.domain
    if domain is not None:
        # Inches across, so that the layout can make exact room for it.
        edge = ScaledTranslation(1, 0, ax.transAxes)  # type: ignore[arg-type]
        across = ax.figure.dpi_scale_trans + edge
        width = 0.88 * ROW_HEIGHT * float(np.clip(picture_shape(domain), 1, 3.3))
        thumbnail = ax.inset_axes(
            (0.06, middle - 0.44 * row, width, 0.88 * row),
            transform=blended_transform_factory(across, ax.transAxes),
        )
        thumbnail.set_anchor("W")
        plot_solution(branch.solutions[int(branch.h1_norm.argmax())], thumbnail, bare=True)


def _label(curve: Curve) -> str:
    branch, name = curve.branch, style.literal(curve.branch.name, 22)
    if branch.parent and all(point.branch == branch.name for point in curve.special.values()):
        name += f", from {style.literal(branch.parent, 16)}"  # it is born outside the range
    copies = {None: ", a continuum", 1: ""}.get(branch.copies, f", {branch.copies} copies")
    return f"{name}\n{style.literal(branch.symmetry, 16)}{copies}"
