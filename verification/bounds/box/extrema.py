"""Bounds for the values of û on the whole box, from a grid and a bound on its curvature.

With x = (1 + cos θ)/2 along each axis, û is a cosine series Σ c_k cos(k₁θ₁)…, and its second
derivatives in θ are at most √(B_i B_j), where B_i = Σ k_i²|c_k|. On a grid of spacing h, with
slack = (h²/8)(Σ√B_i)², û differs from its multilinear interpolant by at most the slack, and an
extremum differs from the value at the nearest node by at most the slack too.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats, finite
from verification.arithmetic.memo import tabulated
from verification.arithmetic.polynomials import waves
from verification.arithmetic.scalars import largest, root, upper
from verification.arithmetic.tensors import apply_all, spread
from verification.bounds.box.basis import chebyshev_coefficients

MAX_INTERVALS = {1: 4096, 2: 512, 3: 128}
RELATIVE_SLACK = 0.005
ZOOM = 7  # odd, so that the fine cells tile the coarse ones
MAX_ZOOM_NODES = 1_000_000


def crude_sup(coefficients: Ball) -> arb:
    """‖û‖∞ ≤ Σ|c_k|."""
    return Ball.exact(chebyshev_coefficients(coefficients).magnitude()).sum()


class SeriesExtrema:
    """Of any cosine series, on a grid of so many intervals if that is given."""

    def __init__(self, series: Ball, intervals: int | None = None) -> None:
        self._series = series
        sizes, dimension = Ball.exact(series.magnitude()), len(series.shape)
        bends = [
            root((sizes * spread(Ball.exact(np.arange(n) ** 2), axis, dimension)).sum())
            for axis, n in enumerate(sizes.shape)
        ]
        self._curvature = (arb.pi() * sum(bends, arb(0))) ** 2 / 8
        wanted = (upper(self._curvature) / (RELATIVE_SLACK * upper(sizes.sum()))) ** 0.5
        self._intervals = intervals or min(64 * (int(wanted / 32) + 1), MAX_INTERVALS[dimension])
        tables = [_uniform_cosines(self._intervals, n) for n in sizes.shape]
        self._values = apply_all(tables, self._series)
        self._slack = self._curvature / self._intervals**2

    def sup(self) -> arb:
        """Bound ‖û‖∞."""
        return finite(self._values.magnitude().max()) + self._slack

    def depth(self) -> arb:
        """Bound the sup of the negative part of û."""
        lowest = finite(self._values.mid.min()) - finite(self._values.rad.max())
        return largest(arb(0), self._slack - lowest)

    def lowest(self) -> arb:
        """A ball that contains the least value."""
        least = finite(self._values.mid.min()) + arb(0, 1) * finite(self._values.rad.max())
        return least.union(least - self._slack)

    def cell_heights(self) -> Floats:
        """Bound |û| on each cell. Cell j of an axis has θ from jπ/n to (j + 1)π/n."""
        return cell_maxima(self._values.widen(self._slack).magnitude())

    def cell_ranges(self) -> tuple[Floats, Floats]:
        """Lower and upper bounds for û on the same cells."""
        values = self._values.widen(self._slack)
        finite(values.magnitude().max())
        below, above = (np.nextafter(values.rad + k * values.mid, np.inf) for k in (-1, 1))
        return -cell_maxima(below), cell_maxima(above)

    def share_below(self, level: arb) -> arb:
        """Bound the share of the box on which û is below the level."""
        is_low = self.cell_ranges()[0] < upper(level)
        widths = Ball.enclose(a - b for a, b in pairwise(cell_edges(self._intervals)))
        return apply_all([widths[None, :]] * is_low.ndim, Ball.exact(is_low)).sum()

    def peak(self) -> arb:
        """A ball that contains ‖û‖∞: zoom in on every node that may be nearest to an extremum."""
        intervals, values, slack = self._intervals, self._values, self._slack
        nodes = [np.arange(intervals + 1)] * len(values.shape)
        while True:
            noise = finite(values.rad.max())
            low = finite(np.abs(values.mid).max()) - noise
            enclosure = low.union(finite(values.magnitude().max()) + slack)
            candidates = np.nonzero(values.magnitude() >= -upper(slack - low))
            offsets = np.arange(ZOOM) - ZOOM // 2
            nodes = [
                np.add.outer(ZOOM * axis[np.unique(chosen)], offsets).ravel()
                for axis, chosen in zip(nodes, candidates, strict=True)
            ]
            lengths = [len(axis) for axis in nodes]
            too_many = np.prod(lengths) > MAX_ZOOM_NODES or max(lengths) > 1024
            if not slack > noise or too_many or intervals > 2**40:
                return enclosure
            intervals *= ZOOM
            slack = self._curvature / intervals**2
            union, counts = np.unique(np.concatenate(nodes)), self._series.shape
            table = _cosines(union.tolist(), intervals, max(counts))
            pairs = zip(nodes, counts, strict=True)
            tables = [table[np.searchsorted(union, axis), :count] for axis, count in pairs]
            values = apply_all(tables, self._series)


class Extrema(SeriesExtrema):
    def __init__(self, coefficients: Ball) -> None:
        super().__init__(chebyshev_coefficients(coefficients))


def cell_edges(intervals: int) -> list[arb]:
    """On (0, 1), falling."""
    return [(1 + (arb(j) / intervals).cos_pi()) / 2 for j in range(intervals + 1)]


def _cosines(nodes: Sequence[int], intervals: int, count: int) -> Ball:
    return waves(Ball, [arb.pi() * node / intervals for node in nodes], count)


@tabulated
def _uniform_cosines(intervals: int, count: int) -> Ball:
    period = Ball.enclose((arb(j) / intervals).cos_pi() for j in range(2 * intervals))
    return period[np.outer(np.arange(intervals + 1), np.arange(count)) % (2 * intervals)]


def cell_maxima(values: Floats) -> Floats:
    """The largest value at the corners of each cell."""
    for axis in range(values.ndim):
        front = np.moveaxis(values, axis, 0)
        values = np.moveaxis(np.maximum(front[1:], front[:-1]), 0, axis)
    return values
