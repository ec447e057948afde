"""The fields of a formula, against mpmath and against Chebyshev interpolants."""

from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest
from flint import arb

from verification import NotProved, Symmetry, prove_point
from verification.arithmetic.balls import Ball
from verification.bounds.box import formula_model
from verification.bounds.box.formula_model import ON_ARRAYS
from verification.bounds.interface import Extent

from .typed_cases import (
    TEMPLATES,
    edge,
    equation_of,
    in_mpmath,
    interpolated,
    model_for,
    nodes_of,
    on_grid,
    random_coefficients,
    random_text,
    rms,
)

ONE = arb(1)


def site_of(text, coefficients, *bounds, **options):
    model = model_for(equation_of(text, *bounds), coefficients, **options)
    return model.at(Ball.exact(coefficients), ONE)


def require_interpolant(field, function, degree, volume):
    """The field's polynomial is the interpolant, and its error covers what that misses."""
    nodes, ball = nodes_of(field.grid), field.polynomial
    values = interpolated(function, degree, *nodes)
    assert (np.abs(values - ball.mid) <= ball.rad + 1e-13).all()
    assert field.degrees == (degree,) * len(nodes)
    missed = volume**0.5 * rms(field.grid, values - function(*nodes))
    assert 1e-12 < missed <= min(float(field.error), float(field.plain))


@pytest.mark.parametrize("seed", range(len(TEMPLATES)))
def test_values_on_the_grid_hold_those_of_mpmath(seed):
    text = random_text(seed, ["u", "x", "y", "lam"])
    coefficients, exact = random_coefficients(seed, (3, 3)), in_mpmath(text)
    model = model_for(equation_of(text, "-1,1", "1,pi"), coefficients, degree=2)
    f, q = model.values(model.grid, Ball.exact(coefficients), arb(0.75))
    s, t = nodes_of(model.grid)
    values = on_grid(coefficients, s, t)
    for i, j in ((0, 5), (17, 30), (-3, -1)):

        def along(u, i=i, j=j):
            return exact(u=u, x=2 * s[i] - 1, y=1 + (mp.pi - 1) * t[j], lam=0.75)

        for ball, true in ((f, along(values[i, j])), (q, mp.diff(along, values[i, j]))):
            assert abs(ball.mid[i, j] - true) <= ball.rad[i, j] + 1e-15 * (1 + abs(true)) < 1e-9


@pytest.mark.parametrize("seed", [1, 4, 8, 13])
def test_fields_of_random_formulas(seed):
    text, u = random_text(seed, ["u", "u", "sin(x)"]), random_coefficients(seed, (4,))
    exact, site = in_mpmath(text), site_of(text, u, "1,4", degree=10)

    def field(order):
        def at(x, u):
            return float(mp.diff(lambda u: exact(u=u, x=x, lam=1), u, order))

        return lambda t: np.vectorize(at)(1 + 3 * t, on_grid(u, t))

    require_interpolant(site.source(), field(0), 10, 3)
    require_interpolant(site.potential(), field(1), 10, 3)
    assert np.abs(field(1)(np.linspace(0, 1, 20))).max() <= site.potential_sup()


def test_secants_and_products_with_a_mode():
    u, y = random_coefficients(0, (3, 3)), random_coefficients(1, (3, 3))
    site = site_of("exp(3*u)", u, "0,2", "0,3", degree=9)

    def secant(length):
        def values(*axes):
            top, slope = 3 * on_grid(u, *axes), 3 * on_grid(y, *axes)
            return np.exp(top) * (-np.expm1(-length * slope) / length if length else slope)

        return values

    for length in (0, 0.5):
        require_interpolant(site.secant(Ball.exact(y), arb(length)), secant(length), 9, 6)
    require_interpolant(site.potential_times(Ball.exact(y), y[None]), secant(0), 9, 6)


def test_a_mode_without_the_symmetry_gets_the_whole_grid():
    group = frozenset(Symmetry((0,), (flip,), 1) for flip in (False, True))
    site, mode = site_of("u^2/2", [1.0, 0], group=group), np.array([1.0, 1])
    t = np.linspace(0, 1, 2001)
    true = np.sqrt(((on_grid([1.0], t) * on_grid(mode, t)) ** 2).sum() / 2000)
    field = site.potential_times(Ball.exact(mode), mode[None])
    assert float(field.grid.norm(field.polynomial)) == pytest.approx(true)


@pytest.fixture
def on_the_strip(monkeypatch):
    """Make each distance the bound of its function on the strip η = 1."""
    monkeypatch.setattr(formula_model, "distance_from_degree", lambda bound, *_: bound(ONE))


@pytest.mark.usefixtures("on_the_strip")
@pytest.mark.parametrize(
    ("text", "f", "q"),
    [
        ("exp(9*u)", lambda x, u: np.exp(9 * u), lambda x, u: 9 * np.exp(9 * u)),
        ("cos(9*u)", lambda x, u: np.cos(9 * u), lambda x, u: 9 * np.sin(9 * u)),
        ("1000 + u", lambda x, u: 1000 + u, lambda x, u: 1 + 0 * u),
        ("u*cos(x/9)", lambda x, u: u * np.cos(x / 9), lambda x, u: np.cos(x / 9)),
    ],
)
def test_each_field_is_bounded_on_the_strip(text, f, q):
    u, y, t = np.array([1.0, 1, 0, 0]), np.array([0, 0, 0, -300.0]), edge(1)
    site, x, values, mode = site_of(text, u, "0,100"), 100 * t, on_grid(u, t), on_grid(y, t)
    secant = (f(x, values) - f(x, values - mode / 400)) * 400
    for field, true in (
        (site.source(), f(x, values)),
        (site.potential(), q(x, values)),
        (site.potential_times(Ball.exact(y), y[None]), q(x, values) * mode),
        (site.secant(Ball.exact(y), ONE / 400), secant),
    ):
        assert 10 * np.abs(true).max() <= min(float(field.error), float(field.plain))


def test_the_curvature_holds_in_the_band_about_the_whole_path():
    model = model_for(equation_of("lam*exp(u)"), [4.0], l=(1, 3), band=0.5)
    extent = Extent([], arb(0), arb(0), model.band(Ball.exact([4.0])), arb(0.25))
    assert 3 * np.exp(1.75) <= model.nonlinearity(extent).curvature < 3.2 * np.exp(1.75)


def test_functions_of_arrays_keep_the_radii():
    wide = ON_ARRAYS["exp"](Ball(np.array([0.0, 1]), np.array([0.5, 0])))
    assert wide.magnitude()[0] >= np.exp(0.5)
    assert wide.rad[1] < 1e-14


def test_a_deep_formula_is_refused_before_it_is_evaluated():
    claim = model_for(equation_of("sin(" * 50 + "u" + ")" * 50, "0,1", "0,1"), [[1.0]]).claim
    costly = replace(claim, effort=replace(claim.effort, weight_degree=700))
    assert not model_for(claim.equation, [[1.0]], 700).cost().fits_limits
    with pytest.raises(NotProved, match="beyond the limits"):
        prove_point(costly)
