"""The bounds for w·u^p on a domain of one point, where Hölder's inequality is an equality."""

from fractions import Fraction as F
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb

from verification import NotProved
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import upper
from verification.bounds.interface import Extent, Residual, Snapshot
from verification.bounds.power_law import PowerBand, PowerLaw, secant_factor

VOLUME, EIGENVALUE, WEIGHT = 5.0, 7.0, 2.0
ENERGY, MASS = (VOLUME * EIGENVALUE) ** 0.5, VOLUME**0.5  # the norms of the function 1
POINT = SimpleNamespace(
    dimension=2,
    volume=arb(VOLUME),
    green=arb(1 / (EIGENVALUE * MASS)),
    embedding=lambda s: arb(VOLUME ** (1 / s) / ENERGY),
)


def law(p, u, bend=0.0):
    """For û within `bend` of u."""
    sizes = arb(abs(u)), arb(max(-u, 0)), arb(abs(u) * VOLUME ** (1 / (p + 1)))
    shots = [Snapshot(None, arb(0), *[arb(0)] * 3), Snapshot(None, arb(0), *sizes)]
    extent = Extent(shots, arb(bend * ENERGY), arb(bend), None, arb(0))
    return PowerLaw.over(POINT, p, arb(WEIGHT), extent, arb(1))


@pytest.mark.parametrize("p", [2, 3, 4, 7])
@pytest.mark.parametrize("bend", [0, 0.25])
def test_the_lipschitz_constant_and_the_shift(p, bend):
    """F(u) = u − w·u^p/λ."""
    u, e, bounds = 1.5, 0.1, law(p, 1.5 - bend, bend)
    second = p * (p - 1) * WEIGHT * (u + e) ** (p - 2) / EIGENVALUE
    assert upper(bounds.lipschitz(arb(e * ENERGY))) == pytest.approx(second / ENERGY)
    true = p * WEIGHT * ((u + e) ** (p - 1) - u ** (p - 1)) / EIGENVALUE
    assert true * (1 - 1e-12) <= upper(bounds.shift(arb(e * ENERGY), arb(e * MASS))) < 1.2 * true


@pytest.mark.parametrize("p", [2, 3, 5])
def test_the_sup_error_is_attained(p):
    """λe = w(û + e)^p − wû^p − r."""
    u, e = 0.5, 0.2
    residual = (EIGENVALUE * e - WEIGHT * ((u + e) ** p - u**p)) * MASS
    arguments = Residual(*[arb(residual)] * 4), arb(p * WEIGHT * u ** (p - 1))
    assert upper(law(p, u).sup_error(*arguments, arb(e * ENERGY), arb(e * MASS))) == pytest.approx(
        e
    )
    assert law(p, u).sup_error(*arguments, arb(5 * ENERGY), arb(e * MASS)) is None


@pytest.mark.parametrize("p", [3, 5])
@pytest.mark.parametrize("shares", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.5, 0.3, 0.2)])
def test_positivity_stops_just_short_of_the_negative_solution(p, shares):
    for factor in (0.999, 1.001):
        depth, bend, radius = factor * (EIGENVALUE / WEIGHT) ** (1 / (p - 1)) * np.array(shares)
        assert law(p, -depth, bend).is_nonnegative(arb(radius * ENERGY), None) == (factor < 1)


@pytest.mark.parametrize("p", [2, 3, 6])
def test_the_secant_of_a_power(p):
    assert secant_factor(Ball.exact([5.0]), Ball.exact([3.0]), p).mid == (5**p - 3**p) / 2


def band(reach, height=1.5, p=3):
    def weighted_sup(weight, margin, k):
        return weight(arb(reach)) * (height + margin) ** k

    return PowerBand(1, p, arb(reach), arb(height), weighted_sup)


@pytest.mark.parametrize("reach", [0.01, 0.5, 1.0, 3.0])
def test_derivatives_against_a_fine_sample(reach):
    r, l = reach * np.geomspace(1e-9, 1, 4000)[:, None], np.linspace(0.75, 1.25, 5)
    table = band(reach).derivatives(arb(0.5), arb(1, 0.25))
    assert set(table) == {(i, j) for i in range(6) for j in range(6 - i)} - {(0, 0)}
    for (i, j), bound in table.items():
        true = (r**l * np.abs(np.log(r)) ** j).max() * np.polyval(np.polyder([1, 0, 0, 0], i), 2)
        assert true * (1 - 1e-12) <= upper(bound) <= true * 1.001
    with pytest.raises(NotProved, match="l = 0"):
        band(reach).derivatives(arb(0), arb(0.25, 0.25))


@pytest.mark.parametrize("reach", [0.5, 3.0])
@pytest.mark.parametrize("order", [0, 1])
def test_growth_on_a_box_of_complex_l(reach, order):
    norms = (mp.sqrt(2 * mp.quad(lambda r, l=l: r ** (2 * l), [0, reach])) for l in (0.5, 1, 1.5))
    bound = band(reach).growth(order, arb(0.5), acb(arb(1, 0.5), arb(0, 9)))
    assert upper(bound) == pytest.approx(float(max(norms)) * (8, 12)[order], rel=1e-6)
    assert band(reach).growth(order, arb(0), acb(arb(0, 0.4))).is_finite()
    assert not band(reach).growth(order, arb(0), acb(arb(0, 0.5))).is_finite()


def test_the_curvature_gives_the_lipschitz_constant_where_the_weight_is_small_at_the_peak():
    """On a single point with |v| = ‖v‖/2, w = 0.1 and û = 3: F″ = 6w(û + radius/2)/8."""
    space = SimpleNamespace(embedding=lambda _: arb(0.5))
    band = SimpleNamespace(bound=lambda i, j, margin, l: 6 * arb(0.1) * (2 + margin))
    law = PowerLaw(space, 3, arb(1), arb(3), arb(3), arb(0))
    law = law.along((F(1), F(2)), SimpleNamespace(band=band, margin=arb(1)))
    assert float(law.lipschitz(arb(0))) == pytest.approx(6 * 0.1 * 3 / 8)
    assert float(law.lipschitz(arb(2))) >= 6 * 0.1 * (3 + 1) / 8


@pytest.mark.parametrize(("reach", "worst"), [(0.5, 0.5), (3, 9)])
def test_the_curvature_holds_at_both_ends_of_the_range(reach, worst):
    """With |û| ≤ 1, f_uu = 6·r^l·û is largest at l = 1 if r < 1, and else at l = 2."""
    space = SimpleNamespace(embedding=lambda _: arb(1))
    flat = PowerBand(1, 3, arb(reach), arb(1), lambda weight, *_: weight(arb(reach)))
    law = PowerLaw(space, 3, arb(100), arb(1), arb(1), arb(0))
    law = law.along((F(1), F(2)), SimpleNamespace(band=flat, margin=arb(0)))
    assert float(law.lipschitz(arb(0))) == pytest.approx(6 * worst, rel=1e-6)
