"""Existence, and errors with their derivatives in s, by a contraction in L² inside a band.

With q and b taken at one s₀, the error (e, λ) of (û, l̂) solves

    −Δe − qe − λb = −r + n,    (e, ψ) = 0,

where r is the residual and the remainder n is small with (e, λ) and s − s₀. If l is given there is
no λ, b or ψ: no border. Bounds that this equation maps strictly into themselves are true bounds.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import factorial

from flint import arb

from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import best, largest
from verification.bounds.interface import Derivatives, Model, Residual
from verification.refusals import NotProved
from verification.theorems.paths import Sizes
from verification.theorems.survey import Feedback

ROUNDS = 150
POLISHING = 8
RUNAWAY = 100
UNBOUNDED = arb("inf")


@dataclass(frozen=True)
class Error:
    function: Sizes
    parameter: Jet

    def jets(self) -> tuple[Jet, ...]:
        return (*self.function.jets(), self.parameter)

    def map(self, change: Callable[[arb], arb]) -> "Error":
        *function, parameter = (Jet.of(map(change, jet.bounds)) for jet in self.jets())
        return Error(Sizes(*function), parameter)

    @classmethod
    def none(cls, length: int) -> "Error":
        zero = Jet.constant(0, length)
        return cls(Sizes(zero, zero, zero), zero)


@dataclass(frozen=True)
class Moving:
    """A bound for a quantity at s₀ on the approximate curve, and the jet of its change."""

    base: arb
    change: Jet

    @property
    def total(self) -> Jet:
        return self.change + self.base

    def __add__(self, other: "Moving") -> "Moving":
        return Moving(self.base + other.base, self.change + other.change)

    def __mul__(self, other: "Moving") -> "Moving":
        return Moving(self.base * other.base, self.change * other.total + other.change * self.base)


def coefficient(table: Derivatives, i: int, j: int, u: Jet, l: Jet) -> Moving:
    """∂_u^i ∂_l^j f, if u in the gauge and l change by these jets: Faà di Bruno's formula."""
    length = min(len(u), len(l))
    change, of_u = Jet.constant(0, length), Jet.constant(1, length)
    degrees = max(length, 2)  # entry 0 needs the terms of first degree
    for a in range(degrees):
        term = of_u
        for b in range(degrees - a):
            if a + b:
                change = change + term * (table[i + a, j + b] / (factorial(a) * factorial(b)))
            term = term * l
        of_u = of_u * u
    return Moving(table[i, j], change)


@dataclass(frozen=True)
class Border:
    """Bounds for every s, with ψ scaled to ‖ψ‖ = 1 and (I − T)ψ = κψ + δ."""

    slope: arb
    """A lower bound for |∫bψ|."""
    column: arb
    """|b|."""
    dual_column: arb
    """‖Ab‖."""
    eigenvalue: arb
    """|κ|."""
    defect: arb
    """‖δ‖."""
    mass: arb
    """|ψ|."""
    turning: Jet
    """The change of ψ with s."""


@dataclass(frozen=True)
class Linearisation:
    """I − T has no eigenvalue within `gap` of 0, but for one near κ if there is a border."""

    model: Model
    gap: arb
    sup: arb
    """Bounds ‖q‖∞."""
    feedback: Feedback
    border: Border | None = None

    def solve(
        self,
        z: Residual,
        image: arb,
        source: arb,
        tilt: arb,
        change: arb | None = None,
        cap: arb = UNBOUNDED,
    ) -> tuple[arb, arb, arb, arb]:
        """Bound ‖e‖, |e|, [e] and |λ|, given ‖Tz‖ ≤ image, |n| ≤ source and |(e, ψ)| ≤ tilt.

        w = e + z solves (I − T)w = λAb − Tz + An. Bounds for |λ| and ‖w‖ may be known.
        """
        poincare, border = self.model.space.poincare, self.border
        if border is None:
            rest, change, column = best((image + poincare * source) / self.gap, cap), arb(0), arb(0)
        else:
            rest, change = self._bordered(border, z, image, source, tilt, change, cap)
            column = border.column
        mass = z.smooth + poincare * rest
        laplacian = self.sup * mass + column * change + source
        gauges = (
            self.model.gauge_between(*norms)
            for norms in ((z.smooth, z.strong), (poincare * rest, laplacian))
        )
        return z.dual + rest, mass, sum(gauges, arb(0)), change

    def _bordered(
        self,
        border: Border,
        z: Residual,
        image: arb,
        source: arb,
        tilt: arb,
        known: arb | None,
        cap: arb,
    ) -> tuple[arb, arb]:
        """‖w‖ and |λ|, from a = |(w, ψ)|, the angle θ between ψ and the true eigenvector, and

        slope·|λ| ≤ ‖Tz‖ + |n||ψ| + |κ|a + ‖δ‖‖w‖,
        ‖w‖ ≤ a + ‖w‖·sin θ + (‖Tz‖ + C₂|n| + ‖Ab‖|λ|)/gap.
        """
        poincare, kappa, delta = self.model.space.poincare, border.eigenvalue, border.defect
        along = tilt + (image + delta * z.dual) / (1 - kappa)
        change = (image + source * border.mass + kappa * along) / border.slope
        change, by_rest = (change, delta / border.slope) if known is None else (known, arb(0))
        response = border.dual_column / self.gap
        loop = delta / (self.gap - kappa) + response * by_rest
        if not (kappa < self.gap and kappa < 1 and loop < 1):
            raise NotProved(
                f"the mode's eigenvalue, up to {float(kappa):.2g} with the defect"
                f" {float(delta):.2g}, is not apart from the next, {float(self.gap):.2g};"
                " shorten the arc"
            )
        rest = (along + (image + poincare * source) / self.gap + response * change) / (1 - loop)
        rest = best(rest, cap)
        return rest, change + by_rest * rest


def enclose_error(
    linear: Linearisation,
    residuals: Sequence[Residual],
    remainder: Callable[[Error], Jet],
    parameter_error: Callable[[Error], Jet] | None = None,
    guided: Callable[[Error, Jet], Jet] | None = None,
) -> tuple[Error, Error]:
    """Bounds for the set on which the map contracts, and sharper ones for its fixed point.

    `remainder` gives the jet of |n|. Its entry 0 must have the form c·|e| + c′·|λ| + c″, where c
    and c′ are Lipschitz constants of n on the set. Then the strict inequality is the contraction.
    `parameter_error` bounds λ by an identity that holds only at the fixed point. `guided` bounds
    the jet of ‖w‖ from the error and the jet of |n|.
    """
    images = [linear.feedback(z) for z in residuals]

    def mapped(error: Error, exists: bool = False) -> Error:
        source, tilt = remainder(error), Jet.constant(0, len(residuals))
        if linear.border is not None:
            tilt = error.function.energy * linear.border.turning
        known: list[arb | None] = [None] * len(residuals)
        if parameter_error is not None:
            first, *others = parameter_error(error).bounds
            known = [best(first, error.parameter[0]) if exists else None, *others]
        caps = guided(error, source).bounds if guided else [UNBOUNDED] * len(residuals)
        rows = [
            linear.solve(z, images[m], source[m], tilt[m], known[m], caps[m])
            for m, z in enumerate(residuals)
        ]
        *function, parameter = (Jet.of(map(largest, column)) for column in zip(*rows, strict=True))
        return Error(Sizes(*function), parameter)

    ample = Error.none(len(residuals))
    first = mapped(ample)
    for _ in range(ROUNDS):
        sharp = mapped(ample)
        pairs = [
            zip(a.bounds, b.bounds, strict=True)
            for a, b in zip(sharp.jets(), ample.jets(), strict=True)
        ]
        if all(new < old for pair in pairs for new, old in pair):
            for _ in range(POLISHING):
                sharp = mapped(sharp, exists=True)
            return ample, sharp
        if not sharp.function.mass[0] < RUNAWAY * first.function.mass[0] + 1e-200:
            break
        ample = sharp.map(lambda bound: largest(bound * 1.02 + 1e-300))
    raise NotProved("the errors are not shown to contract; raise the resolution")
