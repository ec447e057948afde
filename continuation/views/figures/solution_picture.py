"""One solution: a curve in 1D, a map in 2D, three slices through the peak in 3D."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from continuation.diagram.solution import Solution
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.views.figures import style
from continuation.views.sections import AXIS_NAMES, Section, sections, value_range

POINTS_A_SIDE = {1: 401, 2: 121, 3: 81}
BANDS = 12
GAP = 0.08  # between slices, as a share of the longest side
MIRROR_DASHES = {1: (0, (4, 3)), -1: (0, (1, 2))}


def plot_solution(solution: Solution, ax: Axes | None = None, *, bare: bool = False) -> Axes:
    """Draw a solution with its mirror lines: dashed where it is even, dotted where it is odd.

    `bare` leaves out ticks and labels, for a thumbnail.
    """
    box = solution.problem.box
    if box is None:
        raise InputError("only a solution on a box can be drawn: use its coefficients on your mesh")
    pictures = sections(solution, box, POINTS_A_SIDE[box.dimension], solution.group)
    with style.canvas(ax, (style.COLUMN, min(style.COLUMN / picture_shape(box), 5) + 0.4)) as ax:
        if box.dimension == 1:
            _draw_graph(ax, pictures[0], bare)
        else:
            _draw_maps(ax, pictures, box, bare)
        if bare or box.dimension == 3:
            ax.set_axis_off()
    return ax


def picture_shape(box: Box) -> float:
    """The width over the height of a solution's picture, kept within what a page can hold."""
    if box.dimension == 1:
        return 1.4
    return float(np.clip(_true_shape(box), 0.1, 10))


def _true_shape(box: Box) -> float:
    if box.dimension == 2:
        return box.sides[0] / box.sides[1]
    x, y, z = box.sides
    return (2 * x + y + 2 * GAP * max(box.sides)) / max(y, z)


def _draw_graph(ax: Axes, picture: Section, bare: bool) -> None:
    (x,), u = picture.coordinates, picture.values
    ax.fill_between(x, u, color="#0072B2", alpha=0.15, linewidth=0)
    ax.plot(x, u, color="#0072B2", linewidth=1.1)
    for mirror in picture.mirrors:
        dashes = MIRROR_DASHES[mirror.sign]
        ax.axvline(mirror.ends[0][0], color=style.GREY, linewidth=0.6, linestyle=dashes)
    low, high = value_range([picture])
    ax.set(xlim=(x[0], x[-1]), ylim=(1.06 * low - 0.02 * high, 1.06 * high))
    if not bare:
        ax.set(xlabel="$x$", ylabel="$u$")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(ticker.MaxNLocator(3, steps=(1, 2, 5, 10)))


def _draw_maps(ax: Axes, pictures: list[Section], box: Box, bare: bool) -> None:
    low, high = value_range(pictures)
    is_signed = low < 0
    levels = np.linspace(low, high, BANDS + (0 if is_signed else 1))  # no edge at u = 0
    colours: dict[str, Any] = {"cmap": "viridis"}
    if is_signed:  # short of the darkest shades, on which contours would be lost
        colours = {"cmap": "RdBu_r", "vmin": 1.35 * low, "vmax": 1.35 * high}
    left = 0.0
    for picture in pictures:
        x, y = picture.coordinates
        values = np.clip(picture.values.T, low, high)
        bands = ax.contourf(left + x, y, values, levels, **colours)
        bands.set(edgecolor="face", linewidth=0.2)  # or seams show in a PDF
        if is_signed and np.abs(values).max() > levels[BANDS // 2]:
            # Negative contours are dashed, which keeps the sign in grey.
            ax.contour(left + x, y, values, levels[1:-1], colors=style.INK, linewidths=0.3)
        ax.add_patch(Rectangle((left, 0), x[-1], y[-1], fill=False, linewidth=0.5, clip_on=False))
        for mirror in picture.mirrors:
            (x0, y0), (x1, y1) = mirror.ends
            ax.plot(
                [left + x0, left + x1],
                [y0, y1],
                color=style.INK if is_signed else "white",
                linewidth=0.4 if bare and box.dimension == 3 else 0.55,
                linestyle=MIRROR_DASHES[mirror.sign],
            )
        if picture.level and not bare:
            ax.annotate(
                f"${AXIS_NAMES[picture.level[0]]}$ = {picture.level[1]:.3g}",
                (left + x[-1] / 2, 0),
                (0, -2),
                textcoords="offset points",
                ha="center",
                va="top",
                fontsize="small",
            )
        right = left + x[-1]
        left = right + GAP * max(box.sides)
    ax.set(xlim=(0, right), ylim=(0, max(picture.coordinates[1][-1] for picture in pictures)))
    ax.set_aspect(_true_shape(box) / picture_shape(box))
    if box.dimension == 2 and not bare:
        ax.set(xlabel="$x$", ylabel="$y$")
