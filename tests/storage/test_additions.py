"""What a user adds to a diagram's file stays, wherever it is and whatever it is."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from continuation import Box, Henon, load, trace
from continuation.storage.writing import DiagramWriter

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1.h5"
TABLE = np.array([(1, b"one"), (2, b"two")], dtype=[("n", "i4"), ("word", "S3")])


def annotate(path):
    """Add to every group and dataset, and return their names."""
    with h5py.File(path, "r+") as file:
        names = ["/"]
        file.visit(names.append)
        for name in names:
            file[name].attrs["unit"] = f"of {name}"
            if isinstance(file[name], h5py.Group):
                file[name]["energy"] = np.arange(3.0)
        file["read me"] = "a text, with é"
        file["mine/table"] = TABLE
        file["mine/" + "deep/" * 20 + "end"] = 1
        file["mine/type"] = np.dtype("f4")
        file["mine/again"] = file["branches/0"]
        file["branches/soft"] = h5py.SoftLink("/nowhere")
        file["certificates/outside"] = h5py.ExternalLink("absent.h5", "/")
        file["certificates/6"] = "not a certificate"
        file.create_dataset("problem/huge", (10**12,), "f8", chunks=(9,), compression="lzf")
        file.attrs["opaque"] = np.void(b"bytes")
        file["branches/1"].attrs["parent group"] = file["branches/0"].ref
    return names


def assert_annotated(path, names):
    with h5py.File(path) as file:
        for name in names:
            assert file[name].attrs["unit"] == f"of {name}"
            if isinstance(file[name], h5py.Group):
                assert list(file[name]["energy"]) == [0, 1, 2]
        assert file["read me"].asstr()[()] == "a text, with é"
        assert list(file["mine/table"]) == list(TABLE)
        assert file["mine/" + "deep/" * 20 + "end"][()] == 1
        assert file["mine/type"].dtype == "f4"
        assert file["mine/again"] == file["branches/0"]
        assert file["branches"].get("soft", getlink=True).path == "/nowhere"
        assert file["certificates"].get("outside", getlink=True).filename == "absent.h5"
        assert file["certificates/6"][()] == b"not a certificate"
        assert file["problem/huge"].shape == (10**12,)
        assert file.attrs["opaque"].tobytes() == b"bytes"
        assert file[file["branches/1"].attrs["parent group"]] == file["branches/0"]
        assert "kept" not in file


@pytest.mark.parametrize("version", [pytest.param(1, marks=pytest.mark.slow), 2])
def test_additions_survive_every_writer(henon, tmp_path, version):
    path = Path(shutil.copy(FORMAT_1, tmp_path / "diagram.h5"))
    if version == 2:
        diagram = load(path)
        path.unlink()
        diagram.save(path)
    names = annotate(path)
    assert len(henon("show", path, "--json").json["proofs"]) == 3
    for command in (
        ("verify", path, "--at", "1"),
        ("trace", "segment", "--l", "0:3", "-o", path),
        ("trace", "segment", "--l", "0:3", "--force", "-o", path),
    ):
        assert henon(*command).status == 0
        assert_annotated(path, names)
    load(path).save(path)
    load(path).save(path, force=True)
    trace(Henon(Box(1)), (0, 4)).save(path)
    assert_annotated(path, names)
    assert (load(path).range, len(load(path).proofs)) == ((0, 4), 7)
    with h5py.File(path) as file:
        assert file.attrs["format_version"] == 2


def test_a_new_trace_that_saves_on_the_way_leaves_additions_in_place(
    henon, traced_file, monkeypatch
):
    monkeypatch.setattr(DiagramWriter, "_is_due", lambda *_: True)
    with h5py.File(traced_file, "r+") as file:
        file["branches/1/energy"] = [1, 2]
    result = henon("trace", "segment", "--l", "0:1.5", "--force", "-o", traced_file)
    assert "kept" not in result.err
    with h5py.File(traced_file) as file:
        assert (list(file["branches/1/energy"]), "kept" in file) == ([1, 2], False)


def test_a_dimension_scale_survives_a_longer_range(henon, traced_file):
    with h5py.File(traced_file, "r+") as file:
        file["branches/0/parameter"].make_scale("l")
        file["branches/0/peak"].dims[0].attach_scale(file["branches/0/parameter"])
    assert henon("trace", "segment", "--l", "0:9", "-o", traced_file).status == 0
    with h5py.File(traced_file) as file:
        assert file["branches/0/peak"].dims[0]["l"][-1] == 9


def test_no_reference_is_left_dangling(henon, tmp_path):
    """The datasets of format 1 cannot grow, so they have to be replaced."""
    path = shutil.copy(FORMAT_1, tmp_path)
    with h5py.File(path, "r+") as file:
        file["branches/0/parameter"].make_scale("l")
        file["branches/0/peak"].dims[0].attach_scale(file["branches/0/parameter"])
        file.create_dataset("mine", data=[file["branches/1/mu"].ref], dtype=h5py.ref_dtype)
        mu = file["branches/1/mu"][:]
    assert "is now kept/" in henon("trace", path, "--l", "0:3").err
    with h5py.File(path) as file:
        np.testing.assert_array_equal(file[file["mine"][0]], mu)
        assert file["kept/branches/0/peak"].dims[0]["l"][-1] == 2
        assert file["branches/0/parameter"][-1] == 3


def test_an_addition_follows_its_point_to_a_new_number(traced_file):
    with h5py.File(traced_file, "r+") as file:
        file["bifurcations/0"].attrs["remark"] = "the pitchfork"
        file["bifurcations"].move("0", "1")
        file.copy("bifurcations/1", "bifurcations/0")
        del file["bifurcations/0"].attrs["remark"]
        file["bifurcations/0"].attrs["kind"] = "fold"
        file["bifurcations"].attrs["list_length"] = 2
    trace(Henon(Box(1)), (0, 2)).save(traced_file)
    with h5py.File(traced_file) as file:
        assert list(file["bifurcations"]) == ["0"]
        assert file["bifurcations/0"].attrs["remark"] == "the pitchfork"


@pytest.mark.parametrize("other", [("--l", "0:1"), ("--l", "0:2", "-p", "2")])
def test_an_addition_whose_place_is_gone_is_put_aside(henon, traced_file, other):
    with h5py.File(traced_file, "r+") as file:
        file["branches/1/energy"], file["log"] = [1, 2], "mine"
    result = henon("trace", "segment", *other, "--force", "-o", traced_file)
    assert result.status == 0
    assert "is now kept/branches" in result.err
    with h5py.File(traced_file) as file:
        assert (list(file["kept/branches/1/energy"]), file["log"][()]) == ([1, 2], b"mine")
        assert "branches/1/energy" not in file


def test_an_addition_under_a_name_that_is_needed_is_put_aside(henon, tmp_path):
    path = tmp_path / "a.h5"
    assert henon("trace", "segment", "--l", "0:1", "-o", path).status == 0
    with h5py.File(path, "r+") as file:
        file["branches/1/guess"] = [3]
    assert "branches/1 is now kept/branches/1" in henon("trace", "segment", "-o", path).err
    with h5py.File(path) as file:
        assert list(file["kept/branches/1/guess"]) == [3]
    assert len(load(path).branches) == 2


def test_an_addition_made_during_a_run_stays(proved_file):
    with DiagramWriter(proved_file, {}) as writer:
        diagram = writer.read()
        writer.save(diagram)
        with h5py.File(proved_file, "r+") as file:
            file["certificates/0/remark"] = "meanwhile"
            file.copy("certificates/0", "certificates/3")
            file["certificates/3"].attrs["branch"] = "from a colleague"
        writer.save(diagram)
    with h5py.File(proved_file) as file:
        assert file["certificates/0/remark"][()] == b"meanwhile"
    assert len(load(proved_file).proofs) == 4
