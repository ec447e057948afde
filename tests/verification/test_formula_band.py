"""A formula near a polynomial, against mpmath at points of the band."""

from itertools import product

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb

from verification import NotProved
from verification.arithmetic.balls import Ball
from verification.bounds.box.extrema import Extrema
from verification.bounds.box.formula_band import FormulaBand

from .typed_cases import equation_of, in_mpmath, on_grid, random_coefficients, random_text

ONE, ZERO = arb(1), arb(0)


def band(text, coefficients=(0.0,), *bounds):
    return FormulaBand(equation_of(text, *bounds), Extrema(Ball.exact(coefficients)))


@pytest.mark.parametrize("seed", range(0, 16, 3))
def test_derivatives_in_the_band_hold_those_of_mpmath(seed):
    text, coefficients = random_text(seed, ["u", "x", "lam"]), random_coefficients(seed, (4,))
    near, exact = band(text, coefficients, "-1,pi/4"), in_mpmath(text)
    t = np.linspace(0, 1, 5)
    places = list(zip(-1 + (1 + np.pi / 4) * t, on_grid(coefficients, t), strict=True))
    for orders in ((1, 0), (0, 1), (2, 1)):
        true = max(
            abs(mp.diff(lambda u, l, x=x: exact(u=u, x=x, lam=l), (u + side, l), orders))
            for (x, u), side, l in product(places, (-0.25, 0.25), (0.5, 1))
        )
        assert true <= float(near.bound(*orders, arb(0.25), arb(0.75, 0.25)))


@pytest.mark.parametrize("sign", [1, -1])
def test_each_x_meets_its_own_values_of_u(sign):
    """û has one hump near (0.8, 0.2), where alone the coefficient is large."""
    coefficients, t = sign * 5 * np.outer([1, 2, 1.5], [1, -2, 1.5]), np.linspace(0, 1, 101)
    text = "u^2/2*exp(3*(x - 2)/3 - 3*y)"
    true = np.abs(on_grid(coefficients, t, t) * np.exp(3 * np.subtract.outer(t, t))).max()
    assert true <= band(text, coefficients, "2,5", "0,1").bound(1, 0, ZERO, ONE) < 3 * true
    flat = np.abs(on_grid(coefficients, t, t)).max()
    assert flat <= band("u^2/2", coefficients, "2,5", "0,1").bound(1, 0, ZERO, ONE) < 1.02 * flat


def test_the_margin_and_the_range_of_l_are_reached():
    found = band("lam^2*exp(u)").bound(1, 1, ONE, arb(2, 1))
    assert 6 * np.e <= found < 6.5 * np.e
    assert band("exp(3*lam) + u").bound(0, 2, ZERO, ZERO) >= 9


@pytest.mark.parametrize(("text", "true"), [("exp(9*u)", np.exp(9)), ("cos(9*u)", np.cosh(9))])
def test_growth_reaches_both_ways_and_is_a_norm_in_l2(text, true):
    assert 30 * true <= band(text, [0.0], "0,900").growth(0, ONE, acb(1)) < 500 * true
    assert not band("1/(1 + u^2)").growth(0, ONE, acb(1)).is_finite()


@pytest.mark.parametrize(
    ("text", "true"),
    [("exp(20*x)", np.exp(20 * np.cosh(1))), ("cos(20*x)", np.cosh(20 * np.sinh(1)))],
)
def test_x_runs_over_the_ellipse(text, true):
    assert true <= band(text, [0.0], "-1,1").complex_bound(0, acb(0), acb(1), ONE)


def test_a_pole_in_the_band_is_named():
    near = band("lam/(1 - u)^2", [3.9])  # the peak is 0.975
    assert near.bound(2, 0, arb(0.01), ONE) > 6 / 0.015**4
    with pytest.raises(NotProved, match=r"λ/\(1 − u\)² may have a pole .* 1.00"):
        near.bound(2, 0, arb(0.03), ONE)


@pytest.mark.parametrize("at_zero", ["0", "lam*x^2", "y*x^2/lam + y^3", "2 - x", "exp(0*x) - 1"])
def test_the_slope_below_zero(at_zero):
    near = band(f"{at_zero} - u^2 - 5*u", [[0.0]], "-1,1", "0,1")
    assert 1 <= near.slope(arb(3), ONE) < 1.1


@pytest.mark.parametrize(
    "at_zero", ["x", "x^3", "y*x", "y + x", "y/(x - 2)", "x + 0.99", "y - 0.5", "-lam", "sin(x)^3"]
)
def test_no_slope_is_given_if_f_may_be_negative_at_zero(at_zero):
    assert not band(f"({at_zero})*exp(u)", [[0.0]], "-1,1", "0,1").slope(ONE, ONE).is_finite()
