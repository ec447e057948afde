"""Whether two certificates speak of the same solution, or of different ones.

These use the stored radii, so they are proofs for certificates that pass `check`.
"""

from fractions import Fraction

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import lower, rigorous, upper
from verification.certificates import Certificate
from verification.chebyshev import coefficients_at, position
from verification.refusals import NotProved
from verification.tube import distance


@rigorous
def join(first: Certificate, second: Certificate) -> None:
    """Raise NotProved unless the two have the same solution wherever both speak.

    At a common l, the existence ball of one lies in the uniqueness ball of the other, whose space
    contains the first's. By local uniqueness and continuity they then agree on the whole overlap.
    """
    l = max(first.claim.l[0], second.claim.l[0])
    apart = distance(first.claim, *_approximations(first, second, l))
    for inner, outer in ((first, second), (second, first)):
        inside = apart + inner.bounds.radius <= arb(outer.bounds.uniqueness_radius)
        if inside and outer.claim.group <= inner.claim.group:
            return
    widest = max(first.bounds.uniqueness_radius, second.bounds.uniqueness_radius)
    raise NotProved(
        f"the pieces are not shown to join at l = {float(l)}: their approximations are between"
        f" {max(lower(apart), 0):.3g} and {upper(apart):.3g} apart, and uniqueness holds only"
        f" within {widest:.3g} and in each one's own space"
    )


@rigorous
def are_distinct(first: Certificate, second: Certificate, l: Fraction) -> bool:
    """True if at this l the balls are disjoint, also after any symmetry is applied to one."""
    here, there = _approximations(first, second, l)
    reach = arb(first.bounds.radius) + second.bounds.radius
    try:
        images = (there.rearrange(g.act) for g in first.claim.equation.symmetries())
        return all(distance(first.claim, here, image) > reach for image in images)
    except NotProved:
        return False


def _approximations(first: Certificate, second: Certificate, l: Fraction) -> tuple[Ball, Ball]:
    if first.claim.equation != second.claim.equation:
        raise NotProved("the certificates are about different equations")
    if not all(c.claim.l[0] <= l <= c.claim.l[1] for c in (first, second)):
        raise NotProved("the certificates have no value of l in common")
    here, there = (coefficients_at(c.claim, position(c.claim, l)) for c in (first, second))
    return here, there
