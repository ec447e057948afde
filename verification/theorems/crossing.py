"""A branch point at which F′ is singular exactly once, because one eigenvalue is monotone."""

from collections.abc import Sequence
from dataclasses import replace

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import on_ellipse
from verification.arithmetic.rounding import outward
from verification.arithmetic.scalars import largest, least_size, lower, upper
from verification.claims.arcs import Mode
from verification.claims.claim import Claim, Range
from verification.claims.protocols import Group
from verification.refusals import NotProved
from verification.theorems.certificates import BifurcationCertificate, Crossing
from verification.theorems.contraction import coefficient
from verification.theorems.curve_theorems import bifurcation, require_subgroups
from verification.theorems.eigenvalue import Eigenpair, Eigenvalue, ModeSamples
from verification.theorems.guide import GuideSamples
from verification.theorems.smooth_tube import derivatives_near, smooth_error
from verification.theorems.tube import Tube, narrowest


def crossing(
    claim: Claim, kept: Sequence[Group], mode: Mode, slack: arb, guide: Mode | None = None
) -> BifurcationCertificate:
    """The eigenvalue is simple in the first kept group's space, and strictly monotone.

    The images of its eigenvector span m dimensions, and at most m eigenvalues are near zero in all
    of H¹₀. So there are no others, and F′ is singular only where this one vanishes.
    """
    require_subgroups(claim, kept)
    mode.require_within(claim, kept[0])
    samples = ModeSamples(mode)
    guides = [] if guide is None else [GuideSamples(claim, guide)]
    tube = Tube(claim, slack, [samples, *guides])
    certificate, survey = bifurcation(tube, kept), tube.survey
    multiplicity = abs(certificate.morse_index[1] - certificate.morse_index[0])
    table, pair = derivatives_near(survey), Eigenpair(survey, samples)
    error = smooth_error(tube, table, None, *guides)
    u, l = survey.path.sizes.gauge.change() + error.function.gauge, claim.parameter().jet().change()
    u, l = (replace(jet, bounds=jet.bounds[:2]) for jet in (u, l))

    gaps = [*survey.gaps(kept[0], critical=1), *survey.gaps(None, critical=multiplicity)]
    moved = pair.moved(table, error, u, l)
    found = pair.locate(moved[0], narrowest(gaps).width - tube.shift(tube.step))
    if not pair.is_monotone(found, moved[1], coefficient(table, 1, 0, u, l).change[1]):
        raise NotProved("the crossing eigenvalue is not shown monotone; raise the resolution")
    if _dimension_of_images(tube, pair, found) < multiplicity:
        raise NotProved(f"symmetry does not make the {multiplicity} eigenvalues cross at one point")
    return replace(certificate, crossing=Crossing(mode, _zero(claim, found, slack), guide))


def _dimension_of_images(tube: Tube, pair: Eigenpair, found: Eigenvalue) -> int:
    """Unit vectors are independent if, for each, the sum of its |cosines| with the others is < 1.

    For every s the eigenvector is within `loose` of the unit vector along ψ's constant term.
    At a radial solution, an eigenvector χ that is not radial has a second one, ∂χ/∂θ.
    """
    first, norms = pair.mode.terms[0], pair.mode.energies
    loose = found.distance + 2 * on_ellipse(norms, arb(1), first=1) / norms[0]
    chosen: list[Ball] = []
    sums: list[arb] = []
    for g in sorted(tube.claim.group):
        image = Ball.exact(g.act(first))
        ratios = [tube.space.distance(image, other) / norms[0] for other in chosen]
        cosines = [largest(abs(1 - ratio * ratio / 2) + 2 * loose) for ratio in ratios]
        longer = [*map(arb.__add__, sums, cosines), sum(cosines, arb(0))]
        if all(total < 1 for total in longer):
            chosen, sums = [*chosen, image], longer
    turns = tube.claim.equation.domain.continuous & tube.claim.group
    moves = (tube.space.distance(Ball.exact(first), Ball.exact(g.act(first))) for g in turns)
    return max(len(chosen), 1 + any(move / norms[0] > 2 * loose for move in moves))


def _zero(claim: Claim, found: Eigenvalue, slack: arb) -> Range:
    """Two values of l at which the eigenvalue has opposite signs."""
    guess = found.ratio.affine(arb(-1), arb(1)).guess_at_zero()
    slope = least_size(found.ratio.derivative()(guess))
    reach = largest((found.error + abs(found.ratio(guess) - 1)) / slope * 1.002 + 1e-15)
    ends = [arb(lower(guess - reach)), arb(upper(guess + reach))]
    if not (ends[0] > -1 and ends[1] < 1 and found.sign(ends[0]) * found.sign(ends[1]) < 0):
        raise NotProved("the crossing eigenvalue's zero is not enclosed; raise the resolution")
    return outward(claim.parameter()(ends[0]), claim.parameter()(ends[1]), slack)
