"""Fields, residuals and matrices on a disc of radius 4, against quadrature with the true weight."""

from dataclasses import replace

import numpy as np
import pytest
from flint import acb, arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational, upper
from verification.bounds.disc.disc_field import DiscField
from verification.bounds.interface import Extent
from verification.refusals import NotProved

from .disc_rule import (
    RADIUS,
    Rule,
    disc_model,
    function,
    laplacian,
    phi,
    random_coefficients,
    zernike,
)

L = 1.3


def single(m, n, shape=(2, 3, 2), size=1.0):
    coefficients = np.zeros(shape)
    coefficients[0, m, n] = size
    return coefficients


def site_of(model):
    return model.at(Ball.exact(model.claim.coefficients[0]), rational(model.claim.l[0]))


def places(grid):
    return grid.radii.roots.mid, np.pi * (np.arange(grid.turns)[:, None] + 0.5) / (
        grid.turns * (grid.period or 1)
    )


def projection(degree, rho):
    """Of the weight."""
    rule, k = Rule(L, angles=1), np.arange(degree + 1)
    terms = rule.zernike_integrals(1 + 0 * rule.rho, 1, degree + 1)[0] * (2 * k + 1)
    return zernike(0, k, rho[..., None]) @ terms / (np.pi * RADIUS**2)


def norms_of_z(integrals, cutoff):
    """‖z‖, |z| and |Πz| from the integrals of r against the Z."""
    m, n = np.indices(integrals.shape)
    d, area = m + 2 * n, np.pi * (1 + (m == 0))
    energies = (2 * area * (d + 2))[:, :-1]
    z = -np.diff(integrals) / energies
    squares = np.diff(np.pad(z, ((0, 0), (1, 1)))) ** 2 * area * RADIUS**2 / (2 * (d + 1))
    return np.sqrt([(z * z * energies).sum(), squares.sum(), squares[d < cutoff].sum()])


def fields(u, y):
    """Each of them, and the g for which it is w·g."""
    site = site_of(disc_model(u, L, 1, degree=6))
    return [
        (site.source(), lambda u, y: u**3),
        (site.potential(), lambda u, y: 3 * u * u),
        (site.secant(Ball.exact(y), arb(-2)), lambda u, y: ((u + 2 * y) ** 3 - u**3) / 2),
        (site.potential_times(Ball.exact(y), y[None]), lambda u, y: 3 * u * u * y),
    ]


@pytest.mark.parametrize("number", range(4))
@rigorous
def test_each_field_is_within_its_error_and_not_far_within(number):
    u = single(0, 0, size=3) + single(1, 0, size=0.01)
    y = single(0, 0, size=3) + single(2, 1, size=0.01)
    field, g = fields(u, y)[number]
    rho, theta = places(field.grid)
    expected = projection(6, rho) * g(function(u, rho, theta), function(y, rho, theta))
    assert field.polynomial.mid == pytest.approx(expected, rel=1e-9, abs=1e-9)
    rules = Rule(2 * L), Rule(L), Rule()
    parts = (
        r.integral((g(r.of(u), r.of(y))) ** 2 * projection(6, r.rho) ** k)
        for k, r in enumerate(rules)
    )
    distance = np.dot(list(parts), [1, -2, 1]) ** 0.5
    assert distance < field.error < 3.5 * distance
    assert field.defect(Ball.exact(u), arb(-5)).error > 5 * distance


@pytest.mark.parametrize("degree", [3, 9, 14])
@rigorous
def test_the_error_is_orthogonal_to_just_the_spare_degree(degree):
    """û has the degree 6, and its cube the orders 2 and 6."""
    u, true, plain = single(2, 1), Rule(L), Rule()
    field = site_of(disc_model(u, L, 2, degree)).source()
    errors = true.zernike_integrals(true.of(u) ** 3, 7, 60) - plain.zernike_integrals(
        plain.of(u) ** 3 * projection(degree, plain.rho), 7, 60
    )
    d = np.add.outer(np.arange(7), 2 * np.arange(60))
    assert max(field.spare + 1, 2) == d[np.abs(errors) > 1e-11].min()
    assert norms_of_z(errors, 0)[0] < field.dual_error
    pairing = field.pairing(Ball.exact(u))
    assert abs(pairing.mid() - true.integral(true.of(u) ** 4)) < pairing.rad() + 1e-10
    assert (pairing.rad() < 1e-9) == (degree == 14)


@pytest.mark.parametrize(("k", "degree", "size"), [(0, 40, 1), (3, 40, 1), (1, 0, 1), (1, 8, 1e-3)])
@rigorous
def test_a_residual_is_bounded(k, degree, size):
    u, true, plain = size * random_coefficients(k), Rule(L), Rule()
    found = site_of(disc_model(u, L, k, degree)).source().defect(Ball.exact(u)).residual()
    linear = laplacian(u, plain.rho, plain.theta)
    integrals = plain.zernike_integrals(linear, 20, 60) - true.zernike_integrals(
        true.of(u) ** 3, 20, 60
    )
    square = Rule(2 * L).integral(Rule(2 * L).of(u) ** 6) + plain.integral(linear**2)
    square -= 2 * true.integral(laplacian(u, true.rho, true.theta) * true.of(u) ** 3)
    bounds = np.array([upper(x) for x in (found.dual, found.smooth, found.low, found.strong)])
    ratios = bounds / [*norms_of_z(integrals, 7), square**0.5]
    assert ratios.min() > 1 - 1e-9
    assert ratios[[0, 3]].max() < 2.5 or not degree


@pytest.mark.parametrize(("m", "first", "cutoff"), [(0, 60, 70), (2, 60, 7), (4, 0, 7), (4, 0, 4)])
@rigorous
def test_the_part_of_z_beyond_the_basis_is_nearly_attained(m, first, cutoff):
    """r is the combination of high Z, or of a missing order, on which A is largest."""
    model = disc_model(np.zeros((2, 3, first or 9)), 0, 2)
    n = np.arange(first + 1, first + 25) if first else np.arange(8)
    rule, (rho, theta) = Rule(radii=200, angles=16), places(model.grid)
    scales = np.sqrt(m + 2 * n + 1)
    integrals = np.eye(len(n), len(n) + 1, 1) - np.eye(len(n), len(n) + 1)
    integrals /= scales[:, None] * np.sqrt(m + 2 * np.arange(n[0] - 1, n[-1] + 1) + 2)
    terms = np.linalg.svd(integrals[:, int(not first) :])[0][:, 0] * scales
    values = (zernike(m, n, rho[:, None]) @ terms) * np.cos(m * theta)
    found = DiscField(model.grid, Ball.exact(values), arb(0), 0, cutoff).residual()
    r = (zernike(m, n, rule.rho) @ terms)[:, None] * np.cos(m * rule.theta)
    dual, smooth, low = norms_of_z(rule.zernike_integrals(r, 5, 100), cutoff)
    assert dual < found.dual < 1.4 * dual
    assert smooth < found.smooth < 2 * smooth
    assert low < found.low + 1e-10


@rigorous
def test_a_fields_error_enters_each_norm_of_its_residual():
    grid = disc_model(single(0, 0), 0, 0).grid
    field = DiscField(grid, grid.values(Ball.exact(single(0, 0, size=0))), arb(1), 8, 8)
    constant, found = RADIUS / np.sqrt(8 * 10), field.residual()
    norms = [float(x) for x in (found.dual, found.smooth, found.low, found.strong)]
    assert norms == pytest.approx([constant, constant**2, constant**2, 1])
    assert replace(field, cutoff=7).residual().low < 1e-50


@pytest.mark.parametrize(("k", "cutoff"), [(0, 7), (1, 8), (2, 7), (3, 9), (4, 15)])
@rigorous
def test_the_blocks_hold_the_matrices_of_the_whole_space(k, cutoff):
    """Compared by their eigenvalues, which no order of the basis changes."""
    u = random_coefficients(k, orders=5, count=2)
    model = disc_model(u, L, k, cutoff=cutoff)
    shot = site_of(model).snapshot()
    found = [model.compress(shot, block) for block in model.blocks(None)]
    waves = [(np.cos, m) for m in range(cutoff)] + [(np.sin, m) for m in range(1, cutoff)]
    indices = [(wave, m, n) for wave, m in waves for n in range(cutoff) if m + 2 * n < cutoff]
    areas = np.array([(np.pi * (1 + (m == 0)), m + 2 * n) for _, m, n in indices]).T

    def matrix(rule, power, left):
        q = (rule.weights * (3 * rule.of(u) ** 2) ** power).ravel()
        tables = [
            np.array([(f(m, n, rule.rho) * wave(m * rule.theta)).ravel() for wave, m, n in indices])
            for f in (left, phi)
        ]
        return (tables[0] * q) @ tables[1].T / np.sqrt(2 * areas[0] * (areas[1] + 2))

    rule, lengths = Rule(L, 24, 64), np.sqrt(2 * areas[0] * (areas[1] + 2))[:, None]
    kept = matrix(rule, 1, zernike) * np.sqrt(2 * (areas[1] + 1) / areas[0])[:, None] / RADIUS
    least = (cutoff + 1) * (cutoff + 3) / RADIUS**2
    coupling = (matrix(Rule(2 * L, 24, 64), 2, phi) / lengths - kept.T @ kept) / least
    for name, expected in (("low", matrix(rule, 1, phi) / lengths), ("coupling", coupling)):
        values = np.concatenate([np.linalg.eigvalsh(getattr(c, name).mid) for c in found])
        assert np.sort(values) == pytest.approx(np.linalg.eigvalsh(expected), rel=1e-7, abs=1e-7)
    assert float(found[0].cutoff) == least
    assert model.blocks(model.claim.group)[0].orders == tuple(range(0, cutoff, k or cutoff))


@pytest.mark.parametrize(
    ("sizes", "degree", "cutoff"), [((2, 40, 30), 200, 7), ((2, 40, 30), 0, 7), ((2, 4, 3), 0, 90)]
)
def test_the_grid_is_exact_for_fields_and_for_matrices(sizes, degree, cutoff):
    model, highest = disc_model(np.zeros(sizes), L, 1, degree, cutoff), sizes[1] - 1
    d = highest + 2 * sizes[2]
    assert model.points > max(degree + 3 * d / 2, 2 * d + cutoff + 1)
    assert model.turns(1) > max(3 * highest, 2 * highest + cutoff - 1)


@rigorous
def test_a_mode_of_a_radial_solution_has_its_own_grid_and_no_sines():
    u, psi, rule = single(0, 0), single(2, 1), Rule(L)
    site = site_of(disc_model(u, L, 0, degree=20))
    pairing = site.potential_times(Ball.exact(psi), psi[None]).pairing(Ball.exact(psi))
    assert float(pairing) == pytest.approx(rule.integral(3 * (rule.of(u) * rule.of(psi)) ** 2))
    with pytest.raises(NotProved, match="cosines"):
        site.potential_times(Ball.exact(psi[::-1]), psi[None, ::-1])


@pytest.mark.parametrize(("k", "p"), [(0, 3), (2, 3), (1, 2)])
@rigorous
def test_a_snapshot_and_a_band_bound_the_values(k, p):
    u, rule = 3 * random_coefficients(k, seed=2), Rule()
    model = disc_model(u, (0.5, L), k, p=p)
    shot = model.at(Ball.exact(u), arb(L)).snapshot()
    rho = np.linspace(0, 1, 401)[:, None]
    values, weight = function(u, rho, np.linspace(0, np.pi, 301)), (RADIUS * rho) ** L
    sup = (p * weight * np.abs(values) ** (p - 1)).max()
    assert sup < shot.sup < 1.2 * sup
    assert np.abs(values).max() < shot.height
    assert -values.min() < shot.depth
    norm = rule.integral(np.abs(rule.of(u)) ** (p + 1)) ** (1 / (p + 1))
    assert norm * (1 - 1e-9) < shot.lebesgue_norm < 1.2 * norm
    band = model.band(Ball.exact(u))
    assert band.bound(1, 0, arb(9), arb(L)) > (p * weight * (np.abs(values) + 9) ** (p - 1)).max()
    assert band.growth(0, arb(1e6), acb(L)) > 1e6**p * Rule(2 * L).integral(1) ** 0.5
    law = model.nonlinearity(Extent([shot], arb(0), arb(0), band, arb(0)))
    assert float(law.weight) == pytest.approx(RADIUS**L)


@rigorous
def test_the_residual_of_a_laplacian_is_the_function_itself():
    u = single(2, 0, shape=(2, 3, 60))
    model = disc_model(u, 0, 2)
    found = DiscField(model.grid, model.grid.laplacian(Ball.exact(u)), arb(0), 0, 7).residual()
    assert float(found.dual) == pytest.approx(np.sqrt(8 * np.pi), rel=0.01)
    assert found.dual > np.sqrt(8 * np.pi)
