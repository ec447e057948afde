"""A tensor Gauss grid, fine enough to integrate every polynomial of a claim exactly."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import e, pi, prod
from typing import Any

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, rational, rigorous, root
from verification.arithmetic.tensors import apply_all, spread
from verification.claims.box_group import parities
from verification.claims.claim import Claim, Equation
from verification.polynomials import basis_values, gauss_rule, legendre_values, waves


@dataclass(frozen=True)
class Axis:
    """Gauss nodes on (0, 1). If û is even (parity 0) or odd (1), half of them count twice."""

    points: int
    parity: int | None

    @property
    def count(self) -> int:
        return self.points if self.parity is None else self.points // 2

    @property
    def nodes(self) -> tuple[arb, ...]:
        return gauss_rule(self.points)[0][: self.count]

    # A curve uses each table at every node, and its neighbours often use it again.
    @lru_cache(maxsize=8)  # noqa: B019
    @rigorous
    def weights(self) -> Ball:
        copies = self.points // self.count
        return Ball.enclose(w * copies for w in gauss_rule(self.points)[1][: self.count])

    @lru_cache(maxsize=4)  # noqa: B019
    @rigorous
    def basis(self, kind: Any, size: int) -> Any:
        return basis_values(kind, self.nodes, size)

    @lru_cache(maxsize=4)  # noqa: B019
    @rigorous
    def legendre(self, degrees: range) -> Ball:
        return legendre_values(Ball, self.nodes, degrees)

    @lru_cache(maxsize=8)  # noqa: B019
    @rigorous
    def analysis(self, count: int, sines: bool) -> Ball:
        """Row k integrates against cos(kπx) a function like û², or against sin(kπx) one like û."""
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
    equation: Equation
    axes: tuple[Axis, ...]

    @property
    def size(self) -> int:
        return prod(axis.count for axis in self.axes)

    def mean(self, values: Ball) -> arb:
        """The mean over the box of a polynomial like û², of degree below twice the points."""
        return apply_all([axis.weights()[None, :] for axis in self.axes], values).sum()

    def norm(self, values: Ball) -> arb:
        """Bound the L² norm of a polynomial of degree below the number of points."""
        return root(rational(self.equation.volume) * self.mean(values * values))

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


def product_degrees(claim: Claim, exponent: int) -> list[int]:
    """The degrees of w̃·û^exponent along the axes."""
    weight = int(claim.l[0]) if claim.has_polynomial_weight else claim.effort.weight_degree
    return [weight + exponent * (size + 1) for size in claim.sizes]


def mode_counts(claim: Claim) -> list[int]:
    """Along each axis, a number n with (π(n + 1)/a)² above the cutoff."""
    return [int(float(side) * claim.effort.cutoff**0.5 / pi) + 1 for side in claim.equation.sides]


def grid_for(claim: Claim) -> Grid:
    """A grid on which the residual's square is integrated exactly, and the waves nearly so."""
    p = claim.equation.p
    axes = []
    for residual, potential, size, modes, parity in zip(
        product_degrees(claim, p),
        product_degrees(claim, p - 1),
        claim.sizes,
        mode_counts(claim),
        parities(claim.group, claim.equation.dimension),
        strict=True,
    ):
        for_sines = (residual + _degree_of_wave(size + 2)) // 2
        for_cosines = potential + _degree_of_wave(2 * modes + 1) // 2
        points = max(residual, for_sines, for_cosines) + 1
        axes.append(Axis(-(-points // 8) * 8, parity))
    return Grid(claim.equation, tuple(axes))


def _degree_of_wave(frequency: int) -> int:
    """A degree at which `wave_error` is below rounding level."""
    return int(e * pi / 4 * frequency) + 40
