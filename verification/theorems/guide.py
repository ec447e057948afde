"""A second eigenvalue that is small, but not zero, taken out of the gap by its own mode χ.

The error's part along χ obeys, at every s, (ν − 1)(e, χ) = ν(λ∫bχ + ∫mχ − ∫rχ) − ∫δe, where m is
of second order in the errors. So only these integrals are divided by the small eigenvalue.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from flint import arb

from verification.arithmetic.chebyshev import interpolant_jet, on_ellipse, value_at
from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import best, largest, least_size, smallest
from verification.bounds.interface import Residual, Site
from verification.claims.arcs import Mode
from verification.claims.claim import Claim
from verification.theorems.contraction import Error
from verification.theorems.eigenvalue import Eigenpair, ModeSamples
from verification.theorems.kantorovich import Step
from verification.theorems.paths import Series, Sizes
from verification.theorems.survey import Feedback, Survey


def load_jet(
    survey: Survey,
    at_nodes: Sequence[arb],
    unknown: Series,
    mode: Series,
    source: Callable[[arb], arb],
    within: arb | None = None,
) -> Jet:
    """The jet of ∫rψ = (ŷ, ψ) − ∫Sψ, from its sizes at the nodes and that of S on ellipses."""

    def growth(rho: arb) -> arb:
        linear = on_ellipse(unknown.energies, rho) * on_ellipse(mode.energies, rho)
        return linear + source(rho) * on_ellipse(mode.masses, rho)

    return interpolant_jet(survey.count, within) * largest(*at_nodes) + survey.remainder(growth)


@dataclass(frozen=True)
class Guide:
    """I − T has no eigenvalue within `gap` of 0, but for one for each mode."""

    pair: Eigenpair
    load: Jet
    """The jet of ∫rχ."""
    gap: arb
    feedback: Feedback
    residuals: Sequence[Residual]
    critical: Eigenpair | None = None
    """On an arc, the mode ψ with (e, ψ) = 0."""

    def rests(self, error: Error, source: Jet, paired: Jet, of_column: Jet) -> Jet:
        """The jet of ‖w‖, for w = e + z, from those of |n|, |λ∫bχ + ∫mχ| and ‖λAb‖.

        ‖w‖ ≤ (Σ|(w, mode)| + θ‖w‖)/σ + (‖Tz‖ + C₂|n| + ‖λAb‖)/gap, for unit modes whose Gram matrix
        is at least σ², and whose distances from the true eigenvectors sum to θ.
        """
        pair, energy = self.pair, error.function.energy
        pairs = [pair] if self.critical is None else [pair, self.critical]
        excess = pair.ratio.affine(arb(-1), arb(1))
        least, cosine = least_size(excess.values()), arb(0)
        is_apart = least > 0 and all(p.eigenvalue < self.gap and p.eigenvalue < 1 for p in pairs)
        if self.critical is not None:
            apart = least / largest(pair.ratio.values()) - self.critical.eigenvalue
            cosine = (pair.defect + self.critical.defect) / apart
            is_apart = is_apart and apart > 0 and cosine < 1
        if not is_apart:
            return Jet.of([arb("inf")] * len(source))

        along = pair.ratio.jet() * (self.load + paired) + pair.residual * energy
        tilt = along.over(excess.jet(), least) * (1 / pair.least_norm)
        for each in pairs:
            tilt += energy * each.mode.sizes.energy.change() * (1 / each.least_norm)
        angle = sum((p.defect / (self.gap - p.eigenvalue) for p in pairs), arb(0))

        def rest(k: int, z: Residual) -> arb:
            image = self.feedback(z)
            of_z = sum(((image + p.defect * z.dual) / (1 - p.eigenvalue) for p in pairs), arb(0))
            inside = (tilt[k] + of_z + angle * (energy[k] + z.dual)) / (1 - cosine).sqrt()
            return inside + (image + pair.space.poincare * source[k] + of_column[k]) / self.gap

        return Jet.of(rest(k, z) for k, z in enumerate(self.residuals))


class GuideSamples(ModeSamples):
    """A visitor that also keeps |∫rχ| at each node."""

    def __init__(self, claim: Claim, mode: Mode) -> None:
        mode.require_within(claim, claim.group)
        super().__init__(mode)
        self._solution, self.loads = claim.coefficients, list[arb]()

    def __call__(self, site: Site, s: arb) -> None:
        super().__call__(site, s)
        residual = site.source().defect(value_at(self._solution, s))
        self.loads.append(abs(residual.pairing(value_at(self.mode.coefficients, s))))

    def guide(
        self,
        survey: Survey,
        feedback: Feedback,
        residuals: Sequence[Residual],
        within: arb | None = None,
    ) -> Guide:
        """For a tube with this feedback and this jet of its residual."""
        model, pair = survey.model, Eigenpair(survey, self)
        wide = smallest(*(gap.width for gap in survey.gaps(model.claim.group, 1)))
        solution, source = Series(model, self._solution), partial(survey.growth, 0)
        load = load_jet(survey, self.loads, solution, pair.mode, source, within)
        return Guide(pair, load, wide, feedback, residuals)


def guided_step(step: Step, guide: Guide) -> Step:
    """Newton's step is the error of the linear equation, and its norm is at most α already."""
    zero, known = Jet.constant(0, 1), Jet.constant(step.alpha, 1)
    rest = guide.rests(Error(Sizes(known, zero, zero), zero), zero, zero, zero)[0]
    return Step(
        step.residual, best(step.feedback, rest), best(step.alpha, step.residual.dual + rest)
    )
