"""Functions on a domain, given by coefficients, and the constants that hold on any domain.

‖v‖ is the norm of ∇v in L², |v| that of v in L², and N the dimension.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from math import prod

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, largest
from verification.arithmetic.tensors import pad
from verification.claims.protocols import Group
from verification.refusals import NotProved


class Space(ABC):
    dimension: int
    volume: arb
    first_eigenvalue: arb
    """λ₁, the lowest Dirichlet eigenvalue of −Δ."""

    @abstractmethod
    def norm(self, coefficients: Ball) -> arb:
        """A ball that contains ‖û‖."""

    @abstractmethod
    def mass(self, coefficients: Ball) -> arb:
        """Bound |û|."""

    @abstractmethod
    def sup(self, coefficients: Ball, sharp: bool = False) -> arb:
        """Bound ‖û‖∞: cheaply, or if `sharp` to about a per cent."""

    @abstractmethod
    def peak(self, coefficients: Ball) -> arb:
        """A narrow ball that contains ‖û‖∞."""

    def difference(self, first: Ball, second: Ball) -> Ball:
        shape = [max(sizes) for sizes in zip(first.shape, second.shape, strict=True)]
        if prod(shape) > max(first.mid.size, second.mid.size, 2**22):
            raise NotProved("the two polynomials differ too much in shape to be compared")
        return pad(first, shape) - pad(second, shape)

    def distance(self, first: Ball, second: Ball) -> arb:
        """A ball that contains the norm of the difference."""
        return self.norm(self.difference(first, second))

    def image_distances(self, first: Ball, second: Ball, motions: Group) -> Iterator[arb]:
        """Every image of `second`, or of its negative, is as far from `first` as one of these."""
        return (self.distance(first, second.rearrange(g.act)) for g in motions)

    @property
    def poincare(self) -> arb:
        """C₂ = λ₁^(−1/2), with |v| ≤ C₂‖v‖."""
        return self.first_eigenvalue.rsqrt()

    def embedding(self, s: int) -> arb:
        """C_s with ‖v‖_(L^s) ≤ C_s‖v‖ on H¹₀.

        In 1D, interpolate between C₂ and ‖v‖∞ ≤ ½√|Ω|·‖v‖. Otherwise Hölder's inequality and
        Talenti's constant for W^(1,q) ⊂ L^s, q = Ns/(N + s), as in the paper's Theorem 2.
        """
        if s < 2 or (self.dimension == 3 and s > 6):
            raise NotProved(f"no embedding of H¹₀ in L^{s} is known in {self.dimension}D")
        if s == 2:
            return self.poincare
        if self.dimension == 1:
            return ((self.volume.sqrt() / 2) ** (s - 2) * self.poincare**2).root(s)
        n = arb(self.dimension)
        q = n * s / (n + s)
        gammas = (1 + n / 2).gamma() * n.gamma() / ((n / q).gamma() * (1 + n - n / q).gamma())
        talenti = ((q - 1) / (n - q)) ** (1 - 1 / q) * gammas ** (1 / n) / n ** (1 / q)
        return self.volume ** ((2 - q) / (2 * q)) * talenti / arb.pi().sqrt()

    @property
    def green(self) -> arb:
        """Γ with ‖v‖∞ ≤ Γ|Δv| on H¹₀: Γ² = (4π)^(−N/2) λ₁^(N/2−2) (2 + 2/(4 − N))."""
        half = arb(self.dimension) / 2
        scale = (4 * arb.pi()) ** -half * self.first_eigenvalue ** (half - 2)
        return (scale * (2 + 1 / (2 - half))).sqrt()

    def sup_between(self, mass: arb, laplacian: arb) -> arb:
        """Bound ‖v‖∞ for v in H¹₀ with |v| ≤ mass and |Δv| ≤ laplacian: Agmon's inequality.

        For any k > 0, ‖v‖∞ ≤ c·k^(N/4−1)·|kv − Δv|, where c² is 1/4, 1/(4π) or 1/(8π).
        """
        mass, laplacian, n = largest(mass), largest(laplacian), self.dimension
        if mass == 0 or laplacian == 0:
            return arb(0)
        k = laplacian / mass * (4 - n) / n
        constant = (arb(4), 4 * arb.pi(), 8 * arb.pi())[n - 1].rsqrt()
        agmon = constant * k ** (arb(n) / 4 - 1) * (k * mass + laplacian)
        return best(agmon, self.green * laplacian)
