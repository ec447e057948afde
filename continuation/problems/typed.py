"""Formulas in a problem: what their names mean, and their values on a domain."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.domain import Domain
from continuation.problems.formula_values import FormulaFunction
from continuation.problems.inputs import exact_constant
from verification.claims.formula import Formula, canonical_name, find_parameter, parse
from verification.claims.formula.names import COORDINATES, GREEK

MOST_CONSTANTS = 64
UNKNOWNS = ("u", "du")


class Vocabulary:
    """The coordinates, the constants, and the parameter: the first other name that is read."""

    def __init__(self, domain: Domain, constants: object, parameter: object) -> None:
        self.coordinates = (*"xyz"[: domain.dimension], "r")
        constants = {} if constants is None else constants
        if not isinstance(constants, Mapping) or len(constants) > MOST_CONSTANTS:
            raise InputError(f"constants must map at most {MOST_CONSTANTS} names to numbers")
        self.constants = {
            _free(k): exact_constant(v, f"the constant {k}") for k, v in constants.items()
        }
        if len(self.constants) < len(constants):
            raise InputError("a constant is set twice, in two spellings")
        self.parameter = None if parameter is None else _free(parameter)
        if self.parameter in self.constants:
            raise InputError(f"{parameter} cannot be both the parameter and a constant")
        self.label = "λ" if parameter is None else str(parameter).strip()
        """The parameter as it was typed."""

    def read(self, text: str, *unknowns: str) -> Formula:
        """The formula, with the constants put in."""
        formula = parse(text)
        known = [*unknowns, *self.coordinates, *self.constants]
        name = find_parameter(text, [*known, *filter(None, [self.parameter])], required=False)
        if name in UNKNOWNS:
            raise InputError(f"{formula.text[:60]} cannot depend on the derivative of u")
        if name and self.parameter:
            raise InputError(
                f"both {self.label} and {name} are free, but one name is the parameter; "
                "set the other"
            )
        if name:
            self.parameter, self.label = name, name if name in text else GREEK.get(name, name)
        return formula.substitute(self.constants)


def _free(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"a name must be text, not {name!r}")
    if Formula.name(name).value in (*UNKNOWNS, *COORDINATES):
        raise InputError(f"{name} has a fixed meaning in formulas; choose another name")
    return canonical_name(name)


@dataclass(frozen=True)
class Typed:
    """A formula as a function of (x, u, λ). Any name but u and a coordinate is the parameter."""

    formula: Formula
    domain: Domain

    @cached_property
    def _compiled(self) -> FormulaFunction:
        (parameter,) = self.formula.names - {"u", *COORDINATES} or {"lambda"}
        names = [*"xyz"[: self.domain.dimension], "r", "u", parameter]
        return FormulaFunction(self.formula, names)

    def __call__(self, x: tuple[Array, ...], u: Array, parameter: float) -> Any:
        r = None
        if "r" in self.formula.names:
            offsets = (c - (a + b) / 2 for c, (a, b) in zip(x, self.domain.bounds, strict=True))
            r = np.sqrt(sum(offset * offset for offset in offsets))
        return self._compiled(*x, r, u, np.float64(parameter))


def has_kinks(formula: Formula, *names: str) -> bool:
    """Whether it takes abs, max or min of something that depends on one of the names."""
    return any(n.op in ("abs", "max", "min") and n.names & {*names} for n in formula.walk())
