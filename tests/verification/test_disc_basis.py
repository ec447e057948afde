"""The disc's basis, norms and constants, against exact rationals, mpmath and SciPy."""

from fractions import Fraction
from math import comb

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy.linalg import eigh

from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import lower, upper
from verification.bounds.disc import disc_basis as basis
from verification.bounds.disc.disc_space import DiscSpace
from verification.bounds.disc.polar_grid import power_error, radii
from verification.claims.disc_domain import DiscDomain

from .disc_rule import RADIUS, Rule, function, laplacian, phi, random_coefficients, zernike


@pytest.fixture
def space():
    return rigorous(DiscSpace)(DiscDomain(Fraction(RADIUS)))


def holds(ball, exact):
    pairs = zip(ball.mid.ravel(), ball.rad.ravel(), exact, strict=True)
    return all(abs(Fraction(mid) - value) <= Fraction(rad) for mid, rad, value in pairs)


@pytest.mark.parametrize(("m", "n"), [(0, 0), (0, 3), (1, 2), (5, 0), (3, 40)])
def test_the_cosine_series_holds_that_of_the_explicit_polynomial(m, n):
    d, exact = m + 2 * n, [Fraction(0)] * (m + 2 * n + 1)
    for s in range(n + 1):
        factor, power = (-1) ** s * comb(d - s, s) * comb(d - 2 * s, n - s), d - 2 * s
        for k in range(power + 1):
            exact[abs(power - 2 * k)] += Fraction(factor * comb(power, k), 2**power)
    assert holds(basis.cosine_table([(m, n)], d + 1), exact)
    assert holds(basis.reciprocals(np.array([3.0, 49.0])), [Fraction(1, 3), Fraction(1, 49)])


def test_the_laplacian_is_that_of_finite_differences():
    c, rho, h = random_coefficients(1), 0.63, 1e-4
    terms = basis.laplacian(Ball.exact(c[0]), range(7)).mid
    found = sum(terms[m, n] * zernike(m, n, rho) * np.cos(m) for m, n in np.ndindex(terms.shape))
    around = rho * np.exp(1j) + h * np.array([1, -1, 1j, -1j, 0])
    differences = function(c, np.abs(around), np.angle(around)) @ [-1, -1, -1, -1, 4] / h**2
    assert found == pytest.approx(differences, rel=1e-5)
    assert found == pytest.approx(laplacian(c, rho, 1) * RADIUS**2)


def test_norms_are_those_of_quadrature(space):
    c, rule = 1e40 * random_coefficients(1), Rule()
    energy = rule.integral(rule.of(c) * laplacian(c, rule.rho, rule.theta))
    c[1, 0] = 1e40  # sin 0θ
    assert float(space.norm(Ball.exact(c))) == pytest.approx(energy**0.5, rel=1e-11)
    mass = rule.integral(rule.of(c) ** 2) ** 0.5
    assert float(space.mass(Ball.exact(c))) == pytest.approx(mass, rel=1e-11)


def test_the_first_eigenvalue_holds_the_square_of_bessels_zero(space):
    exact = float(mpmath.besseljzero(0, 1) ** 2 / RADIUS**2)
    assert exact * (1 - 1e-7) < lower(space.first_eigenvalue) < exact
    assert exact < upper(space.first_eigenvalue) < exact * (1 + 1e-7)


@pytest.mark.parametrize("degree", [2, 5, 101])
def test_the_projection_constant_is_true_and_nearly_attained(space, degree):
    """The mass matrix of the φ that the degree leaves, for the two lowest orders."""
    rule, ratios = Rule(radii=degree + 22, angles=1), []
    for m in (0, 1):
        n = np.arange((degree - m) // 2, degree + 20)
        table = phi(m, n, rule.rho) / np.sqrt(2 * (m + 2 * n + 2))
        ratios.append(eigh(table.T @ (table * rule.weights) / (2 * np.pi), eigvals_only=True)[-1])
    constant = float(space.projection_constant(degree))
    assert max(ratios) <= constant**2 <= max(ratios) * (1.24 if degree > 100 else 3)


def test_the_projection_constant_starts_one_degree_below(space):
    assert float(space.projection_constant(9)) == pytest.approx(RADIUS / np.sqrt(9 * 11))


@pytest.mark.parametrize("k", [0, 1, 3])
def test_the_peak_is_enclosed(space, k):
    c = random_coefficients(k, seed=k)
    rho, theta = np.linspace(0, 1, 801)[:, None], np.linspace(0, np.pi, 601)
    sampled = np.abs(function(c, rho, theta)).max()
    peak = rigorous(space.peak)(Ball.exact(c))
    assert sampled - 1e-12 <= upper(peak) < sampled * (1 + 1e-3)
    assert peak.rad() < 1e-8
    assert sampled <= upper(rigorous(space.sup)(Ball.exact(c), True)) < 1.02 * sampled


def test_a_term_that_is_only_enclosed_counts_in_every_sup(space):
    """φ₀₀ = 2 at the centre, and φ₁₈ reaches beyond 1."""
    mid, rad = np.zeros((2, 2, 9)), np.zeros((2, 2, 9))
    mid[0, 0, 0] = 1
    assert upper(space.sup(Ball.exact(mid))) >= 2
    rad[0, 1, 8] = 1
    reach = np.abs(phi(1, 8, np.linspace(0, 1, 999))).max()
    assert upper(rigorous(space.extrema)(Ball(1e-9 * mid, rad)).sup()) >= reach > 1.05


def test_no_image_is_nearer_than_the_bound(space):
    first, second = random_coefficients(1, 5), random_coefficients(2, seed=1)
    (bound,) = space.image_distances(Ball.exact(first), Ball.exact(second), frozenset())
    m = np.arange(7)[:, None]
    for angle in np.linspace(0, 2 * np.pi, 40):
        turned = Ball.exact(second[0] * np.array([np.cos(m * angle), np.sin(m * angle)]))
        assert 5 < bound < space.distance(Ball.exact(first), turned)
    turned = -second[0] * np.array([np.cos(m), np.sin(m)])
    (bound,) = space.image_distances(Ball.exact(second), Ball.exact(turned), frozenset())
    assert not bound > 1e-12


@pytest.mark.parametrize(("l", "degree"), [("0.6", 5), ("3.3", 9), ("4", 2), ("4", 1)])
@rigorous
def test_the_weights_projection_and_its_error(l, degree):
    def projection(t):
        return sum(term * mpmath.legendre(k, 2 * t - 1) for k, term in enumerate(terms))

    a, rule = mpmath.mpf(l) / 2, radii(12)
    terms = [
        (2 * k + 1) * mpmath.quad(lambda t, k=k: t**a * mpmath.legendre(k, 2 * t - 1), [0, 1])
        for k in range(degree + 1)
    ]
    expected = [float(projection(float(t))) for t in rule.nodes]
    assert rule.power(arb(l), degree).mid == pytest.approx(expected, abs=1e-12)
    error = mpmath.quad(lambda t: (t**a - projection(t)) ** 2, [0, 1]) ** 0.5
    assert float(power_error(arb(l), degree)) == pytest.approx(float(error), rel=1e-7, abs=1e-13)
