"""Functions on a disc in plain floats, from SciPy's polynomials and Gauss–Jacobi rules."""

from fractions import Fraction

import numpy as np
from scipy.special import eval_jacobi, roots_jacobi

from verification.bounds.models import model_of
from verification.claims.claim import Claim, Effort
from verification.claims.disc_domain import DiscDomain, dihedral
from verification.claims.henon_on_disc import DiscEquation

RADIUS = 4


def zernike(m, n, rho):
    return rho**m * eval_jacobi(n, 0, m, 2 * rho * rho - 1)


def phi(m, n, rho):
    return zernike(m, n, rho) - zernike(m, n + 1, rho)


def function(coefficients, rho, theta):
    total = 0 * rho * theta
    for layer, m, n in np.argwhere(coefficients):
        wave = (np.cos, np.sin)[layer](m * theta)
        total = total + coefficients[layer, m, n] * phi(m, n, rho) * wave
    return total


def laplacian(coefficients, rho, theta):
    """−Δv, from −Δφ = 4(m + 2n + 2)(n + m + 1)·ρ^m·P_n^(1,m)."""
    total = 0 * rho * theta
    for m, n in np.argwhere(coefficients[0]):
        radial = 4 * (m + 2 * n + 2) * (n + m + 1) * rho**m * eval_jacobi(n, 1, m, 2 * rho**2 - 1)
        total = total + coefficients[0, m, n] * radial * np.cos(m * theta) / RADIUS**2
    return total


class Rule:
    """For ∫|x|^l g. Arrays have a row for each radius."""

    def __init__(self, l=0, radii=90, angles=96):
        x, weights = roots_jacobi(radii, 0, l / 2)
        self.rho = np.sqrt((x[:, None] + 1) / 2)
        self.theta = 2 * np.pi * np.arange(angles)[None] / angles
        self.weights = weights[:, None] * np.pi * RADIUS ** (2 + l) / 2 ** (l / 2 + 1) / angles

    def of(self, coefficients):
        return function(coefficients, self.rho, self.theta)

    def integral(self, values):
        return float((values * self.weights + 0 * self.theta).sum())

    def zernike_integrals(self, values, orders, count):
        """Against Z_mn·cos mθ."""
        waves = (values * self.weights) @ np.cos(self.theta.T * np.arange(orders))
        n = np.arange(count)
        return np.array([waves[:, m] @ zernike(m, n, self.rho) for m in range(orders)])


def disc_model(coefficients, l, k, degree=8, cutoff=7, p=3):
    """Its P has the degrees below the cutoff. A pair of l makes a curve."""
    equation = DiscEquation(DiscDomain(Fraction(RADIUS)), p)
    ends = tuple(Fraction(str(end)) for end in np.broadcast_to(l, 2))
    effort = Effort(degree, ((cutoff + 0.5) / RADIUS) ** 2, 1 if ends[0] == ends[1] else 3)
    return model_of(Claim(equation, ends, dihedral(k), coefficients[None], effort))


def random_coefficients(k, orders=7, count=3, seed=0):
    coefficients = np.zeros((2, orders, count))
    chosen = coefficients[0, :: k or orders]
    chosen[:] = np.random.default_rng(seed).uniform(-1, 1, chosen.shape)
    return coefficients
