"""The Hénon problem, as users state it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any, ClassVar, Self

from continuation.errors import InputError
from continuation.problems.boundary import Boundary
from continuation.problems.box import Box, Constant
from continuation.problems.inputs import (
    Number,
    exact_constant,
    fraction,
    nearest,
    one_per_axis,
    real,
    whole,
)
from continuation.problems.symmetry import Symmetry, box_symmetries

LARGEST_L = 200
LARGEST_P = 100
MOST_CELLS = {1: 32, 2: 36, 3: 12}
"""The largest number of nodal domains that a mode may have, by dimension."""

FARTHEST_CENTRE = 1e6
"""In units of the longest side."""


@dataclass(frozen=True, init=False, repr=False)
class Henon:
    """−Δu = |x − centre|^l |u|^(p−1) u in a box, with u = 0 on its boundary.

    The parameter of a trace is l. If `l` is given it is p instead, and `p` is not used.
    `mode`, such as (2, 1), counts the nodal domains along each axis of the first solution.
    """

    box: Box
    p: float
    exact_centre: tuple[Fraction, ...]
    mode: tuple[int, ...] | None
    l: float | None

    kind: ClassVar[str] = "henon"
    solvable: ClassVar[bool] = True
    formula: ClassVar[None] = None
    boundary: ClassVar[Boundary] = Boundary()

    def __init__(
        self,
        box: Box,
        p: Number = 3,
        centre: Sequence[Constant] | Constant | None = None,
        mode: Sequence[int] | int | None = None,
        l: Number | None = None,
    ) -> None:
        if not isinstance(box, Box):
            raise InputError(f"the domain must be a Box, such as Box(1, 1), not {box!r}")
        object.__setattr__(self, "box", box)
        object.__setattr__(self, "p", real(p, "p") if l is None else 3.0)
        object.__setattr__(self, "exact_centre", _centre(box, centre))
        object.__setattr__(self, "mode", _mode(box, mode))
        object.__setattr__(self, "l", None if l is None else real(l, "l"))
        self.check(self.l or 0.0, self.p)

    @property
    def centre(self) -> tuple[float, ...]:
        return tuple(float(c) for c in self.exact_centre)

    @property
    def offset(self) -> tuple[float, ...]:
        """The centre, measured from the lowest corner of the box."""
        return tuple(float(c - a) for c, a in zip(self.exact_centre, self.box.corner, strict=True))

    @property
    def domain(self) -> Box:
        return self.box

    def record(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            **self.domain.record(),
            "centre": [str(c) for c in self.exact_centre],
            "p": self.p if self.l is None else None,
            "l": self.l,
            "mode": None if self.mode is None else list(self.mode),
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any], domain: Any) -> Self:
        centre, p = [fraction(c) for c in record["centre"]], record["p"]
        return cls(domain, 3 if p is None else p, centre, record["mode"], record["l"])

    @property
    def parameter_name(self) -> str:
        return "l" if self.l is None else "p"

    def exponents(self, parameter: float) -> tuple[float, float]:
        """l and p at a value of the parameter."""
        return (parameter, self.p) if self.l is None else (self.l, parameter)

    def check(self, l: float, p: float) -> None:
        if l < 0:
            raise InputError(f"l must not be negative, but is {l:g}")
        if l > LARGEST_L:
            raise InputError(f"l may be at most {LARGEST_L}, not {l:g}")
        if p <= 1:
            raise InputError(f"p must be greater than 1, not {p:g}")
        if self.box.dimension == 3 and p >= 5:
            raise InputError(f"in 3D p must be below the critical exponent 5, not {p:g}")
        if p > LARGEST_P:
            raise InputError(f"p may be at most {LARGEST_P}, not {p:g}")

    def symmetries(self, low: float = 0, high: float = 0) -> tuple[Symmetry, ...]:
        """Those of the box that fix the centre, whatever the range."""
        offset = [c - m for c, m in zip(self.exact_centre, _centre(self.box, None), strict=True)]
        return tuple(
            g
            for g in box_symmetries(self.box)
            if [-offset[k] if f else offset[k] for k, f in zip(g.axes, g.flips, strict=True)]
            == offset
        )

    def __repr__(self) -> str:
        words = [repr(self.box), f"p={self.p:.15g}" if self.l is None else f"l={self.l:.15g}"]
        if self.exact_centre != _centre(self.box, None):
            words.append(f"centre={self.centre}")
        if self.mode:
            words.append(f"mode={self.mode}")
        return f"Henon({', '.join(words)})"


def _centre(box: Box, centre: object) -> tuple[Fraction, ...]:
    middle = tuple(a + side / 2 for a, side in zip(box.corner, box.exact_sides, strict=True))
    if centre is None:
        return middle
    found = []
    entries = one_per_axis(centre, box.dimension, "the centre")
    for entry, half, side in zip(entries, middle, box.sides, strict=True):
        given = exact_constant(entry, "a coordinate of the centre")
        if given.rational is None and box.is_plain:  # a proof would be about the rounded one
            raise InputError(f"on this box the centre must be rational: give {given} as a decimal")
        c = nearest(given)
        if abs(c - half) > (FARTHEST_CENTRE + 0.5) * max(box.sides):
            raise InputError(f"the centre may be at most {FARTHEST_CENTRE:g} sides from the box")
        # π/2 and π print as decimals that are not quite in the ratio 1 : 2.
        rounded = isinstance(entry, float) and entry == float(half)
        found.append(half if rounded or (not box.is_plain and abs(c - half) < 1e-14 * side) else c)
    return tuple(found)


def _mode(box: Box, mode: object) -> tuple[int, ...] | None:
    if mode is None:
        return None
    limit = MOST_CELLS[box.dimension]
    entries = one_per_axis(mode, box.dimension, "the mode")
    cells = tuple(whole(entry, "an entry of the mode", 1, limit) for entry in entries)
    if prod(cells) > limit:
        raise InputError(f"a mode may have at most {limit} nodal domains, not {prod(cells)}")
    return cells if prod(cells) > 1 else None
