"""The disc and the ball, about the origin."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

from continuation.errors import InputError
from continuation.problems.box import LONGEST_SIDE, SHORTEST_SIDE
from continuation.problems.domain import Domain
from continuation.problems.inputs import Constant, constant, exact_constant, whole
from verification.claims.formula import Formula, typeset

MOST_SHELLS = 12
"""The largest number of nodal domains of a mode."""


@dataclass(frozen=True, init=False, repr=False)
class Round(Domain):
    exact_radius: Formula

    kind: ClassVar[str]
    axes: ClassVar[int]

    def __init__(self, radius: Constant = 1) -> None:
        object.__setattr__(self, "exact_radius", exact_constant(radius, "the radius"))
        if not SHORTEST_SIDE <= self.radius <= LONGEST_SIDE:
            raise InputError(
                f"the radius must lie between {SHORTEST_SIDE:g} and {LONGEST_SIDE:g}, "
                f"not {self.radius:g}"
            )

    @cached_property
    def radius(self) -> float:
        return float(self.exact_radius)

    @property
    def bounds(self) -> tuple[tuple[float, float], ...]:
        return ((-self.radius, self.radius),) * self.axes

    @property
    def name(self) -> str:
        exact = self.exact_radius
        shown = typeset(exact, "unicode") if exact.rational is None else f"{self.radius:.6g}"
        return f"the {f'unit {self.kind}' if shown == '1' else f'{self.kind} of radius {shown}'}"

    def point(self, centre: object) -> tuple[Fraction, ...]:
        if centre is not None:
            entries = _entries(centre)
            if len(entries) != self.axes or any(constant(c, "the centre") for c in entries):
                origin = ", ".join("0" * self.axes)
                raise InputError(f"on the {self.kind} the centre must be its middle, ({origin})")
        return (Fraction(0),) * self.axes

    def cells(self, mode: object) -> tuple[int, ...] | None:
        """A mode counts the nodal domains of a radial solution."""
        entries = _entries(mode)
        if len(entries) != 1:
            raise InputError(f"on the {self.kind} the mode is one number, that of nodal domains")
        shells = whole(entries[0], "the mode", 1, MOST_SHELLS)
        return (shells,) if shells > 1 else None

    def record(self) -> dict[str, Any]:
        return {"domain": self.kind, "radius": self.exact_radius.text}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        return cls(record["radius"])

    def __repr__(self) -> str:
        exact = self.exact_radius
        radius = repr(exact.text) if exact.rational is None else f"{self.radius:.15g}"
        return f"{type(self).__name__}({radius})"


class Disc(Round):
    """`Disc(radius)` is the set x² + y² < radius²."""

    kind, axes = "disc", 2


class Ball(Round):
    """`Ball(radius)` is the set x² + y² + z² < radius²."""

    kind, axes = "ball", 3


def _entries(given: object) -> tuple[object, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
