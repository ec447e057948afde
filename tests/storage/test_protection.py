"""No command replaces a diagram, a certificate or a read-only file unasked."""

import json
import shutil

import h5py
import pytest

from continuation import InputError, load
from continuation.exports import export

WRITERS = [
    ("export --format csv", "other.h5"),
    ("export --format auto", "other.h5"),
    ("export --format latex", "other.h5"),
    ("export --format certificate --branch asymmetric", "other.json"),
    ("export --at 2", "other.vtu"),
    ("explore", "other.h5"),
    ("plot", "other.png"),
]


@pytest.fixture(params=["diagram", "certificates"])
def precious(request, proved_file, tmp_path):
    if request.param == "diagram":
        return shutil.copy(proved_file, tmp_path / "precious")
    return export(load(proved_file), "certificate", tmp_path / "precious")[0]


@pytest.mark.parametrize(("command", "name"), WRITERS)
def test_an_output_does_not_replace_proofs(henon, proved_file, precious, command, name):
    target = precious.rename(precious.with_name(name))
    before, (verb, *options) = target.read_bytes(), command.split()
    refused = henon(verb, proved_file, *options, "-o", target)
    assert refused.status == 2
    assert " certificates" in refused.err
    assert "--force" in refused.err
    assert target.read_bytes() == before
    assert sorted(target.parent.iterdir()) == sorted([target, proved_file])


@pytest.mark.parametrize("command", ["export FILE --format csv", "trace segment -p 2 --l 0:0.1"])
def test_force_says_what_goes(henon, proved_file, precious, command):
    words = [proved_file if word == "FILE" else word for word in command.split()]
    before = precious.read_bytes()
    assert "3 certificates" in henon(*words, "-o", precious).err
    assert precious.read_bytes() == before
    forced = henon(*words, "-o", precious, "--force")
    assert forced.status == 0
    assert "drops" in forced.err
    assert "3 certificates" in forced.err
    assert precious.read_bytes() != before


def test_python_is_held_to_the_same(segment, precious):
    with pytest.raises(InputError, match="3 certificates"):
        export(segment, "csv", precious)


def test_force_on_a_damaged_diagram_names_all_that_goes(henon, proved_file):
    with h5py.File(proved_file, "r+") as file:
        file["log"] = "mine"
        del file["branches/0/peak"]
    command = ("trace", "segment", "--l", "0:0.1", "-o", proved_file)
    assert "3 certificates" in henon(*command).err
    assert "3 certificates" in henon(*command, "--force").err
    with h5py.File(proved_file) as file:
        assert file["log"][()] == b"mine"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_file_may_be_written_again_with_no_loss(henon, proved_file, encoding):
    path = proved_file.with_name("a.json")
    assert henon("export", proved_file, "-o", path, "--branch", "asymmetric").status == 0
    path.write_text(json.dumps(json.loads(path.read_text()), sort_keys=True), encoding=encoding)
    assert henon("export", proved_file, "-o", path, "--format", "csv").status == 2
    assert henon("export", proved_file, "-o", path).status == 0
    assert len(json.loads(path.read_text())["certificates"]) == 3


@pytest.mark.parametrize(
    "command",
    [
        "verify OLD --at 1",
        "trace segment --force -o OLD",
        "export FILE --format csv --force -o OLD",
    ],
)
def test_a_read_only_file_stays(henon, proved_file, traced_file, command):
    traced_file.chmod(0o444)
    before = traced_file.read_bytes()
    result = henon(*({"OLD": traced_file, "FILE": proved_file}.get(w, w) for w in command.split()))
    assert (result.status, traced_file.read_bytes()) == (2, before)
    assert "read-only" in result.err
    assert henon("show", traced_file).status == 0
