"""Bounds for f = w·u^p with w = |x − x0|^l on any domain. `PowerLaw` needs an integer p."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import comb, prod

from flint import acb, arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, between, largest, lower, rational, upper
from verification.bounds.function_space import Space
from verification.bounds.interface import Band, Extent, Residual
from verification.claims.claim import Range
from verification.refusals import NotProved


@dataclass(frozen=True)
class PowerLaw:
    """Bounds for the weight's maximum d, for ‖û‖∞, and for û and its negative part in L^(p+1)."""

    space: Space
    p: int
    weight: arb
    height: arb
    lebesgue_norm: arb
    negative_norm: arb
    curvature: arb | None = None
    """Bounds ‖f_uu(û)‖∞."""

    @classmethod
    def over(cls, space: Space, p: int, weight: arb, extent: Extent, slack: arb) -> "PowerLaw":
        """The norms are convex, so they exceed those at the nodes by at most the bend."""
        shots, bend = extent.snapshots, space.embedding(p + 1) * extent.bend
        negative = largest(*(shot.depth for shot in shots)) * space.volume.root(p + 1)
        height = largest(*(shot.height for shot in shots)) + extent.sup_bend
        lebesgue = largest(*(shot.lebesgue_norm for shot in shots)) + bend
        return cls(space, p, weight, height, lebesgue, negative * slack + bend)

    def along(self, l: Range, extent: Extent) -> "PowerLaw":
        """On a curve, where joints need a wide ball of uniqueness, it also knows the curvature."""
        if l[0] == l[1]:
            return self
        return replace(self, curvature=extent.band.bound(2, 0, extent.margin, between(*l)))

    def lipschitz(self, radius: arb) -> arb:
        """By Hölder's inequality, whose term without the radius is at most ‖f_uu‖∞C₃³ too."""
        if self.curvature is None:
            return self._by_holder(radius)
        first = self._by_holder(arb(0))
        sharp = best(first, self.curvature * self.space.embedding(3) ** 3)
        return sharp + (self._by_holder(radius) - first)

    def _by_holder(self, radius: arb) -> arb:
        """L = p(p − 1)·d·C³(‖û‖_(p+1) + C·radius)^(p−2) on that ball, with C = C_(p+1)."""
        p, constant = self.p, self.space.embedding(self.p + 1)
        size = largest(self.lebesgue_norm) + constant * largest(radius)
        return p * (p - 1) * largest(self.weight) * constant**3 * size ** (p - 2)

    def shift(self, radius: arb, smooth: arb) -> arb:
        """At most L(ρ)ρ, and at most p(p − 1)·d·C₄²‖û‖∞^(p−2)|e| + (L(ρ) − L(0))ρ."""
        p, lipschitz = self.p, self.lipschitz(radius)
        slope = p * (p - 1) * self.weight * largest(self.height) ** (p - 2)
        linear = slope * self.space.embedding(4) ** 2 * smooth
        return best(lipschitz * radius, linear + (lipschitz - self.lipschitz(arb(0))) * radius)

    def sup_error(self, residual: Residual, sup: arb, radius: arb, smooth: arb) -> arb | None:
        """‖e‖∞ ≤ Γ|Δe| ≤ Γ(|r| + ‖q‖∞|e| + κ‖e‖∞), and in 1D also ‖e‖∞ ≤ ½√|Ω|·ρ.

        Here κ = d Σ_(j≥2) (p choose j)·‖û‖∞^(p−j)·(C_(2j−2)ρ)^(j−1).
        """
        space, p, kappa = self.space, self.p, arb(0)
        for j in range(2, p + 1):
            small = largest(space.embedding(2 * j - 2) * radius) ** (j - 1)
            kappa += self.weight * comb(p, j) * largest(self.height) ** (p - j) * small
        bounds = [space.volume.sqrt() / 2 * radius] if space.dimension == 1 else []
        if space.green * kappa < 1:
            source = residual.strong + sup * smooth
            bounds.append(space.green * source / (1 - space.green * kappa))
        return best(*bounds) if bounds else None

    def is_nonnegative(self, radius: arb, sup_error: arb | None) -> bool:
        """u₋ = 0 if d·C²(‖û₋‖_(p+1) + Cρ)^(p−1) < 1; for even p, by the maximum principle."""
        p, constant = self.p, self.space.embedding(self.p + 1)
        size = largest(self.negative_norm + constant * radius)
        return p % 2 == 0 or bool(self.weight * constant**2 * size ** (p - 1) < 1)


@dataclass(frozen=True)
class PowerBand(Band):
    """`weighted_sup(weight, margin, k)` bounds weight(r)·(|u₀| + margin)^k over the domain.

    The weight that it is given grows with r = |x − x0|, which is at most `reach`. If p is no
    integer the gauge is u₀/height, and it bounds weight(r)·ω^(p−k−1)·|u|^k within the margin.
    """

    dimension: int
    p: int | Fraction
    reach: arb
    height: arb
    """Bounds ‖u₀‖∞."""
    weighted_sup: Callable[[Callable[[arb], arb], arb, int | Fraction], arb]

    def bound(self, i: int, j: int, margin: arb, l: arb) -> arb:
        """∂_u^i ∂_l^j f = p!/(p − i)!·r^l log^j r·u^(p−i). No claim has an l below 0."""
        if j and not l > 0:
            raise NotProved("the weight has no bounded derivative in l at l = 0")
        ends, factor = (arb(max(lower(l), 0)), arb(upper(l))), self._falling(i)

        def weight(r: arb) -> arb:
            return largest(*(_logarithmic_sup(r, end, j) for end in ends))

        return arb(0) if factor == 0 else factor * self.weighted_sup(weight, margin, self.p - i)

    def growth(self, order: int, margin: arb, l: acb) -> arb:
        """|w| depends on Re l alone, and its norm is log-convex in that, so largest at an end."""
        ends = l.real.lower(), l.real.upper()
        if not (2 * ends[0] + self.dimension > 0.01 and ends[1] < 1000):
            return arb("inf")
        if self.p.denominator > 1 and not margin < self.height:  # u/u₀ may leave the half-plane
            return arb("inf")
        norms = [weight_norm(self.dimension, self.reach, end) for end in ends]
        power = largest(self.height + margin) ** rational(self.p - order)
        return self._falling(order) * norms[0].max(norms[1]) * power

    def _falling(self, count: int) -> arb:
        """|p(p − 1)…(p − count + 1)|."""
        return prod((abs(rational(self.p - k)) for k in range(count)), start=arb(1))


def secant_factor(u: Ball, v: Ball, p: int) -> Ball:
    """(u^p − v^p)/(u − v) = Σ u^i v^(p−1−i), for p ≥ 2."""
    total, highest = u + v, u
    for _ in range(p - 2):
        highest = highest * u
        total = total * v + highest
    return total


def _logarithmic_sup(r: arb, l: arb, j: int) -> arb:
    """Bound t^l·|log t|^j for t ≤ r. It has one local maximum, (j/(el))^j at log t = −j/l."""
    if j == 0:
        return r**l
    at_end = r**l * largest(abs(r.log())) ** j
    return at_end if r.log() < -j / l else largest(at_end, (j / (arb(1).exp() * l)) ** j)


def weight_norm(dimension: int, reach: arb, l: arb) -> arb:
    """Bound |x − x0|^l in L², for l > −N/2, by its integral over a ball that covers the domain."""
    sphere = (arb(2), 2 * arb.pi(), 4 * arb.pi())[dimension - 1]
    return (sphere * reach ** (2 * l + dimension) / (2 * l + dimension)).sqrt()
