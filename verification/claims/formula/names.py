"""The words of the formula language."""

import re
import unicodedata

FUNCTIONS = ("exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "abs")
EXTREMES = ("max", "min")
SYNONYMS = {"ln": "log", "arctan": "atan", "√": "sqrt"}
RESERVED = ("pi", "e", *FUNCTIONS, *EXTREMES, *SYNONYMS)
COORDINATES = ("x", "y", "z", "r")
NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")

_SPELLED = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega"
)
GREEK = dict(zip(_SPELLED.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΣΦΨΩ", strict=True))
SHORT_GREEK = {"lam": "lambda", "eps": "epsilon"}
_SPELLING = str.maketrans({letter: word for word, letter in GREEK.items()})


def canonical_name(name: str) -> str:
    """A name as a formula holds it, in ASCII: λ is `lambda`, and μ₁ is `mu1`."""
    return unicodedata.normalize("NFKC", name.strip()).translate(_SPELLING)
