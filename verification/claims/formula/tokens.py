"""From a formula as people type it to tokens with every product and bracket written out."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from verification.claims.formula import names
from verification.refusals import InputError

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LETTERS = "".join(names.GREEK.values()) + "µϵϕϑℓ"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>[A-Za-z][A-Za-z0-9_₀-₉]*|[{_LETTERS}](?:_[A-Za-z0-9]+|[0-9₀-₉]*)|√)"
    rf"|(?P<raised>⁻?[{_RAISED}]+)|\*\*|\S"
)
_SAME = str.maketrans("−–×·⋅∗÷∣", "--****/|")
_LOWERED = str.maketrans("⁻" + _RAISED, "-0123456789")
_CLOSER = {"(": ")", "[": "]", "{": "}"}
_STARTS = ("number", "name", "function", "(")
_ENDS = ("number", "name", ")")


class Token(NamedTuple):
    kind: str  # number, name, function, or one of + - * / ^ ( ) ,
    text: str
    at: int


@dataclass
class _Bracket:
    opener: Token
    pending: str = ""  # "/" or "^", while a product without its sign could belong to it
    bar_could_open: bool = False  # a bar in here was read as closing, but an operand follows it


def mistake(text: str, at: int, reason: str) -> InputError:
    """One line that quotes the text around a place, with a mark before that place."""
    shown = ("…" if at > 30 else "") + text[max(at - 30, 0) : at] + "▸" + text[at : at + 30]
    shown = "".join(c if c.isprintable() else " " for c in shown) + "…" * (len(text) > at + 30)
    return InputError(f'{reason}, at character {at + 1} of "{shown}"')


def tokenise(text: str) -> list[Token]:
    tokens: list[Token] = []
    brackets = [_Bracket(Token("(", "", 0))]
    for token in _bracket_arguments(text, _scan(text)):
        inside = brackets[-1]
        after_operand = bool(tokens) and tokens[-1].kind in _ENDS
        if token.kind == "|":
            token = token._replace(kind=")" if after_operand and inside.opener.text == "|" else "(")
        if token.kind in _STARTS and after_operand:
            if reason := _doubt_about_product(text, tokens, token, inside):
                raise mistake(text, token.at, reason)
            inside.bar_could_open |= tokens[-1].text == "|" != token.text
            inside.pending = ""
            tokens.append(Token("*", "", token.at))
        elif token.kind not in (*_STARTS, "+", "-") and not after_operand:
            raise mistake(text, token.at, "a number or a name is missing")
        elif token.kind in "+-*/," and after_operand:
            inside.pending = "/" if token.kind == "/" else ""
        elif token.kind == "^":
            if text[tokens[-1].at] in "⁻" + _RAISED:
                raise mistake(text, token.at, "a power of a power needs brackets")
            inside.pending = inside.pending or ("^" if token.text else "")

        if token.kind == "(":
            brackets.append(_Bracket(token))
            if token.text == "|":
                tokens.append(Token("function", "abs", token.at))
        elif token.kind == ")":
            opener = brackets.pop().opener
            if not brackets:
                raise mistake(text, token.at, "this bracket was never opened")
            if token.text != _CLOSER.get(opener.text, "|"):
                raise mistake(text, opener.at, f"this {opener.text} is not closed")
        tokens.append(token)
    if not tokens or tokens[-1].kind not in _ENDS:
        raise mistake(text, len(text), "a number or a name is missing")
    if len(brackets) > 1:
        raise mistake(
            text, brackets[-1].opener.at, f"this {brackets[-1].opener.text} is not closed"
        )
    return tokens


def _scan(text: str) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(text.translate(_SAME)):
        word, at = match.group(), match.start()
        if match.lastgroup == "name":
            word = names.SYNONYMS.get(word, names.canonical_name(word))
            called = word in names.FUNCTIONS + names.EXTREMES
            tokens.append(Token("function" if called else "name", word, at))
        elif match.lastgroup == "raised":
            tokens += [Token("^", "", at), Token("number", word.translate(_LOWERED), at)]
        elif match.lastgroup == "number":
            tokens.append(Token("number", word, at))
        elif word in ("**", *"+-*/^,|()[]{}"):
            kind = "(" if word in _CLOSER else ")" if word in _CLOSER.values() else word
            tokens.append(Token("^" if word == "**" else kind, word, at))
        elif word == "=":
            raise mistake(text, at, "a formula has no =; give the right-hand side alone")
        else:
            raise mistake(text, at, f"{word!r} has no meaning in a formula")
    return tokens


def _bracket_arguments(text: str, tokens: list[Token]) -> list[Token]:
    """Read `sin u` as sin(u) where the term ends there, and refuse `sin 2x` and `f(u)`."""
    tokens = [*tokens, *[Token("end", "", len(text))] * 3]
    result = []
    for index, token in enumerate(tokens[:-3]):
        first, second, third = tokens[index + 1 : index + 4]
        if token.kind == "function" and first.kind != "(":
            if first.kind not in ("name", "number") or second.kind not in ("end", *"+-),"):
                raise mistake(text, token.at, f"write {token.text}(…), its argument in brackets")
        elif token.kind == "name" and first.kind == "(":
            short = len(token.text) == 1 or token.text in names.GREEK | names.SHORT_GREEK
            if not short or (second.kind == "name" and third.kind in "),"):
                reason = f"{token.text} is not a known function; for a product write {token.text}*("
                raise mistake(text, token.at, reason + "…)")
        if index and tokens[index - 1].kind == "function" and token.kind != "(":
            result += [Token("(", "(", token.at), token, Token(")", ")", token.at)]
        else:
            result.append(token)
    return result


def _doubt_about_product(text: str, tokens: list[Token], token: Token, inside: _Bracket) -> str:
    """Why `token`, straight after an operand, cannot be taken as the next factor."""
    if token.kind == "number":
        return "an operator is missing"
    if inside.pending == "/":
        return "this factor could be above or below the line; write (a/b)*c or a/(b*c)"
    if token.text == "|" != tokens[-1].text and inside.bar_could_open:
        return "these bars can be paired in two ways; write abs(…)"
    if inside.pending == "^" and tokens[-1].kind != ")" and not text[token.at - 1].isspace():
        # Nobody means u^(2(1 − u)) by u^2(1 − u), but e^2(1 − u) is often meant so.
        base = tokens[max(i for i, t in enumerate(tokens) if t.kind == "^") - 1]
        if token.kind != "(" or base.text == "e" or base.kind == "number":
            return "this factor could be part of the exponent; write (a^b)*c or a^(b*c)"
    return ""
