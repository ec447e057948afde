"""Norms and constants on a box."""

from collections.abc import Sequence

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, largest, root
from verification.bounds.box.basis import mean_square
from verification.bounds.box.extrema import Extrema, crude_sup
from verification.bounds.function_space import Space
from verification.claims.box_domain import BoxDomain


class BoxSpace(Space):
    def __init__(self, domain: BoxDomain) -> None:
        self.domain, self.lengths = domain, domain.lengths()
        self.dimension, self.volume = domain.axes, domain.volume()
        self.first_eigenvalue = arb.pi() ** 2 * sum((a**-2 for a in self.lengths), arb(0))

    def norm(self, coefficients: Ball) -> arb:
        parts = (mean_square(coefficients, axis) / a**2 for axis, a in enumerate(self.lengths))
        squared = self.volume * sum(parts, arb(0))
        return squared.sqrt() if squared > 0 else root(squared).union(arb(0))

    def mass(self, coefficients: Ball) -> arb:
        return root(self.volume * mean_square(coefficients))

    def sup(self, coefficients: Ball, sharp: bool = False) -> arb:
        crude = crude_sup(coefficients)
        return best(crude, Extrema(coefficients).sup()) if sharp else crude

    def peak(self, coefficients: Ball) -> arb:
        return Extrema(coefficients).peak()

    def projection_constant(self, degrees: Sequence[int]) -> arb:
        """C_M with ‖z‖ ≤ C_M|g| and |z| ≤ C_M²|g| for z = (−Δ)⁻¹g.

        It holds if g is orthogonal to the polynomials of these degrees m_i: C_M is the largest
        a_i/(2√(m_i(m_i + 1))), and never more than C₂.
        """
        if min(degrees) < 1:
            return self.poincare
        pairs = zip(self.lengths, degrees, strict=True)
        return best(self.poincare, largest(*(a / arb(4 * m * (m + 1)).sqrt() for a, m in pairs)))
