"""Kills, Ctrl-C, a full disk and a second writer, on real processes."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time

import pytest

from continuation import load
from continuation.storage.writing import DiagramWriter

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")

# The command, saving at every step: most kills then fall inside a save.
EAGER = """
from continuation.cli import main
from continuation.storage import writing
writing.CHECKPOINT_SECONDS = writing.WORK_PER_SAVE = 0
main()
"""


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def start(path, *arguments, prelude=""):
    """Start the command, and return once it has saved to `path` for the first time."""

    def stamp():
        return path.stat().st_mtime_ns if path.exists() else None

    before = stamp()
    process = subprocess.Popen(
        [sys.executable, "-c", prelude + EAGER, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    while stamp() == before and process.poll() is None:
        time.sleep(0.002)
    return process


def duration(path, *arguments):
    """The seconds from the first save of an uninterrupted run to its last."""
    with start(path, *arguments) as process:
        first = path.stat().st_mtime
        assert process.wait() == 0
    return path.stat().st_mtime - first


def instants(count, seconds):
    """Seeded delays. The first is none, so that one kill is early however busy the machine is."""
    chance = random.Random(count)
    return [0, *(chance.uniform(0, seconds) for _ in range(count - 1))]


def kill(delay, path, *arguments):
    with start(path, *arguments) as process:
        time.sleep(delay)
        process.kill()


@pytest.mark.parametrize(
    ("domain", "kills"), [("segment", 3), slow("segment", 50), slow("square", 12)]
)
def test_a_killed_trace_goes_on_to_the_same_diagram(henon, tmp_path, domain, kills):
    path = tmp_path / "a.h5"
    command = ("trace", domain, "-o", path)
    show = ("show", path, "--at", "1,2,5,8", "--json")
    seconds, expected = duration(path, *command), henon(*show).json
    interrupted = 0
    for delay in instants(kills, seconds):
        path.unlink()
        kill(delay, path, *command)
        interrupted += not load(path).complete
        assert henon(*command).status == 0
        found = henon(*show).json
        assert list(tmp_path.iterdir()) == [path]
        for name, exact, close in (
            ("branches", ("name", "parent", "end"), ("l_min", "l_max")),
            ("bifurcations", ("kind", "children"), ("l",)),
            ("solutions", ("branch", "l", "morse_index"), ("peak", "h1_norm")),
        ):
            for row, true in zip(found[name], expected[name], strict=True):
                assert [row[key] for key in exact] == [true[key] for key in exact]
                assert [row[key] for key in close] == pytest.approx([true[k] for k in close], 1e-7)
    assert interrupted


@pytest.mark.parametrize(
    ("options", "kills"),
    [("--at 0,2,4", 3), slow("--at 0,2,4", 50), slow("--along --l 2:4 --bifurcations", 6)],
)
def test_a_killed_proof_run_goes_on_to_the_same_proofs(
    henon, traced_file, tmp_path, options, kills
):
    path = shutil.copy(traced_file, tmp_path / "a.h5")
    command = ("verify", path, *options.split(), "--jobs", "1", "--json")
    seconds, expected = duration(path, *command), henon(*command).statement
    saved = []
    for delay in instants(kills, seconds):
        shutil.copy(traced_file, path)
        kill(delay, path, *command)
        saved.append(len(load(path).proofs))
        assert henon(*command).statement == expected
    assert 1 <= min(saved) < len(load(path).proofs)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_says_so_and_keeps_its_proofs(traced_file, number):
    # A shell starts its background jobs with Ctrl-C ignored.
    prelude = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = start(traced_file, "verify", traced_file, "--at", "0:8:0.25", prelude=prelude)
    process.send_signal(number)
    _, message = process.communicate()
    assert process.returncode == 130
    assert message == "henon: interrupted; the same command goes on from what was saved\n"
    assert load(traced_file).proofs
    assert list(traced_file.parent.iterdir()) == [traced_file]


@posix
def test_a_full_disk_keeps_the_last_save(henon, traced_file, tmp_path):
    path, room = tmp_path / "a.h5", traced_file.stat().st_size * 2 // 3
    prelude = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    process = start(path, "trace", "segment", "-o", path, prelude=prelude)
    _, message = process.communicate()
    assert (process.returncode, message) == (2, f"henon: cannot write {path}: File too large\n")
    assert set(tmp_path.iterdir()) == {path, traced_file}
    assert not load(path).complete
    assert len(henon("trace", "segment", "-o", path, "--json").json["branches"]) == 2


def test_a_second_writer_is_turned_away_but_a_reader_is_not(henon, traced_file):
    command = [sys.executable, "-m", "continuation.cli", "verify", traced_file, "--at", "0"]
    with DiagramWriter(traced_file, {}):
        second = subprocess.run(command, capture_output=True, text=True, check=False)
        assert second.returncode == 2
        assert "another process is writing" in second.stderr
        assert henon("trace", "segment", "-o", traced_file, "--force").status == 2
        assert henon("show", traced_file).status == 0
    assert henon("trace", "segment", "-o", traced_file).status == 0
