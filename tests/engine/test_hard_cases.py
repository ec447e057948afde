"""Small problems with known answers, on each of which continuation codes are known to fail.

All use the public interface with default settings.
"""

import json
import subprocess
import sys
from itertools import groupby
from math import pi, sqrt

import numpy as np
import pytest

from continuation import Box, Henon, Semilinear, trace
from continuation.discretisation.shared import resolution


def bratu(x, u, lam):
    return lam * np.exp(u)


def places(diagram, kind):
    return [point.parameter for point in diagram.bifurcations if point.kind == kind]


@pytest.fixture(scope="module")
def bratu_segment():
    return trace(Semilinear(Box(1), bratu), (0, 4))


def test_a_fold_is_not_a_branch_point(bratu_segment):
    assert places(bratu_segment, "fold") == pytest.approx([3.513830719], abs=1e-9)
    assert places(bratu_segment, "branch") == []
    lower, upper = bratu_segment.at(2)
    assert [lower.peak, upper.peak] == pytest.approx([0.328952421, 2.895531265], abs=1e-9)
    assert [lower.morse_index, upper.morse_index] == [0, 1]


def test_a_branch_that_blows_up_ends_and_says_so(bratu_segment):
    (branch,) = bratu_segment.branches
    assert branch.end == "It blows up: the norm grows without bound as λ tends to 0."
    assert not branch.failed
    assert branch.parameter[-1] < 1e-5
    assert branch.peak[-1] > 15


def test_blow_up_in_two_dimensions():
    diagram = trace(Semilinear(Box(1, 1), bratu), (0, 8))
    (branch,) = diagram.branches
    assert places(diagram, "fold") == pytest.approx([6.808124423], abs=1e-8)
    assert places(diagram, "branch") == []
    assert "blows up" in branch.end
    assert branch.parameter[-1] < 0.1
    assert (branch.failed, diagram.notes) == (False, [])


@pytest.mark.parametrize(("f", "bounds"), [("lam/(1 - u)^2", "0:2"), ("lam/(1 - u)", "0:3")])
def test_a_branch_that_concentrates_is_no_failure(henon, tmp_path, f, bounds):
    words = "trace", "segment", "--equation", f, "--range", bounds, "-o", tmp_path / "a.h5"
    result = henon(*words, "--json").json
    assert result["branches"][0]["end"].startswith("It concentrates or blows up")
    assert "as far as λ = 0." in result["branches"][0]["end"]
    assert result["notes"] == []


def test_a_layer_that_only_outgrows_the_polynomials_is_a_failure(monkeypatch):
    monkeypatch.setitem(resolution.MOST_UNKNOWNS, 1, 64)
    diagram = trace(Semilinear(Box(1), "lam*(1 - u)"), (0, 1e7))
    assert diagram.branches[0].failed
    assert "cannot be resolved" in diagram.notes[0]


def test_a_remark_leaves_the_exit_status_alone(henon, tmp_path):
    words = "--equation", "lam*u + sin(u)", "--range", "-1:2", "-o", tmp_path / "a.h5", "--json"
    (note,) = henon("trace", "pi", *words).json["notes"]
    assert "winds" in note


@pytest.mark.slow
def test_two_points_at_one_value_are_different_solutions():
    """With Neumann's condition a stripe may be moved by half a period, which no mirror does."""
    problem = Semilinear(Box(1, 1), "10*(lam*exp(u) - u)", boundary="neumann")
    diagram = trace(problem, (0.01, 0.5), depth=1)
    first, second = (
        p.solution for p in diagram.bifurcations if abs(p.parameter - 0.0140345) < 1e-7
    )
    assert first(0.5, 0.3) == pytest.approx(second(0, 0.3), rel=1e-5)
    assert abs(first(0.5, 0.3) - second(0.5, 0.3)) > 2
    assert diagram.notes == []


def test_a_double_eigenvalue_is_seen_and_images_are_not_traced_again():
    diagram = trace(Semilinear(Box(pi, pi), lambda x, u, lam: lam * u - u**3), (0, 9))
    assert places(diagram, "branch") == pytest.approx([2, 5, 8], abs=1e-9)
    assert [point.branch for point in diagram.bifurcations] == ["trivial"] * 3
    assert [point.multiplicity for point in diagram.bifurcations] == [1, 2, 1]
    assert [len(point.children) for point in diagram.bifurcations] == [1, 2, 1]
    assert [branch.copies for branch in diagram.branches] == [1, 1, 2, 2, 1]


def test_two_crossings_within_one_step():
    diagram = trace(Henon(Box(1, 1.02)), (0, 1))
    points = diagram.branches[0].bifurcations
    assert [point.parameter for point in points] == pytest.approx([0.555724, 0.634619], abs=1e-6)
    assert [point.multiplicity for point in points] == [1, 1]


@pytest.mark.parametrize("bounds", [(-1, 1), (-0.37, 2.9), (-30, 40), (-17, 83), (-210, 45)])
def test_two_opposite_crossings_do_not_cancel(bounds):
    diagram = trace(Semilinear(Box(pi), lambda x, u, lam: (1.0001 - lam**2) * u - u**3), bounds)
    width = bounds[1] - bounds[0]
    assert places(diagram, "branch") == pytest.approx([-0.01, 0.01], abs=1e-8 * width)
    trivial, side = diagram.branches
    assert [index for index, _ in groupby(trivial.morse_index)] == [0, 1, 0]
    assert not side.failed


@pytest.mark.parametrize("start", [{}, {"start": 0, "guess": lambda x: np.sin(x[0])}])
@pytest.mark.parametrize("symmetry", [None, "none"])
def test_a_pitchfork_reached_along_its_side_branch(symmetry, start):
    problem = Semilinear(Box(pi), lambda x, u, lam: (2 - lam**2) * u - u**3, symmetry=symmetry)
    diagram = trace(problem, (-2, 2), **start)
    assert places(diagram, "branch") == pytest.approx([-1, 1], abs=1e-8)
    assert places(diagram, "fold") == []
    assert len(diagram.branches) == 2
    first, second = diagram.bifurcations
    assert first.children == second.children
    assert len(first.children) == 1
    assert len(diagram.at(0.3)) == (2 if symmetry is None else 3)  # −u counts only if unrelated


def test_a_transcritical_branch_is_traced_on_both_sides():
    diagram = trace(Semilinear(Box(pi), lambda x, u, lam: lam * u - u**2), (0, 2))
    (point,) = diagram.bifurcations
    assert (point.kind, point.parameter) == ("branch", pytest.approx(1, abs=1e-9))
    child = diagram.branch(*point.children)
    assert child.parameter[[0, -1]].tolist() == [0, 2]
    for lam in (0.999, 1.001):  # to first order u = (3π/8)(λ − 1) sin x
        assert child.at(lam)[0](pi / 2) == pytest.approx(3 * pi / 8 * (lam - 1), rel=1e-3)


def test_a_closed_loop_is_traced_once():
    problem = Semilinear(Box(1), lambda x, u, lam: (3 + lam**2) * np.exp(u))
    diagram = trace(problem, (-2, 2), start=0)
    (branch,) = diagram.branches
    assert branch.end == "It is a closed loop."
    assert places(diagram, "fold") == pytest.approx([-0.716819865, 0.716819865], abs=1e-9)
    assert len(diagram.at(0)) == len(diagram.at(0.5)) == 2


def test_f_is_never_called_outside_the_range():
    seen = []

    def f(x, u, lam):
        seen.append(lam)
        return np.sqrt(1 - lam)

    diagram = trace(Semilinear(Box(1), f), (0, 0.99))
    (branch,) = diagram.branches
    assert diagram.at(0.99)[0].mu == pytest.approx(1)
    assert (min(seen), max(seen)) == (0, 0.99)
    assert branch.parameter[-1] == 0.99
    assert branch.peak[-1] == pytest.approx(0.0125, rel=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("root", [np.sqrt, sqrt, lambda t: t**0.5])
def test_a_branch_ends_where_f_stops_being_defined(root):
    (branch,) = trace(Semilinear(Box(1), lambda x, u, lam: root(1 - lam)), (0, 2)).branches
    assert branch.failed
    assert "not defined" in branch.end
    assert branch.parameter[-1] == pytest.approx(1, abs=1e-5)
    assert len(branch.solutions) < 60
    assert branch.peak == pytest.approx(np.sqrt(1 - branch.parameter) / 8, abs=1e-9)


@pytest.mark.parametrize("centre", [0.49, 0.49999])
def test_the_trace_does_not_jump_to_a_nearby_branch(centre):
    diagram = trace(Henon(Box(1), centre=centre), (0, 8))
    assert diagram.bifurcations == []
    assert set(diagram.branches[0].morse_index) == {1}
    if centre == 0.49:
        (solution,) = diagram.at(3)
        assert [solution.peak, solution.h1_norm] == pytest.approx(
            [38.79213685, 97.11546316], rel=1e-8
        )


def test_disconnected_branches_are_found():
    diagram = trace(Henon(Box(1), centre=0.49), (0, 8))
    (found,) = diagram.search(3)
    norms = sorted(solution.h1_norm for solution in found.at(3))
    assert norms == pytest.approx([107.5094922, 110.0367657], rel=1e-8)
    assert all(solution(np.linspace(0.01, 0.99)).min() > 0 for solution in diagram.at(3))
    assert places(diagram, "fold") == pytest.approx([1.982988], abs=1e-6)
    assert diagram.search(5) == []
    assert diagram.searched == [3, 5]


def test_a_triple_point_in_three_dimensions():
    diagram = trace(Henon(Box(1, 1, 1)), (0, 0.2))
    (solution,) = diagram.at(0)
    assert solution.peak == pytest.approx(12.0473, abs=1e-4)
    assert solution.h1_norm == pytest.approx(13.3739757, abs=1e-7)
    (point,) = diagram.bifurcations
    assert (point.parameter, point.multiplicity) == (pytest.approx(0.1663, abs=1e-4), 3)
    copies = {name: diagram.branch(name).copies for name in point.children}
    assert copies == {"face": 6, "vertex": 8, "edge": 12}


@pytest.mark.slow
def test_the_cube_keeps_its_three_orbits():
    diagram = trace(Henon(Box(1, 1, 1)), (0, 1))
    indices = {solution.branch: solution.morse_index for solution in diagram.at(1)}
    assert indices == {"symmetric": 4, "face": 3, "edge": 2, "vertex": 1}


@pytest.mark.parametrize(
    ("sides", "p", "expected", "accuracy"),
    [
        ((1, 1), 2, 1.5967144, 1e-6),
        ((1, 1), 4, 0.2745854, 1e-6),
        ((1,), 2, 2.472001854, 2e-9),
        ((1,), 4, 0.804429763, 2e-9),
    ],
)
def test_other_exponents(sides, p, expected, accuracy):
    diagram = trace(Henon(Box(*sides), p), (0, 1.2 * expected))
    assert places(diagram, "branch") == pytest.approx([expected], abs=accuracy)


RESUME = """
import json, sys
import numpy as np
from continuation import Box, Semilinear, load, trace
problem = Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u))
stored = load(sys.argv[1], problem=problem)
resumed = trace(problem, (0, 4), resume=stored)
print(json.dumps([d.branches[0].peak.tolist() for d in (stored, resumed)]))
"""


def test_a_saved_run_goes_on_in_the_same_direction_in_a_new_process(tmp_path):
    partial = []
    trace(Semilinear(Box(1), bratu), (0, 4), checkpoint=partial.append)
    past_the_fold = next(d for d in partial if d.bifurcations and d.branches[0].parameter[-1] < 3)
    past_the_fold.save(tmp_path / "partial.h5")
    command = [sys.executable, "-c", RESUME, str(tmp_path / "partial.h5")]
    stored, resumed = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert stored == past_the_fold.branches[0].peak.tolist() == resumed[: len(stored)]
    assert np.all(np.diff(resumed) > 0)
    assert resumed[-1] > 15
