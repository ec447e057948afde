"""The lowest eigenvalues of the linearisation along a branch."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, SymmetricalLogLocator

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches
from continuation.errors import InputError
from continuation.views.figures import canvas, style
from continuation.views.figures.framing import Framing, Pair
from continuation.views.palette import COLOURS, DASHES
from continuation.views.smooth_curves import Curve

PANEL_HEIGHT = 1.9
# Below this the axis turns logarithmic: where a branch blows up, μ1 would flatten the others.
LINEAR_DOWN_TO = -10


def plot_eigenvalues(
    diagram: Diagram,
    ax: Axes | None = None,
    *,
    branch: Names = None,
    window: Pair | None = None,
    limits: Pair | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    size: Pair | None = None,
    equation: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw the computed μ1 to μ5 along a branch, by default the first.

    Several branches get a panel each, over their own ranges; the first panel is returned.
    """
    if yscale == "log":
        raise InputError("eigenvalues change sign, so their axis cannot be logarithmic")
    framing = Framing(window, limits, xscale, yscale)
    curves = framing.shown([Curve(diagram, chosen) for chosen in chosen_branches(diagram, branch)])
    curves = curves[:1] if branch is None else curves
    handles = [Line2D([], [], **entry) for entry in _entries(len(curves[0].mu))]
    size = canvas.checked_size(size)
    heading = diagram if equation else None
    if len(curves) == 1:
        with canvas.panels(ax, size or (style.COLUMN, 2.9), [1], heading) as (ax,):
            _draw(ax, curves[0], framing)
            style.add_legend(ax, handles if legend else [], handle=1.7)
        return ax
    if ax is not None:
        raise InputError("one pair of axes holds the eigenvalues of one branch")
    columns = 2 if len(curves) == 4 else min(len(curves), 3)
    rows = math.ceil(len(curves) / columns)
    with canvas.new_figure(size or (style.PAGE, PANEL_HEIGHT * rows + 0.8), heading) as figure:
        for number, curve in enumerate(curves, 1):
            _draw(figure.add_subplot(rows, columns, number), curve, framing)
        if legend:
            place: dict[str, Any] = {"loc": "outside lower center", "ncols": len(handles)}
            figure.legend(handles=handles, frameon=False, columnspacing=1.2, **place)
    return figure.axes[0]


def _draw(ax: Axes, curve: Curve, framing: Framing) -> None:
    ax.axhline(0, color="#aaaaaa", linewidth=0.6)
    for entry, mu in zip(_entries(len(curve.mu)), curve.mu, strict=True):
        ax.plot(curve.parameter, mu, **entry)
    for point in curve.special.values():
        ax.plot(
            point.parameter, 0, **style.mark("fold" if point.kind == "fold" else "branch point")
        )
    shown = curve.mu
    if _is_constant_and_far(curve) and not framing.limits:
        shown, first = curve.mu[1:], f"{curve.mu[0].mean():.3g}".replace("-", "−")
        ax.set_ylabel(rf"$\mu_k$   ($\mu_1$ = {first})")
    else:
        ax.set_ylabel(r"$\mu_k$")
    points = np.vstack([framing.visible(curve, mu) for mu in (*shown, 0 * curve.parameter)])
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=(1, 2, 5, 10)))
    if points[:, 1].min() < LINEAR_DOWN_TO and not (framing.yscale or framing.limits):
        ax.set_yscale("asinh")
        ax.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=1))
        ax.minorticks_off()
        ax.yaxis.set_major_formatter(style.plain_numbers())
    framing.frame(ax, points, is_log=False)
    if shown is not curve.mu:
        low, high = points[:, 1].min(), points[:, 1].max()
        ax.set_ylim(low - 0.08 * (high - low), high + 0.08 * (high - low))
    if framing.window and np.ptp(points[:, 0]):
        ax.set_xlim(points[:, 0].min(), points[:, 0].max())
    ax.set_title(style.literal(curve.branch.name, 30))
    ax.set_xlabel(style.symbol(curve.branch.problem.parameter_name))


def _is_constant_and_far(curve: Curve) -> bool:
    """For a pure power μ1 = 1 − p, which says nothing and would leave most of the panel empty."""
    first, *others = curve.mu
    if not others or np.ptp(first) > 1e-4:
        return False
    return bool(min(others[0].min(), 0) - first[0] > np.ptp([0, others[0].min(), others[-1].max()]))


def _entries(count: int) -> list[dict[str, Any]]:
    return [style.line(COLOURS[k], DASHES[k]) | {"label": rf"$\mu_{k + 1}$"} for k in range(count)]
