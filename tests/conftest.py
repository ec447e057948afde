"""Fixtures that all tests share. The diagrams are traced once: never change them in a test."""

import io
import json
import os
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest

from continuation.jobs.threads import THREAD_VARIABLES

for variable in THREAD_VARIABLES:  # before numpy loads; the matrices are too small for threads
    os.environ.setdefault(variable, "1")
os.environ.setdefault("MPLBACKEND", "Agg")


@pytest.fixture(scope="session")
def reference():
    path = Path(__file__).parents[1] / "data" / "reference.json"
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def segment():
    from continuation import Box, Henon, trace

    return trace(Henon(Box(1)), (0, 8))


@pytest.fixture(scope="session")
def square():
    from continuation import Box, Henon, trace

    return trace(Henon(Box(1, 1)), (0, 8))


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def statement(self):
        """The JSON without the marks of what this very run has proved."""
        assert self.status == 0, self.err
        return json.loads(self.out, object_hook=lambda row: row | {"checked": 0, "unchecked": 0})


@pytest.fixture(scope="session")
def henon():
    """Run the command in this process: `henon("show", path)`."""
    from continuation.cli import execute

    def run(*arguments):
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            status = execute([str(argument) for argument in arguments])
        return Outcome(status, out.getvalue(), err.getvalue())

    return run


@pytest.fixture(scope="session")
def segment_files(segment, tmp_path_factory):
    folder = tmp_path_factory.mktemp("segment")
    segment.save(folder / "traced.h5", force=True)
    return folder


@pytest.fixture
def traced_file(segment_files, tmp_path):
    """A file of the segment's diagram that the test may change."""
    return Path(shutil.copy(segment_files / "traced.h5", tmp_path / "mon résumé.h5"))


@pytest.fixture
def proved_file(segment_files, henon, tmp_path):
    """The same, with the three certificates at l = 0 and l = 2."""
    proved = segment_files / "proved.h5"
    if not proved.exists():
        shutil.copy(segment_files / "traced.h5", proved)
        assert henon("verify", proved, "--at", "0,2").status == 0
    return Path(shutil.copy(proved, tmp_path / "prouvé à 2.h5"))


@pytest.fixture(scope="session")
def whole_run(henon, tmp_path_factory):
    """The folder and the output of a run that proves the segment about its bifurcation."""
    folder = tmp_path_factory.mktemp("whole")
    return folder, henon("run", "segment", "--l", "1:1.5", "--prove", "all", "-o", folder)


@pytest.fixture
def whole_file(whole_run, tmp_path):
    return Path(shutil.copy(whole_run[0] / "diagram.h5", tmp_path / "whole.h5"))
