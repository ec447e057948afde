"""Ranges that stop very near a singular point: λ = 1 for u = 0, and Bratu's fold at 3.5138307."""

from fractions import Fraction as F

import pytest

from continuation import Box, Semilinear, trace
from continuation.proving.holdings import Holdings
from continuation.proving.sheets import sheets_of

CUBIC = Semilinear(Box("pi"), "lam*u - u^3")


@pytest.mark.parametrize(("end", "singular"), [(0.999999, []), (1, [1])])
def test_the_end_of_the_range_is_singular_only_at_the_point(end, singular):
    (sheet,) = sheets_of(trace(CUBIC, (0.9, end)).branch("trivial"))
    assert sheet.singular_points == pytest.approx(singular, abs=1e-9)


def test_a_very_short_child_waits_for_its_birth():
    (sheet,) = sheets_of(trace(CUBIC, (0.9, 1.000001)).branch("symmetric"))
    assert sheet.singular_points == pytest.approx([1], abs=1e-9)
    assert not Holdings(sheet, []).is_remote((F("1.0000008"), F("1.000001")))


@pytest.mark.slow
def test_a_range_that_ends_just_past_a_branch_point_is_connected():
    report = trace(CUBIC, (0, 1.000001)).prove(jobs=1)
    assert report.connected
    assert not report.gaps


@pytest.mark.slow
def test_a_curve_is_proved_up_to_an_end_just_before_a_fold():
    report = trace(Semilinear(Box(1), "lam*exp(u)"), (3, 3.5138)).prove(jobs=1)
    (curve,) = report.rows()["branch_proofs"]
    assert curve["l"] == pytest.approx([3, 3.5138], abs=1e-12)
    assert not report.gaps
