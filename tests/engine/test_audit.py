"""A diagram is right, or its notes say where it is in doubt."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from math import exp, pi

import numpy as np
import pytest
from scipy import linalg, sparse

from continuation import Box, Henon, InputError, Semilinear, load, trace
from continuation.engine import mending, stepping


def second_difference(cells):
    """With Neumann conditions, on cell centres."""
    difference = sparse.csr_array(np.diff(np.eye(cells), axis=0))
    return difference.T @ difference


class Mittelmann:
    """−Δu + 10(u − λeᵘ) = 0 on the unit square. Its symmetries are not declared."""

    def __init__(self, cells=12):
        line, identity = second_difference(cells), sparse.identity(cells)
        self.stiffness = sparse.csr_array(sparse.kron(line, identity) + sparse.kron(identity, line))
        self.mass = cells**-2
        self.inner_product = self.stiffness + self.mass * sparse.identity(cells**2)

    def residual(self, u, lam):
        return self.stiffness @ u + 10 * self.mass * (u - lam * np.exp(u))

    def jacobian(self, u, lam):
        return self.stiffness + sparse.diags(10 * self.mass * (1 - lam * np.exp(u)))


class AllenCahn:
    """−u″ = λu − u³ on (0, π), with Neumann conditions."""

    width = pi / 40
    stiffness = second_difference(40) / width
    inner_product = stiffness + width * sparse.identity(40)

    def residual(self, u, lam):
        return self.stiffness @ u - self.width * (lam * u - u**3)

    def jacobian(self, u, lam):
        return self.stiffness - sparse.diags(self.width * (lam - 3 * u**2))


@pytest.mark.parametrize("depth", [0, pytest.param(None, marks=pytest.mark.slow)])
def test_a_hidden_symmetry_hides_no_eigenvalue(depth):
    problem = Mittelmann()
    diagram = trace(problem, (0.01, 0.5), depth=depth)
    for branch in diagram.branches:
        nullities = {id(point.solution): point.multiplicity for point in branch.bifurcations}
        for solution in branch.solutions:
            jacobian = problem.jacobian(solution.coefficients, solution.parameter)
            values = linalg.eigvalsh(jacobian.toarray(), problem.inner_product.toarray())
            assert np.sum(values < -1e-6) <= solution.morse_index <= np.sum(values < 1e-6)
            assert np.sum(np.abs(values) < 1e-6) >= nullities.get(id(solution), 0)
    waves = [(2 * 12 * np.sin(pi * k / 24)) ** 2 for k in range(3)]
    levels = [1 + (waves[i] + waves[j]) / 10 for i, j in [(2, 1), (2, 0), (1, 1), (1, 0), (0, 0)]]
    points = diagram.branches[0].bifurcations
    assert [p.parameter for p in points] == pytest.approx([u * exp(-u) for u in levels], rel=1e-8)
    assert [p.multiplicity for p in points] == [2, 2, 1, 2, 1]
    assert diagram.notes == []


def test_a_branch_point_at_the_very_start_has_its_branch():
    diagram = trace(AllenCahn(), (0, 2))
    assert [point.parameter for point in diagram.bifurcations] == pytest.approx([0, 1], abs=1e-3)
    (child,) = diagram.bifurcations[0].children
    assert {round(s.peak**2, 9) for s in diagram.at(1.5, child)} == {1.5}
    assert diagram.notes == []


def test_the_standard_diagrams_have_no_notes(segment, square):
    assert segment.notes == square.notes == []
    for f in (lambda x, u, lam: lam * np.exp(u), lambda x, u, lam: lam / (1 - u) ** 2):
        assert trace(Semilinear(Box(1), f), (0, 4)).notes == []


CUBIC = Semilinear(Box(pi), lambda x, u, lam: lam * u - u**3)
BRATU = Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u))


@pytest.fixture
def blind(monkeypatch):
    """Steps see no event, so that only the audit can."""
    monkeypatch.setattr(stepping, "scan", lambda arc: ())
    return monkeypatch


@pytest.mark.parametrize(
    ("problem", "expected"), [(CUBIC, ("branch", 1, 1)), (BRATU, ("fold", 3.513830719, 0))]
)
def test_a_missed_point_is_found_by_tracing_again(blind, problem, expected):
    diagram = trace(problem, (0, 3.7))
    (point,) = diagram.bifurcations
    assert (point.kind, round(point.parameter, 9), len(point.children)) == expected
    assert diagram.notes == []


@pytest.mark.parametrize(("problem", "words"), [(CUBIC, "index changes"), (BRATU, "turns back")])
def test_a_note_survives_in_a_file_until_the_doubt_is_settled(blind, tmp_path, problem, words):
    blind.setattr(mending, "scan", lambda arc: ())
    diagram = trace(problem, (0, 3.7))
    (note,) = diagram.notes
    assert words in note
    assert "λ = " in note
    diagram.save(tmp_path / "doubt.h5")
    stored = load(tmp_path / "doubt.h5", problem=problem)
    assert stored.notes == trace(problem, (0, 3.8), resume=stored).notes == [note]
    blind.undo()
    mended = trace(problem, (0, 3.8), resume=stored)
    assert (len(mended.bifurcations), mended.notes, stored.notes) == (1, [], [note])


def test_a_lost_eigenvalue_is_counted_again():
    diagram = trace(CUBIC, (0, 3))
    points = diagram._atlas.curves[0].points
    points[-4:] = [replace(point, index=0) for point in points[-4:]]
    mended = trace(CUBIC, (0, 3), resume=diagram)
    assert [index for index, _ in groupby(mended.branches[0].morse_index)] == [0, 1]
    assert mended.notes == []


def test_an_index_below_the_noise_is_kept_and_marked_as_undecided():
    diagram = trace(Semilinear(Box(1), lambda x, u, lam: lam * (u - u**3)), (0, 2500))
    assert set(diagram.branch("odd").morse_index) == {1}
    assert [diagram.at(lam, "odd")[0].morse_index for lam in (1500, 2222, 2500)] == [1, 1, 1]
    assert any("odd, the Morse index is undecided" in note for note in diagram.notes)
    assert not any(branch.failed for branch in diagram.branches)


def test_both_folds_of_a_long_box_are_listed():
    diagram = trace(Henon(Box(1, 10)), (0, 1))
    folds = [point.parameter for point in diagram.bifurcations if point.kind == "fold"]
    assert folds == pytest.approx([2.7e-5, 0.5789], rel=0.03)
    assert any("mirror-x" in note and "What it joins" in note for note in diagram.notes)


def test_a_branch_that_cannot_be_followed_says_so_and_its_far_side_is_found():
    diagram = trace(Henon(Box(1, 20)), (0, 1))
    found = [(s.h1_norm, s.morse_index, len(s.group)) for s in diagram.at(0.8)]
    assert (pytest.approx(6.047701, abs=1e-6), 2, 4) in found
    assert "end of the range" not in diagram.branches[0].end
    assert any(note.startswith("On the branch symmetric,") for note in diagram.notes)


def test_depth_bounds_the_generations_and_a_larger_one_goes_on(tmp_path):
    first = trace(CUBIC, (0, 5), depth=0)
    first.save(tmp_path / "shallow.h5")
    stored = load(tmp_path / "shallow.h5", problem=CUBIC)
    assert (len(stored.branches), stored.complete, stored.notes) == (1, True, [])
    assert [point.unexplored for point in stored.bifurcations] == [True, True]
    deeper = trace(CUBIC, (0, 5), depth=1, resume=stored)
    assert [(len(p.children), p.unexplored) for p in deeper.bifurcations] == [(1, False)] * 2
    with pytest.raises(InputError, match="the depth"):
        trace(CUBIC, (0, 5), depth=-1)


def test_a_fraction_stays_exact(segment):
    assert {s.exact_parameter for s in segment.at(Fraction(7, 3))} == {Fraction(7, 3)}
    assert segment.at(2, "symmetric")[0].exact_parameter == 2
    assert segment.at(2.1)[0].exact_parameter is None
