"""Workers that are forked from a server process, which loads their libraries once for all.

Only the command uses it: such workers would run a user's main script again.
"""

import multiprocessing
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from multiprocessing import resource_tracker
from multiprocessing.context import BaseContext

from continuation.jobs.threads import THREAD_VARIABLES

_LIBRARIES = (
    "joblib.externals.loky",
    "psutil",
    "threadpoolctl",
    "continuation.jobs.workers",
    "numpy.ma",
)

_modules: list[str] = []


def allow_forking() -> None:
    """Other systems have libraries that do not bear a fork."""
    if sys.platform == "linux":
        _modules[:] = _LIBRARIES


def server(*modules: str) -> BaseContext | None:
    """Start it in the background with these modules, unless it runs. None if there can be none."""
    if not _modules:
        return None
    from multiprocessing import forkserver

    _modules.extend(modules)
    # With this process's path, and not its own, which begins with the current folder.
    path = {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    try:
        with _environment(path | dict.fromkeys(THREAD_VARIABLES, "1")), interrupts_held():
            forkserver.set_forkserver_preload(_modules)
            forkserver.ensure_running()
    except OSError:  # it needs a socket in the temporary folder
        _modules.clear()
        return None
    return multiprocessing.get_context("forkserver")


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def interrupts_held() -> Iterator[None]:
    """A process started in this block inherits the mask, so Ctrl-C cannot break its start-up."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # its own start would lift the mask
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
