"""Workers trace branches ahead of the explorer, and change nothing in the diagram."""

import threading
from math import pi

import numpy as np
import pytest

from continuation import Box, Disc, Henon, InputError, Semilinear, trace
from continuation.diagram import scouting, sweeping

slow = pytest.mark.slow


@pytest.fixture
def trails(monkeypatch):
    """Starts workers at once, and lists the trails that they have given."""
    given, original = [], scouting.Scouting.trail
    monkeypatch.setattr(scouting, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(
        scouting.Scouting, "trail", lambda *both: given.append(original(*both)) or given[-1]
    )
    return given


def assert_same(first, second):
    assert (repr(first), first.notes) == (repr(second), second.notes)
    for one, other in zip(first.branches, second.branches, strict=True):
        assert (one.name, one.parent, one.end) == (other.name, other.parent, other.end)
        for u, v in zip(one.solutions, other.solutions, strict=True):
            assert (u.parameter, u.morse_index) == (v.parameter, v.morse_index)
            assert np.array_equal(u.coefficients, v.coefficients)


@pytest.mark.parametrize(
    ("problem", "bounds"),
    [
        # Branches with two sides, and some that run into the next point, whose child they are too.
        (Semilinear(Box(pi), lambda x, u, lam: (5 - lam**2) * u - u**2 - u**3), (-2.5, 2.5)),
        pytest.param(Henon(Box(1, 1), 5), (0, 3), marks=slow),
        pytest.param(Henon(Disc()), (0, 4), marks=slow),
    ],
    ids=["loops", "graded", "disc"],
)
def test_the_diagram_does_not_depend_on_the_jobs(trails, problem, bounds):
    assert_same(trace(problem, bounds), trace(problem, bounds, jobs=2))
    assert any(trails)


def test_a_function_that_cannot_be_sent_is_traced_here(trails):
    lock = threading.Lock()
    problem = Semilinear(Box(pi), lambda x, u, lam: lock and lam * u - u**3)
    assert_same(trace(problem, (0, 5)), trace(problem, (0, 5), jobs=2))
    assert trails == [None, None]


def test_a_small_diagram_starts_no_worker(monkeypatch):
    monkeypatch.setattr(scouting, "open_pool", None)
    assert len(trace(Henon(Box(1)), (0, 8), jobs=None).branches) == 2


@pytest.mark.parametrize("jobs", [0, 1.5, "two"])
def test_a_bad_number_of_jobs(jobs):
    with pytest.raises(InputError, match="number of jobs"):
        trace(Henon(Box(1)), (0, 8), jobs=jobs)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_grid_of_values_gives_what_each_gives_alone(monkeypatch, jobs):
    monkeypatch.setattr(sweeping, "WORTH_WORKERS", 0)
    diagram = trace(Semilinear(Box(1), "lam*exp(u/(1 + u/5))"), (0, 6))
    values = [*np.linspace(0, 6, 31), 3.51, 4.6479, diagram.bifurcations[0].parameter]
    with sweeping.swept(diagram.branches, values, jobs=jobs):
        assert len(diagram.branches[0]._at_hand) > 25
        together = [u for value in values for u in diagram.at(value)]
    alone = [u for value in values for u in diagram.at(value)]
    assert [u.morse_index for u in together] == [u.morse_index for u in alone]
    for u, v in zip(together, alone, strict=True):
        assert (u.h1_norm, u.peak) == pytest.approx((v.h1_norm, v.peak), rel=1e-7)
        assert u.mu[:3] == pytest.approx(v.mu[:3], abs=2e-6)
