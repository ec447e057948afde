"""Polynomials off the real axis, their ranges on cells, and distances from a degree."""

import numpy as np
import pytest
from flint import arb

from verification import NotProved
from verification.arithmetic.balls import Ball
from verification.bounds.box.basis import chebyshev_coefficients
from verification.bounds.box.extrema import Extrema, SeriesExtrema
from verification.bounds.box.strip import WIDTHS, OffAxis, distance_from_degree

from .typed_cases import edge, interpolated, on_grid, random_coefficients

LINE = np.linspace(0, 1, 401)


def test_the_distance_is_attained_by_the_next_chebyshev_polynomial():
    def wave(t):
        return np.cos(9 * np.arccos(2 * t - 1))

    true = np.abs(wave(LINE) - interpolated(wave, 8, LINE)).max()
    assert true <= distance_from_degree(lambda eta: (9 * eta).cosh(), 8, 1) < 1.03 * true


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_each_axis_costs_the_error_of_one_times_lebesgue_constants(dimension):
    width = max(width for width in WIDTHS if width < 10)
    one = 4 * np.exp(-width) / np.expm1(width / 100)
    expected = one * sum((1 + 2 / np.pi * np.log(101)) ** k for k in range(dimension))
    found = distance_from_degree(lambda eta: arb(1 if eta < 0.1 else "inf"), 100, dimension)
    assert float(found) == pytest.approx(expected)


def test_a_function_with_no_strip_is_refused():
    with pytest.raises(NotProved, match="not resolved"):
        distance_from_degree(lambda eta: arb("inf"), 100, 1)


@pytest.mark.parametrize("seed", range(4))
def test_a_polynomial_stays_within_its_drift_on_both_strips(seed):
    coefficients, eta = random_coefficients(seed, (3, 6)), 0.6
    series = OffAxis(chebyshev_coefficients(Ball.exact(coefficients)))
    real, imaginary = series.drift(arb(eta))
    for axes in ((edge(eta), edge(0)), (edge(0), edge(eta))):
        values = on_grid(coefficients, *axes)
        change = values - on_grid(coefficients, edge(0), edge(0))
        assert np.abs(values).max() <= series.size(arb(eta))
        assert np.abs(change.real).max() <= real
        assert np.abs(change.imag).max() <= imaginary


def test_the_drift_of_one_wave_is_exact():
    series = OffAxis(Ball.exact([[0, 0, 0, 1], [0, 0, 0, 1]]))
    found = [series.size(arb(0.5)), *series.drift(arb(0.5))]
    expected = 2 * np.array([np.cosh(1.5), np.cosh(1.5) - 1, np.sinh(1.5)])
    assert list(map(float, found)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_ranges_on_cells_hold_the_values_between_the_nodes(seed):
    coefficients = random_coefficients(seed, (7,))
    extrema = SeriesExtrema(chebyshev_coefficients(Ball.exact(coefficients)), 8)
    values = on_grid(coefficients, edge(0, 801).real)[:-1].reshape(8, -1)
    lows, highs = extrema.cell_ranges()
    assert (lows <= values.min(1)).all()
    assert (highs >= values.max(1)).all()
    assert extrema.lowest().contains(min(values.min(), 0))


def test_the_share_of_the_box_below_a_level():
    coefficients = random_coefficients(1, (4, 4))
    middles = (LINE[1:] + LINE[:-1]) / 2
    true = (on_grid(coefficients, middles, middles) < 0.01).mean()
    assert true <= Extrema(Ball.exact(coefficients)).share_below(arb(0.01)) < true + 0.1
