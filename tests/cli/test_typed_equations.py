"""Typed equations on the command line, and `henon follow`."""

import csv
import io
import shlex
import shutil
from math import pi

import h5py
import pytest
from pytest import approx  # noqa: PT013

from continuation import Box, InputError, Semilinear, load, trace
from continuation.cli.spots import spot_values

BRATU_FOLD = 3.513830719


@pytest.fixture
def typed(henon, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: henon(*shlex.split(line))


@pytest.fixture(scope="module")
def stored(henon, tmp_path_factory):
    """−u″ = p·exp(a·u), which folds at Bratu's value over a."""
    path = tmp_path_factory.mktemp("formula") / "a.h5"
    line = "trace segment --equation 'p exp(a u)' --set a=2 --range 0.5:2 -o"
    assert henon(*shlex.split(line), path).status == 0
    return path


@pytest.fixture
def bratu(stored, tmp_path):
    return shutil.copy(stored, tmp_path / "a.h5")


def test_the_square_folds_where_it_should(typed):
    result = typed("trace square --equation '−Δu = λe^u' --range 1:7 -o a.h5 --json").json
    assert [row["l"] for row in result["bifurcations"]] == approx([6.808124423], rel=1e-7)
    rows = typed("show a.h5 --at 5 --json").json["solutions"]
    assert [row["h1_norm"] for row in rows] == approx([1.34925334480, 5.79303946647], rel=1e-7)


def test_tables_use_the_parameters_name_and_json_uses_l(typed, bratu):
    assert "from p" in typed("show a.h5").out
    assert "p = 9 is outside" in typed("show a.h5 --at 9").err
    result = typed("show a.h5 --at 1 --json").json
    assert (result["parameter"], result["solutions"][0]["l"]) == ("p", 1)
    assert result["bifurcations"][0]["l"] == approx(BRATU_FOLD / 2)


def test_the_file_alone_is_enough(typed, bratu, tmp_path):
    assert typed("trace a.h5 --range 0.1:1 --json").json["range"] == [0.1, 2]
    assert typed("trace a.h5 --search 1 --json").json["range"] == [0.1, 2]
    assert len(typed("show a.h5 --at 0.2 --json").json["solutions"]) == 2
    for line in ("export a.h5 --at 1.1 -o a.csv", "explore a.h5 -o a.html", "check a.h5"):
        assert typed(line).status == 0
    assert "the file has its own" in typed("trace a.h5 --set a=3").err
    assert "in place" in typed("trace a.h5 -o b.h5").err
    assert "no such file" in typed("run absent.h5").err
    same = "trace 1 --equation 'p*exp(a*u)' --l 0.5:2 -o a.h5 --set a="
    assert "Went on" in typed(same + "2.0").err
    assert "another problem" in typed(same + "3").err


def test_a_python_function_cannot_be_resumed_from_its_file(typed, tmp_path):
    trace(Semilinear(Box(1), lambda x, u, lam: lam + u), (0, 1)).save(tmp_path / "a.h5")
    assert "from Python" in typed("trace a.h5 --range 0:2").err


def test_run_gives_each_problem_its_own_folder(typed, tmp_path, monkeypatch):
    monkeypatch.setattr("continuation.cli.run_outputs.write_figure", lambda *_, **__: None)
    for options in ("", "--boundary 'left: neumann'", ""):
        result = typed(f"run segment --equation 'lam - u' --range 0:1 {options} --json").json
        assert [row["l"] for row in result["solutions"]] == [0.2, 0.6, 1]
    folders = [path.name for path in tmp_path.iterdir()]
    assert [name[:-6] for name in folders] == ["lam-u-on-segment-"] * 2
    assert typed(f"run {folders[0]} --range 0:2 --prove none --json").json["range"] == [0, 2]
    assert typed(f"show {folders[0]} --json").json["range"] == [0, 2]


def test_spots_are_round_and_lie_where_there_are_solutions(stored):
    assert [str(value) for value in spot_values(load(stored), None)] == ["1/2", "1", "3/2"]


def test_start_and_guess_choose_the_first_solution(typed):
    line = "trace 1 --equation 'lam exp(u)' --range 1:2 --start 2 --guess '3 sin(pi x)' -o a.h5"
    assert typed(line).status == 0
    assert [row["morse_index"] for row in typed("show a.h5 --at 1.5 --json").json["solutions"]] == [
        1
    ]


def test_children_left_out_by_an_interruption_are_not_blamed_on_the_depth(typed, tmp_path):
    typed("trace segment --depth 0 -o a.h5")
    diagram = load(tmp_path / "a.h5")
    diagram.complete = False
    diagram.save(tmp_path / "b.h5")
    out = " ".join(typed("show b.h5").out.split())
    assert "the same command that began this trace goes on" in out
    assert "--depth" not in out


def test_depth_leaves_children_out_and_a_larger_one_goes_on(typed):
    line = "trace '[-pi/2,pi/2]' --equation 'k u - u³' --range -1:pi -o a.h5"
    assert "larger --depth" in typed(line + " --depth 0").out
    result = typed(line + " --depth 1 --json").json
    assert (len(result["branches"]), result["range"]) == (2, [-1, pi])
    assert [(row["l"], "unexplored" in row) for row in result["bifurcations"]] == [
        (approx(1), False)
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--equation lam*u", "--range"),
        ("--equation 'a*u + b' --range 0:1", "▸"),
        ("--equation 'lam*z' --range 0:1", "▸"),
        ("--equation 'lam*(u' --range 0:1", "▸"),
        ("--equation '__import__(1)' --range 0:1", "▸"),
        ("--equation lam*u --range 0:1 -p 2", "Hénon"),
        ("--equation lam*u --range 0:1 --set a", "NAME=VALUE"),
        ("--equation lam*a --range 0:1 --set a=1 a=2", "twice"),
        ("--equation lam*list_length --range 0:1 --set list_length=1", "rename"),
        ("--equation lam*u --range 0:1 --boundary periodic", "neumann"),
        ("--equation lam*u --range 0:1 --boundary 'front: neumann'", "face"),
        ("--equation lam*u --range 0:1 --start 2", "outside"),
        ("--equation lam*u --range 0:1 --l 0:2", "one value"),
        ("--equation lam*u --range 0:1 --depth -1", "depth"),
        ("--boundary neumann", "--equation"),
    ],
)
def test_mistakes_get_one_line(typed, tmp_path, options, cause):
    result = typed(f"trace square {options} -o a.h5")
    [line] = result.err.splitlines()
    assert (result.status, cause in line) == (2, True), line
    assert list(tmp_path.iterdir()) == []


def test_a_fold_is_followed_stored_drawn_and_exported(typed, bratu, tmp_path):
    [row] = typed("follow a.h5 --vary a=1:3 --at 1.5 --json").json["loci"]
    assert row["at"] == [[1.5, approx(BRATU_FOLD / 1.5, rel=1e-7)]]
    assert typed("follow a.h5 --vary a=1:4").status == 0  # which covers the first
    assert typed("trace a.h5 --force").status == 0
    trace(load(bratu).problem, (0.5, 2)).save(bratu)
    rows = list(csv.DictReader(io.StringIO(typed("export a.h5 --format locus -o -").out)))
    assert {row["locus"] for row in rows} == {"1"}
    assert {float(rows[k]["a"]) for k in (0, -1)} == {1, 4}
    assert all(float(row["a"]) * float(row["p"]) == approx(BRATU_FOLD) for row in rows)
    assert typed("plot a.h5 --kind locus -o a.png").status == 0
    assert "a 1 to 4" in typed("show a.h5").out
    with h5py.File(bratu, "r+") as file:
        file["loci/0/second"][0] = float("nan")
    with pytest.raises(InputError, match="damaged"):
        load(bratu)


def test_henons_point_is_followed_in_p(henon, traced_file):
    [row] = henon("follow", traced_file, "--vary", "p=2.5:3", "--at", "3", "--json").json["loci"]
    assert row["at"] == [[3, approx(1.21689586375)]]
    assert len(load(traced_file).loci) == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("follow a.h5 --vary b=1:3", "has a"),
        ("follow a.h5 --vary a=3:4", "a = 2"),
        ("follow a.h5 --vary a=1:3 --at 5", "must lie"),
        ("plot a.h5 --kind locus -o a.png", "henon follow"),
    ],
)
def test_what_cannot_be_followed(typed, bratu, line, cause):
    result = typed(line)
    assert (result.status, cause in result.err) == (2, True), result.err


def test_plot_takes_a_window_a_size_and_scales(typed, bratu, tmp_path):
    from PIL import Image

    looks = "--window 1:2 --size 10.16x7.62cm --xscale log --yscale linear --lines stability"
    assert typed(f"plot a.h5 {looks} --measure peak --no-equation -o a.png").status == 0
    with Image.open(tmp_path / "a.png") as image:
        assert [side / image.info["dpi"][0] for side in image.size] == approx([4, 3], rel=0.01)
    assert typed("plot a.h5 -o a.eps").status == 0
    assert (tmp_path / "a.eps").read_bytes().startswith(b"%!PS-Adobe")
    assert "linear, log" in typed("plot a.h5 --xscale cubic -o a.png").err
