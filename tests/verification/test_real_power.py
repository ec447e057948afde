"""The bounds for a p that is no integer, against mpmath and NumPy."""

from fractions import Fraction
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb
from numpy.polynomial import legendre

from verification import NotProved
from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.bounds.box import bubble, real_power_model
from verification.bounds.box.bubble import BubblePower, Quotient, positive_floor
from verification.bounds.interface import Extent
from verification.claims.henon_on_box import RealPowerEquation

from .typed_cases import edge, interpolated, model_for, nodes_of, on_grid

P, SIDE = 2.5, 6  # so that the weight reaches 3^l
U, Y = np.array([9.0, 4, 2]), np.array([-20.0, 30, 10])
T = np.linspace(0, 1, 2001)[1:-1]
ZERO, ONE = arb(0), arb(1)


def model_at(coefficients=U, l=2, degree=40, band=0.01):
    sides = (Fraction(SIDE),) * np.ndim(coefficients)
    equation = RealPowerEquation(sides, tuple(a / 2 for a in sides), Fraction(P))
    return model_for(equation, coefficients, degree, (l, l), band)


def weight(t, l):
    return np.abs(SIDE * (t - 0.5)) ** l


def quotient(coefficients, t):
    t = np.where(np.abs(t - 0.5) == 0.5, 0.5 + (t - 0.5) * (1 - 1e-7), t)
    return on_grid(coefficients, t) / (4 * t * (1 - t))


def fields(l):
    """Each field, with its a and its g as a function of t."""
    site = model_at(l=l).at(Ball.exact(U), arb(l))

    def secant(t):
        return (quotient(U, t) ** P - quotient(U - Y / 8, t) ** P) * 8

    def product(t):
        return P * quotient(U, t) ** (P - 1) * quotient(Y, t)

    return [
        (site.source(), P, lambda t: quotient(U, t) ** P),
        (site.potential(), P - 1, lambda t: P * quotient(U, t) ** (P - 1)),
        (site.secant(Ball.exact(Y), ONE / 8), P, secant),
        (site.secant(Ball.exact(Y), ZERO), P, product),
        (site.potential_times(Ball.exact(Y), Y[None]), P, product),
    ]


def projected(a, degree):
    """The Legendre series of (1 − t²)^a, by quadrature."""
    theta = (np.arange(4000) + 0.5) * np.pi / 4000
    means = np.sin(theta) ** (2 * a + 1) @ legendre.legvander(np.cos(theta), degree) * np.pi / 8000
    return legendre.Legendre(means * (2 * np.arange(degree + 1) + 1), domain=(0, 1))


@pytest.mark.parametrize("a", [1.1, 2.5, 3.75])
@rigorous
def test_the_errors_of_a_power_of_the_bubble_are_exact(a):
    t, w = legendre.leggauss(300)
    t = np.append((1 + t) / 2, 1)
    true, near = (4 * t * (1 - t)) ** a, projected(a, 8)(t)
    missed, cut = np.outer(true, true) - np.outer(near, near), BubblePower(Fraction(a), 8, 2)
    assert float(cut.error()) == pytest.approx((w @ missed[:-1, :-1] ** 2 @ w / 4) ** 0.5, 1e-3)
    assert np.abs(missed).max() <= cut.sup_error()
    assert float(cut.sup_error()) == pytest.approx((1 + np.abs(true - near).max()) ** 2 - 1)
    with pytest.raises(NotProved, match="above twice"):
        BubblePower(Fraction(a), 2, 1)


@pytest.mark.parametrize("l", [0, 2, 0.5])
@rigorous
def test_fields_are_within_their_errors(l):
    t, w = legendre.leggauss(200)
    t = np.concatenate([(1 + t) / 4, (3 + t) / 4])
    for field, a, g in fields(l):
        (nodes,) = nodes_of(field.grid)
        near = legendre.Legendre.fit(nodes, field.polynomial.mid, field.degrees[0], (0, 1))
        missed = near(t) - weight(t, l) * (4 * t * (1 - t)) ** a * g(t)
        assert (SIDE * np.tile(w, 2) @ missed**2 / 4) ** 0.5 <= field.error
        assert field.error < (0.2 if l % 2 else 1e-3) * np.abs(field.polynomial.mid).max()


@rigorous
def test_a_field_holds_the_product_of_its_three_polynomials(monkeypatch):
    monkeypatch.setattr(real_power_model.RealPowerModel, "factor_degrees", (8, 3))
    for field, a, g in fields(2)[:3]:
        (nodes,), ball = nodes_of(field.grid), field.polynomial
        product = weight(nodes, 2) * projected(a, 8)(nodes) * interpolated(g, 3, nodes)
        assert (np.abs(product - ball.mid) <= ball.rad).all()
        assert (field.degrees, field.spare) == ((13,), (-9,))


@pytest.mark.parametrize(("distance", "error", "sup_error"), [(5, 0, 0), (0, 1, 0), (0, 0, 1)])
@rigorous
def test_each_error_reaches_the_field(monkeypatch, distance, error, sup_error):
    def given(bound, *_):
        assert bound(arb(0.2)) >= np.abs(next(functions)(edge(0.2))).max()
        return arb(distance)

    true = fields(0.5)
    functions = iter([g for _, _, g in true])
    monkeypatch.setattr(real_power_model, "distance_from_degree", given)
    monkeypatch.setattr(BubblePower, "error", lambda self: arb(error))
    monkeypatch.setattr(BubblePower, "sup_error", lambda self: arb(sup_error))
    stand_in = model_at(l=0.5).weight(arb(0.5))
    for field, a, g in fields(0.5):
        size = np.abs(g(T)).max()
        own = 3**0.5 * SIDE**0.5 * (error * size + distance)
        sup = np.abs((4 * T * (1 - T)) ** a * g(T)).max() + distance + sup_error * size
        assert field.rough >= stand_in.error * sup
        assert field.plain >= (stand_in.offset * sup + own) * (1 - 1e-12)
        assert field.error >= (stand_in.error * sup + own) * (1 - 1e-12)


@rigorous
def test_a_secant_is_bounded_at_its_larger_end(monkeypatch):
    monkeypatch.setattr(real_power_model, "distance_from_degree", lambda bound, *_: bound(ZERO))
    model, small, y = model_at([0.04], l=0.5), Ball.exact([0.04]), Ball.exact([-40.0])
    field = model.at(small, arb(0.5)).secant(y, ONE)  # u goes from 0.01 to 10.01 at its peak
    assert field.plain > 3**0.5 * SIDE**0.5 * 10**P
    monkeypatch.setattr(real_power_model, "distance_from_degree", lambda *_: ZERO)
    assert model.at(small, arb(0.5)).secant(y, ONE).rough > model.weight(arb(0.5)).error * 10**P


@rigorous
def test_positivity_on_a_strip_is_decided_for_each_axis():
    """The quotient of φ₁ + 0.8φ₂ is 1 + 0.8 cos θ, over 4: its zero is at η = log 2."""
    for coefficients in ([1, 0.8], [[1, 0.8]], [[1], [0.8]]):
        v = Quotient(Ball.exact(coefficients))
        assert [v.is_positive_on(arb(eta)) for eta in (0.1, 0.68, 0.7, 9)] == [1, 1, 0, 0]
    site = model_at([1, 0.8]).at(Ball.exact([1, 0.8]), arb(2))
    assert not site._modulus(Fraction(P), arb(0.7)).is_finite()
    with pytest.raises(NotProved, match="shown positive"):
        Quotient(Ball.exact([1, 1.01]))
    # (cos θ − c)² touches zero between the nodes.
    assert positive_floor(Ball.exact([0.5 + 0.3**2, -0.6, 0.5]))[0] <= 0


@rigorous
def test_the_gauge_is_relative_to_the_centre():
    model, height = model_at(), on_grid(U, T).max()
    true = np.abs(on_grid(Y, T) / on_grid(U, T)).max() * height
    assert true <= model.gauge(Ball.exact(Y)) < 1.03 * true
    anchored = model_at(Y).anchored(Ball.exact(U))
    assert anchored.gauge(Ball.exact(Y)) == model.gauge(Ball.exact(Y))
    with pytest.raises(NotProved, match="another path"):
        model.band(Ball.exact(2 * U))
    steep = model_at([1, 0.8])
    assert steep.gauge(Ball.exact([1.0])) >= 5 * on_grid([1, 0.8], T).max()


@rigorous
def test_a_ratio_takes_the_lowest_value_in_each_cell(monkeypatch):
    monkeypatch.setitem(bubble.INTERVALS, 1, (4, 4))
    assert Quotient(Ball.exact([1, 0.5])).ratio(Ball.exact([1.0])) >= 2


@rigorous
def test_the_gauge_of_a_sine_from_its_norms():
    steep, wave = np.array([1, 0.9]), np.sin(5 * np.pi * T)
    true = np.abs(wave / on_grid(steep, T)).max() * on_grid(steep, T).max()
    mass = arb(SIDE / 2).sqrt()
    assert true <= model_at(steep).gauge_between(mass, mass * (5 * np.pi / SIDE) ** 2) < 20 * true
    flat = model_at([1.0]).gauge_between(mass, mass * (np.pi / SIDE) ** 2)
    assert float(flat) == pytest.approx(np.pi**1.5 / 2, 0.01)
    with pytest.raises(NotProved, match="only on a segment"):
        model_at([[1.0]]).gauge_between(ONE, ONE)


@rigorous
def test_derivatives_and_growth_in_the_gauge():
    model, values = model_at(), on_grid(U, T[::40])
    band, places = model.band(Ball.exact(U)), np.abs(SIDE * (T[::40] - 0.5))
    height, margin = float(band.height), 2.0
    for orders in ((1, 0), (2, 1), (4, 0), (3, 2)):
        true = max(
            abs(mp.diff(lambda u, l, r=r: r**l * u**P, (u * (1 + side / height), 2), orders))
            * (u / height) ** (orders[0] - 1)
            for r, u in zip(places, values, strict=True)
            for side in (-margin, margin)
        )
        assert true <= float(band.bound(*orders, arb(margin), arb(2))) < 2 * true
    assert band.growth(0, arb(margin), acb(2)).is_finite()
    assert not band.growth(0, band.height, acb(2)).is_finite()
    with pytest.raises(NotProved, match="reach zero"):
        band.bound(3, 0, band.height, arb(2))
    sup = P * (weight(T, 2) * on_grid(U, T) ** (P - 1)).max()
    assert sup <= model.at(Ball.exact(U), arb(2)).potential_sup() < 1.2 * sup


@rigorous
def test_the_curvature_and_the_slope():
    shots = [SimpleNamespace(height=arb(h)) for h in (1, 2)]
    law = model_at(band=4.0).nonlinearity(Extent(shots, ZERO, arb(3), None, ZERO))
    assert float(law.curvature) == pytest.approx(P * (P - 1) * 9 * 3)
    assert float(law.slope(arb(4))) == pytest.approx(9 * 8)
