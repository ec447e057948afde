"""Diagrams of every kind that a view has to show."""

import copy
import os
import shutil
from dataclasses import replace
from fractions import Fraction
from math import pi
from pathlib import Path

import numpy as np
import pytest

from continuation import Box, Henon, Semilinear, load, trace
from continuation.proving.dispatch import prove_diagram, prove_points
from continuation.storage.records import from_record, to_record


@pytest.fixture(scope="session")
def proved_segment():
    """Proved at l = 0, 2 and 7/3, on [2.5, 3] of one branch, and at the bifurcation."""
    diagram = trace(Henon(Box(1)), (0, 4))
    list(prove_points(diagram, [Fraction(0), Fraction(2), Fraction(7, 3)]))
    list(prove_diagram(diagram, points=False, range=(2.5, 3), branch="asymmetric"))
    diagram.proofs.append(diagram.bifurcations[0].prove())
    return diagram


@pytest.fixture(scope="session")
def crossing(proved_segment):
    """The range about the bifurcation on which its certificate also proves the parent."""
    return tuple(map(float, proved_segment.proofs[-1].certificate.claim.l))


@pytest.fixture(scope="session")
def quintic():
    """All proved, as stored: u = 0, and a child that runs backward to a fold."""
    return load(Path(__file__).parents[1] / "fixtures" / "format-2.h5")


@pytest.fixture(scope="session")
def bratu():
    """A fold, and a branch that blows up."""
    return trace(Semilinear(Box(1), lambda x, u, lam: lam * np.exp(u)), (0, 4))


@pytest.fixture(scope="session")
def allen_cahn():
    """A trivial branch, a double point, and solutions that change sign."""
    return trace(Semilinear(Box(pi, pi), lambda x, u, lam: lam * u - u**3), (0, 6))


@pytest.fixture(scope="session")
def twins():
    """The last two branches are u and −u, which have the same norm, peak and asymmetry."""
    diagram = trace(Semilinear(Box(pi), lambda x, u, lam: lam * u - u**3), (0, 5))
    twin = copy.copy(diagram.branches[-1])
    twin.name, twin.solutions = "twin", [copy.copy(u) for u in twin.solutions]
    for u in twin.solutions:
        u._own = -u._own
    diagram.branches.append(twin)
    return diagram


@pytest.fixture(scope="session")
def loop():
    return trace(Semilinear(Box(1), lambda x, u, lam: (3 + lam**2) * np.exp(u)), (-2, 2), start=0)


@pytest.fixture(scope="session")
def brick():
    return trace(Semilinear(Box(1, 1, 2), lambda x, u, lam: lam * np.exp(u)), (0, 1))


class Lattice:
    """Bratu's equation in three-point differences."""

    inner_product = 21 * (2 * np.eye(20) - np.eye(20, k=1) - np.eye(20, k=-1))

    def residual(self, u, lam):
        return self.inner_product @ u - lam * np.exp(u) / 21

    def jacobian(self, u, lam):
        return self.inner_product - np.diag(lam * np.exp(u) / 21)


@pytest.fixture(scope="session")
def lattice():
    return trace(Lattice(), (0, 3))


@pytest.fixture
def renamed(proved_segment):
    """The proved segment, with the given text as its title and as the name of a branch."""

    def rename(text):
        record = to_record(proved_segment)
        record["title"] = record["branches"][1]["name"] = text
        record["bifurcations"][0]["children"] = [text]
        diagram = from_record(record)
        diagram.proofs = [
            replace(proof, branch=text) if proof.branch == "asymmetric" else proof
            for proof in proved_segment.proofs
        ]
        return diagram

    return rename


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        reason = "there is no chromium on the PATH to open the explorer in"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
