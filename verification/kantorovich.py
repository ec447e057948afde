"""The Newton–Kantorovich theorem, and what follows from its radius. F(u) = u − (−Δ)⁻¹(wu^p)."""

from dataclasses import dataclass
from math import comb

from flint import arb

from verification.arithmetic.scalars import best, largest, lower, rational, upper
from verification.claims.claim import Equation
from verification.constants import embedding_constant, green_constant
from verification.refusals import NotProved
from verification.residual import Residual


@dataclass(frozen=True)
class Bounds:
    """All are upper bounds but the last, and on a curve they hold for every l."""

    residual: float
    """‖F(û)‖."""
    inverse_norm: float
    """K: the norm of F′(û)⁻¹ in the proof's space."""
    lipschitz: float
    """L: a Lipschitz constant of F′ on a ball about û that holds the solution."""
    alpha: float
    beta: float
    radius: float
    """ρ: a solution u has ‖u − û‖ ≤ ρ."""
    uniqueness_radius: float
    """No other solution in the proof's space is this near û (for even p: no nonnegative one)."""


@dataclass(frozen=True)
class Nonlinearity:
    """Bounds for the weight's maximum d, for ‖û‖∞, and for û and its negative part in L^(p+1)."""

    equation: Equation
    weight: arb
    height: arb
    lebesgue_norm: arb
    negative_norm: arb

    def lipschitz(self, radius: arb) -> arb:
        """L = p(p − 1)·d·C³(‖û‖_(p+1) + C·radius)^(p−2) on that ball, with C = C_(p+1)."""
        p = self.equation.p
        constant = embedding_constant(self.equation, p + 1)
        size = largest(self.lebesgue_norm) + constant * largest(radius)
        return p * (p - 1) * largest(self.weight) * constant**3 * size ** (p - 2)

    def shift(self, radius: arb, smooth: arb) -> arb:
        """Bound ‖F′(û + e) − F′(û)‖ on H¹₀, for ‖e‖ ≤ ρ = radius and ‖e‖_L² ≤ smooth.

        It is at most L(ρ)ρ, and at most p(p − 1)·d·C₄²‖û‖∞^(p−2)‖e‖_L² + (L(ρ) − L(0))ρ.
        """
        p, lipschitz = self.equation.p, self.lipschitz(radius)
        slope = p * (p - 1) * self.weight * largest(self.height) ** (p - 2)
        linear = slope * embedding_constant(self.equation, 4) ** 2 * smooth
        return best(lipschitz * radius, linear + (lipschitz - self.lipschitz(arb(0))) * radius)

    def is_nonnegative(self, radius: arb) -> bool:
        """u₋ = 0 if d·C²(‖û₋‖_(p+1) + Cρ)^(p−1) < 1; for even p, by the maximum principle."""
        p = self.equation.p
        constant = embedding_constant(self.equation, p + 1)
        size = largest(self.negative_norm + constant * radius)
        return p % 2 == 0 or bool(self.weight * constant**2 * size ** (p - 1) < 1)


def inverse_norm(gap: arb) -> arb:
    """K = 1/gap, where the spectrum of F′(û) = I − T keeps that distance from zero."""
    if not gap > 0:
        raise NotProved(
            f"F′ is not shown invertible: the distance of its spectrum from 0 is bounded below only"
            f" by {lower(gap):.3g}; move away from a bifurcation point, or raise the resolution"
        )
    return 1 / gap


@dataclass(frozen=True)
class Step:
    """Newton's step (I − T)⁻¹z = z + (I − T)⁻¹Tz, whose last term is at most `feedback`."""

    equation: Equation
    residual: Residual
    feedback: arb
    alpha: arb

    def smooth_error(self, beta: arb, radius: arb) -> arb:
        """Bound e = u − û in L², from ‖e + z‖ ≤ feedback + βρ²/2: far below C₂ρ for a rough z."""
        poincare = embedding_constant(self.equation, 2)
        rest = self.feedback + beta * radius * radius / 2
        return best(poincare * radius, self.residual.smooth + poincare * rest)


def newton_step(equation: Equation, residual: Residual, inverse: arb, sup: arb, drift: arb) -> Step:
    """α is the better of K‖z‖ and ‖z‖ + K‖Tz‖.

    ‖Tz‖ ≤ C₂·sup·‖z‖_L² + drift·‖z‖, if T is within `drift` of a T with ‖q‖∞ ≤ sup.
    """
    image = embedding_constant(equation, 2) * sup * residual.smooth + drift * residual.dual
    alpha = best(inverse * residual.dual, residual.dual + inverse * image)
    return Step(equation, residual, inverse * image, alpha)


def existence_radius(alpha: arb, beta: arb) -> arb:
    """ρ = 2α/(1 + √(1 − 2αβ)), within which the theorem puts a solution."""
    margin = 1 - 2 * alpha * beta
    if not margin > 0:
        raise NotProved(
            f"αβ ≤ {upper(alpha * beta):.3g} is not below 1/2 (α ≤ {upper(alpha):.3g},"
            f" β ≤ {upper(beta):.3g}); raise the resolution"
        )
    return 2 * alpha / (1 + margin.sqrt())


def uniqueness_radius(nonlinearity: Nonlinearity, inverse: arb, radius: arb) -> arb:
    """An R with K·L(R)·(ρ + R) < 2: then two solutions within ρ and R of û coincide."""

    def holds(candidate: float) -> bool:
        ball = largest(arb(candidate), radius)
        return bool(inverse * nonlinearity.lipschitz(ball) * (radius + ball) < 2)

    low = upper(radius)
    if not holds(low):
        raise NotProved("KLρ is not below 1; raise the resolution")
    high = upper(2 / (inverse * nonlinearity.lipschitz(radius)))
    for _ in range(60):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if holds(middle) else (low, middle)
    return arb(low)


def kantorovich(nonlinearity: Nonlinearity, step: Step, inverse: arb, slack: arb) -> Bounds:
    """Each bound is computed from the ones before it, and then weakened by the factor `slack`."""
    inverse, alpha = largest(inverse * slack), largest(step.alpha * slack * slack)
    lipschitz = largest(nonlinearity.lipschitz(2 * alpha) * slack)
    beta = largest(inverse * lipschitz * slack)
    radius = largest(existence_radius(alpha, beta) * slack)
    unique = uniqueness_radius(nonlinearity, inverse * slack, radius)
    uppers = (step.residual.dual * slack, inverse, lipschitz, alpha, beta, radius)
    return Bounds(*[*map(upper, uppers), lower(unique)])


def sup_error(nonlinearity: Nonlinearity, source: arb, radius: arb) -> arb | None:
    """Bound ‖e‖∞ for e = u − û, given ‖r‖_L² + ‖q‖∞‖e‖_L² ≤ source.

    ‖e‖∞ ≤ Γ‖Δe‖_L² ≤ Γ(source + κ‖e‖∞), where
    κ = d Σ_(j≥2) (p choose j)·‖û‖∞^(p−j)·(C_(2j−2)ρ)^(j−1).
    """
    equation, p = nonlinearity.equation, nonlinearity.equation.p
    green = green_constant(equation)
    kappa = arb(0)
    for j in range(2, p + 1):
        small = largest(embedding_constant(equation, 2 * j - 2) * radius) ** (j - 1)
        kappa += nonlinearity.weight * comb(p, j) * largest(nonlinearity.height) ** (p - j) * small
    bounds = [rational(equation.volume).sqrt() / 2 * radius] if equation.dimension == 1 else []
    if green * kappa < 1:
        bounds.append(green * source / (1 - green * kappa))
    return best(*bounds) if bounds else None
