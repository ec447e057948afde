"""A disc, its symmetries, and how both are written.

Entry [0, m, n] of an array multiplies (Z_mn − Z_m,n+1)·cos mθ, and entry [1, m, n] the same with
sin mθ, where Z_mn = ρ^m P_n^(0,m)(2ρ² − 1) and ρ = r/R. Every claim has the mirror θ → −θ.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from verification.arithmetic.rounding import exact_text
from verification.claims.box_domain import SIDES
from verification.claims.protocols import Group
from verification.refusals import InputError, NotProved

HIGHEST_ORDER = 32


class Isometry(NamedTuple):
    """The mirror θ → −θ, or all rotations of one order: they fix the same functions.

    The order 0 stands for every order above HIGHEST_ORDER, finite or not.
    """

    mirror: bool
    order: int

    @property
    def sign(self) -> int:
        return 1

    def act(self, coefficients: NDArray[Any]) -> NDArray[Any]:
        """Negate the terms that no function has which one of these isometries fixes."""
        layers, m = np.indices(coefficients.shape[:2])
        if self.mirror:
            kept = layers == 0
        else:
            kept = m % self.order == 0 if self.order else (m == 0) | (m > HIGHEST_ORDER)
        return np.where(kept[..., None], coefficients, -coefficients)


MIRROR, FINE = Isometry(True, 1), Isometry(False, 0)


def dihedral(k: int) -> Group:
    """What fixes the cosines of multiples of k. For k = 0 that is every isometry."""
    orders = [q for q in range(1, HIGHEST_ORDER + 1) if k % q == 0] + [0] * (k == 0)
    return frozenset({MIRROR, *(Isometry(False, q) for q in orders)})


def period(group: Group) -> int:
    """The k of a dihedral group."""
    return 0 if FINE in group else max((g.order for g in group), default=1)


@dataclass(frozen=True)
class DiscDomain:
    radius: Fraction

    noun: ClassVar[str] = "disc"
    axes: ClassVar[int] = 3
    continuous: ClassVar[Group] = frozenset({FINE})

    def __post_init__(self) -> None:
        if not (isinstance(self.radius, Fraction) and SIDES[0] <= self.radius <= SIDES[1]):
            raise NotProved("proofs need a rational radius between 1e-6 and 1e6")

    def symmetries(self) -> Group:
        """With the mirror θ → −θ, any other mirror makes a rotation."""
        return dihedral(0)

    def is_group(self, elements: Group) -> bool:
        return elements == dihedral(period(elements))

    def normalises(self, motion: Isometry, group: Group) -> bool:
        """On the cosines of multiples of k, `act` is the rotation if its order divides 2k."""
        return motion != FINE and 2 * period(group) % motion.order == 0

    def text(self) -> str:
        return f"B(0, {exact_text(self.radius)}) ⊂ ℝ²"

    def image_text(self, motion: Isometry) -> str:
        if motion == FINE:
            return "u(r, 0)"
        turn = Fraction(2, motion.order)
        angle = f"{turn.numerator}π/{turn.denominator}".removeprefix("1").removesuffix("/1")
        return "u(r, −θ)" if motion.mirror else f"u(r, θ + {angle})"

    def group_text(self, group: Group) -> str:
        k = period(group)
        motions = [MIRROR] * (k > 0) + [Isometry(False, k)] * (k != 1)
        return " = ".join(["u(r, θ)", *map(self.image_text, motions)])

    def group_name(self, group: Group) -> str:
        return f"D{period(group)}" if period(group) else "O(2)"

    def motion_code(self, motion: Isometry) -> str:
        return {MIRROR: "mirror", FINE: "higher orders"}.get(motion, f"order {motion.order}")

    def motion_from(self, code: str) -> Isometry:
        for motion in self.symmetries():
            if self.motion_code(motion) == code:
                found: Isometry = motion
                return found
        raise InputError(f"in a certificate, {code!a:.40} is not a symmetry such as 'order 3'")
