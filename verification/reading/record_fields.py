"""Typed access to a record, which may come from a stranger. Every fault is an InputError."""

import re
from fractions import Fraction
from typing import Any

import numpy as np

from verification.arithmetic.balls import Floats
from verification.claims.claim import Range
from verification.refusals import InputError

MAX_COEFFICIENTS = 2**23
MAX_ITEMS = 128
_FRACTION = re.compile(r"-?[0-9]{1,200}(/[1-9][0-9]{0,199}|\.[0-9]{1,200})?")


def field(record: Any, name: str, kind: type) -> Any:
    if not isinstance(record, dict) or name not in record:
        raise InputError(f"a certificate lacks the field {name!r}")
    return _typed(record[name], name, kind)


def optional(record: dict[str, Any], name: str, kind: type) -> Any:
    """None if the field is null or absent."""
    return None if record.get(name) is None else field(record, name, kind)


def _typed(value: Any, name: str, kind: type) -> Any:
    if kind is float and type(value) is int and abs(value) < 2**53:
        return float(value)
    fits = type(value) is kind
    fits &= not isinstance(value, float) or abs(value) < 1e300
    if not fits or (kind is int and abs(value) > 10**6):
        wanted = {float: "a finite number", int: "a small integer"}.get(kind, f"a {kind.__name__}")
        raise InputError(f"in a certificate, {name!r} must be {wanted}, not {value!a:.40}")
    return value


def items(record: Any, name: str, kind: type) -> list[Any]:
    found = field(record, name, list)
    if len(found) > MAX_ITEMS:
        raise InputError(f"in a certificate, {name!r} has more than {MAX_ITEMS} items")
    return [_typed(item, name, kind) for item in found]


def pair(record: Any, name: str, kind: type) -> tuple[Any, Any]:
    found = items(record, name, kind)
    if len(found) != 2:
        raise InputError(f"in a certificate, {name!r} must have two items")
    return found[0], found[1]


def fraction(text: str) -> Fraction:
    if not _FRACTION.fullmatch(text):
        raise InputError(f"in a certificate, {text!a:.40} is not a fraction such as '137/100'")
    return Fraction(text)


def range_of(record: Any, name: str = "l") -> Range:
    start, end = pair(record, name, str)
    return fraction(start), fraction(end)


def array(record: Any, name: str) -> Floats:
    value = record.get(name) if isinstance(record, dict) else None
    fault = InputError(
        f"in a certificate, {name!r} must be an array of at most {MAX_COEFFICIENTS} numbers"
    )
    if not isinstance(value, np.ndarray):
        level: list[Any] = [value]
        while level and all(type(item) is list and len(item) == len(level[0]) for item in level):
            level = [entry for item in level for entry in item]
        if not all(type(item) is float or type(item) is int for item in level):
            raise fault
    try:
        found = np.asarray(value, dtype=np.float64)
    except (ValueError, OverflowError) as error:
        raise fault from error
    if found.size > MAX_COEFFICIENTS:
        raise fault
    return found
