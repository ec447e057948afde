"""Save a diagram as it grows, so that a crash at any instant loses nothing that was saved.

HDF5 written in place does not survive a kill or a full disk. So the library only ever works on
an image in memory, and the image replaces the file all at once. The image starts as a copy of the
file, so that all that a user has added stays.
"""

from __future__ import annotations

import io
import os
import time
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import h5py

from continuation.errors import InputError
from continuation.storage.atomic import explain, remove_leftovers, replacing
from continuation.storage.certificate_groups import not_superseded, update_certificates
from continuation.storage.groups import read_attribute, read_members
from continuation.storage.layout import (
    ENVELOPE,
    FORMAT,
    FORMAT_VERSION,
    certificate_names,
    own_fields,
)
from continuation.storage.loci import locus_record, merged_loci
from continuation.storage.locking import sole_writer
from continuation.storage.protection import Tell, contents, count_of, fingerprint, some_of
from continuation.storage.provenance import this_writer
from continuation.storage.reading import opened, read_diagram
from continuation.storage.records import to_record
from continuation.storage.references import referenced
from continuation.storage.typed_paths import require_writable, user_path
from continuation.storage.updating import Updater

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram
    from verification.reading.outcomes import Proof

CHECKPOINT_SECONDS = 3.0  # at least this long between two checkpoints of a trace
WORK_PER_SAVE = 10  # a checkpoint waits this many times as long as the last save took
HDF5_VERSIONS = ("v110", "v110")  # with checksums on the metadata; any HDF5 since 1.10 reads it


def save(diagram: Diagram, path: str | os.PathLike[str], force: bool = False) -> None:
    """Store a diagram. Unless forced, keep the file's certificates and refuse another problem."""
    with DiagramWriter(path, {"command": "Diagram.save"}) as writer:
        stored = writer.take_over(diagram.problem, force, "force=True")
        others = not_superseded(stored.proofs, diagram.proofs) if stored else []
        if force and others:
            writer.tell(f"Replacing {path}, which drops {count_of(len(others), 'certificate')}")
        if stored and stored.loci:
            diagram = copy(diagram)
            diagram.loci = merged_loci(stored.loci, diagram.loci)
        writer.save(diagram, also=() if force else others)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)


class DiagramWriter:
    """The one writer of a file, from `with` to its end.

    `settings` are recorded in the file, and `tell` hears of whatever is dropped or moved.
    """

    def __init__(
        self, path: str | os.PathLike[str], settings: Mapping[str, Any], tell: Tell = _warn
    ) -> None:
        self.path, self.tell = user_path(path), tell
        self._settings = settings
        self._provenance: list[Any] = []  # of earlier writers
        self._image: io.BytesIO | None = None
        self._encoded: dict[str, Proof] = {}  # the certificates in the image, by group name
        self._adopted: list[Proof] = []  # which somebody else put in the file meanwhile
        self._referenced: set[int] | None = None  # found at the first save after a read
        self._stamp: tuple[int, ...] | None = None  # of the file that the image continues
        self._loss: str | None = None  # what the next save drops
        self._clear = False  # whether the image holds another diagram
        self._moved: list[tuple[str, str]] = []  # additions that lost their place
        # The file before that happened: a trace under way may yet bring their place back.
        self._before: tuple[bytes, dict[str, Proof], int] | None = None
        self._saved_at = time.monotonic()
        self._save_seconds = 0.0

    def __enter__(self) -> Self:
        try:
            if self.path.exists() and not self.path.is_file():
                kind = "a folder" if self.path.is_dir() else "not a regular file"
                raise InputError(f"cannot write {self.path}: it is {kind}")
            require_writable(self.path)
            target = self.path.resolve()
            with ExitStack() as stack:
                stack.callback(
                    _remove_empty, [each for each in target.parents if not each.exists()]
                )
                target.parent.mkdir(parents=True, exist_ok=True)
                stack.enter_context(sole_writer(self.path))
                self._held = stack.pop_all()
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {explain(error)}") from error
        remove_leftovers(self.path)
        return self

    def __exit__(self, *exception: object) -> None:
        self._held.close()
        if self._moved:
            moves = some_of([f"{old} is now {new}" for old, new in self._moved])
            self.tell(f"In {self.path}, what you added has no place in the new diagram: {moves}")

    def read(self, problem: Any = None) -> Diagram:
        """What the file holds, which must be of `problem` if that is given. Saves add to it."""
        with opened(self.path) as file:
            stamp = self._current_stamp()
            diagram, names = read_diagram(file, problem)
            provenance = list(read_members(file["provenance"]))
            self._image = io.BytesIO(self.path.read_bytes())
        if self._stamp is None:
            self._provenance = provenance
        self._encoded, self._stamp = dict(zip(names, diagram.proofs, strict=True)), stamp
        self._referenced = None
        return diagram

    def take_over(self, problem: Any, force: bool, option: str) -> Diagram | None:
        """The file's diagram of this problem. Anything else goes at the next save, if forced."""
        if not self.path.exists() or not self.path.stat().st_size:  # as from mktemp
            return None
        try:
            return self.read(problem)
        except InputError as error:
            self._start_over()
            if not force:
                advice = f"use another file, or {option} to drop {self._loss}"
                raise InputError(f"{error}; {advice}") from error
            return None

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

    def _current_stamp(self) -> tuple[int, ...] | None:
        with suppress(OSError):
            status = self.path.stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
        return None

    def _start_over(self) -> None:
        """Of a file that holds something else, keep only a user's additions to a diagram."""
        try:
            with opened(self.path) as file:
                held = count_of(len(certificate_names(file)), "certificate")
                self._image = io.BytesIO(self.path.read_bytes())
            self._loss, self._clear = f"the diagram that it holds, with {held}", True
        except InputError:
            try:
                self._loss = contents(self.path)
            except OSError as error:
                raise InputError(f"cannot read {self.path}: {explain(error)}") from error

    def _read_again(self, diagram: Diagram, proofs: list[Proof]) -> None:
        is_changed = self._stamp != self._current_stamp()
        known = {fingerprint(proof) for proof in (*self._encoded.values(), *proofs, *self._adopted)}
        stored = self.read(diagram.problem)
        if is_changed:
            self._adopted += [proof for proof in stored.proofs if fingerprint(proof) not in known]

    def _store(self, diagram: Diagram, proofs: list[Proof], traced: bool) -> None:
        started, before, self._before = time.monotonic(), self._before, None
        # A user may have added to the file meanwhile, or an interruption spoilt the image.
        is_stale = self._image is None or self._stamp != self._current_stamp()
        if self._stamp and is_stale and self.path.exists():
            self._read_again(diagram, proofs)
            traced = True
        elif self._clear and self._image is None:
            self._start_over()
        elif before and traced:
            self._image, self._encoded = io.BytesIO(before[0]), dict(before[1])
            del self._moved[before[2] :]
            self._before = before
        image, self._image, encoded = self._image, None, dict(self._encoded)
        mode, image = ("r+", image) if image else ("w", io.BytesIO())
        with h5py.File(image, mode, libver=HDF5_VERSIONS) as file:
            if self._referenced is None:
                self._referenced = referenced(file)
            updater = Updater(file, self._referenced)
            if self._clear:
                for field in own_fields(file):
                    updater.discard(file, field)
            record: dict[str, Any] = {"format": FORMAT, "format_version": FORMAT_VERSION}
            record["provenance"] = [*self._provenance, this_writer(self._settings)]
            leave = [field.removeprefix("@") for field in own_fields(file)]
            if not leave:
                self._encoded, record["certificates"] = {}, {}
            if traced or not leave or read_attribute(file, "format_version") < FORMAT_VERSION:
                record, leave = record | to_record(diagram), list(ENVELOPE)
                if diagram.loci:
                    record["loci"] = [locus_record(locus) for locus in diagram.loci]
            updater.update(file, record, leave)
            update_certificates(updater, self._encoded, [*proofs, *self._adopted])
        if updater.moved and not (self._before or self._clear):
            self._before = self.path.read_bytes(), encoded, len(self._moved)
        if self._loss:
            self.tell(f"Replacing {self.path}, which drops {self._loss}")
        with replacing(self.path, guarded=False) as temporary:
            temporary.write_bytes(image.getvalue())
        self._image, self._stamp = image, self._current_stamp()
        self._loss, self._clear = None, False
        self._moved += updater.moved
        self._saved_at = time.monotonic()
        self._save_seconds = self._saved_at - started


def _remove_empty(folders: list[Path]) -> None:
    with suppress(OSError):  # they are empty only if nothing was saved
        for folder in folders:
            folder.rmdir()
