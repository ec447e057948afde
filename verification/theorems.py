"""From a claim to a certificate, and from a certificate back to its proof."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil, floor

from flint import arb

from verification import chebyshev
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import largest, lower, rigorous, upper
from verification.bounds.gap import combined, compress, spectral_gap
from verification.certificates import (
    BifurcationCertificate,
    Certificate,
    CurveCertificate,
    IndexRange,
    Interval,
    PointCertificate,
)
from verification.claims.box_group import Group
from verification.claims.claim import Claim, require_symmetries
from verification.extrema import Extrema
from verification.kantorovich import newton_step, sup_error
from verification.modes import Block
from verification.polynomials import h1_norm
from verification.refusals import NotProved
from verification.snapshot import Snapshot, modes_for, whole_space
from verification.tube import Tube

MAX_KEPT = 8
SLACK = 1.01  # lets another machine, with other rounding errors, prove the stored bounds again


@rigorous
def prove_point(claim: Claim) -> PointCertificate:
    """Prove a solution at one l, and all that can be said of it. Raises NotProved."""
    return _point(Tube(claim, arb(SLACK)))


@rigorous
def prove_curve(claim: Claim) -> CurveCertificate:
    """Prove a continuous curve of solutions over the claim's range. Raises NotProved."""
    return _curve(Tube(claim, arb(SLACK)))


@rigorous
def prove_bifurcation(claim: Claim, kept: Sequence[Group]) -> BifurcationCertificate:
    """Prove that solutions fixed by each of these subgroups leave the curve. Raises NotProved."""
    return _bifurcation(Tube(claim, arb(SLACK)), tuple(kept))


@rigorous
def check(certificate: Certificate) -> None:
    """Prove the claim again, and raise NotProved unless all that the certificate states follows."""
    tube = Tube(certificate.claim, arb(1))
    proved: Certificate
    if isinstance(certificate, PointCertificate):
        proved = _point(tube)
    elif isinstance(certificate, BifurcationCertificate):
        proved = _bifurcation(tube, certificate.kept)
    else:
        proved = _curve(tube)
    faults = list(certificate.overstatements(proved))
    if faults:
        raise NotProved("; ".join(faults))


def _point(tube: Tube) -> PointCertificate:
    claim, shot = tube.claim, tube.snapshots[0]
    if claim.l[0] != claim.l[1]:
        raise NotProved("a point needs a single value of l")
    coefficients = Ball.exact(claim.coefficients[0])
    height = Extrema(claim.equation, coefficients).peak()
    smooth = tube.step.smooth_error(arb(tube.bounds.beta), tube.radius)
    source = shot.residual.strong + shot.potential.sup * smooth
    error = sup_error(tube.nonlinearity, source, tube.radius)
    error = None if error is None else largest(error * tube.slack)
    return PointCertificate(
        claim,
        tube.bounds,
        tube.is_positive(),
        tube.lacking(),
        h1_norm=_enclosure(h1_norm(claim.equation, coefficients), tube.radius, tube.slack),
        sup_error=None if error is None else upper(error),
        peak=None if error is None else _enclosure(height, error, tube.slack),
        morse_index=tube.morse_indices()[0],
    )


def _enclosure(norm: arb, error: arb, slack: arb) -> Interval:
    """The norm of u, from that of û. With slack it also holds any ball like `norm`."""
    reach = error + (slack - 1) * 300 * norm.rad()
    return max(lower(norm - reach), 0.0), upper(norm + reach)


def _curve(tube: Tube) -> CurveCertificate:
    claim = tube.claim
    _require_range(claim)
    ends = [chebyshev.parameter(claim, s) for s in chebyshev.nodes(claim.effort.nodes)]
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
    return CurveCertificate(claim, tube.bounds, tube.is_positive(), tube.lacking(), tuple(ranges))


def _bifurcation(tube: Tube, kept: tuple[Group, ...]) -> BifurcationCertificate:
    """An odd change of the Morse index in a fixed space changes the Leray–Schauder index there."""
    claim = tube.claim
    _require_range(claim)
    if not 1 <= len(kept) <= MAX_KEPT:
        raise NotProved(
            f"a bifurcation needs a subgroup for the new solutions, or up to {MAX_KEPT}"
        )
    for group in kept:
        require_symmetries(claim.equation, group)
        if not group < claim.group:
            raise NotProved("the new solutions must keep a proper subgroup of the curve's group")
        before, after = _end_indices(tube, [modes_for(claim).fixed_block(group)])
        if (before - after) % 2 == 0:
            raise NotProved(
                f"the Morse index in the larger space goes from {before} to {after}, and only an"
                " odd change proves a bifurcation; move or widen the range"
            )
    indices = _end_indices(tube, whole_space(claim))
    return BifurcationCertificate(
        claim, tube.bounds, tube.is_positive(), tube.lacking(), kept, indices
    )


def _end_indices(tube: Tube, blocks: Sequence[Block]) -> tuple[int, int]:
    def index_at(l: Fraction, shot: Snapshot) -> int:
        inverse, sup = arb(tube.bounds.inverse_norm), shot.potential.sup
        shift = tube.shift(newton_step(tube.claim.equation, shot.residual, inverse, sup, arb(0)))
        gap = combined([spectral_gap([compress(shot.potential, block)]) for block in blocks])
        if not gap.width > shift:
            raise NotProved(
                f"F′ is not shown invertible at l = {float(l)}: the gap of û,"
                f" {lower(gap.width):.3g}, does not exceed {upper(shift):.3g}, by which that of u"
                " may differ; widen the range"
            )
        return gap.index

    start, end = tube.claim.l
    return index_at(start, tube.snapshots[0]), index_at(end, tube.snapshots[-1])


def _require_range(claim: Claim) -> None:
    if not claim.l[0] < claim.l[1]:
        raise NotProved("a curve needs a range of l")
