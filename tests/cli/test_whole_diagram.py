"""The whole diagram as one theorem: `run --prove all`, `verify` and `check`, in every form."""

import json
import subprocess
import sys

import pytest

import verification
from continuation import load

BIFURCATION = 1.21689586375  # by shooting
CONNECTED = "Together the curves form one connected set."


def words(text):
    return " ".join(text.split())


def test_run_proves_one_connected_set_and_writes_it_everywhere(whole_run):
    folder, result = whole_run
    assert result.status == 0
    assert max(map(len, result.out.splitlines())) <= 80
    files = [folder / name for name in ("proofs.txt", "proofs.tex", "explorer.html")]
    for text in (result.out, *(path.read_text(encoding="utf-8") for path in files)):
        assert CONNECTED in words(text)
        assert "It is not claimed that the equation has no other solutions." in words(text)
        assert "stored certificate" not in words(text)
    assert "“asymmetric” forward" in result.out
    assert "Not proved" not in result.out


def test_the_json_has_the_birth_and_no_gap(henon, whole_file):
    result = henon("check", whole_file, "--json", "--jobs", "1").json
    assert (result["connected"], result["unchecked"]) == (True, 0)
    (point,), (parent, child) = result["bifurcation_proofs"], result["branch_proofs"]
    low, high = point["l"]
    assert high - 1e-6 < low < BIFURCATION < high
    assert (point["kind"], point["unique"], point["multiplicity"]) == ("branch", True, 1)
    assert point["children"] == [
        {"branch": "asymmetric", "connected": True, "direction": "forward"}
    ]
    assert (parent["l"], parent["born_at"]) == ([1, 1.5], None)
    assert parent["morse_index"] == [{"l": [1, low], "index": 1}, {"l": [high, 1.5], "index": 2}]
    assert (child["l"], child["born_at"]) == ([high, 1.5], [low, high])
    assert child["morse_index"] == [{"l": [high, 1.5], "index": 1}]


def test_a_second_verify_proves_nothing_and_says_so(henon, whole_file):
    before = whole_file.read_bytes()
    for command in ("verify", "show"):
        text = words(henon(command, whole_file).out)
        assert "Theorem, if the stored certificates are true." in text
        assert CONNECTED in text
        result = henon(command, whole_file, "--json").json
        assert result["unchecked"] == len(load(whole_file).proofs)
        assert not any(r["checked"] for r in result["branch_proofs"] + result["bifurcation_proofs"])
    assert whole_file.read_bytes() == before


def test_details_add_the_radii(henon, whole_file):
    short, long = (words(henon("verify", whole_file, *more).out) for more in ((), ["--details"]))
    assert long.startswith(short)
    assert "is within" in long.removeprefix(short)


def test_one_branch_alone_is_not_said_to_be_born(henon, whole_file):
    result = henon("verify", whole_file, "--branch", "asymmetric", "--json").json
    assert [(r["branch"], r["born_at"]) for r in result["branch_proofs"]] == [("asymmetric", None)]


@pytest.mark.parametrize("kind", [pytest.param("bifurcation", marks=pytest.mark.slow), "birth"])
def test_a_missing_link_is_seen_and_then_proved_again(henon, whole_file, kind):
    diagram = load(whole_file)
    diagram.proofs = [proof for proof in diagram.proofs if proof.kind != kind]
    diagram.save(path := whole_file.with_name("part.h5"))
    assert not henon("show", path, "--json").json["connected"]
    assert CONNECTED not in words(henon("show", path).out)
    result = henon("verify", path, "--json", "--jobs", "1").json
    assert (result["connected"], result["unchecked"]) == (True, len(diagram.proofs))


@pytest.mark.slow
def test_the_checker_alone_prints_the_same_theorem(henon, whole_file):
    path = whole_file.with_suffix(".json")
    assert henon("export", whole_file, "-o", path).status == 0
    command = [sys.executable, "-m", "verification", path, "--latex"]
    alone = subprocess.check_output(command, encoding="utf-8")
    result = henon("check", whole_file, "--latex", "--jobs", "1")
    assert result.out.startswith("\\begin{theorem}\nConsider")
    assert alone.startswith(result.out)
    assert len(json.loads(path.read_text())["certificates"]) == len(load(whole_file).proofs)


def test_python_proves_with_jobs_and_checks_a_proof(whole_file):
    diagram = load(whole_file)
    report = diagram.prove(jobs=1)
    assert (report.connected, report.gaps) == (True, [])
    assert CONNECTED in words(repr(report))
    piece = diagram.branch("asymmetric").prove((1.4, 1.41), jobs=1)
    proofs = [diagram.at(1.1)[0].prove(jobs=1), diagram.bifurcations[0].prove(jobs=1)]
    assert [proof.kind for proof in [*proofs, *piece.proofs]] == ["point", "bifurcation", "curve"]
    verification.check(proofs[0])
    verification.check(proofs[0].certificate)
