"""Proving a range of a branch: fit a polynomial in l, prove it, or else split the range."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from continuation.errors import SolveError
from continuation.proving.fitting import BENDS, curve_claim
from continuation.proving.forecast import whole_gap
from continuation.proving.sheets import Sheet, midpoint
from continuation.proving.singular import for_modes, track_along
from continuation.proving.translation import translator_of
from continuation.proving.tuning import Aim, Tuned, Tuner
from verification import Claim, CurveCertificate, NotProved, prove_curve
from verification.claims.claim import Range
from verification.reading.chains import uncovered

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

LARGEST_SIZE = {1: 320, 2: 192, 3: 40}
WISH = 1e-4  # relative radius
LEBESGUE = 2.7
# ‖q‖∞/Λ, by the least gap that it suits. The smaller it is, the sharper are the eigenvalues.
EPSILONS = {0.02: 0.25, 0.002: 0.08, 0.0: 0.03}
GUIDED = 1e-3  # a smaller eigenvalue in the curve's own space is given a mode of its own
GAIN_OF_GUIDE = 12
MAX_SPLITS = 5
SHORTEST = 1e-7  # in steps: of the pieces that shrink towards a fold just beyond the range
INDEX_STANDOFF = 0.02  # in steps: the Morse index is not pursued nearer than this to an open point


@dataclass(frozen=True)
class Gap:
    l: Range
    reason: str


@dataclass(frozen=True)
class CurveProver:
    """`open_points` are the singular points of the sheet that no other certificate encloses."""

    sheet: Sheet
    open_points: Sequence[float]

    def certificates(self, range_: Range, splits: int = MAX_SPLITS) -> list[CurveCertificate | Gap]:
        """Certificates and gaps that tile the range, in order."""
        ends = [self._tuned_end(l, range_) for l in range_]
        tuned = [end for end in ends if isinstance(end, Tuned)]
        certificate, reason = None, next((end for end in ends if isinstance(end, str)), "")
        if len(tuned) == 2:
            try:
                tolerance = min(end.tolerance for end in tuned)
                certificate = _proved(curve_claim(self.sheet.at, range_, tuned, tolerance), tuned)
            except (NotProved, SolveError) as refusal:
                reason = str(refusal)
        else:  # one more halving towards the end that can be proved is all that is worth its cost
            splits = min(splits, len(tuned))
        if certificate is not None and (splits == 0 or self._has_its_index(certificate)):
            return [certificate]
        if splits == 0:
            return [Gap(range_, reason)]
        start, middle, end = range_[0], midpoint(range_), range_[1]
        fewer = splits - 1 if certificate is None else min(splits - 1, 2)
        free = self.sheet.cut_ends if reason == BENDS else []
        halves = []
        for half, outer in ((start, middle), start), ((middle, end), end):
            is_free = outer in free and end - start > SHORTEST * self.sheet.step
            halves += self.certificates(half, splits if is_free else fewer)
        if certificate is not None and any(isinstance(piece, Gap) for piece in halves):
            return [certificate]
        return halves

    def _tuned_end(self, l: Fraction, range_: Range) -> Tuned | str:
        """The resolution that this end of a piece needs, or why no resolution will do."""
        problem = self.sheet.branch.problem
        if translator_of(problem).is_exceptionally_smooth(l):  # it says nothing of the rest
            l += ((range_[0] + range_[1]) / 2 - l) / (2 if l < 4 else 10)
        try:
            solution = self.sheet.at(float(l))
            # Nor does a solution near u = 0 give a scale.
            if solution.h1_norm <= self.sheet.norm_at(float(sum(range_) / 2)) / 100:
                l = (2 * l + sum(range_)) / 4
                solution = self.sheet.at(float(l))
            aim = Aim(
                WISH * (solution.h1_norm or 1),
                self._index_gap(solution, range_),
                loss=LEBESGUE * self._growth(range_),
            )
            epsilon = next(each for least, each in EPSILONS.items() if aim.gap >= least)
            tuner = Tuner(solution, l, aim, epsilon)
            if tuner.forecast.own_gap < GUIDED:
                tuner.aim = replace(aim, loss=aim.loss / GAIN_OF_GUIDE)
            tuned = tuner.tune(LARGEST_SIZE)
        except (NotProved, SolveError) as refusal:
            return str(refusal)
        if tuned.product > 0.45:
            return (
                f"at {problem.parameter_name} = {float(l):g}, αβ would be {tuned.product:.2g}, not"
                f" safely below 1/2, with the {max(tuned.claim.sizes)} functions a side that the"
                " limits allow"
            )
        return tuned

    def _growth(self, range_: Range) -> float:
        """The bounds of a piece take the weight at one end, and the norm at the other."""
        least, most = sorted(self.sheet.norm_at(float(l)) for l in range_)
        return min(most / least, 2.0) if least else 2.0

    def _index_gap(self, solution: Solution, range_: Range) -> float:
        """The whole space's gap at this end, or a little inside if the end is an open point."""
        l, (start, end) = solution.parameter, map(float, range_)
        standoff = INDEX_STANDOFF * float(self.sheet.step)
        crossings = set(self.sheet.crossings) & set(self.open_points)
        if all(abs(l - crossing) > standoff for crossing in crossings):
            return whole_gap(solution)
        middle, inward = (start + end) / 2, min(standoff, end - start)
        return whole_gap(self.sheet.at(l + inward if l < middle else l - inward))

    def _has_its_index(self, certificate: CurveCertificate) -> bool:
        """Whether the Morse index is open only beside open points."""
        standoff = 2 * INDEX_STANDOFF * self.sheet.step
        return all(
            any(max(abs(end - l) for end in gap) < standoff for l in self.open_points)
            for gap in uncovered(certificate.claim.l, (part.l for part in certificate.morse_index))
        )


def _proved(claim: Claim, ends: Sequence[Tuned]) -> CurveCertificate:
    nearest = min(ends, key=lambda end: end.forecast.own_gap)
    if nearest.forecast.own_gap >= GUIDED:
        return prove_curve(claim)
    guide = track_along(nearest, claim).guide(claim.group, 0)
    return prove_curve(for_modes(claim, [guide], claim.effort.band), guide)
