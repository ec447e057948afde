"""Fixtures that all tests share. The diagrams are traced once: never change them in a test."""

import json
import os
from pathlib import Path

import pytest

from continuation.threads import THREAD_VARIABLES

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
