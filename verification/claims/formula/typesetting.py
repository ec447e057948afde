"""A formula as ASCII, Unicode, LaTeX or MathML.

All markup comes from the templates here. Of a user's text only letters and digits get through.
"""

from __future__ import annotations

import re
from decimal import Context, Inexact
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from verification.claims.formula.names import GREEK, SHORT_GREEK, canonical_name

if TYPE_CHECKING:
    from verification.claims.formula.nodes import Formula

Notation: TypeAlias = Literal["plain", "unicode", "latex", "mathml"]
_COLUMNS = ("plain", "unicode", "latex", "mathml")
_TEMPLATES = {
    "digits": ("%s", "%s", "%s", "<mn>%s</mn>"),
    "add": ("%s + %s", "%s + %s", "%s + %s", "<mrow>%s<mo>+</mo>%s</mrow>"),
    "sub": ("%s - %s", "%s − %s", "%s - %s", "<mrow>%s<mo>−</mo>%s</mrow>"),
    "neg": ("-%s", "−%s", "-%s", "<mrow><mo>−</mo>%s</mrow>"),
    "mul": ("%s*%s", "%s·%s", r"%s \cdot %s", "<mrow>%s<mo>·</mo>%s</mrow>"),
    "beside": ("%s*%s", "%s %s", r"%s\,%s", '<mrow>%s<mspace width="0.17em"></mspace>%s</mrow>'),
    "div": ("%s/%s", "%s/%s", "%s/%s", "<mrow>%s<mo lspace='0' rspace='0'>/</mo>%s</mrow>"),
    "pow": ("%s^%s", "%s^%s", "{%s}^{%s}", "<msup>%s%s</msup>"),
    "index": ("%s_%s", "%s_%s", "{%s}_{%s}", "<msub>%s%s</msub>"),
    "()": (
        "(%s)",
        "(%s)",
        "(%s)",
        "<mrow><mo stretchy='false'>(</mo>%s<mo stretchy='false'>)</mo></mrow>",
    ),
    ",": ("%s, %s", "%s, %s", "%s, %s", "%s<mo>,</mo>%s"),
    "abs": ("abs(%s)", "abs(%s)", "|%s|", "<mrow><mo>|</mo>%s<mo>|</mo></mrow>"),
    "sqrt": ("sqrt(%s)", "√(%s)", r"\sqrt{%s}", "<msqrt>%s</msqrt>"),
    "call": ("%s%s", "%s%s", r"\mathrm{%s}%s", "<mrow><mi>%s</mi>%s</mrow>"),
}
_RAISE = str.maketrans("−0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(5)


class _Piece(NamedTuple):
    text: str
    level: int = _ATOM  # how tightly it binds
    start: str = ""  # "-" or "0", if it starts with a minus or a digit


def typeset(formula: Formula, notation: Notation) -> str:
    """LaTeX comes without `$`, for pdflatex and mathtext alike; MathML is one element."""
    writer = _Writer(notation)
    pieces: dict[Formula, _Piece] = {}
    for node in formula.walk():
        pieces[node] = writer.node(node, [pieces[arg] for arg in node.args])
    return pieces[formula].text


def typeset_name(name: str, notation: Notation) -> str:
    """Any string as a symbol: `lam` and `lambda` are λ, and `a_1` has an index."""
    name = re.sub(r"[^A-Za-z0-9_]", "?", canonical_name(name)[:32]) or "?"
    if notation == "plain":
        return name
    if match := re.fullmatch(r"([A-Za-z]+)(?:_([A-Za-z0-9]+)|([0-9]+))", name):
        parts = (typeset_name(part, notation) for part in (match[1], match[2] or match[3]))
        if notation == "unicode" and match[3]:
            return "".join(parts)
        return _Writer(notation).fill("index", *parts)
    name = SHORT_GREEK.get(name, name)
    if notation == "latex":
        if name in GREEK:
            return r"\varepsilon" if name == "epsilon" else "\\" + name
        escaped = name.replace("_", r"\_")
        return name if len(name) == 1 and name.isalnum() else rf"\mathrm{{{escaped}}}"
    return f"<mi>{GREEK.get(name, name)}</mi>" if notation == "mathml" else GREEK.get(name, name)


class _Writer:
    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.linear = notation in ("plain", "unicode")

    def fill(self, template: str, *parts: str) -> str:
        return _TEMPLATES[template][_COLUMNS.index(self.notation)] % parts

    def wrap(self, piece: _Piece, level: int, *, signed: bool = False) -> _Piece:
        if piece.level >= level and (signed or piece.start != "-"):
            return piece
        return _Piece(self.fill("()", piece.text))

    def node(self, node: Formula, args: list[_Piece]) -> _Piece:
        if isinstance(node.value, Fraction):
            return self.number(node.value)
        if not args:
            return _Piece(typeset_name(node.value or node.op, self.notation))
        if node.op == "exp":
            e = _Piece(typeset_name("e", self.notation))
            if node.args[0].value == 1:
                return e
            if self.notation != "plain" and len(node.args[0].walk()) <= (1 if self.linear else 4):
                return self.operation("pow", e, args[0])
        return self.operation("mul" if node.op == "gate" else node.op, *args)

    def operation(self, op: str, *args: _Piece) -> _Piece:
        a, b = args[0], args[-1]
        if op in ("add", "sub"):
            return _Piece(self.fill(op, a.text, self.wrap(b, _QUOTIENT).text), _SUM, a.start)
        if op == "neg":
            inner = self.wrap(a, _POWER if self.notation == "plain" else _PRODUCT)
            return _Piece(self.fill(op, inner.text), _PRODUCT, "-")
        if op in ("mul", "div"):
            # a/b c would be ambiguous, though a/b*c is not.
            loosest = _PRODUCT if op == "mul" and self.notation != "plain" else _QUOTIENT
            a, b = self.wrap(a, loosest, signed=True), self.wrap(b, _POWER)
            template = "beside" if op == "mul" and b.start != "0" else op
            level = _PRODUCT if op == "mul" else _QUOTIENT
            return _Piece(self.fill(template, a.text, b.text), level, a.start)
        if op == "pow":
            a = self.wrap(a, _ATOM)
            if self.notation == "unicode" and re.fullmatch("−?[0-9]+", b.text):
                return _Piece(a.text + b.text.translate(_RAISE), _POWER, a.start)
            b = self.wrap(b, _ATOM) if self.linear else b
            return _Piece(self.fill(op, a.text, b.text), _POWER, a.start)
        if op == "abs" and self.notation == "unicode" and "|" not in a.text:
            return _Piece(f"|{a.text}|")
        if op in ("abs", "sqrt"):
            return _Piece(self.fill(op, a.text))
        inside = self.fill(",", a.text, b.text) if len(args) == 2 else a.text
        return _Piece(self.fill("call", op, self.fill("()", inside)))

    def number(self, value: Fraction) -> _Piece:
        """As a decimal or as a quotient, whichever is shorter; always exactly."""
        if value < 0:
            piece = self.number(-value)
            return _Piece(self.fill("neg", piece.text), min(piece.level, _PRODUCT), "-")
        quotient = str(value)
        context = Context(prec=len(quotient) + 8, traps=[])
        decimal = context.divide(value.numerator, value.denominator).normalize(context)
        digits = (
            f"{decimal:f}"
            if -5 < decimal.adjusted() < 7
            else min(f"{decimal:f}", f"{decimal:e}".replace("+", ""), key=len)
        )
        if context.flags[Inexact] or len(digits) > len(quotient):
            above, below = (self.fill("digits", part) for part in quotient.split("/"))
            return _Piece(self.fill("div", above, below), _QUOTIENT, "0")
        if "e" not in digits or self.notation == "plain":
            return _Piece(self.fill("digits", digits), _ATOM, "0")
        mantissa, exponent = map(Fraction, digits.split("e"))
        scale = self.operation("pow", self.number(Fraction(10)), self.number(exponent))
        return scale if mantissa == 1 else self.operation("mul", self.number(mantissa), scale)
