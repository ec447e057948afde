"""Narrow and broken coefficients, and kinks in u: right to 1e-4, or noted."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from continuation import Box, InputError, Semilinear, trace
from continuation.discretisation.catalogue import equation_of


def first_eigenvalue(left, right, across=0.0):
    """Of −u″ + across·u = λu on (left, right), and = 0 on the rest of (0, 1)."""
    s = math.sqrt(across) or 1e-6

    def mismatch(k):
        angles = (math.atan(s / math.tanh(s * gap) / k) for gap in (left, 1 - right))
        return k * (right - left) - sum(angles)

    return brentq(mismatch, 1e-3, 1e4) ** 2 + across


def patch(left, right):
    return lambda x, u, lam: lam * ((left < x[0]) & (x[0] < right)) * u - u**2


@pytest.mark.parametrize(
    ("left", "right"), [(0.47, 0.53), pytest.param(0.2137, 0.2291, marks=pytest.mark.slow)]
)
def test_a_narrow_coefficient(left, right):
    exact = first_eigenvalue(left, right)
    diagram = trace(Semilinear(Box(1), patch(left, right)), (0, 100 * math.ceil(exact / 100)))
    assert [p.parameter for p in diagram.bifurcations] == pytest.approx([exact], rel=1e-5)
    assert len(diagram.bifurcations[0].children) == 1
    assert not diagram.notes


def test_a_stripe_on_a_square():
    exact = first_eigenvalue(0.27, 0.33, math.pi**2)
    diagram = trace(Semilinear(Box(1, 1), patch(0.27, 0.33)), (0, 150), depth=0)
    assert [p.parameter for p in diagram.bifurcations] == pytest.approx([exact], rel=1e-4)


@pytest.mark.slow
def test_what_is_too_narrow_is_noted():
    problem = Semilinear(Box(1), "lam*max(0, 1 - 1e5*|x - 0.3123|)*u - u^2")
    diagram = trace(problem, (0, 1e6), depth=0)
    assert diagram.bifurcations[0].parameter == pytest.approx(1e5 / 0.3123 / 0.6877, rel=1e-3)
    assert any("too narrow" in note for note in diagram.notes)


@pytest.mark.parametrize(
    ("box", "f", "words"),
    [
        (Box(1, 1), lambda x, u, lam: lam * (np.hypot(x[0] - 0.5, x[1] - 0.5) < 0.03), "too rough"),
        (Box(1), lambda x, u, lam: lam * (1 + 3 * (u > 1)), "f jumps"),
    ],
)
def test_what_cannot_be_integrated_is_noted(box, f, words):
    diagram = trace(Semilinear(box, f), (1, 2), step=1, tolerance=1e-3)
    assert any(words in note for note in diagram.notes)


def test_the_error_covers_that_of_a_broken_source():
    problem = Semilinear(Box(1), lambda x, u, lam: lam * (x[0] < 0.3))
    diagram, x = trace(problem, (1, 2)), np.linspace(0, 1, 4001)
    exact = 0.255 * x - np.where(x < 0.3, x**2 / 2, 0.3 * x - 0.045)
    for solution in diagram.branches[0].solutions[-1:]:
        miss = solution(x) / solution.parameter - exact
        assert np.abs(miss).max() < 1e-4 * exact.max()
        true = np.linalg.norm(np.diff(miss)) / np.linalg.norm(np.diff(exact))
        assert true < solution.error < 10 * true


def kinked_height(lam, bracket):
    """For −u″ = λ(1 + 10 max(u − 1, 0)): a cosine above 1, and parabolas below."""
    k = math.sqrt(10 * lam)

    def half_length(height):
        angle = math.acos(0.1 / (height - 0.9))
        slope = k * (height - 0.9) * math.sin(angle)
        return angle / k + (math.sqrt(slope**2 + 2 * lam) - slope) / lam

    return brentq(lambda height: half_length(height) - 0.5, *bracket)


@pytest.mark.parametrize(
    "f", ["lam*(1 + 10*max(u - 1, 0))", lambda x, u, lam: lam * (1 + 10 * np.maximum(u - 1, 0))]
)
def test_a_kink_in_u(f):
    diagram = trace(Semilinear(Box(1), f), (0, 12))
    assert [p.parameter for p in diagram.bifurcations] == pytest.approx([8.007093], rel=1e-6)
    assert diagram.at(8.03) == []
    upper = diagram.at(7)[1]
    assert abs(upper.peak / kinked_height(7, (1.01, 2)) - 1) < upper.error < 1e-4
    assert not diagram.notes


@pytest.mark.parametrize("high", [15, 30])
@pytest.mark.parametrize(
    ("f", "derivative", "sign"),
    [
        (lambda x, u, lam: lam * np.maximum(u, 0) * (1 - u), None, 1),
        (
            lambda x, u, lam: lam * np.maximum(u, 0) * (1 - u),
            lambda x, u, lam: lam * (u > 0) * (1 - 2 * u),
            1,
        ),
        ("lam*min(u, 0)*(1 + u)", None, -1),
    ],
)
def test_solutions_of_one_sign_leave_a_kink(f, derivative, sign, high):
    diagram = trace(Semilinear(Box(1), f, derivative), (0, high))
    assert [p.parameter for p in diagram.bifurcations] == pytest.approx([math.pi**2])
    logistic = trace(Semilinear(Box(1), "lam*u*(1 - u)"), (13, 15), guess=0.3).at(14)[0]
    assert diagram.at(14)[1](0.5) == pytest.approx(sign * logistic.peak)
    assert diagram.notes == []


def test_the_other_side_of_a_kink_is_noted():
    diagram = trace(Semilinear(Box(1), "lam*(u + max(u, 0)) - u^3"), (0, 12))
    assert diagram.bifurcations[0].parameter == pytest.approx(math.pi**2 / 2)
    assert any("rests on a kink" in note for note in diagram.notes)


def test_a_source_that_the_first_grid_aliases():
    problem = Semilinear(Box(1), "lam*(1 + 30*sin(150*pi*x))")
    (solution,) = trace(problem, (1, 2)).at(1)
    x = np.linspace(0, 1, 101)
    exact = x * (1 - x) / 2 + 30 * np.sin(150 * np.pi * x) / (150 * np.pi) ** 2
    assert solution(x) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize(
    ("f", "place"),
    [
        (lambda x, u, lam: lam * math.exp(u), 3.513830719),
        (lambda x, u, lam: lam * u - u**3 if u > 0 else lam * u + u**3, math.pi**2),
    ],
)
def test_a_function_of_numbers(f, place):
    diagram = trace(Semilinear(Box(1), f), (2, 12), depth=0)
    assert diagram.bifurcations[0].parameter == pytest.approx(place)


def test_a_function_of_neither_numbers_nor_arrays():
    with pytest.raises(InputError, match="u is an array"):
        trace(Semilinear(Box(1), lambda x, u, lam: math.exp(u) * u.clip(0)), (0, 1))


@pytest.mark.parametrize(
    ("g", "kinked", "jumps"),
    [
        (lambda u: u + np.sin(u), False, False),
        (lambda u: np.sin(u * u), False, False),
        (lambda u: np.cos(u) - 1, False, False),
        (lambda u: u - np.tanh(u), False, False),
        (lambda u: np.log(1 + u * u), False, False),
        (lambda u: np.abs(u) * np.sin(u), False, False),
        (lambda u: np.abs(u) ** 1.5 * u + 1, False, False),
        (lambda u: np.sqrt(1 + u * u) - u, False, False),
        (lambda u: np.tanh(1000 * (u - 1)), False, False),
        (lambda u: 1 / (1 - u) ** 2, False, False),
        (lambda u: np.exp(u / (1 + u / 20)), False, False),
        (lambda u: np.exp(-1 / u), False, False),
        (lambda u: np.abs(u - 3e5), True, False),
        (lambda u: np.clip(u, -1e-5, 1e-5), True, False),
        (lambda u: u * u + np.abs(u), True, False),
        (lambda u: u + np.sign(u - 2), True, True),
    ],
)
def test_kinks_and_jumps_are_told_from_what_is_smooth(g, kinked, jumps):
    found = equation_of(Semilinear(Box(1), lambda x, u, lam: lam * g(u)), -1, 2).roughness
    assert (found.kinked, found.jumps) == (kinked, jumps)


def test_the_poles_of_tan_are_not_noted_as_jumps():
    assert not trace(Semilinear(Box(1), lambda x, u, lam: lam + np.tan(u)), (0, 1)).notes
