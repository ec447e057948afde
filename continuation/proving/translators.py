"""What proving needs to know of each kind of problem. A mistake can only make a proof fail."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from math import floor, log10
from typing import TYPE_CHECKING, Any

from verification.arithmetic.balls import Floats
from verification.bounds.interface import Field
from verification.claims.claim import Claim
from verification.claims.protocols import AnyEquation, Group

if TYPE_CHECKING:
    from continuation.proving.forecast import Forecast


class Translator(ABC):
    """Its constructor raises NotProved for a problem that proofs do not cover."""

    equation: AnyEquation
    lowest: Fraction | None = None
    """The least value of the parameter that a claim may have."""
    without_arcs: str | None = None
    """Why no fold or birth can be proved, nor that a branch point is the only one."""
    may_be_uniform = False
    """Whether `Effort.uniform` pays."""

    @abstractmethod
    def motions(self, elements: Iterable[Any]) -> Group:
        """The engine's symmetries, as the checker writes them."""

    def group(self, elements: Iterable[Any]) -> Group:
        """Those of the engine's symmetries that are exact symmetries in a proof."""
        return self.motions(elements) & self.equation.symmetries()

    @abstractmethod
    def sizes(self, shape: tuple[int, ...], size: int) -> tuple[int, ...]:
        """A shape in these proportions, with about this many functions along its longest axis."""

    @abstractmethod
    def degree(self, forecast: Forecast, size: int, residual: float, gap: float) -> int:
        """`Effort.weight_degree`: the least whose error is small beside a residual and a gap."""

    @abstractmethod
    def rate(self, l: Fraction) -> float:
        """A first guess at the power of the size with which the residual falls."""

    def step(self, length: float) -> Fraction:
        """The length of the pieces into which a branch over such a range is first cut."""
        unit = Fraction(10) ** floor(log10(length / 4))
        return unit * max(k for k in (1, 2, 5) if k == 1 or k * unit <= length / 4)

    def trial_degree(self, claim: Claim) -> int:
        """A degree that is enough for a first look at the claim's spectrum."""
        return 2 * max(claim.sizes)

    def is_smooth(self, l: Fraction) -> bool:
        """Whether solutions at this l converge to rounding level."""
        return self.is_exceptionally_smooth(l)

    def patience(self, l: Fraction) -> float:
        """How many times the usual size may be spent on a wish."""
        return 1.75 if self.is_smooth(l) else 1

    def is_exceptionally_smooth(self, l: Fraction) -> bool:
        """Whether solutions at this l converge to rounding level, though those beside it do not."""
        return False

    def obstacle(self, l: Fraction) -> str | None:
        """A known cause for which no resolution will do."""
        return None

    @abstractmethod
    def load(self, residual: Field) -> Floats:
        """The residual's integrals against the basis, in floats."""
