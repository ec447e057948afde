"""Bounds for an f that is known only in a band about û, on any domain.

Outside the band f is continued linearly in u, so that |f_uu| keeps its bound S everywhere. A
solution of that equation which stays inside the band solves the true one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from flint import arb

from verification.arithmetic.scalars import best, largest
from verification.bounds.function_space import Space
from verification.bounds.interface import Extent, Residual, Snapshot

BESSEL_ZERO = 2.4048  # below the first zero of J₀


@dataclass(frozen=True)
class BandedSnapshot(Snapshot):
    volume_below: Callable[[arb], arb]
    """Bounds the volume of the set on which û is below a level."""


@dataclass(frozen=True)
class BandedLaw:
    space: Space
    extent: Extent
    curvature: arb
    """S."""
    slope: Callable[[arb], arb]
    """For a depth d, a c with f(x, u, l) ≥ c·u for −d ≤ u ≤ 0. It is infinite if none is known."""

    def lipschitz(self, radius: arb) -> arb:
        """L = S·C₃³, on every ball."""
        return self.curvature * self.space.embedding(3) ** 3

    def shift(self, radius: arb, smooth: arb) -> arb:
        """At most Lρ, and at most S·C₄²|e|."""
        linear = self.curvature * self.space.embedding(4) ** 2 * smooth
        return best(self.lipschitz(radius) * radius, linear)

    def sup_error(self, residual: Residual, sup: arb, radius: arb, smooth: arb) -> arb:
        """|Δe| ≤ |r| + ‖q‖∞|e| + ½S(C₄ρ)². In 1D also ‖e‖∞ ≤ ½√|Ω|·ρ."""
        space, quartic = self.space, self.space.embedding(4) * radius
        laplacian = residual.strong + sup * smooth + self.curvature * quartic * quartic / 2
        bounds = [space.volume.sqrt() / 2 * radius] if space.dimension == 1 else []
        return best(space.sup_between(smooth, laplacian), *bounds)

    def is_nonnegative(self, radius: arb, sup_error: arb | None) -> bool:
        """‖u₋‖² ≤ c|u₋|², so u₋ = 0 if c is below the first eigenvalue of the set where u < 0.

        On that set, û is below a small level at one of the two nearest nodes.
        """
        if sup_error is None:
            return False
        shots, level = self.extent.snapshots, self.extent.sup_bend + sup_error
        slope = self.slope(largest(*(shot.depth for shot in shots)) + level)
        if slope < self.space.first_eigenvalue or not slope.is_finite():
            return slope.is_finite()
        volumes = (cast(BandedSnapshot, shot).volume_below(level) for shot in shots)
        volume = largest(*volumes) * min(len(shots), 2)
        return bool(slope < faber_krahn(self.space.dimension, volume))


def faber_krahn(dimension: int, volume: arb) -> arb:
    """No open set of this volume has a lower first Dirichlet eigenvalue than the ball."""
    pi = arb.pi()
    unit_ball, zero = ((arb(2), pi / 2), (pi, arb(BESSEL_ZERO)), (4 * pi / 3, pi))[dimension - 1]
    return zero * zero * (unit_ball / volume) ** (arb(2) / dimension)
