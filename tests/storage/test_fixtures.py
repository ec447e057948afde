"""Files of each format, which every later version must open and check. Never write them again.

They were made by

    henon trace segment --l 0:2 -o format-1.h5
    henon verify format-1.h5 --at 0,2 --bifurcations --along --l 0.9:1.1
    henon export format-1.h5 --format certificate -o format-1.json

    henon trace pi --equation "lam*u + u^3 - u^5" --range 0.75:1.05 -o format-2.h5
    henon verify format-2.h5 --at 0.9 --along --bifurcations
    henon export format-2.h5 -o format-2.json
"""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from continuation import load
from continuation.storage.layout import additions
from verification.reading.certificate_file import read_certificates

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


@pytest.mark.parametrize("name", ["format-1.h5", "format-2.h5"])
def test_all_of_a_file_is_known_as_the_programs_own(name):
    with h5py.File(FIXTURES / name) as file:
        assert list(additions(file)) == []


def quintic_fold():
    """The least λ of a positive solution: the time map from the peak a to 0 must be π/2."""

    def time(lam, a):
        def slowness(angle):
            s = np.sin(angle) ** 2
            return (lam + a**2 * (1 + s) / 2 - a**4 * (1 + s + s**2) / 3) ** -0.5

        return quad(slowness, 0, np.pi / 2, epsabs=1e-14)[0]

    def parameter(a):
        return brentq(lambda lam: time(lam, a) - np.pi / 2, 0.5, 1.5, xtol=1e-14)

    return minimize_scalar(parameter, bounds=(0.5, 1), options={"xatol": 1e-8}).fun


def test_format_2_is_checked(henon):
    result = henon("check", FIXTURES / "format-2.json", "--json", "--jobs", "1").json
    assert (result["connected"], result["unchecked"]) == (True, 0)
    assert sorted(row["morse_index"] for row in result["proofs"]) == [0, 0, 1]
    fold, crossing = result["bifurcation_proofs"]
    assert (fold["kind"], fold["unique"], fold["morse_index"]) == ("fold", True, [1, 0])
    assert fold["l"][0] < quintic_fold() < fold["l"][1] < fold["l"][0] + 1e-6
    assert crossing["l"][0] < 1 < crossing["l"][1]
    assert [child["direction"] for child in crossing["children"]] == ["backward"]
    assert [row["born_at"] for row in result["branch_proofs"]] == [None, crossing["l"]]


def test_both_files_of_format_2_hold_the_same_certificates_of_every_kind():
    stored, read = (
        load(FIXTURES / "format-2.h5").proofs,
        read_certificates(FIXTURES / "format-2.json"),
    )
    assert {proof.kind for proof in stored} == {"point", "curve", "bifurcation", "birth", "fold"}
    np.testing.assert_equal(*([proof.to_record() for proof in each] for each in (stored, read)))


def test_format_2_is_extended_and_keeps_its_theorem(henon, tmp_path):
    path = shutil.copy(FIXTURES / "format-2.h5", tmp_path)
    assert henon("trace", path, "--range", "0.75:1.2").status == 0
    result = henon("show", path, "--at", "1.2", "--json").json
    assert (len(result["solutions"]), result["connected"]) == (2, True)
