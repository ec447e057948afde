"""One branch as lines and marks. Thickness says what is proved; dashes never do."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from continuation.diagram.diagram import Diagram
from continuation.views.coverage import Coverage
from continuation.views.figures import style
from continuation.views.figures.separation import clearances
from continuation.views.palette import INDEX_DASHES, look
from continuation.views.smooth_curves import Array, Curve
from continuation.views.stability import stretches

MOST_NAMED_BRANCHES = 24
HIGHEST_INDEX = len(INDEX_DASHES) - 1  # it stands for all above it, too


def draw_branch(
    ax: Axes, diagram: Diagram, curve: Curve, proved: Coverage, heights: Array, lines: str | None
) -> set[str]:
    """Draw `heights` along a curve, with its proofs and special points; return the kinds drawn.

    Dashes show the "branch" or the "stability", as `lines` says; with None there are none.
    """
    name = curve.branch.name
    colour, own_dashes = look(diagram, name)
    parts = stretches(curve) if lines == "stability" else []
    last = float(curve.position[-1])
    kinds = set()

    def nature(step: tuple[float, float]) -> tuple[bool, int | None]:
        indices = (min(p.morse_index, HIGHEST_INDEX) for p in parts if p.stop >= step[1])
        is_proved = any(r.start <= step[0] and step[1] <= r.stop for r in proved.ranges)
        return is_proved, next(indices, None)

    # The thin line leaves out the proved ranges, or it would fill the gaps of their dashes.
    ends = [end for found in proved.ranges for end in (found.start, found.stop)]
    breaks = sorted({0, last, *ends, *(part.stop for part in parts)})
    for (is_proved, index), run in groupby(pairwise(breaks), nature):
        steps = list(run)
        x, y = (curve.cut(steps[0][0], steps[-1][1], a) for a in (curve.parameter, heights))
        dashes = own_dashes if lines == "branch" else INDEX_DASHES[index or 0]
        gid = "proved" if is_proved else "computed"
        ax.plot(x, y, gid=gid, **style.line(colour, dashes, proved=is_proved))
        kinds |= {"proved range" if is_proved else "computed range"}
        if index is not None and _is_in_view(ax, x):
            kinds.add(_index_label(index))
    if last == 0:
        ax.plot(curve.parameter, heights, ".", color=colour)

    marks = [("proved solution", point.position) for point in proved.points]
    for place, point in curve.special.items():
        if point.branch == name:
            kind = "fold" if point.kind == "fold" else "branch point"
            if place in proved.bifurcations:
                kind = "proved fold" if point.kind == "fold" else "proved bifurcation"
            marks.append((kind, place))
    for kind in dict.fromkeys(kind for kind, _ in marks):
        positions = [position for other, position in marks if other == kind]
        x, y = (np.interp(positions, curve.position, a) for a in (curve.parameter, heights))
        ax.plot(x, y, gid=kind, **style.mark(kind, colour if kind == "proved solution" else None))
        if any(_is_in_view(ax, value) for value in x[:, None]):
            kinds.add(kind)
    return kinds


def legend_entries(
    diagram: Diagram, curves: Sequence[Curve], kinds: set[str], lines: str
) -> list[Line2D]:
    entries = []
    for number, curve in enumerate(curves[:MOST_NAMED_BRANCHES], 1):
        label = style.literal(curve.branch.name, 30)
        colour, dashes = look(diagram, curve.branch.name)
        if lines == "stability":
            label, dashes = f"({number}) {label}" if len(curves) > 1 else label, ()
        entries.append(Line2D([], [], label=label, **style.line(colour, dashes)))
    if len(curves) > len(entries):
        entries.append(Line2D([], [], linestyle="none", label=f"{len(curves) - len(entries)} more"))
    if lines == "stability" and len(diagram.branches) == 1:
        entries = []  # its entry would look like that of the stable part
    for index, dashes in enumerate(INDEX_DASHES):
        if _index_label(index) in kinds:
            entries.append(
                Line2D([], [], label=_index_label(index), **style.line(style.GREY, dashes))
            )
    return entries + style.key(kinds)


def number_branches(ax: Axes, diagram: Diagram, curves: Sequence[Curve], measure: str) -> None:
    """Put each branch's number on it where there is most room, for print in grey."""
    ax.autoscale_view()
    to_shares = ax.transData + ax.transAxes.inverted()
    drawn = [np.column_stack([curve.parameter, curve.measures[measure]]) for curve in curves]
    shares = [
        np.nan_to_num(to_shares.transform(points), nan=9, posinf=9, neginf=9) for points in drawn
    ]
    marks = [line.get_xydata() for line in ax.lines if line.get_gid() in style.MARKS]
    taken = [place for points in marks for place in to_shares.transform(points)]
    for k, room in enumerate(clearances(shares, 0.15)[:MOST_NAMED_BRANCHES]):
        edges = np.minimum(shares[k], 1 - shares[k]) - (0.03, 0.02)
        room = np.minimum(room, (edges * (1, 4)).min(axis=1))
        for place in taken:
            room = np.fmin(room, np.linalg.norm(shares[k] - place, axis=1) - 0.035)
        if room.max() > 0.008:
            taken.append(shares[k][room.argmax()])
            ax.annotate(
                str(k + 1),
                drawn[k][room.argmax()],
                ha="center",
                va="center_baseline",
                fontsize="x-small",
                bbox={
                    "boxstyle": "circle,pad=0.12",
                    "facecolor": "white",
                    "edgecolor": look(diagram, curves[k].branch.name)[0],
                    "linewidth": 0.5,
                },
            )


def _index_label(index: int) -> str:
    return f"index {'≥ ' * (index == HIGHEST_INDEX)}{index}" if index else "stable (index 0)"


def _is_in_view(ax: Axes, x: Array) -> bool:
    return ax.get_autoscalex_on() or bool(
        x.max() >= ax.get_xlim()[0] and x.min() <= ax.get_xlim()[1]
    )
