"""From the engine's floats to exact claims. A mistake here can only make a proof fail."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import floor, log10
from typing import TYPE_CHECKING, Any

import numpy as np

from continuation.problems.box import Box
from continuation.problems.domain import Domain
from continuation.problems.henon import Henon
from continuation.problems.round import Disc
from continuation.problems.semilinear import Semilinear
from continuation.proving.on_box import HenonOnBox
from continuation.proving.on_disc import HenonOnDisc
from continuation.proving.translators import Translator
from continuation.proving.typed_on_box import TypedOnBox
from verification import NotProved
from verification.arithmetic.balls import Floats
from verification.claims.protocols import Group
from verification.theorems.arc_certificates import AnyCertificate
from verification.theorems.joints import middle_of

if TYPE_CHECKING:
    from continuation.diagram.branch import Branch
    from continuation.diagram.diagram import Diagram

TRANSLATORS: dict[tuple[type, type], Callable[[Any], Translator]] = {
    (Semilinear, Domain): TypedOnBox,
    (Henon, Box): HenonOnBox,
    (Henon, Disc): HenonOnDisc,
}


def translator_of(problem: Any) -> Translator:
    """Raises NotProved for a problem that proofs do not cover."""
    for (kind, domain), translator in TRANSLATORS.items():
        if isinstance(problem, kind) and isinstance(getattr(problem, "domain", None), domain):
            return translator(problem)
    if isinstance(problem, Henon):
        raise NotProved(f"proofs cover boxes and discs, and not {problem.domain.name}")
    raise NotProved("only Hénon's equation and typed formulas can be proved")


def unprovable(problem: Any) -> str | None:
    """Why nothing can be proved of this problem, if so."""
    try:
        translator_of(problem)
    except NotProved as refusal:
        return str(refusal)
    return None


def mismatch(diagram: Diagram) -> str | None:
    """Describe a certificate that is not about this diagram's equation and branches, if any."""
    equation = None if unprovable(diagram.problem) else translator_of(diagram.problem).equation
    branches = {branch.name: branch for branch in diagram.branches}
    for proof in diagram.proofs:
        if proof.certificate.claim.equation != equation:
            return f"a certificate of the branch {proof.branch!r} is about another equation"
        if proof.branch in branches and _strays(proof.certificate, branches[proof.branch]):
            return f"a certificate of the branch {proof.branch!r} is far from that branch"
    return None


def _strays(certificate: AnyCertificate, branch: Branch) -> bool:
    """Whether the norm of û is far from those of the stored points on either side of it."""
    l, norm = middle_of(certificate)
    steps = np.flatnonzero((branch.parameter[:-1] - l) * (branch.parameter[1:] - l) <= 0)
    neighbours = [branch.h1_norm[k : k + 2] for k in steps]
    is_near = (0.9 * pair.min() <= norm <= 1.1 * pair.max() for pair in neighbours)
    return bool(neighbours) and not any(is_near)


def exact(value: float | Fraction) -> Fraction:
    """A float stands for the decimal that prints for it: 1.37 is 137/100."""
    return Fraction(value) if isinstance(value, int | Fraction) else Fraction(repr(float(value)))


def decimal(value: float, scale: float) -> Fraction:
    """A short decimal within a twentieth of the scale."""
    return round(Fraction(value), 1 - floor(log10(scale)))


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
