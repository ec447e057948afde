"""Where the nodes of an axis should crowd, given the narrow features of a solution.

All is empirical. A poor choice costs polynomials, but no accuracy: their number is chosen by the
error that is seen.
"""

from cmath import asinh
from collections.abc import Sequence
from math import sqrt

import numpy as np

from continuation.discretisation.box.grading import mirror
from continuation.discretisation.equation import Clusters
from continuation.engine.model import Array

Features = Sequence[tuple[float, float]]
"""Places c in (0, 1) and widths w. A solution is taken to be singular at c ± iw."""

MOST_CLUSTERS = 6
NARROWEST, WIDEST = 2.0**-17, 1.0

WIDTH = 3.0
"""A peak at which ∂f/∂u is q has about this width over √q."""

WORTHWHILE = 1.15
"""Other clusters are taken if they promise to need fewer polynomials by this factor."""


def peaks(x: Array, potential: Array, side: float, folded: bool) -> Features:
    """The local maxima of ∂f/∂u, given its highest value across the box at each node."""
    if folded:
        x, potential = np.append(x, side - x[::-1]), np.append(potential, potential[::-1])
    y = np.log(np.maximum(potential, 1e-100))
    tops = (y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]) & (y[1:-1] > y.max() - 5)
    found = []
    for k in np.flatnonzero(tops).tolist():
        (a, b, c), (first, middle, last) = x[k : k + 3].tolist(), y[k : k + 3].tolist()
        rise, fall = (middle - first) / (b - a), (last - middle) / (c - b)
        place = (a + b) / 2 + (c - a) / 2 * rise / (rise - fall)  # the top of a parabola
        found.append((place / side, WIDTH / sqrt(potential[k + 1]) / side))
    return found


def are_alike(first: Features, second: Features) -> bool:
    """Whether each narrow feature has its like among the others."""
    narrow = 2 * min((w for _, w in (*first, *second)), default=0.0)
    return all(
        any(abs(c - d) < 0.2 * w and abs(w - v) < 0.15 * w for d, v in others)
        for own, others in ((first, second), (second, first))
        for c, w in own
        if w < narrow
    )


def coarseness(clusters: Clusters, features: Features) -> list[float]:
    """For each feature, about the number of polynomials that lower its error by a factor e."""

    def angle(z: complex) -> complex:
        return sum(asinh((z - c) / w) for c, w in clusters) if clusters else z

    low, high = angle(0).real, angle(1).real
    places = ((angle(complex(c, w)) - low) / (high - low) for c, w in features)
    return [sqrt(abs(t * (1 - t))) / t.imag for t in places]


def choose_clusters(current: Clusters | None, features: Features, mirrored: bool) -> Clusters:
    """Add clusters where the nodes are coarsest, while that helps. The `current` ones may stay."""

    def cost(clusters: Clusters) -> float:
        return max(coarseness(clusters, features), default=0.0) * 1.03 ** len(clusters)

    options: list[Clusters] = [()]
    while features and len(options[-1]) <= MOST_CLUSTERS - 2:
        ratios = coarseness(options[-1], features)
        place, width = features[ratios.index(max(ratios))]
        centre, width = (
            round(place / NARROWEST) * NARROWEST,
            min(max(0.8 * width, NARROWEST), WIDEST),
        )
        new: Clusters = ((centre, width),)
        if mirrored:
            new = ((0.5, width),) if abs(centre - 0.5) < 0.3 * width else new + mirror(new)
        options.append(tuple(sorted(options[-1] + new)))
    best = min(options, key=cost)
    return best if current is None or cost(current) > WORTHWHILE * cost(best) else current


def are_sound(clusters: Clusters) -> bool:
    """Whether `choose_clusters` can have given these."""
    inside = all(0 <= c <= 1 and NARROWEST <= w <= WIDEST for c, w in clusters)
    return inside and len(clusters) <= MOST_CLUSTERS and mirror(mirror(clusters)) == clusters


def gain(clusters: Clusters, features: Features) -> float:
    """About how many polynomials in x do the work of one in t."""
    return max(coarseness((), features)) / max(coarseness(clusters, features)) if clusters else 1.0
