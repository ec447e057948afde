"""Whether two certificates speak of the same solution, or of different ones.

These use the stored radii, so they are proofs for certificates that pass `check`.
"""

from fractions import Fraction

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import Polynomial, series_jet, value_at
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import lower, rational, upper
from verification.bounds.models import space_of
from verification.claims.claim import Claim
from verification.refusals import NotProved
from verification.theorems.arc_certificates import AnyCertificate, ArcCertificate, BirthCertificate
from verification.theorems.certificates import Certificate


@rigorous
def join(first: Certificate, second: Certificate) -> None:
    """Raise NotProved unless the two have the same solution wherever both speak.

    At a common l, the existence ball of one lies in the uniqueness ball of the other, whose space
    contains the first's. By local uniqueness and continuity they then agree on the whole overlap.
    """
    l = max(first.claim.l[0], second.claim.l[0])
    here, there = _approximations(first, second, l)
    if first.claim.is_zero and second.claim.is_zero:
        return
    for inner, outer, own, other in ((first, second, here, there), (second, first, there, here)):
        errors = arb(inner.bounds.radius), arb(inner.band_error or 0)
        if _is_inside(inner.claim, own, *errors, outer, other):
            return
    apart = space_of(first.claim.equation).distance(here, there)
    widest = max(first.bounds.uniqueness_radius, second.bounds.uniqueness_radius)
    raise NotProved(
        f"the pieces are not shown to join at l = {float(l)}: their approximations are between"
        f" {max(lower(apart), 0):.3g} and {upper(apart):.3g} apart, and uniqueness holds only"
        f" within {widest:.3g} and in each one's own space"
    )


@rigorous
def arm_joins(arc: ArcCertificate, arm: int, piece: Certificate) -> bool:
    """Whether the end of this arm lies on the piece. Then they agree wherever both speak.

    l is only enclosed there, so the piece's û slides by its speed in l times that error.
    """
    (low, high), claim = arc.arms[arm].end, piece.claim
    if arc.claim.equation != claim.equation or not claim.l[0] <= low <= high <= claim.l[1]:
        return False
    space, terms = space_of(claim.equation), [Ball.exact(term) for term in claim.coefficients]
    error = rational((high - low) / (claim.l[1] - claim.l[0]))
    radius = arc.radius + error * series_jet(map(space.norm, terms))[1]
    sup_error = arc.sup_error + error * series_jet(map(space.sup, terms))[1]
    there = value_at(claim.coefficients, claim.position(rational((low + high) / 2)))
    return _is_inside(
        arc.claim, arc_value(arc, arb(arc.ENDS[arm])), radius, sup_error, piece, there
    )


def arc_value(arc: ArcCertificate, s: arb) -> Ball:
    """û(s)."""
    own = value_at(arc.claim.coefficients, s)
    if not isinstance(arc, BirthCertificate):
        return own
    parent = arc.birth.parent
    position = parent.position(Polynomial.exact(arc.arc.parameter)(s))
    return value_at(parent.coefficients, position) + own.times(arc.birth.length * (1 + s) / 2)


def _is_inside(
    claim: Claim, here: Ball, radius: arb, sup_error: arb, outer: Certificate, there: Ball
) -> bool:
    """Whether a solution of the claim's space, so near `here`, is the one that `outer` has."""
    space = space_of(claim.equation)
    difference = space.difference(here, there)
    if outer.claim.is_zero or not outer.claim.group <= claim.group:
        return False
    if claim.equation.is_banded and not space.sup(difference) + sup_error < outer.claim.effort.band:
        return False
    return bool(space.norm(difference) + radius <= outer.bounds.uniqueness_radius)


@rigorous
def are_distinct(first: Certificate, second: Certificate, l: Fraction) -> bool:
    """True if at this l the balls are disjoint, also after any symmetry of the domain."""
    here, there = _approximations(first, second, l)
    equation, reach = first.claim.equation, arb(first.bounds.radius) + second.bounds.radius
    space = space_of(equation)
    try:
        if abs(space.norm(here) - space.norm(there)) > reach:  # no symmetry changes a norm
            return True
        distances = space.image_distances(here, there, equation.domain.symmetries())
        return all(distance > reach for distance in distances)
    except NotProved:
        return False


@rigorous
def middle_of(certificate: AnyCertificate, place: float = 0) -> tuple[float, float]:
    """l̂ and ‖û‖ at s = place, in floats: they help to find the curve in a diagram."""
    claim, s = certificate.claim, arb(place)
    if isinstance(certificate, ArcCertificate):
        l, value = Polynomial.exact(certificate.arc.parameter)(s), arc_value(certificate, s)
    else:
        l, value = claim.parameter()(s), value_at(claim.coefficients, s)
        if claim.is_zero:  # whose enclosure has a midpoint above 0
            return float(l), 0.0
    return float(l), float(space_of(claim.equation).norm(value))


def _approximations(first: Certificate, second: Certificate, l: Fraction) -> tuple[Ball, Ball]:
    if first.claim.equation != second.claim.equation:
        raise NotProved("the certificates are about different equations")
    claims = first.claim, second.claim
    if not all(claim.l[0] <= l <= claim.l[1] for claim in claims):
        raise NotProved("the certificates have no value of l in common")
    here, there = (value_at(claim.coefficients, claim.position(rational(l))) for claim in claims)
    return here, there
