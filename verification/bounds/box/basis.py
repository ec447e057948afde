"""Functions on a box, by their coefficients in the products of the φ_n."""

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.memo import tabulated
from verification.arithmetic.polynomials import gegenbauer_series
from verification.arithmetic.tensors import apply_all, apply_along, spread


@tabulated
def _to_legendre(size: int) -> Ball:
    """Column n − 1 holds the coefficients of φ_n in Q_0 … Q_(size+1)."""
    pattern = Ball.exact(np.eye(size + 2, size) - np.eye(size + 2, size, k=-2))
    return pattern * spread(Ball.enclose(1 / arb(4 * n + 2) for n in range(1, size + 1)), 1, 2)


@tabulated
def _to_chebyshev(size: int) -> Ball:
    return gegenbauer_series(Ball, size + 2, arb(1) / 2) @ _to_legendre(size)


def chebyshev_coefficients(coefficients: Ball) -> Ball:
    """The same polynomial as Σ c[i, j, …] cos(iθ₁) cos(jθ₂) …"""
    return apply_all([_to_chebyshev(size) for size in coefficients.shape], coefficients)


def mean_square(coefficients: Ball, derived: int | None = None) -> arb:
    """The mean over the unit cube of û², or of its derivative along an axis squared.

    It follows from φ′_n = −Q_n and ∫Q_n² = 1/(2n + 1).
    """
    exponent = coefficients.exponent()
    series, masses = coefficients.scaled(-exponent), []
    for axis, size in enumerate(coefficients.shape):
        if axis == derived:
            masses.append(_legendre_masses(size + 1)[None, 1:])
        else:
            series = apply_along(_to_legendre(size), series, axis)
            masses.append(_legendre_masses(size + 2)[None, :])
    return apply_all(masses, series * series).sum() * arb(4) ** exponent


@tabulated
def _legendre_masses(count: int) -> Ball:
    return Ball.enclose(1 / arb(2 * n + 1) for n in range(count))
