"""Checks on the numbers that users pass in."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import isfinite
from numbers import Integral, Rational, Real
from typing import SupportsFloat

from continuation.errors import InputError
from verification.claims.formula import Formula, parse

Number = SupportsFloat
Constant = Number | str | Formula

NO_FAMILY = "give a family: a function from the second parameter to a problem"

NOT_STORED = (
    "a file does not hold the problem's functions, which new solutions need: "
    "open it with load(path, problem=...)"
)


def real(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{name} is too large") from None
    if not isfinite(number):
        raise InputError(f"{name} must be finite, not {number}")
    return number


def exact(value: object, name: str) -> Fraction:
    """A float stands for the decimal that it prints as."""
    number = real(value, name)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(repr(number))


def exact_constant(value: object, name: str) -> Formula:
    """A number, or a text such as "pi/2", with no rounding."""
    if not isinstance(value, str | Formula):
        return Formula.number(exact(value, name))
    try:
        formula = parse(value) if isinstance(value, str) else value
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if formula.names:
        raise InputError(f"{name} must be a constant, such as 2 or pi/2, not {formula.text[:60]}")
    return formula if formula.rational is None else Formula.number(formula.rational)


def constant(value: object, name: str) -> float:
    return float(exact_constant(value, name))


def nearest(formula: Formula) -> Fraction:
    """A rational constant itself, and any other as the decimal that its float prints as."""
    return Fraction(repr(float(formula))) if formula.rational is None else formula.rational


def fraction(text: str) -> Fraction:
    """Unlike Fraction, this takes no exponent, which could ask for a number of any size."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(numerator), int(denominator or 1))


def whole(value: object, name: str, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
    return int(value)


def one_per_axis(values: object, dimension: int, name: str) -> tuple[object, ...]:
    """A sequence with an entry for each axis. On a segment a bare number will do."""
    entries = tuple(values) if isinstance(values, Iterable) else (values,)
    entries = (values,) if isinstance(values, str) else entries
    if len(entries) != dimension:
        raise InputError(
            f"{name} must have {dimension} {'entry' if dimension == 1 else 'entries'}, "
            f"one for each side of the box, not {len(entries)}"
        )
    return entries


def interval(bounds: object, name: str) -> tuple[float, float]:
    entries = tuple(bounds) if isinstance(bounds, Iterable) else ()
    if len(entries) != 2:
        raise InputError(f"{name} must be a pair (from, to), not {bounds!r}")
    low, high = (real(entry, f"an end of {name}") for entry in entries)
    if not low < high:
        raise InputError(f"{name} from {low:g} to {high:g} is empty: it must increase")
    size = max(abs(low), abs(high))
    if size > 1e100 or high - low < max(1e-9 * size, 1e-100):
        raise InputError(f"{name} from {low!r} to {high!r} cannot be resolved in floating point")
    return low, high
