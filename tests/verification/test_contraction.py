"""The linear estimate of the contraction against dense solves, and its jets against mpmath."""

from fractions import Fraction as F
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from flint import arb

from verification import NotProved
from verification.arithmetic.scalars import rational, upper
from verification.bounds.interface import Residual
from verification.theorems.contraction import (
    Border,
    Linearisation,
    Moving,
    coefficient,
    enclose_error,
)

from .majorants import TABLE, f, polynomial, taylor
from .toy_diagrams import floats, jet


def test_changes_of_a_product_and_of_a_derivative_of_f():
    first, second = (1, 2, 3), (5, 7, 11)
    product = Moving(arb(13), jet(*first)) * Moving(arb(17), jet(*second))
    true = taylor(lambda s: (13 + polynomial(first, s)) * (17 + polynomial(second, s)) - 13 * 17)
    assert floats(product.change) == pytest.approx(true)
    assert floats((product + Moving(arb(1), jet(1, 1, 1))).total) == pytest.approx(
        np.add(true, [13 * 17 + 2, 1, 1])
    )
    for i, j in [(1, 0), (0, 1), (1, 1)]:
        found = coefficient(TABLE, i, j, jet(0, 2, 3), jet(0, 7, 11))
        true = taylor(lambda s, i=i, j=j: f(2 * s + 3 * s * s, 7 * s + 11 * s * s, i, j))
        assert floats(found.total) == pytest.approx(true)
    mean_value = 2 * f(0, 0, 2, 0) + 3 * f(0, 0, 1, 1)
    assert floats(coefficient(TABLE, 1, 0, jet(2), jet(3)).change) == pytest.approx([mean_value])


def model(poincare, gauge):
    return SimpleNamespace(space=SimpleNamespace(poincare=arb(poincare)), gauge_between=gauge)


def border(slope=1, column=0, dual=0, eigenvalue=0, defect=0, mass=1, turning=(0, 0)):
    return Border(*map(arb, (slope, column, dual, eigenvalue, defect, mass)), jet(*turning))


@pytest.mark.parametrize("is_bordered", [False, True])
def test_the_linear_estimate_on_random_systems(is_bordered):
    """−Δ = 4 on a plane, and the gauge is |Δv|/4. Each datum is of its own size, or absent."""
    rng = np.random.default_rng(0)
    for _ in range(150):
        values = np.array([rng.uniform(-0.1, 0.1) if is_bordered else 2, rng.choice([-0.5, 0.5])])
        angle = rng.choice([0, 0.1])
        psi, b = np.array([np.cos(angle), np.sin(angle)]), np.array([1, rng.choice([0, 2, -2])])
        z, n, (tilt, _) = rng.normal(size=(3, 2)) * rng.choice([0, 1], size=(3, 2))
        system = np.block([[np.diag(values), -b[:, None] / 2], [psi, 0]])  # in a basis of H¹₀
        system[2], tilt = (system[2], tilt) if is_bordered else ([0, 0, 1], 0)
        *e, change = np.linalg.solve(system, [*(n / 2 - z), tilt])

        size = np.linalg.norm
        kappa = values @ psi**2
        sizes = b @ psi / 2, size(b), size(b) / 2, abs(kappa), size(values * psi - kappa * psi), 0.5
        linear = Linearisation(
            model(0.5, lambda _, laplacian: laplacian / 4),
            arb(0.5),
            arb(4 * np.abs(1 - values).max()),
            None,
            border(*sizes) if is_bordered else None,
        )
        given = size(z - values * z), size(n), abs(tilt)
        bounds = linear.solve(Residual.of_size(arb(2 * size(z)), arb(0.5)), *map(arb, given))
        true = size(e), size(e) / 2, size(e) / 2, abs(change)
        assert (np.array(true) <= [upper(bound) + 1e-12 for bound in bounds]).all()


@pytest.mark.parametrize("known", [None, F(3, 7)])
def test_the_bordered_estimate_solves_its_inequalities_with_equality(known):
    """The worst signs do not all occur at once, so this follows docs/proofs/singular.md."""
    poincare, gap, sup, kappa, delta = F(1, 2), F(2, 3), F(5), F(1, 7), F(1, 11)
    slope, column, dual, mass = F(13), F(17), F(19, 3), F(1, 23)
    norms, (image, source, tilt) = (F(29), F(31), F(37), F(1)), (F(41), F(43), F(47))
    sizes = map(rational, (slope, column, dual, kappa, delta, mass))
    gauge = model(0.5, lambda first, second: 3 * first + 5 * second)
    linear = Linearisation(gauge, rational(gap), rational(sup), None, border(*sizes))
    given = map(rational, (image, source, tilt))
    found = linear.solve(Residual(*map(rational, norms)), *given, known and rational(known))
    energy, smooth, height, change = map(upper, found)

    rest, along = energy - norms[0], tilt + (image + delta * norms[0]) / (1 - kappa)
    assert change == pytest.approx(
        known or (image + source * mass + kappa * along + delta * rest) / slope
    )
    across = (image + poincare * source + dual * change) / gap
    assert rest == pytest.approx(along + rest * delta / (gap - kappa) + across)
    assert smooth == pytest.approx(norms[1] + poincare * rest)
    laplacian = sup * smooth + column * change + source
    assert height == pytest.approx(3 * (norms[1] + poincare * rest) + 5 * (norms[2] + laplacian))


def plain(bordered=None, gap=1):
    """−Δ = 1 and q = 0."""
    return Linearisation(
        model(1, lambda mass, _: mass), arb(gap), arb(0), lambda z: arb(0), bordered
    )


def residuals(*sizes):
    return [Residual.of_size(arb(size), arb(1)) for size in sizes]


@pytest.mark.parametrize("sizes", [{"eigenvalue": 0.6, "defect": 0.01}, {"defect": 0.5}])
def test_a_mode_that_is_not_apart_from_the_next_eigenvalue_is_refused(sizes):
    with pytest.raises(NotProved, match="not apart"):
        plain(border(**sizes), 0.5).solve(*residuals(1), arb(0), arb(0), arb(0))


def test_the_fixed_point_of_a_quadratic_with_its_derivatives():
    """e = z(s) + e²."""

    def square(error):
        return error.function.mass * error.function.mass

    ample, sharp = enclose_error(plain(), residuals(0.1, 1, 0), square)
    true = np.array(taylor(lambda s: (1 - mp.sqrt(1 - 4 * (0.1 + s))) / 2))
    assert (true * (1 - 1e-12) <= floats(sharp.function.mass)).all()
    assert floats(sharp.function.mass) == pytest.approx(true, rel=1e-3)
    assert 2 * floats(ample.function.mass)[0] < 1
    with pytest.raises(NotProved, match="not shown to contract"):
        enclose_error(plain(), residuals(0.26, 0, 0), square)


def test_a_turning_mode_turns_the_error_with_it():
    """For z = (0, 1) and ψ = (1, 3s), the error is e = (3s, −1)."""
    _, sharp = enclose_error(plain(border(turning=(0, 3))), residuals(1, 0), lambda _: jet(0, 0))
    assert floats(sharp.function.energy) == pytest.approx([1, 3])


def test_an_identity_of_the_fixed_point_does_not_show_that_there_is_one():
    def remainder(error):  # λ = 1 + 2|λ| has no solution
        return error.parameter * arb(2) + arb(1)

    with pytest.raises(NotProved, match="not shown to contract"):
        enclose_error(plain(border()), residuals(1, 0), remainder, lambda _: jet(0, 0))
