"""`henon trace` and `henon show`."""

import os
import subprocess
import sys

import pytest
from pytest import approx  # noqa: PT013

from continuation import Box, Semilinear, load, trace


def test_trace_reports_the_diagram_of_the_segment(henon, tmp_path):
    result = henon("trace", "Segment", "-o", tmp_path / "new folder" / "é.h5", "--json").json
    symmetric, asymmetric = result["branches"]
    [point] = result["bifurcations"]
    assert point == {
        "l": approx(1.21689586375, abs=1e-8),
        "kind": "branch",
        "multiplicity": 1,
        "branch": "symmetric",
        "children": ["asymmetric"],
    }
    fields = ("name", "parent", "l_min", "l_max", "copies")
    assert [symmetric[key] for key in fields] == ["symmetric", None, 0, 8, 1]
    assert [asymmetric[key] for key in fields] == [
        "asymmetric",
        "symmetric",
        approx(point["l"]),
        8,
        2,
    ]
    assert os.listdir(tmp_path / "new folder") == ["é.h5"]  # noqa: PTH208


def test_show_solves_at_the_values_asked_for(henon, traced_file, reference):
    rows = henon("show", traced_file, "--at", "0, 2", "--at", "3:4:1", "--json").json["solutions"]
    assert len(rows) == 7
    for row in rows:
        [known] = [
            each
            for each in reference["solutions"]
            if (each["domain"], each["branch"], each["l"]) == ("segment", row["branch"], row["l"])
        ]
        assert row["h1_norm"] == approx(known["h1_norm"], rel=1e-6)
        assert row["peak"] == approx(known["peak"], rel=1e-5)
        assert row["morse_index"] == known["morse_index"]
        assert len(row["mu"]) == 5
        assert row["mu"][0] == approx(-2, abs=1e-5)


def test_branch_narrows_show(henon, traced_file):
    result = henon("show", traced_file, "--at", "1,7/3", "--branch", "asymmetric", "--json").json
    assert [row["name"] for row in result["branches"]] == ["asymmetric"]
    assert [(row["branch"], row["l"]) for row in result["solutions"]] == [("asymmetric", 7 / 3)]


def test_tables_fit_80_columns_with_nothing_cut(henon, square, tmp_path):
    square.save(tmp_path / "square.h5")
    shown = henon("show", tmp_path / "square.h5", "--at", "8")
    assert (shown.status, shown.err) == (0, "")
    assert max(map(len, shown.out.splitlines())) <= 80
    assert "…" not in shown.out
    assert "2.37329" in shown.out
    assert all(shown.out.count(branch.name) >= 2 for branch in square.branches)


def test_a_title_stays_text_in_the_terminal(henon, traced_file):
    assert henon("trace", "1", "-o", traced_file, "--title", "[/b] \x1b[2J é").status == 0
    assert henon("show", traced_file).out.startswith("[/b] ?[2J é\n")


def test_a_range_that_starts_late_still_has_both_branches(henon, tmp_path):
    result = henon("trace", "segment", "--l", "3:4", "-o", tmp_path / "a.h5", "--json").json
    assert [(row["l_min"], row["l_max"]) for row in result["branches"]] == [(3, 4), (3, 4)]
    assert result["bifurcations"] == []


def test_search_adds_disconnected_branches_once(henon, tmp_path):
    path = tmp_path / "a.h5"
    command = ("trace", "segment", "--center", "0.49", "--l", "0:3.5", "--search", "3", "-o", path)
    first = henon(*command, "--json").json
    assert [(row["kind"], row["l"]) for row in first["bifurcations"]] == [
        ("fold", approx(1.982988, abs=1e-6))
    ]
    assert henon(*command, "--json").json == first
    norms = [row["h1_norm"] for row in henon("show", path, "--at", "3", "--json").json["solutions"]]
    assert sorted(norms) == approx([97.11546316, 107.5094922, 110.0367657], rel=1e-6)


def test_continuation_in_p(henon, tmp_path):
    command = ("trace", "segment", "-p", "2:4", "--l", "1.21689586375", "-o", tmp_path / "p.h5")
    [point] = henon(*command, "--json").json["bifurcations"]
    assert (point["p"], point["l"]) == (approx(3, abs=1e-7), 1.21689586375)


def test_a_mode_gives_a_sign_changing_branch(henon, tmp_path):
    assert henon("trace", "1", "--mode", "2", "--l", "0:0.5", "-o", tmp_path / "a.h5").status == 0
    [row] = henon("show", tmp_path / "a.h5", "--at", "0", "--json").json["solutions"]
    assert row["peak"] == approx(2 * 3.7081493546, rel=1e-6)  # two humps of half the width


def test_a_larger_range_extends_the_file_and_keeps_its_certificates(henon, tmp_path):
    path = tmp_path / "a.h5"
    assert henon("trace", "segment", "--l", "0:1", "-o", path).status == 0
    [proof] = henon("verify", path, "--at", "0", "--json").json["proofs"]
    for again in (("--l", "0:2"), ("--l", "0:1"), ("--l", "0:2", "--force")):
        result = henon("trace", "segment", "-o", path, "--json", *again).json
        assert [row["l_max"] for row in result["branches"]] == [2, 2]
        assert henon("show", path, "--json").json["proofs"] == [proof | {"checked": False}]


def test_a_tighter_tolerance_traces_again(henon, tmp_path):
    path = tmp_path / "a.h5"
    for asked, stored in (("1e-4", 1e-4), ("1e-7", 1e-7), ("1e-5", 1e-7)):
        assert henon("trace", "1", "--l", "0:1", "--tolerance", asked, "-o", path).status == 0
        assert load(path).tolerance == stored


@pytest.mark.parametrize("other", [("2",), ("1", "-p", "2"), ("1", "--centre", "0.4"), ("square",)])
def test_another_problem_is_overwritten_only_by_force(henon, traced_file, other):
    before = traced_file.read_bytes()
    command = ("trace", *other, "--l", "0:0.1", "-o", traced_file)
    refused = henon(*command)
    assert refused.status == 2
    assert "another problem" in refused.err
    assert "--force" in refused.err
    assert traced_file.read_bytes() == before
    assert henon(*command, "--force", "--json").json["range"] == [0, 0.1]


def test_a_diagram_of_the_users_equation_is_shown_but_not_solved(henon, tmp_path):
    path = tmp_path / "cubic.h5"
    trace(Semilinear(Box(1), lambda x, u, lam: lam * u - u**3), (0, 12)).save(path)
    assert henon("show", path, "--json").json["bifurcations"][0]["l"] == approx(9.8696044)
    assert henon("show", path, "--at", "10.5").status == 2


def test_help_has_examples_and_loads_no_numerical_library(henon):
    for command in ("run", "trace", "show", "verify", "check", "plot", "explore", "export"):
        assert f"henon {command} " in henon(command, "--help").out.split("Examples:")[1]
    process = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "continuation.cli", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "verify" in process.stdout
    assert "numpy" not in process.stderr
    assert henon("--version").out.startswith("henon 2.")


def test_a_terminal_without_greek_letters_gets_no_traceback(traced_file):
    process = subprocess.run(
        [sys.executable, "-m", "continuation.cli", "show", traced_file, "--at", "0"],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        check=True,
    )
    assert b"3.708149" in process.stdout
    assert process.stderr == b""
