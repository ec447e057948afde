"""The Newton–Kantorovich theorem for F(u) = u − (−Δ)⁻¹f(u), and what follows from its radius."""

from dataclasses import dataclass

from flint import arb

from verification.arithmetic.scalars import best, largest, lower, upper
from verification.bounds.gap import Gap
from verification.bounds.interface import Nonlinearity, Residual
from verification.refusals import NotProved

WIDEST = 1e150  # a uniqueness radius for a linear f
NEARLY_SINGULAR = 2e-3  # decides only the advice in a refusal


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


def inverse_norm(gap: Gap) -> arb:
    """K = 1/width, where the spectrum of F′(û) = I − T keeps that distance from zero."""
    if gap.width > 0:
        return 1 / gap.width
    if gap.estimate < NEARLY_SINGULAR:
        advice = "move away from a bifurcation point"
    elif gap.defect > gap.estimate / 2:
        advice = f"{gap.defect:.3g} is lost because f is not resolved as a function of x"
    else:
        advice = "raise the cutoff, or shorten the range"
    raise NotProved(
        f"F′ is not shown invertible: the distance of its spectrum from 0, about"
        f" {gap.estimate:.2g}, is bounded below only by {lower(gap.width):.3g}; {advice}"
    )


@dataclass(frozen=True)
class Step:
    """Newton's step (I − T)⁻¹z = z + (I − T)⁻¹Tz, whose last term is at most `feedback`."""

    residual: Residual
    feedback: arb
    alpha: arb

    def plus(self, other: Residual, inverse: arb) -> "Step":
        """With one more residual, which may be smooth: ‖(I − T)⁻¹T‖ ≤ K + 1."""
        own = inverse * other.dual
        return Step(self.residual + other, self.feedback + own + other.dual, self.alpha + own)

    def smooth_error(self, poincare: arb, beta: arb, radius: arb) -> arb:
        """Bound e = u − û in L², from ‖e + z‖ ≤ feedback + βρ²/2: far below C₂ρ for a rough z."""
        rest = self.feedback + beta * radius * radius / 2
        return best(poincare * radius, self.residual.smooth + poincare * rest)


def newton_step(residual: Residual, inverse: arb, image: arb) -> Step:
    """α is the better of K‖z‖ and ‖z‖ + K‖Tz‖, where ‖Tz‖ ≤ image."""
    alpha = best(inverse * residual.dual, residual.dual + inverse * image)
    return Step(residual, inverse * image, alpha)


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

    low = upper(radius) or 1 / WIDEST
    if not holds(low):
        raise NotProved("KLρ is not below 1; raise the resolution")
    high = upper(best(2 / (inverse * nonlinearity.lipschitz(radius)), arb(WIDEST)))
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
