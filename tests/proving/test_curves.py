"""Proofs along branches and of bifurcation points, and the false claims that they must refuse."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from numpy.polynomial import chebyshev

from continuation import Box, Henon, trace
from continuation.jobs.workers import Workers
from continuation.proving.curves import CurveProver
from continuation.proving.dispatch import check_proofs, prove_diagram
from continuation.proving.sheets import sheets_of
from continuation.proving.translation import symmetrise
from verification import (
    NotProved,
    Symmetry,
    are_distinct,
    check,
    join,
    prove_bifurcation,
    prove_point,
)
from verification import prove_curve as prove
from verification.claims.box_group import trivial_group
from verification.reading.outcomes import Proof
from verification.reading.report import Report
from verification.theorems.certificates import IndexRange

ONE = Workers(jobs=1)
PITCHFORK = 1.21689586375


def piece(diagram, branch, start, end):
    (sheet,) = sheets_of(diagram.branch(branch))
    (certificate,) = CurveProver(sheet, sheet.crossings).certificates((F(start), F(end)), splits=0)
    return certificate


@pytest.fixture(scope="module")
def pieces(segment):
    ranges = {"left": ("2.5", "3"), "right": ("3", "3.5")}
    return {
        (branch, side): piece(segment, branch, *ends)
        for branch in ("symmetric", "asymmetric")
        for side, ends in ranges.items()
    }


@pytest.fixture(scope="module")
def across(segment):
    return piece(segment, "symmetric", "1.1", "1.3")


@pytest.mark.parametrize(
    ("domain", "branch", "ends"),
    [
        ("segment", "asymmetric", ("4.5", "5.5")),
        pytest.param("segment", "symmetric", ("0", "0.25"), marks=pytest.mark.slow),
        pytest.param("segment", "asymmetric", ("1.3", "1.5"), marks=pytest.mark.slow),
        pytest.param("square", "axial", ("3.38", "3.41"), marks=pytest.mark.slow),
        pytest.param("square", "bidiagonal", ("3.5", "4.25"), marks=pytest.mark.slow),
    ],
)
def test_point_proofs_at_random_l_agree_with_the_tube(domain, branch, ends, request):
    diagram = request.getfixturevalue(domain)
    tube = piece(diagram, branch, *ends)
    assert tube.positive
    (index,) = tube.morse_index
    assert index.l == tube.claim.l
    for l in np.random.default_rng(5).uniform(*map(float, ends), size=3).round(4):
        point = diagram.at(l, branch)[0].prove().certificate
        assert not are_distinct(point, tube, point.claim.l[0])
        assert point.morse_index == index.index
        join(point, tube)


@pytest.mark.parametrize("branch", ["symmetric", "asymmetric"])
def test_the_uniform_bounds_cover_those_of_the_same_polynomial_between_the_nodes(
    segment, pieces, branch
):
    tube = pieces[branch, "left"]
    claim, (start, end) = tube.claim, tube.claim.l
    for share in np.random.default_rng(2).integers(1, 1000, size=5).tolist():
        terms = chebyshev.chebval(share / 500 - 1, claim.coefficients)[None]
        l = start + (end - start) * F(share, 1000)
        effort = replace(claim.effort, nodes=1)
        point = prove_point(replace(claim, l=(l, l), coefficients=terms, effort=effort))
        for name in ("residual", "inverse_norm", "radius"):
            assert getattr(point.bounds, name) <= getattr(tube.bounds, name)
        # A curve has a second bound for L: ‖f_uu‖∞C₃³, with C₃³ = 1/(2π²) on the segment.
        x = np.linspace(0, 1, 401)
        curvature = 6 * np.abs(x - 0.5) ** float(l) * segment.at(l, branch)[0](x)
        least = min(point.bounds.lipschitz, curvature.max() / (2 * np.pi**2))
        assert least <= tube.bounds.lipschitz


@pytest.mark.parametrize("size", [0.5, 5])
def test_a_curve_that_is_right_at_the_nodes_only_is_refused(pieces, size):
    claim = pieces["symmetric", "left"].claim
    nodes = claim.effort.nodes
    bump = chebyshev.chebfromroots(chebyshev.chebpts2(nodes)) * 2 ** (nodes - 2) * size
    terms = np.zeros((nodes + 1, *claim.sizes))
    terms[: len(claim.coefficients)] = claim.coefficients
    terms[:, 0] += bump
    with pytest.raises(NotProved, match="one for each term"):
        replace(claim, coefficients=terms)
    for more in (1, 12):
        with pytest.raises(NotProved, match=r"αβ|invertible"):
            prove(
                replace(claim, coefficients=terms, effort=replace(claim.effort, nodes=nodes + more))
            )


def test_a_parabola_through_three_solutions_is_refused_though_the_residual_vanishes_there(segment):
    claim = piece(segment, "symmetric", "6", "6.5").claim
    samples = [segment.at(l, "symmetric")[0].refined(claim.sizes).coefficients for l in (3, 5.5, 8)]
    terms = symmetrise(list(chebyshev.chebfit([-1, 0, 1], samples, 2)), claim.group)
    effort = replace(claim.effort, nodes=3)
    with pytest.raises(NotProved, match=r"αβ|invertible"):
        prove(replace(claim, l=(F(3), F(8)), coefficients=terms, effort=effort))


def checked_together(*certificates):
    return Report(check_proofs([Proof("offered", each) for each in certificates], workers=ONE))


def test_pieces_of_one_branch_join(pieces):
    report = checked_together(pieces["asymmetric", "left"], pieces["asymmetric", "right"])
    (row,) = report.rows()["branch_proofs"]
    assert (row["l"], row["morse_index"]) == ([2.5, 3.5], [{"l": [2.5, 3.5], "index": 1}])


@pytest.mark.parametrize("impostor", ["another branch", "mirror image"])
def test_foreign_pieces_do_not_join(pieces, impostor):
    left, right = pieces["asymmetric", "left"], pieces["symmetric", "right"]
    if impostor == "mirror image":
        claim = pieces["asymmetric", "right"].claim
        mirrored = [Symmetry((0,), (True,), 1).act(term) for term in claim.coefficients]
        right = prove(replace(claim, coefficients=np.array(mirrored)))
    report = checked_together(left, right)
    (failure,) = report.failures
    assert "not shown to join" in failure.reason
    assert [row["l"] for row in report.rows()["branch_proofs"] if row["proved"]] == [[2.5, 3]]


def test_a_joint_needs_uniqueness_in_the_larger_space(pieces):
    narrow = pieces["symmetric", "left"]
    broad = prove(replace(pieces["symmetric", "right"].claim, group=trivial_group(1)))
    join(narrow, broad)
    with pytest.raises(NotProved, match="not shown to join"):
        join(narrow, replace(broad, bounds=replace(broad.bounds, uniqueness_radius=0.0)))


def test_across_a_bifurcation_only_the_regular_space_is_proved(across):
    before, after = across.morse_index
    assert (before.index, after.index) == (1, 2)
    assert before.l[1] < PITCHFORK < after.l[0]
    with pytest.raises(NotProved, match="not shown invertible"):
        prove(replace(across.claim, group=trivial_group(1)))
    with pytest.raises(NotProved, match="Morse index 1"):
        check(replace(across, morse_index=(IndexRange(across.claim.l, 1),)))


def test_a_bifurcation_is_refused_where_there_is_none(pieces, across):
    with pytest.raises(NotProved, match="from 2 to 2"):
        prove_bifurcation(pieces["symmetric", "left"].claim, [trivial_group(1)])
    with pytest.raises(NotProved, match="proper subgroup"):
        prove_bifurcation(across.claim, [across.claim.group])
    with pytest.raises(NotProved, match="needs a subgroup"):
        prove_bifurcation(across.claim, [])


def test_a_bifurcation_without_its_mode_is_not_called_unique(across):
    certificate = prove_bifurcation(across.claim, [trivial_group(1)])
    (row,) = Report([Proof("symmetric", certificate)]).rows()["bifurcation_proofs"]
    assert (row["l"], row["multiplicity"], row["unique"]) == ([1.1, 1.3], 1, False)
    with pytest.raises(NotProved, match="Morse indices"):
        check(replace(certificate, morse_index=(1, 3)))


@pytest.mark.slow
def test_the_double_point_needs_a_space_in_which_it_is_simple(square):
    claim = piece(square, "symmetric", "0.5", "0.7").claim
    mirror = trivial_group(2) | {Symmetry((0, 1), (True, False), 1)}
    assert prove_bifurcation(claim, [mirror]).morse_index == (1, 3)
    with pytest.raises(NotProved, match="from 1 to 3"):
        prove_bifurcation(claim, [trivial_group(2)])


def test_along_lists_the_gap_at_a_birth_and_does_not_redo_its_work():
    diagram = trace(Henon(Box(1), p=2), (0, 2.6))
    asked = {"points": False, "branch": "asymmetric", "workers": ONE}
    report = Report(prove_diagram(diagram, **asked))
    (gap,), (curve,) = report.gaps, report.statement.curves
    assert gap.expected
    assert gap.l[0] == pytest.approx(2.472001854)
    assert curve.l == (F(repr(gap.l[1])), F("2.6"))
    assert gap.l[1] < 2.5
    assert not list(prove_diagram(diagram, range=(2.5, 2.6), **asked))


@pytest.mark.slow
def test_each_sheet_past_a_fold_stays_on_its_own_solutions():
    """Their norms and peaks cross near l = 2.52, so those cannot tell them apart."""
    diagram = trace(Henon(Box(1), centre=0.49), (0, 3))
    (isolated,) = diagram.search(3)
    result = isolated.prove(jobs=1)
    sheets = result.statement.sheets
    assert [sheet.l[1] for sheet in sheets] == [3, 3]
    assert sorted(part.index for sheet in sheets for part in sheet.index_ranges()) == [1, 2]
    assert all(gap.expected and gap.l[1] < 2.02 for gap in result.gaps)


@pytest.mark.slow
@pytest.mark.parametrize("l", [0.5886933, 2.3654862])
def test_the_published_values_are_no_bifurcation_points(square, l):
    solution = square.at(l, "symmetric")[0]
    assert solution.prove().certificate.morse_index == solution.morse_index
