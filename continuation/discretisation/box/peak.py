"""The largest value of |u|, for a polynomial on a box."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from continuation.discretisation.box.tensor import along_axes
from continuation.engine.model import Array

Basis = Callable[[Array, int], Array]
"""So many functions at points of (0, 1), one column for each."""

CANDIDATES = 4
_WINDOW = np.linspace(-1, 1, 13)


@lru_cache(maxsize=64)
def _tables(size: int, basis: Basis) -> tuple[Array, Array, Array]:
    """A grid of angles θ, the basis at t = (1 + cos θ)/2, and its cosine series in θ."""
    count = size + size // 2 + 9
    angles = np.pi * (np.arange(count) + 0.5) / count
    values = basis((1 + np.cos(angles)) / 2, size)
    series = np.cos(np.outer(np.arange(size + 2), angles)) @ values * (2 / count)
    series[0] /= 2
    return angles, values, series


def peak(coefficients: Array, basis: Basis) -> float:
    """Close in on the highest local maxima of a grid."""
    angles, values, series = zip(*(_tables(m, basis) for m in coefficients.shape), strict=True)
    heights = np.abs(along_axes(values, coefficients))
    if not heights.any():
        return 0.0
    cosines = along_axes(series, coefficients)
    half_cells = [a[0] for a in angles]
    centres = ([a[i] for a, i in zip(angles, place, strict=True)] for place in _summits(heights))
    return max(_climb(cosines, c, half_cells) or _zoom(cosines, c, half_cells) for c in centres)


def _summits(heights: Array) -> list[Array]:
    """The places of the highest local maxima, less those that are mirror images of another."""
    places = np.argwhere(heights > 0.85 * heights.max())
    for step in np.concatenate([np.eye(heights.ndim, dtype=int), -np.eye(heights.ndim, dtype=int)]):
        beside = np.clip(places + step, 0, np.array(heights.shape) - 1)
        places = places[heights[tuple(places.T)] >= heights[tuple(beside.T)]]
    tops = heights[tuple(places.T)]
    order = np.argsort(-tops)
    distinct = np.append(True, -np.diff(tops[order]) > 1e-11 * tops.max())
    return list(places[order[distinct]][:CANDIDATES])


def _climb(cosines: Array, centre: list[float], half_cells: list[float]) -> float | None:
    """Newton's method, unless it strays or the peak is flat."""
    place, orders = np.array(centre), 3 ** np.arange(cosines.ndim)[::-1]
    degrees = [np.arange(n) for n in cosines.shape]
    for _ in range(6):
        waves = (np.exp(1j * angle * k) for angle, k in zip(place, degrees, strict=True))
        tables = [
            np.array([w.real, -k * w.imag, -k * k * w.real])
            for w, k in zip(waves, degrees, strict=True)
        ]
        slopes = along_axes(tables, cosines).ravel()
        slopes *= np.sign(slopes[0])
        gradient, (bends, axes) = slopes[orders], np.linalg.eigh(slopes[orders + orders[:, None]])
        if not bends[-1] < 0:
            return None
        step = -axes @ (gradient @ axes / bends)
        place += step
        if np.any(np.abs(place - centre) > 3 * np.array(half_cells)):
            return None
        if (rise := gradient @ step / 2) < 1e-9 * slopes[0]:
            return float(slopes[0] + rise)
    return None


def _zoom(cosines: Array, centre: list[float], half_cells: list[float]) -> float:
    """By ever finer grids."""
    widths, height = 3 * np.array(half_cells), 0.0
    degrees = [np.arange(n) for n in cosines.shape]
    for _ in range(40):
        axes = [c + width * _WINDOW for c, width in zip(centre, widths, strict=True)]
        tables = [np.cos(a[:, None] * k) for a, k in zip(axes, degrees, strict=True)]
        heights = np.abs(along_axes(tables, cosines))
        best = np.unravel_index(heights.argmax(), heights.shape)
        centre, height = [a[i] for a, i in zip(axes, best, strict=True)], float(heights[best])
        if height - heights.min() < 1e-9 * height:
            break
        if all(0 < i < len(_WINDOW) - 1 for i in best):
            widths /= 5
    return height
