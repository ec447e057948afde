"""Norms and constants on a disc."""

from collections.abc import Iterator
from math import gcd

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, rational, root
from verification.bounds.box.extrema import SeriesExtrema
from verification.bounds.disc.disc_basis import (
    cosine_series,
    energies,
    in_zernike,
    least_eigenvalue,
    masses,
    weighted_squares,
)
from verification.bounds.function_space import Space
from verification.claims.disc_domain import DiscDomain
from verification.claims.protocols import Group
from verification.refusals import NotProved

RAYLEIGH_SUMS = 12
LARGEST_TABLE = 2**26


def bessel_zero_squared() -> arb:
    """Of J₀'s first zero j, which lies between σ_k^(−1/k) and σ_(k−1)/σ_k (Euler and Rayleigh).

    σ_k = Σ j_i^(−2k) over all zeros has σ₁ = 1/4 and k·σ_k = Σ_(0<i<k) σ_i σ_(k−i).
    """
    sums = [arb(1) / 4]
    while len(sums) < RAYLEIGH_SUMS:
        sums.append(sum(map(arb.__mul__, sums, reversed(sums)), arb(0)) / (len(sums) + 1))
    return (1 / sums[-1].root(RAYLEIGH_SUMS)).union(sums[-2] / sums[-1])


class DiscSpace(Space):
    dimension = 2

    def __init__(self, domain: DiscDomain) -> None:
        self.radius = rational(domain.radius)
        self.volume = arb.pi() * self.radius**2
        self.first_eigenvalue = bessel_zero_squared() / self.radius**2

    def norm(self, coefficients: Ball) -> arb:
        return _norm(_without_dead_terms(coefficients), range(coefficients.shape[1]))

    def mass(self, coefficients: Ball) -> arb:
        terms = in_zernike(_without_dead_terms(coefficients))
        weights = masses(range(terms.shape[1]), terms.shape[2])
        return root(self.volume * weighted_squares(terms, weights))

    def sup(self, coefficients: Ball, sharp: bool = False) -> arb:
        """|Z_mn| ≤ 1."""
        crude = Ball.exact(in_zernike(coefficients).magnitude()).sum()
        return best(crude, self.extrema(coefficients).sup()) if sharp else crude

    def peak(self, coefficients: Ball) -> arb:
        return self.extrema(coefficients).peak()

    def extrema(self, coefficients: Ball) -> SeriesExtrema:
        """Of û as a cosine series in ϕ, with r = R·cos ϕ, and in kθ unless û is radial.

        The other terms, which are all but zero, widen its constant term.
        """
        _, size, count = coefficients.shape
        step = gcd(*np.flatnonzero(coefficients.mid[0].any(axis=1)).tolist()) or size
        orders, others = range(0, size, step), coefficients.magnitude()
        if len(orders) * count * (size + 2 * count) > LARGEST_TABLE:
            raise NotProved("û has too many terms for its values to be bounded")
        others[0, ::step] = 0
        series = cosine_series(in_zernike(coefficients[0, ::step]), orders)
        series.rad[0, 0] = series[0, 0].widen(2 * Ball.exact(others).sum()).rad
        return SeriesExtrema(series[0] if len(orders) == 1 else series.T)

    def image_distances(self, first: Ball, second: Ball, motions: Group) -> Iterator[arb]:
        """No isometry, and no change of sign, changes the norm of the part of one order m."""
        gaps = []
        for m in range(max(first.shape[1], second.shape[1])):
            norms = [
                _norm(_without_dead_terms(v)[:, m : m + 1], range(m, m + 1))
                if m < v.shape[1]
                else arb(0)
                for v in (first, second)
            ]
            gaps.append(abs(norms[0] - norms[1]).lower())
        yield sum((gap * gap for gap in gaps if gap > 0), arb(0)).sqrt()

    def projection_constant(self, degree: int) -> arb:
        """C_M with ‖z‖ ≤ C_M|g| and |z| ≤ C_M²|g| for z = (−Δ)⁻¹g.

        It holds if g is orthogonal to the polynomials of this degree, and so to the φ below
        degree − 1.
        """
        if degree < 2:
            return self.poincare
        return best(self.poincare, self.radius * arb(least_eigenvalue(degree - 1)).rsqrt())


def _without_dead_terms(coefficients: Ball) -> Ball:
    """sin 0θ = 0."""
    if coefficients.shape[0] != 2:
        raise NotProved("on a disc the coefficients have two layers, the cosines and the sines")
    alive = np.ones((2, coefficients.shape[1], 1))
    alive[1, 0] = 0
    return coefficients.rearrange(lambda a: a * alive)


def _norm(coefficients: Ball, orders: range) -> arb:
    weights = Ball.exact(energies(orders, coefficients.shape[2]))
    squared = arb.pi() * weighted_squares(coefficients, weights)
    return squared.sqrt() if squared > 0 else root(squared).union(arb(0))
