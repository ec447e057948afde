"""Boxes with exact constants, and what is known of a formula before any bound."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx

from verification import NotProved
from verification.bounds.box.modes import Modes
from verification.claims.box_domain import constant
from verification.claims.formula import Formula, parse
from verification.claims.formula_on_box import FormulaEquation
from verification.claims.henon_on_box import RealPowerEquation
from verification.reading.claim_records import EQUATIONS
from verification.reading.words import Words
from verification.refusals import InputError

from .typed_cases import equation_of, in_mpmath, model_for


def codes(text, *bounds):
    equation = equation_of(text, *bounds)
    return {equation.domain.motion_code(g) for g in equation.symmetries()}


def test_sides_are_equal_only_if_they_provably_are():
    assert len(equation_of("u", "0,pi", "1,1+pi").domain.symmetries()) == 16
    assert len(equation_of("u", "0,pi", "0,3.14159265358979").domain.symmetries()) == 8
    for other in ("0,sqrt(pi^2)", "0,pi+1e-30"):
        with pytest.raises(NotProved, match="write them alike"):
            equation_of("u", "0,pi", other)


@pytest.mark.parametrize("side", ["pi", "e", "sqrt(2)", "1/pi"])
def test_no_mode_below_the_cutoff_is_left_out(side):
    domain = equation_of("u", f"0,{side}").domain
    with ctx.workprec(128):
        assert arb(float(domain.sides[0])) > domain.lengths()[0]
        assert Modes(domain, (3,), 1e9).cutoff < (4 * arb.pi() / domain.lengths()[0]) ** 2


def test_ends_must_be_finite_constants_in_order():
    for bounds in ("1,0", "0,x", "0,1e7"):
        with pytest.raises(NotProved):
            equation_of("u", bounds)
    with pytest.raises(NotProved, match="finite constant"):
        constant((Formula.number(1) / parse("pi").apply("sin")).apply("pow", 0))


def test_symmetries_are_those_of_the_formula_on_its_own_box():
    assert codes("x^2*exp(u)", "-1,1") == {"u(x)", "u(-x)"}
    assert codes("x^2*exp(u)", "0,2") == {"u(x)"}
    assert codes("x + u^3", "-1,1") == {"u(x)", "-u(-x)"}
    assert codes("u^2", "0,1") == {"u(x)", "u(-x)"}
    assert codes("sin(x)*u + r*u^3", "0,pi") == {"u(x)", "u(-x)", "-u(x)", "-u(-x)"}
    assert codes("sin(3.14159265358979*x)", "0,1") == {"u(x)"}
    assert codes("x + y", "0,1", "0,1") == {"u(x,y)", "u(y,x)"}
    assert codes("x*y", "0,1", "2,3") == {"u(x,y)"}
    assert codes("x*(y - 2)", "0,1", "2,3") == {"u(x,y)", "u(y,x)"}


@pytest.mark.parametrize("text", ["x*y - y^2", "x + 2*z", "(x - 1)*(y + 1) + z", "x - y + z"])
def test_each_symmetry_maps_the_coefficient_to_itself(text):
    """The same, by the action on values: flipping an array is flipping its axis."""
    equation, t = equation_of(text, "0,2", "-2,0", "-1,1"), np.array([0.0, 0.25, 1.75, 2])
    exact = np.vectorize(lambda x, y, z: float(in_mpmath(text)(x=x, y=y, z=z)))
    values = exact(*np.meshgrid(t, t - 2, t - 1, indexing="ij"))
    assert equation.symmetries() == {
        g
        for g in equation.domain.symmetries()
        if (g.sign * np.flip(values.transpose(g.axes), np.flatnonzero(g.flips)) == values).all()
    }


def test_a_claim_of_a_symmetry_that_the_formula_lacks_is_refused():
    mirror = equation_of("u^2").symmetries()
    with pytest.raises(NotProved, match="not a symmetry of the equation"):
        model_for(equation_of("u^2 + x/10^30"), [1.0], group=mirror)


def test_zero_is_a_branch_only_if_f_provably_vanishes_there():
    for text in ("lam*u - u^3", "exp(u) - 1", "log(1 + u)", "1 - cosh(u)", "sqrt(1 + u) - 1"):
        assert equation_of(text).has_zero_branch
    for text in ("lam*exp(u)", "u + 1e-90", "u + lam - 1", "log(2 + u)", "cosh(u + 1) - 1"):
        assert not equation_of(text).has_zero_branch


def test_even_powers_lose_their_kink():
    expanded = equation_of("r^4 + abs(u)^2 + abs(u)^3 + r", "1,3", "0,1").expanded
    found = in_mpmath(expanded.text)(x=2.3, y=0.9, u=-2)
    assert float(found) == pytest.approx(0.5**4 + 4 + 8 + 0.5)
    assert equation_of("r^2*abs(u)^2", "-1,1").expanded.text == "(x^2)^1*u^2"


def test_only_formulas_that_a_file_can_hold_are_equations():
    for text in ("a*b*u", "y*u"):
        with pytest.raises(NotProved, match="one parameter"):
            equation_of(text)
    with pytest.raises(NotProved, match="for a certificate"):
        FormulaEquation(equation_of("u").domain, parse("abs(u)").derivative("u"))


def test_records_read_back_and_faults_are_named():
    real = RealPowerEquation((Fraction(1),), (Fraction(1, 2),), Fraction(5, 2))
    typed = equation_of("mu*exp(u)/3 + r^2", "-1,pi", "0,sqrt(2)")
    for equation in (real, typed):
        assert EQUATIONS[equation.kind](equation.record()) == equation
    for fault in ({"formula": "__import__('os')"}, {"formula": 3}, {"bounds": [["0"]]}):
        with pytest.raises(InputError):
            EQUATIONS["formula"](typed.record() | fault)
    for p, dimension in (("3/2", 1), ("11/2", 3), ("3", 1)):
        with pytest.raises(NotProved, match="proofs need p"):
            RealPowerEquation((Fraction(1),) * dimension, (Fraction(0),) * dimension, Fraction(p))


def test_the_problem_is_printed_exactly():
    equation = equation_of("lam*exp(u) + r^2", "-1,1", "0,pi^2")
    assert Words(equation).problem() == (
        "−Δu = λ e^u + r² in (−1, 1) × (0, π²), with u = 0 on the boundary and"
        " r = |(x, y) − (0, π²/2)|"
    )
    assert Words(equation_of("u", "0,sqrt(2)*pi^2"), latex=True).problem().isascii()
