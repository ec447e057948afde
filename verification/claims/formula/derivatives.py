"""Partial derivatives of formulas, in forms that are finite at 0 for the usual powers."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verification.claims.formula.nodes import Formula

# The derivative of f = op(a) with respect to a.
_SLOPES: dict[str, Callable[[Formula, Formula], Formula]] = {
    "neg": lambda f, a: f.number(-1),
    "exp": lambda f, a: f,
    "log": lambda f, a: f.number(1) / a,
    "sqrt": lambda f, a: f.number(1) / (f * 2),
    "sin": lambda f, a: a.apply("cos"),
    "cos": lambda f, a: -a.apply("sin"),
    "tan": lambda f, a: f**2 + 1,
    "sinh": lambda f, a: a.apply("cosh"),
    "cosh": lambda f, a: a.apply("sinh"),
    "tanh": lambda f, a: f.number(1) - f**2,
    "atan": lambda f, a: f.number(1) / (a**2 + 1),
    "abs": lambda f, a: a.apply("sign"),
    "sign": lambda f, a: f.number(0),
}


def differentiate(formula: Formula, name: str) -> Formula:
    formula = _merge_powers(formula, name)
    slopes: dict[Formula, Formula] = {}
    for node in formula.walk():
        if name in node.names and node.args:
            slopes[node] = _chain_rule(node, *(slopes[arg] for arg in node.args))
        else:
            slopes[node] = node.number(int(name in node.names))
    return slopes[formula]


def _chain_rule(f: Formula, *slopes: Formula) -> Formula:
    a, b, da, db = f.args[0], f.args[-1], slopes[0], slopes[-1]
    # Where max or min is flat, so is any function of it, even one of infinite slope.
    inner = _gate if a.op in ("max", "min") else lambda slope, outer: outer * slope
    match f.op:
        case "add":
            return da + db
        case "sub":
            return da - db
        case "mul":
            return da * b + a * db
        case "gate":
            return _gate(da, b) + _gate(a, db)
        case "div":
            return (da - f * db) / b
        case "pow":  # a^b log a tends to 0 with a^b
            return inner(da, b * a ** (b - 1)) + _gate(f, a.apply("log")) * db
        case "max" | "min":
            first = ((a - b if f.op == "max" else b - a).apply("sign") + 1) / 2
            return _gate(first, da) + _gate(f.number(1) - first, db)
    return inner(da, _SLOPES[f.op](f, a))


def _gate(a: Formula, b: Formula) -> Formula:
    return a * b if a.rational is not None or b.rational is not None else a.apply("gate", b)


def _merge_powers(formula: Formula, name: str) -> Formula:
    """Write |a|^p·a as sign(a)|a|^(p+1), and |a|² as a², whose derivatives are right at a = 0."""
    new: dict[Formula, Formula] = {}
    for node in formula.walk():
        args = [new[arg] for arg in node.args]
        new[node] = merged = args[0].apply(node.op, *args[1:]) if args else node
        base, exponent = _as_power(merged)
        if base.op == "abs" and exponent.rational is not None and exponent.rational % 2 == 0:
            new[node] = base.args[0] ** exponent
        elif node.op == "mul" and name in node.names:
            new[node] = _merge_product(merged)
    return new[formula]


def _merge_product(product: Formula) -> Formula:
    factors: list[Formula] = []
    waiting = [product]
    while waiting and len(factors) < 64:  # a shared subformula can stand for very many
        node = waiting.pop()
        if node.op == "mul":
            waiting += reversed(node.args)
        elif node.op == "neg":
            waiting += [node.args[0], node.number(-1)]
        else:
            factors.append(node)
    for factor in factors:
        base, exponent = _as_power(factor)
        # For p ≤ 0 the merged form could hide a jump or a pole at a = 0.
        positive = exponent.rational is None or exponent.rational > 0
        if base.op == "abs" and base.args[0] in factors and positive:
            factors.remove(factor)
            factors.remove(base.args[0])
            product = base.args[0].apply("sign") * base ** (exponent + 1)
            for other in factors + waiting:
                product = other * product
            break
    return product


def _as_power(node: Formula) -> tuple[Formula, Formula]:
    if node.op == "sqrt":
        return node.args[0], node.number(1) / 2
    return (node.args[0], node.args[1]) if node.op == "pow" else (node, node.number(1))
