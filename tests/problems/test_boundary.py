"""Boundary conditions and intervals, against closed forms and shooting."""

import pickle
from fractions import Fraction
from math import exp, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from continuation import Box, Henon, InputError, Semilinear, load, trace
from continuation.discretisation.box.axis_basis import axis_basis
from verification import NotProved


def places(diagram, branch):
    return [point.parameter for point in diagram.branch(branch).bifurcations]


def test_neumann_on_a_square():
    diagram = trace(Semilinear(Box("pi", "pi"), "lam*u - u^3", boundary="neumann"), (-1, 5.5))
    points = diagram.branch("trivial").bifurcations
    assert [p.parameter for p in points] == pytest.approx([0, 1, 2, 4, 5], abs=1e-9)
    assert [p.multiplicity for p in points] == [1, 2, 1, 2, 2]
    assert all(len(p.children) >= p.multiplicity for p in points)
    assert not diagram.notes
    (constant,) = diagram.at(4, points[0].children[0])
    assert [constant.peak, constant(0, pi), constant.h1_norm] == pytest.approx([2, 2, 2 * pi])
    # The eigenvalue problem that the manual states: (k² − λ) / (k² + 1/L²).
    trivial = diagram.at(0.5, "trivial")[0]
    assert trivial.mu[:2] == pytest.approx([-0.5 * pi**2, 0.5 / (1 + pi**-2)])
    assert abs(points[2].modes[0](0, 0) / points[2].modes[0](1, 2)) == pytest.approx(
        abs(1 / (np.cos(1) * np.cos(2)))
    )


@pytest.mark.parametrize("face", ["left", "right"])
def test_robin_at_one_end(face):
    diagram = trace(Semilinear(Box(1), "lam*u - u^3", boundary={face: "du + 2u = 0"}), (0, 10))
    k = brentq(lambda k: k * np.cos(k) + 2 * np.sin(k), 2, 3)
    assert places(diagram, "trivial") == pytest.approx([k * k], rel=1e-10)


def test_a_negative_robin_factor():
    diagram = trace(Semilinear(Box(1), "lam*u - u^3", boundary="du = 3u"), (-20, -5))
    even = brentq(lambda k: k * np.tanh(k / 2) - 3, 1, 5)
    odd = brentq(lambda k: k / np.tanh(k / 2) - 3, 1, 5)
    assert places(diagram, "trivial") == pytest.approx([-(even**2), -(odd**2)], rel=1e-10)


@pytest.mark.parametrize("ends", [(0.0, 0.0), (None, 0.0), (3.0, None), (1e6, -2.0), (-50.0, 0.5)])
def test_an_axis_basis_is_inverted_and_has_the_right_eigenvalues(ends):
    basis = axis_basis(64, ends)
    assert basis.backward @ basis.forward == pytest.approx(np.eye(64), abs=1e-6)
    (a, b), (c, d) = ((0.0, 1.0) if end is None else (1.0, end) for end in ends)

    def determinant(k):
        return (c * b + d * a) * k * np.cos(k) + (d * b - c * a * k * k) * np.sin(k)

    for k in np.sqrt(basis.eigenvalues[2:6]):
        assert brentq(determinant, k - 0.1, k + 0.1) == pytest.approx(k, rel=1e-8)


MIXED = Semilinear(
    Box((-1, 1), (0, 2)),
    "(a*exp(x)*cos(y))^3 - u^3",
    boundary=[
        "u = a*exp(x)*cos(y)",
        "right: du + 2u = 3a*exp(x)*cos(y)",
        "top: du = -a*exp(x)*sin(y)",
    ],
)


def test_mixed_values_that_depend_on_position_and_parameter(tmp_path):
    trace(MIXED, (0, 2)).save(tmp_path / "mixed.h5")
    (solution,) = load(tmp_path / "mixed.h5").at(1.5)
    solution = pickle.loads(pickle.dumps(solution))
    x, y = np.linspace(-1, 1, 7), np.linspace(0, 2, 5)
    exact = 1.5 * np.outer(np.exp(x), np.cos(y))
    assert solution.grid(x, y) == pytest.approx(exact, abs=1e-6)
    assert solution.peak == pytest.approx(1.5 * exp(1))
    assert solution.h1_norm == pytest.approx(1.5 * sqrt(exp(2) - exp(-2)), rel=1e-9)
    assert np.isnan(solution(-1.01, 1))
    errors = [np.abs(solution.refined(m).grid(x, y) - exact).max() for m in (4, 8, 16)]
    assert errors[1] < 1e-3 * errors[0]
    assert errors[2] < 1e-12


def test_values_on_every_face_of_a_cuboid():
    g = "lam*(x*y + z^2)"
    conditions = [f"u = {g}", "back: du + u = lam*(x*y + 8)", "left: du = -lam*y"]
    problem = Semilinear(Box(1, (1, 2), 2), f"-2lam + {g} - u", boundary=conditions)
    (solution,) = trace(problem, (1, 2)).at(2)
    assert solution(0.3, 1.4, 1.9) == pytest.approx(2 * (0.3 * 1.4 + 1.9**2), rel=1e-10)


def test_a_mirror_that_exchanges_opposite_kinds_of_end():
    problem = Semilinear(Box(1, 1), "lam*u - u^3", boundary=["neumann", "left, top: u = 0"])
    diagram = trace(problem, (0, 26))
    points = diagram.branch("trivial").bifurcations
    assert [p.parameter / pi**2 for p in points] == pytest.approx([0.5, 2.5])
    assert [p.multiplicity for p in points] == [1, 2]
    (solution,) = diagram.at(10, points[0].children[0])
    assert len(solution.group) == 2
    assert solution(0.2, 0.3) == pytest.approx(solution(0.7, 0.8), rel=1e-9)


def test_a_constant_boundary_value_shifts_the_diagram():
    shifted = trace(Semilinear(Box(1), "lam*((u-5) - (u-5)^3)", boundary="u = 5"), (0, 45))
    plain = trace(Semilinear(Box(1), "lam*(u - u^3)"), (0, 45))
    assert [p.parameter / pi**2 for p in shifted.bifurcations] == pytest.approx([1, 4])
    norms = [sorted({round(s.h1_norm, 7) for s in d.at(42)}) for d in (shifted, plain)]
    assert norms[0] == pytest.approx(norms[1])
    assert not shifted.notes


def test_troesch_against_shooting():
    problem = Semilinear(Box(1), "-mu*sinh(mu*u)", boundary={"right": "u = 1"})
    (solution,) = trace(problem, (0, 5)).at(5)

    def back(slope):
        return solve_ivp(
            lambda x, y: (y[1], 5 * np.sinh(5 * y[0])), (0, 1), (0, slope), rtol=1e-11, atol=1e-13,
            dense_output=True,
        )  # fmt: skip

    shot = back(brentq(lambda s: back(s).y[0, -1] - 1, 0.04, 0.0465, xtol=1e-14))
    assert solution(0.9) == pytest.approx(shot.sol(0.9)[0], rel=1e-7)
    assert solution.branch == "main"


def test_painleve_has_two_solutions():
    problem = Semilinear(Box(10), "lam*x - u^2", boundary={"right": "u = sqrt(10)"})
    diagram = trace(problem, (0.9, 1.1))
    diagram.search(1)
    slopes = sorted((4 * s(1e-5) - s(2e-5)) / 2e-5 for s in diagram.at(1))
    assert slopes == pytest.approx([-3.7919906, 0.9243755], rel=1e-5)


def test_mittelmann_on_its_constant_branch():
    problem = Semilinear(Box(1, 1), "10*(lam*exp(u) - u)", boundary="neumann")
    diagram = trace(problem, (0.1, 0.5), depth=0)
    heights = 1 + pi**2 * np.array([2, 1, 0]) / 10
    assert places(diagram, "symmetric") == pytest.approx(heights * np.exp(-heights), rel=1e-9)


@pytest.mark.parametrize(
    ("boundary", "order"),
    [
        ("neumann", 16),
        ("u = 1", 8),
        ("du + u = lam", 8),
        ({"left": "neumann"}, 4),
        ({"left": "neumann", "bottom": "du = 0"}, 4),
        ({"left": "du + u = 0", "right": "du + 2u = 0"}, 4),
        ("u = x", 4),
        ("u = x*y", 8),
        ("du = x^2 + y^3", 2),
        ({"left": "du = 1", "right": "du = -1"}, 4),
    ],
)
def test_conditions_take_part_in_the_symmetry(boundary, order):
    problem = Semilinear(Box((-1, 1), (-1, 1)), "lam*u - u^3", boundary=boundary)
    assert len(problem.symmetries(0, 1)) == order


@pytest.mark.parametrize(
    ("boundary", "message"),
    [
        ("periodic", "dirichlet, neumann"),
        ("front: neumann", "not a face"),
        ("du + u^2 = 0", "linear in u and du"),
        ("du + lam*u = 0", "constant factors"),
        ("x = 1", "linear in u and du"),
        ("u = mu", "both lam and mu"),
        ("u = z", "not a coordinate"),
        ("du - 100u = 0", "between -50"),
        (["left: neumann", "left: u = 0"], "two conditions"),
        (["neumann", "u = 0"], "name a face"),
        ({"left": 0}, "must be a text"),
        ({"left": "u = 1"}, "where they meet"),
    ],
)
def test_mistakes(boundary, message):
    with pytest.raises(InputError, match=message):
        trace(Semilinear(Box(1, 1), "lam*u", boundary=boundary), (0, 1))


def test_zero_is_recognised_however_it_is_written():
    for text in (None, "dirichlet", "u = 0", "left: 2u = x - x"):
        assert Semilinear(Box(1), "lam*u", boundary=text).boundary.is_zero
    assert str(MIXED.boundary).count("∂u/∂n") == 2


def test_boxes():
    box = Box((-1, 1), (1, "1 + pi"), "pi")
    assert box.bounds == ((-1, 1), (1, 1 + pi), (0, pi))
    assert box.exact_sides[1] == box.exact_sides[2]
    assert Box("1/3", (0, 2)) == Box(Fraction(1, 3), 2)
    assert Box.from_record(box.record()) == box
    for side, message in [((1, 0), "increase"), ("x", "constant"), ((1, 2, 3), "pair")]:
        with pytest.raises(InputError, match=message):
            Box(side)


@pytest.mark.parametrize(("side", "centre"), [((-1, 1), 0), ("pi", "pi/2"), ((1, "1+pi"), None)])
def test_henon_on_other_intervals_is_traced_and_not_proved(side, centre, tmp_path):
    trace(Henon(Box(side), centre=centre), (0, 2)).save(tmp_path / "henon.h5")
    diagram = load(tmp_path / "henon.h5")
    assert diagram.bifurcations[0].parameter == pytest.approx(1.21689586375, rel=1e-7)
    (solution,), ((low, high),) = diagram.at(0), diagram.problem.domain.bounds
    assert solution((low + high) / 2) * (high - low) == pytest.approx(3.7081493546)
    with pytest.raises(NotProved, match="starts at the origin"):
        solution.prove()


def test_a_point_is_followed_in_a_constant_of_the_conditions():
    problem = Semilinear(Box(1), "lam*exp(u)", boundary="u = a", constants={"a": 0})
    fold = trace(problem, (2, 4)).bifurcations[0]
    locus = fold.follow((0, 1), name="a")
    assert locus.at(1) == pytest.approx([3.513830719 / exp(1)])
    problem = Semilinear(Box(1), "lam*u - u^3", boundary="right: du + A*u = 0", constants={"A": 0})
    point = trace(problem, (0, 6)).bifurcations[0]
    locus = point.follow((-0.5, 2), lambda a: problem.with_constant("A", a), start=0)
    assert locus.at(2) == pytest.approx([5.2391993])
    k = brentq(lambda k: k * np.cos(k) - 0.5 * np.sin(k), 1, 2)
    assert locus.at(-0.5) == pytest.approx([k * k])


@pytest.mark.parametrize("low", [0, -3])
def test_the_constants_that_cross_the_line_of_solutions_at_zero(low):
    diagram = trace(Semilinear(Box(1), "lam*(u - u^3)", boundary="neumann"), (low, 12))
    solutions = sorted(diagram.at(11), key=lambda solution: solution.peak)
    assert [s.morse_index for s in solutions] == [2, 1, 0]
    assert [solutions[0].peak, solutions[2].peak] == pytest.approx([0, 1])
