"""A diagram or a certificate is never replaced by something else, unless the user insists."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

import h5py
import numpy as np

from continuation.errors import InputError
from continuation.storage.groups import read_attribute
from continuation.storage.layout import FORMAT, additions, certificate_names

if TYPE_CHECKING:
    from verification.reading.outcomes import Proof

Tell = Callable[[str], object]

_forced: ContextVar[Tell | None] = ContextVar("forced", default=None)


@contextmanager
def forcing(tell: Tell | None) -> Iterator[None]:
    """In this block such files are replaced, and `tell` hears what goes. None forces nothing."""
    token = _forced.set(tell)
    try:
        yield
    finally:
        _forced.reset(token)


@contextmanager
def guarding(path: Path, new: Path) -> Iterator[None]:
    """Around the writing of `new`, which is then to take the place of `path`."""
    loss = None
    if path.is_file() and h5py.is_hdf5(path):
        loss = contents(path)
        _require_force(path, loss)  # before the work is done
    yield
    if path.is_file() and _holds_certificates(path):
        loss = _certificates_lost(path, new)
    if loss:
        _require_force(path, loss)(f"Replacing {path}, which drops {loss}")


def contents(path: Path) -> str:
    """What a file holds, in a few words, however damaged it is."""
    if _holds_certificates(path):
        return _certificates_lost(path, None) or "an empty certificate file"
    if not h5py.is_hdf5(path):
        return f"{count_of(path.stat().st_size, 'byte')} of something that is no diagram"
    words = "an HDF5 file that cannot be read"
    with (
        suppress(OSError, RuntimeError, LookupError, TypeError, ValueError),
        h5py.File(path, "r", locking=False) as file,
    ):
        words = f"an HDF5 file of another program, with {count_of(len(file), 'object')}"
        if "format" in file.attrs and read_attribute(file, "format") == FORMAT:
            words = "a diagram"
            words += f" with {count_of(len(certificate_names(file)), 'certificate')}"
            if added := list(additions(file)):
                words += f", and what was added to it ({some_of(added)})"
    return words


def fingerprint(proof: Proof) -> bytes:
    """The same for two proofs just if their records are, from whatever file they were read."""

    def digest(array: np.ndarray) -> str:
        return f"{array.shape}{hashlib.sha256((array + 0.0).tobytes()).hexdigest()}"

    text = json.dumps(proof.to_record(), sort_keys=True, default=digest)
    return hashlib.sha256(text.encode()).digest()


def count_of(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def some_of(names: list[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def _require_force(path: Path, loss: str) -> Tell:
    if (tell := _forced.get()) is None:
        raise InputError(
            f"writing {path} would drop {loss}; choose another name, or use --force to replace it"
        )
    return tell


def _holds_certificates(path: Path) -> bool:
    """Also if it is cut short, or an editor has sorted its keys or changed its encoding."""
    with path.open("rb") as file:
        start = file.read(4096).replace(b"\0", b"")
        file.seek(max(0, path.stat().st_size - 4096))
        end = file.read().replace(b"\0", b"")
    is_json = start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{")
    return is_json and b'"henon-certificates"' in start + end


def _certificates_lost(old: Path, new: Path | None) -> str | None:
    from verification.reading.certificate_file import read_certificates
    from verification.reading.outcomes import Proof

    try:
        held = read_certificates(old)
    except InputError:
        return "a certificate file that this version cannot read"
    coming = read_certificates(new) if new and _holds_certificates(new) else []
    kept = {fingerprint(each) for each in coming if isinstance(each, Proof)}
    lost = [each for each in held if not isinstance(each, Proof) or fingerprint(each) not in kept]
    return count_of(len(lost), "certificate") if lost else None
