"""Replace a file all at once, so that a crash leaves the old one or the new one."""

import errno
import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from continuation.errors import InputError
from continuation.storage.protection import guarding
from continuation.storage.typed_paths import require_writable, user_path

# Windows cannot replace a file while another program is reading it.
RENAME_PAUSES = (0.1, 0.5, 2, 5) if os.name == "nt" else ()


@contextmanager
def replacing(path: str | os.PathLike[str], *, guarded: bool = True) -> Iterator[Path]:
    """Give a temporary path with the same suffix; when the block ends it becomes `path`.

    Missing folders are made. On any error `path` stays as it was. A read-only file is refused, and
    if `guarded` so is the loss of a diagram or a certificate: see `protection.forcing`.
    """
    path = user_path(path)
    try:
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        require_writable(path)
        is_stream = path.exists() and not path.is_file()
        with (
            _streamed(path) if is_stream else _renamed(path.resolve(), path.suffix) as temporary,
            guarding(path, temporary) if guarded else nullcontext(),
        ):
            yield temporary
    except OSError as error:
        raise InputError(f"cannot write {path}: {explain(error)}") from error


def explain(error: OSError) -> str:
    """The system's own few words for an error, without the detail that libraries add."""
    if isinstance(error, FileExistsError):  # from making a folder
        return f"{error.filename} is not a folder"
    return os.strerror(error.errno) if error.errno else " ".join(str(error).split())


def remove_leftovers(path: Path) -> None:
    """Delete the temporary files of killed writers. The caller holds the lock on `path`."""
    path = path.resolve()
    leftover = re.compile(re.escape(_prefix(path)) + r"[0-9a-f]{8}\.part(\.[^.]*)?")
    with suppress(OSError):
        for other in path.parent.iterdir():
            if leftover.fullmatch(other.name):
                other.unlink()


def _prefix(path: Path) -> str:
    return f".{path.name}."


@contextmanager
def _renamed(path: Path, suffix: str) -> Iterator[Path]:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{_prefix(path)}{os.urandom(4).hex()}.part{suffix}")
    try:
        yield temporary
        _flush(temporary, os.O_RDWR)
        with suppress(OSError):  # there may be no old file, or no modes on this file system
            shutil.copymode(path, temporary)
        with suppress(OSError, AttributeError):  # a folder may be shared by a group
            os.chown(temporary, -1, path.stat().st_gid)
        _rename(temporary, path)
        with suppress(OSError):  # Windows cannot open a folder
            _flush(path.parent, os.O_RDONLY)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _streamed(path: Path) -> Iterator[Path]:
    """A pipe or a device is written to, never replaced."""
    with tempfile.TemporaryDirectory() as folder:
        temporary = Path(folder, path.name)
        yield temporary
        with temporary.open("rb") as source, path.open("wb") as stream:
            shutil.copyfileobj(source, stream)


def _rename(temporary: Path, path: Path) -> None:
    for pause in RENAME_PAUSES:
        try:
            temporary.replace(path)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    temporary.replace(path)


def _flush(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):  # it has no such call
            raise
    finally:
        os.close(descriptor)
