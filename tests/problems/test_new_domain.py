"""A new domain needs its class, its equations and one entry in the registry, and nothing else."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest

from continuation import Box, Henon, Semilinear, load, trace
from continuation.discretisation.box.semilinear_equation import SemilinearEquation
from continuation.discretisation.catalogue import DOMAINS
from continuation.problems.domain import Domain


@dataclass(frozen=True)
class Rod(Domain):
    """The ball of one dimension."""

    radius: float
    name = "a rod"

    @property
    def bounds(self):
        return ((-self.radius, self.radius),)

    def point(self, centre):
        return (Fraction(0),)

    def cells(self, mode):
        return (mode,)

    def record(self):
        return {"domain": "rod", "radius": self.radius}

    @classmethod
    def from_record(cls, record):
        return cls(record["radius"])


def on_a_box(problem):
    return Semilinear(Box(*problem.domain.bounds), problem.text, boundary=problem.boundary)


class RodEquation(SemilinearEquation):
    """It borrows the polynomials of a segment."""

    @classmethod
    def over(cls, problem, low, high):
        equation = SemilinearEquation.over(on_a_box(problem), low, high)
        equation.__class__, equation.problem = cls, problem
        return equation

    @classmethod
    def restored(cls, problem, description, low, high):
        return cls.over(problem, low, high)

    @classmethod
    def field(cls, problem, coefficients, parameter):
        return SemilinearEquation.field(on_a_box(problem), coefficients, parameter)

    def seeds(self, frame, start, guess):
        return super().seeds(frame, start, 0)


def test_a_registered_domain_is_traced_stored_and_evaluated(monkeypatch, tmp_path):
    monkeypatch.setitem(DOMAINS, "rod", (Rod, {"semilinear": RodEquation}))
    trace(Semilinear(Rod(2.0), "lam*(1 + r^2)"), (1, 2)).save(tmp_path / "rod.h5")
    (solution,) = load(tmp_path / "rod.h5").at(1.5)
    assert solution.problem.domain == Rod(2.0)
    assert solution(0) == pytest.approx(1.5 * (2 + 16 / 12))
    assert np.isnan(solution(2.1))
    assert Henon(Rod(1.0), mode=2).record()["domain"] == "rod"
