"""The Hénon diagrams for p = 3, against independent values and against finer solves."""

import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import ellipk

from continuation import Box, Henon, Symmetry, trace

NAMES = {
    "full": "symmetric",
    "edge": "axial",
    "corner": "diagonal",
    "two-diagonal": "bidiagonal",
    "three-peak": "diagonal-2",
}


def assert_accurate(solution, truth):
    assert solution.h1_norm == pytest.approx(truth.h1_norm, rel=1e-6)
    assert solution.peak == pytest.approx(truth.peak, rel=3e-4 if solution.parameter < 2 else 1e-5)
    assert solution.mu == pytest.approx(truth.mu, abs=1e-5)


def test_the_branches_of_the_square(square):
    assert [(b.name, b.symmetry, b.parent, b.copies) for b in square.branches] == [
        ("symmetric", "V4", None, 1),
        ("axial", "V1", "symmetric", 4),
        ("diagonal", "V2", "symmetric", 4),
        ("bidiagonal", "V3", "symmetric", 2),
        ("diagonal-2", "V2", "bidiagonal", 4),
    ]
    assert all(branch.parameter[-1] == 8 and not branch.failed for branch in square.branches)
    assert square.complete
    assert square.notes == []


def test_the_stored_images_are_in_the_published_spaces(square):
    x, y = np.random.default_rng(0).random((2, 20))
    solutions = {solution.branch: solution for solution in square.at(4)}
    assert solutions["axial"](1 - x, y) == pytest.approx(solutions["axial"](x, y))
    assert Symmetry((0, 1), (True, False)) in solutions["axial"].group
    for name in ("diagonal", "bidiagonal", "diagonal-2"):
        assert solutions[name](y, x) == pytest.approx(solutions[name](x, y))
    assert all(solution(x, y).min() > 0 for solution in solutions.values())
    assert np.diff(sorted(solution.asymmetry for solution in solutions.values())).min() > 0.01


def test_bifurcation_points(reference, segment, square):
    found = [*segment.bifurcations, *square.bifurcations]
    for point, known in zip(found, reference["bifurcations"], strict=True):
        accuracy = 1e-9 if known["domain"] == "segment" else 1e-7
        assert point.parameter == pytest.approx(known["l"], abs=accuracy)
        assert point.multiplicity == len(point.modes) == known["multiplicity"]
        assert point.branch == NAMES.get(known["on"], known["on"])
        assert point.children == [NAMES.get(name, name) for name in known["children"]]
        assert point.solution in point.parent.solutions


def test_reference_solutions(reference, segment, square):
    for known in reference["solutions"]:
        diagram = segment if known["domain"] == "segment" else square
        (solution,) = diagram.at(known["l"], NAMES.get(known["branch"], known["branch"]))
        assert solution.parameter == known["l"]
        assert solution.h1_norm == pytest.approx(known["h1_norm"], rel=1e-8)
        assert solution.peak == pytest.approx(known["peak"], rel=2e-6 + known["peak_accuracy"])
        assert solution.morse_index == known["morse_index"]
        assert solution.mu[0] == pytest.approx(-2, abs=1e-8)
        assert solution.mu == pytest.approx(known.get("mu", solution.mu), abs=2e-6)


def test_the_closed_form_at_l_zero(segment):
    """u is a Jacobi elliptic function of modulus 1/√2."""
    assert segment.at(0)[0].peak == pytest.approx(2 * ellipk(0.5), rel=1e-11)


@pytest.mark.parametrize(("l", "p"), [(0.03, 3), (0.37, 2.5), (5.5, 1.3), (14.2, 6)])
def test_the_symmetric_branch_of_the_segment_against_shooting(l, p):
    def slope(r, y):
        return y[1], -(r**l) * abs(y[0]) ** (p - 1) * y[0]

    shot = solve_ivp(
        slope,
        (0, 9),
        (1, 0),
        "DOP853",
        dense_output=True,
        rtol=1e-12,
        atol=1e-14,
        events=_falls_below(-0.1),
    )
    zero = brentq(lambda r: shot.sol(r)[0], 0, shot.t[-1], xtol=1e-14)
    (solution,) = trace(Henon(Box(1), p), (0, l + 0.5)).at(l, "symmetric")
    assert solution.peak == pytest.approx((2 * zero) ** ((l + 2) / (p - 1)), rel=2e-6)


def _falls_below(level):
    def event(r, y):
        return y[0] - level

    event.terminal = True
    return event


@pytest.mark.parametrize("l", [1e-6, 0.07, 0.31, 2.05, 3.43, 7.9999])
def test_any_l_on_the_square(square, l):
    for solution in square.at(l):
        assert_accurate(solution, solution.refined(160 if l < 2 else 80))


@pytest.mark.parametrize("distance", [1e-2, 1e-4, 1e-6])
def test_just_beyond_a_bifurcation_point(segment, square, distance):
    for diagram, size in ((segment, 400), (square, 112)):
        for point in diagram.bifurcations:
            for name in point.children:
                (solution,) = diagram.at(point.parameter + distance, name)
                assert diagram.at(point.parameter - distance, name) == []
                assert solution.asymmetry > point.solution.asymmetry
                assert_accurate(solution, solution.refined(size))


def test_a_child_grows_as_the_root_of_the_distance(segment):
    (point,) = segment.bifurcations
    near, far = (segment.at(point.parameter + d, "asymmetric")[0] for d in (1e-7, 1e-5))
    assert far.asymmetry / near.asymmetry == pytest.approx(10, rel=1e-3)


def test_at_a_bifurcation_point_its_solution_is_given_once(square):
    assert [len(square.at(point.parameter)) for point in square.bifurcations] == [1, 3, 4]


def test_stored_points_are_accurate_too(square):
    for solution in square.branch("symmetric").solutions[1:8]:
        assert_accurate(solution, solution.refined(160))


def test_a_range_that_starts_later_reports_only_that_range():
    diagram = trace(Henon(Box(1, 1)), (2.4, 3))
    assert diagram.range == (2.4, 3)
    starts = [branch.parameter[0] for branch in diagram.branches]
    assert starts == pytest.approx([2.4, 2.4, 2.4, 2.4, 2.459804235])
    assert [point.branch for point in diagram.bifurcations] == ["bidiagonal"]
    assert diagram.branch("axial").parent == "symmetric"


def test_the_tolerance_and_the_step_are_obeyed():
    coarse, fine = (
        trace(Henon(Box(1, 1)), (0, 0.1), tolerance=t, step=0.002) for t in (1e-3, 1e-6)
    )
    assert np.diff(coarse.branches[0].parameter).max() < 0.0026
    first, second = coarse.branches[0].solutions[0], fine.branches[0].solutions[0]
    truth = first.refined(64).coefficients
    for solution, tolerance in ((first, 1e-3), (second, 1e-6)):
        x = np.linspace(0, 1, 21)
        assert solution.error < tolerance
        assert solution.grid(x, x) == pytest.approx(first.refined(64).grid(x, x), abs=7 * tolerance)
    assert first.coefficients.size < second.coefficients.size < truth.size


def test_a_correction_is_a_newton_step(square):
    """F′(u)u = (1 − p)(−Δu), so the load −Δu has the correction −u/2."""
    solution = square.at(2, "diagonal")[0].refined(40)
    n = np.arange(1.0, 41)
    stiffness = np.diag(1 / (2 * n + 1))
    beside = -1 / (4 * (2 * n + 1) * (2 * n + 3) * (2 * n + 5))[:-2]
    mass = np.diag(1 / (2 * (2 * n - 1) * (2 * n + 1) * (2 * n + 3)))
    mass += np.diag(beside, 2) + np.diag(beside, -2)
    c = solution.coefficients
    load = stiffness @ c @ mass + mass @ c @ stiffness
    assert np.sqrt(np.sum(load * c)) == pytest.approx(solution.h1_norm, rel=1e-12)
    assert solution.correction(load) == pytest.approx(-c / 2, abs=1e-9 * np.abs(c).max())


def test_a_pickled_branch_can_still_be_solved(segment):
    branch = segment.branch("asymmetric")
    twin = pickle.loads(pickle.dumps(branch))
    assert np.array_equal(twin.solutions[3].coefficients, branch.solutions[3].coefficients)
    assert twin.at(1.37)[0].peak == pytest.approx(branch.at(1.37)[0].peak, rel=1e-12)


def test_values_at_points(square):
    (solution,) = square.at(4, "axial")
    x, y = np.linspace(0, 1, 5), np.linspace(0, 1, 7)
    assert solution(x[:, None], y) == pytest.approx(solution.grid(x, y))
    assert isinstance(solution(0.3, 0.2), float)
    assert solution(0, 0.4) == pytest.approx(0, abs=1e-12)
    assert np.isnan(solution(1.1, 0.5))
