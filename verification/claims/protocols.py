"""What a claim needs to know of any domain and any equation. All of it is exact."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any, Protocol

from numpy.typing import NDArray

from verification.claims.formula import Formula


class Motion(Hashable, Protocol):
    """An isometry of the domain, with or without a change of the sign of u."""

    @property
    def sign(self) -> int: ...

    def act(self, coefficients: NDArray[Any]) -> NDArray[Any]:
        """The coefficients of the image. Exact: entries only move and change sign.

        Where the image is not exact, it is a reflection in H¹₀ that fixes the same functions.
        """


Group = frozenset[Any]
"""Of motions, which can be sorted."""


class Domain(Hashable, Protocol):
    @property
    def noun(self) -> str:
        """Such as "box"."""

    @property
    def axes(self) -> int:
        """Of an array of coefficients."""

    @property
    def continuous(self) -> Group:
        """Empty, or on a disc the motions that fix the radial functions.

        F′(u) has the kernel ∂u/∂θ at a solution that one of them moves.
        """

    def symmetries(self) -> Group:
        """Every motion of the domain, whatever the equation."""

    def is_group(self, elements: Group) -> bool: ...

    def normalises(self, motion: Any, group: Group) -> bool:
        """Whether it maps the group's fixed space to itself, and `act` is its image there."""

    def text(self) -> str:
        """The domain as a set, in mathematical notation."""

    def image_text(self, motion: Any) -> str:
        """The image of u in the domain's own coordinates, such as u(1 − x, y)."""

    def group_text(self, group: Group) -> str:
        """Equations that say that the group fixes u."""

    def group_name(self, group: Group) -> str:
        """Such as V4, by the rule that names the symmetry of a branch."""

    def motion_code(self, motion: Any) -> str:
        """As a file holds it."""

    def motion_from(self, code: str) -> Any:
        """Raises InputError."""


class AnyEquation(Hashable, Protocol):
    """−Δu = f(x, u, l) in a domain, with u = 0 on its boundary."""

    @property
    def kind(self) -> str:
        """Its key in files, and in the table of `bounds.models`."""

    @property
    def domain(self) -> Domain: ...

    @property
    def parameter_name(self) -> str: ...

    @property
    def has_zero_branch(self) -> bool:
        """Whether u = 0 solves it for every l, and is to be taken as an exact curve."""

    @property
    def is_banded(self) -> bool:
        """Whether its proofs speak only of functions within `Effort.band` of û."""

    @property
    def needs_nonnegative(self) -> bool:
        """Whether uniqueness is proved only among nonnegative solutions."""

    def symmetries(self) -> Group:
        """The motions that are proved to keep the equation, for every l."""

    def require_range(self, start: Fraction, end: Fraction) -> None:
        """Raise NotProved unless proofs cover these values of the parameter."""

    def source(self) -> Formula:
        """f, to be printed."""

    def constants(self) -> list[str]:
        """What the other letters in f stand for, such as x0 = 0.5."""

    def record(self) -> dict[str, Any]:
        """As a file holds it."""
