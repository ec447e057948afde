"""Point proofs, against the reference values, the paper and a closed form."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from numpy.polynomial import legendre

from continuation import Box, Henon, Semilinear, trace
from continuation.jobs.workers import Workers
from continuation.proving.dispatch import prove_points
from continuation.proving.sheets import sheets_of
from continuation.proving.translation import unprovable
from continuation.proving.tuning import NEEDED_SIZE
from verification import NotProved, are_distinct, check, join, prove_point
from verification.reading.outcomes import Proof, Refusal
from verification.reading.point_sentences import distinctness, point_statement
from verification.reading.rows import point_row

DATA = Path(__file__).parents[2] / "data"
PAPER = json.loads((DATA / "paper.json").read_text(encoding="utf-8"))["solutions"]
REFERENCE = json.loads((DATA / "reference.json").read_text(encoding="utf-8"))["solutions"]


def nearest(diagram, l, h1_norm):
    return min(diagram.at(l), key=lambda solution: abs(solution.h1_norm - h1_norm))


def meets(enclosure, value, accuracy):
    return enclosure[0] <= value * (1 + accuracy) and value * (1 - accuracy) <= enclosure[1]


def reference_cases():
    for row in REFERENCE:
        is_quick = row["l"] in (0.5, 3) or (row["branch"], row["l"]) == ("corner", 8)
        name = f"{row['domain']}-{row['branch']}-{row['l']}"
        yield pytest.param(row, id=name, marks=[] if is_quick else [pytest.mark.slow])


@pytest.mark.parametrize("row", list(reference_cases()))
def test_reference_solution_is_enclosed(row, request):
    solution = nearest(request.getfixturevalue(row["domain"]), row["l"], row["h1_norm"])
    certificate = solution.prove().certificate
    assert meets(certificate.h1_norm, row["h1_norm"], row["h1_accuracy"])
    assert meets(certificate.peak, row["peak"], row["peak_accuracy"])
    assert certificate.morse_index == row["morse_index"]
    assert certificate.positive
    claim = certificate.claim
    assert certificate.lacks == claim.equation.domain.symmetries() - claim.group


def true_inverse_norm(solution):
    """By a dense Galerkin matrix in the solution's own space; l must be even."""
    dimension, size = solution.coefficients.ndim, 36
    t, w = legendre.leggauss(110)
    series = -legendre.legint(np.eye(size + 1)[:, 1:], lbnd=-1, scl=0.5)
    values, slopes = (legendre.legval(t, legendre.legder(series, k, scl=2)) for k in (0, 1))
    mass, bend = ((table * w / 2) @ table.T for table in (values, slopes))
    pairs = np.einsum("ix,jx->ijx", values, values) * w / 2
    squares = sum(np.meshgrid(*[t * t / 4] * dimension))
    q = 3 * squares ** (solution.parameter / 2) * solution.grid(*[(1 + t) / 2] * dimension) ** 2
    if dimension == 1:
        stiffness, potential = bend, pairs @ q
    else:
        stiffness = np.kron(mass, bend) + np.kron(bend, mass)
        potential = np.einsum("ijx,xy,kly->ikjl", pairs, q, pairs, optimize=True)
    labels = np.arange(1, size**dimension + 1)
    projector = np.zeros((len(labels),) * 2)
    for g in solution.group:
        image = g.act(labels.reshape((size,) * dimension)).ravel().astype(int)
        projector[labels - 1, abs(image) - 1] += np.sign(image)
    basis = np.unique(projector[projector.diagonal() > 0].round() + 0.0, axis=0)
    basis = basis[np.unique(abs(basis), axis=0, return_index=True)[1]]
    factor = np.linalg.solve(np.linalg.cholesky(basis @ stiffness @ basis.T), basis)
    thetas = np.linalg.eigvalsh(factor @ potential.reshape(stiffness.shape) @ factor.T)
    return 1 / abs(1 - thetas).min()


@pytest.mark.parametrize("row", PAPER, ids=lambda r: f"{r['domain']}-{r['l']}-{r['peak']}")
def test_solution_of_the_paper_is_proved_more_tightly(row, request):
    alpha, beta = row["alpha"], row["beta"]
    rho = 2 * alpha / (1 + (1 - 2 * alpha * beta) ** 0.5)
    solution = nearest(request.getfixturevalue(row["domain"]), row["l"], row["r_A"] / row["r_R"])
    assert solution.prove().certificate.bounds.radius <= rho
    proof = solution.prove(radius=min(1e-10, rho / 10))
    assert proof.certificate.bounds.radius <= min(1e-10, rho / 10)
    assert point_row(proof)["space"] == row["space"]
    assert 1 <= proof.certificate.bounds.inverse_norm / true_inverse_norm(solution) <= 1.1


def test_closed_form_on_the_segment(segment):
    """u = A·cn(A(x − ½) | ½), with A = 2K(½), solves −u″ = u³."""
    certificate = segment.at(0)[0].prove().certificate
    coefficients = certificate.claim.coefficients[0]
    with mp.workdps(30):
        height = 2 * mp.ellipk(0.5)

        def slope(x):
            z = height * (x - 0.5)
            return -(height**2) * mp.ellipfun("sn", z, m=0.5) * mp.ellipfun("dn", z, m=0.5)

        def computed_slope(x):
            terms = enumerate(coefficients, 1)
            return -mp.fsum(mp.mpf(c) * mp.legendre(n, 2 * x - 1) for n, c in terms if c)

        def norm(f):
            return mp.sqrt(
                mp.quad(lambda x: f(x) ** 2, [0, 1], method="gauss-legendre", maxdegree=6)
            )

        error = norm(lambda x: slope(x) - computed_slope(x))
        assert certificate.h1_norm[0] <= norm(slope) <= certificate.h1_norm[1]
        assert certificate.peak[0] <= height <= certificate.peak[1]
    assert error <= certificate.bounds.radius < min(5 * error, 1e-12)


@pytest.mark.parametrize(("l", "branch"), [(0.3, "symmetric"), (1.7, "diagonal"), (3.43, "axial")])
def test_coarse_and_fine_balls_meet(square, l, branch):
    solution = square.at(l, branch)[0]
    fine = solution.prove().certificate
    assert (fine.morse_index, fine.positive) == (solution.morse_index, True)
    coarse = prove_point(replace(fine.claim, coefficients=fine.claim.coefficients[:, :48, :48]))
    assert coarse.bounds.radius > 2 * fine.bounds.radius
    assert not are_distinct(coarse, fine, fine.claim.l[0])
    assert coarse.h1_norm[0] < fine.h1_norm[0] < fine.h1_norm[1] < coarse.h1_norm[1]
    join(coarse, fine)


@pytest.mark.slow
@pytest.mark.parametrize("l", [0.05, 0.6436, 1.7, 2.3232, 2.4233, 2.5099, 3.43, 6.45, 7.99])
def test_every_solution_at_an_arbitrary_l(square, l):
    for solution in square.at(l):
        certificate = solution.prove().certificate
        assert (certificate.morse_index, certificate.positive) == (solution.morse_index, True)
        assert meets(certificate.h1_norm, solution.h1_norm, 1e-6)


@pytest.mark.parametrize(
    ("problem", "l"),
    [
        (Henon(Box(1, 1), p=2), 1.8),
        (Henon(Box(1, 1), p=4), 0.5),
        (Henon(Box(1, 1.5)), 1),
        (Henon(Box(1), centre=0.49), 3),
        (Henon(Box(2), centre=0, p=5), 0.7),
        (Henon(Box(1), mode=2), 0.5),
        (Henon(Box(1), p=5), 0.25),
        (Henon(Box(1, 1), mode=(2, 1)), 0),
        pytest.param(Henon(Box(1, 1), centre=(0.3, 0.7)), 1.5, marks=pytest.mark.slow),
        pytest.param(Henon(Box(1, 1), centre=(0, 0.2), p=2), 2.5, marks=pytest.mark.slow),
        pytest.param(Henon(Box(1), mode=7), 1.5, marks=pytest.mark.slow),
        pytest.param(Henon(Box(1, 1), mode=(2, 1)), 0.8, marks=pytest.mark.slow),
    ],
    ids=repr,
)
def test_other_problems(problem, l):
    solutions = trace(problem, (0, l + 0.1)).at(l)
    assert solutions
    for solution in solutions:
        certificate = solution.prove().certificate
        assert certificate.morse_index == solution.morse_index
        assert certificate.positive == (problem.mode is None)
        assert meets(certificate.h1_norm, solution.h1_norm, 1e-6)
        assert meets(certificate.peak, solution.peak, 3e-4)


@pytest.mark.slow
def test_the_cube():
    branch = trace(Henon(Box(1, 1, 1)), (0, 1)).branch("symmetric")
    first, last = (branch.at(l)[0].prove().certificate for l in (0, 1))
    assert meets(first.h1_norm, 13.3739757, 1e-8)
    assert meets(first.peak, 12.0473, 1e-5)
    assert (first.morse_index, last.morse_index) == (1, branch.morse_index[-1])
    assert first.positive
    assert last.positive
    check(last)


def test_at_a_bifurcation_point_nothing_is_overstated(segment):
    point = segment.bifurcations[0].parameter
    parent = segment.at(point, "symmetric")[0].prove()
    assert parent.certificate.morse_index is None
    assert "bifurcation point" in point_statement(parent)
    with pytest.raises(NotProved, match="bifurcation point"):
        segment.at(point + 1e-7, "asymmetric")[0].prove()


def test_a_solution_too_rough_for_the_limits_is_refused_with_advice(segment, monkeypatch):
    monkeypatch.setitem(NEEDED_SIZE, 1, 8)
    (solution,) = segment.at(5.5, "symmetric")
    with pytest.raises(NotProved, match=r"αβ ≤ .* is not below 1/2.* try a larger or an even l"):
        solution.prove()


def test_an_unreachable_radius_is_refused_with_the_best_one(segment):
    with pytest.raises(NotProved, match=r"ρ ≤ 1e-30 is not reached: the best radius is \d"):
        segment.at(0)[0].prove(radius=1e-30)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (Henon(Box(1), p=1.5), "p ≥ 2"),
        (Henon(Box(1), centre=2), "centre"),
        (Henon(Box(1), p=2, mode=2), "odd p"),
        (Henon(Box(1), l=1), "diagrams in l"),
        (Semilinear(Box(1), lambda x, u, lam: lam + 0 * u), "give f as a formula"),
    ],
)
def test_problems_out_of_reach_are_named(problem, reason):
    assert reason in unprovable(problem)


def test_the_dispatcher_proves_once_and_replaces_only_for_a_smaller_radius():
    diagram, one = trace(Henon(Box(1)), (0, 4)), Workers(jobs=1)
    values = [Fraction(7, 2)]
    first = list(prove_points(diagram, values, workers=one))
    assert [type(outcome) for outcome in first] == [Proof, Proof]
    assert "are distinct" in distinctness(first)[0]
    assert "not shown to differ" in distinctness([first[0], first[0]])[0]
    assert not list(prove_points(diagram, values, workers=one))
    radius = min(proof.certificate.bounds.radius for proof in first) / 3
    assert len(list(prove_points(diagram, values, radius=radius, workers=one))) == 2
    assert [p.certificate.bounds.radius <= radius for p in diagram.proofs] == [True, True]
    kept = list(diagram.proofs)
    refused = list(prove_points(diagram, values, radius=1e-30, branch="symmetric", workers=one))
    assert [type(outcome) for outcome in refused] == [Refusal]
    assert diagram.proofs == kept


def test_a_job_is_sent_three_stored_points_and_finds_the_same_solution():
    diagram = trace(Henon(Box(1), 3, centre=(Fraction(49, 100),)), (0, 4))
    diagram.search(3)
    for sheet in (sheet for branch in diagram.branches for sheet in sheets_of(branch)):
        low, high = map(float, sheet.span)
        for l in (low, high, *np.linspace(low, high, 7)[1:-1]):
            part = sheet.about(l)
            assert len(part.branch.solutions) <= 3
            assert np.array_equal(part.at(l).coefficients, sheet.at(l).coefficients)
