"""`check` passes what follows from the proof, and nothing that says more."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from verification import NotProved, check, prove_point
from verification.theorems.certificates import IndexRange
from verification.theorems.proofs import prove_birth

from .toy import point_claim
from .toy_diagrams import (
    CUBIC,
    MIRROR,
    SQUARE,
    birth_claim,
    parent_piece,
    the_birth,
    the_crossing,
    the_fold,
)


def negative_point():
    return prove_point(point_claim(replace(CUBIC, is_banded=True), 0, (-1.001, 0), band=0.01))


def refuses(stated, proved, reason):
    return any(reason in fault for fault in stated.overstatements(proved))


@pytest.mark.parametrize("make", [negative_point, the_crossing, the_fold, the_birth])
def test_check_proves_each_kind_again_and_compares(make):
    proved = make()
    check(replace(proved, positive=False, lacks=frozenset()))
    with pytest.raises(NotProved, match="stated to be absent"):
        check(replace(proved, lacks=proved.claim.group))


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        *(
            (name, 1e-9, name)
            for name in ("residual", "inverse_norm", "lipschitz", "alpha", "beta")
        ),
        ("radius", 1e-9, "radius is stated"),
        ("radius", float("nan"), "radius is stated"),
        ("radius", 1000.0, "exceeds uniqueness_radius"),
        ("uniqueness_radius", 1e-9, "exceeds uniqueness_radius"),
        ("uniqueness_radius", 9.0, "uniqueness_radius is stated"),
    ],
)
def test_a_bound_that_does_not_follow(name, value, reason):
    proved = negative_point()
    with pytest.raises(NotProved, match=reason):
        check(replace(proved, bounds=replace(proved.bounds, **{name: value})))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"positive": True}, "positivity"),
        ({"lacks": frozenset({MIRROR})}, "symmetry"),
        ({"band_error": 1e-4}, "band_error"),
        ({"band_error": 0.02}, "band_error"),
        ({"band_error": None}, "band_error"),
        ({"sup_error": 1e-4}, "sup_error"),
        ({"h1_norm": (1.0001, 2.0)}, "h1_norm"),
        ({"peak": (0.0, 0.9999)}, "peak"),
        ({"morse_index": 0}, "Morse index"),
    ],
)
def test_a_statement_about_a_point_that_does_not_follow(changes, reason):
    with pytest.raises(NotProved, match=reason):
        check(replace(negative_point(), **changes))


@pytest.mark.parametrize(("ends", "index"), [((2, 4), 1), ((2, 4), 2), ((2, F(5, 2)), 2)])
def test_an_index_range_that_does_not_follow(ends, index):
    proved = parent_piece("2", "4")
    assert refuses(replace(proved, morse_index=(IndexRange(ends, index),)), proved, "Morse index")


@pytest.mark.parametrize(
    ("ends", "is_true"),
    [
        ("2.95 3.05", True),
        ("3.001 3.05", False),
        ("2.95 2.999", False),
        ("2.8 3.05", False),
        ("2.95 3.2", False),
    ],
)
def test_a_crossings_enclosure_holds_the_point_and_stays_where_it_is_unique(ends, is_true):
    proved = the_crossing()
    stated = replace(proved, crossing=replace(proved.crossing, l=tuple(map(F, ends.split()))))
    assert refuses(stated, proved, "stated to lie in") != is_true
    assert refuses(replace(proved, morse_index=(1, 3)), proved, "Morse indices")


@pytest.mark.parametrize("make", [the_fold, the_birth])
def test_a_statement_about_an_arc_that_does_not_follow(make):
    proved = make()
    first, *others = proved.arms
    moved, middle = (F(1, 10**6),) * 2, sum(proved.l + first.end) / 4

    def arm(**changes):
        return {"arms": (replace(first, **changes), *others)}

    def hull(range_):
        return min(*range_, middle), max(*range_, middle)

    for changes, reason in [
        (
            {"direction": {"forward": "backward", "backward": "forward"}[proved.direction]},
            "direction",
        ),
        ({"l": tuple(map(F.__add__, proved.l, moved))}, "stated to lie in"),
        (arm(end=tuple(map(F.__add__, first.end, moved))), "stated to lie in"),
        (arm(end=hull(first.end)) | {"l": hull(proved.l)}, "not apart"),
        (arm(morse_index=7), "Morse index 7"),
        ({"radius": 0.0}, "radius"),
        ({"sup_error": 0.0}, "sup_error"),
    ]:
        assert refuses(replace(proved, **changes), proved, reason), reason


def test_an_index_that_is_proved_only_away_from_a_double_point_is_stated_only_there():
    proved = prove_birth(birth_claim(SQUARE, companion=True))
    (arm,) = proved.arms
    for start, is_true in [(F("3.02"), True), (F(3), False), (None, False)]:
        stated = replace(proved, arms=(replace(arm, index_from=start),))
        assert refuses(stated, proved, "Morse index") != is_true


def test_a_birth_answers_for_its_parent():
    proved = the_birth()
    bolder = replace(proved.parent, bounds=replace(proved.parent.bounds, uniqueness_radius=9.0))
    assert refuses(replace(proved, parent=bolder), proved, "uniqueness_radius")
    with pytest.raises(NotProved, match="known kind"):
        check(replace(proved, parent=parent_piece("2", "4")))
