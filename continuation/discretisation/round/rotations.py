"""What the groups of the disc and the ball share, and what the discretisation asks of each.

Coefficients have three axes: the layer, the degree j of the harmonic, and the radial function.
On the disc the layers are the cosines and the sines; on the ball, the orders about the z axis.
An element is a number: 4 × (that of its turn) + 2 × (it changes the sign) + (it mirrors).
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import cos, isqrt, lcm, pi, sin
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from continuation.discretisation.equation import Discretisation, Size
from continuation.engine.group import Direction, Group, Subgroup, closure
from continuation.engine.model import Array, Model, norm

MIRROR, NEGATION, EVERY_TURN = 1, 2, 4
MOST_TURNS = 512
"""A subgroup with more rotations than any resolution can tell apart has them all."""


class Motion(NamedTuple):
    """Mirrors if `flip`, turns by a share of the circle, and multiplies u by `sign`.

    The mirror is y → −y on the disc and z → −z on the ball. A `turn` of None stands for them all.
    """

    turn: Fraction | None
    flip: bool
    sign: int
    dimension: int

    @property
    def matrix(self) -> Array:
        angle, matrix = 2 * pi * (self.turn or 0), np.eye(self.dimension)
        matrix[:2, :2] = [[cos(angle), -sin(angle)], [sin(angle), cos(angle)]]
        matrix[:, -1] *= -1 if self.flip else 1
        return matrix


def number(turn: Fraction, flip: bool = False, sign: int = 1) -> int:
    a, b = (turn % 1).as_integer_ratio()
    return 4 * (b * (b - 1) // 2 + a) + NEGATION * (sign < 0) + flip


@lru_cache(maxsize=10_000)
def turn_of(element: int) -> Fraction:
    b = (1 + isqrt(1 + 8 * (element // 4))) // 2
    return Fraction(element // 4 - b * (b - 1) // 2, b)


def sign_of(element: int) -> int:
    return -1 if element & NEGATION else 1


def after(g: int, h: int) -> int:
    turn = turn_of(g) + (-turn_of(h) if g & MIRROR else turn_of(h))
    return number(turn) + (g ^ h) % 4


class Part(NamedTuple):
    """A block of the Jacobian: its harmonics, and their values in the directions of the grid."""

    layers: NDArray[np.intp]
    degrees: NDArray[np.intp]
    table: Array
    copies: int = 1


class Layout(NamedTuple):
    """Directions, as rows of unit vectors, with their weights. The first part holds u."""

    directions: Array
    weights: Array
    parts: list[Part]


class Rotations(Group, ABC):
    """The isometries of a round domain, and with `odd` also u → −u."""

    dimension: ClassVar[int]
    layers: ClassVar[int]
    """The least number of them."""

    def __init__(self, odd: bool) -> None:
        self.odd, self.elements = odd, range(2**31)
        self.signs = (0, NEGATION)[: 1 + odd]
        self.whole = tuple(sorted(g + sign for g in (0, EVERY_TURN) for sign in self.signs))

    def equidistant(self, subgroup: Subgroup) -> list[list[int]]:
        return [[element] for element in self.transversal(subgroup)[1:]]

    def __getitem__(self, element: int) -> Motion:
        turn = None if element // 4 == 1 else turn_of(element)
        return Motion(turn, bool(element & MIRROR), sign_of(element), self.dimension)

    def generated(self, generators: Iterable[int]) -> Subgroup:
        given = [g for g in generators if self.odd or sign_of(g) > 0]
        endless = lcm(*(turn_of(g).denominator for g in given if not g & MIRROR)) > MOST_TURNS
        if not endless and all(g // 4 != 1 for g in given):
            found = [0]
            for count, g in enumerate(given, 1):
                if g not in found and len(found) <= 4 * MOST_TURNS:
                    found = closure(0, given[:count], after, 4 * MOST_TURNS)
            if len(found) <= 4 * MOST_TURNS:
                return tuple(sorted(found))
        return self.whole if min(map(sign_of, given)) < 0 else (0, EVERY_TURN)

    def conjugate(self, subgroup: Subgroup, element: int) -> Subgroup:
        if EVERY_TURN in subgroup or (element < 4 and not element & MIRROR):
            return subgroup
        inverse = element if element & MIRROR else number(-turn_of(element)) + element % 4
        return tuple(sorted(after(after(element, h), inverse) for h in subgroup))

    def orbit_dimension(self, subgroup: Subgroup) -> int:
        return 0 if EVERY_TURN in subgroup else self.dimension - 1

    def branching(self, model: Model, subgroup: Subgroup, kernel: Array) -> list[Direction] | None:
        """From a radial solution one branch leaves for each degree, with a mirror or an axis."""
        if EVERY_TURN not in subgroup:
            return [] if self.untraced(model, subgroup, kernel) else None
        ways, height = [], np.eye(1, model.unknowns)[0] * (NEGATION not in subgroup)
        for vector in (row for row in kernel if shaped(model, row)[0].any()):
            degree = int(spread(model, vector).argmax())
            symmetry = self.isotropy(
                model, height + vector * (degree > 0 or not height.any()), 1e-6
            )
            both_ways = NEGATION not in subgroup and not self.can_reverse(degree)
            ways.append(Direction(vector / norm(vector), symmetry, both_ways, True))
        return ways

    def layout(self, size: Size, subgroup: Subgroup, oversampling: float) -> Layout:
        if EVERY_TURN not in subgroup:
            return self.angular_layout(size, subgroup, oversampling)
        areas = self.areas(size[1])
        parts = [
            Part(np.array([layer]), np.array([j]), np.sqrt(areas[None, j, None] / areas[0]), copies)
            for j in range(size[1])
            for layer, copies in self.harmonics(j)
        ]
        return Layout(np.eye(self.dimension)[:1], areas[:1], parts)

    @abstractmethod
    def harmonics(self, degree: int) -> list[tuple[int, int]]:
        """The layers that stand for a degree about a radial solution, and for how many each."""

    @abstractmethod
    def angular_layout(self, size: Size, subgroup: Subgroup, oversampling: float) -> Layout: ...

    @abstractmethod
    def areas(self, degrees: int) -> Array:
        """The integral of the square of a harmonic of each degree."""

    @abstractmethod
    def exists(self, size: Size) -> NDArray[np.bool_]:
        """For each layer and degree, whether there is such a harmonic."""

    @abstractmethod
    def values(self, layer: int, degrees: int, x: Sequence[Array]) -> Array:
        """The harmonics of a layer, one in each row, in the directions of unit vectors."""

    @abstractmethod
    def meridian(self, angles: Array) -> list[Array]:
        """Unit vectors along a great circle on which a solution takes all its values."""

    @abstractmethod
    def act(self, element: int, coefficients: Array) -> Array: ...

    @abstractmethod
    def spin(self, coordinates: Array) -> Array:
        """The derivative of a solution along its images, in orthonormal coordinates."""

    @abstractmethod
    def can_reverse(self, degree: int) -> bool:
        """Whether an isometry maps the first harmonic of a degree to its opposite."""

    @abstractmethod
    def period(self, subgroup: Subgroup) -> int:
        """The gap between the degrees of a solution."""

    @abstractmethod
    def untraced(self, model: Model, subgroup: Subgroup, kernel: Array) -> str | None:
        """The branches that may leave along a kernel, and cannot be followed."""

    @abstractmethod
    def name(self, subgroup: Subgroup) -> tuple[str, str]:
        """Of a symmetry that is not radial, and the stem of its branches."""

    def aligned(self, model: Model, u: Array) -> Array:
        """An image of u that has its symmetry where the group looks for it."""
        return u


def shaped(model: Model, vectors: Array) -> Array:
    size: Any = cast(Discretisation, model).size
    return vectors.reshape(*vectors.shape[:-1], *size)


def spread(model: Model, u: Array) -> Array:
    """The norm of each degree of a vector."""
    return np.asarray(np.sqrt((shaped(model, u) ** 2).sum(axis=(0, 2))))
