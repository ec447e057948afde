"""The formulas and names in a statement, as plain text or as LaTeX."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from verification.claims.box_group import Group, Symmetry
from verification.claims.box_naming import describe
from verification.claims.claim import Equation
from verification.reading.certificate_records import AXES, symmetry_text
from verification.reading.rounding import exact_text

PLAIN = str.maketrans("-", "−", "{}")
LATEX = {
    "−Δ": r"-\Delta ",
    "−": "-",
    "×": r"\times",
    "‖∇": r"\|\nabla ",
    "‖": r"\|",
    "û": r"\hat u",
    "≤": r"\le",
    "F′": "F'",
    "H¹₀": "H^1_0",
    "L²": "L^2",
    "x0": "x_0",
}


@dataclass(frozen=True)
class Words:
    latex: bool = False

    def math(self, formula: str) -> str:
        if not self.latex:
            return formula.translate(PLAIN)
        for plain, command in LATEX.items():
            formula = formula.replace(plain, command)
        return f"${formula}$"

    def bound(self, decimal: str) -> str:
        if not self.latex:
            return decimal
        digits, _, exponent = decimal.partition("e")
        return self.math(rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits)

    def span(self, l: tuple[Fraction, Fraction], brackets: str = "[]") -> str:
        return self.math(f"{brackets[0]}{exact_text(l[0])}, {exact_text(l[1])}{brackets[1]}")

    def name(self, branch: str) -> str:
        """In quotation marks that the name cannot close. For LaTeX it is escaped already."""
        inert = "".join(c if c.isprintable() and c not in '“”"' else "?" for c in branch)
        return "``" + inert.replace("''", "?") + "''" if self.latex else f"“{inert}”"

    def equation(self, equation: Equation) -> tuple[str, str]:
        """The right-hand side, and a clause on the box and the centre."""
        box = " × ".join(f"(0, {exact_text(side)})" for side in equation.sides)
        centre, p = ", ".join(map(exact_text, equation.centre)), equation.p
        centre = f"({centre})" if equation.dimension > 1 else centre
        power = f"u^{{{p}}}" if p % 2 else f"|u|^{{{p - 1}}} u".replace("^{1}", "")
        return f"|x − x0|^l {power}", f"on {self.math(box)} with {self.math(f'x0 = {centre}')}"

    def symmetry(self, equation: Equation, group: Group) -> str:
        images = " = ".join(map(symmetry_text, _generators(group, equation.dimension)))
        identity = f"u({','.join(AXES[: equation.dimension])})"
        name = space_name(equation, group)
        label = f" {name}" if name[0] == "V" else ""  # the paper's names alone are well known
        return f"the symmetry{label} ({self.math(f'{identity} = {images}')})"


def _generators(group: Group, dimension: int) -> list[Symmetry]:
    """A few elements, the simplest first, from which all the others follow."""
    probe = np.arange(1, 2**dimension + 1).reshape((2,) * dimension)
    reached, generators = {probe.tobytes(): probe}, []
    for g in sorted(group, key=lambda g: (sum(g.flips), g.axes, g.flips[::-1])):
        if g.act(probe).tobytes() not in reached:
            generators.append(g)
            for _ in group:
                images = [h.act(image) for h in generators for image in reached.values()]
                reached |= {image.tobytes(): image for image in images}
    return generators


def space_name(equation: Equation, group: Group) -> str:
    """V, V1 … V4 and so on, by the rule that names the symmetry of a branch."""
    return describe(sorted(group), square=len(set(equation.sides)) < equation.dimension)[0]
