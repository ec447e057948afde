"""Open the HDF5 file of a diagram. It is only data: see docs/file-format.md."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py

from continuation.errors import InputError
from continuation.storage.atomic import explain
from continuation.storage.groups import read_attribute, read_members, room_for, survey
from continuation.storage.layout import ENVELOPE, FORMAT, FORMAT_VERSION, certificate_names
from continuation.storage.loci import StoredLocus
from continuation.storage.records import from_record
from continuation.storage.typed_paths import user_path

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram


def load(path: str | os.PathLike[str], problem: Any = None) -> Diagram:
    """The diagram that `Diagram.save` or the `henon` command stored, with its certificates.

    A file holds no code, so new solves on a diagram of your own equation need its `problem`.
    """
    with opened(user_path(path)) as file:
        return read_diagram(file, problem)[0]


def is_hdf5(path: Path) -> bool:
    require_file(path)
    try:
        return bool(h5py.is_hdf5(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {explain(error)}") from error


@contextmanager
def opened(path: Path) -> Iterator[h5py.File]:
    """A file of our format that is safe to read. Any fault met in the block names the file."""
    if not is_hdf5(path):
        raise InputError(f"{path} is not a diagram: it is not an HDF5 file")
    try:
        # Writers replace the file and never change it, so readers need no lock.
        with h5py.File(path, "r", locking=False) as file:
            _check_format(file)
            survey(file)
            yield file
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except (OSError, RuntimeError, LookupError, TypeError, ValueError, ArithmeticError) as error:
        fault = "truncated" if "truncated" in str(error) else f"damaged ({error})"
        raise InputError(f"cannot read {path}: the file is {fault}") from error


def read_diagram(file: h5py.File, problem: Any = None) -> tuple[Diagram, list[str]]:
    """The diagram, and the name of the group that holds each of its certificates."""
    record = read_members(file, skip=ENVELOPE)
    diagram = from_record(record, problem, room_for(file))
    diagram.loci = [StoredLocus(each) for each in record.get("loci", ())]
    group = file["certificates"]
    names = certificate_names(file)
    if names:
        from continuation.proving.translation import mismatch
        from verification.reading.outcomes import Proof

        diagram.proofs = [Proof.from_record(read_members(group[name])) for name in names]
        if reason := mismatch(diagram):
            raise InputError(reason)
    return diagram, names


def require_file(path: Path) -> None:
    try:
        if not path.is_file():
            fault = "it is a folder" if path.is_dir() else "there is no such file"
            raise InputError(f"cannot read {path}: {fault}")
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"cannot read {path}: {explain(error)}") from error


def _check_format(file: h5py.File) -> None:
    if "format" not in file.attrs or read_attribute(file, "format") != FORMAT:
        raise InputError("it is an HDF5 file, but not a diagram of this program")
    version = read_attribute(file, "format_version")
    if type(version) is not int or version < 1:
        raise InputError("its format version is not a positive integer")
    if version > FORMAT_VERSION:
        raise InputError(
            f"it has the newer format {version}, and this program reads up to {FORMAT_VERSION}; "
            "upgrade henon-explorer"
        )
