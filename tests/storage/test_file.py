"""Saving and loading from Python."""

import errno
import random
from pathlib import Path

import h5py
import numpy as np
import pytest

from continuation import Box, Henon, InputError, Semilinear, load, trace
from continuation.storage.writing import DiagramWriter
from verification.reading.outcomes import Proof


def test_a_loaded_diagram_holds_the_same_numbers(square, tmp_path):
    square.save(tmp_path / "square.h5")
    loaded = load(str(tmp_path / "square.h5"))
    assert (loaded.problem, loaded.range, loaded.title) == (square.problem, (0, 8), square.title)
    for new, old in zip(loaded.branches, square.branches, strict=True):
        for name in ("name", "parent", "end", "parameter", "peak", "h1_norm", "mu", "morse_index"):
            np.testing.assert_array_equal(getattr(new, name), getattr(old, name))
        for u, v in zip(new.solutions, old.solutions, strict=True):
            np.testing.assert_array_equal(u.coefficients, v.coefficients)
    for new, old in zip(loaded.bifurcations, square.bifurcations, strict=True):
        assert (new.parameter, new.children) == (old.parameter, old.children)


def test_the_example_of_the_manual_reads_a_file_with_h5py_alone(square, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "file-format.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    square.save("square.h5")
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)
    assert names["middle"] == pytest.approx(6.62325317574, rel=1e-5)  # the peak at l = 0


def test_a_file_records_what_made_it(proved_file):
    with h5py.File(proved_file) as file:
        assert file.attrs["format_version"] == 2
        assert file["provenance/0/settings"].attrs["command"] == b"Diagram.save"
        assert list(file["provenance/1/settings"].attrs["at"]) == [b"0", b"2"]
        versions = file["provenance/1/versions"].attrs
        assert versions["numpy"].decode() == np.__version__
        assert {"henon-explorer", "python", "flint"} <= set(versions)


def test_save_keeps_the_certificates_of_the_file_unless_forced(segment, proved_file):
    segment.save(proved_file)
    load(proved_file).save(proved_file)
    assert (len(load(proved_file).proofs), segment.proofs) == (3, [])
    with pytest.warns(UserWarning, match="drops 3 certificates"):
        segment.save(proved_file, force=True)
    assert load(proved_file).proofs == []


def test_save_tells_equations_apart_although_it_stores_none(tmp_path):
    path = tmp_path / "a.h5"
    first, second = (Semilinear(Box(1), lambda x, u, lam, k=k: k * lam + u) for k in (1, 2))
    trace(first, (0, 1)).save(path)
    trace(first, (0, 2)).save(path)
    for other in (second, Henon(Box(1))):
        with pytest.raises(InputError, match=r"another problem.*force=True"):
            trace(other, (0, 1)).save(path)
    [u] = load(path, problem=first).at(1.5)
    assert u.peak == pytest.approx(1.5 * (1 / np.cos(0.5) - 1))


def test_an_empty_file_is_no_obstacle(segment, tmp_path):
    (tmp_path / "a.h5").touch()
    segment.save(tmp_path / "a.h5")
    assert len(load(tmp_path / "a.h5").branches) == 2


def test_a_certificate_is_encoded_once(proved_file, monkeypatch):
    encoded = []
    to_record = Proof.to_record
    monkeypatch.setattr(Proof, "to_record", lambda p: encoded.append(p.branch) or to_record(p))
    with DiagramWriter(proved_file, {}) as writer:
        diagram = writer.read()
        del diagram.proofs[1:]
        for name in "abc":
            diagram.proofs.append(Proof(name, diagram.proofs[0].certificate))
            writer.save_proofs(diagram)
        writer.save(diagram)
    assert encoded == ["a", "b", "c"]
    assert [proof.branch for proof in load(proved_file).proofs][1:] == encoded


def test_a_save_that_failed_can_be_repeated(proved_file, monkeypatch):
    def full(path, data):
        raise OSError(errno.ENOSPC, "full")

    with DiagramWriter(proved_file, {}) as writer:
        diagram = writer.read()
        diagram.proofs.pop()
        with monkeypatch.context() as patch:
            patch.setattr(Path, "write_bytes", full)
            with pytest.raises(InputError, match="No space left"):
                writer.save_proofs(diagram)
        assert len(load(proved_file).proofs) == 3
        writer.save_proofs(diagram)
    assert len(load(proved_file).proofs) == 2


def test_a_certificate_of_another_problem_is_refused(proved_file):
    with h5py.File(proved_file, "r+") as file:
        file["problem"].attrs["p"] = 5.0
    with pytest.raises(InputError, match="certificate"):
        load(proved_file)


@pytest.mark.parametrize("trials", [40, pytest.param(3000, marks=pytest.mark.slow)])
def test_a_damaged_byte_is_refused_or_changes_nothing(proved_file, segment, trials):
    original, chance = proved_file.read_bytes(), random.Random(7)
    refused = 0
    for _ in range(trials):
        damaged = bytearray(original)
        damaged[chance.randrange(len(damaged))] ^= 1 << chance.randrange(8)
        proved_file.write_bytes(damaged)
        try:
            loaded = load(proved_file)
        except InputError:
            refused += 1
        else:
            for new, old in zip(loaded.branches, segment.branches, strict=True):
                assert (new.name, list(new.h1_norm)) == (old.name, list(old.h1_norm))
    assert refused > trials / 2
