"""The solutions of a branch at which the page's slider and an animation stop."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from continuation.diagram.selection import (
    evenly,
    proved_solution,
    requested_values,
    solved_if_possible,
)

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation
    from continuation.diagram.diagram import Diagram
    from continuation.diagram.solution import Solution
    from continuation.views.coverage import Coverage, ProvedPoint
    from continuation.views.smooth_curves import Curve


class Stop(NamedTuple):
    position: float
    solution: Solution
    bifurcation: Bifurcation | None = None
    proved: ProvedPoint | None = None


def round_values(diagram: Diagram, count: int) -> list[float]:
    """Up to about `count` round values of the parameter, or none where solving is costly."""
    domain = diagram.problem.domain
    if domain is None or domain.dimension == 3 or not diagram.problem.solvable:
        return []
    shortest = (Fraction(str(diagram.range[1])) - Fraction(str(diagram.range[0]))) / count
    power = Fraction(10) ** math.floor(math.log10(shortest))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= shortest)
    return requested_values(diagram, None, step) or []


def stops(curve: Curve, proved: Coverage, most: int, values: Sequence[float]) -> list[Stop]:
    """From left to right: special and proved points, `values`, and up to `most` stored points."""
    branch = curve.branch
    indices = {*evenly(range(len(branch.solutions)), most), *curve.special}
    found = {float(k): Stop(k, branch.solutions[k], curve.special.get(k)) for k in indices}
    for value in set(values) - {point.row["l"] for point in proved.points}:
        if not np.isclose(branch.parameter, value, rtol=1e-7, atol=1e-9).any():
            for u in solved_if_possible(branch, value):
                if sheet := curve.sheet_through(value, u.h1_norm):
                    position = curve.locate(value, sheet)
                    found[position] = Stop(position, u)
    # Of two proofs of one solution, the tighter comes last and stays.
    for point in sorted(proved.points, key=lambda point: -point.row["radius"]):
        index = round(point.position)
        if branch.parameter[index] == point.row["l"]:
            found[index] = Stop(index, branch.solutions[index], curve.special.get(index), point)
        elif solution := proved_solution(branch, point.row):
            found[point.position] = Stop(point.position, solution, None, point)
    runs_left = bool(branch.parameter[-1] < branch.parameter[0])
    return [found[position] for position in sorted(found, reverse=runs_left)]
