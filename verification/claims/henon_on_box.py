"""Hénon's equation on a box."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, ClassVar

from verification.arithmetic.rounding import exact_text
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import Symmetry
from verification.claims.formula import Formula, parse
from verification.claims.protocols import Group
from verification.refusals import NotProved

MAX_EXPONENT = 20
MAX_L = 200


class Power:
    """What Hénon's equation has on every domain."""

    p: Any

    parameter_name: ClassVar[str] = "l"
    has_zero_branch: ClassVar[bool] = False
    is_banded: ClassVar[bool] = False

    @property
    def needs_nonnegative(self) -> bool:
        """For even p proofs use u^p, whose solutions are the nonnegative ones."""
        return bool(self.p % 2 == 0)

    def require_integer(self, highest: int) -> None:
        if type(self.p) is not int or not 2 <= self.p <= highest:
            raise NotProved(f"proofs need an integer p from 2 to {highest}, and p is {self.p}")

    def require_range(self, start: Fraction, end: Fraction) -> None:
        if not 0 <= start <= end <= MAX_L:
            raise NotProved(f"l must be a value or an increasing range within [0, {MAX_L}]")

    def weighted(self, offset: str) -> Formula:
        power = f"u^{self.p}" if self.p % 2 else f"abs(u)^{self.p - 1} * u"
        return parse(f"abs({offset})^l * {power}".replace("^1 ", " "))


@dataclass(frozen=True)
class Equation(Power):
    """−Δu = |x − centre|^l |u|^(p−1) u on (0, sides[0]) × …, with u = 0 on the boundary."""

    sides: tuple[Fraction, ...]
    centre: tuple[Fraction, ...]
    p: Any
    """An int."""

    kind: ClassVar[str] = "henon"

    def __post_init__(self) -> None:
        if self.domain.axes != len(self.centre):
            raise NotProved("the box and its centre must have the same dimension, 1, 2 or 3")
        if not all(isinstance(c, Fraction) for c in self.centre):
            raise NotProved("the sides and the centre must be exact fractions")
        if not all(0 <= c <= side for c, side in zip(self.centre, self.sides, strict=True)):
            raise NotProved("proofs need the centre to lie in the box")
        self._require_exponent()

    def _require_exponent(self) -> None:
        self.require_integer(4 if self.dimension == 3 else MAX_EXPONENT)

    @cached_property
    def domain(self) -> BoxDomain:
        return BoxDomain.from_origin(self.sides)

    @property
    def dimension(self) -> int:
        return len(self.sides)

    @property
    def volume(self) -> Fraction:
        return prod(self.sides, start=Fraction(1))

    @property
    def reach_squared(self) -> Fraction:
        """The largest |x − centre|² in the box."""
        pairs = zip(self.centre, self.sides, strict=True)
        return Fraction(sum(max(c, side - c) ** 2 for c, side in pairs))

    def symmetries(self) -> Group:
        """Those that map box and weight to themselves, and for even p keep the sign."""
        return frozenset(g for g in self.domain.symmetries() if self._keeps(g))

    def _keeps(self, g: Symmetry) -> bool:
        centre = tuple(
            self.sides[k] - self.centre[k] if flipped else self.centre[k]
            for k, flipped in zip(g.axes, g.flips, strict=True)
        )
        return centre == self.centre and (g.sign == 1 or not self.needs_nonnegative)

    def source(self) -> Formula:
        return self.weighted("x - x0")

    def constants(self) -> list[str]:
        centre = ", ".join(map(exact_text, self.centre))
        return [f"x0 = ({centre})" if self.dimension > 1 else f"x0 = {centre}"]

    def record(self) -> dict[str, Any]:
        sides, centre = ([str(x) for x in axes] for axes in (self.sides, self.centre))
        return {"sides": sides, "centre": centre, "p": self.p}


@dataclass(frozen=True)
class RealPowerEquation(Equation):
    """The same for a p that is a Fraction and no integer. Its proofs need û > 0 inside the box."""

    kind: ClassVar[str] = "henon-real"
    is_banded: ClassVar[bool] = True

    def _require_exponent(self) -> None:
        highest = 5 if self.dimension == 3 else MAX_EXPONENT
        if not (isinstance(self.p, Fraction) and 2 < self.p < highest and self.p.denominator > 1):
            raise NotProved(
                f"proofs need p ≥ 2, and below {highest} unless it is an integer; p is"
                f" {exact_text(Fraction(self.p))}"
            )

    def source(self) -> Formula:
        return parse("abs(x - x0)^l * abs(u)^k * u").substitute({"k": self.p - 1})

    def record(self) -> dict[str, Any]:
        return {"equation": self.kind, **super().record(), "p": str(self.p)}
