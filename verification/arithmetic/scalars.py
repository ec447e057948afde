"""Rigorous scalars: Arb balls, and the only ways between them and floats.

One contract holds in this package: a ball contains the exact value, and a quantity called a bound
is a ball that contains a valid bound. Anything undecided or not finite refuses the proof.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np
from flint import arb, ctx

from verification.refusals import NotProved

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PRECISION = 128


def rigorous(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run with Arb's global precision set; overflow is left to surface as a refusal."""

    @wraps(function)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with ctx.workprec(PRECISION), np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return wrapped


def rational(value: Fraction) -> arb:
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
    """The least of several upper bounds for one quantity."""
    return arb(min(upper(bound) for bound in bounds))


def root(bound: arb) -> arb:
    """An upper bound for the square root, also where the ball reaches below zero."""
    return largest(bound, arb(0)).sqrt()
