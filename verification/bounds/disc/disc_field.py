"""A function on a disc as a polynomial and an error, and its norms as a residual."""

from dataclasses import dataclass, replace

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import largest, root
from verification.bounds.disc.disc_basis import (
    angular_masses,
    degrees,
    energies,
    in_zernike,
    masses,
    reciprocals,
    weighted_squares,
)
from verification.bounds.disc.polar_grid import PolarGrid
from verification.bounds.interface import Residual


def degree_of(sizes: tuple[int, ...]) -> int:
    """Of a function with coefficients of this shape."""
    return sizes[1] - 1 + 2 * sizes[2]


@dataclass(frozen=True)
class DiscField:
    """The grid integrates the square of the polynomial exactly."""

    grid: PolarGrid
    polynomial: Ball
    error: arb
    spare: int
    """The error is orthogonal to the polynomials of this degree."""
    cutoff: int
    """K: `Residual.low` is the part in the Z of a lower degree."""

    @property
    def dual_error(self) -> arb:
        return self.grid.space.projection_constant(self.spare) * self.error

    def defect(self, coefficients: Ball, factor: arb | None = None) -> "DiscField":
        values = self.polynomial if factor is None else self.polynomial.times(factor)
        error = self.error if factor is None else self.error * largest(abs(factor))
        return replace(self, polynomial=self.grid.laplacian(coefficients) - values, error=error)

    def pairing(self, coefficients: Ball) -> arb:
        known = self.grid.integral(self.polynomial * self.grid.values(coefficients))
        if degree_of(coefficients.shape) <= self.spare:
            return known
        return known + arb(0, 1) * self.error * self.grid.space.mass(coefficients)

    def residual(self) -> Residual:
        """The error's z lies in the span of the φ from the degree spare − 1 on."""
        rough = Residual.of_size(self.error, self.grid.space.projection_constant(self.spare))
        if self.spare - 1 >= self.cutoff:
            rough = replace(rough, low=arb(0))
        exponent = self.polynomial.exponent()
        smooth = self._polynomial_residual(self.polynomial.scaled(-exponent))
        return smooth.times(arb(2) ** exponent) + rough

    def loads(self, harmonics: Ball) -> Ball:
        """The means of the polynomial against the φ of the grid's orders."""
        means = self.grid.zernike_means(harmonics)
        return means[:, :-1] - means[:, 1:]

    def _polynomial_residual(self, values: Ball) -> Residual:
        """The part of z in the basis is computed. In the rest, the order m starts at a degree d_m,
        and so has ‖z_m‖² ≤ |r_m|²/Λ(d_m) and |z_m| ≤ |r_m|/Λ(d_m).
        """
        grid, count = self.grid, self.grid.sizes[2]
        area, unit, orders = grid.space.volume, grid.space.radius**2, grid.orders
        harmonics = grid.harmonics(values, grid.turns)
        weights = energies(orders, count)
        z = (self.loads(harmonics) * reciprocals(weights)).times(unit)
        energy = arb.pi() * weighted_squares(z, Ball.exact(weights))
        mass = root(area * weighted_squares(in_zernike(z), masses(orders, count + 1)))

        every = range(0, grid.turns * orders.step, orders.step)
        shares = Ball.exact(2 / angular_masses(every)) * grid.radii.weights
        squares = (harmonics * harmonics * shares) @ Ball.exact(np.ones((grid.radii.points, 1)))
        first = degrees(every, 1) + 2 * count * (np.array(every) < grid.sizes[1])[:, None]
        inverse = reciprocals((first + 1) * (first + 3))
        rest = squares * inverse * inverse
        return Residual(
            root(energy + area * unit * (squares * inverse).sum()),
            mass + unit * root(area * rest.sum()),
            grid.norm(values),
            mass + unit * root(area * (rest * Ball.exact(first < self.cutoff)).sum()),
        )
