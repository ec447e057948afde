"""T on P, the span of the φ below a degree K. The weight is integrated exactly.

On the other φ, Λ|v|² ≤ ‖v‖², and v is orthogonal in L² to the Z below that degree.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.memo import tabulated
from verification.bounds.disc.disc_basis import cosine_table, least_eigenvalue
from verification.bounds.disc.polar_grid import PolarGrid, Radii, radii
from verification.bounds.gap import Compression

RADIAL_CLASSES = 6  # a radial q couples no two orders; any number would do


class Harmonics(NamedTuple):
    """A block: the cosines, or the sines, of these orders."""

    orders: tuple[int, ...]
    sines: bool


_block = lru_cache(maxsize=256)(Harmonics)  # a survey knows a block by its identity


@dataclass(frozen=True)
class Moments:
    """Row j has weights at a few radii, for ∫q·cos jθ·g/(2R²) with g a product of two low Z."""

    linear: Ball
    square: Ball
    """The same for q²."""


@dataclass(frozen=True)
class DiscModes:
    cutoff: int
    """K."""

    @property
    def radii(self) -> Radii:
        """Enough to interpolate a product of two Z of the degree K + 1, less a factor ρ."""
        return radii(2 * (self.cutoff // 2 + 2))

    def fixed_block(self, period: int) -> Harmonics:
        return _block(tuple(range(0, self.cutoff, period or self.cutoff)), False)

    def every_block(self, period: int) -> list[Harmonics]:
        """A q of the period k couples the order m only to the orders ±m + jk. K exceeds k."""
        k, blocks = period or RADIAL_CLASSES, []
        for j in range(k // 2 + 1):
            orders = [m for m in range(self.cutoff) if m % k in (j, k - j)]
            blocks += [_block(tuple(orders), False), _block(tuple(filter(None, orders)), True)]
        return blocks

    def moments(self, grid: PolarGrid, weighted: Ball) -> Ball:
        """From the values of a polynomial times those of the weight's whole projection."""
        small, count = self.radii, 2 * self.cutoff
        orders = np.arange(0, count, grid.period or count)
        parity = orders % 2
        factors = Ball.stack([grid.radii.weights, grid.radii.weights * grid.radii.roots])
        harmonics = grid.harmonics(weighted, len(orders)) * factors[parity]
        series = harmonics @ grid.radii.legendre()[:, : small.points]
        over_roots = Ball.enclose(map(arb.rsqrt, small.nodes))
        divisors = Ball.stack([small.weights, small.weights * over_roots])
        rows = ((series @ small.legendre().T) * divisors[parity]).times(arb.pi() / 2)
        source = np.full(count, len(orders))
        source[orders] = np.arange(len(orders))
        return rows.rearrange(lambda a: np.pad(a, ((0, 1), (0, 0)))[source])

    def compress(self, moments: Moments, block: Harmonics, sup: arb, radius: arb) -> Compression:
        """With Π the projection in L² on the low Z, Λ·H is the matrix of |qv|² − |Π(qv)|²."""
        orders, functions, zernike = _tables(self, block.orders)

        def matrix(weights: Ball, tests: Ball) -> Ball:
            """2·cos mθ·cos m′θ = cos (m − m′)θ + cos (m + m′)θ; for sines, the difference."""
            rows = []
            for m in block.orders:
                near, far = weights[np.abs(orders - m)], weights[orders + m]
                kernel = near - far if block.sines else near + far
                rows.append(tests[orders == m] @ (kernel * functions).T)
            return Ball(np.vstack([row.mid for row in rows]), np.vstack([row.rad for row in rows]))

        area, cutoff = radius * radius, least_eigenvalue(self.cutoff) / radius**2
        low = matrix(moments.linear, functions).times(area)
        kept = matrix(moments.linear, zernike).T.gram()
        escaped = (matrix(moments.square, functions) - kept).times(area / cutoff)
        return Compression(low, escaped, sup, cutoff, arb(0), arb(0))


@tabulated
def _tables(modes: DiscModes, block: tuple[int, ...]) -> tuple[np.ndarray, Ball, Ball]:
    """The order of each function, and on the unit disc the values of φ/‖φ‖ and of Z/|Z|."""
    indices = [(m, n) for m in block for n in range((modes.cutoff - m + 1) // 2)]
    cosines = modes.radii.cosines(modes.cutoff + 2).T
    own, following = (
        cosine_table(((m, n + k) for m, n in indices), modes.cutoff + 2) @ cosines for k in (0, 1)
    )
    areas = [(arb.pi() * (1 if m else 2), m + 2 * n) for m, n in indices]
    energies = Ball.enclose((2 * area * (d + 2)).rsqrt() for area, d in areas)
    masses = Ball.enclose((area / (2 * (d + 1))).rsqrt() for area, d in areas)
    orders = np.array([m for m, _ in indices])
    return orders, (own - following) * energies[:, None], own * masses[:, None]
