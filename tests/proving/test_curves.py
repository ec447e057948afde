"""Proofs along branches and of bifurcation points, and the false claims that they must refuse."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from numpy.polynomial import chebyshev

from continuation import Box, Henon, trace
from continuation.jobs.workers import Workers
from continuation.proving import Proof, Refusal, check_proofs, prove_along, prove_bifurcations
from continuation.proving.curves import curve_certificates
from continuation.proving.sheets import sheets_of, uncovered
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
from verification.theorems.certificates import IndexRange
from verification.claims.box_group import trivial_group
from verification.reading.chains import chains_of
from verification.reading.rows import bifurcation_rows, branch_rows, theorem

ONE = Workers(jobs=1)
PITCHFORK = 1.21689586375


def piece(diagram, branch, start, end):
    (sheet,) = sheets_of(diagram.branch(branch))
    (certificate,) = curve_certificates(sheet, (F(start), F(end)), splits=0)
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


@pytest.fixture(scope="module")
def pitchfork(segment):
    return segment.bifurcations[0].prove()


@pytest.mark.parametrize(
    ("domain", "branch", "ends"),
    [
        ("segment", "symmetric", ("0", "0.25")),
        ("segment", "asymmetric", ("1.3", "1.5")),
        ("square", "axial", ("3.38", "3.41")),
        ("square", "bidiagonal", ("3.5", "4.25")),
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
def test_the_uniform_bounds_cover_those_of_the_same_polynomial_between_the_nodes(pieces, branch):
    tube = pieces[branch, "left"]
    claim, (start, end) = tube.claim, tube.claim.l
    for share in np.random.default_rng(2).integers(1, 1000, size=5).tolist():
        terms = chebyshev.chebval(share / 500 - 1, claim.coefficients)[None]
        l = start + (end - start) * F(share, 1000)
        effort = replace(claim.effort, nodes=1)
        point = prove_point(replace(claim, l=(l, l), coefficients=terms, effort=effort))
        for name in ("residual", "inverse_norm", "lipschitz", "radius"):
            assert getattr(point.bounds, name) <= getattr(tube.bounds, name)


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


def outcomes_of_check(*certificates):
    proofs = [Proof("offered", certificate) for certificate in certificates]
    return proofs, list(check_proofs(proofs, workers=ONE))


def test_pieces_of_one_branch_join(pieces):
    proofs, outcomes = outcomes_of_check(
        pieces["asymmetric", "left"], pieces["asymmetric", "right"]
    )
    assert outcomes == proofs
    (row,) = branch_rows(outcomes)
    assert (row["l"], row["morse_index"]) == ([2.5, 3.5], [{"l": [2.5, 3.5], "index": 1}])


@pytest.mark.parametrize("impostor", ["another branch", "mirror image"])
def test_foreign_pieces_do_not_join(pieces, impostor):
    left, right = pieces["asymmetric", "left"], pieces["symmetric", "right"]
    if impostor == "mirror image":
        claim = pieces["asymmetric", "right"].claim
        mirrored = [Symmetry((0,), (True,), 1).act(term) for term in claim.coefficients]
        right = prove(replace(claim, coefficients=np.array(mirrored)))
    proofs, (first, second) = outcomes_of_check(left, right)
    assert first is proofs[0]
    assert isinstance(second, Refusal)
    assert "not shown to join" in second.reason
    assert [row["l"] for row in branch_rows(proofs)] == [[2.5, 3], [3, 3.5]]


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


def test_the_pitchfork_is_enclosed_and_rechecked(pitchfork):
    (row,) = bifurcation_rows([pitchfork])
    assert row["l"][0] < PITCHFORK < row["l"][1] <= row["l"][0] + 2e-4
    assert (row["multiplicity"], row["keeps"]) == (1, ["V"])
    with pytest.raises(NotProved, match="Morse indices"):
        check(replace(pitchfork.certificate, morse_index=(1, 3)))


def test_the_theorem_ties_a_bifurcation_only_to_a_curve_that_is_proved_to_carry_it(
    pitchfork, across, pieces
):
    apart = " ".join(theorem([pitchfork, Proof("symmetric", pieces["symmetric", "left"])]))
    assert "From a curve of positive solutions within" in apart
    joined = " ".join(theorem([pitchfork, Proof("symmetric", across)]))
    assert "From the curve “symmetric”" in joined
    assert "It is not claimed that any of these curves is connected" in joined
    assert "$[1.1, 1.3]$" in " ".join(theorem([Proof("symmetric", across)], latex=True))


def test_the_double_point_needs_a_space_in_which_it_is_simple(square):
    claim = piece(square, "symmetric", "0.5", "0.7").claim
    mirror = trivial_group(2) | {Symmetry((0, 1), (True, False), 1)}
    assert prove_bifurcation(claim, [mirror]).morse_index == (1, 3)
    with pytest.raises(NotProved, match="from 1 to 3"):
        prove_bifurcation(claim, [trivial_group(2)])


def test_along_lists_the_gap_at_a_birth_and_does_not_redo_its_work():
    diagram = trace(Henon(Box(1), p=2), (0, 2.6))
    *proofs, gap = prove_along(diagram, branch="asymmetric", workers=ONE)
    assert gap.expected
    assert gap.l[0] == pytest.approx(2.472001854)
    (chain,) = chains_of(proofs)
    assert chain.l == (F(repr(gap.l[1])), F("2.6"))
    assert gap.l[1] < 2.5
    assert not list(prove_along(diagram, range=(2.5, 2.6), branch="asymmetric", workers=ONE))


@pytest.mark.slow
def test_both_sheets_past_a_fold_are_proved():
    diagram = trace(Henon(Box(1), centre=0.49), (0, 3))
    (isolated,) = diagram.search(3)
    result = isolated.prove()
    assert [chain.l[1] for chain in chains_of(result.proofs)] == [3, 3]
    assert sorted(c.index_ranges()[0].index for c in chains_of(result.proofs)) == [1, 2]
    assert all(gap.expected and gap.l[1] < 2.02 for gap in result.gaps)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sides", "starts", "widths"),
    [((1,), [0, 1.25], [2e-4]), ((1, 1), [0, 0.8, 0.8, 2.4, 2.5], [4e-3, 1e-3, 1e-3])],
)
def test_whole_diagram(sides, starts, widths):
    diagram = trace(Henon(Box(*sides)), (0, 8))
    outcomes = [*prove_along(diagram), *prove_bifurcations(diagram)]
    assert all(outcome.expected for outcome in outcomes if isinstance(outcome, Refusal))
    points = [point.parameter for point in diagram.bifurcations]
    for chain, start in zip(chains_of(diagram.proofs), starts, strict=True):
        assert chain.l[0] <= start
        assert chain.l[1] == 8
        assert all(certificate.positive for certificate in chain.certificates)
        for gap in uncovered(chain.l, (part.l for part in chain.index_ranges())):
            assert any(max(abs(end - l) for end in gap) < 0.05 for l in points)
    rows = sorted(bifurcation_rows(outcomes), key=lambda row: row["l"])
    for row, point, width in zip(rows, diagram.bifurcations, widths, strict=True):
        assert row["l"][0] < point.parameter < row["l"][1] <= row["l"][0] + width
        assert row["multiplicity"] == point.multiplicity


@pytest.mark.parametrize("l", [0.5886933, 2.3654862])
def test_the_published_values_are_no_bifurcation_points(square, l):
    solution = square.at(l, "symmetric")[0]
    assert solution.prove().certificate.morse_index == solution.morse_index
