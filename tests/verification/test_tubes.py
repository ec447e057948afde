"""Points, curves and bifurcations of toy equations: true where û is wrong, or else refused."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb

from verification import NotProved, prove_bifurcation, prove_curve, prove_point
from verification.arithmetic.scalars import upper
from verification.bounds.models import space_of
from verification.theorems.tube import lacking

from .toy import Toy, ToyNonlinearity, at, curve_claim, point_claim, series_claim
from .toy_diagrams import AXIAL, CUBIC, EVEN, MIRROR, SQUARE, TRIVIAL, child, parent, parent_claim


@pytest.mark.parametrize("error", [1e-4, -1e-4])
def test_the_enclosures_of_a_point_hold_the_true_solution(error):
    true = child(7)
    proved = prove_point(point_claim(CUBIC, 7, true * (1 + error)))
    assert abs(error) * CUBIC.norm(true) <= proved.bounds.radius
    assert proved.h1_norm[0] <= CUBIC.norm(true) <= proved.h1_norm[1]
    assert proved.peak[0] <= true.sum() <= proved.peak[1]
    assert (proved.morse_index, proved.positive) == (1, True)


def test_the_index_is_that_of_the_solution_in_the_whole_space():
    assert prove_point(point_claim(CUBIC, 4, parent(4), EVEN)).morse_index == 2
    short = parent(3.001) * 0.999
    assert CUBIC.spectrum(short, 3.001)[1] > 0 > CUBIC.spectrum(parent(3.001), 3.001)[1]
    assert prove_point(point_claim(CUBIC, "3.001", short, EVEN)).morse_index is None


def test_a_symmetry_that_only_the_approximation_lacks_is_not_said_to_be_absent():
    assert MIRROR not in prove_point(point_claim(CUBIC, 0, (1, 1e-3))).lacks
    assert MIRROR in prove_point(point_claim(CUBIC, 7, child(7))).lacks
    through_even = series_claim(CUBIC, (0, 1), [(1, 0.9), (0, 1)])
    assert MIRROR not in lacking(space_of(CUBIC), through_even, through_even.coefficients, arb(0))


def test_a_solution_that_is_positive_or_zero_is_not_called_positive(monkeypatch):
    monkeypatch.setattr(ToyNonlinearity, "is_nonnegative", lambda *_: True)
    assert not prove_point(point_claim(CUBIC, 0, (1e-3, 0))).positive
    touching = Toy((1, 9), ((1, 0, 2),))  # u = l²
    assert not prove_curve(curve_claim(touching, (-1, 2), lambda l: (l * l, 0))).positive


@pytest.mark.parametrize("count", [3, 4])
def test_a_curve_that_is_exact_at_the_nodes_has_the_radius_and_the_gap_of_the_worst_l(count):
    ends = np.cos(np.linspace(0, np.pi, count))
    terms = np.polynomial.chebyshev.chebfit(ends, [child(7 + s / 10) for s in ends], count - 1)
    bounds = prove_curve(series_claim(CUBIC, ("6.9", "7.1"), terms, nodes=count)).bounds
    for s in np.linspace(-1, 1, 41):
        assert CUBIC.norm(at(terms, s) - child(7 + s / 10)) <= bounds.radius
        assert 1 / np.abs(CUBIC.spectrum(at(terms, s), 7 + s / 10)).min() <= bounds.inverse_norm


def test_a_residual_that_vanishes_at_the_nodes():
    toy = Toy((1, 9), ((1, 0, 1), (-1, 0, 3)))  # u = l − l³
    assert prove_curve(series_claim(toy, (-1, 1), [(0, 0)], nodes=3)).bounds.radius > 0.385


def test_the_inverse_norm_is_that_of_the_narrowest_stretch():
    bounds = prove_curve(replace(parent_claim(("2", "2.9")), group=TRIVIAL)).bounds
    assert 45 <= bounds.inverse_norm < 46  # the eigenvalue is 1 − (3 + 2l)/9


def test_index_ranges_end_inside_the_stretches_that_are_proved():
    before, after = prove_curve(parent_claim((2, 4))).morse_index
    node = np.sin(np.pi / 22)  # of twelve, the two nearest to l = 3
    assert (before.index, before.l[0], after.index, after.l[1]) == (1, 2, 2, 4)
    assert 3 - node - 1e-3 < before.l[1] <= 3 - node
    assert 3 + node <= after.l[0] < 3 + node + 1e-3


def test_a_solution_must_stay_inside_its_band():
    claim = point_claim(replace(CUBIC, is_banded=True), 0, (1.001, 0), band=0.01)
    assert 0.001 <= prove_point(claim).band_error < 0.01
    with pytest.raises(NotProved, match="the band is"):
        prove_point(replace(claim, effort=replace(claim.effort, band=0.0009)))


def test_the_sup_error_of_a_curve_is_given_the_sup_of_q_between_the_nodes(monkeypatch):
    given = []

    def sup_error(self, residual, sup, radius, smooth):
        given.append(upper(sup))
        return radius

    monkeypatch.setattr(ToyNonlinearity, "sup_error", sup_error)
    toy = Toy((9, 99), ((1, 1, 1), (-1, 1, 3)), is_banded=True)  # q = l − l³
    prove_curve(series_claim(toy, (-1, 1), [(0, 0)], nodes=3))
    assert min(given) > 0.38


def test_a_bifurcation_is_proved_across_the_point_and_nowhere_else():
    assert prove_bifurcation(parent_claim(("2.9", "3.1")), [TRIVIAL]).morse_index == (1, 2)
    with pytest.raises(NotProved, match="from 2 to 2"):
        prove_bifurcation(parent_claim(("3.01", "3.1")), [TRIVIAL])


def test_a_change_of_index_that_only_the_approximation_has_is_refused():
    claim = parent_claim(("3.001", "3.1"), error=-3e-4)
    assert CUBIC.spectrum(at(claim.coefficients, -1), 3.001)[1] > 0
    with pytest.raises(NotProved, match="not shown invertible at l = 3"):
        prove_bifurcation(claim, [TRIVIAL])


def test_a_double_point_needs_a_space_in_which_the_change_is_odd():
    claim = parent_claim(("2.9", "3.1"), SQUARE)
    assert prove_bifurcation(claim, [AXIAL]).morse_index == (1, 3)
    with pytest.raises(NotProved, match="from 1 to 3"):
        prove_bifurcation(claim, [AXIAL, SQUARE.groups()[0]])


@pytest.mark.parametrize(
    ("kept", "reason"),
    [([EVEN], "proper subgroup"), ([], "needs a subgroup"), ([EVEN - TRIVIAL], "group")],
)
def test_new_solutions_keep_a_proper_subgroup(kept, reason):
    with pytest.raises(NotProved, match=reason):
        prove_bifurcation(parent_claim((F(2), F(4))), kept)
