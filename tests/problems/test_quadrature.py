"""The basis, Gauss's rule, the weight's product rule and the peak, against independent values."""

import mpmath
import numpy as np
import pytest
from numpy.polynomial import Legendre, legendre

from continuation.discretisation.box.legendre import gauss, integrated
from continuation.discretisation.box.peak import peak
from continuation.discretisation.box.space import Grid, Space
from continuation.discretisation.box.weight_quadrature import Weight


@pytest.mark.parametrize("count", [2, 20, 154, 1030])
def test_gauss_rule(count):
    nodes, weights = legendre.leggauss(count)
    assert gauss(count)[0] == pytest.approx((nodes + 1) / 2, abs=1e-15)
    assert gauss(count)[1] == pytest.approx(weights / 2, abs=1e-13)
    assert gauss(count)[1] @ gauss(count)[0] ** (2 * count - 1) == pytest.approx(
        1 / (2 * count), rel=1e-11
    )


def test_the_basis_is_the_integrated_legendre_polynomials():
    t = np.linspace(0, 1, 9)
    for n in (1, 2, 7):
        assert integrated(t, 7)[:, n - 1] == pytest.approx(
            -Legendre.basis(n, (0, 1)).integ(lbnd=0)(t)
        )


def test_coordinates_are_orthonormal():
    space = Space((2.0, 3.0), (20, 24), (32, 40))
    x, y = space.sectors((None, None))[0].grid.points
    u = space.projection(np.sin(np.pi * x / 2) * np.sin(2 * np.pi * y / 3))
    assert u @ u == pytest.approx(np.pi**2 * (1 / 4 + 4 / 9) * 6 / 4, rel=1e-12)
    assert sum(energy.sum() for energy in space.energies(u[None])) == pytest.approx(u @ u)
    assert space.vector(space.coefficients(u)) == pytest.approx(u, abs=1e-13)


@pytest.mark.parametrize("seed", range(8))
def test_moments_of_the_weight_on_a_segment(seed):
    random = np.random.default_rng(seed)
    l, degree = random.uniform(0, 4) ** 2, random.integers(40)
    centre = [0.5, 0.0, gauss(40)[0][7], 1.001, *random.uniform(-0.5, 1.5, 4)][seed]
    grid = Grid((1.0,), (40,), (False,))
    found = Weight(grid, (centre,), 1.0)(l) @ Legendre.basis(degree, (0, 1))(grid.axes[0])
    cuts = sorted({*np.linspace(0, 1, 9), min(max(centre, 0), 1)})
    exact = mpmath.quad(lambda x: abs(x - centre) ** l * mpmath.legendre(degree, 2 * x - 1), cuts)
    assert found == pytest.approx(
        float(exact), abs=1e-11 * max(1, abs(centre), abs(1 - centre)) ** l
    )


@pytest.mark.parametrize("folded", [False, True])
@pytest.mark.parametrize("l", [0.01, 0.59, 1, 3.7])
def test_moments_of_the_weight_on_a_square(l, folded):
    """By homogeneity ∫ r^l x^a y^b = (I_a + I_b)/(l + a + b + 2) over (0, 1)²."""
    grid, (a, b) = Grid((2.0, 2.0), (24, 24), (folded, False)), (2, 10)
    x, y = grid.points
    found = np.sum(Weight(grid, (1.0, 1.0), 1.0)(l) * (x - 1) ** a * (y - 1) ** b)
    edge = mpmath.quad(lambda t: (1 + t * t) ** (l / 2) * (t**a + t**b), [0, 1])
    assert found == pytest.approx(4 * float(edge) / (l + a + b + 2), rel=1e-11)


def test_the_mean_distance_from_the_middle_of_a_cube():
    grid = Grid((1.0,) * 3, (16,) * 3, (True,) * 3)
    exact = 3**0.5 / 8 - np.pi / 48 + np.log(2 + 3**0.5) / 4
    assert Weight(grid, (0.5,) * 3, 1.0)(1).sum() == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_the_peak_is_at_least_every_sampled_value(seed):
    coefficients = np.random.default_rng(seed).standard_normal((12, 16)) * 0.7 ** np.arange(16)
    t = np.linspace(0, 1, 1500)
    sampled = np.abs(integrated(t, 12) @ coefficients @ integrated(t, 16).T).max()
    assert sampled * (1 - 1e-9) <= peak(coefficients, integrated) < sampled * (1 + 1e-4)
