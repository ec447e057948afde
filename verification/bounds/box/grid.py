"""A tensor Gauss grid, fine enough to integrate every polynomial of a claim exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import e, pi, prod
from operator import add
from typing import Any, cast

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.memo import tabulated
from verification.arithmetic.polynomials import basis_values, gauss_rule, legendre_values, waves
from verification.arithmetic.scalars import best, root
from verification.arithmetic.tensors import Array, apply_all, spread
from verification.arithmetic.uniform import synthesised
from verification.bounds.box.box_space import BoxSpace
from verification.refusals import NotProved


@dataclass(frozen=True)
class Axis:
    """Gauss nodes on (0, 1). For an even (parity 0) or odd (1) function, half count twice."""

    points: int
    parity: int | None

    @property
    def count(self) -> int:
        return self.points if self.parity is None else self.points // 2

    @property
    def nodes(self) -> tuple[arb, ...]:
        return gauss_rule(self.points)[0][: self.count]

    @tabulated
    def weights(self) -> Ball:
        copies = self.points // self.count
        return Ball.enclose(w * copies for w in gauss_rule(self.points)[1][: self.count])

    @tabulated
    def basis(self, kind: Any, size: int) -> Any:
        return basis_values(kind, self.nodes, size)

    @tabulated
    def legendre(self, degrees: range) -> Ball:
        return legendre_values(Ball, self.nodes, degrees)

    @tabulated
    def analysis(self, count: int, sines: bool) -> Ball:
        """Row k integrates cos(kπx) times an even function, or sin(kπx) times one of the parity."""
        table = waves(Ball, [arb.pi() * x for x in self.nodes], count, sines)
        table = table * spread(self.weights(), 0, 2)
        kept = np.ones(count)
        if self.parity is not None:  # the other waves give exactly zero on the whole axis
            kept[self.parity if sines else 1 :: 2] = 0
        return table.rearrange(lambda a: (a * kept).T.copy())


def wave_error(frequencies: Sequence[int], degrees: Sequence[int]) -> arb:
    """Bound the distance in sup norm from a product of waves to polynomials of these degrees.

    On (0, 1), Chebyshev interpolation of degree J misses cos(kπx) and sin(kπx) by at most
    2(kπ/4)^(J+1)/(J + 1)!, and the zero polynomial misses the product by at most 1.
    """
    if min(degrees) < 0:
        return arb(1)
    errors = [
        2 * (k * arb.pi() / 4) ** (degree + 1) / arb.fac_ui(degree + 1)
        for k, degree in zip(frequencies, degrees, strict=True)
    ]
    return best(arb(1), prod((1 + error for error in errors), start=arb(1)) - 1)


@dataclass(frozen=True)
class Grid:
    """`sizes` is the shape of the coefficients of the finest polynomial."""

    space: BoxSpace
    axes: tuple[Axis, ...]
    sizes: tuple[int, ...]
    uniform: bool = False

    @property
    def size(self) -> int:
        return prod(axis.count for axis in self.axes)

    def like(self, terms: Floats) -> "Grid":
        """The grid for an even function times any combination of these terms."""
        axes = []
        for number, axis in enumerate(self.axes):
            rows = np.moveaxis(terms, number + 1, 0)
            found = [k for k in (0, 1) if axis.parity is not None and not rows[1 - k :: 2].any()]
            axes.append(Axis(axis.points, found[0] if found else None))
        return replace(self, axes=tuple(axes))

    def synthesis(self, tables: Sequence[Array], coefficients: Array) -> Array:
        """The values of a series, from those of its functions along each axis."""
        is_uniform = self.uniform and isinstance(coefficients, Ball)
        method: Any = synthesised if is_uniform else apply_all
        return cast(Array, method(tables, coefficients))

    def values(self, coefficients: Array) -> Array:
        return self.synthesis([values for values, _ in self._tables(coefficients)], coefficients)

    def laplacian(self, coefficients: Array) -> Array:
        """The values of −Δû."""
        kind, tables, parts = type(coefficients), self._tables(coefficients), []
        for derived, (a, size) in enumerate(
            zip(self.space.lengths, coefficients.shape, strict=True)
        ):
            stiffness = kind.enclose(n * (n + 1) / a**2 for n in range(1, size + 1))
            scaled = coefficients * spread(stiffness, derived, len(self.axes))
            matrices = [table[axis == derived] for axis, table in enumerate(tables)]
            parts.append(self.synthesis(matrices, scaled))
        return reduce(add, parts)

    def _tables(self, coefficients: Array) -> list[list[Array]]:
        kind: Any = type(coefficients)
        return [
            [table[:, :used] for table in axis.basis(kind, size)]
            for axis, size, used in zip(self.axes, self.sizes, coefficients.shape, strict=True)
        ]

    def require_degrees(self, degrees: Sequence[int]) -> None:
        if any(d >= axis.points for d, axis in zip(degrees, self.axes, strict=True)):
            raise NotProved("the grid is too coarse to integrate a polynomial's square exactly")

    def mean(self, values: Ball) -> arb:
        """The mean over the box of an even polynomial, of degree below twice the points."""
        return apply_all([axis.weights()[None, :] for axis in self.axes], values).sum()

    def norm(self, values: Ball) -> arb:
        """Bound the L² norm of a polynomial of degree below the number of points."""
        exponent = values.exponent()
        scaled = values.scaled(-exponent)
        return root(self.space.volume * self.mean(scaled * scaled)) * arb(2) ** exponent

    def wave_means(
        self, values: Ball, degrees: Sequence[int], mass: arb, counts: Sequence[int], sines: bool
    ) -> Ball:
        """The means of f·Π cos(k_i πx_i/a_i), or of f·Π sin(…), for all k_i < counts[i].

        f has these degrees, and `mass` bounds the mean of |f| both on the box and on the grid. The
        rule is exact for f times a polynomial near the waves, so it errs by 2·mass·distance.
        """
        spare = [2 * axis.points - 1 - d for axis, d in zip(self.axes, degrees, strict=True)]
        tables = [axis.analysis(n, sines) for axis, n in zip(self.axes, counts, strict=True)]
        return apply_all(tables, values).widen(2 * mass * wave_error(counts, spare))


def points_for(source: int, potential: int, size: int, modes: int) -> int:
    """Enough to integrate the squares of polynomials of these degrees exactly, and waves nearly."""
    for_sines = (source + _degree_of_wave(size + 2)) // 2
    for_cosines = potential + _degree_of_wave(2 * modes + 1) // 2
    return -(-(max(source, size + 1, for_sines, for_cosines) + 1) // 16) * 16


def _degree_of_wave(frequency: int) -> int:
    """A degree at which `wave_error` is below rounding level."""
    return int(e * pi / 4 * frequency) + 40
