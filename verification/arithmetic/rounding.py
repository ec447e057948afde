"""Decimals that stay on the safe side of what is proved."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from flint import arb

from verification.arithmetic.scalars import lower, upper


def round_up(x: float | Fraction, digits: int) -> str:
    """The least decimal of so many significant digits that is at least x."""
    return _text(_rounded(x, digits, ROUND_CEILING))


def round_down(x: float | Fraction, digits: int) -> str:
    """The greatest decimal of so many significant digits that is at most x."""
    return _text(_rounded(x, digits, ROUND_FLOOR))


def above(x: float | Fraction, digits: int) -> float:
    """A float that prints as a short decimal of at least x. In binary it is at least x too."""
    decimal = _rounded(x, digits, ROUND_CEILING)
    while min(Fraction(repr(float(decimal))), Fraction(float(decimal))) < x:
        decimal = Context(prec=digits).next_plus(decimal)
    return float(decimal)


def below(x: float | Fraction, digits: int) -> float:
    return -above(-x, digits) + 0.0


def enclosure_digits(interval: tuple[float, float]) -> int:
    """Enough digits to show two of the interval's width."""
    low, high = interval
    if not 0 < low < high:
        return 6
    return min(3 + max(math.ceil(math.log10(high) - math.log10(high - low)), 0), 17)


def outward(low: arb, high: arb, slack: arb) -> tuple[Fraction, Fraction]:
    """A range with both balls strictly inside. With slack it is wider, and has short decimals."""
    start = Fraction(math.nextafter(lower(low), -math.inf))
    end = Fraction(math.nextafter(upper(high), math.inf))
    if slack == 1:
        return start, end
    room = (end - start) / 20 + max(abs(start), abs(end)) / 10**12
    unit = Fraction(10) ** math.floor(math.log10(room))
    return math.floor((start - room) / unit) * unit, math.ceil((end + room) / unit) * unit


def exact_text(x: Fraction) -> str:
    """As a user would type it: 2, 1.37 or 7/3."""
    decimal = _rounded(x, 30, ROUND_FLOOR)
    return f"{decimal.normalize(Context(prec=30)):f}" if Fraction(decimal) == x else str(x)


def _rounded(x: float | Fraction, digits: int, direction: str) -> Decimal:
    exact = Fraction(x)
    return Context(prec=digits, rounding=direction).divide(exact.numerator, exact.denominator)


def _text(decimal: Decimal) -> str:
    return f"{decimal:f}" if decimal == 0 or -3 <= decimal.adjusted() < 6 else f"{decimal:e}"
