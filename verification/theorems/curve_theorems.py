"""What a tube proves of a point, of a curve, and of a bifurcation from that curve."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil, floor

from flint import arb

from verification.arithmetic import chebyshev
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import lower, upper
from verification.bounds.gap import spectral_gap
from verification.claims.claim import Claim, require_symmetries
from verification.claims.protocols import Group
from verification.refusals import NotProved
from verification.theorems.certificates import (
    BifurcationCertificate,
    CurveCertificate,
    IndexRange,
    Interval,
    PointCertificate,
)
from verification.theorems.tube import Tube

MAX_KEPT = 8


def point(tube: Tube) -> PointCertificate:
    claim, error = tube.claim, tube.sup_error
    if claim.l[0] != claim.l[1]:
        raise NotProved("a point needs a single value of l")
    coefficients = Ball.exact(claim.coefficients[0])
    return PointCertificate(
        **tube.certificate().shared(),
        h1_norm=_enclosure(tube.space.norm(coefficients), tube.radius, tube.slack),
        sup_error=None if error is None else upper(error),
        peak=None
        if error is None
        else _enclosure(tube.space.peak(coefficients), error, tube.slack),
        morse_index=tube.morse_indices()[0],
    )


def _enclosure(norm: arb, error: arb, slack: arb) -> Interval:
    """The norm of u, from that of û. With slack it also holds any ball like `norm`."""
    reach = error + (slack - 1) * 300 * norm.rad()
    return max(lower(norm - reach), 0.0), upper(norm + reach)


def curve(tube: Tube) -> CurveCertificate:
    claim = tube.claim
    _require_range(claim)
    ends = [claim.parameter()(s) for s in chebyshev.nodes(claim.effort.nodes)]
    # Inner nodes are irrational: round them inward, to decimals that suit the length of the range.
    unit = 10 ** (len(str(floor(1 / (claim.l[1] - claim.l[0])))) + 3)
    ranges, first = [], 0
    for index, run in groupby(tube.morse_indices()):
        last = first + len(list(run))
        start = Fraction(ceil(Fraction(upper(ends[first])) * unit), unit) if first else claim.l[0]
        end = Fraction(floor(Fraction(lower(ends[last])) * unit), unit)
        end = claim.l[1] if last == len(ends) - 1 else end
        if index is not None and start < end:
            ranges.append(IndexRange((start, end), index))
        first = last
    return CurveCertificate(
        **tube.certificate().shared(), morse_index=tuple(ranges), guide=tube.guide
    )


def bifurcation(tube: Tube, kept: Sequence[Group]) -> BifurcationCertificate:
    """An odd change of the Morse index in a fixed space changes the Leray–Schauder index there."""
    claim = tube.claim
    require_subgroups(claim, kept)
    for group in kept:
        before, after = _end_indices(tube, group)
        if (before - after) % 2 == 0:
            raise NotProved(
                f"the Morse index in the larger space goes from {before} to {after}, and only an"
                " odd change proves a bifurcation; move or widen the range"
            )
    return BifurcationCertificate(
        **tube.certificate().shared(), kept=tuple(kept), morse_index=_end_indices(tube, None)
    )


def require_subgroups(claim: Claim, kept: Sequence[Group]) -> None:
    """Only from u = 0, whose space is {0}, can solutions with all of the curve's group leave."""
    _require_range(claim)
    if claim.nullity:
        raise NotProved("on a disc, only the branch points of radial solutions can be proved")
    if not 1 <= len(kept) <= MAX_KEPT:
        raise NotProved(
            f"a bifurcation needs a subgroup for the new solutions, or up to {MAX_KEPT}"
        )
    for group in kept:
        require_symmetries(claim.equation, group)
        if not (group < claim.group or (claim.is_zero and group == claim.group)):
            raise NotProved("the new solutions must keep a proper subgroup of the curve's group")


def _end_indices(tube: Tube, group: Group | None) -> tuple[int, int]:
    """At each end, the gap is compared with the smaller shift that the end's own residual gives."""

    def index_at(end: int) -> int:
        shot, model = tube.survey.snapshots[end], tube.model
        shift = tube.shift(tube.step_for(tube.at_nodes[end], at_node=True))
        gap = spectral_gap([model.compress(shot, block)] for block in model.blocks(group))
        if not gap.width > shift:
            raise NotProved(
                f"F′ is not shown invertible at l = {float(tube.claim.l[end])}: the gap of û,"
                f" {lower(gap.width):.3g}, does not exceed {upper(shift):.3g}, by which that of u"
                " may differ; widen the range"
            )
        return gap.index

    return index_at(0), index_at(-1)


def _require_range(claim: Claim) -> None:
    if not claim.l[0] < claim.l[1]:
        raise NotProved("a curve needs a range of l")
