"""Decide that two formulas are equal, by expanding both into sums of products over the rationals.

A factor is a name, π, or a function of such sums, and is known by its number in a table that the
two formulas share. Every step is an identity wherever the formula is defined.
"""

from collections import Counter
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from verification.claims.formula.nodes import Algebra, Formula
from verification.claims.formula.scalar_values import bits

Product: TypeAlias = tuple[tuple[int, int], ...]  # (factor, its power other than 0), sorted
Sum: TypeAlias = dict[Product, Fraction]  # with no coefficient 0

MAX_WORK = 200_000  # roughly, operations on one factor or one machine word
_HALF = Fraction(1, 2)
_PI: Product = ((0, 1),)
_ONE: Sum = {(): Fraction(1)}


class _Undecided(Exception):
    pass


def provably_equal(f: Formula, g: Formula) -> bool:
    """True only if f = g for all real values of the names at which both are defined.

    False means "not shown". The names are independent: r is not known to depend on x.
    """
    if f is g:
        return True
    table = _Expansion()
    values = {name: table.factor(name) for name in sorted(f.names | g.names)}
    try:
        return f.evaluate(values, table.algebra()) == g.evaluate(values, table.algebra())
    except _Undecided:
        return False


def _constant(number: Fraction) -> Sum:
    return {(): number} if number else {}


def _leading(a: Sum) -> Fraction:
    return a[max(a)] if a else Fraction(1)


class _Expansion:
    def __init__(self) -> None:
        self.factors: dict[object, int] = {"π": 0}
        self.work = 0

    def algebra(self) -> Algebra[Sum]:
        return {
            "number": _constant,
            "pi": lambda: {_PI: Fraction(1)},
            "add": self.add,
            "sub": lambda a, b: self.add(a, self.scale(b, -1)),
            "neg": lambda a: self.scale(a, -1),
            "mul": self.multiply,
            "div": self.divide,
            "power": self.power,
            "sqrt": lambda a: self.power(a, _HALF),
            "sin": self.sine,
            "cos": self.cosine,
            "tan": lambda a: self.divide(self.sine(a), self.cosine(a)),
            "max": partial(self.extreme, 1),
            "min": partial(self.extreme, -1),
            "exp": lambda a: self.factor("exp", a) if a else _ONE,
            "log": lambda a: {} if a == _ONE else self.factor("log", a),
            "cosh": lambda a: self.even("cosh", a) if a else _ONE,
            "abs": partial(self.even, "abs"),
            **{op: partial(self.factor, op) for op in ("pow", "gate")},
            **{op: partial(self.odd, op) for op in ("sinh", "tanh", "atan", "sign")},
        }

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise _Undecided

    def factor(self, op: str, *args: Sum) -> Sum:
        self.spend(sum(map(len, args)))
        key = (op, *(frozenset(arg.items()) for arg in args))
        return {((self.factors.setdefault(key, len(self.factors)), 1),): Fraction(1)}

    def add(self, a: Sum, b: Sum) -> Sum:
        self.spend(sum(1 + bits(c) // 64 for c in (*a.values(), *b.values())))
        return {key: c for key in a | b if (c := a.get(key, Fraction()) + b.get(key, Fraction()))}

    def scale(self, a: Sum, number: Fraction | int) -> Sum:
        return self.multiply(a, _constant(Fraction(number)))

    def multiply(self, a: Sum, b: Sum) -> Sum:
        total: Sum = {}
        for left, c in a.items():
            for right, d in b.items():
                powers = Counter(dict(left))
                powers.update(dict(right))
                key = tuple(sorted(item for item in powers.items() if item[1]))
                total[key] = total.get(key, 0) + c * d
                self.spend(4 + len(powers) + (bits(total[key]) // 64) ** 2 // 16)
        return {key: c for key, c in total.items() if c}

    def divide(self, a: Sum, b: Sum) -> Sum:
        return self.multiply(a, self.power(b, Fraction(-1)))

    def power(self, a: Sum, exponent: Fraction) -> Sum:
        if exponent.denominator != 1:
            return a if a == _ONE else self.factor("pow", a, _constant(exponent))
        n = exponent.numerator
        if 0 <= n <= 12 and len(a) ** n <= 4096:
            result = _constant(Fraction(1))
            for _ in range(n):
                result = self.multiply(result, a)
            return result
        if not a:
            raise _Undecided
        # Too large to expand, or a quotient: (c·s)^n = c^n s^n, where s leads with 1.
        c = _leading(a)
        (key,) = a if len(a) == 1 else self.factor("()", self.scale(a, 1 / c))
        self.spend(bits(c) * abs(n) // 8)
        return {tuple((factor, power * n) for factor, power in key): c**n}

    def even(self, op: str, a: Sum) -> Sum:
        return self.factor(op, self.scale(a, 1 if _leading(a) > 0 else -1))

    def odd(self, op: str, a: Sum) -> Sum:
        return self.scale(self.even(op, a), 1 if _leading(a) > 0 else -1) if a else {}

    def extreme(self, side: int, a: Sum, b: Sum) -> Sum:
        """max and min are (a + b ± |a − b|) / 2."""
        distance = self.even("abs", self.add(a, self.scale(b, -1)))
        return self.scale(self.add(self.add(a, b), self.scale(distance, side)), _HALF)

    def sine(self, a: Sum) -> Sum:
        """± sin(s + tπ), where s has no term in π alone and leads with a plus, and 0 ≤ t < 1."""
        rest = {key: c for key, c in a.items() if key != _PI}
        sign = 1 if _leading(rest) > 0 else -1
        half_turns, t = divmod(sign * a.get(_PI, Fraction()), 1)
        if not rest and t in (0, _HALF):
            value = _constant(2 * t)
        else:
            value = self.factor("sin", self.scale(rest, sign), _constant(t))
        return self.scale(value, -sign if half_turns % 2 else sign)

    def cosine(self, a: Sum) -> Sum:
        return self.sine(self.add(a, {_PI: _HALF}))
