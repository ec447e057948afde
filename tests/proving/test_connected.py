"""Whole diagrams as one theorem, and the false links that the checker must refuse."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb

from continuation import Box, Henon, load, trace
from continuation.diagram.aligning import aligned
from continuation.proving.bifurcations import BranchPoint
from continuation.proving.births import birth_certificate
from verification import NotProved, Symmetry, check, prove_curve
from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.environment import rigorous
from verification.bounds.models import space_of
from verification.claims.box_group import trivial_group
from verification.reading.outcomes import Proof
from verification.reading.report import Report
from verification.theorems.joints import arc_value
from verification.theorems.proofs import prove_birth

MIRROR = Symmetry((0,), (True,), 1)


@pytest.fixture(scope="module")
def diagram(whole_run):
    return load(whole_run[0] / "diagram.h5")


def only(diagram, kind):
    (proof,) = (proof for proof in diagram.proofs if proof.kind == kind)
    return proof


def with_claims(birth, **changes):
    arc = replace(birth.arc, claim=replace(birth.arc.claim, **changes))
    return replace(birth, arc=arc, parent=replace(birth.parent, **changes))


def test_the_segment_is_connected_at_the_known_point(diagram):
    rows = Report(diagram.proofs).rows()
    (point,) = rows["bifurcation_proofs"]
    assert rows["connected"]
    assert point["l"][0] < 1.21689586375 < point["l"][1] <= point["l"][0] + 1e-6
    assert point["children"] == [
        {"branch": "asymmetric", "connected": True, "direction": "forward"}
    ]
    child = next(row for row in rows["branch_proofs"] if row["branch"] == "asymmetric")
    assert child["born_at"] == point["l"]
    assert child["morse_index"] == [{"l": [point["l"][1], 1.5], "index": 1}]


def test_without_any_one_link_it_is_not_connected(diagram):
    """Only a piece at the far end of a curve can go without cutting the set."""
    links = [p for p in diagram.proofs if p.kind != "curve" or (p.l[0] > 1 and p.l[1] < 1.5)]
    links = [p for p in links if p.kind != "point"]
    assert {proof.kind for proof in links} == {"curve", "birth", "bifurcation"}
    for missing in links:
        report = Report(proof for proof in diagram.proofs if proof is not missing)
        assert not report.connected
        assert "Together the curves" not in report.text()


def test_a_child_offered_at_the_wrong_point_is_refused(diagram):
    birth = only(diagram, "birth").certificate.birth
    moved = birth.arc.parameter + np.eye(len(birth.arc.parameter))[0] * 1e-3
    with pytest.raises(NotProved):
        prove_birth(replace(birth, arc=replace(birth.arc, parameter=moved)))


def test_a_child_of_another_parent_is_not_joined(diagram):
    """−u is a true child too, but of the negative of the parent."""
    proof = only(diagram, "birth")
    birth = proof.certificate.birth
    parent = replace(birth.parent, coefficients=-birth.parent.coefficients)
    child = replace(birth.arc.claim, coefficients=-birth.arc.claim.coefficients)
    negative = replace(birth, parent=parent, arc=replace(birth.arc, claim=child))
    stranger = Proof(proof.branch, prove_birth(negative))
    report = Report([stranger, *(each for each in diagram.proofs if each is not proof)])
    assert not report.connected
    assert report.rows()["bifurcation_proofs"][0]["children"] == []


def test_a_birth_does_not_join_the_mirror_image_of_its_child(diagram):
    def mirrored(proof):
        if (proof.branch, proof.kind) != ("asymmetric", "curve"):
            return proof
        claim = proof.certificate.claim
        terms = np.array([MIRROR.act(term) for term in claim.coefficients])
        return Proof(proof.branch, prove_curve(replace(claim, coefficients=terms)))

    assert not Report(map(mirrored, diagram.proofs)).connected


def test_a_reversed_direction_is_refused(diagram):
    with pytest.raises(NotProved, match="direction forward"):
        check(replace(only(diagram, "birth").certificate, direction="backward"))


def test_an_enclosure_moved_off_the_point_is_refused(diagram):
    certificate = only(diagram, "bifurcation").certificate
    low, high = certificate.crossing.l
    with pytest.raises(NotProved, match="stated to lie in"):
        check(
            replace(certificate, crossing=replace(certificate.crossing, l=(high, 2 * high - low)))
        )


def test_an_imperfect_pitchfork_is_no_birth(diagram):
    birth = only(diagram, "birth").certificate.birth
    equation = replace(birth.parent.equation, centre=(F("0.499"),))
    with pytest.raises(NotProved, match="not a symmetry"):
        with_claims(birth, equation=equation)
    with pytest.raises(NotProved, match="not shown invertible"):
        prove_birth(with_claims(birth, equation=equation, group=trivial_group(1)))


@rigorous
def assert_points_lie_in_the_tube(diagram, proof, places):
    """l is only enclosed on the arc, so the point may also have slid along the branch."""
    arc, space = proof.certificate, space_of(proof.certificate.claim.equation)
    parameter = Polynomial.exact(arc.arc.parameter)
    for s in map(arb, places):
        point = diagram.at(float(parameter(s)), proof.branch)[0].prove().certificate
        distance = space.distance(arc_value(arc, s), Ball.exact(point.claim.coefficients[0]))
        assert distance < arc.radius + point.bounds.radius
        assert point.morse_index == arc.arms[0].morse_index


def test_point_proofs_near_the_birth_agree_with_its_tube(diagram):
    assert_points_lie_in_the_tube(diagram, only(diagram, "birth"), (-0.5, 0.9))


@pytest.mark.slow
def test_point_proofs_near_the_births_on_the_square_agree_with_their_tubes(square):
    for point in square.bifurcations:
        for name in point.children:
            child = square.branch(name).solutions[1]
            proof = Proof(name, birth_certificate(BranchPoint.of(point), child, np.inf))
            assert_points_lie_in_the_tube(square, proof, (0.9,))


def test_the_isolated_curve_is_proved_through_its_fold():
    diagram = trace(Henon(Box(1), centre=0.49), (1.9, 2.1))
    diagram.search(2.1)
    report = diagram.prove(jobs=1)
    (fold,) = report.rows()["bifurcation_proofs"]
    assert not report.gaps
    assert (fold["kind"], fold["unique"], sorted(fold["morse_index"])) == ("fold", True, [1, 2])
    assert fold["l"][0] < diagram.bifurcations[0].parameter < fold["l"][1] <= fold["l"][0] + 1e-6
    assert sorted(len(curve.sheets) for curve in report.statement.curves) == [1, 2]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sides", "p", "branches", "widths"),
    [
        ((1,), 3, 2, [1e-6]),
        ((1, 1), 3, 5, [2e-5, 1e-6, 1e-6]),
        ((1, 1), 2, None, None),
        ((1, 1.5), 3, 6, None),
    ],
)
def test_whole_diagram(sides, p, branches, widths):
    diagram = trace(Henon(Box(*sides), p=p), (0, 8))
    report = diagram.prove()
    rows = report.rows()
    assert rows["connected"]
    assert not report.gaps
    assert len(rows["branch_proofs"]) == (branches or len(diagram.branches))
    assert all(row["positive"] and row["l"][1] == 8 for row in rows["branch_proofs"])
    for k, (row, point) in enumerate(
        zip(rows["bifurcation_proofs"], diagram.bifurcations, strict=True)
    ):
        assert (
            row["l"][0]
            < point.parameter
            < row["l"][1]
            <= row["l"][0] + (widths[k] if widths else 1e-4)
        )
        assert (row["unique"], row["multiplicity"]) == (True, point.multiplicity)
        assert {child["branch"] for child in row["children"] if child["connected"]} == {
            *point.children
        }
    if widths:
        doubts = [gap for sheet in report.statement.sheets for gap in sheet.undecided()]
        assert len(doubts) == 2 * (len(sides) - 1)
        assert all(high - low < 2e-3 for low, high in doubts)


def test_a_child_that_is_stored_as_an_image_is_moved_onto_its_parent():
    """For p = 2 the three peaks keep the mirror that the parent's stored image does not suit."""
    stored = trace(Henon(Box(1, 1), p=2), (2.8, 3))

    def misfit(diagram):
        point = diagram.bifurcations[-1]
        start = diagram.branch(*point.children).solutions[0]
        return abs(start(0.25, 0.25) / point.solution(0.25, 0.25) - 1)

    assert misfit(stored) > 0.1
    assert misfit(aligned(stored)) < 1e-4
