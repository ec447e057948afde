"""Jets and Chebyshev's bounds, on functions that attain them."""

from math import factorial

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb
from numpy.polynomial import Chebyshev
from numpy.polynomial.chebyshev import chebder, chebfit, chebval

from verification import NotProved
from verification.arithmetic import chebyshev
from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.jets import ORDERS
from verification.arithmetic.scalars import lower, upper

from .toy_diagrams import floats, jet

GRID = np.cos(np.linspace(0, np.pi, 2001))


def taylor(function, count=4):
    return [float(term) for term in mp.taylor(function, 0, count - 1)]


def sampled_jet(series, grid=GRID):
    return np.array([np.abs(series.deriv(m)(grid)).max() / factorial(m) for m in range(ORDERS)])


def test_jets_follow_the_taylor_series_of_functions_without_negative_terms():
    def g(s):
        return mp.exp(2 * s)

    def h(s):
        return 3 / (1 - s / 5)

    of_g, of_h = jet(*taylor(g)), jet(*taylor(h))
    for found, function in [
        (of_g * of_h + of_g + arb(7), lambda s: g(s) * h(s) + g(s) + 7),
        (of_g.change_under(of_h.change()), lambda s: g(h(s) - 3) - 1),
        (of_g.over(of_h, arb(3)), lambda s: g(s) / (6 - h(s))),
        (of_h.derivative(), lambda s: mp.diff(h, s)),
    ]:
        assert floats(found) == pytest.approx(taylor(function, len(found)), rel=1e-12)


def test_a_jet_of_one_entry_keeps_the_mean_value_theorem():
    assert floats(jet(1, 3).change_under(jet(2))) == [6]


@pytest.mark.parametrize("degree", [0, 1, 2, 5, 12])
def test_markovs_bound_is_attained(degree):
    assert floats(chebyshev.markov(degree)) == pytest.approx(sampled_jet(Chebyshev.basis(degree)))


@pytest.mark.parametrize("within", [0, 0.3, 0.9])
@pytest.mark.parametrize("degree", [1, 4, 13])
def test_bernsteins_bound_holds_inside_and_its_first_derivative_is_the_classical_one(
    degree, within
):
    bound = floats(chebyshev.bernstein(degree, arb(within)))
    assert (sampled_jet(Chebyshev.basis(degree), within * GRID) <= bound * (1 + 1e-12)).all()
    assert bound[:2] == pytest.approx([1, degree / np.sqrt(1 - within**2)])


@pytest.mark.parametrize("within", [None, 0.6])
@pytest.mark.parametrize("count", [3, 8, 40])
def test_interpolants_of_values_up_to_one_stay_within_their_jet(count, within):
    cardinals = chebfit([float(s) for s in chebyshev.nodes(count)], np.eye(count), count - 1)
    worst = [
        np.abs(chebval(GRID * (within or 1), chebder(cardinals, m))).sum(0).max() / factorial(m)
        for m in range(ORDERS)
    ]
    bound = floats(chebyshev.interpolant_jet(count, within and arb(within)))
    assert (worst <= bound + 1e-12).all()
    assert bound[0] < worst[0] + 0.5


@pytest.mark.parametrize("count", [3, 6, 11])
def test_the_remainder_of_the_first_polynomial_that_is_not_reproduced(count):
    """At the nodes T_count equals T_(count−2), and the two are nearly 2 apart."""
    true = sampled_jet(Chebyshev.basis(count) - Chebyshev.basis(count - 2))
    bound = floats(chebyshev.remainder_jet(lambda rho: (rho**count + rho**-count) / 2, count))
    assert (true <= bound).all()
    assert bound[0] == pytest.approx(2, rel=1e-3)


def test_the_remainder_covers_the_whole_tail_on_one_ellipse():
    """Each coefficient is at most 2Bϱ^(−k), and is counted twice: once for its alias."""
    rho, count = 1.25**4, 9
    bound = chebyshev.remainder_jet(lambda r: arb(3 if r < 2.5 else "inf"), count)
    tail = sum(12 * rho**-k * sampled_jet(Chebyshev.basis(k), 1.0) for k in range(count, 90))
    assert (tail <= floats(bound) * (1 + 1e-12)).all()
    assert floats(bound)[0] == pytest.approx(tail[0])


def test_a_function_that_is_analytic_on_no_ellipse_is_refused():
    with pytest.raises(NotProved, match="no ellipse"):
        chebyshev.remainder_jet(lambda rho: arb("inf"), 9)


def test_a_polynomial_against_numpy():
    terms = [0.5, 2.0, 0.25, 1.0]
    ours, theirs = Polynomial.exact(terms), Chebyshev(terms)
    assert [float(term) for term in ours.derivative().terms] == pytest.approx(theirs.deriv().coef)
    assert floats(ours.jet()) == pytest.approx(sampled_jet(theirs))
    assert lower(ours.values()) <= theirs(GRID).min()
    assert upper(ours.values()) == pytest.approx(theirs(1))
    values = [arb(theirs(float(s))) for s in chebyshev.nodes(4)]
    assert [float(term) for term in Polynomial.through(values).terms] == pytest.approx(terms)
    assert chebyshev.series([Ball.exact([float(v)]) for v in values]).mid[:, 0] == pytest.approx(
        terms
    )
    box = ours.complex_values(arb(2))
    for z in 2 * np.exp(1j * np.linspace(0, 2 * np.pi, 41)):
        assert box.contains(acb(complex(theirs((z + 1 / z) / 2))))


def test_close_values_hold_the_extremes_between_the_cells_and_at_the_ends():
    """3 + T₁ + T₂ = 2s² + s + 2 falls to 15/8 at s = −1/4, and rises to 5 at s = 1."""
    values = Polynomial.exact([3, 1, 1]).close_values()
    assert values.contains(arb(15) / 8)
    assert values.contains(5)
    assert values > 1.8
