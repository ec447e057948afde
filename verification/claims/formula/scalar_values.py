"""What each operation does to exact rationals, and to floats."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

MAX_BITS = 4096

_EXACT: dict[str, Callable[..., Fraction]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "max": max,
    "min": min,
}


def bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def exact_value(op: str, args: Sequence[Fraction]) -> Fraction | None:
    """The result, if arithmetic on rationals of at most MAX_BITS gives it."""
    try:
        if op == "pow" and args[1].denominator == 1 and bits(args[0]) * abs(args[1]) <= MAX_BITS:
            return args[0] ** args[1].numerator
        result = _EXACT[op](*args) if op in _EXACT else None
    except ZeroDivisionError:
        return None
    return result if result is not None and bits(result) <= MAX_BITS else None


def _nearest(number: Fraction) -> np.float64:
    try:
        return np.float64(number)
    except OverflowError:
        return np.float64(np.inf if number > 0 else -np.inf)


def _gate(a: Any, b: Any) -> Any:
    return a * np.where(a == 0, 0.0, b)


FLOATS: dict[str, Callable[..., Any]] = {
    **{op: _EXACT[op] for op in ("add", "sub", "mul", "neg")},
    **{op: getattr(np, op) for op in ("exp", "log", "sqrt", "sin", "cos", "tan", "abs", "sign")},
    **{op: getattr(np, op) for op in ("sinh", "cosh", "tanh")},
    "number": _nearest,
    "pi": lambda: np.float64(np.pi),
    "div": np.divide,
    "power": lambda base, exponent: np.power(base, _nearest(exponent)),
    "pow": np.float_power,
    "atan": np.arctan,
    "max": np.maximum,
    "min": np.minimum,
    "gate": _gate,
}
