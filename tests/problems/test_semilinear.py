"""A user's equation: its symmetries, its derivative, its first solution and its mistakes."""

from math import pi

import numpy as np
import pytest
from scipy.optimize import brentq

from continuation import Box, InputError, Semilinear, SolveError, Symmetry, trace


@pytest.mark.parametrize(
    ("f", "order"),
    [
        (lambda x, u, lam: lam * u - u**3, 16),
        (lambda x, u, lam: lam * np.exp(u), 8),
        (lambda x, u, lam: lam * u - u**3 + 1e-6 * u**2, 8),
        (lambda x, u, lam: lam * u + x[0], 2),
        (lambda x, u, lam: lam * u + x[0] * x[1], 2),
        (lambda x, u, lam: lam * u + x[0] - 0.5, 4),
        (lambda x, u, lam: np.exp(u) + max(lam - 4.9, 0) * x[0], 2),
        (lambda x, u, lam: 1 + np.maximum(u - 50, 0) * x[1], 2),
        (lambda x, u, lam: 1 + (np.hypot(x[0] - 0.2, x[1] - 0.3) < 0.02), 1),
        (lambda x, u, lam: np.sqrt(u) + np.log(lam - 1), 8),
    ],
)
def test_symmetries_are_detected(f, order):
    assert len(Semilinear(Box(1, 1), f).symmetries(0, 5)) == order


def test_symmetries_can_be_declared():
    def order(symmetry):
        return len(Semilinear(Box(1, 1), lambda x, u, lam: u, symmetry=symmetry).symmetries(0, 1))

    quarter_turn = Symmetry((1, 0), (True, False))
    assert [order(s) for s in ("none", False, "box", [quarter_turn], [])] == [1, 1, 8, 4, 1]


def test_a_false_symmetry_is_refused():
    problem = Semilinear(Box(1), lambda x, u, lam: lam + x[0], symmetry="box")
    with pytest.raises(InputError, match="does not have the declared symmetry"):
        trace(problem, (0, 1))


def test_the_bratu_problem_against_its_closed_form():
    diagram = trace(Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u)), (0, 4))
    x = np.linspace(0, 1, 11)
    for lam in (1e-3, 1, 3.5138):
        for solution, bracket in zip(diagram.at(lam), [(0, 4.7987), (4.7988, 99)], strict=True):
            t = brentq(lambda t, lam=lam: t - (2 * lam) ** 0.5 * np.cosh(t / 4), *bracket)
            exact = -2 * np.log(np.cosh((x - 0.5) * t / 2) / np.cosh(t / 4))
            assert solution(x) == pytest.approx(exact, abs=1e-7 * exact.max())


def test_a_manufactured_solution_on_a_cuboid():
    def shape(x):
        return np.sin(pi * x[0]) * np.sin(pi * x[1] / 2) * np.sin(2 * pi * x[2] / 3)

    def f(x, u, lam):
        return lam * (1 + 1 / 4 + 4 / 9) * pi**2 * shape(x) + (lam * shape(x)) ** 3 - u**3

    (solution,) = trace(Semilinear(Box(1, 2, 3), f), (0, 2)).at(1.5)
    assert solution(0.3, 0.4, 0.5) == pytest.approx(1.5 * shape((0.3, 0.4, 0.5)), rel=1e-8)


@pytest.mark.parametrize("derivative", [None, lambda x, u, lam: lam - 2 * np.abs(u)])
def test_a_function_that_is_not_analytic(derivative):
    problem = Semilinear(Box(pi), lambda x, u, lam: lam * u - np.abs(u) * u, derivative)
    smooth = Semilinear(Box(pi), lambda x, u, lam: lam * u - u**2)
    found, known = (trace(each, (0, 3)).at(2)[1] for each in (problem, smooth))
    assert found.peak == pytest.approx(known.peak, rel=1e-9)
    assert found.mu[:2] == pytest.approx(known.mu[:2], abs=1e-7)


def test_guesses():
    problem = Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u))
    first = trace(problem, (1, 3), start=2, guess=lambda x: 3 * np.sin(pi * x[0])).at(2)[0]
    again = trace(problem, (1, 3), start=2, guess=first).at(2)[0]
    lower = trace(problem, (1, 3), start=2, guess=0.3).at(2)[0]
    assert [first.peak, again.peak, lower.peak] == pytest.approx(
        [2.895531265, 2.895531265, 0.328952421]
    )


def test_no_first_solution():
    with pytest.raises(SolveError, match=r"no first solution at λ = 5.*start="):
        trace(Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u)), (5, 6))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((3,), {}, "must be functions"),
        ((lambda u, lam: u,), {}, "three arguments"),
        ((lambda x, u, lam: None,), {}, "must return numbers"),
        ((lambda x, u, lam: np.sin(x) * u,), {}, r"x\[0\]"),
        ((lambda x, u, lam: u**3, lambda x, u, lam: u**2), {}, "derivative does not agree"),
        ((lambda x, u, lam: u,), {"symmetry": "D4"}, "symmetry must be"),
        (
            (lambda x, u, lam: u,),
            {"symmetry": [Symmetry((1, 0), (False, False))]},
            "not a symmetry",
        ),
    ],
)
def test_mistakes(arguments, options, message):
    with pytest.raises(InputError, match=message):
        trace(Semilinear(Box(1, 2), *arguments, **options), (0, 1))


def test_an_error_in_the_function_is_not_hidden():
    with pytest.raises(IndexError):
        trace(Semilinear(Box(1), lambda x, u, lam: x[1] * u), (0, 1))
