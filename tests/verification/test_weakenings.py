"""The lists of scripts/weaken.py keep up with the source, and the script tells what survives."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "scripts" / "weaken.py"


def test_every_listed_change_applies_and_names_tests_that_exist():
    stale = []
    for change in runpy.run_path(str(SCRIPT))["changes"]():
        source = (ROOT / change.file).read_text(encoding="utf-8")
        try:
            assert change.applied(source) != source
        except (ValueError, SyntaxError) as error:
            stale.append(f"{error} ({change.old})")
        assert all((ROOT / test.partition("::")[0]).exists() for test in change.tests), change
    assert not stale, "\n".join(stale)


@pytest.mark.slow
def test_the_tests_catch_every_change():
    done = subprocess.run([sys.executable, SCRIPT], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
