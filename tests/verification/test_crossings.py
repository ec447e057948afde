"""A unique branch point: its enclosure where û is wrong, and each hypothesis where it fails."""

from dataclasses import replace
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from flint import arb

from verification import NotProved, prove_bifurcation
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.scalars import upper
from verification.bounds.interface import Residual
from verification.claims.arcs import Mode
from verification.theorems import crossing
from verification.theorems.eigenvalue import Eigenpair, Eigenvalue
from verification.theorems.paths import Series
from verification.theorems.smooth_tube import derivatives_near, smooth_error
from verification.theorems.tube import Tube

from . import majorants
from .toy import Toy, fit
from .toy_diagrams import (
    AXIAL,
    CUBIC,
    SQUARE,
    TRIVIAL,
    floats,
    parent,
    parent_claim,
    parent_mode,
    zero_claim,
)

ENDS = ("2.9", "3.1")


def proved(toy, kept, **options):
    claim = parent_claim(ENDS, toy, **options)
    return prove_bifurcation(claim, [kept], parent_mode(claim))


@pytest.mark.parametrize("error", [1e-8, -1e-8])
@pytest.mark.parametrize(("toy", "kept", "after"), [(CUBIC, TRIVIAL, 2), (SQUARE, AXIAL, 3)])
def test_the_enclosure_holds_the_true_point(toy, kept, after, error):
    certificate = proved(toy, kept, error=error)
    start, end = certificate.crossing.l
    assert 3 - 1e-3 < start < 3 < end < 3 + 1e-3
    assert certificate.morse_index == (1, after)


def tube_of_a_quadratic(band=1.0, unique=1.0):
    """At s = 0, q changes by 2s with û and by s with l. So e = 0.01 + 3se + e²."""
    space, sizes = SimpleNamespace(poincare=arb(1)), majorants.sizes(0, 1, 0, 0)
    claim = SimpleNamespace(is_zero=False, effort=SimpleNamespace(band=band))
    model = SimpleNamespace(space=space, claim=claim, gauge_between=lambda mass, _: mass)
    path = SimpleNamespace(sizes=sizes, parameter=Polynomial.exact([0, 1]))
    tube = SimpleNamespace(claim=claim, model=model, inverse=arb(1), slack=arb(1))
    tube.survey, tube.feedback = SimpleNamespace(path=path, model=model), lambda z: arb(0)
    tube.residuals = lambda _: [Residual.of_size(arb(z), arb(1)) for z in (0.01, 0, 0, 0)]
    tube.bounds = SimpleNamespace(uniqueness_radius=unique)
    return tube, dict.fromkeys(majorants.TABLE, arb(0)) | {(2, 0): arb(2), (1, 1): arb(1)}


def test_the_error_of_a_tube_with_three_derivatives():
    true = majorants.taylor(lambda s: (1 - 3 * s - mp.sqrt((1 - 3 * s) ** 2 - 0.04)) / 2, 4)
    found = floats(smooth_error(*tube_of_a_quadratic()).function.mass)
    assert (true <= found).all()
    assert found == pytest.approx(true, rel=0.15)


@pytest.mark.parametrize(("limit", "reason"), [("band", "the band"), ("unique", "uniqueness ball")])
def test_the_error_must_stay_where_the_bounds_hold(limit, reason):
    with pytest.raises(NotProved, match=reason):
        smooth_error(*tube_of_a_quadratic(**{limit: 0.01}))


def test_derivatives_of_f_hold_in_the_band_about_the_whole_curve():
    table = derivatives_near(Tube(parent_claim(ENDS, band=0.25), arb(1)).survey)
    assert 6 * (parent(3.1)[0] + 0.25) <= upper(table[2, 0]) < 6 * (parent(3.1)[0] + 0.26)


def test_a_mode_outside_the_kept_space_is_refused():
    claim = parent_claim(ENDS, SQUARE)
    mode = parent_mode(claim)
    with pytest.raises(NotProved, match="lacks the claimed symmetry"):
        prove_bifurcation(claim, [AXIAL], replace(mode, coefficients=mode.coefficients.mT))


@pytest.mark.parametrize(("other", "reason"), [(9.001, "cross at one point"), (9.3, "not apart")])
def test_a_second_eigenvalue_outside_the_kept_space_is_seen(other, reason):
    with pytest.raises(NotProved, match=reason):
        proved(replace(SQUARE, stiffness=((1, other), (9, 40))), AXIAL)


def test_an_eigenvalue_that_is_triple_in_the_kept_space_is_refused():
    cube = replace(CUBIC, stiffness=(((1, 9), (9, 40)), ((9, 40), (40, 90))))
    with pytest.raises(NotProved, match="not apart"):
        proved(cube, cube.groups()[0], nodes=9)


def test_the_gap_is_that_of_the_true_curve(monkeypatch):
    gaps, locate = [], Eigenpair.locate
    monkeypatch.setattr(Eigenpair, "locate", lambda *a: gaps.append(a[2]) or locate(*a))
    toy = replace(SQUARE, stiffness=((1, 9), (9, 14)))
    proved(toy, AXIAL, error=-2e-8)
    assert gaps[0] <= toy.spectrum(parent(3.1, toy), 3.1)[3]


def test_the_speed_of_q_counts_l_the_curve_and_its_error(monkeypatch):
    """q′ = 6u·u′ − l′, and here the error is said to have the slope 0.5."""
    speeds = []
    monkeypatch.setattr(crossing, "smooth_error", lambda *_: majorants.error((0, 0.5), (0, 0)))
    monkeypatch.setattr(Eigenpair, "is_monotone", lambda *a: speeds.append(upper(a[3])))
    with pytest.raises(NotProved, match="not shown monotone"):
        proved(CUBIC, TRIVIAL)
    assert 12 * (0.025 + 0.5) + 0.1 <= speeds[0] < 7


def test_an_eigenvalue_that_crosses_three_times_is_refused():
    toy = Toy((2, 20), ((2, 1, 0), (0.01, 1, 3), (-0.001, 1, 1)), has_zero_branch=True)
    claim = zero_claim((-1, 1), toy)
    mode = Mode(np.array([(1.0, 0)]), fit(lambda l: 2 / toy.f(0, l, 1), 12))
    assert prove_bifurcation(claim, [claim.group]).morse_index == (0, 1)
    with pytest.raises(NotProved, match="not shown monotone"):
        prove_bifurcation(claim, [claim.group], mode)


@pytest.mark.parametrize(("distance", "turning", "count"), [(0, 0, 2), (0.77, 0, 1), (0, 1, 1)])
def test_images_of_a_vector_that_may_lie_on_the_diagonal_span_one_line(distance, turning, count):
    tube = Tube(parent_claim(ENDS, SQUARE), arb(1))
    terms = np.array([[(0, 0), (1, 0)], [(0, turning), (0, 0)]], dtype=float)
    pair, found = (
        SimpleNamespace(mode=Series(tube.model, terms)),
        SimpleNamespace(distance=distance),
    )
    assert crossing._dimension_of_images(tube, pair, found) == count


@pytest.mark.parametrize("ratio", [[1.095, 0.1], [1.01, 0.1, 0.02]], ids=["at the end", "bent"])
def test_a_zero_is_enclosed_only_by_a_change_of_sign_within_the_range(ratio):
    found = Eigenvalue(Polynomial.exact(ratio), arb(0.01), arb(0))
    found = (
        found
        if len(ratio) > 2
        else SimpleNamespace(**vars(found), sign=lambda s: np.sign(float(s) + 0.95))
    )
    with pytest.raises(NotProved, match="not enclosed"):
        crossing._zero(parent_claim(ENDS), found, arb(1))
