"""A typed equation on a box, as the checker takes it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb

from continuation.problems.box import Box
from continuation.problems.semilinear import Semilinear
from continuation.proving.on_box import OnBox, rounded_size
from verification import Claim, NotProved
from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational
from verification.bounds.box.formula_model import FormulaSite
from verification.bounds.models import model_of
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import trivial_group
from verification.claims.formula import Formula, parse
from verification.claims.formula_on_box import FormulaEquation
from verification.claims.protocols import Group
from verification.refusals import InputError

if TYPE_CHECKING:
    from continuation.proving.forecast import Forecast

LEAST_MULTIPLE, MOST_MULTIPLE = 1.25, 10  # of the size of û, for the degree of f(û)
TRIAL_DRIFT = 1e-4
CORNER_RATE = 3.0  # f ≠ 0 at a corner gives u a term r² log r


class TypedOnBox(OnBox):
    equation: FormulaEquation

    def __init__(self, problem: Semilinear) -> None:
        if problem.formula is None:
            raise NotProved("a Python function cannot be proved; give f as a formula, in text")
        if not isinstance(problem.domain, Box):
            raise NotProved("a formula can be proved only on a box")
        if not problem.boundary.is_zero:
            raise NotProved(f"proofs need u = 0 on the boundary, and not {problem.boundary_text}")
        bounds = tuple((_written(a), _written(b)) for a, b in problem.domain.exact_bounds)
        self.equation = FormulaEquation(BoxDomain(bounds), _written(problem.formula))

    def group(self, elements: Iterable[Any]) -> Group:
        """A product of two symmetries may be one that the formula's form does not show."""
        shown, domain = super().group(elements), self.equation.domain
        return shown if domain.is_group(shown) else trivial_group(domain.axes)

    def is_smooth(self, l: Fraction) -> bool:
        return self.equation.domain.axes == 1

    def patience(self, l: Fraction) -> float:
        return 1.75 if self.equation.domain.axes < 3 else 1

    def rate(self, l: Fraction) -> float:
        return 10.0 if self.is_smooth(l) or self.equation.has_zero_branch else CORNER_RATE

    def trial_degree(self, claim: Claim) -> int:
        return _least_degree(claim, max(claim.sizes), math.inf, TRIAL_DRIFT)

    def degree(self, forecast: Forecast, size: int, residual: float, gap: float) -> int:
        return _least_degree(forecast.model.claim, size, residual, gap)


@rigorous
def _least_degree(claim: Claim, size: int, residual: float, gap: float) -> int:
    """At which f(û) and q are so near to polynomials: their errors fall like e^(−η·degree)."""
    leading = Ball.exact(claim.coefficients[0][(slice(size),) * len(claim.sizes)])
    model = model_of(claim)
    site, space = model.at(leading, rational(claim.l[0])), model.space
    assert isinstance(site, FormulaSite)
    residual = max(residual, 1e-13 * float(space.norm(leading))) if leading.mid.any() else math.inf
    # Both errors grow through the radii of the values.
    allowed = residual / float(30 * space.poincare), gap / float(1000 * space.embedding(4) ** 2)
    factor = 4**space.dimension * float(space.volume.sqrt())
    least, needed = LEAST_MULTIPLE * (size + 8), math.inf
    for eta in (30 / least * 0.65**k for k in range(9)):
        exponent = 0.0
        for order in (1, 0):
            if exponent < math.inf and allowed[order] < math.inf:
                ratio = factor * float(site.on_strips(order)(arb(eta))) / eta / allowed[order]
                exponent = max(exponent, math.log(1 + ratio))
        degree = 1.2 * exponent / eta
        if degree > needed:
            break
        if (needed := degree) <= least:
            break
    return rounded_size(min(max(least, needed), MOST_MULTIPLE * (size + 8)))


def _written(formula: Formula) -> Formula:
    """As a certificate's text reads back."""
    try:
        return parse(formula.text)
    except InputError as error:
        raise NotProved(f"with its constants put in, the formula is too large: {error}") from None
