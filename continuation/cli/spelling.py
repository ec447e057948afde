"""Mathematical signs in plain letters, for a stream whose encoding lacks them."""

import re
import unicodedata

_SIGNS = {
    **dict.fromkeys("−–‐‑", "-"),
    **dict.fromkeys("′’‘", "'"),
    **dict.fromkeys("·⋅∗", "*"),
    **dict.fromkeys("“”", '"'),
    **{"—": "--", "…": "...", "″": "''", "×": "x", "÷": "/", "±": "+-", "½": "1/2", "°": " deg"},
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "≡": "==", "→": "->", "↦": "|->", "▸": ">>"},
    **{"‖": "||", "∣": "|", "⟨": "<", "⟩": ">", "∞": "inf", "∂": "d", "§": "section "},
    **{"∈": " in ", "⊂": " inside ", "∪": " union ", "∩": " meet ", "û": "u_hat", "ℓ": "l"},
    **{"Δ": "Laplace ", "∇": "grad ", "√": "sqrt ", "∫": "integral ", "∏": "product "},
}
_SCRIPTS = re.compile("(?P<up>[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀᵘˡᵖⁿ]+)|(?P<down>[₀-₉₊₋]+)|[^\0-\x7f]")


def spelt_for(text: str, encoding: str | None) -> str:
    """The text with all that the encoding has, and the rest spelt out: −Δu is `-Laplace u`."""

    def spell(found: re.Match[str]) -> str:
        if _fits(found[0], encoding):
            return found[0]
        if found.lastgroup:
            plain = unicodedata.normalize("NFKC", found[0]).replace("−", "-")
            return ("^" if found.lastgroup == "up" else "_") + plain
        word = _word(found[0])
        # A spelt letter must not run into its neighbours: λu is not `lambdau`.
        is_letter = found[0].isalpha() and len(word) > 1
        before, after = text[: found.start()][-1:], text[found.end() :][:1]
        left = before.isalpha() if is_letter else False
        right = after.isascii() and after.isalpha() if is_letter else False
        word = word.lstrip() if before == " " else word
        word = word.rstrip() if after == " " or right else word
        return " " * left + word + " " * right

    return text if _fits(text, encoding) else _SCRIPTS.sub(spell, text)


def _fits(text: str, encoding: str | None) -> bool:
    try:
        text.encode(encoding or "utf-8")
    except UnicodeError:
        return False
    return True


def _word(sign: str) -> str:
    if sign in _SIGNS:
        return _SIGNS[sign]
    base = unicodedata.normalize("NFKD", sign)[0]  # without its accent
    if base.isascii() and base.isalnum():
        return base
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(base, "")):
        word = greek[2].lower().replace("lamda", "lambda")
        return word if greek[1] == "SMALL" else word.capitalize()
    return "?"
