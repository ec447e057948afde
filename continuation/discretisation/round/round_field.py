"""A polynomial on a disc or a ball, as a function that can be evaluated."""

from collections.abc import Sequence
from functools import lru_cache
from math import pi

import numpy as np

from continuation.discretisation.round.rotations import Rotations
from continuation.discretisation.round.zernike import zernike
from continuation.engine.model import Array

CHUNK = 8192
MOST_SUMMITS = 4


@lru_cache(maxsize=8)
def _chebyshev_table(degrees: int, count: int, dimension: int) -> Array:
    """Z_jn in Chebyshev's polynomials of r. As they have the parity of j, half the nodes do."""
    order = 2 * count + degrees
    angles = pi * (np.arange(order // 2 + 1) + 0.5) / (2 * (order // 2 + 1))
    analysis = np.cos(np.outer(np.arange(order), angles)) * 2 / len(angles)
    analysis[0] /= 2
    same_parity = np.add.outer(np.arange(degrees), np.arange(order)) % 2 == 0
    return np.asarray(
        analysis @ zernike(np.cos(angles), degrees, count, dimension) * same_parity[..., None]
    )


class RoundField:
    """`terms` are the coefficients of the Z_jn."""

    def __init__(self, group: Rotations, radius: float, terms: Array) -> None:
        self._group, self._radius = group, radius
        layers, degrees = np.nonzero(terms.any(axis=2))
        self._degrees = int(degrees.max(initial=0)) + 1
        table = _chebyshev_table(*terms.shape[1:], group.dimension)[: self._degrees]
        self._series = {
            layer: (table @ terms[layer, : self._degrees, :, None])[..., 0]
            for layer in {0, *layers.tolist()}
        }

    def _profiles(self, r: Array) -> dict[int, Array]:
        """For each layer, the factor of each harmonic at these radii."""
        waves = np.cos(np.outer(np.arange(self._series[0].shape[1]), np.arccos(r)))
        return {layer: series @ waves for layer, series in self._series.items()}

    def at(self, points: Sequence[Array]) -> Array:
        x = np.array(points) / self._radius
        r, values = np.sqrt((x * x).sum(axis=0)), np.full(x.shape[1], np.nan)
        inside = np.flatnonzero(r <= 1 + 1e-12)
        for first in range(0, len(inside), CHUNK):
            chosen = inside[first : first + CHUNK]
            radii, place = np.unique(np.minimum(r[chosen], 1).round(15), return_inverse=True)
            directions = list(x[:, chosen] / np.maximum(r[chosen], 1e-300))
            values[chosen] = sum(
                (rows[:, place] * self._group.values(layer, self._degrees, directions)).sum(axis=0)
                for layer, rows in self._profiles(radii).items()
            )
        return values

    def grid(self, axes: Sequence[Array]) -> Array:
        points = np.meshgrid(*axes, indexing="ij")
        return self.at([x.ravel() for x in points]).reshape(points[0].shape)

    def _heights(self, radii: Array, angles: Array) -> Array:
        directions = self._group.meridian(angles)
        profiles = self._profiles(radii).items()
        terms = [rows.T @ self._group.values(k, self._degrees, directions) for k, rows in profiles]
        return np.asarray(np.abs(np.sum(terms, axis=0)))

    def peak(self) -> float:
        """The highest few summits of a polar grid are closed in on by ever finer ones."""
        turns = np.linspace(0, pi / 2, self._series[0].shape[1])
        angles = np.linspace(0, 2 * pi, 4 * self._degrees - 3, endpoint=False)
        heights = self._heights(np.sin(turns), angles)
        padded = np.pad(np.pad(heights, ((1, 1), (0, 0))), ((0, 0), (1, 1)), "wrap")
        around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).max(axis=(2, 3))
        rows, columns = np.nonzero((heights >= around) & (heights >= 0.9 * heights.max()))
        order = np.argsort(-heights[rows, columns])[:MOST_SUMMITS]
        steps = turns[1], 2 * pi / len(angles)
        return max(self._summit(turns[rows[k]], angles[columns[k]], *steps) for k in order)

    def _summit(self, turn: float, angle: float, rise: float, swing: float) -> float:
        """The radius is sin(turn), so that steps shrink towards the rim as the nodes do."""
        offsets = np.linspace(-1.5, 1.5, 19)
        for shrunk in 6.0 ** -np.arange(7):
            turns, angles = turn + shrunk * rise * offsets, angle + shrunk * swing * offsets
            heights = self._heights(np.sin(turns), angles)
            i, j = np.unravel_index(heights.argmax(), heights.shape)
            turn, angle = turns[i], angles[j]
        return float(heights.max())
