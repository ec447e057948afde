"""No judgement rests on the size of the range, and the stated end of a branch is true of it."""

from math import pi

import numpy as np
import pytest

from continuation import Box, Semilinear, trace


def places(diagram, kind):
    return [point.parameter for point in diagram.bifurcations if point.kind == kind]


def segment(f, bounds, length=1, **options):
    return trace(Semilinear(Box(length), f), bounds, **options)


@pytest.mark.parametrize(
    ("bend", "folds"), [(0.05, [2.1659205e-5, 3.7135999]), (0.04, [2.3078233e-7, 3.6709148])]
)
@pytest.mark.parametrize("origin", [0, 1])
def test_a_bounded_f_turns_back_at_a_tiny_fold(bend, folds, origin):
    diagram = segment(
        lambda x, u, lam: (lam - origin) * np.exp(u / (1 + bend * u)), (origin, origin + 10)
    )
    assert np.array(places(diagram, "fold")) - origin == pytest.approx(folds, rel=1e-7)
    assert places(diagram, "branch") == diagram.notes == []
    assert [solution.morse_index for solution in diagram.at(origin + 1)] == [0, 1, 0]
    assert diagram.branches[0].end == f"It reaches the end of the range at λ = {origin + 10}."


def test_an_f_that_saturates_only_far_out_does_not_blow_up():
    diagram = segment(lambda x, u, lam: lam * u + 1 - 1e-22 * u**3, (0, 2), pi)
    assert diagram.branches[0].parameter[-1] == 2
    assert diagram.at(2)[0].peak == pytest.approx(1e11, rel=0.2)


@pytest.mark.parametrize("bounds", [(0, 4e6), (3.5138, 3.5139)])
def test_a_fold_is_found_in_a_range_of_any_size(bounds):
    diagram = segment(lambda x, u, lam: lam * np.exp(u), bounds)
    assert places(diagram, "fold") == pytest.approx([3.513830719], abs=1e-9)
    assert diagram.notes == []


def test_a_tiny_range_has_tiny_solutions():
    (branch,) = segment(lambda x, u, lam: lam * np.exp(u), (0, 1e-9)).branches
    assert branch.peak == pytest.approx(branch.parameter / 8, rel=1e-6, abs=0)


def test_branch_points_in_a_millionth_of_the_range():
    diagram = segment(lambda x, u, lam: 50 * lam / (1 + lam**2) * u - u**3, (0, 1e7))
    assert places(diagram, "branch") == pytest.approx(sorted(np.roots([pi**2, -50, pi**2])))
    assert (len(diagram.branches), diagram.notes) == (2, [])


def test_an_edge_with_an_infinite_slope_is_reached():
    diagram = segment(lambda x, u, lam: np.sqrt(1 - lam), (0, 1))
    assert (diagram.branches[0].parameter[-1], diagram.notes) == (1, [])


def test_a_winding_branch_ends_as_unbounded():
    diagram = segment(lambda x, u, lam: lam * u + np.sin(u), (-1, 2), pi)
    _, branch = diagram.branches
    assert "without bound as λ tends to 1," in branch.end
    assert not branch.failed
    (note,) = diagram.notes
    assert "folds beyond are not listed" in note


@pytest.mark.slow
def test_a_branch_that_drifts_as_it_winds_claims_no_limit():
    diagram = segment(lambda x, u, lam: lam * (1 + u * u * (2 + np.sin(u))), (0, 5))
    assert "grown through 48 folds" in diagram.branches[0].end
    assert diagram.notes


@pytest.mark.parametrize("root", [np.sqrt, lambda u: np.sign(u) * np.sqrt(np.abs(u))])
def test_a_start_at_which_f_has_no_derivative(root):
    diagram = segment(lambda x, u, lam: lam * root(u) + u**3, (0, 20))
    assert [(p.kind, p.parameter) for p in diagram.bifurcations] == [
        ("fold", pytest.approx(9.045635, abs=1e-6))
    ]
    assert "shrinks towards u = 0" in diagram.bifurcations[0].parent.end
    assert not any("blows up" in branch.end for branch in diagram.branches)


def test_a_search_finds_painleves_second_solution():
    slope = 10**-0.5
    diagram = segment(lambda x, u, lam: lam * (x[0] - (u + slope * x[0]) ** 2), (0, 1), 10)
    diagram.search(1)
    slopes = [solution(1e-7) / 1e-7 + slope for solution in diagram.at(1)]
    assert slopes == pytest.approx([0.9243755, -3.7919906], abs=2e-5)


def test_a_search_finds_a_solution_of_quite_another_size():
    diagram = segment(lambda x, u, lam: lam * np.exp(u / (1 + 0.04 * u)), (0.5, 2))
    diagram.search(1)
    assert sorted(solution.morse_index for solution in diagram.at(1)) == [0, 0, 1]
