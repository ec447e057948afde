"""Which part of a diagram a panel shows, and on what scales."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from continuation.errors import InputError
from continuation.problems.inputs import interval
from continuation.views.figures import style
from continuation.views.smooth_curves import Array, Curve, is_logarithmic

Pair = tuple[float, float]


@dataclass(frozen=True)
class Framing:
    """`window` bounds the parameter and `limits` the height. None leaves a choice to the data."""

    window: Pair | None = None
    limits: Pair | None = None
    xscale: str | None = None
    yscale: str | None = None

    def __post_init__(self) -> None:
        for name, scale in (("window", self.xscale), ("limits", self.yscale)):
            style.check_choice("scale", scale, ("linear", "log"))
            if getattr(self, name) is not None:
                object.__setattr__(self, name, interval(getattr(self, name), f"the {name}"))
                if scale == "log" and getattr(self, name)[0] <= 0:
                    raise InputError(f"on a logarithmic axis the {name} must start above 0")

    def meets(self, parameter: Array) -> bool:
        low, high = self.window or (-np.inf, np.inf)
        reaches = parameter.max() >= low and parameter.min() <= high
        return bool(reaches and (self.xscale != "log" or parameter.max() > 0))

    def shown(self, curves: Sequence[Curve]) -> list[Curve]:
        if found := [curve for curve in curves if self.meets(curve.parameter)]:
            return found
        spans = np.concatenate([curve.parameter for curve in curves])
        where = "in that window" if self.window else "at a positive value, for a logarithmic axis"
        raise InputError(
            f"no branch lies {where}: they run from {spans.min():g} to {spans.max():g}"
        )

    def visible(self, curve: Curve, heights: Array) -> Array:
        """Rows (parameter, height) of the curve within the window, and where it leaves it."""
        points = np.column_stack([curve.parameter, heights])
        low, high = self.window or (-np.inf, np.inf)
        edges = [
            (edge, curve.at(curve.locate(edge, sheet), heights))
            for edge in self.window or ()
            for sheet in curve.sheets
            if curve.span(sheet)[0] <= edge <= curve.span(sheet)[1]
        ]
        points = np.vstack([points[(low <= points[:, 0]) & (points[:, 0] <= high)], *edges])
        return points[points[:, 0] > 0] if self.xscale == "log" else points

    def frame_parameter(self, ax: Axes) -> None:
        ax.margins(x=0.025)
        if self.xscale == "log":
            ax.set_xscale("log")
        if self.window:
            ax.set_xlim(self.window)
        if self.xscale == "log":
            _label_logarithms(ax.xaxis, 30)

    def frame(self, ax: Axes, points: Array, is_log: bool) -> None:
        """Fit the axes, once all is drawn, to the visible `points`."""
        if is_log:
            ax.set_yscale("log")
            points = points[points[:, 1] > 1e-12 * points[:, 1].max()]
        self.frame_parameter(ax)
        if self.window or self.xscale == "log" or is_log:
            ax.dataLim.intervaly = points[:, 1].min(), points[:, 1].max()
            ax.autoscale_view(scalex=False)
        if self.limits:
            ax.set_ylim(self.limits)
        elif not points[:, 1].any():
            ax.set_ylim(-0.05, 1)
        if is_log:
            _label_logarithms(ax.yaxis, 1000)

    def frame_measure(self, ax: Axes, curves: Sequence[Curve], measure: str) -> None:
        parts = [self.visible(curve, curve.measures[measure]) for curve in curves]
        points = np.vstack(parts)
        is_log = self.yscale == "log"
        for curve, part in zip(curves, parts, strict=True):
            if is_log and len(part) and part[:, 1].max() <= 1e-12 * points[:, 1].max():
                raise InputError(
                    f"a logarithmic axis would hide {curve.branch.name}, whose {measure} is 0: "
                    "choose other branches or a linear axis"
                )
        if self.yscale is None and not (self.limits and self.limits[0] <= 0):
            is_log = is_logarithmic(curves, measure) and points[:, 1].max() > 5 * points[:, 1].min()
        self.frame(ax, points, is_log)


def _label_logarithms(axis: Axis, widest: float) -> None:
    """Plain numbers at 1, 2 and 5, up to the ratio `widest` of the ends."""
    low, high = axis.axes.get_xlim() if axis is axis.axes.xaxis else axis.axes.get_ylim()
    if high < widest * low:
        few = high < 5 * low
        axis.set_major_locator(ticker.MaxNLocator(5) if few else ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(style.plain_numbers())
        axis.set_minor_formatter(ticker.NullFormatter())
