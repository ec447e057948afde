"""The computed Morse index along a drawn curve."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from continuation.views.smooth_curves import Curve


class Stretch(NamedTuple):
    start: float
    stop: float
    morse_index: int


def stretches(curve: Curve) -> list[Stretch]:
    """The parts of a curve on which the index is constant."""
    index, halves = curve.branch.morse_index, []
    for k in range(len(index) - 1):
        # A special point does not count its vanishing eigenvalues, so it speaks for neither side.
        sides = [int(index[j]) for j in (k, k + 1) if j not in curve.special]
        if not sides:
            negative = sum(curve.at(k + 0.5, mu) < -1e-8 for mu in curve.mu)
            sides = [max(negative, int(index[k]), int(index[k + 1]))]
        halves += [sides[0], sides[-1]]
    found, reached = [], 0.0
    for value, run in groupby(halves):
        found.append(Stretch(reached, reached := reached + len(list(run)) / 2, value))
    return found


def is_ever_stable(curves: Sequence[Curve]) -> bool:
    return any(part.morse_index == 0 for curve in curves for part in stretches(curve))
