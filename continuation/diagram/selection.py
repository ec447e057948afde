"""Which branches, proofs and solutions an export or a figure holds."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from continuation.diagram.sweeping import swept
from continuation.errors import InputError, SolveError

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation, Branch
    from continuation.diagram.diagram import Diagram
    from continuation.diagram.solution import Solution
    from continuation.problems.domain import Domain
    from verification.reading.labels import Labelled
    from verification.reading.outcomes import Proof
    from verification.reading.report import Report

Number = float | Fraction
Names = str | Sequence[str] | None
Row = dict[str, Any]

EIGENVALUES = 5
MOST_VALUES = 10_000
SHOWCASE_VALUES = 4
STORED_SHOWCASE = 5
CROWDED_SHOWCASE = 30  # then a branch that the usual values miss is shown at a stored point
# The page, the gallery and the tables show the same solutions, which take seconds each in 3D.
_SHOWN: WeakKeyDictionary[Branch, dict[float, list[Solution]]] = WeakKeyDictionary()


def _named(diagram: Diagram, names: Names) -> list[Branch]:
    if names is None:
        return diagram.branches
    if not isinstance(names, Sequence) or len(names) == 0:
        raise InputError(f"choose branches by a name or a list of names, not {names!r}")
    unique = [names] if isinstance(names, str) else dict.fromkeys(names)
    return [diagram.branch(name) for name in unique]


def chosen_branches(diagram: Diagram, names: Names) -> list[Branch]:
    """The branches of these names, or all of them."""
    branches = [branch for branch in _named(diagram, names) if branch.solutions]
    if not branches:
        raise InputError("the diagram holds no solution yet: trace it further")
    return branches


def chosen_proofs(diagram: Diagram, names: Names) -> list[Proof]:
    chosen = {branch.name for branch in _named(diagram, names)}
    return [proof for proof in diagram.proofs if names is None or proof.branch in chosen]


def report_on(proofs: Iterable[Proof]) -> Report:
    """What these proofs say together. Every view asks, so their joints are proved only once."""
    return _report(tuple(proofs))


@lru_cache(maxsize=2)
def _report(proofs: tuple[Proof, ...]) -> Report:
    from verification.reading.report import Report  # slow to import, with the checker

    return Report(proofs)


def point_proofs(solutions: Iterable[Labelled]) -> list[tuple[Labelled, Row]]:
    """Each of a statement's single solutions, with what is stated of it."""
    from verification.reading.rows import point_row

    return [(proof, point_row(proof)) for proof in solutions]


def proved_rows(diagram: Diagram) -> list[Row]:
    """What is stated of each single solution."""
    solutions = report_on(diagram.proofs).statement.solutions if diagram.proofs else []
    return [row for _, row in point_proofs(solutions)]


def proved_solution(branch: Branch, row: Row) -> Solution | None:
    """The computed solution that a row is about: past a fold, several share one l."""
    norm, solutions = sum(row["h1_norm"]) / 2, solved_if_possible(branch, row["l"])
    return min(solutions, key=lambda u: abs(u.h1_norm - norm), default=None)


def solved_if_possible(branch: Branch, value: float) -> list[Solution]:
    """For a value that the user did not ask for, where a failed solve must not cost the view."""
    known = _SHOWN.setdefault(branch, {})
    if value not in known:
        try:
            known[value] = branch.at(value) if covers(branch, value) else []
        except SolveError:
            known[value] = []
    return known[value]


def domain_of(problem: Any, purpose: str) -> Domain:
    domain: Domain | None = problem.domain
    if domain is None:
        raise InputError(
            f"{purpose} needs a problem on a known domain: with your own discretisation, "
            "use each solution's coefficients on your own mesh"
        )
    return domain


def covers(branch: Branch, value: float) -> bool:
    return bool(branch.parameter.min() <= value <= branch.parameter.max())


def special_points(diagram: Diagram, branch: Branch) -> dict[int, Bifurcation]:
    """The bifurcations on a branch and those it grows from, by the index of the stored point."""
    found = {}
    born = [point for point in diagram.bifurcations if branch.name in point.children]
    own = [point for point in diagram.bifurcations if point.branch == branch.name]
    for point in born + own:
        (near,) = np.nonzero(np.isclose(branch.parameter, point.parameter, rtol=1e-7, atol=1e-9))
        if near.size:
            distance = np.abs(branch.h1_norm[near] - point.solution.h1_norm)
            found[int(near[distance.argmin()])] = point
    return found


def requested_values(
    diagram: Diagram, at: Sequence[Number] | None, step: Number | None
) -> list[float] | None:
    """The values in `at`, or the multiples of `step` in the range; None if neither is given."""
    if at is not None and step is not None:
        raise InputError("give --at or --step, not both")
    low, high = diagram.range
    name = diagram.problem.parameter_name
    if step is not None:
        if not 0 < step < math.inf:
            raise InputError(f"the step must be positive and finite, not {step}")
        exact = Fraction(str(step))  # so that 3 × 0.05 is the double nearest to 0.15
        first, last = (
            math.ceil(Fraction(str(low)) / exact),
            math.floor(Fraction(str(high)) / exact),
        )
        if last - first > MOST_VALUES:
            raise InputError(f"that step gives more than {MOST_VALUES} values: take a longer one")
        at = [k * exact for k in range(first, last + 1)]
    if at is None:
        return None
    if len(at) == 0:
        raise InputError(f"no value of {name} was chosen between {low:g} and {high:g}")
    for value in at:
        if not low <= float(value) <= high:
            raise InputError(f"{name} = {float(value):g} is outside the diagram, {low:g}:{high:g}")
    return list(dict.fromkeys(float(value) for value in at))


def solutions_at(branches: Sequence[Branch], values: Sequence[float]) -> list[Solution]:
    """The solutions at exactly these values, branch by branch."""
    solutions = [u for b in branches for value in values if covers(b, value) for u in b.at(value)]
    if not solutions:
        spans = "; ".join(
            f"{b.name} runs from {b.parameter.min():g} to {b.parameter.max():g}" for b in branches
        )
        raise InputError(f"there is no solution at the chosen values: {spans}")
    return solutions


def table(
    diagram: Diagram,
    *,
    at: Sequence[Number] | None = None,
    step: Number | None = None,
    branch: Names = None,
) -> dict[str, list[Any]]:
    """The stored points in order along each branch, or solutions at chosen values, as columns."""
    branches = chosen_branches(diagram, branch)
    values = requested_values(diagram, at, step)
    if values is None:
        points = []
        for chosen in branches:
            kinds = {
                index: point.kind if point.branch == chosen.name else "birth"
                for index, point in special_points(diagram, chosen).items()
            }
            points += [(u, kinds.get(k, "regular")) for k, u in enumerate(chosen.solutions)]
    else:
        with swept(branches, values):
            points = [(u, "regular") for u in solutions_at(branches, values)]

    header = ["branch", "symmetry", diagram.problem.parameter_name, "h1_norm", "peak", "asymmetry"]
    header += ["morse_index", *(f"mu{k + 1}" for k in range(EIGENVALUES)), "point"]
    if header.count(header[2]) > 1:  # a parameter may be called mu1
        header[2] = "parameter"
    rows = [
        [
            *(u.branch, u.symmetry),
            *map(float, (u.parameter, u.h1_norm, u.peak, u.asymmetry)),
            int(u.morse_index),
            *[*map(float, u.mu), *[None] * EIGENVALUES][:EIGENVALUES],
            kind,
        ]
        for u, kind in points
    ]
    return {name: [row[k] for row in rows] for k, name in enumerate(header)}


def showcase(diagram: Diagram, branches: Sequence[Branch]) -> list[Solution]:
    """A few solutions that show every branch, at the proved values if there are any."""
    branches = [branch for branch in branches if branch.peak.any()] or branches  # u = 0 is dull
    if not diagram.problem.solvable:
        count = max(1, STORED_SHOWCASE // len(branches))
        return [u for branch in branches for u in _stored(diagram, branch, count)]
    names = {branch.name for branch in branches}
    proved = {row["l"] for row in proved_rows(diagram) if row["branch"] in names}
    values = evenly(sorted(proved), SHOWCASE_VALUES)
    spans = [(float(b.parameter.min()), float(b.parameter.max())) for b in branches]
    if len(values) < 2:
        whole = min(low for low, _ in spans), max(high for _, high in spans)
        shares = [1.0] if values and values[0] < whole[1] else [0.25, 1.0]
        values += [_round_value(diagram, *whole, share) for share in shares]
    more = list(values)
    for low, high in spans:
        if not any(low < value <= high or low == value == diagram.range[0] for value in more):
            more.append(_round_value(diagram, low, high, 0.5))
    if sum(covers(branch, value) for branch in branches for value in more) <= CROWDED_SHOWCASE:
        values = more
    solutions = []
    for branch in branches:
        found = [u for value in sorted(set(values)) for u in solved_if_possible(branch, value)]
        solutions += found or _stored(diagram, branch, 1)
    return solutions


def evenly(items: Sequence[Any], count: int) -> list[Any]:
    """At most `count` items, evenly spaced: the last, and if there is room the first."""
    picks = np.linspace(len(items) - 1, 0, min(count, len(items))).round()
    return [items[int(pick)] for pick in picks[::-1]]


def _round_value(diagram: Diagram, low: float, high: float, share: float) -> float:
    """A short decimal about that share of the way from low to high, clear of bifurcations."""
    if low == high:
        return low
    places = -math.floor(math.log10((high - low) / 5))
    candidates = [round(float(value), places) for value in np.linspace(low, high, 21)]

    def unfitness(value: float) -> tuple[bool, bool, float]:
        crowded = any(abs(p.parameter - value) < (high - low) / 50 for p in diagram.bifurcations)
        return not low <= value <= high, crowded, abs(value - low - share * (high - low))

    return min(candidates, key=unfitness)


def _stored(diagram: Diagram, branch: Branch, count: int) -> list[Solution]:
    """Stored points along a branch, if possible neither its first nor a bifurcation point."""
    dull = {0, *special_points(diagram, branch)}
    return evenly(
        [u for k, u in enumerate(branch.solutions) if k not in dull] or branch.solutions, count
    )
