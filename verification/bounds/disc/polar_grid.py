"""Polynomials on a disc by their values: at Gauss's nodes in t = ρ², and at equal angles.

The mean of a polynomial over the angles is one in t, of half its degree.
"""

from dataclasses import dataclass
from functools import lru_cache

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.memo import tabulated
from verification.arithmetic.polynomials import angles_of, gauss_rule, legendre_values, waves
from verification.arithmetic.scalars import root
from verification.arithmetic.tensors import pad
from verification.bounds.disc.disc_basis import (
    cosine_series,
    cosine_tables,
    in_zernike,
    laplacian,
    weighted_squares,
)
from verification.bounds.disc.disc_space import DiscSpace


class Radii:
    """Gauss's rule in t, on (0, 1). Tables have a row for each node."""

    @rigorous
    def __init__(self, points: int) -> None:
        self.points, (self.nodes, weights) = points, gauss_rule(points)
        self.weights, self.roots = Ball.enclose(weights), Ball.enclose(map(arb.sqrt, self.nodes))

    @tabulated
    def legendre(self) -> Ball:
        return legendre_values(Ball, self.nodes, range(self.points))

    @tabulated
    def cosines(self, count: int) -> Ball:
        """cos jϕ, where ρ = cos ϕ."""
        return waves(Ball, [angle / 2 for angle in angles_of(self.nodes)], count)

    def power(self, l: arb, degree: int) -> Ball:
        """The projection of ρ^l on the polynomials of this degree in t.

        With a = l/2, the integrals μ_k of t^a against Legendre's polynomials have μ₀ = 1/(a + 1)
        and μ_(k+1)/μ_k = (a − k)/(a + k + 2).
        """
        a, moments = l / 2, [1 / (l / 2 + 1)]
        for k in range(degree):
            moments.append(moments[-1] * (a - k) / (a + k + 2))
        terms = Ball.enclose(moment * arb(2 * k + 1).sqrt() for k, moment in enumerate(moments))
        return (self.legendre()[:, : degree + 1] @ terms[:, None])[:, 0]


radii = lru_cache(maxsize=32)(Radii)


def power_error(l: arb, degree: int) -> arb:
    """The distance of t^a from that projection in L²(0, 1): Π|a − k|/(a + k + 1)/√(2a + 1)."""
    a, error = l / 2, (l + 1).rsqrt()
    for k in range(degree + 1):
        error *= (a - k) / (a + k + 1)
    return abs(error)


@tabulated
def _angular_cosines(turns: int, count: int) -> Ball:
    return waves(Ball, [arb.pi() * (2 * i + 1) / (2 * turns) for i in range(turns)], count)


@dataclass(frozen=True)
class PolarGrid:
    """For cosine series in kθ, where k is `period`, or for radial functions if that is 0.

    Values have a row for each of `turns` angles kθ in (0, π), and a column for each radius. Means
    are exact for series with fewer than 2·turns terms, and a degree below 2·points in t.
    """

    space: DiscSpace
    radii: Radii
    period: int
    turns: int
    sizes: tuple[int, ...]

    @property
    def orders(self) -> range:
        return range(0, self.sizes[1], self.period or self.sizes[1])

    def values(self, coefficients: Ball) -> Ball:
        return self._synthesis(in_zernike(self._own(coefficients)))

    def laplacian(self, coefficients: Ball) -> Ball:
        """−Δv."""
        terms = laplacian(self._own(coefficients), self.orders)
        return self._synthesis(terms.times(self.space.radius**-2))

    def _own(self, coefficients: Ball) -> Ball:
        return pad(coefficients, self.sizes)[0, :: self.orders.step]

    def _synthesis(self, terms: Ball) -> Ball:
        series = cosine_series(terms, self.orders)
        profiles = series @ self.radii.cosines(series.shape[1]).T
        return _angular_cosines(self.turns, len(self.orders)) @ profiles

    def harmonics(self, values: Ball, count: int) -> Ball:
        """In row j, the mean of the function times cos jkθ on each circle."""
        sums = _angular_cosines(self.turns, count).T @ values
        return sums.times(1 / arb(self.turns))

    def zernike_means(self, harmonics: Ball) -> Ball:
        """The means over the disc against the Z of the basis, from the first harmonics."""
        tables = cosine_tables(self.orders, self.sizes[2] + 1)
        weighted = harmonics[: len(self.orders)] * self.radii.weights
        return (tables @ (weighted @ self.radii.cosines(tables.shape[2]))[:, :, None])[:, :, 0]

    def integral(self, values: Ball) -> arb:
        return self.space.volume * (values * self.radii.weights).sum() / self.turns

    def norm(self, values: Ball) -> arb:
        return root(self.space.volume * weighted_squares(values, self.radii.weights) / self.turns)
