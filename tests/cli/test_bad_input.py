"""Each mistake gets one line that names its cause, status 2, and changes no file."""

import shlex

import h5py
import pytest


def assert_refused(result, cause):
    assert (result.status, result.out) == (2, "")
    [line] = result.err.splitlines()
    assert cause in line


@pytest.mark.parametrize("command", ["trace", "run"])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("segment --l -1:2", "-1"),
        ("segment --l 2:2", "empty"),
        ("segment --l 3:1", "empty"),
        ("segment --l 4", "range"),
        ("segment --l 0:nan", "finite"),
        ("segment --l 0:1e9", "at most"),
        ("segment -p 1", "p "),
        ("segment -p nan", "finite"),
        ("segment -p 1e9", "p "),
        ("cube -p 5", "5"),
        ("cube -p 2:6 --l 1", "5"),
        ("square -p 2:4", "one value of l"),
        ("square -p 2:4 --l -1", "-1"),
        ("1x0", "positive"),
        ("1xinf", "finite"),
        ("1x1e90", "side"),
        ("1x1x1x1", "side"),
        ("annulus", "segment, square, cube, disc, ball"),
        ("square --centre 0.5", "centre"),
        ("square --mode 0,1", "mode"),
        ("square --mode 1.5,1", "whole"),
        ("square --mode 100000,1", "mode"),
        ("square --tolerance 0", "positive"),
        ("square --tolerance 1e-40", "tolerance"),
        ("square --search 9", "outside"),
        ("square --jobs 0", "jobs"),
        ("square --l 0:1 --l 0:2", "one value"),
        ("square --colour", "--colour"),
    ],
)
def test_bad_problems(henon, tmp_path, command, arguments, cause):
    assert_refused(henon(command, *shlex.split(arguments), "-o", tmp_path / "new" / "a"), cause)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("show --at 9", "outside"),
        ("show --at -1", "outside"),
        ("show --at nan", "finite"),
        ("show --at 0:8:1e-12", "limit"),
        ("show --branch corner", "symmetric"),
        ("verify --at 2,9", "outside"),
        ("verify --at 2 --branch corner", "symmetric"),
        ("verify --at 1 --branch asymmetric", "no solution"),
        ("verify --at 2 --radius -1", "positive"),
        ("verify --at 2 --jobs 100000", "jobs"),
        ("verify --at 2 --l 0:1", "--along"),
        ("verify --along --radius 1", "--at"),
        ("verify --along --l 7:9", "outside"),
        ("check --branch corner", "corner"),
        ("plot -o a.docx", "png"),
        ("plot -o a.png --kind pie", "gallery"),
        ("explore -o 'mon résumé.h5'", "itself"),
        ("export -o a.xlsx", "--format"),
        ("export -o a.csv -o b.csv", "one value"),
        ("export -o new/ --format csv", "folder"),
        ("export -o ~nobody-at-all/a.csv", "not known"),
        ("export --format csv -o ''", "not the name"),
        ("export --format xlsx -o a", "csv"),
        ("export --format csv -o .", "folder"),
        ("export --format csv -o a --step 1e-9", "step"),
        ("export --format certificate -o a", "verify"),
    ],
)
def test_bad_requests(henon, traced_file, monkeypatch, arguments, cause):
    monkeypatch.chdir(traced_file.parent)
    before = traced_file.read_bytes()
    command, *options = shlex.split(arguments)
    assert_refused(henon(command, traced_file, *options), cause)
    assert list(traced_file.parent.iterdir()) == [traced_file]
    assert traced_file.read_bytes() == before


def freed(file):
    del file["symmetries"]
    return file


def edited(change):
    def spoil(path):
        with h5py.File(path, "r+") as file:
            change(file)

    return spoil


@pytest.mark.parametrize(
    "command", ["show", "check", "verify --at 2", "plot -o a.png", "export --format csv -o a"]
)
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.unlink() or path.mkdir(), "folder"),
        (lambda path: path.write_bytes(b""), "résumé"),
        (lambda path: path.write_text("l,peak\n0,3.7\n"), "résumé"),
        (lambda path: path.write_bytes(path.read_bytes()[:-100]), "truncated"),
        (lambda path: h5py.File(path, "w").close(), "not a diagram"),
        (edited(lambda file: file.attrs.modify("format_version", 99)), "newer format 99"),
        (edited(lambda file: file.pop("branches")), "résumé"),
        (
            edited(lambda file: freed(file).update(symmetries=h5py.ExternalLink("b.h5", "/"))),
            "link",
        ),
        (
            edited(
                lambda file: freed(file).create_dataset("symmetries", (10**12,), "f8", chunks=(9,))
            ),
            "limit",
        ),
    ],
)
def test_bad_files(henon, traced_file, monkeypatch, command, spoil, cause):
    monkeypatch.chdir(traced_file.parent)
    spoil(traced_file)
    name, *options = command.split()
    assert_refused(henon(name, traced_file, *options), cause)


def test_a_foreign_file_is_not_overwritten(henon, tmp_path):
    path = tmp_path / "thesis.tex"
    path.write_text("three years")
    assert_refused(henon("trace", "segment", "-o", path), "--force")
    assert path.read_text() == "three years"
