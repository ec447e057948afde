"""Branch points of kinds that the Hénon diagrams do not have, with answers known by hand."""

from math import pi

import numpy as np
import pytest

from continuation import Box, Semilinear, trace


def allen_cahn(x, u, lam):
    return lam * u - u**3


def test_a_kernel_that_symmetry_does_not_explain():
    """At λ = 10, sin x sin 3y is a branch beside the sum and the difference of its images."""
    diagram = trace(Semilinear(Box(pi, pi), allen_cahn), (9, 10.5))
    (point,) = diagram.bifurcations
    assert sorted(diagram.branch(name).copies for name in point.children) == [1, 1, 2]
    # u = a sin x sin 3y has a² = (16/9)(λ − 10) to first order.
    assert diagram.at(10.001, "biaxial")[0].peak == pytest.approx(4 / 3 * 0.001**0.5, rel=1e-3)


def test_without_symmetry_the_reduced_equation_finds_every_image():
    diagram = trace(Semilinear(Box(pi, pi), allen_cahn, symmetry="none"), (4, 5.5))
    known = trace(Semilinear(Box(pi, pi), allen_cahn), (4, 5.5))
    expected = sorted(s.h1_norm for s in known.at(5.4) for _ in range(4 if s.h1_norm else 1))
    assert sorted(solution.h1_norm for solution in diagram.at(5.4)) == pytest.approx(expected)


def test_three_orbits_leave_a_triple_eigenvalue_of_the_cube():
    diagram = trace(Semilinear(Box(pi, pi, pi), allen_cahn), (5, 6.3))
    (point,) = diagram.bifurcations
    assert (point.parameter, point.multiplicity) == (pytest.approx(6), 3)
    assert sorted(diagram.branch(name).copies for name in point.children) == [3, 4, 6]


def test_many_eigenvalues_and_nearly_free_layers():
    diagram = trace(Semilinear(Box(pi), allen_cahn), (0, 110))
    assert [point.parameter for point in diagram.bifurcations] == pytest.approx(
        np.arange(1, 11) ** 2
    )
    assert [branch.morse_index[-1] for branch in diagram.branches[3:]][-4:] == [6, 7, 8, 9]
    assert not any(branch.failed for branch in diagram.branches)


@pytest.mark.parametrize("strength", [1e-8, 1e8])
def test_the_size_of_u_does_not_matter(strength):
    scaled = trace(Semilinear(Box(pi), lambda x, u, lam: lam * u - strength * u**3), (0, 3))
    plain = trace(Semilinear(Box(pi), allen_cahn), (0, 3))
    assert scaled.at(2)[1].peak * strength**0.5 == pytest.approx(plain.at(2)[1].peak, rel=1e-9)


def test_an_oscillating_eigenvalue():
    problem = Semilinear(Box(pi), lambda x, u, lam: (1 + np.sin(20 * lam) / 2) * u - u**3)
    found = [point.parameter for point in trace(problem, (0.05, 1.2)).bifurcations]
    assert found == pytest.approx(np.arange(1, 8) * pi / 20, abs=1e-8)


def test_an_eigenvalue_that_only_touches_zero_is_no_bifurcation():
    problem = Semilinear(Box(pi), lambda x, u, lam: (1 - lam**2) * u - u**3)
    assert trace(problem, (-1, 1)).bifurcations == []


@pytest.mark.parametrize("bounds", [(1, 4), (0, 16 / 3), (-12, 4)])
def test_points_on_an_edge_or_on_a_step(bounds):
    diagram = trace(Semilinear(Box(pi), allen_cahn), bounds)
    assert [point.parameter for point in diagram.bifurcations] == pytest.approx([1, 4])
    assert np.diff(diagram.branch("trivial").parameter).min() > 1e-6
    assert [len(diagram.at(value)) for value in (1, 2, 4)] == [1, 2, 2]
    assert diagram.notes == []


def test_a_subcritical_branch_and_its_fold():
    diagram = trace(Semilinear(Box(pi), lambda x, u, lam: lam * u + u**3 - u**5), (0, 2))
    assert [point.kind for point in diagram.bifurcations] == ["fold", "branch"]
    assert [solution.morse_index for solution in diagram.at(0.9)] == [0, 1, 0]


def test_two_folds_that_almost_meet():
    """They merge in a cusp at ε = 0.2457804."""
    problem = Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u / (1 + 0.2457 * u)))
    diagram = trace(problem, (0, 10))
    first, second = diagram.bifurcations
    assert 0 < second.parameter - first.parameter < 1e-3
    middle = (first.parameter + second.parameter) / 2
    assert [solution.morse_index for solution in diagram.at(middle)] == [0, 1, 0]


def test_linear_problems():
    vertical = trace(Semilinear(Box(pi), lambda x, u, lam: lam * u), (0, 2)).branches[1]
    assert vertical.parameter == pytest.approx(1)
    (resonant,) = trace(Semilinear(Box(pi), lambda x, u, lam: lam * u + 1), (0, 2)).branches
    assert resonant.at(0.25)[0].peak == pytest.approx(4 * (2**0.5 - 1))
    assert vertical.end == resonant.end
    assert resonant.end.endswith("without bound as λ tends to 1.")


@pytest.mark.parametrize(
    ("f", "sides", "bounds", "value", "count"),
    [
        (lambda x, u, lam: lam * np.exp(u), (1, 1), (1, 4), 2, 2),
        (lambda x, u, lam: lam * u**2 * (1 - u), (1,), (0, 80), 70, 3),
        (lambda x, u, lam: lam * u - u**3 + 0.05, (pi,), (0, 6), 6, 4),
    ],
)
def test_a_search_finds_what_is_not_connected(f, sides, bounds, value, count):
    diagram = trace(Semilinear(Box(*sides), f), bounds)
    assert len(diagram.at(value)) == 1
    diagram.search(value)
    assert len({round(solution.h1_norm, 5) for solution in diagram.at(value)}) == count
    assert len(diagram.at(value)) == count
