"""The bubble b = Π 4x(1 − x) on the unit cube, its powers, and the quotient v = û/b.

û^p is not analytic on the boundary. But it is b^p·v^p, and v > 0 on the closed box.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from math import ceil

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, finite, inflate
from verification.arithmetic.environment import rigorous
from verification.arithmetic.polynomials import gegenbauer_series
from verification.arithmetic.scalars import largest, lower, rational, root, upper
from verification.arithmetic.tensors import apply_all, spread
from verification.bounds.box.extrema import SeriesExtrema
from verification.bounds.box.grid import Axis, Grid
from verification.bounds.box.strip import OffAxis
from verification.refusals import NotProved

INTERVALS = {1: (1024, 8192), 2: (128, 1024), 3: (32, 192)}  # the first grid, and the finest


@dataclass(frozen=True)
class BubblePower:
    """The Legendre series of b^a, cut at an even degree above 2a along each axis."""

    exponent: Fraction
    degree: int
    dimension: int

    def __post_init__(self) -> None:
        if self.degree % 2 or not self.degree > 2 * self.exponent > 0:
            raise NotProved("the power of the bubble needs an even degree above twice its exponent")

    @cached_property
    def _terms(self) -> list[arb]:
        """The means of (1 − t²)^a·P_n(t) on (−1, 1), for even n."""
        a = rational(self.exponent)
        means = [_mean(a)]
        for n in range(0, self.degree, 2):
            means.append(means[-1] * (n + 1) * (n - 2 * a) / ((n + 2) * (n + 2 * a + 3)))
        return means

    def error(self) -> arb:
        """Bound the root mean square of what is cut, by Parseval's identity."""
        kept = sum(((4 * k + 1) * mean * mean for k, mean in enumerate(self._terms)), arb(0))
        return root(_mean(2 * rational(self.exponent)) ** self.dimension - kept**self.dimension)

    def sup_error(self) -> arb:
        """The terms that are cut have one sign, so their sum is largest at t = 1, where b = 0."""
        at_end = sum(((4 * k + 1) * mean for k, mean in enumerate(self._terms)), arb(0))
        return largest((1 + abs(at_end)) ** self.dimension - 1)

    def values(self, grid: Grid) -> Ball:
        factors = (spread(self._along(axis), k, self.dimension) for k, axis in enumerate(grid.axes))
        return reduce(Ball.__mul__, factors)

    @lru_cache(maxsize=8)  # noqa: B019
    def _along(self, axis: Axis) -> Ball:
        terms = Ball.enclose(arb(4 * k + 1).sqrt() * mean for k, mean in enumerate(self._terms))
        return axis.legendre(range(0, self.degree + 1, 2)) @ terms


def _mean(a: arb) -> arb:
    """Of (1 − t²)^a."""
    return arb.pi().sqrt() * (a + 1).gamma() / (2 * (a + 1.5).gamma())


def quotient_values(grid: Grid, coefficients: Ball) -> Ball:
    values = grid.values(coefficients)
    for k, axis in enumerate(grid.axes):
        reciprocals = Ball.enclose(1 / (4 * x * (1 - x)) for x in axis.nodes)
        values = values * spread(reciprocals, k, len(grid.axes))
    return values


def quotient_series(coefficients: Ball) -> Ball:
    """v as a cosine series."""
    return apply_all([_quotient_matrix(size) for size in coefficients.shape], coefficients)


@lru_cache(maxsize=8)
@rigorous
def _quotient_matrix(size: int) -> Ball:
    """φ_n/b = P′_n(2x − 1)/(2n(n + 1))."""
    scale = Ball.enclose(1 / arb(2 * n * (n + 1)) for n in range(1, size + 1))
    return gegenbauer_series(Ball, size, arb(3) / 2) * spread(scale, 1, 2)


def positive_floor(series: Ball, share: float = 0.0) -> tuple[arb, int]:
    """A lower bound for the series, and the grid that gave it.

    The grid is refined until the bound is above this share of the least value, if that can be.
    """
    intervals, finest = INTERVALS[len(series.shape)]
    while True:
        lowest = SeriesExtrema(series, intervals).lowest()
        low, high = lower(lowest), upper(lowest)
        if low > share * high or high <= 0 or intervals == finest:
            return arb(low), intervals
        needed = intervals * ((high - low) / (high * (1 - share))) ** 0.5
        if needed > finest and not share:
            return arb(low), intervals
        intervals = min(intervals * 2 ** ceil(np.log2(max(needed / intervals, 2))), finest)


class Quotient:
    """v = û/b, which is proved positive."""

    def __init__(self, coefficients: Ball) -> None:
        self._series = quotient_series(coefficients)
        self.off_axis, self._decided = OffAxis(self._series), dict[float, bool]()
        self.floor, self._intervals = positive_floor(self._series, 0.6)
        if not self.floor > 0:
            raise NotProved(
                "for a p that is no integer, û must be shown positive, with a slope at all of the"
                " boundary; this one changes sign, or is too concentrated"
            )

    def is_positive_on(self, eta: arb) -> bool:
        """Whether Re v > 0 on the strips. It is harmonic, and so least on their edges."""
        if upper(eta) not in self._decided:
            self._decided[upper(eta)] = self._decide(largest(eta))
        return self._decided[upper(eta)]

    def _decide(self, eta: arb) -> bool:
        if self.off_axis.drift(eta)[0] < self.floor:
            return True
        if not self.off_axis.size(eta) < 1000 * self.off_axis.size(arb(0)):
            return False
        shape = self._series.shape
        factors = (Ball.enclose((k * eta).cosh() for k in range(n)) for n in shape)
        edges = (self._series * spread(f, axis, len(shape)) for axis, f in enumerate(factors))
        return all(positive_floor(edge)[0] > 0 for edge in edges)

    @cached_property
    def _lows(self) -> np.ndarray:
        return SeriesExtrema(self._series, self._intervals).cell_ranges()[0]

    def ratio(self, coefficients: Ball) -> arb:
        """Bound |y|/û, cell by cell."""
        heights = SeriesExtrema(quotient_series(coefficients), len(self._lows)).cell_heights()
        return finite(inflate(heights / np.maximum(self._lows, lower(self.floor))).max())
