"""The domain: a segment, a rectangle or a cuboid."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, Self

from continuation.errors import InputError
from continuation.problems.domain import Domain
from continuation.problems.inputs import (
    Constant,
    exact_constant,
    fraction,
    nearest,
    one_per_axis,
    whole,
)
from verification.claims.formula import Formula, typeset

SHORTEST_SIDE, LONGEST_SIDE = 1e-9, 1e9
LARGEST_ASPECT = 1000
FARTHEST = 1e6
"""An interval may lie this many of its lengths from 0. Farther out, x has too few digits."""

FACES = ("left", "right", "bottom", "top", "front", "back")

MOST_CELLS = {1: 32, 2: 36, 3: 12}
"""The largest number of nodal domains that a mode may have, by dimension."""

FARTHEST_CENTRE = 1e6
"""In units of the longest side."""


@dataclass(frozen=True, init=False, repr=False)
class Box(Domain):
    """`Box(a, b)` is (0, a) × (0, b), and `Box((-1, 1), (0, "pi"))` is (−1, 1) × (0, π).

    It has one, two or three sides. `exact_sides` are rounded where they are irrational.
    """

    exact_bounds: tuple[tuple[Formula, Formula], ...]
    exact_sides: tuple[Fraction, ...]

    def __init__(self, *sides: Constant | Sequence[Constant]) -> None:
        if not 1 <= len(sides) <= 3:
            raise InputError(f"a box has one, two or three sides, not {len(sides)}")
        object.__setattr__(self, "exact_bounds", tuple(map(_interval, sides)))
        object.__setattr__(self, "exact_sides", _lengths(self.exact_bounds))
        for side, (low, high) in zip(self.sides, self.bounds, strict=True):
            if side <= 0 and low:
                raise InputError(f"the interval from {low:g} to {high:g} must increase")
            if side <= 0:
                raise InputError(f"a side of a box must be positive, not {side:g}")
            if not SHORTEST_SIDE <= side <= LONGEST_SIDE:
                raise InputError(
                    f"a side must lie between {SHORTEST_SIDE:g} and {LONGEST_SIDE:g}, not {side:g}"
                )
            if abs(low) > FARTHEST * side:
                raise InputError(f"an interval may be at most {FARTHEST:g} of its lengths from 0")
        if max(self.sides) > LARGEST_ASPECT * min(self.sides):
            raise InputError(f"one side of a box may be at most {LARGEST_ASPECT} times another")

    @cached_property
    def sides(self) -> tuple[float, ...]:
        return tuple(float(side) for side in self.exact_sides)

    @cached_property
    def bounds(self) -> tuple[tuple[float, float], ...]:
        return tuple((float(low), float(high)) for low, high in self.exact_bounds)

    @property
    def corner(self) -> tuple[Fraction, ...]:
        """The lowest one, rounded if it is irrational."""
        return tuple(nearest(low) for low, _ in self.exact_bounds)

    @property
    def is_plain(self) -> bool:
        """Whether `exact_sides` say all: it starts at the origin, and its sides are rational."""
        return all(a.rational == 0 and b.rational is not None for a, b in self.exact_bounds)

    @property
    def faces(self) -> tuple[str, ...]:
        """Low and high x, then y, then z."""
        return FACES[: 2 * self.dimension]

    def point(self, centre: object) -> tuple[Fraction, ...]:
        middle = tuple(a + side / 2 for a, side in zip(self.corner, self.exact_sides, strict=True))
        if centre is None:
            return middle
        found = []
        entries = one_per_axis(centre, self.dimension, "the centre")
        for entry, half, side in zip(entries, middle, self.sides, strict=True):
            given = exact_constant(entry, "a coordinate of the centre")
            if given.rational is None and self.is_plain:  # a proof would be about the rounded one
                raise InputError(
                    f"on this box the centre must be rational: give {given} as a decimal"
                )
            c = nearest(given)
            if abs(c - half) > (FARTHEST_CENTRE + 0.5) * max(self.sides):
                raise InputError(
                    f"the centre may be at most {FARTHEST_CENTRE:g} sides from the box"
                )
            # π/2 and π print as decimals that are not quite in the ratio 1 : 2.
            rounded = isinstance(entry, float) and entry == float(half)
            found.append(
                half if rounded or (not self.is_plain and abs(c - half) < 1e-14 * side) else c
            )
        return tuple(found)

    def cells(self, mode: object) -> tuple[int, ...] | None:
        """A mode counts the nodal domains along each axis."""
        limit = MOST_CELLS[self.dimension]
        entries = one_per_axis(mode, self.dimension, "the mode")
        cells = tuple(whole(entry, "an entry of the mode", 1, limit) for entry in entries)
        if prod(cells) > limit:
            raise InputError(f"a mode may have at most {limit} nodal domains, not {prod(cells)}")
        return cells if prod(cells) > 1 else None

    def record(self) -> dict[str, Any]:
        sides = {"sides": [str(side) for side in self.exact_sides]}
        bounds = [[low.text, high.text] for low, high in self.exact_bounds]
        return sides if self.is_plain else {**sides, "bounds": bounds}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        return cls(*(record["bounds"] if "bounds" in record else map(fraction, record["sides"])))

    @property
    def name(self) -> str:
        if self.is_plain and set(self.exact_sides) == {1}:
            return f"the unit {('segment', 'square', 'cube')[self.dimension - 1]}"
        return " × ".join(f"({_shown(low)}, {_shown(high)})" for low, high in self.exact_bounds)

    def __repr__(self) -> str:
        sides = (
            _typed(high) if low.rational == 0 else f"({_typed(low)}, {_typed(high)})"
            for low, high in self.exact_bounds
        )
        return f"Box({', '.join(sides)})"


def _interval(side: object) -> tuple[Formula, Formula]:
    if isinstance(side, str) or not isinstance(side, Iterable):
        return Formula.number(0), exact_constant(side, "a side")
    ends = [exact_constant(end, "an end of a side") for end in side]
    if len(ends) != 2:
        raise InputError(f"a side is a length or a pair (from, to), not {len(ends)} numbers")
    return ends[0], ends[1]


def _lengths(bounds: Sequence[tuple[Formula, Formula]]) -> tuple[Fraction, ...]:
    """Lengths that differ only by the rounding of an irrational one are made equal."""
    exact = [high - low for low, high in bounds]
    known = [length.rational for length in exact if length.rational is not None]
    known += map(nearest, exact)
    return tuple(
        next(k for k in known if abs(k - nearest(length)) <= abs(k) / 10**14)
        if length.rational is None
        else length.rational
        for length in exact
    )


def _shown(end: Formula) -> str:
    return (
        typeset(end, "unicode")
        if end.rational is None
        else f"{float(end):.6g}".replace("-", "−", end.rational < 0)
    )


def _typed(end: Formula) -> str:
    return repr(end.text) if end.rational is None else f"{float(end):.15g}"
