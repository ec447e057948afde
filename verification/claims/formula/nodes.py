"""A formula as an immutable tree, and the one fold that evaluates it."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from verification.claims.formula.derivatives import differentiate
from verification.claims.formula.names import NAME, RESERVED, canonical_name
from verification.claims.formula.scalar_values import FLOATS, exact_value
from verification.claims.formula.typesetting import typeset
from verification.refusals import InputError

T = TypeVar("T")
Algebra: TypeAlias = Mapping[str, Callable[..., T]]
Operand: TypeAlias = "Formula | Fraction | int"

_NODES: WeakValueDictionary[object, Formula] = WeakValueDictionary()
_LOCK = threading.Lock()


class Formula:
    """A number, a name, π, or an operation on formulas. Equal trees are one object.

    `op` is `number` or `name` (with `value`), `pi`, `add sub mul div neg pow`, or a function; e is
    exp(1). Derivatives may hold two more, which cannot be typed: `sign`, which is 0 at 0, and
    `gate(a, b)`, which is a·b, and 0 wherever a is 0 even if b is undefined there.

    The arithmetic operators build formulas, and drop terms that are 0 and factors that are 1.
    """

    op: str
    args: tuple[Formula, ...]
    value: Fraction | str | None
    names: frozenset[str]
    rational: Fraction | None  # the exact value, where arithmetic on rationals gives it

    def __new__(cls, op: str, *args: Formula, value: Fraction | str | None = None) -> Formula:
        rational = value if isinstance(value, Fraction) else None
        exact = [arg.rational for arg in args if arg.rational is not None]
        if args and len(exact) == len(args):
            rational = exact_value(op, exact)
        if rational is not None and op in ("neg", "div") and all(a.op == "number" for a in args):
            return cls.number(rational)  # so that the text of −1/3 reads back as one number
        own = frozenset([value] if isinstance(value, str) else [])
        names = own.union(*(arg.names for arg in args))
        node = super().__new__(cls)
        vars(node).update(op=op, args=args, value=value, names=names, rational=rational)
        with _LOCK:
            return _NODES.setdefault((op, args, value), node)

    @staticmethod
    def number(value: Operand) -> Formula:
        return value if isinstance(value, Formula) else Formula("number", value=Fraction(value))

    @staticmethod
    def name(name: str) -> Formula:
        if not NAME.fullmatch(canonical_name(name)):
            raise InputError(f"{name[:40]!a} is not a name of at most 32 letters and digits")
        if canonical_name(name) in RESERVED:
            raise InputError(f"{name} has a fixed meaning in formulas; choose another name")
        return Formula("name", value=canonical_name(name))

    def apply(self, op: str, *others: Operand) -> Formula:
        """op(self, *others), with no simplification."""
        return Formula(op, self, *map(Formula.number, others))

    @lru_cache(maxsize=64)  # noqa: B019
    def walk(self) -> tuple[Formula, ...]:
        """Every distinct subformula once, each after its arguments."""
        done: dict[Formula, None] = {}
        stack = [self]
        while stack:
            waiting = [arg for arg in reversed(stack[-1].args) if arg not in done]
            if waiting:
                stack += waiting
            else:
                done[stack.pop()] = None
        return tuple(done)

    def evaluate(self, values: Mapping[str, T], algebra: Algebra[T]) -> T:
        """Fold the tree, with `values` for the names and `algebra[op]` for each operation.

        A rational subformula goes to `number(Fraction)`, and a power with a rational exponent to
        `power(base, Fraction)`; `pow` gets the others. A negative base has integer powers only.
        `gate` defaults to `mul`. Shared subformulas are computed once.
        """
        if missing := self.names - values.keys():
            raise InputError(f"the formula needs a value for {', '.join(sorted(missing))}")
        results: dict[Formula, T] = {}
        for node in self.walk():
            op = "mul" if node.op == "gate" and "gate" not in algebra else node.op
            args: list[Any] = [results[arg] for arg in node.args]
            if isinstance(node.value, str):
                results[node] = values[node.value]
                continue
            if node.rational is not None:
                op, args = "number", [node.rational]
            elif op == "pow" and node.args[1].rational is not None:
                op, args[1] = "power", node.args[1].rational
            results[node] = algebra[op](*args)
        return results[self]

    def substitute(self, values: Mapping[str, Operand]) -> Formula:
        """Replace names, all at once."""
        new = {Formula.name(name): Formula.number(value) for name, value in values.items()}
        for node in self.walk():
            if node not in new:
                new[node] = Formula(node.op, *(new[arg] for arg in node.args), value=node.value)
        return new[self]

    def derivative(self, name: str) -> Formula:
        """The partial derivative. At a kink of abs, max or min, their two slopes are averaged."""
        return differentiate(self, canonical_name(name))

    @property
    def text(self) -> str:
        """ASCII that `parse` reads back as this tree, unless it holds `sign` or `gate`."""
        return typeset(self, "plain")

    def __float__(self) -> float:
        with np.errstate(all="ignore"):
            result = float(self.evaluate({}, FLOATS))
        if not np.isfinite(result):
            raise InputError(f"{self.text[:60]} is not a finite real number")
        return result

    def _simplified(self, op: str, other: Operand) -> Formula:
        other = Formula.number(other)
        a, b = self.rational, other.rational
        whole = Formula(op, self, other)
        if whole.rational is not None:
            return Formula.number(whole.rational)
        if b == (0 if op in ("add", "sub") else 1) or (a == 0 and op in ("mul", "div")):
            return self
        if (op == "add" and a == 0) or (op == "mul" and (a == 1 or b == 0)):
            return other
        if (op == "sub" and a == 0) or (op == "mul" and a == -1):
            return -other
        if op == "pow" and b == 0:
            return Formula.number(1)
        if op == "mul" and b is not None and a is None:
            return other * self
        if op == other.op == "mul" and a is not None and other.args[0].rational is not None:
            return Formula.number(a * other.args[0].rational) * other.args[1]
        return whole

    def __add__(self, other: Operand) -> Formula:
        return self._simplified("add", other)

    def __sub__(self, other: Operand) -> Formula:
        return self._simplified("sub", other)

    def __mul__(self, other: Operand) -> Formula:
        return self._simplified("mul", other)

    def __truediv__(self, other: Operand) -> Formula:
        return self._simplified("div", other)

    def __pow__(self, other: Operand) -> Formula:
        return self._simplified("pow", other)

    def __neg__(self) -> Formula:
        return self.args[0] if self.op == "neg" else Formula("neg", self)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a formula cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        # Flat, since a derivative can be deeper than pickle's recursion goes.
        place = {node: index for index, node in enumerate(self.walk())}
        return _rebuild, ([(n.op, [place[arg] for arg in n.args], n.value) for n in place],)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"parse({self.text!r})"


def _rebuild(rows: list[tuple[str, list[int], Fraction | str | None]]) -> Formula:
    nodes: list[Formula] = []
    for op, args, value in rows:
        nodes.append(Formula(op, *(nodes[index] for index in args), value=value))
    return nodes[-1]
