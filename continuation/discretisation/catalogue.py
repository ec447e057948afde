"""The kinds of problem: the equation of each, and how each is written down and recognised."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, cast

import numpy as np

from continuation.discretisation.box.henon_equation import HenonEquation
from continuation.discretisation.box.semilinear_equation import SemilinearEquation
from continuation.discretisation.equation import Equation
from continuation.discretisation.own.adapter import DiscreteEquation
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.discrete import MOST_UNKNOWNS, Discrete, Problem
from continuation.problems.henon import Henon
from continuation.problems.inputs import whole
from continuation.problems.semilinear import Semilinear, absent
from continuation.problems.symmetry import Symmetry

AnyProblem = Henon | Semilinear | Problem | Discrete


def equation_of(problem: AnyProblem, low: float, high: float) -> Equation:
    """The problem with the symmetries that it has over a range."""
    if isinstance(problem, Henon):
        henon = HenonEquation(problem)
        henon.check_range(low, high)
        return henon
    if isinstance(problem, Semilinear):
        semilinear = SemilinearEquation(problem, problem.symmetries(low, high))
        semilinear.study(low, high)
        return semilinear
    if not isinstance(problem, Problem | Discrete):
        raise InputError(
            "a problem is a Henon, a Semilinear, or an object with inner_product, residual and "
            f"jacobian, not {problem!r}"
        )
    discrete = problem if isinstance(problem, Discrete) else Discrete.of(problem)
    return DiscreteEquation(discrete, discrete.symmetries())


def equation_like(problem: AnyProblem, like: Equation, others: Sequence[Equation] = ()) -> Equation:
    """Another problem of a family, with those symmetries of `like` that all the `others` have."""
    if isinstance(like, DiscreteEquation):
        discrete = problem if isinstance(problem, Discrete) else Discrete.of(cast(Problem, problem))
        rows = [r for r in like.description() if all(r in each.description() for each in others)]
        return DiscreteEquation(discrete, list(map(tuple, rows)))
    elements = tuple(g for g in like.elements if all(g in each.elements for each in others))
    if isinstance(like, SemilinearEquation):
        equation = SemilinearEquation(problem, elements)
        equation.analytic = all(getattr(each, "analytic", False) for each in (like, *others))
        return equation
    return HenonEquation(cast(Henon, problem), elements)


def problem_record(problem: AnyProblem) -> dict[str, Any]:
    """The plain data that state a problem, but for a user's functions."""
    if isinstance(problem, Henon):
        return {
            "kind": "henon",
            "sides": [str(side) for side in problem.box.exact_sides],
            "centre": [str(c) for c in problem.exact_centre],
            "p": problem.p if problem.l is None else None,
            "l": problem.l,
            "mode": None if problem.mode is None else list(problem.mode),
        }
    if isinstance(problem, Semilinear):
        return {"kind": "semilinear", "sides": [str(side) for side in problem.box.exact_sides]}
    discrete = problem if isinstance(problem, Discrete) else Discrete.of(problem)
    return {"kind": "discrete", "unknowns": discrete.unknowns, "parameter": discrete.parameter_name}


def restored_equation(
    record: Mapping[str, Any],
    symmetries: Any,
    problem: AnyProblem | None,
    low: float,
    high: float,
) -> Equation:
    """The equation of a stored diagram, with the user's functions if `problem` has them."""
    stored = _stored_problem(record)
    if problem is not None and problem_record(problem) != problem_record(stored):
        raise InputError(f"the diagram is of another problem: {stored!r}")
    if isinstance(stored, Henon):
        return equation_of(stored, low, high)
    if isinstance(stored, Semilinear):
        d = stored.box.dimension
        rows = np.asarray(symmetries)[:96].tolist()
        listed = [Symmetry(tuple(r[:d]), tuple(map(bool, r[d:-1])), r[-1]) for r in rows]
        elements = Semilinear(stored.box, absent, symmetry=listed).symmetries(low, high)
        equation = SemilinearEquation(stored if problem is None else problem, elements)
        if equation.problem.solvable:
            equation.study(low, high)
        return equation
    if problem is not None:
        stored = problem if isinstance(problem, Discrete) else Discrete.of(problem)  # type: ignore[arg-type]
    return DiscreteEquation(stored, stored.symmetries(symmetries))


def _stored_problem(record: Mapping[str, Any]) -> Henon | Semilinear | Discrete:
    kind = record["kind"]
    if kind == "discrete":
        unknowns = whole(record["unknowns"], "the number of unknowns", 1, MOST_UNKNOWNS)
        return Discrete(None, unknowns, str(record["parameter"]))
    box = Box(*map(_fraction, record["sides"]))
    if kind == "semilinear":
        return Semilinear(box, absent)
    if kind != "henon":
        raise InputError(f"the problem is of an unknown kind, {kind!r}")
    centre, p = [_fraction(c) for c in record["centre"]], record["p"]
    return Henon(box, 3 if p is None else p, centre, record["mode"], record["l"])


def _fraction(text: str) -> Fraction:
    """Unlike Fraction, this takes no exponent, which could ask for a number of any size."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(numerator), int(denominator or 1))
