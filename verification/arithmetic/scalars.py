"""Rigorous scalars: Arb balls, and the only ways between them and floats.

One contract holds in this package: a ball contains the exact value, and a quantity called a bound
is a ball that contains a valid bound. Anything undecided or not finite refuses the proof.
"""

import math
from fractions import Fraction

from flint import arb

from verification.refusals import NotProved


def rational(value: Fraction | int) -> arb:
    return arb(value.numerator) / value.denominator


def upper(x: arb) -> float:
    """A finite float that is at least every member of x."""
    bound = float(x.upper()) if x.is_finite() else math.nan
    if not arb(bound) >= x:  # the conversion rounds to nearest
        bound = math.nextafter(bound, math.inf)
    if not math.isfinite(bound):
        raise NotProved("a bound overflowed or is not a number; the claim is far from a solution")
    return bound


def lower(x: arb) -> float:
    """A finite float that is at most every member of x."""
    return -upper(-x)


def largest(*bounds: arb) -> arb:
    """An upper bound for all of the balls. The builtin max is unsafe on balls that overlap."""
    return arb(max(upper(bound) for bound in bounds))


def smallest(*bounds: arb) -> arb:
    """A lower bound for all of the balls."""
    return arb(min(lower(bound) for bound in bounds))


def best(*bounds: arb) -> arb:
    """The least of several upper bounds for one quantity. One that overflows says nothing."""
    usable = [bound for bound in bounds if bound < 1e300] or bounds
    return arb(min(upper(bound) for bound in usable))


def root(bound: arb) -> arb:
    """An upper bound for the square root, also where the ball reaches below zero."""
    return largest(bound, arb(0)).sqrt()


def least_size(x: arb) -> arb:
    """A lower bound for |x| over the ball: zero if the ball holds zero."""
    return arb(max(lower(x), -upper(x), 0.0))


def between(low: Fraction, high: Fraction) -> arb:
    """A ball that contains the interval."""
    return rational(low).union(rational(high))


def binary_exponent(size: float) -> int:
    """An e with size/2^e near 1. Scaling by it is exact, and keeps squares and powers in range."""
    return math.frexp(size)[1]
