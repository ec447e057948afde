"""Folds of toy equations."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from flint import arb

from verification import NotProved
from verification.arithmetic.chebyshev import Polynomial
from verification.theorems.fold import FoldSystem
from verification.theorems.proofs import prove_fold

from .majorants import TABLE, error, f, polynomial, sizes, taylor
from .toy import Toy, ToyNonlinearity
from .toy_diagrams import FOLD, floats, fold_arc, jet, the_fold


def test_the_fold_its_direction_and_the_index_of_each_arm():
    fold = the_fold()
    assert 1 - 1e-10 < fold.l[0] < 1 < fold.l[1] < 1 + 1e-10
    assert (fold.direction, fold.positive) == ("backward", True)
    assert [arm.morse_index for arm in fold.arms] == [0, 1]


@pytest.mark.parametrize("wrong", [1e-7, -1e-7])
def test_the_enclosure_holds_the_true_fold_if_l_is_wrong(wrong):
    start, end = prove_fold(fold_arc(l=lambda v: 2 * v - v * v + wrong)).l
    assert start < 1 < end < start + 1e-5


def test_the_place_of_the_extremum_is_not_trusted(monkeypatch):
    monkeypatch.setattr(Polynomial, "guess_at_zero", lambda _: arb(0.25))
    start, end = prove_fold(fold_arc()).l
    assert start < 1 < end


def test_a_fold_at_zero_opens_forward_and_is_not_called_positive(monkeypatch):
    monkeypatch.setattr(ToyNonlinearity, "is_nonnegative", lambda *_: True)
    toy = Toy((2, 20), ((2, 1, 0), (1, 0, 1), (-1, 2, 0)))
    fold = prove_fold(fold_arc(toy, middle=0, ends=("-0.1", "0.1"), l=lambda v: v * v))
    assert (fold.direction, fold.positive) == ("forward", False)
    assert [arm.morse_index for arm in fold.arms] == [1, 0]


def test_an_eigenvalue_that_is_negative_all_along_counts_on_both_arms():
    fold = prove_fold(fold_arc(replace(FOLD, stiffness=(2, 0.5))))
    assert [arm.morse_index for arm in fold.arms] == [1, 2]


def test_an_arc_beside_the_fold_is_refused():
    with pytest.raises(NotProved, match="change its sign"):
        prove_fold(fold_arc(middle=1.06))


def test_an_arc_with_three_folds_is_refused():
    toy = Toy((2, 20), ((2, 1, 0), (1, 0, 1), (1e-3, 4, 0), (-1e-4, 2, 0)))
    arc = fold_arc(toy, 0, 0.5, (-1, 1), l=lambda v: 1e-4 * v**2 - 1e-3 * v**4)
    with pytest.raises(NotProved, match="convex or concave"):
        prove_fold(arc)


def test_the_jets_of_the_system():
    """The volume is 49, and u changes by 2s + 3s² on the approximate curve."""
    system = FoldSystem(SimpleNamespace(sizes=sizes(9, 2, 3)), arb(7))
    arguments = TABLE, error((0, 5, 1), ()), jet(0, 11, 13)

    def true(i, j, factor, less=0):
        place = (0, 7, 4), (0, 11, 13)
        return taylor(lambda s: factor * (f(*(polynomial(x, s) for x in place), i, j) - less))

    remainder, hessian = system.remainder(*arguments), system.hessian(*arguments)
    assert floats(remainder.by_function) == pytest.approx(true(1, 0, 1, f(0, 0, 1, 0)))
    assert floats(remainder.by_parameter) == pytest.approx(true(0, 1, 7, f(0, 0, 0, 1)))
    assert floats(hessian.yy) == pytest.approx(true(2, 0, 1))
    assert floats(hessian.yl) == pytest.approx(true(1, 1, 1))
    assert floats(hessian.ll) == pytest.approx(true(0, 2, 7))
