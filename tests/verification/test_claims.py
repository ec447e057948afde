"""Data that make no claim are refused, and symmetries mean what they print."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from verification import Claim, Effort, Equation, NotProved, Symmetry
from verification.claims.arcs import Arc, Birth, Mode
from verification.claims.box_group import (
    generators,
    normalises,
    parities,
    sign_classes,
    trivial_group,
)

SEGMENT = Equation((F(1),), (F(1, 2),), 3)
SQUARE = Equation((F(1),) * 2, (F(1, 2),) * 2, 3)
MIRROR = Symmetry((0,), (True,), 1)
TRIVIAL = trivial_group(1)
EVEN = TRIVIAL | {MIRROR}
CURVE = Claim(SEGMENT, (F(1), F(2)), EVEN, np.array([[1.0, 0, 1]] * 2), Effort(8, 99.0, 3))
MODE = Mode(np.array([[1.0, 0]]), np.ones(1))
ARC = Arc(CURVE, np.array([1.5, 0.1]), MODE, 0.01)
BIRTH = Birth(CURVE, ARC, 1.0)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"coefficients": np.array([[1.0, 0]] * 4)}, "one for each term"),
        ({"coefficients": np.array([[1.0, 0], [1, 1]])}, "lacks the claimed symmetry"),
        ({"coefficients": np.array([[1.0, 5e-324]])}, "lacks the claimed symmetry"),
        ({"coefficients": np.array([[np.nan]])}, "not a finite number"),
        ({"coefficients": np.array([[1e120]])}, "rescale"),
        ({"coefficients": np.ones((1, 1), dtype=np.float32)}, "float64"),
        ({"group": frozenset({MIRROR})}, "do not form a group"),
        ({"equation": replace(SEGMENT, centre=(F(1, 2) + F(1, 10**30),))}, "not a symmetry"),
        ({"l": (F(-1, 10), F(1))}, "within"),
        ({"l": (F(2), F(1))}, "increasing"),
        ({"l": (1.0, 2.0)}, "exact fractions"),
        ({"l": (F(1), F(1))}, "a point has one term"),
    ],
)
def test_a_false_claim_is_refused(changes, reason):
    with pytest.raises(NotProved, match=reason):
        replace(CURVE, **changes)


def test_a_claim_cannot_be_changed_through_the_array_that_it_was_given():
    given = np.array([[1.0, 0]])
    claim = replace(CURVE, coefficients=given)
    given[0, 1] = 1
    assert claim.coefficients[0, 1] == 0


@pytest.mark.parametrize(
    ("sides", "centre", "p"),
    [((1,), (2,), 3), ((0,), (0,), 3), ((1, 1, 1), (0, 0, 0), 5), ((1,), (0,), 3.0), ((), (), 3)],
)
def test_equations_out_of_reach_are_refused(sides, centre, p):
    with pytest.raises(NotProved):
        Equation(tuple(map(F, sides)), tuple(map(F, centre)), p)


@pytest.mark.parametrize(
    ("sides", "centre", "p", "order", "reach"),
    [
        ("1 1", "1/2 1/2", 3, 16, "1/2"),
        ("1 1", "1/2 1/2", 4, 8, "1/2"),
        ("1 1", "1/4 3/4", 2, 2, "9/8"),
        ("1 2", "0 0", 2, 1, "5"),
        ("1 1 1", "0 0 0", 3, 12, "3"),
    ],
)
def test_the_order_of_the_group_and_the_farthest_corner(sides, centre, p, order, reach):
    equation = Equation(*(tuple(map(F, text.split())) for text in (sides, centre)), p)
    assert (len(equation.symmetries()), equation.reach_squared) == (order, F(reach))


@pytest.mark.parametrize("sides", [(2,), (1, 1), (1, 3), (2, 2, 2)])
def test_the_printed_image_is_the_image(sides):
    """On Σ c·Π (x_i − a_i/2)^k_i, whose terms have the parities of the φ_n."""
    domain = Equation(tuple(map(F, sides)), (F(0),) * len(sides), 3).domain
    rng = np.random.default_rng(0)
    coefficients, point = rng.normal(size=(3,) * len(sides)), rng.uniform(size=len(sides))

    def value(tensor, place):
        for x, side in zip(place, sides, strict=True):
            tensor = np.polynomial.polynomial.polyval(x - side / 2, tensor)
        return tensor

    names = dict(zip("xyz", point, strict=False)) | {"u": lambda *x: value(coefficients, x)}
    for g in domain.symmetries():
        printed = eval(domain.image_text(g).replace("−", "-"), names)
        assert printed == pytest.approx(value(g.act(coefficients), point))


def test_parities_normalisers_and_generators_on_the_square():
    half_turn, swap = Symmetry((0, 1), (True, True), 1), Symmetry((1, 0), (False, False), 1)
    odd_in_y = trivial_group(2) | {Symmetry((0, 1), (False, True), -1)}
    assert parities(trivial_group(2) | {half_turn}, 2) == (None, None)
    assert parities(odd_in_y, 2) == (None, 1)
    assert (normalises(half_turn, odd_in_y), normalises(swap, odd_in_y)) == (True, False)
    fixed = np.arange(9.0).reshape(3, 3) ** 2
    found = generators(frozenset(g for g in SQUARE.symmetries() if g.sign > 0))
    for g in found * 60:
        fixed = (fixed + g.act(fixed)) / 2
    assert all(np.allclose(g.unsigned().act(fixed), fixed) for g in SQUARE.symmetries())


@pytest.mark.parametrize(
    "centre", ["1/2", "1/2 1/2", "1/2 0", "0 0", "0 0 0", "0 0 1/2", "1/2 1/2 1/2"]
)
def test_the_sign_classes_split_every_function_into_orthogonal_parts(centre):
    point = tuple(map(F, centre.split()))
    group = Equation((F(1),) * len(point), point, 3).symmetries()
    function = np.random.default_rng(0).normal(size=(3,) * len(point))
    parts = [np.mean([g.act(function) for g in each], axis=0) for each in sign_classes(group)]
    assert sum(parts) == pytest.approx(function)
    assert sum((part**2).sum() for part in parts) == pytest.approx((function**2).sum())
    assert all(g.unsigned() in group for each in sign_classes(group) for g in each)


@pytest.mark.parametrize(
    ("claim", "changes", "reason"),
    [
        (ARC, {"mode": Mode(np.ones((4, 1)), np.ones(1))}, "no more terms than nodes"),
        (ARC, {"mode": Mode(np.zeros((1, 5)), np.ones(1))}, "no finer"),
        (ARC, {"mode": Mode(np.ones((1, 2)), np.ones(1))}, "lacks the claimed symmetry"),
        (ARC, {"guide": Mode(np.ones((1, 2)), np.ones(1))}, "lacks the claimed symmetry"),
        (ARC, {"step": 0.0}, "positive step"),
        (BIRTH, {"parent": replace(CURVE, l=(F(1), F(3, 2)))}, "lie in its parent's"),
        (BIRTH, {"parent": replace(CURVE, equation=replace(SEGMENT, p=5))}, "parent's equation"),
        (BIRTH, {"parent": replace(CURVE, group=TRIVIAL)}, "among its parent's"),
        (BIRTH, {"length": -1.0}, "positive length"),
        (BIRTH, {"companion": MODE}, "must be odd"),
    ],
)
def test_a_false_arc_is_refused(claim, changes, reason):
    with pytest.raises(NotProved, match=reason):
        replace(claim, **changes)
