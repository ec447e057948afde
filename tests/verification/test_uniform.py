"""Arrays with one radius contain the exact result, checked in exact rationals."""

import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given

from verification import Claim, Effort, Equation, NotProved
from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational
from verification.arithmetic.tensors import apply_all, power
from verification.arithmetic.uniform import Uniform, synthesised
from verification.bounds.models import model_of
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import trivial_group
from verification.claims.formula import parse
from verification.claims.formula_on_box import FormulaEquation
from verification.claims.henon_on_box import RealPowerEquation

from .exact_balls import contains, examples, random_ball, rationals, scales, seeds

OPERATIONS = [operator.add, operator.sub, operator.mul, operator.matmul]
UNIT = Fraction(1, 2**53)


def edge(mid, rad=0.0):
    """A ball, and its member that is farthest from zero."""
    mid, rad = np.broadcast_arrays(np.array(mid, dtype=float), rad)
    return Ball(mid, rad), rationals(mid) + rationals(np.sign(mid) * rad)


@pytest.mark.parametrize("operation", OPERATIONS)
@given(seeds, scales)
@examples
def test_operations_contain_the_exact_result(operation, seed, spread):
    rng = np.random.default_rng(seed)
    (a, exact_a), (b, exact_b) = (random_ball(rng, (5, 5), spread) for _ in "ab")
    for pair in (Uniform.of(a), b), (a, Uniform.of(b)), (Uniform.of(a), Uniform.of(b)):
        assert contains(operation(*pair), operation(exact_a, exact_b))
    assert isinstance(operation(a, Uniform.of(b)), Uniform)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("radii", [(0, 0), (0.5, 0), (0, 0.5), (8, 8)])
@pytest.mark.parametrize("second", [-1 / 3, -1e-9 / 3, -1e9 / 3])
def test_each_part_of_a_radius_is_needed(operation, radii, second):
    (a, exact_a), (b, exact_b) = (
        edge([[-1 / 7] * 3] * 3, radii[0]),
        edge([[second] * 3] * 3, radii[1]),
    )
    if operation is operator.sub:
        b, exact_b = -b, -exact_b
    left = a if operation is operator.matmul else Uniform.of(a)
    assert contains(operation(left, Uniform.of(b)), operation(exact_a, exact_b))


@given(seeds, scales)
@examples
def test_chains_carry_their_sizes_and_radii(seed, spread):
    rng = np.random.default_rng(seed)
    (a, exact_a), (b, exact_b) = (random_ball(rng, (4, 4), min(spread, 40)) for _ in "ab")
    stacked = Uniform.stack([power(Uniform.of(a), 3).scaled(9), -Uniform.of(b).T, a])
    exact = np.array([exact_a**3 * 2**9, -exact_b.T, exact_a])
    assert contains(stacked, exact)
    assert contains(stacked[1:] * stacked[:1] - stacked[2], exact[1:] * exact[:1] - exact[2])
    assert stacked.size >= abs(stacked.mid).max()


@pytest.mark.parametrize("exponent", [-1100, -900, 20, 1010])
def test_scaling_keeps_the_value_and_the_size(exponent):
    ball, exact = edge([1e-200, -3e-201], 1e-201)
    scaled = Uniform.of(ball).scaled(exponent)
    assert contains(scaled, exact * Fraction(2) ** exponent)
    assert scaled.size >= abs(scaled.mid).max()


def test_the_largest_radius_is_found_along_axes_that_are_not_repeated():
    rad = np.broadcast_to([[0.0], [2.0], [1.0]], (3, 4))
    assert Uniform(np.zeros((3, 4)), rad).radius == Uniform(np.zeros((4, 3)), rad.T).radius == 2


@pytest.mark.parametrize("shape", [(6,), (4, 3), (2, 4, 3)])
@given(seeds, scales)
@examples
def test_a_series_on_a_grid_contains_the_exact_values(shape, seed, spread):
    rng = np.random.default_rng(seed)
    coefficients, exact = random_ball(rng, shape, spread)
    tables = [random_ball(rng, (k + 2, size), 3) for k, size in enumerate(shape)]
    for _, table in tables:
        exact = np.tensordot(exact, table, axes=(0, 1))
    assert contains(synthesised([ball for ball, _ in tables], coefficients), exact)
    assert contains(apply_all([ball for ball, _ in tables], Uniform.of(coefficients)), exact)


@pytest.mark.parametrize("radii", [(0.5, 0), (0, 0.5), (8, 8)])
def test_a_series_whose_errors_all_add_up(radii):
    rows = [[-1e-3] * 2, [-3.0] * 2]
    table, exact_table = edge(rows, np.array([[0], [radii[0]]]))
    coefficients, exact = edge([[-2.0] * 2] * 2, radii[1])
    assert contains(synthesised([table] * 2, coefficients), exact_table @ exact @ exact_table.T)


def test_long_sums_cover_an_order_that_loses_every_small_term():
    column, ones = Ball.exact([1.0] + [2.0**-53] * 999), Ball.exact(np.ones((1, 1000)))
    assert synthesised([ones], column).radius >= 999 * UNIT
    assert (column[None] @ Uniform.of(ones.T)).radius >= 999 * UNIT


def test_small_coefficients_add_little_to_the_radius_of_a_series():
    table, decaying = Ball.exact(np.ones((3, 200))), np.outer(*[0.1 ** np.arange(200)] * 2)
    assert synthesised([table] * 2, Ball.exact(decaying)).radius < 1e-13


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1e200])
def test_overflow_and_nan_refuse(bad):
    with np.errstate(all="ignore"):
        values = Uniform.of(Ball.exact([[1.0, bad], [0.0, 1.0]]))
        for result in (values * values)[1], synthesised([values] * 2, values)[1]:
            with pytest.raises(NotProved, match="not a number"):
                result.sum()


def test_a_mean_takes_the_radius_of_every_entry():
    values, exact = edge(np.ones((5, 1)), 0.5)
    assert contains(Ball.exact(np.ones((1, 5))) @ Uniform.of(values), exact.sum())


def test_tables_that_are_all_radius():
    table = Ball(np.zeros((1, 1)), np.full((1, 1), 4.0))
    assert contains(synthesised([table] * 2, Ball.exact([[1.0]])), 16)


def test_a_series_that_underflows():
    tiny = Ball.exact([1e-250])
    assert contains(synthesised([tiny[None]], tiny), Fraction(1e-250) ** 2)


@pytest.mark.parametrize("l", [Fraction(2), Fraction(3, 2)])
@pytest.mark.parametrize(
    "equation",
    [
        Equation((Fraction(1), Fraction(3, 2)), (Fraction(1, 3),) * 2, 3),
        Equation((Fraction(1),) * 3, (Fraction(1, 2),) * 3, 2),
        RealPowerEquation((Fraction(1),), (Fraction(1, 2),), Fraction(5, 2)),
        FormulaEquation(BoxDomain(((parse("0"), parse("1")),)), parse("lam*exp(u) + x*u^2")),
    ],
    ids=["rectangle", "cube", "real power", "formula"],
)
@rigorous
def test_any_equation_has_nearly_the_same_residual_with_one_radius(equation, l):
    axes = equation.domain.axes
    terms = 1 + np.arange(2.0**axes).reshape((1,) + (2,) * axes)[..., ::-1] / 50
    residuals = []
    for uniform in (False, True):
        effort = Effort(24, 100.0, band=0.1, uniform=uniform)
        model = model_of(Claim(equation, (l, l), trivial_group(axes), terms, effort))
        u = Ball.exact(terms[0])
        field = model.at(u, rational(l)).source().defect(u)
        assert isinstance(field.polynomial, Uniform) == uniform
        residuals.append([float(norm) for norm in vars(field.residual()).values()])
    # For a real power the radii hold the error of an interpolant too, and not only rounding.
    loss = 0.05 if isinstance(equation, RealPowerEquation) else 1e-3
    assert all(1 - 1e-9 < wide / sharp < 1 + loss for sharp, wide in zip(*residuals, strict=True))
