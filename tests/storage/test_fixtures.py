"""Files of format 1, which every later version must open and check. Never write them again.

They were made by

    henon trace segment --l 0:2 -o format-1.h5
    henon verify format-1.h5 --at 0,2 --bifurcations --along --l 0.9:1.1
    henon export format-1.h5 --format certificate -o format-1.json
"""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from continuation import load
from continuation.storage.layout import additions

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.mark.parametrize("name", ["format-1.h5", "format-1.json"])
def test_format_1_is_checked(henon, name):
    result = henon("check", FIXTURES / name, "--json").json
    assert sorted((row["branch"], row["l"], row["morse_index"]) for row in result["proofs"]) == [
        ("asymmetric", 2, 1),
        ("symmetric", 0, 1),
        ("symmetric", 2, 2),
    ]
    [curve], [point] = result["branch_proofs"], result["bifurcation_proofs"]
    assert (curve["branch"], curve["l"], curve["proved"]) == ("symmetric", [0.9, 1.1], True)
    assert point["l"][0] < 1.21689586375 < point["l"][1]


def test_format_1_is_extended_and_solved(henon, tmp_path):
    path = shutil.copy(FIXTURES / "format-1.h5", tmp_path)
    assert henon("trace", "segment", "--l", "0:3", "-o", path).status == 0
    result = henon("show", path, "--at", "3", "--branch", "asymmetric", "--json").json
    assert result["solutions"][0]["h1_norm"] == pytest.approx(102.171829999, rel=1e-6)
    assert [row["l"] for row in result["proofs"]] == [2]


def test_format_1_keeps_an_empty_list_in_an_attribute(henon, tmp_path):
    path = shutil.copy(FIXTURES / "format-1.h5", tmp_path)
    with h5py.File(path, "r+") as file:
        file.attrs["branches"] = "mine, beside the group of that name"
        del file["bifurcations"]
        file.attrs["bifurcations"] = np.array([])
    assert henon("show", path, "--json").json["bifurcations"] == []
    load(path).save(path)
    with h5py.File(path) as file:
        assert list(additions(file)) == ["@branches"]


def test_all_of_format_1_is_known_as_the_programs_own():
    with h5py.File(FIXTURES / "format-1.h5") as file:
        assert list(additions(file)) == []
