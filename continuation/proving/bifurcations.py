"""Proving a symmetry-breaking point, in as short an interval of l as the limits allow."""

from __future__ import annotations

from collections.abc import Sequence
from math import floor, log10
from typing import TYPE_CHECKING, Any

import numpy as np

from continuation.proving.claims import equation_of, exact, group_of, whole_gap
from continuation.proving.curves import curve_claim
from continuation.proving.sheets import decimal
from continuation.proving.tuning import Aim, Tuner
from verification import BifurcationCertificate, Equation, NotProved, prove_bifurcation
from verification.symmetry import Group

if TYPE_CHECKING:
    from continuation.solution import Solution

LARGEST_SIZE = {1: 400, 2: 200, 3: 56}
EPSILON = 0.02
NARROWEST = 1e-5  # half-width
WIDEST = 0.1
WIDENING = 2.5
ATTEMPTS = 5
PROBE = 0.005  # the distance at which the crossing eigenvalue's slope is measured


def bifurcation_certificate(
    solution: Solution, children: Sequence[Sequence[Any]]
) -> BifurcationCertificate:
    """`solution` is the parent's at the point, and `children` are the groups of the new branches."""
    equation, l = equation_of(solution.problem), solution.parameter
    kept = kept_groups(equation, group_of(equation, solution.group), children)
    slope = whole_gap(solution.refined(parameter=l + PROBE)) / PROBE
    tuner = Tuner(solution, exact(l), Aim(np.inf, slope * NARROWEST), EPSILON)
    tuned = tuner.tune(LARGEST_SIZE[equation.dimension])
    half = min(max(2 * tuned.shift / slope, NARROWEST), WIDEST)

    def solve(value: float) -> Solution:
        return tuned.solution.refined(parameter=value)

    for remaining in reversed(range(ATTEMPTS)):
        places = 1 - floor(log10(half))
        range_ = max(decimal(l - half, places), exact(0)), decimal(l + half, places)
        try:
            return prove_bifurcation(curve_claim(solve, range_, [tuned]), kept)
        except NotProved:
            if not remaining or half >= WIDEST:
                raise
        half = min(half * WIDENING, WIDEST)
    raise AssertionError("the last attempt returns or raises")


def kept_groups(equation: Equation, parent: Group, children: Sequence[Sequence[Any]]) -> list[Group]:
    """The children's groups that are proper subgroups of the parent's."""
    groups = (group_of(equation, child) & parent for child in children)
    kept = list(dict.fromkeys(group for group in groups if group < parent))
    if not kept:
        raise NotProved("no symmetry is broken here, and only such points can be proved")
    return kept
