"""Find the edge of any domain from a function on it, which is NaN outside."""

from collections.abc import Callable
from typing import Any

import numpy as np

from continuation.engine.model import Array

HALVINGS = 20


def last_inside(function: Callable[..., Any], centre: Array, points: Array) -> Array:
    """For each row of `points`, the last point of the domain on the way to it from `centre`."""
    low, step = np.zeros((len(points), 1)), 1.0
    for _ in range(HALVINGS):
        step /= 2
        low[np.isfinite(function(*(centre + (low + step) * (points - centre)).T))] += step
    return np.asarray(centre + low * (points - centre))
