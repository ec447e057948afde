"""`henon run`, `verify` and `check`, and the commands that write figures and exports."""

import json
from fractions import Fraction

import h5py
import pytest

from continuation import load


def test_run_does_the_main_job(henon, tmp_path, reference):
    folder = tmp_path / "mes résultats"
    result = henon("run", "segment", "-o", folder, "--json").json
    assert [len(result[name]) for name in ("branches", "bifurcations", "solutions")] == [2, 1, 5]
    known = {(r["branch"], r["l"]): r for r in reference["solutions"] if r["domain"] == "segment"}
    assert len(result["proofs"]) == 5
    for row in result["proofs"]:
        true = known[row["branch"], row["l"]]
        assert (row["proved"], row["positive"]) == (True, True)
        assert row["morse_index"] == true["morse_index"]
        for name in ("h1_norm", "peak"):
            assert row[name][0] * (1 - 1e-10) <= true[name] <= row[name][1] * (1 + 1e-10)
    assert {".h5", ".html", ".png"} <= {path.suffix for path in folder.iterdir()}
    assert sorted(result["files"]) == sorted(str(path) for path in folder.iterdir())
    assert len(load(folder / "diagram.h5").proofs) == 5


def test_run_goes_on_where_it_cannot_prove(henon, tmp_path):
    result = henon("run", "segment", "-p", "1.5", "--l", "0:1", "-o", tmp_path)
    assert result.status == 0
    assert "Nothing is proved" in result.err
    assert "Found 1 branch and 0 bifurcation points" in result.out
    refused = henon("verify", tmp_path / "diagram.h5", "--at", "1", "--json")
    [row] = json.loads(refused.out)["proofs"]
    assert (refused.status, row["proved"]) == (1, False)
    assert "p is 1.5" in row["reason"]


def test_a_decimal_is_proved_exactly(henon, traced_file):
    result = henon("verify", traced_file, "--at", "1.37", "--branch", "symmetric")
    assert result.status == 0
    assert max(map(len, result.out.splitlines())) <= 80
    assert "1.37" in result.out
    [proof] = load(traced_file).proofs
    assert proof.l[0] == Fraction(137, 100)


def test_stored_proofs_are_redone_only_for_a_smaller_radius(henon, proved_file):
    before = proved_file.read_bytes()
    rows = henon("verify", proved_file, "--at", "2", "--json").json["proofs"]
    assert [row["l"] for row in rows] == [2, 2]
    assert (
        henon("verify", proved_file, "--at", "2", "--radius", "1", "--json").json["proofs"] == rows
    )
    assert "as stored: 2 certificates" in henon("verify", proved_file, "--at", "2").err
    assert proved_file.read_bytes() == before
    radius = min(row["radius"] for row in rows) / 2
    tighter = henon("verify", proved_file, "--at", "2", "--radius", radius, "--json").json["proofs"]
    assert [row["radius"] <= radius for row in tighter] == [True, True]
    assert len(load(proved_file).proofs) == 3


def test_a_refusal_gives_status_1_and_the_rest_is_saved(henon, traced_file):
    request = ("--at", "0,8", "--radius", "1e-14", "--branch", "symmetric")
    result = henon("verify", traced_file, *request, "--json")
    good, bad = json.loads(result.out)["proofs"]
    assert (result.status, good["proved"], bad["proved"]) == (1, True, False)
    assert "1e-14" in bad["reason"]
    assert len(load(traced_file).proofs) == 1


def test_results_do_not_depend_on_the_number_of_jobs(henon, traced_file, proved_file):
    alone = henon("verify", traced_file, "--at", "0,2", "--jobs", "1", "--json").json
    assert alone == henon("check", proved_file, "--json").json


def test_branches_and_bifurcations_together(henon, traced_file):
    command = ("verify", traced_file, "--along", "--l", "2:2.2", "--bifurcations")
    result = henon(*command, "--json").json
    assert sorted((row["branch"], row["l"], row["proved"]) for row in result["branch_proofs"]) == [
        ("asymmetric", [2, 2.2], True),
        ("symmetric", [2, 2.2], True),
    ]
    [point] = result["bifurcation_proofs"]
    assert point["l"][0] < 1.21689586375 < point["l"][1]
    assert (point["proved"], point["multiplicity"]) == (True, 1)
    assert not result["connected"]
    assert sorted(row["branch"] for row in result["neighbourhoods"]) == ["asymmetric", "symmetric"]
    assert "[2, 2.2]" in " ".join(henon(*command).out.split())
    assert henon("check", traced_file, "--json").json == result


def test_check_reads_a_certificate_saved_again_on_windows(henon, proved_file, tmp_path):
    path = tmp_path / "certificats à vérifier.json"
    assert henon("export", proved_file, "--format", "Certificate", "-o", path).status == 0
    path.write_text(path.read_text(encoding="utf-8"), encoding="utf-8-sig", newline="\r\n")
    rows = henon("check", path, "--json").json["proofs"]
    assert [row["proved"] for row in rows] == [True] * 3
    assert "Proved again: 1 of 1 certificate." in henon("check", path, "--branch", "asymmetric").out


def test_check_fails_on_an_altered_coefficient(henon, proved_file):
    with h5py.File(proved_file, "r+") as file:
        first = file["certificates/0"]
        name = first.visit(lambda name: name if name.endswith("coefficients") else None)
        first[name][...] *= 1.01
    result = henon("check", proved_file, "--json")
    assert result.status == 1
    assert sorted(row["proved"] for row in json.loads(result.out)["proofs"]) == [False, True, True]


def test_check_says_when_there_is_nothing_to_check(henon, traced_file):
    result = henon("check", traced_file, "--json")
    assert (result.json["proofs"], result.json["connected"]) == ([], False)
    assert "nothing was checked" in result.err


@pytest.mark.parametrize(
    ("command", "name", "mark"),
    [
        (("plot", "--measure", "peak"), "a b.png", b"\x89PNG"),
        (("plot", "--kind", "Gallery", "--at", "2"), "é.pdf", b"%PDF"),
        (("explore", "--title", "Mon titre"), "page.html", b"Mon titre"),
        (("export", "--format", "csv", "--step", "4"), "table.csv", b"1824.94"),
        (("export", "--format", "latex"), "table.tex", b"\\begin{tabular}"),
    ],
)
def test_outputs_are_written(henon, proved_file, tmp_path, command, name, mark):
    result = henon(command[0], proved_file, *command[1:], "-o", tmp_path / name)
    assert (result.status, result.out) == (0, "")
    assert mark in (tmp_path / name).read_bytes()
