"""Balls contain the exact result, checked in exact rationals."""

import math
import operator
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from verification import NotProved
from verification.arithmetic.balls import Ball, gamma, inflate
from verification.arithmetic.polynomials import waves
from verification.arithmetic.rounding import above, below, exact_text, outward, round_down, round_up
from verification.arithmetic.scalars import (
    best,
    largest,
    least_size,
    lower,
    rational,
    smallest,
    upper,
)
from verification.arithmetic.tensors import apply_all, power
from verification.arithmetic.wide import Wide

from .exact_balls import contains, examples, random_ball, random_wide, rationals, scales, seeds


def holds(ball, exact):
    return ball.is_finite() and Fraction(lower(ball)) <= exact <= Fraction(upper(ball))


@pytest.mark.parametrize("make", [random_ball, random_wide])
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.matmul])
@given(seeds, scales)
@examples
def test_operations_contain_the_exact_result(make, operation, seed, spread):
    rng = np.random.default_rng(seed)
    (a, exact_a), (b, exact_b) = make(rng, (5, 5), spread), make(rng, (5, 5), spread)
    result = operation(a, b)
    assert contains(result, operation(exact_a, exact_b))
    assert contains(result.ball(), operation(exact_a, exact_b))


@given(seeds, scales)
@examples
def test_reductions_contain_the_exact_result(seed, spread):
    ball, exact = random_ball(np.random.default_rng(seed), (4, 7), spread)
    assert contains(ball.gram(), exact @ exact.T)
    assert contains(power(ball, 5), exact**5)
    assert holds(ball.sum(), exact.sum())
    assert Fraction(upper(ball.norm())) ** 2 >= (exact * exact).sum()


def test_a_long_product_that_cancels_is_contained():
    rng = np.random.default_rng(1)
    row = rng.normal(size=(1, 3000))
    a, b = np.hstack([row, row]), np.vstack([row.T, -row.T * (1 + 2**-50)])
    exact = rationals(a) @ rationals(b)
    plain, wide = Ball.exact(a) @ Ball.exact(b), Wide.exact(a) @ Wide.exact(b)
    assert contains(plain, exact)
    assert contains(wide, exact)
    assert wide.ball().rad < 1e-4 * plain.rad


@pytest.mark.parametrize("kind", [Ball, Wide])
def test_tensor_products_and_arb_values_are_contained(kind):
    fractions = np.array([Fraction(k + 1, 7 + k * k) for k in range(9)]).reshape(3, 3)
    with ctx.workprec(128):
        matrix = kind.enclose(map(rational, fractions.ravel()))
    matrix = matrix.rearrange(lambda a: a.reshape(3, 3))
    assert contains(matrix, fractions)
    assert contains(apply_all([matrix, matrix], matrix), fractions @ fractions @ fractions.T)


@given(st.fractions(min_value=-(10**9), max_value=10**9))
@examples
def test_scalars_are_rounded_outward(x):
    with ctx.workprec(128):
        assert holds(rational(x), x)
        assert holds(rational(x) * arb(10) ** -330, x / 10**330)


def test_extremes_of_overlapping_balls_are_safe():
    narrow, broad = arb(1, 0.125), arb(1, 0.5)
    assert upper(largest(narrow, broad)) >= 1.5
    assert lower(smallest(narrow, broad)) <= 0.5
    assert 1.125 <= upper(best(broad, narrow)) < 1.2


@pytest.mark.parametrize("bad", [math.nan, math.inf, 1e200])
@pytest.mark.parametrize("kind", [Ball, Wide])
def test_overflow_and_nan_refuse(kind, bad):
    with np.errstate(all="ignore"):
        matrix = kind.exact([[bad, 1.0], [0.0, 1.0]])
        square = (matrix @ matrix).ball()
        for reduction in (square.sum, square.norm):
            with pytest.raises(NotProved, match="not a number"):
                reduction()
    with pytest.raises(NotProved):
        upper(arb(-1).sqrt())


UNIT = Fraction(1, 2**53)


@pytest.mark.parametrize("terms", [1, 7, 1000, 2**30])
def test_gamma_and_inflate_cover_so_many_roundings(terms):
    assert Fraction(gamma(terms)) >= terms * UNIT / (1 - terms * UNIT)
    assert Fraction(float(inflate(1.0, terms))) >= 1 / (1 - terms * UNIT)


def test_sums_cover_an_order_that_loses_every_small_term():
    column = np.array([1.0] + [2.0**-53] * 999)
    lost = 999 * UNIT
    assert holds(Ball.exact(np.outer(column, [1, -1, 1])).sum(), 1 + lost)
    assert (Ball.exact(column[None]) @ Ball.exact(np.ones((1000, 1)))).rad >= lost
    assert Ball.exact(np.sqrt(column)[None]).gram().rad >= lost


def test_underflow_is_covered():
    tiny = Ball.exact([1e-200])
    assert contains(tiny * tiny, Fraction(1e-200) ** 2)
    assert contains(tiny.scaled(-900), Fraction(1e-200) / 2**900)


def test_radii_survive_a_change_of_sign_and_of_precision():
    ball, exact = Ball(np.array([1.0]), np.array([0.5])), Fraction(3, 2)
    assert contains(ball.rearrange(np.negative), -exact)
    assert contains(Wide.of(ball), exact)
    assert contains(Ball.exact([1.0]).widen(arb(0.5)), exact)


def test_heads_far_apart_add_without_loss():
    assert contains(Wide.exact([1.0]) + Wide.exact([2.0**-70]), 1 + Fraction(1, 2**70))


def test_arrays_that_are_joined_have_heads_of_one_unit():
    values = np.array([[1 - 2.0**-20, (1 - 2.0**-20) * 2.0**-19]])
    joined = Wide.exact(values[:, :1]).beside(Wide.exact(values[:, 1:]))
    assert contains(joined, rationals(values))
    assert contains(joined @ joined.T, rationals(values) @ rationals(values).T)


@pytest.mark.parametrize(("kind", "width"), [(Ball, 5e-16), (Wide, 1e-18)])
@pytest.mark.parametrize("count", [1, 2, 4, 17, 500])
@pytest.mark.parametrize("wave", [mpmath.cos, mpmath.sin])
def test_tables_of_waves_are_narrow_and_contain_the_values(kind, width, count, wave):
    angles = [0.0, 1e-9, 0.7853, 3.0, -41.5]
    with ctx.workprec(128), mpmath.workdps(60):
        table = waves(kind, list(map(arb, angles)), count, sines=wave is mpmath.sin)
        exact = [[Fraction(str(wave(mpmath.mpf(a) * k))) for k in range(count)] for a in angles]
    assert contains(table, np.array(exact))
    assert (table.tail if kind is Wide else table).rad.max() < width


def test_a_sum_of_heads_is_exact_up_to_its_limit_and_refused_beyond():
    head = 1 - 2.0**-20
    row = Wide.exact(np.full((1, 2**13), head))
    assert contains(row @ row.rearrange(np.transpose), 2**13 * Fraction(head) ** 2)
    longer = Wide.exact(np.full((1, 2**13 + 1), head))
    with pytest.raises(NotProved, match="more than 8192 terms"):
        longer @ longer.rearrange(np.transpose)


def test_the_least_size_of_a_ball():
    assert least_size(arb(1, 2)) == 0
    assert 0.99 < least_size(arb(-2, 1)) <= 1


@given(st.floats(1e-300, 1e300), st.integers(1, 17))
@settings(derandomize=True, deadline=None)
def test_decimals_are_rounded_outward(x, digits):
    assert Fraction(round_down(x, digits)) <= x <= Fraction(round_up(x, digits))
    low, high = below(x, digits), above(x, digits)
    assert max(low, Fraction(repr(low))) <= x <= min(high, Fraction(repr(high)))
    assert high - low <= x * max(40 * 10.0**-digits, 1e-15)


def test_a_decimal_is_a_bound_in_binary_too():
    assert Fraction(above(Fraction(3, 10), 3)) >= Fraction(3, 10) > Fraction(0.3)


@pytest.mark.parametrize("slack", [1, 1.01])
def test_a_range_holds_its_balls_strictly(slack):
    start, end = outward(arb(1), arb(2), arb(slack))
    assert 0.8 < start < 1 < 2 < end < 2.2


def test_exact_values_print_as_they_are_typed():
    texts = ["0", "20", "1.37", "7/3", "0.0000001"]
    assert [exact_text(Fraction(text)) for text in texts] == texts
