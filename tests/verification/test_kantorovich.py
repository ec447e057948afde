"""Kantorovich's theorem on scalar equations that attain its radii. There û = 0."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb

from verification import NotProved
from verification.arithmetic.scalars import upper
from verification.bounds.gap import Gap
from verification.bounds.interface import Residual
from verification.theorems.kantorovich import inverse_norm, kantorovich, newton_step

POINCARE = 0.5


def proved(z, t, second, third=0.0, slack=1):
    """For F(e) = −z + (1 − t)·e − second·e²/2 − third·e³/6, with its positive zeros."""
    nonlinearity = SimpleNamespace(lipschitz=lambda radius: second + third * radius)
    inverse = inverse_norm(Gap(0, arb(1 - t)))
    step = newton_step(Residual.of_size(arb(z / POINCARE), arb(POINCARE)), inverse, arb(t * z))
    zeros = np.roots([-third / 6, -second / 2, 1 - t, -z])
    return kantorovich(nonlinearity, step, inverse, arb(slack)), step, np.sort(zeros[zeros > 0])


@pytest.mark.parametrize("z", [1e-6, 0.01, 0.0104])
def test_the_two_zeros_of_a_parabola_are_the_two_radii(z):
    bounds, step, (near, far) = proved(z, 0.75, 3)
    assert bounds.radius == pytest.approx(near, rel=1e-9)
    assert far * (1 - 1e-6) < bounds.uniqueness_radius <= far * (1 + 1e-12)
    error = step.smooth_error(arb(POINCARE), arb(bounds.beta), arb(bounds.radius))
    assert upper(error) == pytest.approx(POINCARE * near, rel=1e-9)


def test_a_parabola_without_zeros_is_refused():
    with pytest.raises(NotProved, match="not below 1/2"):
        proved(0.0105, 0.75, 3)


@pytest.mark.parametrize("slack", [1, 1.01])
@pytest.mark.parametrize(("second", "third"), [(0, 9), (2, 9), (2, 0.1)])
def test_a_lipschitz_constant_that_grows_with_the_ball(second, third, slack):
    bounds, _, (near, far) = proved(0.01, 0.75, second, third, slack)
    assert near <= bounds.radius <= bounds.uniqueness_radius < far
    assert bounds.lipschitz >= second + third * bounds.radius


@pytest.mark.parametrize("t", [0.75, 1.25])
def test_a_second_residual_on_either_side_of_1(t):
    first, second = (Residual.of_size(arb(size), arb(1)) for size in (2, 1))
    step = newton_step(first, arb(4), arb(2 * t)).plus(second, arb(4))
    assert (upper(step.residual.dual), upper(step.alpha)) == (3, 3 / abs(1 - t))
    assert 3 * abs(t / (1 - t)) <= upper(step.feedback) <= 15


def test_a_linear_equation_has_one_solution_anywhere():
    bounds, _, (zero,) = proved(0.01, 0.75, 0)
    assert bounds.radius == pytest.approx(zero)
    assert bounds.uniqueness_radius > 1e100


@pytest.mark.parametrize(
    ("gap", "advice"),
    [
        (Gap(0, arb(0), 1e-5), "bifurcation point"),
        (Gap(0, arb(-3), 0.5, 3.5), "not resolved"),
        (Gap(0, arb(0, 1), 0.5), "cutoff"),
    ],
)
def test_a_closed_gap_is_refused_with_its_cause(gap, advice):
    with pytest.raises(NotProved, match=advice):
        inverse_norm(gap)
