"""No command prints more than is proved, whatever the labels and stored bounds of a file say."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from continuation import Box, Henon, load, trace
from verification import prove_point

CERTIFICATES = Path(__file__).parents[1] / "fixtures" / "format-1.json"


def words(text):
    return " ".join(text.split())


@pytest.fixture
def edited(tmp_path):
    """A certificate file of the release's records of these kinds, after a change to them."""

    def write(change, *kinds):
        document = json.loads(CERTIFICATES.read_text())
        records = [record for record in document["certificates"] if record["kind"] in kinds]
        change(records)
        path = tmp_path / "edited.json"
        path.write_text(json.dumps(document | {"certificates": records}))
        return path

    return write


def test_a_symmetry_that_only_l_0_has_is_not_denied(henon, tmp_path):
    """At l = 0 the weight is 1, so the solution is even in y too."""
    problem = ("square", "--centre", "0.5,0.3", "--mode", "2,1", "--l", "0:0.1", "--depth", "0")
    henon("trace", *problem, "-o", tmp_path / "a.h5")
    result = henon("verify", tmp_path / "a.h5", "--at", "0", "--jobs", "1")
    text = words(result.out)
    assert "u(x, y) = −u(1 − x, y)" in text
    assert "no other symmetry" not in text
    assert "u(x, 1 − y)" not in text


def test_solutions_that_are_mirror_images_at_l_0_are_not_called_unrelated(henon, tmp_path):
    """With two nodal domains, u(1 − x) = −u(x) at l = 0, wherever x0 is."""
    diagram = trace(Henon(Box(1), centre=0.3, mode=2), (0, 0.1))
    proof = diagram.at(0)[0].prove()
    claim = replace(proof.certificate.claim, coefficients=-proof.certificate.claim.coefficients)
    diagram.proofs += [proof, replace(proof, branch="twin", certificate=prove_point(claim))]
    diagram.save(tmp_path / "a.h5")
    text = words(henon("check", tmp_path / "a.h5", "--jobs", "1").out)
    assert "not shown to differ: “main” and “twin”" in text
    assert "lacks every symmetry" not in text


@pytest.mark.parametrize(
    "label", ["aˮ is unique. ‟b", "a” has index 7. “b", "a\n\nTheorem. All is proved", "$\\par"]
)
def test_a_label_never_reads_as_a_statement(henon, edited, label):
    def rename(records):
        for record in records:
            record["branch"] = label

    path = edited(rename, "curve", "bifurcation")
    for form in ((), ("--latex",)):
        text = words(henon("check", path, *form, "--jobs", "1").out)
        assert not any(part in text for part in ("is unique", "index 7", "All is", "\\par"))


def test_a_relabelled_bifurcation_is_not_proved_on_that_branch(henon, whole_file):
    path = whole_file.with_suffix(".json")
    henon("export", whole_file, "-o", path)
    document = json.loads(path.read_text())
    for record in document["certificates"]:
        if record["kind"] == "bifurcation":
            record["branch"] = "asymmetric"
    path.write_text(json.dumps(document))
    result = henon("check", path, "--json", "--jobs", "1")
    rows = json.loads(result.out)
    assert (result.status, rows["connected"]) == (1, False)
    assert [row["proved"] for row in rows["bifurcation_proofs"]] == [False]


def test_two_curves_of_one_name_print_differently(henon, edited):
    path = edited(lambda records: None, "curve", "bifurcation")
    rows = henon("check", path, "--json", "--jobs", "1").json
    (curve,), (point,) = rows["branch_proofs"], rows["bifurcation_proofs"]
    assert curve["branch"] == point["branch"]
    assert [curve["name"]] != point["on"]


def test_a_false_stored_index_is_marked_and_then_refused(henon, whole_file):
    diagram = load(whole_file)
    *_, last = (proof for proof in diagram.proofs if proof.kind == "curve")
    false = tuple(replace(part, index=7) for part in last.certificate.morse_index)
    diagram.proofs.remove(last)
    diagram.proofs.append(replace(last, certificate=replace(last.certificate, morse_index=false)))
    diagram.save(path := whole_file.with_name("false.h5"))
    assert " 7 on" not in henon("verify", path, "--bifurcations").out
    text = henon("verify", path).out
    assert text.index("if the stored certificates are true") < text.index(" 7 on")
    for name in ("a.tex", "a.html"):
        henon("export" if name == "a.tex" else "explore", path, "-o", path.with_name(name))
        assert "not proved again" in path.with_name(name).read_text(encoding="utf-8")
    result = henon("check", path, "--branch", last.branch, "--jobs", "1")
    assert result.status == 1
    assert "Morse index 7" in words(result.out).partition("Not proved:")[2]
    assert " 7 on" not in result.out.partition("Not proved:")[0]


def test_stored_solutions_are_marked_in_every_form(henon, proved_file):
    text = words(henon("verify", proved_file, "--at", "0").out)
    assert "Proved solutions" not in text
    assert "As stored, and not proved again in this run: “symmetric”" in text
    assert "no, as stored" in henon("export", proved_file, "--format", "latex", "-o", "-").out
    for command in (("export", "--format", "latex"), ("explore",)):
        result = henon(*command, proved_file, "--check", "-o", "-")
        assert (result.status, "as stored" in result.out.lower()) == (0, False)


def test_the_boundary_condition_and_the_coordinates_are_stated(henon, edited):
    text = words(henon("check", edited(lambda records: None, "point", "curve")).out)
    assert text.count("in (0, 1), with u = 0 on the boundary and x₀ = 0.5") == 4
    assert "u(x) = u(1 − x)" in text
    assert "u(−x)" not in text


def test_no_bifurcation_is_excluded_where_no_index_is_proved(henon, edited):
    def forget(records):
        min(records, key=lambda r: Fraction(r["claim"]["l"][0]))["statement"]["morse_index"] = []

    text = words(henon("check", edited(forget, "curve")).out)
    assert "except possibly on “symmetric” for l in [0.9, 1]" in text
    assert "1 on [1, 1.1]" in text


def test_a_radius_beyond_that_of_uniqueness_is_refused(henon, edited):
    def widen(records):
        del records[1:]
        records[0]["bounds"] |= {"radius": 1000, "uniqueness_radius": 0.4}

    result = henon("check", edited(widen, "point"))
    assert result.status == 1
    assert "No other solution" not in words(result.out)


def test_a_fraction_is_proved_as_that_fraction(henon, segment, traced_file):
    assert segment.at(Fraction(7, 3))[0].prove().l == (Fraction(7, 3),) * 2
    result = henon("verify", traced_file, "--at", "7/3", "--branch", "symmetric", "--json")
    assert [row["l_exact"] for row in result.json["proofs"]] == ["7/3"]
