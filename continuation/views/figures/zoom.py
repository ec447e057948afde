"""An inset that enlarges crowded bifurcation points."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from scipy.sparse.csgraph import connected_components

from continuation.views.figures import style
from continuation.views.smooth_curves import Array, Curve

# Lengths are shares of the axes' width and height.
CROWDED = 0.045
COINCIDENT = 1e-5
INSET_SIZES = (0.42, 0.36, 0.3, 0.25)
LABEL_ROOM = (0.16, 0.08)
CLEARANCE = 0.025


class Zoom(NamedTuple):
    """Empty axes, with the curves that meet in them and the measure to draw."""

    ax: Axes
    members: list[int]
    measure: str


def add_zoom(ax: Axes, curves: Sequence[Curve], measure: str) -> Zoom | None:
    """An inset on the largest crowd of points, in a place that no curve passes through."""
    ax.autoscale_view()
    to_shares = ax.transData + ax.transAxes.inverted()
    drawn = [
        to_shares.transform(np.column_stack([curve.parameter, curve.measures[measure]]))
        for curve in curves
    ]
    # A point is listed once for each curve through it.
    points = [
        (number, to_shares.transform((point.parameter, curve.at(index, curve.measures[measure]))))
        for number, curve in enumerate(curves)
        for index, point in curve.special.items()
    ]
    members = _largest_crowd(np.array([place for _, place in points])) if points else []
    if not members:
        return None
    crowd = np.array([points[k][1] for k in members])
    place = _free_place(np.concatenate(drawn), crowd.mean(axis=0))
    if place is None:
        return None

    meeting = sorted({points[k][0] for k in members})
    low, high = _window(crowd, np.concatenate([drawn[k] for k in meeting]))
    (left, bottom), (right, top) = to_shares.inverted().transform([low, high])
    inset = ax.inset_axes(place, xlim=(left, right), ylim=(bottom, top))
    size = 0.75 * ax.xaxis.label.get_fontproperties().get_size_in_points()
    # Where symmetry breaks, the norms of the branches stay too close for any zoom to part them.
    asymmetry = _asymmetries([curves[k] for k in meeting], left, right)
    if measure == "h1_norm" and np.ptp(asymmetry) > 1e-3:
        measure, margin = "asymmetry", 0.1 * np.ptp(asymmetry)
        inset.set_ylim(asymmetry.min() - margin, asymmetry.max() + margin)
        inset.set_ylabel(measure, fontsize=size, color=style.GREY, labelpad=1)
    inset.tick_params(labelsize=size, length=2, pad=1.5, color=style.GREY, labelcolor=style.GREY)
    inset.spines[:].set(visible=True, color=style.GREY, linewidth=0.5)
    for axis in (inset.xaxis, inset.yaxis):
        axis.set_major_locator(ticker.MaxNLocator(3, steps=(1, 2, 5, 10)))
        axis.set_major_formatter(style.plain_numbers())

    # The frame is kept large enough to be seen around the marks.
    middle, half = (low + high) / 2, np.maximum((high - low) / 2, 0.022)
    edge: dict[str, Any] = {"color": style.GREY, "linewidth": 0.5, "transform": ax.transAxes}
    ax.add_artist(Rectangle(tuple(middle - half), *(2 * half), fill=False, **edge))
    start = np.array(place[:2])
    corners = start + np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * place[2:]
    target = corners[np.linalg.norm(corners - middle, axis=1).argmin()]  # clear of the labels
    source = np.clip(target, middle - half, middle + half)
    ax.plot(*np.column_stack([source, target]), scalex=False, scaley=False, zorder=1, **edge)
    return Zoom(inset, meeting, measure)


def _asymmetries(curves: list[Curve], left: float, right: float) -> Array:
    ends = [
        curve.at(curve.locate(value, sheet), curve.measures["asymmetry"])
        for curve in curves
        for sheet in curve.sheets
        for value in (left, right)
        if curve.span(sheet)[0] <= right and left <= curve.span(sheet)[1]
    ]
    return np.array(ends)


def _largest_crowd(points: Array) -> list[int]:
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    _, labels = connected_components(distances < CROWDED)
    crowds = [np.flatnonzero(labels == label).tolist() for label in np.unique(labels)]
    spread = [crowd for crowd in crowds if np.ptp(points[crowd], axis=0).max() > COINCIDENT]
    return max(spread, key=len, default=[])


def _window(crowd: Array, taken: Array) -> tuple[Array, Array]:
    """Corners of a window on the crowd, tall enough for the curves that leave it."""
    reach = 1.2 * np.ptp(crowd, axis=0).max()
    low, high = crowd.min(axis=0) - reach, crowd.max(axis=0) + reach
    beside = taken[(low[0] < taken[:, 0]) & (taken[:, 0] < high[0]), 1]
    distances = np.abs(beside - crowd[:, 1].mean())
    heights = np.concatenate([crowd[:, 1], beside[distances < max(3 * reach, 0.06)]])
    margin = 0.1 * np.ptp(heights) or reach
    low[1], high[1] = heights.min() - margin, heights.max() + margin
    return low, high


def _free_place(taken: Array, near: Array) -> tuple[float, float, float, float] | None:
    """The largest inset that covers no curve with its labels, as near to `near` as it goes."""
    for size in INSET_SIZES:
        free = []
        for x in np.linspace(LABEL_ROOM[0] + 0.02, 0.99 - size, 12):
            for y in np.linspace(LABEL_ROOM[1] + 0.02, 0.99 - size, 12):
                corner = np.array([x, y])
                low, high = corner - LABEL_ROOM, corner + size + CLEARANCE
                if not np.any(np.all((low < taken) & (taken < high), axis=1)):
                    free.append((np.linalg.norm(corner + size / 2 - near), x, y))
        if free:
            _, x, y = min(free)
            return float(x), float(y), size, size
    return None
