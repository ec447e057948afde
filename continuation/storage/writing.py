"""Save a diagram as it grows, so that a crash at any instant loses nothing that was saved.

HDF5 written in place does not survive a kill or a full disk. So the library only ever works on
an image in memory, and the image replaces the file all at once. A certificate is encoded once.
"""

from __future__ import annotations

import io
import os
import platform
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import h5py
from filelock import FileLock, Timeout

from continuation.errors import InputError
from continuation.storage.atomic import explain, remove_leftovers, replacing
from continuation.storage.groups import read_members, write_members
from continuation.storage.reading import (
    ENVELOPE,
    FORMAT,
    FORMAT_VERSION,
    opened,
    read_diagram,
)
from continuation.storage.records import to_record
from continuation.version import VERSION

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram
    from verification.reading.outcomes import Proof

CHECKPOINT_SECONDS = 1.0  # at least this long between two checkpoints of a trace
WORK_PER_SAVE = 10  # a checkpoint waits this many times as long as the last save took
HDF5_VERSIONS = ("v110", "v110")  # with checksums on the metadata; any HDF5 since 1.10 reads it


def save(diagram: Diagram, path: str | os.PathLike[str], force: bool = False) -> None:
    """Store a diagram. Unless forced, keep the file's certificates and refuse another problem."""
    with DiagramWriter(path, {"command": "Diagram.save"}) as writer:
        kept = []
        if not force and writer.exists():
            try:
                stored = writer.read(diagram.problem)
            except InputError as error:
                raise InputError(f"{error}; use force=True to overwrite it") from error
            fresh = {_place(proof) for proof in diagram.proofs}
            kept = [proof for proof in stored.proofs if _place(proof) not in fresh]
        writer.save(diagram, also=kept)


class DiagramWriter:
    """The one writer of a file, from `with` to its end. `settings` are recorded in the file."""

    def __init__(self, path: str | os.PathLike[str], settings: Mapping[str, Any]) -> None:
        self.path = Path(path)
        self._settings = settings
        self._provenance: list[Any] = []  # of earlier writers
        self._image: io.BytesIO | None = None
        self._encoded: dict[str, Proof] = {}  # the certificates in the image, by group name
        self._saved_at = time.monotonic()
        self._save_seconds = 0.0

    def __enter__(self) -> Self:
        try:
            if self.path.exists() and not self.path.is_file():
                kind = "a folder" if self.path.is_dir() else "not a regular file"
                raise InputError(f"cannot write {self.path}: it is {kind}")
            target = self.path.resolve()
            self._new_folders = [folder for folder in target.parents if not folder.exists()]
            target.parent.mkdir(parents=True, exist_ok=True)
            # The system releases this lock when its process ends, however it ends.
            self._lock = FileLock(target.with_name(f".{target.name}.lock"), timeout=0)
            self._lock.acquire()
        except Timeout:
            raise InputError(
                f"another process is writing {self.path}; wait for it to end, or use another file"
            ) from None
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {explain(error)}") from error
        remove_leftovers(self.path)
        return self

    def __exit__(self, *exception: object) -> None:
        with suppress(OSError):
            Path(self._lock.lock_file).unlink()
        self._lock.release()
        with suppress(OSError):  # they are empty only if nothing was saved
            for folder in self._new_folders:
                folder.rmdir()

    def exists(self) -> bool:
        """Whether there is anything to lose. An empty file, as from mktemp, is nothing."""
        return self.path.exists() and self.path.stat().st_size > 0

    def read(self, problem: Any = None) -> Diagram:
        """What the file holds, which must be of `problem` if that is given. Saves add to it."""
        with opened(self.path) as file:
            diagram, names = read_diagram(file, problem)
            self._provenance = list(read_members(file["provenance"]))
            self._image = io.BytesIO(self.path.read_bytes())
        self._encoded = dict(zip(names, diagram.proofs, strict=True))
        return diagram

    def save(self, diagram: Diagram, also: Sequence[Proof] = ()) -> None:
        """Store the diagram and its certificates now."""
        self._store(diagram, [*also, *diagram.proofs], traced=True)

    def save_proofs(self, diagram: Diagram) -> None:
        """Store the certificates of a diagram whose branches are as last read or saved."""
        unchanged = {id(proof) for proof in diagram.proofs} == set(map(id, self._encoded.values()))
        if self._image is None or not unchanged:
            self._store(diagram, diagram.proofs, traced=False)

    def checkpoint(self, diagram: Diagram) -> None:
        """`save`, unless the last save is so recent that saving would slow the trace."""
        if self._is_due(CHECKPOINT_SECONDS):
            self.save(diagram)

    def checkpoint_proofs(self, diagram: Diagram) -> None:
        """`save_proofs`, unless the last save is so recent that saving would slow the run."""
        if self._is_due(0):
            self.save_proofs(diagram)

    def _is_due(self, at_least: float) -> bool:
        waited = time.monotonic() - self._saved_at
        return waited >= max(at_least, WORK_PER_SAVE * self._save_seconds)

    def _store(self, diagram: Diagram, proofs: list[Proof], traced: bool) -> None:
        started = time.monotonic()
        # An interruption may leave the image half changed; the next save then starts a new one.
        image, self._image = self._image, None
        is_new = image is None
        image = image or io.BytesIO()
        with h5py.File(image, "w" if is_new else "r+", libver=HDF5_VERSIONS) as file:
            if is_new:
                self._encoded = {}
                envelope = {"format": FORMAT, "format_version": FORMAT_VERSION, "certificates": {}}
                write_members(file, envelope)
            if is_new or traced:
                _replace_record(file, to_record(diagram))
            self._update_certificates(file["certificates"], proofs)
            if "provenance" in file:
                del file["provenance"]
            write_members(file, {"provenance": [*self._provenance, self._this_writer()]})
        with replacing(self.path) as temporary:
            temporary.write_bytes(image.getvalue())
        self._image = image
        self._saved_at = time.monotonic()
        self._save_seconds = self._saved_at - started

    def _update_certificates(self, group: h5py.Group, proofs: list[Proof]) -> None:
        serial = max(map(int, self._encoded), default=-1) + 1
        missing = {id(proof): proof for proof in proofs}
        for name, proof in list(self._encoded.items()):
            if missing.pop(id(proof), None) is None:
                del group[name], self._encoded[name]
        for number, proof in enumerate(missing.values(), start=serial):
            write_members(group.create_group(str(number)), proof.to_record())
            self._encoded[str(number)] = proof

    def _this_writer(self) -> dict[str, Any]:
        versions = {
            "henon-explorer": VERSION,
            "python": platform.python_version(),
            "hdf5": h5py.version.hdf5_version,
        }
        for library in ("numpy", "scipy", "h5py", "flint"):
            if library in sys.modules:  # one that is not loaded had no part in the result
                versions[library] = sys.modules[library].__version__
        return {
            "time": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime()),
            "platform": f"{sys.platform} {platform.machine()}",
            "versions": versions,
            "settings": self._settings,
        }


def _place(proof: Proof) -> tuple[Any, ...]:
    return proof.kind, proof.branch, proof.sheet, proof.l


def _replace_record(file: h5py.File, record: Mapping[str, Any]) -> None:
    for members in (file, file.attrs):
        for name in set(members) - set(ENVELOPE):
            del members[name]
    write_members(file, record)
