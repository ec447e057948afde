"""Read a formula, within stated limits. Python's `ast` finds its structure; nothing is run."""

import ast
import re
from collections.abc import Collection
from fractions import Fraction
from functools import reduce

from verification.claims.formula import names
from verification.claims.formula.nodes import Formula
from verification.claims.formula.tokens import Token, mistake, tokenise
from verification.refusals import InputError

MAX_LENGTH = 2000
MAX_DEPTH = 64
MAX_DIGITS = 100  # of a numerator or a denominator
MAX_EXPONENT = 1000

_BINARY = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "div", ast.Pow: "pow"}
_CONSTANTS = {"pi": Formula("pi"), "e": Formula.number(1).apply("exp")}
# `ast` sees only these stand-ins and the signs, all of one width, so a column names a token.
_STAND_INS = {"number": "a", "name": "a", "function": "f", "^": "**"}
_WIDTH = 3
_TOO_DEEP = f"a formula may nest at most {MAX_DEPTH} operations"
_TOO_LONG = f"a formula may have at most {MAX_LENGTH} characters, with every * written out"
_TOO_LARGE = f"a number may have at most {MAX_DIGITS} digits above and below the line"
_WORDS = "|".join([*"uxyz", "pi", "lam", "lambda", "ln", *names.FUNCTIONS])
_RUN_TOGETHER = re.compile(rf"(?:{_WORDS}){{2,}}|(?![mn])[A-Za-z]u|u[2-9]|u_[xyzr]+")


def parse(text: str) -> Formula:
    """The formula that `text` spells, or an InputError of one line that points at the mistake."""
    if not isinstance(text, str):
        raise InputError(f"a formula is text, not {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise mistake(text, MAX_LENGTH, _TOO_LONG)
    tokens = tokenise(text)
    source = "".join(_STAND_INS.get(token.kind, token.kind).ljust(_WIDTH) for token in tokens)
    try:
        tree = ast.parse(source, mode="eval").body
    except (
        SyntaxError,
        RecursionError,
        MemoryError,
    ):  # the tokens are in order: only depth is left
        raise mistake(text, 0, _TOO_DEEP) from None
    formula = _build(tree, text, tokens, 0)
    # A file holds the canonical text, which has to be read back under the same limits.
    if formula.text != text:
        if len(formula.text) > MAX_LENGTH:
            raise mistake(text, 0, _TOO_LONG)
        return parse(formula.text)
    return formula


def _build(node: ast.expr, text: str, tokens: list[Token], depth: int) -> Formula:
    token = tokens[node.col_offset // _WIDTH]

    def build(child: ast.expr) -> Formula:
        return _build(child, text, tokens, depth + 1)

    if depth > MAX_DEPTH:
        raise mistake(text, token.at, _TOO_DEEP)
    match node:
        case ast.Name() if token.kind == "number":
            digits, _, exponent = token.text.lower().partition("e")
            if len(digits) > 4 * MAX_DIGITS or abs(int(exponent or 0)) > 4 * MAX_DIGITS:
                raise mistake(text, token.at, _TOO_LARGE)
            formula = Formula.number(Fraction(token.text))
        case ast.Name():
            if not names.NAME.fullmatch(token.text):
                raise mistake(text, token.at, "a name may have at most 32 characters")
            formula = _CONSTANTS.get(token.text) or Formula.name(token.text)
        case ast.UnaryOp(op=ast.UAdd()):
            formula = build(node.operand)
        case ast.UnaryOp(op=ast.USub()):
            formula = build(node.operand).apply("neg")
        case ast.BinOp() if type(node.op) in _BINARY:
            op, left, right = _BINARY[type(node.op)], build(node.left), build(node.right)
            at = tokens[node.right.col_offset // _WIDTH].at
            if op == "div" and right.rational == 0:
                raise mistake(text, at, "this divides by zero")
            if op == "pow" and not right.names and abs(float(right)) > MAX_EXPONENT:
                raise mistake(text, at, f"an exponent may be at most {MAX_EXPONENT} in size")
            natural = op == "pow" and left is _CONSTANTS["e"]
            formula = right.apply("exp") if natural else left.apply(op, right)
        case ast.Call() if token.text in names.EXTREMES:
            if not 2 <= len(node.args) <= MAX_DEPTH:
                raise mistake(text, token.at, f"{token.text} takes 2 to {MAX_DEPTH} arguments")
            formula = reduce(lambda a, b: a.apply(token.text, b), map(build, node.args))
        case ast.Call() if token.text in names.FUNCTIONS:
            if len(node.args) != 1:
                raise mistake(text, token.at, f"{token.text} takes one argument")
            formula = build(node.args[0]).apply(token.text)
        case ast.Tuple():
            comma = next(
                t for t in tokens[(node.elts[0].end_col_offset or 0) // _WIDTH :] if t.kind == ","
            )
            raise mistake(text, comma.at, "a comma belongs in max or min; decimals take a point")
        case _:
            raise mistake(text, token.at, "this is not part of a formula")
    value = formula.value
    if (
        isinstance(value, Fraction)
        and max(abs(value.numerator), value.denominator) > 10**MAX_DIGITS
    ):
        raise mistake(text, token.at, _TOO_LARGE)
    if not formula.names:
        try:
            float(formula)
        except InputError:
            raise mistake(text, token.at, "this is not a finite real number") from None
    return formula


def find_parameter(text: str, known: Collection[str], *, required: bool = True) -> str | None:
    """The one name in `text` that is not `known`: u, the domain's coordinates, and set names.

    Refuses a second such name, and u or a coordinate that is not known. With `required` false,
    a formula with no parameter gives None.
    """
    known = {names.canonical_name(name) for name in known}
    found = None
    for kind, name, at in tokenise(text):
        if kind != "name" or name in known or name in _CONSTANTS or name == found:
            continue
        if name == "u":
            raise mistake(text, at, "this formula cannot depend on u")
        if name in names.COORDINATES:
            there = ", ".join(c for c in names.COORDINATES if c in known) or "none"
            raise mistake(text, at, f"{name} is not a coordinate here (there are: {there})")
        if _RUN_TOGETHER.fullmatch(name):
            reason = (
                f"{name} would be a parameter; for a product, power or function write *, ^ or ("
            )
            raise mistake(text, at, reason + "…)")
        if found is not None:
            reason = (
                f"both {found} and {name} are free, but one name is the parameter; set the other"
            )
            raise mistake(text, at, reason)
        found = name
    if found is None and required:
        raise mistake(text, len(text), "no name is left to be the parameter, such as lam")
    return found
