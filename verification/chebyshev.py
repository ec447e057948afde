"""From finitely many values of l to all of them. s runs over [−1, 1] as l runs over the piece.

The bounds on interpolation are Theorems 8.2 and 15.2 of Trefethen, Approximation Theory and
Approximation Practice. They carry over to functions with values in L² by duality.
"""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, largest, rational
from verification.arithmetic.tensors import apply_along
from verification.claims.claim import Claim
from verification.constants import weight_norm
from verification.extrema import crude_sup
from verification.refusals import NotProved

ELLIPSES = tuple(1.25**k for k in range(1, 50))


def nodes(count: int) -> list[arb]:
    """The points s_j = −cos(jπ/n), for n = count − 1, rising from −1 to 1."""
    return [-(arb(j) / (count - 1)).cos_pi() for j in range(count)]


def parameter(claim: Claim, s: arb) -> arb:
    start, end = claim.l
    return rational((start + end) / 2) + rational((end - start) / 2) * s


def coefficients_at(claim: Claim, s: arb) -> Ball:
    row = Ball.enclose(s.chebyshev_t(k) for k in range(len(claim.coefficients)))
    return apply_along(row[None, :], Ball.exact(claim.coefficients), 0)[0]


def position(claim: Claim, l: Fraction) -> arb:
    """The s of an l in the claim's range."""
    start, end = claim.l
    return rational((2 * l - start - end) / (end - start)) if start < end else arb(0)


def lebesgue_constant(count: int) -> arb:
    """An interpolant is at most 1 + (2/π)·log(count) times its largest value at the nodes."""
    return 1 + 2 / arb.pi() * arb(count).log()


def series(values: Sequence[Ball]) -> Ball:
    """Entry k is the coefficient of T_k in the interpolant of these values at the nodes."""
    n = len(values) - 1
    halves = [2] + [1] * (n - 1) + [2]
    matrix = Ball.enclose(
        (arb(k * (n - j)) / n).cos_pi() * 2 / (n * halves[j] * halves[k])
        for k in range(n + 1)
        for j in range(n + 1)
    )
    return apply_along(matrix.rearrange(lambda a: a.reshape(n + 1, -1)), Ball.stack(values), 0)


def curvature(norms: Sequence[arb]) -> arb:
    """Bound the second derivative of Σ f_k T_k(s), from ‖f_k‖ and |T″_k| ≤ k²(k² − 1)/3."""
    return sum((norm * (k * k * (k * k - 1)) / 3 for k, norm in enumerate(norms)), arb(0))


def interpolation_error(claim: Claim, exponent: int, count: int) -> arb:
    """Bound, in L², how far w·û^exponent is from its interpolant in l at so many nodes.

    If it is at most B on the Bernstein ellipse ϱ, the error is at most 4B·ϱ^(−n)/(ϱ − 1). There
    |T_k| ≤ (ϱ^k + ϱ^(−k))/2, and ‖w‖_L² depends on Re l alone and is largest at an end.
    """
    sups = [crude_sup(Ball.exact(term)) for term in claim.coefficients]
    bounds = []
    for rho in map(arb, ELLIPSES):
        ends = [parameter(claim, side * (rho + 1 / rho) / 2) for side in (-1, 1)]
        if not (2 * ends[0] + claim.equation.dimension > 0.01 and ends[1] < 1000):
            break
        height = sum((sup * (rho**k + rho**-k) / 2 for k, sup in enumerate(sups)), arb(0))
        bound = largest(*(weight_norm(claim.equation, end) for end in ends)) * height**exponent
        error = 4 * bound * rho ** (1 - count) / (rho - 1)
        if error < 1e300:
            bounds.append(error)
    if not bounds:
        raise NotProved("no ellipse about this range of l bounds the weight; split the range")
    return best(*bounds)
