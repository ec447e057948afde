"""`python -m verification`, in a copy that has nothing else and may import three libraries."""

import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHIPPED = ROOT / "data" / "certificates"
START = """
import runpy, sys

ALLOWED = {*sys.stdlib_module_names, "numpy", "scipy", "flint", "verification"}

class Nothing:
    def find_spec(self, name, path, target=None):
        if path is None and name not in ALLOWED and not name.startswith("_sysconfigdata"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Nothing())
runpy.run_module("verification", run_name="__main__")
"""


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    shutil.copytree(ROOT / "verification", folder / "verification")
    environment = os.environ | {"PYTHONPATH": str(folder), "PYTHONIOENCODING": "cp1252"}
    if (
        platform.machine() == "x86_64"
    ):  # without FMA, so with other rounding errors than when stored
        environment["OPENBLAS_CORETYPE"] = "Prescott"

    def run(*arguments):
        command = [sys.executable, "-c", START, *map(str, arguments)]
        return subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", check=False
        )

    return run


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=[pytest.mark.slow] * (path.stem != "segment"), id=path.stem)
        for path in sorted(SHIPPED.glob("*.json"))
    ],
)
def test_the_shipped_certificates_check_and_print(alone, path):
    done, records = alone(path), json.loads(path.read_bytes())["certificates"]
    assert (done.returncode, done.stderr) == (0, "")
    assert "−Δu = " in done.stdout
    assert done.stdout.endswith(f"Proved again: {len(records)} of {len(records)} certificates.\n")
    if any(record["kind"] == "birth" for record in records):
        assert "Together the curves form one connected set." in " ".join(done.stdout.split())


def test_a_false_certificate_and_a_bad_file_have_their_own_status(alone, tmp_path):
    document = json.loads((SHIPPED / "segment.json").read_bytes())
    record = next(each for each in document["certificates"] if each["kind"] == "point")
    record["statement"]["morse_index"] = 7
    file = tmp_path / "false.json"
    file.write_text(json.dumps(document | {"certificates": [record]}), encoding="ascii")
    done = alone(file, "--json")
    (row,) = json.loads(done.stdout)["proofs"]
    assert (done.returncode, row["proved"], row["morse_index"]) == (1, False, None)
    done = alone(tmp_path / "missing.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot read" in done.stderr
