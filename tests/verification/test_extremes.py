"""Claims at the edge of the limits, and sentences where the weight has more symmetry than usual."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
import scipy.linalg
from flint import arb

from continuation import Box, Henon, trace
from verification import Claim, Effort, Equation, NotProved, prove_point
from verification.arithmetic.scalars import upper
from verification.bounds.box import weight
from verification.claims.box_group import trivial_group


@pytest.fixture(scope="module")
def steep():
    (solution,) = trace(Henon(Box(1)), (0, 20), depth=0).at(20)
    return solution.prove().certificate


@pytest.mark.parametrize("side", [F(1, 10**6), F(10**6)])
def test_the_least_and_the_largest_side_at_a_high_power(steep, side):
    """u(x/a)·a^(−11) solves it on (0, a), and has a^(−11.5) times the norm."""
    effort = replace(steep.claim.effort, cutoff=steep.claim.effort.cutoff / float(side) ** 2)
    equation, terms = Equation((side,), (side / 2,), 3), steep.claim.coefficients * float(side**-11)
    proved = prove_point(replace(steep.claim, equation=equation, coefficients=terms, effort=effort))
    expected = np.array(steep.h1_norm) * float(side) ** -11.5
    assert np.divide(proved.h1_norm, expected) == pytest.approx([1, 1], rel=1e-10)
    assert (proved.morse_index, proved.positive) == (steep.morse_index, True)


def test_a_higher_cutoff_does_not_turn_a_proof_into_a_refusal(segment):
    claim = segment.at(3, "symmetric")[0].prove().certificate.claim
    claim = replace(claim, coefficients=claim.coefficients[:, :100], effort=Effort(1100, 3e6))
    assert prove_point(claim).morse_index == 2


def test_a_weight_that_is_not_resolved_is_not_taken_for_a_bifurcation_point(monkeypatch):
    monkeypatch.setitem(weight.MAX_FACE_POINTS, 1, 16)
    beside_a_face = Equation((F(1),) * 2, (F(1, 1000), F(1, 2)), 3)
    claim = Claim(
        beside_a_face, (F(1),) * 2, trivial_group(2), np.full((1, 1, 1), 999.0), Effort(8, 500.0)
    )
    with pytest.raises(NotProved, match="not resolved as a function of x"):
        prove_point(claim)


@pytest.mark.slow
def test_a_centre_beside_a_face_is_proved():
    (solution,) = trace(Henon(Box(1, 1), centre=(0.001, 0.5)), (0, 1.1)).at(1)
    low, high = solution.prove().certificate.h1_norm
    assert low < solution.h1_norm < high


def test_stored_bounds_of_the_weight_leave_room_for_other_rounding_errors(monkeypatch):
    """At this degree rounding noise decides δ. The other machine substitutes by rows."""

    def by_rows(triangle, data, lower):
        solution = np.zeros(len(data))
        for n, row in enumerate(np.ascontiguousarray(triangle)):
            solution[n] = (data[n] - row[:n][::-1] @ solution[:n][::-1]) / row[n]
        return solution

    equation = Equation((F(1),), (F(1, 2),), 3)
    stored = weight.expand_weight(equation, arb(1), 2000, noisy=True)
    monkeypatch.setattr(scipy.linalg.blas, "dtrsv", by_rows)
    other = weight.expand_weight(equation, arb(1), 2000)
    assert not np.array_equal(stored.coefficients, other.coefficients)
    assert 1.2 * upper(other.offset) < upper(stored.offset)
    assert upper(other.error) < upper(stored.error)


def test_a_proof_is_at_the_fraction_that_was_asked_for(segment):
    assert segment.at(F(7, 3))[0].prove().certificate.claim.l == (F(7, 3), F(7, 3))


@pytest.mark.parametrize(
    ("problem", "kept"),
    [
        (Henon(Box(1), centre=0.3), "u(1 − x)"),
        pytest.param(
            Henon(Box(1, 1), centre=(0.5, 0.3), mode=(2, 1)), "u(x, 1 − y)", marks=pytest.mark.slow
        ),
    ],
    ids=["segment", "square"],
)
def test_at_l_zero_no_mirror_of_the_box_is_denied_for_being_none_of_the_weight(problem, kept):
    text = " ".join(repr(trace(problem, (0, 0.1)).at(0)[0].prove()).split())
    assert not [words for words in (kept, "no other symmetry", "lacks every") if words in text]
