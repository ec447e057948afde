"""From the engine's floats to exact claims. A mistake here can only make a proof fail."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from continuation.problems import symmetry
from continuation.problems.henon import Henon
from continuation.problems.naming import describe
from verification import Equation, NotProved, Symmetry
from verification.balls import Floats
from verification.symmetry import Group

if TYPE_CHECKING:
    from continuation.diagram import Diagram
    from continuation.solution import Solution


def equation_of(problem: Any) -> Equation:
    """Raises NotProved for a problem that proofs do not cover."""
    if not isinstance(problem, Henon):
        raise NotProved("only the Hénon equation can be proved")
    if problem.parameter_name != "l":
        raise NotProved("only diagrams in l can be proved; trace in l at an integer p")
    p = int(problem.p) if float(problem.p).is_integer() else problem.p
    equation = Equation(tuple(problem.box.exact_sides), tuple(problem.exact_centre), p)  # type: ignore[arg-type]
    if equation.p % 2 == 0 and max(problem.mode or (1,)) > 1:
        raise NotProved("sign-changing solutions can be proved only for odd p")
    return equation


def unprovable(problem: Any) -> str | None:
    """Why nothing can be proved of this problem, if so."""
    try:
        equation_of(problem)
    except NotProved as refusal:
        return str(refusal)
    return None


def mismatch(diagram: Diagram) -> str | None:
    """Describe a certificate that is not about this diagram, if there is one."""
    equation = None if unprovable(diagram.problem) else equation_of(diagram.problem)
    for proof in diagram.proofs:
        if proof.certificate.claim.equation != equation:
            return f"a certificate of the branch {proof.branch!r} is about another equation"
    return None


def exact(value: float | Fraction) -> Fraction:
    """A float stands for the decimal that prints for it: 1.37 is 137/100."""
    return Fraction(value) if isinstance(value, int | Fraction) else Fraction(repr(float(value)))


def whole_gap(solution: Solution) -> float:
    """The computed distance of the spectrum of F′ from zero, as far as the five lowest show it."""
    return float(np.abs(solution.mu).min())


def group_of(equation: Equation, elements: Iterable[Any]) -> Group:
    """Those of the engine's symmetries that are exact symmetries in a proof."""
    given = frozenset(Symmetry(tuple(g.axes), tuple(g.flips), g.sign) for g in elements)
    return given & equation.symmetries()


def space_name(equation: Equation, group: Group) -> str:
    """V, V1 … V4 and so on, by the rule that names the symmetry of a branch."""
    elements = [symmetry.Symmetry(*g) for g in sorted(group)]
    return describe(elements, square=len(set(equation.sides)) < equation.dimension)[0]


def symmetrise(terms: Sequence[Floats], group: Group) -> Floats:
    """Make each term exactly invariant, by copying one entry of every orbit to the others."""
    shape = terms[0].shape
    labels = np.arange(1, terms[0].size + 1).reshape(shape)
    source, cancels = labels, np.zeros(shape, dtype=bool)
    for g in group:
        image = g.act(labels)
        source = np.where(np.abs(image) < np.abs(source), image, source)
        cancels |= image == -labels
    signs, index = np.sign(source) * ~cancels, np.abs(source) - 1
    return np.array([term.ravel()[index] * signs + 0.0 for term in terms])
