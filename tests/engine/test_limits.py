"""Each limit that docs/limits.md states, tried at its edge."""

from math import pi

import numpy as np
import pytest
from scipy import sparse

from continuation import Box, Henon, InputError, Semilinear, trace
from continuation.engine import explorer

slow = pytest.mark.slow
CUBIC = Semilinear(Box(pi), lambda x, u, lam: lam * u - u**3)


def assert_sound(diagram):
    assert not any(branch.failed for branch in diagram.branches)
    assert diagram.at(diagram.range[1])


@pytest.mark.parametrize(
    ("problem", "bounds", "options"),
    [
        (Henon(Box(1e-9)), (0, 2), {}),
        (Henon(Box(1e9)), (0, 2), {}),
        (Henon(Box(1), centre=1e6), (0, 2), {}),
        (Henon(Box(1)), (0, 2), {"tolerance": 1e-2}),
        (Semilinear(Box(1, 1000), lambda x, u, lam: lam * np.exp(u)), (0, 3), {}),
        pytest.param(Henon(Box(1)), (0, 2), {"tolerance": 1e-12}, marks=slow),
        pytest.param(Henon(Box(1)), (0, 200), {}, marks=slow),
        pytest.param(Henon(Box(1), 100), (0, 1), {}, marks=slow),
        pytest.param(Henon(Box(1), mode=32), (0, 0.1), {"depth": 0}, marks=slow),
        pytest.param(Henon(Box(1, 1), mode=(6, 6)), (0, 0.001), {"depth": 0}, marks=slow),
        pytest.param(Henon(Box(1, 1, 1), mode=(3, 2, 2)), (0, 0.001), {"depth": 0}, marks=slow),
        pytest.param(Henon(Box(1, 30)), (0, 8), {}, marks=slow),
        pytest.param(Henon(Box(1, 1, 5)), (0, 0.05), {"depth": 0}, marks=slow),
        pytest.param(CUBIC, (0, 0.5), {"step": 0.5e-4}, marks=slow),
    ],
    ids=lambda value: repr(value)[:50],
)
def test_input_at_a_limit_is_traced(problem, bounds, options):
    assert_sound(trace(problem, bounds, **options))


@slow
def test_the_widest_slab_is_started():
    """Its whole diagram takes minutes."""

    def stop(diagram):
        (branch,) = diagram.branches
        assert not branch.failed
        if len(branch.solutions) > 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        trace(Henon(Box(1, 5, 5)), (0, 0.01), checkpoint=stop)


@pytest.mark.parametrize("sides", [(1, 30.01), (1, 50), (100, 1), (1, 1000), (1, 1, 5.01)])
def test_a_box_that_is_too_long_is_refused(sides):
    with pytest.raises(InputError, match=r"ratio of at most (30|5),"):
        trace(Henon(Box(*sides)), (0, 8))


@pytest.mark.parametrize(("distance", "multiplicities"), [(1e-4, [1, 1]), (1e-8, [2])])
def test_close_crossings(distance, multiplicities):
    class Pair:
        inner_product, levels = sparse.identity(2), np.array([1, 1 + distance])

        def residual(self, u, lam):
            return (self.levels - lam) * u + u**3

        def jacobian(self, u, lam):
            return sparse.diags(self.levels - lam + 3 * u**2)

    points = trace(Pair(), (0, 2), depth=0).bifurcations
    assert [point.multiplicity for point in points] == multiplicities


def test_a_spike_is_found_with_a_step_of_its_own_width():
    def f(x, u, lam):
        return (0.5 + np.exp(-(((lam - 0.4321) / 0.004) ** 2))) * u - u**3

    points = trace(Semilinear(Box(pi), f), (0, 1), step=0.004, depth=0).bifurcations
    half = 0.004 * np.log(2) ** 0.5
    assert [point.parameter for point in points] == pytest.approx([0.4321 - half, 0.4321 + half])


@slow
def test_a_fold_at_1e_minus_38():
    diagram = trace(Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u / (1 + u / 100))), (0, 4))
    assert [point.kind for point in diagram.bifurcations] == ["fold", "fold"]
    assert 1e-39 < diagram.bifurcations[0].parameter < 1e-37


@pytest.mark.parametrize(
    ("limit", "words"), [("MOST_CURVES", "branches"), ("MOST_POINTS", "points")]
)
def test_a_trace_says_that_it_has_met_a_limit(monkeypatch, limit, words):
    monkeypatch.setattr(explorer, limit, 2)
    assert any(f"2 {words}" in note for note in trace(CUBIC, (0, 5)).notes)
