"""Lists, repeated options, paths and encodings, as people type and redirect them."""

import io
import json
import sys
from contextlib import redirect_stdout

import pytest

from continuation import load
from continuation.cli import execute
from continuation.cli.spelling import spelt_for


@pytest.mark.parametrize(
    "words",
    [
        "FILE --at 0 1",
        "--at 0 1 FILE",
        "--at=0 1 --json FILE",
        "--at 0 FILE --at 1",
        "--at 0, 1 -- FILE",
    ],
)
def test_values_may_follow_each_other(henon, traced_file, words):
    result = henon("show", "--json", *(traced_file if w == "FILE" else w for w in words.split()))
    assert [row["l"] for row in result.json["solutions"]] == [0, 1]


@pytest.mark.parametrize(
    "words", ["--search 0.1 0.2 1", "1 --search 0.1 --search 0.2", "--search 0.1 segment 0.2"]
)
def test_a_list_does_not_swallow_the_domain(henon, tmp_path, words):
    assert henon("trace", *words.split(), "--l", "0:0.2", "-o", tmp_path / "a.h5").status == 0
    assert load(tmp_path / "a.h5").searched == [0.1, 0.2]


@pytest.mark.parametrize("words", ["--branch A --branch B", "--branch A,B", "--branch A B"])
def test_several_branches(henon, square, tmp_path, words):
    path, names = tmp_path / "a.h5", [branch.name for branch in square.branches[1:3]]
    square.save(path)
    chosen = words.replace("A", names[0]).replace("B", names[1]).split()
    assert [row["name"] for row in henon("show", path, *chosen, "--json").json["branches"]] == names
    lines = henon("export", path, *chosen, "--format", "csv", "-o", "-").out.splitlines()
    assert {line.split(",")[0] for line in lines[1:]} == set(names)


def test_several_branches_are_proved_checked_and_drawn(henon, proved_file, tmp_path):
    both = ("--branch", "symmetric", "--branch", "asymmetric")
    for command in (("verify", proved_file, "--at", "2"), ("check", proved_file)):
        rows = henon(*command, *both, "--json").json["proofs"]
        assert {row["branch"] for row in rows} == {"symmetric", "asymmetric"}
    assert henon("plot", proved_file, *both, "-o", tmp_path / "a.svg").status == 0
    assert henon("plot", proved_file, "-o", tmp_path / "b.svg").status == 0
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


def test_a_tilde_is_the_home_folder(henon, segment, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    segment.save("~/a.h5")
    assert len(load("~/a.h5").branches) == 2
    for command in (
        "trace segment --output=~/a.h5",
        "verify ~/a.h5 --at 0",
        "check ~/a.h5",
        "export ~/a.h5 --output=~/a.csv",
        "export ~/a.h5 -o~/a.json",
    ):
        assert henon(*command.split()).status == 0
    assert {path.name for path in tmp_path.rglob("*")} == {"home", "a.h5", "a.csv", "a.json"}


def test_a_dash_is_a_standard_stream(henon, proved_file, monkeypatch):
    monkeypatch.chdir(proved_file.parent)
    text = henon("export", proved_file, "--format", "certificate", "-o", "-").out
    assert len(json.loads(text)["certificates"]) == 3
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert len(henon("check", "-", "--json").json["proofs"]) == 3
    with redirect_stdout(io.TextIOWrapper(io.BytesIO())) as out:
        assert execute(["plot", str(proved_file), "-o", "-"]) == 0
    assert out.buffer.getvalue().startswith(b"\x89PNG")
    for command in ("trace segment -o -", "run segment -o -", "verify - --at 0"):
        assert "cannot be a stream" in henon(*command.split()).err
    assert list(proved_file.parent.iterdir()) == [proved_file]


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.CSV", "branch,"), ("a.json", "{"), ("a.tex", "\\doc"), ("a.vtu", "<?xml")],
)
def test_the_ending_tells_the_format(henon, proved_file, name, start):
    assert henon("export", proved_file, "-o", proved_file.with_name(name)).status == 0
    assert proved_file.with_name(name).read_text(encoding="utf-8").startswith(start)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "latin-1", "cp932", "utf-16"])
def test_any_encoding_gets_words_and_straight_tables(traced_file, encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as out:
        assert execute(["show", str(traced_file), "--at", "2"]) == 0
    text = out.buffer.getvalue().decode(encoding)
    assert not {"\\", "?"} & set(text)
    heading, *_, row = text.split("Solutions (computed)")[1].strip().splitlines()
    if encoding != "cp932":  # whose signs are two columns wide
        assert row[heading.index("Morse") + 4] in "12"


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("−Δu = λu − u³", "-Laplace u = lambda u - u^3"),
        ("‖∇u‖ ≤ 10⁻¹², μ₁ ∈ [0, 2π]", "||grad u|| <= 10^-12, mu_1 in [0, 2pi]"),
        ("Hénon 図", "Henon ?"),
    ],
)
def test_spelling(text, spelt):
    assert spelt_for(text, "ascii") == spelt


@pytest.mark.parametrize("command", ["show", "trace segment -o"])
def test_notes_are_shown(henon, traced_file, command):
    diagram = load(traced_file)
    diagram.notes.append("the index is in doubt near l = 3")
    diagram.save(traced_file)
    result = henon(*command.split(), traced_file)
    assert "- the index is in doubt near l = 3" in result.out
    assert "in doubt" in henon(*command.split(), traced_file, "--json").err


def test_show_reports_progress_on_a_terminal(traced_file, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert execute(["show", str(traced_file), "--at", "0:1:0.5"]) == 0
    assert "Solving" in sys.stderr.getvalue()
