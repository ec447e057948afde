"""The cubic through two points of a branch: the predictor beyond them, and a guess between."""

from math import acos

import numpy as np

from continuation.engine.model import Array, Model, norm
from continuation.engine.point import Frame, Point

_HERMITE = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [-3, 3, -2, -1], [2, -2, 1, 1]])
_POWERS = np.arange(4)


def hermite(first: float, last: float, first_slope: float, last_slope: float) -> Array:
    """The coefficients, lowest first, of the cubic with these values and slopes at 0 and 1."""
    return np.asarray(_HERMITE @ [first, last, first_slope, last_slope])


def root(polynomial: Array, low: float = 0.0, high: float = 1.0) -> float:
    """A zero of a polynomial between low and high; the better end if its sign does not change."""
    coefficients = polynomial.tolist()[::-1]

    def value(s: float) -> float:
        total = 0.0
        for coefficient in coefficients:
            total = total * s + coefficient
        return total

    positive = value(low) > 0
    if positive == (value(high) > 0):
        return min(low, high, key=lambda s: abs(value(s)))
    for _ in range(52):
        middle = (low + high) / 2
        low, high = (middle, high) if (value(middle) > 0) == positive else (low, middle)
    return (low + high) / 2


def angle(first: Array, second: Array) -> float:
    return acos(max(-1.0, min(1.0, float(first @ second) / (norm(first) * norm(second) or 1.0))))


class Arc:
    """x(s), with x(0) and x(1) the two points, at the resolution of the second unless told."""

    def __init__(self, frame: Frame, first: Point, last: Point, model: Model | None = None) -> None:
        frame = frame.near(first, last)
        self.frame, self.first, self.last = frame, first, last
        self.model = model or last.model
        self.symmetry = last.symmetry
        start, stop = first.moved(self.model), last.moved(self.model)
        self.units = (frame.units(start.x) + frame.units(stop.x)) / 2
        self.ends = start.x, stop.x
        self.chord = (stop.x - start.x) / self.units
        self.length = norm(self.chord)
        self._headings = start.tangent / self.units, stop.tangent / self.units
        self.speeds = [self.length / (norm(heading) or 1.0) for heading in self._headings]
        """The factors that turn derivatives along the points' tangents into derivatives in s."""
        slopes = self.speeds[0] * start.tangent, self.speeds[1] * stop.tangent
        self._coefficients: Array = _HERMITE @ np.stack([*self.ends, *slopes])

    @property
    def bend(self) -> float:
        """The angle through which the branch turns, from one tangent to the chord to the other."""
        if self.first.model is not self.last.model and self.length < 300 * self.frame.tolerance:
            return angle(*self._headings)  # the chord is mostly the change of resolution
        return sum(angle(heading, self.chord) for heading in self._headings)

    @property
    def parameter(self) -> Array:
        """The coefficients of λ(s)."""
        return self._coefficients[:, -1]

    def at(self, s: float) -> Point:
        x, tangent = np.array([[1, s, s * s, s**3], [0, 1, 2 * s, 3 * s * s]]) @ self._coefficients
        if 0 <= s <= 1:
            x[-1] = min(max(x[-1], self.frame.low), self.frame.high)
        return Point(self.model, self.symmetry, x, tangent, reach=self.frame.reach)

    def where(self, parameter: float, low: float = 0.0, high: float = 1.0) -> Point:
        """The point at which λ(s) = parameter."""
        point = self.at(root(self.parameter - parameter * (_POWERS == 0), low, high))
        point.x[-1] = parameter
        return point

    def nearest(self, x: Array) -> float:
        """The s at which the arc, continued a little, passes closest to x."""
        s = float((x - self.ends[0]) / self.units @ self.chord) / (self.length**2 or 1.0)
        for _ in range(3):
            if not -0.5 < s < 1.5:
                break
            point = self.at(s)
            velocity = point.tangent / self.units
            s += float((x - point.x) / self.units @ velocity) / (float(velocity @ velocity) or 1.0)
        return s
