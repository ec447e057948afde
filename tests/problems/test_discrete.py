"""A user's own discretisation: finite differences, and the finite element example."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp
from scipy.sparse.linalg import aslinearoperator

from continuation import InputError, Problem, trace
from continuation.storage.records import from_record, to_record


class Differences:
    """−u″ = λu − u³ on (0, π)."""

    def __init__(self, size, form=sparse.csr_array):
        self.h, self.form = np.pi / (size + 1), form
        self.matrix = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (size, size)) / self.h
        self.inner_product = form(self.matrix)

    def residual(self, u, lam):
        return self.matrix @ u - self.h * (lam * u - u**3)

    def jacobian(self, u, lam):
        return self.form(self.matrix - self.h * sparse.diags(lam - 3 * u**2))


@pytest.mark.parametrize(
    ("size", "form"),
    [(3, sparse.csr_array), (40, lambda matrix: matrix.toarray()), (300, aslinearoperator)],
)
def test_the_discrete_eigenvalues_are_the_branch_points(size, form):
    problem = Differences(size, form)
    assert isinstance(problem, Problem)
    diagram = trace(problem, (0, 5))
    exact = (2 / problem.h * np.sin(np.array([1, 2]) * problem.h / 2)) ** 2
    assert [point.parameter for point in diagram.bifurcations] == pytest.approx(exact, abs=1e-8)
    for solution in diagram.at(4.5):
        u = solution.coefficients
        assert problem.residual(u, 4.5) == pytest.approx(0, abs=1e-9)
        assert solution.h1_norm == pytest.approx(np.sqrt(u @ problem.matrix @ u))


def test_a_record_is_shown_without_the_problem_and_extended_with_it():
    problem = Differences(30)
    problem.symmetries = [np.arange(30)[::-1]]
    diagram = trace(problem, (0, 3))
    stored = from_record(to_record(diagram))
    assert np.array_equal(stored.branches[1].h1_norm, diagram.branches[1].h1_norm)
    with pytest.raises(InputError, match="problem="):
        stored.at(2.2)
    extended = trace(problem, (0, 5), resume=stored)
    assert [branch.copies for branch in extended.branches] == [1, 1, 2]


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("inner_product", np.ones((5, 5)), "positive definite"),
        ("inner_product", np.triu(np.ones((5, 5))), "symmetric"),
        ("inner_product", np.ones(5), "square matrix"),
        ("residual", lambda u, lam: u[1:], "shape"),
        ("jacobian", lambda u, lam: np.triu(np.ones((5, 5))), "must be symmetric"),
        ("jacobian", lambda u, lam: np.eye(5), "does not agree"),
        ("symmetries", [[0, 0, 1, 2, 3]], "permutation"),
        ("symmetries", [[1, 0, 2, 3, 4]], "not invariant"),
    ],
)
def test_mistakes(name, value, message):
    problem = Differences(5)
    setattr(problem, name, value)
    with pytest.raises(InputError, match=message):
        trace(problem, (0, 2))


def test_a_false_symmetry_that_only_the_nonlinear_term_breaks():
    class Lopsided(Differences):
        symmetries = ([4, 3, 2, 1, 0],)

        def residual(self, u, lam):
            return super().residual(u, lam) + lam * np.arange(5) * u**3

        def jacobian(self, u, lam):
            return super().jacobian(u, lam) + sparse.diags(3 * lam * np.arange(5) * u**2)

    with pytest.raises(InputError, match="residual is not invariant"):
        trace(Lopsided(5), (0, 2))


@pytest.fixture(scope="module")
def example():
    pytest.importorskip("skfem")
    return runpy.run_path(str(Path(__file__).parents[2] / "examples" / "finite_elements.py"))


def radial_peak(l):
    """Shoot from u(0) = 1 to the first zero, and scale that to r = 1."""

    def zero(r, y):
        return y[0]

    zero.terminal = True
    shot = solve_ivp(
        lambda r, y: (y[1] / r, -(r ** (l + 1)) * y[0] ** 3),
        (1e-8, 10),
        (1, 0),
        events=zero,
        rtol=1e-10,
        atol=1e-12,
    )
    return shot.t[-1] ** ((l + 2) / 2)


def test_the_disc_against_shooting(example):
    diagram = example["disc"](0.8)
    for l in (0, 0.5):
        assert diagram.at(l)[0].peak == pytest.approx(radial_peak(l), rel=1e-3)
    (point,) = diagram.bifurcations
    assert (point.parameter, point.multiplicity) == (pytest.approx(0.601, abs=1e-3), 2)
    first, second = (diagram.at(0.8, name)[0] for name in point.children)
    assert first.h1_norm == pytest.approx(
        second.h1_norm, rel=1e-4
    )  # on a true disc they are one orbit


def test_a_weakly_pinned_rotation_does_not_stop_a_branch(example):
    diagram = example["disc"](1.1)
    assert len(diagram.branches) == 4
    assert not any(branch.failed for branch in diagram.branches)


def test_the_l_shape_converges_with_the_mesh(example):
    norms = [example["l_shape"](1, refinements).at(1)[0].h1_norm for refinements in (2, 3, 4)]
    coarse, fine = -np.diff(norms)
    assert 2 < coarse / fine < 8  # the corner limits the rate to 2^(4/3)
    assert fine < 2e-3 * norms[-1]
