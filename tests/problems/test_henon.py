"""The Hénon problem on other boxes, with other centres, exponents and modes."""

import subprocess
import sys
from fractions import Fraction
from math import pi

import numpy as np
import pytest

from continuation import Box, Henon, InputError, trace


@pytest.mark.parametrize(
    ("sides", "centre", "order"),
    [
        ((1,), None, 2),
        ((1,), 0.49, 1),
        ((pi, pi), (pi / 2, pi / 2), 8),
        ((1, 1), (0.3, 0.3), 2),
        ((1, 1), (0.3, 0.7), 2),
        ((1, 1), (0.5, -2), 2),
        ((1, 1.5), None, 4),
        ((Fraction(1, 3), 1), (Fraction(1, 6), 0), 2),
        ((1, 1, 1), None, 48),
        ((1, 1, 2), None, 16),
        ((1, 1, 1), (0, 0, 0), 6),
    ],
)
def test_the_group_comes_from_the_box_and_the_centre(sides, centre, order):
    assert len(Henon(Box(*sides), centre=centre).symmetries()) == 2 * order


@pytest.mark.parametrize("size", [1e-5, 300])
def test_scaling_the_box_scales_the_solution(segment, size):
    scaled = trace(Henon(Box(size)), (0, 3))
    assert scaled.bifurcations[0].parameter == pytest.approx(1.21689586375, abs=1e-9)
    peaks = [solution.peak * size**2.5 for solution in scaled.at(3)]
    assert peaks == pytest.approx([solution.peak for solution in segment.at(3)], rel=1e-8)


def test_a_mode_is_a_positive_solution_reflected():
    """The odd solution on (0, 2) about x0 = 1 is the positive one on (0, 1) with x0 = 1."""
    (odd,) = trace(Henon(Box(2, 1), mode=(2, 1)), (0, 0.5)).at(0.5)
    (half,) = trace(Henon(Box(1, 1), centre=(1, 0.5)), (0, 0.5)).at(0.5)
    assert abs(odd(0.3, 0.4)) == pytest.approx(half(0.3, 0.4), rel=1e-7)
    assert odd(1.7, 0.4) == pytest.approx(-odd(0.3, 0.4))
    assert odd.h1_norm == pytest.approx(2**0.5 * half.h1_norm, rel=1e-7)


def test_a_mode_that_no_symmetry_protects(segment):
    (solution,) = trace(Henon(Box(1), centre=0.2, mode=3), (0, 0.1)).at(0)
    assert solution.peak == pytest.approx(3 * segment.at(0)[0].peak)
    assert solution.morse_index == 3


def test_as_p_tends_to_one_the_solution_is_an_eigenfunction():
    solution = trace(Henon(Box(1, 1), p=1.02), (0, 0.5)).at(0)[0]
    assert solution.peak**0.02 == pytest.approx(2 * pi**2, rel=0.01)
    assert solution.mu[:2] == pytest.approx([-0.02, 0.6], abs=0.01)


@pytest.mark.parametrize(
    ("problem", "l"),
    [
        (Henon(Box(1, 1.5), p=2.5), 1.3),
        (Henon(Box(1, 1), centre=(0.2, 0.9)), 4.4),
        (Henon(Box(2, 1), p=4, centre=(-1, 3)), 2.7),
    ],
)
def test_the_equation_holds_at_a_point(problem, l):
    diagram, (x, y), h = trace(problem, (0, l)), (0.62, 0.41), 1e-3
    for solution in diagram.at(l):
        u = solution(x, y)
        around = solution([x + h, x - h, x, x], [y, y, y + h, y - h]).sum()
        weight = np.hypot(x - problem.centre[0], y - problem.centre[1]) ** l
        assert (4 * u - around) / h**2 == pytest.approx(
            weight * u**problem.p, abs=2e-3 * solution.peak
        )
        assert np.abs(solution.mu - (1 - problem.p)).min() < 1e-7
    assert not any(branch.failed for branch in diagram.branches)


def test_a_long_box_has_the_branch_that_sits_at_one_end():
    solutions = trace(Henon(Box(8, 1)), (0, 1)).at(1)
    assert sorted(solution.morse_index for solution in solutions) == [1, 2]


def test_continuation_in_p(segment):
    diagram = trace(Henon(Box(1), l=2.472001854), (1.5, 3))
    assert diagram.problem.parameter_name == "p"
    assert [point.parameter for point in diagram.bifurcations] == pytest.approx([2], abs=1e-8)
    expected = [solution.peak for solution in segment.at(2.472001854)]
    assert [solution.peak for solution in diagram.at(3)] == pytest.approx(expected, rel=1e-7)


def test_continuation_in_p_keeps_branches_that_are_born_outside_the_range():
    diagram = trace(Henon(Box(1), l=3), (3, 4))
    assert [branch.name for branch in diagram.branches] == ["symmetric", "asymmetric"]
    assert [s.h1_norm for s in diagram.at(3)] == pytest.approx([109.043021206, 102.171829999])


def test_a_search_finds_the_images_of_a_slightly_perturbed_square(square):
    diagram = trace(Henon(Box(1, 1), centre=(0.495, 0.49)), (0, 4))
    diagram.search(4)
    expected = [s.morse_index for s in square.at(4) for _ in range(square.branch(s.branch).copies)]
    assert sorted(solution.morse_index for solution in diagram.at(4)) == sorted(expected)


def test_a_search_of_the_square_finds_nothing_new():
    assert trace(Henon(Box(1, 1)), (0, 5)).search(5) == []


def test_problems_compare_by_value():
    assert Henon(Box(1, 1)) == Henon(Box(1.0, Fraction(1)), 3.0, (0.5, 0.5), (1, 1))
    assert Henon(Box(1, 1)) != Henon(Box(1, 1), l=0)
    assert Box(0.1).exact_sides == (Fraction(1, 10),)


SEGMENT = Henon(Box(1))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Box(), "one, two or three"),
        (lambda: Box(1, 1, 1, 1), "one, two or three"),
        (lambda: Box(0), "must be positive"),
        (lambda: Box(float("nan")), "finite"),
        (lambda: Box(None), "must be a number"),
        (lambda: Box(10**400), "too large"),
        (lambda: Box(1, 1e4), "times another"),
        (lambda: Henon((1, 1)), "must be a Box"),
        (lambda: Henon(Box(1), p=1), "greater than 1"),
        (lambda: Henon(Box(1, 1, 1), p=5), "critical exponent"),
        (lambda: Henon(Box(1), l=-1), "must not be negative"),
        (lambda: Henon(Box(1, 1), centre=0.5), "must have 2 entries"),
        (lambda: Henon(Box(1), centre=float("inf")), "finite"),
        (lambda: Henon(Box(1), mode=0), "whole number"),
        (lambda: Henon(Box(1), mode=1.5), "whole number"),
        (lambda: Henon(Box(1, 1), mode=(30, 30)), "nodal domains"),
        (lambda: trace(SEGMENT, (-1, 2)), "must not be negative"),
        (lambda: trace(SEGMENT, (2, 2)), "empty"),
        (lambda: trace(SEGMENT, 8), "pair"),
        (lambda: trace(SEGMENT, (0, 1e6)), "at most 200"),
        (lambda: trace(SEGMENT, (0, 1), start=2), "outside the range"),
        (lambda: trace(SEGMENT, (0, 1), tolerance=0), "tolerance must lie"),
        (lambda: trace(SEGMENT, (0, 1), step=1e-9), "step must be at least"),
        (lambda: trace(SEGMENT, (0, 1), guess=1), "takes no guess"),
        (lambda: trace(SEGMENT, (0, 1), resume="file.h5"), "takes a Diagram"),
        (lambda: trace(Henon(Box(1), p=1.001), (0, 1)), "beyond floating point"),
        (lambda: trace(Henon(Box(1, 1, 1), l=1), (2, 6)), "critical exponent"),
        (lambda: trace("square", (0, 1)), "a problem is"),
    ],
)
def test_bad_input(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_bad_questions(segment):
    with pytest.raises(InputError, match="outside the diagram"):
        segment.at(8.5)
    with pytest.raises(InputError, match="symmetric, asymmetric"):
        segment.branch("V2")
    with pytest.raises(InputError, match="one coordinate for each side"):
        segment.at(1)[0](0.5, 0.5)
    with pytest.raises(InputError, match="the size"):
        segment.at(1)[0].refined(10**6)


def test_a_trace_does_not_import_scipy():
    code = "import sys, continuation as c; c.trace(c.Henon(c.Box(1)), (0, 2))"
    code += "; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
