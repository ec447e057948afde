"""The symmetries of a box: signed permutations of its axes, with or without u → −u."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from continuation.engine.group import Group
from continuation.engine.model import Array
from continuation.problems.box import Box


class Symmetry(NamedTuple):
    """Transposes the axes by `axes`, mirrors those with `flips`, and multiplies u by `sign`."""

    axes: tuple[int, ...]
    flips: tuple[bool, ...]
    sign: int = 1

    @classmethod
    def identity(cls, dimension: int) -> "Symmetry":
        return cls(tuple(range(dimension)), (False,) * dimension, 1)

    @classmethod
    def from_row(cls, row: Sequence[int]) -> "Symmetry":
        d = len(row) // 2
        return cls(tuple(row[:d]), tuple(map(bool, row[d:-1])), row[-1])

    @property
    def row(self) -> list[int]:
        return [*self.axes, *map(int, self.flips), self.sign]

    def after(self, other: "Symmetry") -> "Symmetry":
        return Symmetry(
            tuple(other.axes[k] for k in self.axes),
            tuple(flip != other.flips[k] for k, flip in zip(self.axes, self.flips, strict=True)),
            self.sign * other.sign,
        )

    @property
    def permutes(self) -> bool:
        return self.axes != tuple(range(len(self.axes)))

    @property
    def matrix(self) -> Array:
        """The motion of space about the middle of the box, up to transposition."""
        return np.eye(len(self.axes))[list(self.axes)] * np.where(self.flips, -1.0, 1.0)[:, None]

    def act(self, coefficients: Array) -> Array:
        """The image of the coefficients in the last axes of an array."""
        extra = coefficients.ndim - len(self.axes)
        moved = coefficients.transpose(*range(extra), *(extra + k for k in self.axes))
        return moved * _signs(self.flips, self.sign, moved.shape[extra:])

    def source(
        self, x: Sequence[Array], bounds: Sequence[tuple[float, float]]
    ) -> tuple[Array, ...]:
        """The point y at which the image of u has the value ±u(y) at x."""
        axes = zip(x, bounds, self.flips, strict=True)
        inward = [high - c if flip else c - low for c, (low, high), flip in axes]
        return tuple(low + inward[self.axes.index(k)] for k, (low, _) in enumerate(bounds))


@cache
def _signs(flips: tuple[bool, ...], sign: int, shape: tuple[int, ...]) -> Array:
    signs = np.full((1,) * len(shape), float(sign))
    for axis, (flip, size) in enumerate(zip(flips, shape, strict=True)):
        if flip:
            alternating = 1.0 - 2 * (np.arange(size) % 2)
            signs = signs * alternating.reshape(size, *[1] * (len(shape) - axis - 1))
    return signs


def in_order(elements: Iterable[Symmetry]) -> tuple[Symmetry, ...]:
    """The order that decides which image of a branch is stored: mirror x before y, y = x first."""
    return tuple(
        sorted(
            elements,
            key=lambda g: (-g.sign, g.permutes, sum(g.flips), g.axes, [not f for f in g.flips]),
        )
    )


def box_symmetries(box: Box) -> tuple[Symmetry, ...]:
    """All that map the box to itself, with both signs."""
    sides = box.exact_sides
    return in_order(
        Symmetry(axes, flips, sign)
        for axes in permutations(range(box.dimension))
        if tuple(sides[k] for k in axes) == sides
        for flips in product((False, True), repeat=box.dimension)
        for sign in (1, -1)
    )


@cache
def group_of(elements: tuple[Symmetry, ...]) -> Group:
    return Group.of(elements, Symmetry.after)


def parities(elements: Iterable[Symmetry], dimension: int) -> tuple[int | None, ...]:
    """For each axis, 0 if a function that they fix is even along it, 1 if odd, else None."""
    found: dict[int, int] = {}
    for element in elements:
        if not element.permutes and sum(element.flips) == 1:
            found.setdefault(element.flips.index(True), int(element.sign < 0))
    return tuple(found.get(axis) for axis in range(dimension))
