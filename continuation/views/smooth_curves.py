"""A branch as a smooth curve through its stored points, for drawing only."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from continuation.diagram.selection import special_points
from continuation.proving.sheets import sheets_of

if TYPE_CHECKING:
    from continuation.diagram.branch import Branch
    from continuation.diagram.diagram import Diagram

Array = NDArray[np.float64]

MEASURES = ("h1_norm", "peak", "asymmetry")
IN_MEASURES = slice(1, 1 + len(MEASURES))
SAMPLES = 400
# A solution whose norm is farther than this from the curve's, relatively, is not on it.
SAME_NORM = 0.05


class Curve:
    """A place on the curve is a position: k at the k-th stored point, fractional in between."""

    def __init__(self, diagram: Diagram, branch: Branch, samples: int = SAMPLES) -> None:
        self.branch = branch
        self.special = special_points(diagram, branch)
        steps = len(branch.solutions) - 1
        self.position = np.linspace(0, steps, steps * max(1, samples // max(steps, 1)) + 1)
        stored = np.column_stack(
            [branch.parameter, *(getattr(branch, name) for name in MEASURES), branch.mu]
        )
        # A norm has a corner where its branch passes through u = 0, at the point of birth.
        corners = [k for k, point in self.special.items() if point.branch != branch.name]
        self._stored, self._corners = stored, corners
        smooth = _interpolate(stored, self.position, corners).T
        self.parameter: Array = smooth[0]
        self.measures: dict[str, Array] = dict(zip(MEASURES, smooth[IN_MEASURES], strict=True))
        self.mu: Array = smooth[IN_MEASURES.stop :]
        self.sheets = [(sheet.first, sheet.last) for sheet in sheets_of(branch)]

    def smoothed(self, columns: Array) -> Array:
        """Further quantities, given at the stored points, as rows along the whole curve."""
        both = np.column_stack([self._stored, columns])
        return _interpolate(both, self.position, self._corners).T[self._stored.shape[1] :]

    def at(self, position: float, values: Array) -> float:
        """One of the curve's arrays at a position."""
        return float(np.interp(position, self.position, values))

    def cut(self, start: float, stop: float, values: Array) -> Array:
        """One of the curve's arrays between two positions, both included."""
        inside = self.position[(start < self.position) & (self.position < stop)]
        return np.asarray(np.interp([start, *inside, stop], self.position, values))

    def span(self, sheet: tuple[int, int]) -> tuple[float, float]:
        low, high = sorted(self.branch.parameter[list(sheet)])
        return float(low), float(high)

    def locate(self, value: float, sheet: tuple[int, int]) -> float:
        """The position on a sheet whose parameter is nearest to a value."""
        parameter, position = self.cut(*sheet, self.parameter), self.cut(*sheet, self.position)
        step = 1 if parameter[0] <= parameter[-1] else -1
        return float(np.interp(value, parameter[::step], position[::step]))

    def sheet_through(self, value: float, norm: float) -> tuple[int, int] | None:
        """The one sheet that passes through a solution with this parameter and norm."""
        distances = {
            sheet: abs(self.at(self.locate(value, sheet), self.measures["h1_norm"]) - norm)
            for sheet in self.sheets
            if self.span(sheet)[0] <= value <= self.span(sheet)[1]
        }
        ranked = sorted(distances, key=distances.__getitem__)
        if not ranked or distances[ranked[0]] > SAME_NORM * norm:
            return None
        nearest, *others = (distances[sheet] for sheet in ranked)
        return ranked[0] if all(other > 2 * nearest + 1e-9 * norm for other in others) else None


def is_logarithmic(curves: Sequence[Curve], measure: str) -> bool:
    """Whether a measure stays clear of zero and a linear axis would flatten most of it."""
    values = np.concatenate([curve.measures[measure] for curve in curves])
    widths = np.concatenate([np.abs(np.diff(c.parameter, append=c.parameter[-1])) for c in curves])
    is_wide = 1e-12 * values.max() < values.min() < values.max() / 20
    is_low = values @ widths < 0.45 * values.max() * widths.sum()
    return measure in ("h1_norm", "peak") and bool(is_wide and is_low)


def _interpolate(stored: Array, position: Array, corners: list[int]) -> Array:
    """Cubics in arclength, for the columns parameter, measures and eigenvalues."""
    if len(stored) == 1:
        return stored
    plane = stored[:, : IN_MEASURES.stop]
    if np.diff(plane[:, 0]).min() < 0 < np.diff(plane[:, 0]).max():
        # Beside a norm that later blows up, a fold would be a corner, and the spline would wobble.
        small = 0.03 * plane[:, 1:].max(axis=0) + 1e-7 * plane[:, 1:].max() + 1e-300
        plane = np.column_stack([plane[:, 0], np.arcsinh(plane[:, 1:] / small)])
    scale = np.maximum(np.ptp(plane, axis=0), 1e-6 * np.abs(plane).max() + 1e-300)
    chords = np.linalg.norm(np.diff(plane / scale, axis=0), axis=1)
    length = np.concatenate([[0], np.cumsum(np.maximum(chords, 1e-12))])
    wanted = np.interp(position, np.arange(len(stored)), length)
    smooth = np.empty((len(position), stored.shape[1]))
    for start, stop in pairwise(sorted({0, *corners, len(stored) - 1})):
        inside = (start <= position) & (position <= stop)
        piece = slice(start, stop + 1)
        slopes = _slopes(length[piece], stored[piece])
        smooth[inside] = CubicHermiteSpline(length[piece], stored[piece], slopes)(wanted[inside])
    smooth[:, IN_MEASURES] = np.maximum(smooth[:, IN_MEASURES], 0)
    return smooth


def _slopes(length: Array, values: Array) -> Array:
    """A spline's slopes, limited as by Hyman (1983) so that monotone data stay monotone.

    Only the measures may pass their stored extremes: no fold or zero of μ is invented.
    """
    slopes = CubicSpline(length, values)(length, 1)
    secants = np.diff(values, axis=0) / np.diff(length)[:, None]
    before, after = np.vstack([secants[:1], secants]), np.vstack([secants, secants[-1:]])
    is_kept = (np.sign(before) == np.sign(slopes)) & (np.sign(after) == np.sign(slopes))
    is_kept[:, IN_MEASURES] |= (np.sign(before) != np.sign(after))[:, IN_MEASURES]
    limit = 3 * np.minimum(np.abs(before), np.abs(after))
    return np.where(is_kept, np.clip(slopes, -limit, limit), 0)
