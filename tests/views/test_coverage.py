"""No view says that more is proved than the proofs state."""

import copy
from dataclasses import replace
from fractions import Fraction

import pytest
from matplotlib.figure import Figure

from continuation import Box, Henon, load, trace
from continuation.proving.dispatch import prove_diagram, prove_points
from continuation.views.coverage import coverage
from continuation.views.explorer_page import page_data
from continuation.views.figures import plot_tree
from continuation.views.smooth_curves import Curve


def test_the_page_calls_proved_only_the_exact_points_and_the_range(proved_segment, crossing):
    headings = {}
    for branch in page_data(proved_segment, "segment.h5", None)["branches"]:
        for stop in branch["stops"]:
            l, verdict = stop["parameter"], stop["verdict"]
            low, high = (2.5, 3) if branch["name"] == "asymmetric" else crossing
            in_range = low <= l <= high
            assert verdict["proved"] == (l in (0, 2, 7 / 3) or in_range or stop["kernel"] > 0)
            assert verdict["proved"] != bool(verdict["commands"])
            headings[verdict["heading"]] = " ".join(verdict["sentences"])
    assert "Proved at l = 7/3" in headings
    assert "for every l in [2.5, 3]" in headings["On a proved curve"]
    assert "computed, not proved" in headings["Bifurcation proved"]


def test_a_proof_marks_its_own_side_of_a_fold():
    diagram = trace(Henon(Box(1), centre=(0.49,)), (0, 4))
    diagram.search(3)
    folded = diagram.branches[1]
    list(prove_points(diagram, [Fraction(3)], branch=folded.name))
    list(prove_diagram(diagram, points=False, range=(3, 3.25), branch=folded.name))
    curve = Curve(diagram, folded)
    norms = {"point": set(), "curve": set()}
    for proof in [proof for proof in diagram.proofs if proof.l[0] == 3]:
        diagram.proofs[:] = [proof]
        found = coverage(diagram, curve)
        (place,) = found.points + found.ranges
        ends = [place.position] if found.points else [place.start, place.stop]
        norms[proof.kind].add(min(curve.at(end, curve.measures["h1_norm"]) for end in ends))
    for drawn in norms.values():
        assert sorted(drawn) == pytest.approx([107.5094922, 110.0367657], rel=2e-3)


def test_a_proof_of_another_solution_is_not_marked(proved_segment, square):
    diagram = copy.copy(square)
    branch = diagram.branches[0]
    diagram.proofs = [replace(proof, branch=branch.name) for proof in proved_segment.proofs[:1]]
    assert coverage(diagram, Curve(diagram, branch)).points == []


def drawn(ax, kind):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == kind]


def test_a_proved_birth_is_drawn_from_its_very_point(whole_file):
    diagram = load(whole_file)
    ax = plot_tree(diagram, Figure().subplots())
    assert (len(drawn(ax, "proved birth")), drawn(ax, "computed")) == (1, [])
    assert "only computed" not in [text.get_text() for text in ax.get_legend().texts]
    first = page_data(diagram, "a.h5", "asymmetric")["branches"][0]["stops"][0]["verdict"]
    assert "“asymmetric” starts at that point, and runs forward in l." in first["sentences"][0]

    diagram.proofs = [proof for proof in diagram.proofs if proof.kind != "birth"]
    ax = plot_tree(diagram, Figure().subplots())
    assert (len(drawn(ax, "birth")), len(drawn(ax, "computed"))) == (1, 1)


def test_a_proved_fold_is_drawn_through_and_alone_marks_both_its_arms(quintic):
    ax = quintic.plot(Figure().subplots())
    assert drawn(ax, "computed") + drawn(ax, "fold") + drawn(ax, "branch point") == []
    assert drawn(ax, "proved fold")[0][:, 0] == pytest.approx([0.775425], abs=1e-6)

    diagram = copy.copy(quintic)
    diagram.proofs = [proof for proof in quintic.proofs if proof.kind == "fold"]
    found = coverage(diagram, Curve(diagram, diagram.branch("symmetric")))
    (fold,), (before, after) = found.bifurcations, sorted(found.ranges)
    assert before.start < before.stop == fold == after.start < after.stop
