"""Bounds for the values of û on the whole box, from a grid and a bound on its curvature.

With x = (1 + cos θ)/2 along each axis, û is a cosine series Σ c_k cos(k₁θ₁)…, and its second
derivatives in θ are at most √(B_i B_j), where B_i = Σ k_i²|c_k|. On a grid of spacing h, with
slack = (h²/8)(Σ√B_i)², û differs from its multilinear interpolant by at most the slack, and an
extremum differs from the value at the nearest node by at most the slack too.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats, finite, inflate
from verification.arithmetic.scalars import largest, rational, rigorous, root, upper
from verification.arithmetic.tensors import apply_all, outer_sum, power, spread
from verification.claims.claim import Equation
from verification.constants import weight_maximum
from verification.polynomials import chebyshev_coefficients, waves

MAX_INTERVALS = {1: 4096, 2: 512, 3: 128}
RELATIVE_SLACK = 0.005
ZOOM = 7  # odd, so that the fine cells tile the coarse ones
MAX_ZOOM_NODES = 1_000_000
DISTANCE_LEVELS = 256


def crude_sup(coefficients: Ball) -> arb:
    """‖û‖∞ ≤ Σ|c_k|."""
    return Ball.exact(chebyshev_coefficients(coefficients).magnitude()).sum()


class Extrema:
    def __init__(self, equation: Equation, coefficients: Ball) -> None:
        self._equation = equation
        self._series = chebyshev_coefficients(coefficients)
        sizes, dimension = Ball.exact(self._series.magnitude()), equation.dimension
        bends = [
            root((sizes * spread(Ball.exact(np.arange(n) ** 2), axis, dimension)).sum())
            for axis, n in enumerate(sizes.shape)
        ]
        self._curvature = (arb.pi() * sum(bends, arb(0))) ** 2 / 8
        wanted = (upper(self._curvature) / (RELATIVE_SLACK * upper(sizes.sum()))) ** 0.5
        self._intervals = min(64 * (int(wanted / 32) + 1), MAX_INTERVALS[dimension])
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

    def weighted_sup(self, l: arb, exponent: int) -> arb:
        """Bound the sup of w·|û|^exponent, cell by cell: far below the product of the sups."""
        equation = self._equation
        heights = _cell_maxima(self._values.widen(self._slack).magnitude())
        levels = _distance_levels(equation, self._intervals)
        weights = Ball.enclose(
            (arb(level) / DISTANCE_LEVELS) ** (l / 2) for level in range(1, DISTANCE_LEVELS + 1)
        ).magnitude()
        products = inflate(power(Ball.exact(heights), exponent).magnitude() * weights[levels])
        return finite(products.max()) * weight_maximum(equation, l)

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
            pairs = zip(nodes, self._series.shape, strict=True)
            tables = [_cosines(axis.tolist(), intervals, count) for axis, count in pairs]
            values = apply_all(tables, self._series)


def _cosines(nodes: Sequence[int], intervals: int, count: int) -> Ball:
    return waves(Ball, [arb.pi() * node / intervals for node in nodes], count)


@lru_cache(maxsize=8)
@rigorous
def _uniform_cosines(intervals: int, count: int) -> Ball:
    period = Ball.enclose((arb(j) / intervals).cos_pi() for j in range(2 * intervals))
    return period[np.outer(np.arange(intervals + 1), np.arange(count)) % (2 * intervals)]


@lru_cache(maxsize=4)
@rigorous
def _distance_levels(equation: Equation, intervals: int) -> np.ndarray:
    """For each cell, an index j with |x − x0|² ≤ (j + 1)/DISTANCE_LEVELS of its largest value."""
    scale = DISTANCE_LEVELS / rational(equation.reach_squared)
    nodes = [(1 + (arb(j) / intervals).cos_pi()) / 2 for j in range(intervals + 1)]
    squares = []
    for side, centre in zip(equation.sides, equation.centre, strict=True):
        offsets = [rational(side) * x - rational(centre) for x in nodes]
        squares.append(Ball.enclose(y * y * scale for y in offsets))
    farthest = _cell_maxima(outer_sum(squares).magnitude())
    return np.minimum(farthest.astype(np.int64), DISTANCE_LEVELS - 1)


def _cell_maxima(values: Floats) -> Floats:
    """The largest value at the corners of each cell."""
    for axis in range(values.ndim):
        front = np.moveaxis(values, axis, 0)
        values = np.moveaxis(np.maximum(front[1:], front[:-1]), 0, axis)
    return values
