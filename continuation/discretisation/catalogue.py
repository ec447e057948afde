"""The registry: which equation discretises each kind of problem on each kind of domain."""

from collections.abc import Mapping, Sequence
from typing import Any

from continuation.discretisation.box.henon_equation import HenonEquation
from continuation.discretisation.box.semilinear_equation import SemilinearEquation
from continuation.discretisation.equation import Equation
from continuation.discretisation.own.adapter import DiscreteEquation
from continuation.discretisation.round.round_henon import RoundHenon
from continuation.discretisation.round.round_semilinear import RoundSemilinear
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.discrete import Discrete, Problem
from continuation.problems.domain import Domain
from continuation.problems.henon import Henon
from continuation.problems.round import Ball, Disc
from continuation.problems.semilinear import Semilinear

Stated = Henon | Semilinear | Discrete
AnyProblem = Stated | Problem

PROBLEMS: dict[str, type[Stated]] = {each.kind: each for each in (Henon, Semilinear, Discrete)}

DOMAINS: dict[str, tuple[type[Domain] | None, dict[str, type[Equation]]]] = {
    "box": (Box, {"henon": HenonEquation, "semilinear": SemilinearEquation}),
    "disc": (Disc, {"henon": RoundHenon, "semilinear": RoundSemilinear}),
    "ball": (Ball, {"henon": RoundHenon, "semilinear": RoundSemilinear}),
    "own": (None, {"discrete": DiscreteEquation}),
}
"""For each kind of domain: its class, and the equation for each kind of problem on it."""


def _stated(problem: AnyProblem) -> Stated:
    if isinstance(problem, Stated):
        return problem
    if not isinstance(problem, Problem):
        raise InputError(
            "a problem is a Henon, a Semilinear, or an object with inner_product, residual and "
            f"jacobian, not {problem!r}"
        )
    return Discrete.of(problem)


def _entry(record: Mapping[str, Any]) -> tuple[type[Domain] | None, type[Equation]]:
    kind, name = record["kind"], record.get("domain", "box" if "sides" in record else "own")
    if kind not in PROBLEMS:
        raise InputError(f"the problem is of an unknown kind, {kind!r}")
    if name not in DOMAINS or kind not in DOMAINS[name][1]:
        raise InputError(f"a problem of the kind {kind!r} has no domain of the kind {name!r}")
    return DOMAINS[name][0], DOMAINS[name][1][kind]


def equation_class(problem: AnyProblem) -> type[Equation]:
    return _entry(problem_record(problem))[1]


def equation_of(problem: AnyProblem, low: float, high: float) -> Equation:
    """The problem with the symmetries that it has over a range."""
    return equation_class(problem).over(_stated(problem), low, high)


def equation_like(problem: AnyProblem, like: Equation, others: Sequence[Equation] = ()) -> Equation:
    """Another problem of a family, with those symmetries of `like` that all the `others` have."""
    return like.sibling(_stated(problem), others)


def problem_record(problem: AnyProblem) -> dict[str, Any]:
    """The plain data that state a problem, but for a user's functions."""
    return _stated(problem).record()


def restored_equation(
    record: Mapping[str, Any],
    symmetries: Any,
    problem: AnyProblem | None,
    low: float,
    high: float,
) -> Equation:
    """The equation of a stored diagram, with the user's functions if `problem` has them."""
    region, equation = _entry(record)
    domain: Any = region and region.from_record(record)
    stored = PROBLEMS[record["kind"]].from_record(record, domain)
    if problem is not None and problem_record(problem) != stored.record():
        raise InputError(f"the diagram is of another problem: {stored!r}")
    return equation.restored(stored if problem is None else _stated(problem), symmetries, low, high)
