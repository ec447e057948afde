"""How near an analytic function on the box is to a polynomial.

With x = (1 + cos θ)/2 on an axis, the strip |Im θ| ≤ η is the Bernstein ellipse e^η. One axis at a
time is complex, and the others stay real.
"""

from collections.abc import Callable

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, finite, inflate
from verification.arithmetic.chebyshev import lebesgue_constant
from verification.arithmetic.scalars import best, largest
from verification.refusals import NotProved

# The values of η·degree that are tried. The first leaves an error below rounding level.
WIDTHS = tuple(48 * 0.8**k for k in range(24))


def distance_from_degree(bound: Callable[[arb], arb], degree: int, dimension: int) -> arb:
    """Bound ‖g − Ig‖∞ for the tensor Chebyshev interpolant, if |g| ≤ B = bound(η) on the strips.

    Each axis costs 4B·e^(−η·degree)/(e^η − 1), times Lebesgue's constant for each axis before it.
    An infinite B says that g is not analytic there.
    """
    factor = 4 * sum((lebesgue_constant(degree + 1) ** k for k in range(dimension)), arb(0))
    found = arb(1e300)
    for width in map(arb, WIDTHS):
        eta = width / degree
        error = factor * bound(eta) * (-width).exp() / eta.expm1()
        if error < found:
            found = best(error)
        elif found < 1e300:
            break
    if not found < 1e300:
        raise NotProved("f is not resolved as a function of x, so near to where it is singular")
    return found


class OffAxis:
    """A cosine series at θ + iη, from cos k(θ + iη) = cos kθ·cosh kη − i·sin kθ·sinh kη."""

    def __init__(self, series: Ball) -> None:
        sizes = series.magnitude()
        rows = (np.moveaxis(sizes, axis, 0).reshape(n, -1) for axis, n in enumerate(sizes.shape))
        self._profiles = [list(map(finite, inflate(each.sum(1), sizes.size))) for each in rows]

    def _sum(self, weight: Callable[[int], arb]) -> arb:
        weights = [weight(k) for k in range(max(map(len, self._profiles)))]
        sums = [sum(map(arb.__mul__, profile, weights), arb(0)) for profile in self._profiles]
        return largest(*sums) if all(total < 1e300 for total in sums) else arb("inf")

    def size(self, eta: arb) -> arb:
        """Bound its modulus."""
        return self._sum(lambda k: (k * eta).cosh())

    def drift(self, eta: arb) -> tuple[arb, arb]:
        """Bound the real and the imaginary part of its change from θ."""
        return self._sum(lambda k: (k * eta).cosh() - 1), self._sum(lambda k: (k * eta).sinh())
