"""Formulas as exact data: read from text, differentiated, compared and typeset, but never run."""

from verification.claims.formula.names import canonical_name
from verification.claims.formula.nodes import Algebra, Formula
from verification.claims.formula.normal_form import provably_equal
from verification.claims.formula.parser import find_parameter, parse
from verification.claims.formula.typesetting import Notation, typeset, typeset_name

__all__ = [
    "Algebra",
    "Formula",
    "Notation",
    "canonical_name",
    "find_parameter",
    "parse",
    "provably_equal",
    "typeset",
    "typeset_name",
]
