"""Formulas on balls and on cells, against mpmath."""

from itertools import product

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb

from verification import NotProved
from verification.arithmetic.analytic import ANALYTIC
from verification.arithmetic.environment import rigorous
from verification.bounds.formula_bounds import (
    ROUGH,
    SHARP,
    Care,
    derivative,
    guarded,
    obstacle,
    supremum,
)
from verification.claims.formula import parse

from .typed_cases import TEMPLATES, in_mpmath, random_text


def cells(**boxes):
    return {name: np.array([acb(box) for box in each]) for name, each in boxes.items()}


def span(low, high):
    return arb(low).union(arb(high))


@pytest.mark.parametrize("seed", range(len(TEMPLATES)))
def test_values_and_derivatives_hold_those_of_mpmath(seed):
    text, point = random_text(seed, ["u", "x", "lam"]), {"x": 0.3 - 0.05j, "lam": -0.7}
    exact, u = in_mpmath(text), 0.4 + 0.1j
    for order in range(3):
        names = {name: acb(value) for name, value in (point | {"u": u}).items()}
        found = derivative(parse(text), *["u"] * order).evaluate(names, ANALYTIC)
        with mp.workdps(30):
            true = complex(mp.diff(lambda u: exact(u=u, **point), u, order))
        assert abs(complex(found) - true) <= float(found.rad()) + 1e-15 * abs(true) < 1e-9


@pytest.mark.parametrize("seed", range(len(TEMPLATES)))
def test_suprema_hold_every_value_and_are_near_the_largest(seed):
    text, line = random_text(seed, ["u", "x"]), np.linspace(-1, 1, 9)
    exact = in_mpmath(text)
    boxes = cells(u=[acb(span(-1, 1), span(-0.01, 0.01))], x=[span(-1, 1)], lam=[2])
    largest = max(abs(exact(u=u + 0.01j, x=x, lam=2)) for u, x in product(line, line))
    assert largest <= float(supremum(parse(text), boxes, Care(0.3, 8, 3000))) < 3 * largest


def test_no_cell_and_no_part_of_one_is_lost():
    for care in (SHARP, ROUGH, Care(0.0, 2, 10**4), Care(0.001, 12, 10**4)):
        for peak in (0.0, 0.26, 0.5, 0.77, 1.0):
            narrow = parse(f"1/(1 + 900*(u - {peak})^2)")
            assert supremum(narrow, cells(u=[span(0, 1)]), care) >= 1
        paired = cells(u=[span(0, 1), span(2, 3)], x=[span(5, 6), span(0, 1)])
        assert supremum(parse("u*x + u - u"), paired, care) >= 6
        # The first cell is settled at once, and the second shrinks below it.
        assert supremum(parse("x + u - u"), cells(u=[0, span(0, 4)], x=[1, 0]), care) >= 1
    assert supremum(parse("u*x + u - u"), paired, SHARP) < 6.5


@rigorous
def test_a_bound_is_rounded_up_and_may_be_signed():
    assert supremum(parse("1 + u"), cells(u=[2.0**-80]), SHARP) > 1
    assert -2 <= supremum(parse("u^0 - 3"), cells(u=[2]), SHARP, lambda box: box.real) < -1.99


@pytest.mark.parametrize(
    ("text", "box", "cause"),
    [
        ("1/(1 - u)", span(0, 1), "1/(1 − u) may have a pole"),
        ("atan(1/u)", span(-1, 1), "1/u may have a pole"),
        ("sin(tan(u))", span(1, 2), "tan(u) may have a pole"),
        ("(1/u)^0", span(-1, 1), "1/u may have a pole"),
        ("u^-2", span(-1, 1), "a pole"),
        ("tanh(u)", acb(span(-1, 1), span(1, 2)), "tanh(u)"),
        ("abs(u)", span(-1, 1), "|u| may have a kink"),
        ("max(u, 1/2)", span(0, 1), "a kink"),
        ("min(u, 1/2)", span(0, 1), "a kink"),
        ("sqrt(u)", span(0, 1), "a branch point"),
        ("sqrt(u)", acb(-2, span(-1, 1)), "a branch point"),
        ("log(u)", acb(-2, span(-1, 1)), "a branch point"),
        ("u^1.5", acb(-2, span(-1, 1)), "a branch point"),
        ("u^pi", acb(-2, span(-1, 1)), "a branch point"),
        ("atan(u)", acb(span(-0.1, 0.1), 2), "atan(u)"),
        ("exp(exp(exp(u)))", span(0, 9), "too large"),
    ],
)
def test_what_is_not_analytic_has_no_bound_and_is_named(text, box, cause):
    assert not supremum(parse(text), cells(u=[box]), ROUGH).is_finite()
    assert cause in obstacle(parse(text), cells(u=[box]))


def test_a_derivative_has_no_bound_where_f_is_undefined():
    f, negative = parse("log(u)"), cells(u=[span(-2, -1)])
    assert supremum(derivative(f, "u"), negative, SHARP) < 1.1
    assert not supremum(guarded(f, "u"), negative, SHARP).is_finite()


def test_the_growth_of_derivatives_is_limited():
    with pytest.raises(NotProved, match="too intricate"):
        derivative(parse("sin(u*" * 30 + "u" + ")" * 30), *["u"] * 5)
