"""Writers on a file system that has no `flock`."""

import errno
import json
import os
import subprocess
import sys
import time

import pytest

from continuation import InputError
from continuation.storage import locking
from continuation.storage.locking import sole_writer

fcntl = pytest.importorskip("fcntl")


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def no_flock(request, monkeypatch):
    def fail(*arguments):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", fail)


def test_one_writes_and_a_second_is_told_of_the_marker(no_flock, segment, tmp_path):
    path = tmp_path / "a.h5"
    with sole_writer(path), pytest.raises(InputError, match=rf"{os.getpid()}.*\.a\.h5\.writer"):
        segment.save(path)
    segment.save(path)
    assert list(tmp_path.iterdir()) == [path]


def test_a_killed_writer_blocks_nobody(no_flock, tmp_path):
    script = (
        "import fcntl, os, pathlib, sys\n"
        "from continuation.storage.locking import sole_writer\n"
        "def fail(*_): raise OSError(38, '')\n"
        "fcntl.flock = fail\n"
        "with sole_writer(pathlib.Path(sys.argv[1])): os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.h5"], check=False)
    assert (tmp_path / ".a.h5.writer").exists()
    with sole_writer(tmp_path / "a.h5"):
        pass
    assert list(tmp_path.iterdir()) == []


def test_a_writer_on_another_machine_counts_until_it_falls_silent(tmp_path):
    marker = tmp_path / ".a.h5.writer"
    marker.write_text(json.dumps({"host": "node17", "pid": 1, "born": 1}))
    with pytest.raises(InputError, match="node17"), sole_writer(tmp_path / "a.h5"):
        pass
    os.utime(marker, (0, time.time() - locking.SILENCE_SECONDS - 1))
    with sole_writer(tmp_path / "a.h5"):
        assert not marker.exists()


def test_a_writer_keeps_its_marker_fresh(no_flock, tmp_path, monkeypatch):
    monkeypatch.setattr(locking, "HEARTBEAT_SECONDS", 0.01)
    marker, deadline = tmp_path / ".a.h5.writer", time.time() + 30
    with sole_writer(tmp_path / "a.h5"):
        os.utime(marker, (0, 0))
        while not marker.stat().st_mtime and time.time() < deadline:
            time.sleep(0.01)
        assert marker.stat().st_mtime
