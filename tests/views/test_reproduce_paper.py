"""The script that sets our results beside the paper's."""

import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

SCRIPT = Path(__file__).parents[2] / "scripts" / "reproduce_paper.py"


@pytest.mark.parametrize(
    ("domain", "solutions", "unknown_points"),
    [("segment", 5, 0), pytest.param("square", 9, 1, marks=pytest.mark.slow)],
)
def test_the_paper_is_reproduced(tmp_path, domain, solutions, unknown_points):
    command = [sys.executable, "-X", "utf8", SCRIPT, domain, "-o", tmp_path]
    text = " ".join(subprocess.check_output(command, encoding="utf-8").split())
    assert f"{solutions} of the paper's {solutions} solutions are proved" in text
    assert text.count("The paper has no such point") == unknown_points
    norms, eigenvalues = re.search(r"agree to (\S+), .*? eigenvalues to (\S+)\. ", text).groups()
    assert float(norms) < 1e-4
    assert float(eigenvalues) < 1e-3
    assert pd.read_csv(tmp_path / f"{domain}.csv").l.nunique() == 161
