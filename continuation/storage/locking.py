"""One writer at a time, also on the file systems of clusters, which often lack `flock`."""

import json
import os
import platform
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from continuation.errors import InputError

HEARTBEAT_SECONDS = 10
SILENCE_SECONDS = 300  # after this long without a heartbeat, a writer elsewhere counts as dead
SIGNING_SECONDS = 5  # between making a marker and writing one's name in it


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Hold the right to write `path`, or raise InputError. A killed holder blocks nobody."""
    target = path.resolve()
    lock, marker = (target.with_name(f".{target.name}.{end}") for end in ("lock", "writer"))
    with ExitStack() as stack:
        has_flock = _take_system_lock(lock, path, stack)
        # Machines that share a folder need not agree on whether it has `flock`.
        _clear_marker(marker, path)
        if not has_flock:
            _take_marker(marker, path, stack)
        yield


def _take_system_lock(lock: Path, path: Path, stack: ExitStack) -> bool:
    """False if there is no such lock here. The system frees it however its process ends."""
    if sys.platform == "win32":
        return False
    import fcntl

    while True:
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        stack.callback(os.close, descriptor)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise _busy(path) from None
        except OSError:  # ENOSYS, ENOLCK or EOPNOTSUPP
            _remove(lock)
            return False
        with suppress(FileNotFoundError):  # the last holder may have removed this very file
            if os.path.samestat(os.fstat(descriptor), lock.stat()):
                stack.callback(_remove, lock)
                return True


def _take_marker(marker: Path, path: Path, stack: ExitStack) -> None:
    try:
        file = marker.open("x", encoding="ascii")
    except FileExistsError:
        raise _busy(path) from None
    stack.callback(_remove, marker)
    with file:
        json.dump({"host": _host(), "pid": os.getpid(), "born": _born(os.getpid())}, file)
    done = threading.Event()
    stack.callback(done.set)

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            with suppress(OSError):
                os.utime(marker)

    threading.Thread(target=beat, daemon=True).start()


def _clear_marker(marker: Path, path: Path) -> None:
    """Remove the marker of a writer that is dead, and give way to one that may be alive."""
    try:
        seen, text = marker.stat(), marker.read_bytes()
    except FileNotFoundError:
        return
    silence = time.time() - seen.st_mtime
    try:
        owner = json.loads(text)
        host, pid, born = str(owner["host"]), abs(int(owner["pid"])), float(owner["born"])
    except (ValueError, LookupError, TypeError):
        is_alive, who = silence < SIGNING_SECONDS, "another process"
    else:
        is_alive = abs(_born(pid) - born) < 2 if host == _host() else silence < SILENCE_SECONDS
        who = f"another process ({pid} on {host})"
    if is_alive:
        raise InputError(f"{_busy(path, who)}. If it is gone, delete {marker}")
    with suppress(FileNotFoundError):
        if marker.stat().st_mtime_ns == seen.st_mtime_ns:  # no other has taken its place
            marker.unlink()


def _host() -> str:
    """Where process numbers mean the same: containers on one machine each have their own."""
    with suppress(OSError):
        return f"{platform.node()}/{Path('/proc/self/ns/pid').stat().st_ino}"
    return platform.node()


def _born(pid: int) -> float:
    """When a running process began, or 0: the number of a dead one is given out again."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        if process.status() != psutil.STATUS_ZOMBIE:
            return float(process.create_time())
    return 0.0


def _busy(path: Path, who: str = "another process") -> InputError:
    return InputError(f"{who} is writing {path}; wait for it to end, or use another file")


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
