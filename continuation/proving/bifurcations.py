"""Proving a branch point: a short range of its curve, in which F′ is singular exactly once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, compress
from typing import TYPE_CHECKING

import numpy as np

from continuation.engine.model import isotropy, norm
from continuation.proving.bordered import Bordered
from continuation.proving.fitting import curve_claim
from continuation.proving.singular import (
    EPSILON,
    GAIN_OF_GUIDE,
    GUIDED,
    LEBESGUE,
    MODE_SIZE,
    Plan,
    attempted,
    for_modes,
    other_gap,
    signed_stabiliser,
    track_along,
)
from continuation.proving.translation import decimal, exact, translator_of
from continuation.proving.tuning import Aim, Tuned, Tuner
from verification import BifurcationCertificate, Claim, NotProved, prove_bifurcation
from verification.arithmetic.balls import Floats
from verification.claims.arcs import Mode
from verification.claims.claim import Range
from verification.claims.protocols import Group

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation
    from continuation.diagram.solution import Solution

LARGEST_SIZE = {1: 400, 2: 192, 3: 48}
LARGEST_IF_GUIDED = {1: 400, 2: 128, 3: 48}  # beyond it rounding errors outweigh the gain
WANTED = 3e-7  # the half-width of the enclosure, in units of l or of a smaller scale
SHARE = 0.06  # of the gap to the other eigenvalues, that the crossing one may use up
ZERO = 1e-3  # in the action of a symmetry on the computed kernel


@dataclass(frozen=True, eq=False)
class BranchPoint:
    """The parent's solution, a basis of the kernel there, and the distance in l to other points."""

    solution: Solution
    kernel: Sequence[Floats]
    room: float

    @classmethod
    def of(cls, point: Bifurcation) -> BranchPoint:
        parent, l = point.parent, point.parameter
        others = [other.parameter for other in parent.bifurcations if other is not point]
        if parent.parent is not None:
            others += [parent.solutions[0].parameter]
        lowest = translator_of(parent.problem).lowest
        others += [] if lowest is None else [float(lowest)]
        room = min(
            [np.ptp(parent.parameter) or 1.0, *(abs(other - l) or np.inf for other in others)]
        )
        return cls(point.solution, [mode.coefficients for mode in point.modes], float(room))

    @cached_property
    def gap(self) -> float:
        return other_gap(self.solution, len(self.kernel))

    @cached_property
    def slope(self) -> float:
        """The speed in l of the crossing eigenvalue."""
        solution, step = self.solution, 1e-3 * self.room
        system = Bordered(solution, solution.coefficients.shape, solution._point.symmetry)
        vector = system.vector(self.kernel[0])
        values = []
        for l in (solution.parameter - step, solution.parameter + step):
            u = system.vector(solution.refined(parameter=l).coefficients)
            values.append(vector @ system.jacobian(u, l)(vector) / (vector @ vector))
        return float(abs(values[1] - values[0]) / (2 * step))

    @property
    def half_width(self) -> float:
        """Of a range of l in which the crossing eigenvalue stays well apart from the others."""
        return min(SHARE * self.gap / self.slope, self.room / 4)

    def tuned(self, shift: float, limits: dict[int, int]) -> Tuned:
        """At a resolution at which the error moves eigenvalues by about so much."""
        aim = Aim(np.inf, 3 * shift, loss=LEBESGUE, of_mode=True)
        tuner = Tuner(self.solution, exact(self.solution.parameter), aim, EPSILON)
        if tuner.forecast.own_gap < GUIDED:
            tuner.forecast.own_gap *= GAIN_OF_GUIDE
            limits = LARGEST_IF_GUIDED
        return tuner.tune(limits)

    def guide(self, tuned: Tuned, claim: Claim) -> Mode | None:
        if claim.is_zero or self.gap >= GUIDED:
            return None
        return track_along(tuned, claim).guide(claim.group, 0)

    def parent_claim(self, tuned: Tuned, range_: Range) -> Claim:
        def solve(l: float) -> Solution:
            return tuned.solution.refined(parameter=l)

        return curve_claim(solve, range_, [tuned], self.tolerance(tuned))

    def tolerance(self, tuned: Tuned) -> float:
        """A guide gains nothing on a smooth error."""
        return tuned.fine_tolerance / (GAIN_OF_GUIDE if self.gap < GUIDED else 1)


def bifurcation_certificate(point: BranchPoint) -> BifurcationCertificate:
    """If the point is not shown to be unique, it is at least shown to exist."""
    translator = translator_of(point.solution.problem)
    group = translator.group(point.solution.group)
    kept, lines = kept_groups(group, point.kernel, not point.solution.coefficients.any())
    unit = min(3 / point.slope, 1)

    def claim_for(plan: Plan) -> tuple[Tuned, Claim]:
        tuned = point.tuned(point.slope * WANTED * unit * plan.error, LARGEST_SIZE)
        half = plan.length * point.half_width
        l = point.solution.parameter
        return tuned, point.parent_claim(tuned, (decimal(l - half, half), decimal(l + half, half)))

    def unique(plan: Plan) -> BifurcationCertificate:
        tuned, claim = claim_for(plan)
        modes = _mode(tuned, claim, lines[0]), point.guide(tuned, claim)
        return prove_bifurcation(for_modes(claim, modes, tuned.forecast.band), kept, *modes)

    try:
        return attempted(unique, point.solution.problem)
    except NotProved as refusal:
        if "beyond the limits" in str(refusal):
            raise
        # For existence, the error need only be small beside the eigenvalue at the ends.
        plan = Plan(0.2, max(0.01 * point.half_width / (WANTED * unit), 1))
        return prove_bifurcation(claim_for(plan)[1], kept)


def _mode(tuned: Tuned, claim: Claim, line: Floats) -> Mode:
    solution, track = tuned.solution, track_along(tuned, claim)
    system, vector = track.system, track.system.vector(line)
    beside = system.vector(solution.coefficients) / (solution.h1_norm or 1) + vector / norm(vector)
    fixing = isotropy(system.model, beside, ZERO)
    vector = system.fixed(vector, fixing)
    motions = claim.equation.domain.symmetries()
    group = signed_stabiliser(system.coefficients(vector), claim.group, motions)
    return track.mode(vector / norm(vector), fixing, group, MODE_SIZE[tuned.forecast.axes])


def kept_groups(
    parent: Group, kernel: Sequence[Floats], is_zero: bool = False
) -> tuple[list[Group], list[Floats]]:
    """The proper subgroups that fix just one line of the kernel, one of each conjugacy class,
    and those lines. The ones that need the least grid come first.
    """
    elements, basis = sorted(parent), np.array([mode.ravel() for mode in kernel]).T
    inverse = np.linalg.pinv(basis)
    actions = np.array(
        [inverse @ np.array([g.act(mode).ravel() for mode in kernel]).T for g in elements]
    )
    moves = actions - np.eye(len(kernel))
    kept: list[tuple[Group, Floats]] = []
    lines: list[Floats] = []
    for first, second in combinations_with_replacement(moves, 2):
        _, values, vectors = np.linalg.svd(np.vstack([first, second]))
        line = vectors[-1]
        is_known = any(np.allclose(line, other, atol=ZERO) for other in lines)
        if (values < ZERO).sum() == 1 and not is_known:
            lines += [*(actions @ line), *(actions @ -line)]
            fixes = np.linalg.norm(moves @ line, axis=1) < ZERO
            kept.append((frozenset(compress(elements, fixes)), np.tensordot(line, kernel, 1)))
    if not (proper := [pair for pair in kept if pair[0] < parent or is_zero]):
        raise NotProved("no symmetry is broken here, and only such points can be proved")
    proper.sort(key=lambda pair: np.count_nonzero(np.abs(pair[1]) > 1e-9 * np.abs(pair[1]).max()))
    return [group for group, _ in proper], [line for _, line in proper]
