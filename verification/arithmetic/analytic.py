"""The operations of a formula on real balls and on complex boxes.

A finite result contains the values of a function that is analytic on all of its arguments, and is
the usual one on real numbers. At a pole, a kink or a branch cut the result is not finite. A caller
must test every step for that, since Arb may make a finite ball of one that is not.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import arb

from verification.arithmetic.scalars import rational
from verification.arithmetic.tensors import power

UNDEFINED = arb("nan")
_ENTIRE = ("exp", "sin", "cos", "sinh", "cosh")
_MEROMORPHIC = ("tan", "tanh")


def _sign(a: Any) -> Any:
    return arb(1) if a.real > 0 else arb(-1) if a.real < 0 else UNDEFINED


def _log(a: Any) -> Any:
    return a.log() if a.real > 0 else UNDEFINED


def _atan(a: Any) -> Any:
    """Its cuts are on the imaginary axis, beyond ±i."""
    return a.atan() if abs(a.imag) < 1 or abs(a.real) > 0 else UNDEFINED


def _power(base: Any, exponent: Fraction) -> Any:
    if exponent.denominator != 1:
        return (_log(base) * rational(exponent)).exp()
    whole = power(base if exponent > 0 else 1 / base, abs(exponent.numerator) or 1)
    return whole if exponent else arb(1)


ANALYTIC: dict[str, Callable[..., Any]] = {
    **{op: getattr(operator, op) for op in ("add", "sub", "mul", "neg")},
    **{op: operator.methodcaller(op) for op in (*_ENTIRE, *_MEROMORPHIC)},
    "number": rational,
    "pi": arb.pi,
    "div": operator.truediv,
    "power": _power,
    "pow": lambda base, exponent: (_log(base) * exponent).exp(),
    "log": _log,
    "sqrt": lambda a: a.sqrt() if a.real > 0 else UNDEFINED,
    "atan": _atan,
    "sign": _sign,
    "abs": lambda a: a * _sign(a),
    "max": lambda a, b: (a + b + (a - b) * _sign(a - b)) / 2,
    "min": lambda a, b: (a + b - (a - b) * _sign(a - b)) / 2,
}
