"""A branch as graphs over l, and the ranges into which a proof of them is first cut."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import ceil, floor
from typing import TYPE_CHECKING

import numpy as np

from continuation.engine.ends import Reason
from continuation.errors import SolveError
from continuation.proving.forecast import whole_gap
from continuation.proving.translation import decimal, exact, translator_of
from verification.claims.claim import Range

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation, Branch
    from continuation.diagram.solution import Solution

# Pieces shrink towards a birth or a fold, where the branch is like a square root of l. These are
# the distances of their ends from it, in steps.
STANDOFFS = (0.4, 0.12, 0.035, 0.01)
SHRINKING = 3.2  # from there on, down to the end of an arc
SAME_L = 1e-7
SINGULAR, SINGULAR_IF_CUT, STUB = 1e-5, 1e-9, 1e-2  # gaps of the spectrum
UNBOUNDED = (Reason.BLOW_UP, Reason.WINDING, Reason.CONCENTRATION)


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

    @cached_property
    def step(self) -> Fraction:
        return translator_of(self.branch.problem).step(float(np.ptp(self.branch.parameter)) or 1.0)

    def at(self, l: float) -> Solution:
        solutions = self.branch._among(self.branch.solutions[self.first : self.last + 1], l)
        if not solutions:
            raise SolveError(f"no solution of the branch was found at l = {l}")
        return solutions[0]

    def about(self, l: float) -> Sheet:
        """Only the points that `at` needs for this l: a job is sent all that it refers to."""
        whole, stored = self.branch, slice(self.first, self.last + 1)
        k = int(np.abs(whole.parameter[stored] - l).argmin())
        near = whole.solutions[stored][max(k - 1, 0) : k + 2]
        part = type(whole)(whole._equation, whole._frame, whole.parent, near, (None, None))
        return Sheet(part, self.number, 0, len(near) - 1)

    def norm_at(self, l: float) -> float:
        stored = slice(self.first, self.last + 1)
        order = np.argsort(self.branch.parameter[stored])
        return float(
            np.interp(l, self.branch.parameter[stored][order], self.branch.h1_norm[stored][order])
        )

    @cached_property
    def singular_points(self) -> list[float]:
        """The ends at which the branch is born, turns, or meets another."""
        branch = self.branch
        return sorted(
            float(branch.parameter[k])
            for k in (self.first, self.last)
            if 0 < k < len(branch.parameter) - 1 or self._ends_singular(k)
        )

    def _ends_singular(self, k: int) -> bool:
        """The range may stop very near a singular point, and yet not at it."""
        is_cut = exact(self.branch.parameter[k]) in self.cut_ends
        return whole_gap(self.branch.solutions[k]) < (SINGULAR_IF_CUT if is_cut else SINGULAR)

    @cached_property
    def is_stub(self) -> bool:
        """Whether it stays so near a singular point that the arc about that may cover it all."""
        solutions = self.branch.solutions[self.first : self.last + 1]
        return all(whole_gap(solution) < STUB for solution in solutions)

    @property
    def blow_ups(self) -> list[float]:
        """The ends towards which the solution grows or sharpens without bound."""
        return self._ends_for(UNBOUNDED)

    @property
    def cut_ends(self) -> list[Fraction]:
        """The ends at which only the diagram's range stops the branch."""
        return [exact(l) for l in self._ends_for([Reason.RANGE])]

    def _ends_for(self, reasons: Sequence[Reason]) -> list[float]:
        parameter = self.branch.parameter
        pairs = zip((0, len(parameter) - 1), self.branch._ends, strict=True)
        return [
            float(parameter[k])
            for k, end in pairs
            if k in (self.first, self.last) and end and end.reason in reasons
        ]

    @property
    def crossings(self) -> list[float]:
        """Where other branches leave this one."""
        low, high = self.span
        return [
            point.parameter
            for point in self.branch.bifurcations
            if low < exact(point.parameter) < high and self.holds(point)
        ]

    def holds(self, point: Bifurcation) -> bool:
        return any(self.first <= k <= self.last for k in places(self.branch, point))


def places(branch: Branch, point: Bifurcation) -> list[int]:
    """The stored points of its own branch, or of a child, that are this point."""
    l, norm = point.parameter, point.solution.h1_norm
    is_at_l = np.abs(branch.parameter - l) <= SAME_L * (abs(l) or 1)
    is_as_large = np.abs(branch.h1_norm - norm) <= 1e-5 * (norm or branch.h1_norm.max())
    found = np.flatnonzero(is_at_l & is_as_large).tolist()
    return found or ([] if branch is not point.parent else [_nearest(branch, point)])


def _nearest(branch: Branch, point: Bifurcation) -> int:
    pairs = (branch.parameter, point.parameter), (branch.h1_norm, point.solution.h1_norm)
    return int(np.argmin(sum(np.abs(along - at) / (np.ptp(along) or 1) for along, at in pairs)))


def sheets_of(branch: Branch, points: Iterable[Bifurcation] = ()) -> list[Sheet]:
    """Cut where it turns, and where it passes through one of these points of another branch."""
    steps = np.sign(np.diff(branch.parameter))
    moving = np.flatnonzero(steps)
    cuts = {int(b) for a, b in pairwise(moving) if steps[a] != steps[b]}
    cuts |= {k for point in points if branch.name in point.children for k in places(branch, point)}
    last = len(branch.parameter) - 1
    ends = pairwise([0, *sorted(cuts - {0, last}), last])
    return [Sheet(branch, number, first, last) for number, (first, last) in enumerate(ends)]


def first_cuts(sheet: Sheet, arm_ends: Sequence[Fraction] = ()) -> list[Fraction]:
    """The same for every request, so that a resumed run makes the pieces of a whole one.

    Only near a singular point do they depend on where the arc about it ends.
    """
    (low, high), singular, step = sheet.span, sheet.singular_points, sheet.step
    # Nodes crowd at the ends of a piece, which takes the Morse index close to a crossing.
    cuts = {decimal(l, float(step) / 500) for l in sheet.crossings}
    inner: set[Fraction] = set(arm_ends)
    for l in singular:
        side = 1 if abs(l - low) < abs(l - high) else -1
        arm = next((abs(end - l) for end in arm_ends if _is_own(end, l, singular)), None)
        distances = [share * step for share in STANDOFFS]
        cuts |= {decimal(l + side * distance, distance) for distance in distances[:2]}
        while arm is not None and distances[-1] > arm:
            distances.append(distances[-1] / SHRINKING)
        inner |= {decimal(l + side * d, d) for d in distances[2:] if d > 1.4 * (arm or 0)}
    for k in range(ceil(low / step), floor(high / step) + 1):
        is_apart = all(abs(k * step - cut) > step / 3 for cut in {*cuts, low, high})
        if is_apart and all(abs(k * step - l) > STANDOFFS[0] * step for l in singular):
            cuts.add(k * step)
    nearest = 0.8 * STANDOFFS[-1] * step
    ends = {end for end in (low, high) if float(end) not in singular}
    cuts = {cut for cut in cuts if all(abs(cut - l) > nearest for l in singular)}
    return sorted(ends | {cut for cut in cuts | inner if low < cut < high})


def _is_own(end: Fraction, l: float, singular: Sequence[float]) -> bool:
    return min(singular, key=lambda other: abs(other - end)) == l


def midpoint(range_: Range) -> Fraction:
    """A short decimal near the middle."""
    start, end = range_
    return decimal(float(start + end) / 2, float(end - start))
