"""The domain: a segment, a rectangle or a cuboid."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from continuation.errors import InputError
from continuation.problems.domain import Domain
from continuation.problems.inputs import Number, exact, fraction

SHORTEST_SIDE, LONGEST_SIDE = 1e-9, 1e9
LARGEST_ASPECT = 1000


@dataclass(frozen=True, init=False, repr=False)
class Box(Domain):
    """`Box(a, b)` is (0, a) × (0, b). It has one, two or three sides."""

    exact_sides: tuple[Fraction, ...]

    def __init__(self, *sides: Number) -> None:
        if not 1 <= len(sides) <= 3:
            raise InputError(f"a box has one, two or three sides, not {len(sides)}")
        object.__setattr__(self, "exact_sides", tuple(exact(side, "a side") for side in sides))
        for side in self.sides:
            if side <= 0:
                raise InputError(f"a side of a box must be positive, not {side:g}")
            if not SHORTEST_SIDE <= side <= LONGEST_SIDE:
                raise InputError(
                    f"a side must lie between {SHORTEST_SIDE:g} and {LONGEST_SIDE:g}, not {side:g}"
                )
        if max(self.sides) > LARGEST_ASPECT * min(self.sides):
            raise InputError(f"one side of a box may be at most {LARGEST_ASPECT} times another")

    @property
    def sides(self) -> tuple[float, ...]:
        return tuple(float(side) for side in self.exact_sides)

    @property
    def bounds(self) -> tuple[tuple[float, float], ...]:
        return tuple((0.0, side) for side in self.sides)

    def record(self) -> dict[str, Any]:
        return {"sides": [str(side) for side in self.exact_sides]}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        return cls(*map(fraction, record["sides"]))

    @property
    def name(self) -> str:
        if set(self.exact_sides) == {1}:
            return f"the unit {('segment', 'square', 'cube')[self.dimension - 1]}"
        return " × ".join(f"(0, {side:.6g})" for side in self.sides)

    def __repr__(self) -> str:
        return f"Box({', '.join(f'{side:.15g}' for side in self.sides)})"
