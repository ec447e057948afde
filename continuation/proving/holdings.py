"""What the certificates of a diagram already say of one sheet, and what is left to prove."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from continuation.proving.sheets import STANDOFFS, Sheet, first_cuts
from verification.claims.claim import Range
from verification.reading.chains import index_ranges, is_unique, tube_of, uncovered
from verification.reading.outcomes import Proof, Refusal
from verification.theorems.arc_certificates import ArcCertificate
from verification.theorems.joints import arm_joins

# In steps. A gap that begins this near to an open birth or fold, and is no longer, is no failure.
TOUCHING = 0.15
LONGEST_EXPECTED_GAP = 0.5


class Holdings:
    def __init__(self, sheet: Sheet, proofs: Iterable[Proof]) -> None:
        self.sheet, (low, high) = sheet, sheet.span
        on_branch = [proof for proof in proofs if proof.branch == sheet.branch.name]
        self.own = [proof for proof in on_branch if proof.sheet == sheet.number]
        self.pieces = [proof for proof in self.own if proof.kind == "curve" or is_unique(proof)]
        self.arms: dict[Range, tuple[ArcCertificate, int]] = {}
        """By the range that each relieves the pieces of. Arm k of a fold is on its k-th sheet."""
        for proof in on_branch:
            arc, arm = proof.certificate, sheet.number - proof.sheet
            if isinstance(arc, ArcCertificate) and 0 <= arm < len(arc.arms):
                start, end = arc.arms[arm].end
                is_forward = arc.direction == "forward"
                if arc.claim.l[0] <= (low if is_forward else high) <= arc.claim.l[1]:
                    self.arms[(low, start) if is_forward else (end, high)] = arc, arm

    def has_point(self, l: Fraction, radius: float | None) -> bool:
        radii = [p.radius for p in self.own if p.kind == "point" and p.l[0] == l]
        return bool(radii) and (radius is None or min(radii) <= radius)

    def encloses(self, l: float) -> bool:
        """Whether this singular point is proved to be the only one in a range about it."""
        ranges = [piece.certificate.claim.l for piece in self.pieces if is_unique(piece)]
        ranges += [arc.claim.l for arc, _ in self.arms.values()]
        return any(start <= l <= end for start, end in ranges)

    def open_points(self) -> list[float]:
        sheet = self.sheet
        return [l for l in (*sheet.crossings, *sheet.singular_points) if not self.encloses(l)]

    def missing(self, range_: Range) -> list[Range]:
        return uncovered(range_, [*(p.certificate.claim.l for p in self.pieces), *self.arms])

    def wanted(self, within: Range, with_index: bool) -> list[Range]:
        """The pieces to try. `with_index` adds the ranges that lack only their Morse index."""
        ends = [end for range_ in self.arms for end in range_ if end not in self.sheet.span]
        cuts = pairwise(first_cuts(self.sheet, ends))
        ranges = [(max(start, within[0]), min(end, within[1])) for start, end in cuts]
        if not with_index or self.open_points():
            return [piece for range_ in ranges for piece in self.missing(range_)]
        return [piece for range_ in ranges for piece in uncovered(range_, self._indexed())]

    def _indexed(self) -> list[Range]:
        parts = [part.l for piece in self.pieces for part in index_ranges(piece.certificate)]
        return [*parts, *(piece.l for piece in self.pieces if is_unique(piece)), *self.arms]

    def gains_from(self, piece: Proof) -> bool:
        parts = (part.l for part in index_ranges(piece.certificate))
        return bool(self.missing(piece.l)) or any(uncovered(l, self._indexed()) for l in parts)

    def is_remote(self, piece: Range) -> bool:
        """Whether the piece is the same however the open points come to be enclosed."""
        if self.open_points() and self.sheet.is_stub:
            return False
        near = 0.9 * STANDOFFS[1] * float(self.sheet.step)
        return all(not piece[0] - near < l < piece[1] + near for l in self.open_points())

    def gaps(self, within: Range, refusals: Sequence[Refusal]) -> list[Refusal]:
        """One for each stretch without a proof, and for each arm that its piece does not take."""
        low, high = self.sheet.span
        missing = self.missing((max(low, within[0]), min(high, within[1])))
        gaps = [self._gap(gap, refusals) for gap in missing]
        for arc, arm in self.arms.values():
            start, end = arc.arms[arm].end
            tubes = [tube_of(piece) for piece in self.pieces]
            tubes = [tube for tube in tubes if tube.claim.l[0] <= start <= end <= tube.claim.l[1]]
            if tubes and not any(arm_joins(arc, arm, tube) for tube in tubes):
                reason = "the arc about the singular point is not shown to join the next piece"
                gaps.append(
                    Refusal(self.sheet.branch.name, "curve", (float(start), float(end)), reason)
                )
        return gaps

    def _gap(self, gap: Range, refusals: Sequence[Refusal]) -> Refusal:
        """With the reason nearest to what is proved."""
        (start, end), branch, step = map(float, gap), self.sheet.branch, self.sheet.step
        inside = [r for r in refusals if start < r.l[1] and r.l[0] < end]
        near = [
            l
            for l in self.sheet.singular_points
            if min(abs(start - l), abs(end - l)) < TOUCHING * step and not self.encloses(l)
        ]
        crashes = [r for r in inside if not r.expected]
        if near and not crashes and (end - start < LONGEST_EXPECTED_GAP * step or not inside):
            name = branch.problem.parameter_name
            reason = f"F′ is singular at the bifurcation point or fold at {name} = {near[0]:.7g}"
            if inside:
                reason += "; " + max(inside, key=lambda r: abs(sum(r.l) / 2 - near[0])).reason
            return Refusal(branch.name, "curve", (start, end), reason, expected=True)
        reasons = [r.reason for r in sorted(crashes or inside, key=lambda r: r.l)]
        if inside and any(start <= l <= end for l in self.sheet.blow_ups):
            nearest = max(inside, key=lambda r: abs(sum(r.l) / 2 - self.sheet.blow_ups[0]))
            reason = f"the branch blows up or concentrates there; {nearest.reason}"
            return Refusal(branch.name, "curve", (start, end), reason, expected=True)
        return Refusal(branch.name, "curve", (start, end), (reasons or ["it was not tried"])[0])
