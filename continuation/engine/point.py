"""A point of a branch, and the frame in which distances between points are measured."""

from dataclasses import dataclass, replace
from math import hypot, inf

import numpy as np

from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Model, image_of, norm
from continuation.engine.spectrum import REPORTED, UNDECIDED, ZERO, Spectrum


@dataclass(frozen=True)
class Frame:
    """The range of λ, the accuracy wanted, and the units of arclength.

    u is measured against its own norm, or `floor` where that is larger. λ is measured against
    `reach`, the scale on which the equation depends on it near some points, or its range if that
    is shorter. An eigenvalue that stays below `noise` is lost in the error of the discretisation.
    """

    low: float
    high: float
    tolerance: float
    floor: float = 0.0
    reach: float = inf
    noise: float = 1e-6

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def unit(self) -> float:
        """What λ is measured against."""
        return min(self.span, self.reach)

    def near(self, *points: "Point") -> "Frame":
        """The frame that suits these points."""
        reach = min(point.reach for point in points)
        return self if reach in (self.reach, inf) else replace(self, reach=reach)

    def scale(self, u: Array) -> float:
        return hypot(norm(u), self.floor) or 1.0

    def units(self, x: Array) -> Array:
        """What each entry of x = (u, λ) is divided by, near x."""
        units = np.full(len(x), self.scale(x[:-1]))
        units[-1] = self.unit
        return units

    def holds(self, parameter: float) -> bool:
        return self.low <= parameter <= self.high


@dataclass(frozen=True, eq=False)
class Point:
    """A solution x = (u, λ) with a tangent of any length, which points along its branch.

    `mu` has the lowest eigenvalues and `index` counts the negative ones. The whole `spectrum` is
    large, and is kept only while a step needs it. `ample` is the least resolution that will do
    for both, `reach` the scale of λ, and `gap` the least size of any eigenvalue, if they are known.
    `expected` is the index of its neighbours, for where an eigenvalue is too small to have a sign.
    """

    model: Model
    symmetry: Subgroup
    x: Array
    tangent: Array
    mu: Array | None = None
    index: int = 0
    spectrum: Spectrum | None = None
    ample: Model | None = None
    reach: float = inf
    gap: float | None = None
    expected: int | None = None

    @property
    def u(self) -> Array:
        return self.x[:-1]

    @property
    def parameter(self) -> float:
        return float(self.x[-1])

    def with_spectrum(self, spectrum: Spectrum, nullity: int = 0) -> "Point":
        """The `nullity` eigenvalues nearest to zero are known to vanish, and do not count."""
        values = spectrum.lowest
        index = int(np.count_nonzero(values[np.argsort(np.abs(values))[nullity:]] < -ZERO))
        if self.expected is not None:
            least, most = np.searchsorted(values, [-UNDECIDED, UNDECIDED])
            index = self.expected if least <= self.expected <= most else index
        gap = float(np.abs(values).min())
        return replace(self, mu=values[:REPORTED], index=index, spectrum=spectrum, gap=gap)

    def light(self) -> "Point":
        return replace(self, spectrum=None, ample=None)

    def reversed(self) -> "Point":
        spectrum = self.spectrum
        if spectrum is not None:
            spectrum = replace(spectrum, slopes=[-slopes for slopes in spectrum.slopes])
        return replace(self, tangent=-self.tangent, spectrum=spectrum)

    def moved(self, model: Model) -> "Point":
        """The same point in the coordinates of another resolution."""
        if model is self.model:
            return self
        both = np.stack([self.x, self.tangent])
        x, tangent = np.column_stack([model.transfer(both[:, :-1], self.model), both[:, -1]])
        return replace(self, model=model, x=x, tangent=tangent)

    def image(self, element: int) -> "Point":
        both = np.stack([self.x, self.tangent])
        images, model = image_of(self.model, element, both[:, :-1])
        x, tangent = np.column_stack([images, both[:, -1]])
        symmetry = self.model.group.conjugate(self.symmetry, element)
        return replace(self, model=model, symmetry=symmetry, x=x, tangent=tangent, spectrum=None)
