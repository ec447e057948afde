"""Each export is read back by the program that it is meant for."""

import json
import subprocess
import sys
from math import pi
from pathlib import Path

import meshio
import numpy as np
import pandas as pd
import pytest

from continuation import Box, Semilinear, load, trace
from continuation.errors import InputError
from continuation.exports import export

AUTO_PARSER = Path("/usr/lib/auto-07p/python")


@pytest.fixture(scope="module")
def bratu():
    return trace(Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u)), (0, 4))


def test_csv_holds_every_stored_point(square, tmp_path):
    (path,) = export(square, "csv", tmp_path / "square.csv")
    table = pd.read_csv(path)
    for branch in square.branches:
        rows = table[table.branch == branch.name]
        assert rows.l.to_numpy() == pytest.approx(branch.parameter, rel=1e-12)
        assert rows.peak.to_numpy() == pytest.approx(branch.peak, rel=1e-12)
        assert rows.filter(like="mu").to_numpy() == pytest.approx(branch.mu, abs=1e-12)
    points = table[table.point == "branch"].l
    assert sorted(points) == pytest.approx([0.5935397, 2.373294381, 2.459804235], abs=1e-6)
    assert sum(table.point == "birth") == 4
    assert table.morse_index.dtype == int


def test_csv_on_the_papers_grid_is_solved_not_interpolated(segment, reference, tmp_path):
    table = pd.read_csv(export(segment, "csv", tmp_path / "grid.csv", step=0.05)[0])
    assert list(table[table.branch == "symmetric"].l) == [k / 20 for k in range(161)]
    assert list(table[table.branch == "asymmetric"].l) == [k / 20 for k in range(25, 161)]
    table = table.set_index(["branch", "l"])
    for known in (item for item in reference["solutions"] if item["domain"] == "segment"):
        row = table.loc[known["branch"], known["l"]]
        assert row.h1_norm == pytest.approx(known["h1_norm"], rel=1e-6)
        assert row.morse_index == known["morse_index"]


def test_csv_has_both_sides_of_a_fold(bratu, tmp_path):
    table = pd.read_csv(export(bratu, "csv", tmp_path / "bratu.csv", at=[2])[0])
    assert list(table["λ"]) == [2, 2]
    assert sorted(table.peak) == pytest.approx([0.328952421, 2.895531265], rel=1e-5)


def test_without_f_only_the_stored_points_are_exported(bratu, tmp_path):
    bratu.save(tmp_path / "bratu.h5")
    loaded = load(tmp_path / "bratu.h5")
    table = pd.read_csv(export(loaded, "csv", tmp_path / "bratu.csv")[0])
    assert list(table[table.point == "fold"]["λ"]) == pytest.approx([3.513830719])
    assert len(meshio.read(export(loaded, "vtk", tmp_path / "bratu.vtu")[0]).point_data) >= 2
    with pytest.raises(InputError, match="problem="):
        export(loaded, "csv", tmp_path / "grid.csv", step=0.5)


def read_with_auto(path):
    """The labelled points, as AUTO's own parser sees them."""
    script = (
        "import json, sys; sys.path.insert(0, sys.argv[1]); from auto import parseB\n"
        "branches = parseB.parseBR(sys.argv[2])\n"
        "points = [b.getLabel(label) for b in branches for label in b.getLabels()]\n"
        "print(json.dumps([branches[0].coordnames, [len(b) for b in branches],"
        " [(p['BR'], p['TY name'], p['PT'], p[branches[0].coordnames[0]]) for p in points]]))"
    )
    command = [sys.executable, "-B", "-c", script, AUTO_PARSER, path]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.mark.skipif(not AUTO_PARSER.exists(), reason="Debian's auto-07p is not installed")
def test_autos_parser_reads_the_special_points(square, bratu, tmp_path):
    columns, lengths, points = read_with_auto(export(square, "auto", tmp_path / "b.square")[0])
    assert columns == ["l", "H1-NORM", "PEAK", "ASYMMETRY", "MORSE"]
    assert lengths == [len(branch.solutions) for branch in square.branches]
    found = sorted(l for _, kind, _, l in points if kind == "BP")
    assert found == pytest.approx([0.5935397, 2.373294381, 2.459804235], abs=1e-6)
    assert sorted(kind for _, kind, _, _ in points) == ["BP"] * 3 + ["EP"] * 10

    columns, _, points = read_with_auto(export(bratu, "auto", tmp_path / "b.bratu")[0])
    assert columns[0] == "lambda"
    assert [kind for _, kind, _, _ in points] == ["EP", "LP", "EP"]
    assert points[1][3] == pytest.approx(3.513830719)
    assert points[0][2] < 0 < points[2][2]  # stable below the fold, unstable above


def test_the_b_file_has_autos_fixed_columns(segment, tmp_path):
    lines = export(segment, "auto", tmp_path / "b.one", branch="asymmetric")[0].read_text()
    points = [line for line in lines.splitlines() if not line.startswith("   0")]
    assert {len(line) for line in points} == {19 * 6}
    assert points[0][:19] == "   2     1   9    1"
    assert float(points[0][19:38]) == pytest.approx(1.21689586375)


@pytest.mark.parametrize("suffix", [".vtu", ".vtk"])
@pytest.mark.parametrize("sides", [(2,), (1, 2), (1, 2, 3)])
def test_vtk_gives_back_a_known_solution_on_cells_that_fill_the_box(tmp_path, sides, suffix):
    def wave(x):
        return np.prod(np.broadcast_arrays(*map(lambda t, a: np.sin(pi * t / a), x, sides)), axis=0)

    eigenvalue = sum((pi / side) ** 2 for side in sides)
    diagram = trace(Semilinear(Box(*sides), lambda x, u, lam: lam * eigenvalue * wave(x)), (1, 2))
    mesh = meshio.read(export(diagram, "vtk", tmp_path / f"wave{suffix}", at=[1.5])[0])
    (u,) = mesh.point_data.values()
    assert u == pytest.approx(1.5 * wave(mesh.points.T[: len(sides)]), abs=1e-5)

    # In VTK's order, corners 1, 3 and 4 are the neighbours of corner 0, in a right-handed frame.
    corners = mesh.points[mesh.cells[0].data][..., : len(sides)]
    volumes = np.linalg.det(corners[:, [1, 3, 4][: len(sides)]] - corners[:, :1])
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(np.prod(sides))


def test_a_vtk_folder_has_a_file_for_each_solution(bratu, tmp_path):
    paths = export(bratu, "vtk", tmp_path / "solutions", at=[2])
    assert sorted(paths) == sorted((tmp_path / "solutions").iterdir())
    peaks = sorted(meshio.read(path).point_data["u"].max() for path in paths)
    assert peaks == pytest.approx([0.328952421, 2.895531265], rel=1e-5)


@pytest.mark.parametrize(
    ("format", "options", "cause"),
    [
        ("xlsx", {}, "unknown format"),
        ("csv", {"step": 0}, "positive"),
        ("csv", {"step": float("nan")}, "positive"),
        ("csv", {"step": 1e-9}, "longer"),
        ("csv", {"at": [9]}, "outside"),
        ("csv", {"at": [float("nan")]}, "outside"),
        ("csv", {"at": [1], "step": 1}, "not both"),
        ("csv", {"branch": "nameless"}, "nameless"),
        ("vtk", {"at": [1], "branch": "asymmetric"}, "runs from 1.2169"),
        ("auto", {"step": 1}, "csv and vtk"),
        ("latex", {}, "henon verify"),
        ("certificate", {}, "henon verify"),
    ],
)
def test_a_bad_request_names_its_cause_and_spares_the_file(
    segment, tmp_path, format, options, cause
):
    path = tmp_path / "old.vtu"
    path.write_text("old")
    with pytest.raises(InputError, match=cause):
        export(segment, format, path, **options)
    assert path.read_text() == "old"
