"""The formulas and names in a statement, as plain text or as LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from verification.arithmetic.rounding import exact_text
from verification.claims.claim import Range
from verification.claims.formula import Notation, typeset, typeset_name
from verification.claims.protocols import AnyEquation, Group

LATEX = {
    "−Δ": r"-\Delta ",
    "−": "-",
    "×": r"\times ",
    "‖∇": r"\|\nabla ",
    "‖": r"\|",
    "û": r"\hat u",
    "F′": "F'",
    "H¹₀": "H^1_0",
    "L²": "L^2",
    "x0": "x_0",
    "π": r"\pi ",
    "θ": r"\theta ",
    "∂": r"\partial ",
    "⊂ ℝ²": r"\subset \mathbf{R}^2",
    "(cos \\theta , sin": r"(\cos \theta , \sin",
    "√": r"\surd ",
    "·": r"\cdot ",
    "^(": r"\hat{\ }(",
}

_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


@dataclass(frozen=True)
class Words:
    equation: AnyEquation
    latex: bool = False

    @property
    def _notation(self) -> Notation:
        return "latex" if self.latex else "unicode"

    def math(self, text: str, typeset_already: str = "") -> str:
        """`{}` in the text stands for what is typeset already."""
        if not self.latex:
            return text.replace("-", "−").replace("x0", "x₀").replace("{}", typeset_already)
        for plain, command in LATEX.items():
            text = text.replace(plain, command)
        text = re.sub("[⁻⁰¹²³⁴-⁹]+", lambda run: f"^{{{run[0].translate(_LOWERED)}}}", text)
        return f"${text.replace('{}', typeset_already)}$"

    def parameter(self, text: str = "{}") -> str:
        return self.math(text, typeset_name(self.equation.parameter_name, self._notation))

    def bound(self, decimal: str) -> str:
        if not self.latex:
            return decimal
        digits, _, exponent = decimal.partition("e")
        return rf"${digits} \cdot 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"

    def span(self, l: Range, brackets: str = "[]") -> str:
        return self.math(f"{brackets[0]}{exact_text(l[0])}, {exact_text(l[1])}{brackets[1]}")

    def name(self, inert: str) -> str:
        """In quotation marks. It has only letters, digits and . - ? ( ) /."""
        return "``" + re.sub(r"[-?]", r"{\g<0>}", inert) + "''" if self.latex else f"“{inert}”"

    def problem(self) -> str:
        equation, domain = self.equation, self.equation.domain
        source = self.math("−Δu = {}", typeset(equation.source(), self._notation))
        source = re.sub(r"(?<=x)0\b", "₀", source)  # as in its constants
        conditions = [
            self.math("u = 0") + " on the boundary",
            *map(self.math, equation.constants()),
        ]
        return f"{source} in {self.math(domain.text())}, with {listed(conditions)}"

    def symmetry(self, group: Group) -> str:
        return self.math(self.equation.domain.group_text(group))


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
