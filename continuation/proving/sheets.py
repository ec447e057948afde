"""A branch as graphs over l, and the ranges into which a proof of them is first cut."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil, floor
from typing import TYPE_CHECKING

import numpy as np

from continuation.errors import SolveError
from continuation.proving.forecast import whole_gap
from continuation.proving.translation import exact

if TYPE_CHECKING:
    from continuation.diagram.branch import Branch
    from continuation.diagram.solution import Solution

Range = tuple[Fraction, Fraction]

# Pieces shrink towards a birth or a fold, where the branch is like a square root of l.
STANDOFFS = (0.3, 0.1, 0.03, 0.01)
STEP = Fraction(1, 2)
SAME_L = 1e-7


@dataclass(frozen=True, eq=False)
class Sheet:
    """The stored points `first` to `last` of a branch, along which l is monotone."""

    branch: Branch
    number: int
    first: int
    last: int

    @property
    def span(self) -> Range:
        low, high = sorted(exact(self.branch.parameter[k]) for k in (self.first, self.last))
        return low, high

    def at(self, l: float) -> Solution:
        solutions = self.branch.at(l)
        if not solutions:
            raise SolveError(f"no solution of the branch was found at l = {l}")
        return min(solutions, key=self.distance) if len(solutions) > 1 else solutions[0]

    def distance(self, solution: Solution) -> float:
        """How far the solution's norm and peak are from this sheet's."""
        chosen = np.arange(self.first, self.last + 1)
        chosen = chosen[np.argsort(self.branch.parameter[chosen])]
        parameter = self.branch.parameter[chosen]
        if not parameter[0] - SAME_L <= solution.parameter <= parameter[-1] + SAME_L:
            return np.inf
        measures = ((self.branch.h1_norm, solution.h1_norm), (self.branch.peak, solution.peak))
        return sum(
            abs(float(np.interp(solution.parameter, parameter, along[chosen])) - value)
            for along, value in measures
        )

    def singular_points(self) -> list[float]:
        """The ends at which the branch is born, turns, or meets another."""
        branch = self.branch
        return sorted(
            float(branch.parameter[k])
            for k in (self.first, self.last)
            if 0 < k < len(branch.parameter) - 1 or whole_gap(branch.solutions[k]) < 1e-5
        )

    def crossings(self) -> list[float]:
        """Where other branches leave this one."""
        low, high = self.span
        return [
            point.parameter
            for point in self.branch.bifurcations
            if low + SAME_L < point.parameter < high - SAME_L
        ]


def sheets_of(branch: Branch) -> list[Sheet]:
    steps = np.sign(np.diff(branch.parameter))
    moving = np.flatnonzero(steps)
    turns = [int(b) for a, b in pairwise(moving) if steps[a] != steps[b]]
    ends = pairwise([0, *turns, len(branch.parameter) - 1])
    return [Sheet(branch, number, first, last) for number, (first, last) in enumerate(ends)]


def first_cuts(sheet: Sheet) -> list[Fraction]:
    """The same for every request, so that a resumed run makes the pieces of a whole one."""
    (low, high), singular = sheet.span, sheet.singular_points()
    # Nodes crowd at the ends of a piece, which takes the Morse index close to a crossing.
    cuts = {decimal(l, 4) for l in sheet.crossings()}
    for l in singular:
        for standoff in STANDOFFS:
            places = 1 - floor(np.log10(standoff))
            cuts |= {decimal(l - standoff, places), decimal(l + standoff, places)}
    ends = {end for end in (low, high) if all(abs(end - l) > SAME_L for l in singular)}
    for step in range(ceil(low / STEP), floor(high / STEP) + 1):
        if all(abs(step * STEP - cut) > STEP / 3 for cut in {*cuts, low, high}):
            cuts.add(step * STEP)
    nearest = 0.8 * STANDOFFS[-1]
    inside = (cut for cut in cuts if low < cut < high)
    return sorted(ends | {cut for cut in inside if all(abs(cut - l) > nearest for l in singular)})


def uncovered(range_: Range, covered: Iterable[Range]) -> list[Range]:
    start, end = range_
    gaps = []
    for low, high in [*sorted(covered), (end, end)]:
        if start < min(low, end):
            gaps.append((start, min(low, end)))
        start = max(start, high)
    return gaps


def midpoint(range_: Range) -> Fraction:
    """A short decimal near the middle."""
    start, end = range_
    return decimal(float(start + end) / 2, 1 - floor(np.log10(float(end - start))))


def decimal(value: float, places: int) -> Fraction:
    return round(Fraction(value), places)
