"""Arrays of balls that are treated as if all had the largest radius among them.

An operation is then one float operation on the midpoints, and a few on scalars. It suits values on
a grid whose rounding errors are far below the errors of the approximation. A result is `Uniform`
if one operand is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from verification.arithmetic.balls import ULP, Ball, Floats, gamma, inflate
from verification.arithmetic.scalars import binary_exponent


@dataclass(frozen=True)
class Uniform(Ball):
    ceiling: Floats | None = None
    """A bound for all |mid|, if one is known without looking at them."""

    @classmethod
    def about(cls, mid: Floats, radius: Floats, ceiling: Floats | None = None) -> Self:
        return cls(mid, np.broadcast_to(radius, np.shape(mid)), ceiling)

    @classmethod
    def of(cls, ball: Ball) -> "Uniform":
        return ball if isinstance(ball, Uniform) else cls(ball.mid, ball.rad)

    @classmethod
    def stack(cls, balls: Sequence[Ball]) -> Self:
        radius, size = np.max([(each.radius, each.size) for each in map(cls.of, balls)], axis=0)
        return cls.about(np.stack([each.mid for each in balls]), radius, size)

    @cached_property
    def radius(self) -> Floats:
        """The largest one. Along an axis with a stride of 0 they are all the same."""
        rad = np.asarray(self.rad)
        return np.asarray(rad[tuple(slice(None if step else 1) for step in rad.strides)].max())

    @cached_property
    def size(self) -> Floats:
        """Bounds all |mid|."""
        known = self.ceiling
        return np.asarray(np.maximum(self.mid.max(), -self.mid.min())) if known is None else known

    @property
    def T(self) -> "Uniform":
        return self.rearrange(np.transpose)

    def rearrange(self, move: Callable[[Floats], Floats]) -> "Uniform":
        return Uniform.about(move(self.mid), self.radius, self.size)

    def __getitem__(self, index: Any) -> "Uniform":
        return Uniform.about(self.mid[index], self.radius)

    def __neg__(self) -> "Uniform":
        return self.rearrange(np.negative)

    def __add__(self, other: Ball) -> "Uniform":
        return self._sum_with(Uniform.of(other), self.mid + other.mid)

    def __sub__(self, other: Ball) -> "Uniform":
        return self._sum_with(Uniform.of(other), self.mid - other.mid)

    def _sum_with(self, other: "Uniform", mid: Floats) -> "Uniform":
        """Its size is left to be measured, since a residual is far smaller than its terms."""
        rounding = ULP / 2 * (self.size + other.size)
        return Uniform.about(mid, inflate(rounding + self.radius + other.radius))

    def __mul__(self, other: Ball) -> "Uniform":
        other = Uniform.of(other)
        size = inflate(self.size * other.size)
        spread = self.size * other.radius + self.radius * (other.size + other.radius)
        return Uniform.about(self.mid * other.mid, inflate(ULP / 2 * size + spread), size)

    __radd__, __rmul__ = __add__, __mul__

    def __rmatmul__(self, matrix: Ball) -> "Uniform":
        """From the largest sums along the rows of the matrix."""
        terms = matrix.shape[-1]
        sums = (inflate(part.sum(axis=-1).max(), terms) for part in (abs(matrix.mid), matrix.rad))
        rows = [np.reshape(each, 1) for each in (*sums, self.size, self.radius)]
        return Uniform.about(matrix.mid @ self.mid, _product_bounds(terms, *rows)[1])

    def scaled(self, exponent: int) -> "Uniform":
        radius, size = (inflate(np.ldexp(each, exponent)) for each in (self.radius, self.size))
        mid = self.mid * 2.0**exponent if abs(exponent) < 1000 else np.ldexp(self.mid, exponent)
        return Uniform.about(mid, radius, size)

    def exponent(self) -> int:
        return binary_exponent(float(max(self.size, self.radius)))


def _product_bounds(
    terms: int, entries: Floats, errors: Floats, size: Floats, radius: Floats
) -> tuple[Floats, Floats]:
    """The size and the radius of a product with a matrix, along the last axis.

    Every row of the matrix has midpoints of at most `entries`, and radii of at most `errors`.
    """
    lost = inflate(gamma(terms) * entries + errors)
    whole = inflate(entries + lost)
    return inflate(size @ whole, terms), inflate(size @ lost + radius @ whole, terms + 1)


def synthesised(tables: Sequence[Ball], coefficients: Ball) -> Uniform:
    """One table applied along each axis. Its error is bounded column by column, so that the many
    small coefficients of a series add little to it.
    """
    mid, size, radius = coefficients.mid, np.abs(coefficients.mid), coefficients.rad
    for table in reversed(tables):
        columns = np.abs(table.mid).max(axis=0), table.rad.max(axis=0)
        size, radius = _product_bounds(table.shape[1], *columns, size, radius)
        mid = np.tensordot(table.mid, mid, axes=(1, -1))
    return Uniform.about(mid, radius)
