"""Bifurcation points followed in a second parameter."""

from math import pi

import numpy as np
import pytest

from continuation import Box, Henon, InputError, Semilinear, trace


def test_the_first_symmetry_breaking_of_the_square_against_p(square):
    locus = square.bifurcations[0].follow((2, 4))
    known = {2: 1.5967144, 3: 0.5935397, 4: 0.2745854}
    for p, l in known.items():
        assert locus.at(p) == pytest.approx([l], abs=1e-6)
        assert locus.parameter[locus.second == p] == pytest.approx([l], abs=1e-6)
    assert not locus.failed
    (line,) = locus.plot().lines
    assert np.array_equal(line.get_xydata().T, [locus.second, locus.parameter])
    assert (line.axes.get_xlabel(), line.axes.get_ylabel()) == ("$p$", "$l$")


def test_a_point_in_p_is_followed_in_l():
    locus = trace(Henon(Box(1), l=2), (2, 4)).bifurcations[0].follow((1, 3))
    assert locus.at(2.472001854) + locus.at(1.21689586375) == pytest.approx([2, 3], abs=1e-8)


def test_an_eigenvalue_as_the_box_changes():
    def family(height):
        return Semilinear(Box(pi, height), lambda x, u, lam: lam * u - u**2)

    (point,) = trace(family(pi), (0, 3)).bifurcations
    locus = point.follow((2, 4), family, start=pi)
    assert locus.parameter == pytest.approx(1 + (pi / locus.second) ** 2, abs=1e-8)


def test_a_closed_curve_of_folds():
    def family(a):
        return Semilinear(Box(1), lambda x, u, lam: (3 + lam**2 + a**2) * np.exp(u))

    locus = trace(family(0), (-2, 2), start=0).bifurcations[0].follow((-1, 1), family, start=0)
    assert locus.end == "It is a closed loop."
    assert np.hypot(locus.second, locus.parameter) == pytest.approx(0.716819865, abs=1e-8)
    assert locus.second.max() == pytest.approx(0.716819865, abs=1e-8)
    assert sorted(locus.at(0)) == pytest.approx([-0.716819865, 0.716819865])


def test_what_cannot_be_followed_is_refused(segment):
    (point,) = segment.bifurcations
    with pytest.raises(InputError, match="does not persist"):
        point.follow((0.4, 0.6), lambda c: Henon(Box(1), centre=c), start=0.5)
    with pytest.raises(InputError, match="must hold the start"):
        point.follow((4, 5))
    with pytest.raises(InputError, match="p must be greater than 1"):
        point.follow((0.5, 4))
    with pytest.raises(InputError, match="not the diagram's problem"):
        point.follow((2, 5), lambda p: Henon(Box(1), p), start=4)
