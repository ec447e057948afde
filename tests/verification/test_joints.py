"""Joints and distinctness, on balls that just do and just do not hold one another."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from verification import Certificate, Claim, Effort, Equation, NotProved, are_distinct, join
from verification.bounds.box.box_space import BoxSpace
from verification.claims.box_group import trivial_group
from verification.claims.disc_domain import DiscDomain, dihedral
from verification.claims.henon_on_disc import DiscEquation
from verification.theorems.arc_certificates import Arm
from verification.theorems.joints import arm_joins
from verification.theorems.kantorovich import Bounds

from .toy import series_claim
from .toy_diagrams import CUBIC, EVEN, FOLD, child_piece, fold_piece, the_birth, the_fold

BANDED = replace(CUBIC, is_banded=True)


def ball(terms, radius, unique, toy=CUBIC, ends=(0, 1), group=None, band=9.0, band_error=None):
    """On CUBIC the function (c, 0) has the norm c, and the sup c."""
    claim = series_claim(toy, ends, terms, group, band=band)
    return Certificate(
        claim, Bounds(*[0.0] * 5, radius, unique), False, frozenset(), band_error=band_error
    )


def joins(first, second):
    try:
        join(first, second)
    except NotProved:
        return False
    return True


@pytest.mark.parametrize(("unique", "expected"), [(1.26, True), (1.24, False)])
def test_the_whole_of_one_ball_must_lie_in_the_other(unique, expected):
    inner, outer = ball([(1, 0)], 0.25, 0.25), ball([(2, 0)], 0.5, unique)
    assert joins(inner, outer) == joins(outer, inner) == expected


def test_pieces_are_compared_at_a_common_l():
    line = ball([(1, 0), (1, 0)], 0.01, 0.1)
    assert joins(line, ball([(2, 0)], 0.01, 0.1, ends=(1, 2)))
    assert not joins(line, ball([(1, 0)], 0.01, 0.1, ends=(1, 2)))
    assert not joins(line, ball([(2, 0)], 0.01, 0.1, ends=("1.001", 2)))
    assert not joins(line, ball([(2, 0)], 0.01, 0.1, replace(CUBIC, terms=()), ends=(1, 2)))


def test_uniqueness_among_even_functions_says_nothing_of_the_others():
    assert joins(ball([(1, 0)], 0.1, 0.1, group=EVEN), ball([(1.5, 0)], 0.1, 1))
    assert not joins(ball([(1, 0)], 0.1, 0.1), ball([(1.5, 0)], 0.1, 1, group=EVEN))


@pytest.mark.parametrize(("band", "expected"), [(1.26, True), (1.24, False)])
def test_uniqueness_in_a_band_holds_only_in_the_band(band, expected):
    inner = ball([(1, 0)], 0.1, 0.1, BANDED, band_error=0.25)
    assert joins(inner, ball([(2, 0)], 0.1, 9, BANDED, band=band, band_error=0.1)) == expected


def test_distinct_solutions_are_apart_by_both_radii_after_every_symmetry():
    first = ball([(1, 1)], 0.25, 9)
    assert are_distinct(first, ball([(2, 1)], 0.74, 9), F(0))
    assert not are_distinct(first, ball([(2, 1)], 0.76, 9), F(0))
    for image in [(1, -1), (-1, -1)]:
        assert not are_distinct(first, ball([image], 0.25, 9), F(0))


@pytest.mark.parametrize(("radius", "expected"), [(0.74, True), (0.76, False)])
def test_solutions_of_different_norms_are_apart_by_both_radii(radius, expected):
    small, large = ball([(1, 0)], 0.25, 9), ball([(2, 0)], radius, 9)
    assert are_distinct(small, large, F(0)) == are_distinct(large, small, F(0)) == expected


def on_a_segment(length, coefficients, radius):
    equation = Equation((F(length),), (F(length, 2),), 3)
    claim = Claim(equation, (F(0),) * 2, trivial_group(1), np.array([coefficients]), Effort(8, 99))
    return Certificate(claim, Bounds(*[0.0] * 5, radius, 9.0), False, frozenset())


@pytest.mark.parametrize(("radius", "expected"), [(0.028, True), (0.029, False)])
def test_the_norm_that_tells_solutions_apart_is_that_of_the_radius(radius, expected):
    """On (0, 100) the first function has the norm 1/√300 = 0.0577, and a larger mass and sup."""
    pair = (on_a_segment(100, [size], radius) for size in (1.0, 2.0))
    assert are_distinct(*pair, F(0)) == expected


def test_the_rounding_of_a_norm_tells_no_solutions_apart():
    for terms in np.random.default_rng(0).normal(size=(20, 31)):
        mirrored = np.pad(terms * (-1) ** np.arange(31), (0, 40))
        assert not are_distinct(on_a_segment(3, terms, 0.0), on_a_segment(3, mirrored, 0.0), F(0))


def test_no_images_are_made_of_solutions_whose_norms_differ(monkeypatch):
    monkeypatch.setattr(BoxSpace, "image_distances", None)
    assert are_distinct(on_a_segment(1, [1.0], 0.1), on_a_segment(1, [2.0], 0.1), F(0))


def test_coefficients_that_fit_no_disc_are_not_shown_to_differ():
    def misshapen(size):
        disc, terms = DiscEquation(DiscDomain(F(1)), 3), np.full((1, 1, 1, 2), size)
        claim = Claim(disc, (F(0),) * 2, dihedral(1), terms, Effort(8, 99))
        return Certificate(claim, Bounds(*[0.0] * 6, 9.0), False, frozenset())

    assert not are_distinct(misshapen(1.0), misshapen(2.0), F(0))


def test_each_arm_joins_its_own_curve_alone():
    fold, pieces = the_fold(), [fold_piece("0.995", "0.998", sign) for sign in (-1, 1)]
    table = [[arm_joins(fold, arm, piece) for piece in pieces] for arm in (0, 1)]
    assert table == [[True, False], [False, True]]
    assert arm_joins(the_birth(), 0, child_piece("3.02", "3.04"))
    assert not arm_joins(the_birth(), 0, child_piece("3.02", "3.04", -1))


@pytest.mark.parametrize("is_banded", [False, True])
@pytest.mark.parametrize(("room", "expected"), [(1.01, True), (0.99, False)])
def test_a_piece_slides_over_the_enclosure_of_an_arms_end(is_banded, room, expected):
    """The piece moves by 0.04 between the middle of [0.95, 0.99] and its ends."""
    toy, fold = replace(FOLD, is_banded=is_banded), the_fold()
    arc = replace(fold.arc, claim=replace(fold.claim, equation=toy))
    arms = (Arm((F("0.95"), F("0.99")), None),) * 2
    fold = replace(fold, arc=arc, arms=arms, radius=0.01 * np.sqrt(2), sup_error=0.01)
    limits = {"unique": 9, "band": 0.05 * room} if is_banded else {"unique": 0.05 * room * 2**0.5}
    piece = ball([(1.05, 0), (0.1, 0)], 0, toy=toy, ends=("0.92", "1.02"), **limits)
    assert arm_joins(fold, 1, piece) == expected
    assert not arm_joins(fold, 1, ball([(1.05, 0)], 0, 9, toy, ends=("0.96", "1.02")))
