"""A formula as a fast function of NumPy arrays."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from verification.claims.formula import Formula
from verification.claims.formula.scalar_values import FLOATS

_MULTIPLIED_OUT = 16  # up to this power, products are much faster than `np.power`


class FormulaFunction:
    """`FormulaFunction(formula, ["x", "u", "lam"])(x, u, lam)`, as one would write it by hand.

    So the result has the shape of the arguments that it depends on, and may be one of them. Where
    the formula is undefined it is NaN or infinite, without a warning.
    """

    def __init__(self, formula: Formula, names: Sequence[str]) -> None:
        self.formula, self.names = formula, tuple(names)
        # Slots hold the arguments, then constants and the results of steps.
        self._slots: list[Any] = [None] * len(self.names)
        self._made: dict[tuple[Callable[..., Any], int, int | None], int] = {}
        algebra: dict[str, Callable[..., int]] = {
            op: partial(self._step, function) for op, function in FLOATS.items()
        }
        algebra["number"] = lambda value: self._constant(FLOATS["number"](value))
        algebra["pi"] = lambda: self._constant(FLOATS["pi"]())
        algebra["power"] = self._power
        with np.errstate(all="ignore"):
            self._result = formula.evaluate({n: i for i, n in enumerate(self.names)}, algebra)
        last_use = {slot: out for (_, *used), out in self._made.items() for slot in used}
        self._steps = [
            (function, a, b, out, [s for s in (a, b) if s is not None and last_use[s] == out])
            for (function, a, b), out in self._made.items()
        ]

    def _constant(self, value: Any) -> int:
        self._slots.append(value)
        return len(self._slots) - 1

    def _step(self, function: Callable[..., Any], a: int, b: int | None = None) -> int:
        known = [self._slots[slot] for slot in (a, b) if slot is not None]
        if all(value is not None for value in known):
            return self._constant(function(*known))
        if (function, a, b) not in self._made:
            self._made[function, a, b] = self._constant(None)
        return self._made[function, a, b]

    def _power(self, base: int, exponent: Fraction) -> int:
        if exponent.denominator != 1 or not 0 < abs(exponent) <= _MULTIPLIED_OUT:
            return self._step(np.power, base, self._constant(FLOATS["number"](exponent)))
        if exponent < 0:
            return self._step(np.divide, self._constant(1.0), self._power(base, -exponent))
        if exponent == 1:
            return base
        half = self._power(base, Fraction(exponent // 2))
        square = self._step(operator.mul, half, half)
        return self._step(operator.mul, square, base) if exponent % 2 else square

    @np.errstate(all="ignore")
    def __call__(self, *values: Any) -> Any:
        if len(values) != len(self.names):
            raise TypeError(f"expected values of {', '.join(self.names)}")
        slots = [*values, *self._slots[len(values) :]]
        for function, a, b, out, spent in self._steps:
            slots[out] = function(slots[a]) if b is None else function(slots[a], slots[b])
            for slot in spent:  # so that large arrays are reused while they are in the cache
                slots[slot] = None
        return slots[self._result]

    def __reduce__(self) -> tuple[Any, ...]:
        return FormulaFunction, (self.formula, self.names)
