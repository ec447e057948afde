"""Product quadrature for the weight r^l, which is not smooth where r = |x − x0| vanishes.

The rule is Gauss's with r^l replaced by its Legendre series, so it integrates r^l times any
polynomial below the number of nodes exactly. The series comes from

    r^l = 1/Γ(−l/2) ∫ (exp(−t r²) − its Taylor polynomial) t^(−l/2−1) dt.

A polynomial is its own series, so the series of r^l differs from r^l by the same integral of
(the series of a Gaussian − the Gaussian). Gaussians are separable and do not depend on l: they
are tabulated once, and each new l costs one matrix product. On a segment that holds x0, a
recurrence gives the series with no table at all. On a graded axis the series is in the stretched
coordinate.
"""

from functools import lru_cache
from math import gamma, log, pi, sin

import numpy as np

from continuation.discretisation.box.grading import graded_nodes, panel_edges, stretched
from continuation.discretisation.box.legendre import at_gauss_nodes, gauss, legendre
from continuation.discretisation.box.space import Grid
from continuation.discretisation.box.tensor import outer_sum, separable_sum
from continuation.discretisation.equation import Clusters
from continuation.engine.model import Array

STEP = 0.32
"""Of the trapezoidal rule in log t, whose error is about exp(−π²/STEP)."""

SMOOTH = 12.0
"""From this l on, the series and the weight agree to rounding."""

NUDGE = 1e-9
"""No node counts as nearer than this to x0, so that finitely many Gaussians reach it."""


class Weight:
    """Quadrature weights for (r/unit)^l on a grid."""

    def __init__(self, grid: Grid, centre: tuple[float, ...], unit: float) -> None:
        self._grid = grid
        self._axes = [
            (count, side / unit, c / unit, clusters)
            for count, side, c, clusters in zip(
                grid.counts, grid.sides, centre, grid.grading, strict=False
            )
        ]
        squares = [
            _offsets(*axis)[:kept] ** 2 for axis, kept in zip(self._axes, grid.shape, strict=True)
        ]
        self._log_radius = np.log(outer_sum(squares)) / 2
        narrowest = max(10 ** (24 / len(centre)), 40 / sum(s.min() for s in squares))
        density = min(n / side / graded_nodes(g, n)[1].max() for n, side, _, g in self._axes)
        widest = max(1.0, density**2 / 150)
        self._range = int(log(widest) / STEP), int(log(narrowest) / STEP) + 2
        self._log_t = STEP * np.arange(*self._range)
        self._tables: list[Array] = []
        self._last: dict[float, Array] = {}

    def __call__(self, l: float) -> Array:
        if l not in self._last:
            if len(self._last) > 2:
                del self._last[next(iter(self._last))]
            self._last[l] = self._series(l) * self._grid.weights
        return self._last[l]

    def _series(self, l: float) -> Array:
        if l % 2 == 0 or l >= min(SMOOTH, *self._grid.counts):
            return np.exp(l * self._log_radius)
        count, side, centre, _ = self._axes[0]
        if len(self._axes) == 1 and 0 <= centre <= side:
            return _segment_series(count, side, centre, l)[: self._grid.shape[0]]
        return np.exp(l * self._log_radius) + self._correction(l)

    def _correction(self, l: float) -> Array:
        if not self._tables:
            self._tables = [
                np.ascontiguousarray(_gaussians(*axis, *self._range)[:, :kept])
                for axis, kept in zip(self._axes, self._grid.shape, strict=True)
            ]
        factor = -STEP * gamma(1 + l / 2) * sin(pi * l / 2) / pi  # STEP / Γ(−l/2)
        weights = factor * np.exp(-l / 2 * self._log_t)
        return separable_sum(np.concatenate([weights, -weights]), self._tables)


def _segment_series(count: int, side: float, centre: float, l: float) -> Array:
    """At the nodes. The moments m_n of w = |x − c|^l on (−1, 1) follow from (x − c)w′ = lw."""
    c = 2 * centre / side - 1
    before = ((1 - c) ** (l + 1) + (1 + c) ** (l + 1)) / (l + 1)
    moment = ((1 - c) ** (l + 2) - (1 + c) ** (l + 2)) / (l + 2) + c * before
    moments = [before, moment]
    for n in range(1, count - 1):
        before, moment = moment, ((2 * n + 1) * c * moment - (n - l - 1) * before) / (n + l + 2)
        moments.append(moment)
    coefficients = (side / 2) ** l * (np.arange(count) + 0.5) * moments
    return np.asarray(coefficients @ at_gauss_nodes(count))


def _offsets(count: int, side: float, centre: float, clusters: Clusters) -> Array:
    return np.maximum(np.abs(side * graded_nodes(clusters, count)[0] - centre), NUDGE * side)


@lru_cache(maxsize=48)
def _gaussians(
    count: int, side: float, centre: float, clusters: Clusters, first: int, last: int
) -> Array:
    """At the nodes: the Legendre series of exp(−t(x − centre)²) for each t, then the functions."""
    t = np.exp(STEP * np.arange(first, last))
    # Panels that shrink towards the centre for the Gaussians, and to the ends for the polynomials.
    graded = 4.0 ** -np.arange(int(log(t[-1]) / log(16)) + 3)
    cosines = side * panel_edges(clusters, count) - centre
    edges = np.sort(np.clip([*-graded, 0, *graded, *cosines], -centre, side - centre))
    starts, widths = edges[:-1][np.diff(edges) > 0], np.diff(edges)[np.diff(edges) > 0]
    nodes, weights = gauss(20)
    offsets = (starts[:, None] + widths[:, None] * nodes).ravel()
    places, slope = stretched(clusters, (offsets + centre) / side)
    weighted = _decay(t, offsets) * (np.outer(widths / side, weights).ravel() * slope)
    moments = weighted @ legendre(places, count).T
    series = moments * (2 * np.arange(count) + 1) @ at_gauss_nodes(count)
    return np.concatenate([series, _decay(t, _offsets(count, side, centre, clusters))])


def _decay(t: Array, offsets: Array) -> Array:
    """exp(−t x²), without the subnormal numbers that would slow every product down."""
    exponents = np.outer(-t, offsets**2)
    return np.exp(np.maximum(exponents, -80, out=exponents), out=exponents)
