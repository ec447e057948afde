"""Hénon's equation on a disc, with the weight's centre in the middle."""

from dataclasses import dataclass
from typing import Any, ClassVar

from verification.claims.disc_domain import DiscDomain
from verification.claims.formula import Formula
from verification.claims.henon_on_box import MAX_EXPONENT, Power
from verification.claims.protocols import Group


@dataclass(frozen=True)
class DiscEquation(Power):
    """−Δu = |x|^l |u|^(p−1) u, with u = 0 on the boundary."""

    domain: DiscDomain
    p: int

    kind: ClassVar[str] = "henon-disc"

    def __post_init__(self) -> None:
        self.require_integer(MAX_EXPONENT)

    def symmetries(self) -> Group:
        return self.domain.symmetries()

    def source(self) -> Formula:
        return self.weighted("x")

    def constants(self) -> list[str]:
        return ["x = r(cos θ, sin θ)"]

    def record(self) -> dict[str, Any]:
        return {"equation": self.kind, "radius": str(self.domain.radius), "p": self.p}
