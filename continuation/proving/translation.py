"""From the engine's floats to exact claims. A mistake here can only make a proof fail."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from continuation.problems.henon import Henon
from verification import Certificate, Equation, NotProved, Symmetry
from verification.arithmetic.balls import Floats
from verification.claims.box_group import Group
from verification.reading.rows import middle_of

if TYPE_CHECKING:
    from continuation.diagram.branch import Branch
    from continuation.diagram.diagram import Diagram


def equation_of(problem: Any) -> Equation:
    """Raises NotProved for a problem that proofs do not cover."""
    if not isinstance(problem, Henon):
        raise NotProved("only the Hénon equation can be proved")
    if not problem.box.is_plain:
        raise NotProved("only a box that starts at the origin and has rational sides can be proved")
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
    """Describe a certificate that is not about this diagram's equation and branches, if any."""
    equation = None if unprovable(diagram.problem) else equation_of(diagram.problem)
    branches = {branch.name: branch for branch in diagram.branches}
    for proof in diagram.proofs:
        if proof.certificate.claim.equation != equation:
            return f"a certificate of the branch {proof.branch!r} is about another equation"
        if proof.branch in branches and _strays(proof.certificate, branches[proof.branch]):
            return f"a certificate of the branch {proof.branch!r} is far from that branch"
    return None


def _strays(certificate: Certificate, branch: Branch) -> bool:
    """Whether the norm of û is far from those of the stored points on either side of it."""
    l, norm = middle_of(certificate.claim)
    steps = np.flatnonzero((branch.parameter[:-1] - l) * (branch.parameter[1:] - l) <= 0)
    neighbours = [branch.h1_norm[k : k + 2] for k in steps]
    is_near = (0.9 * pair.min() < norm < 1.1 * pair.max() for pair in neighbours)
    return bool(neighbours) and not any(is_near)


def exact(value: float | Fraction) -> Fraction:
    """A float stands for the decimal that prints for it: 1.37 is 137/100."""
    return Fraction(value) if isinstance(value, int | Fraction) else Fraction(repr(float(value)))


def group_of(equation: Equation, elements: Iterable[Any]) -> Group:
    """Those of the engine's symmetries that are exact symmetries in a proof."""
    given = frozenset(Symmetry(tuple(g.axes), tuple(g.flips), g.sign) for g in elements)
    return given & equation.symmetries()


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
