"""The proof that points and curves share: for every l of a claim, one solution near û(l)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from flint import arb

from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import best, between, largest, lower, upper
from verification.bounds.function_space import Space
from verification.bounds.gap import Gap
from verification.bounds.interface import Residual, Site
from verification.bounds.models import model_of
from verification.claims.arcs import Mode
from verification.claims.claim import Claim
from verification.claims.protocols import Group
from verification.refusals import NotProved
from verification.theorems.certificates import Certificate
from verification.theorems.guide import GuideSamples, guided_step
from verification.theorems.kantorovich import (
    Bounds,
    Step,
    existence_radius,
    inverse_norm,
    kantorovich,
    newton_step,
)
from verification.theorems.paths import PlainPath, Series
from verification.theorems.survey import Survey, Visitor

NOTHING = Residual(arb(0), arb(0), arb(0), arb(0))


class Tube:
    """Runs the proof, or raises NotProved. `slack` ≥ 1 weakens the bounds and nothing else."""

    def __init__(
        self, claim: Claim, slack: arb, visitors: Sequence[Visitor] = (), guide: Mode | None = None
    ) -> None:
        guides = [] if guide is None else [GuideSamples(claim, guide)]
        self.guide = guide
        self.claim, self.slack, self.model = claim, slack, model_of(claim, slack)
        cost = self.model.cost()
        (cost.without_index if claim.effort.nodes == 1 else cost).require_within_limits()
        self.space, self.solution = self.model.space, Series(self.model, claim.coefficients)
        self.at_nodes: list[Residual] = []
        path = PlainPath(self.solution, claim.parameter())
        self.survey = survey = Survey(self.model, path, [self._measure, *visitors, *guides])
        self.nonlinearity = survey.nonlinearity
        if claim.is_zero:
            self.step, self.bounds = Step(NOTHING, arb(0), arb(0)), Bounds(*[0.0] * 7)
        else:
            self.own_gaps, self.feedback = survey.own_gaps()
            self.inverse = inverse_norm(narrowest(self.own_gaps))
            self.step = self._best_step()
            for samples in guides:
                self.step = guided_step(
                    self.step, samples.guide(survey, self.feedback, [self.step.residual])
                )
            self.bounds = kantorovich(self.nonlinearity, self.step, self.inverse, slack)
        self.radius = arb(self.bounds.radius)
        self.sup_error = self._sup_error()

    def _measure(self, site: Site, s: arb) -> None:
        is_zero = self.claim.is_zero
        self.at_nodes.append(
            NOTHING if is_zero else site.source().defect(self.solution.at(s)).residual()
        )

    def residuals(self, within: arb | None = None) -> list[Residual]:
        """The jet in s of the residual, for |s| ≤ within."""
        survey = self.survey
        if survey.count == 1:
            return self.at_nodes
        return survey.residuals(self.at_nodes, self._remainder, within)

    @cached_property
    def _remainder(self) -> Jet:
        return self.survey.remainder(lambda rho: self.survey.growth(0, rho))

    def _best_step(self) -> Step:
        """The remainder between the nodes is smooth, and may fare better apart from the rest."""
        whole, survey = self.step_for(self.residuals()[0]), self.survey
        if survey.count == 1:
            return whole
        rough = self.step_for(survey.residuals(self.at_nodes, Jet.constant(0))[0])
        apart = rough.plus(Residual.of_size(self._remainder[0], self.space.poincare), self.inverse)
        return Step(
            whole.residual, best(whole.feedback, apart.feedback), best(whole.alpha, apart.alpha)
        )

    def step_for(self, residual: Residual, at_node: bool = False) -> Step:
        if self.claim.is_zero:
            return self.step
        feedback = replace(self.feedback, sag=arb(0)) if at_node else self.feedback
        return newton_step(residual, self.inverse, feedback(residual))

    def _sup_error(self) -> arb | None:
        """Where f is bounded only in a band, u solves the true equation if it stays inside."""
        if self.claim.is_zero:
            return arb(0)
        if self.survey.count > 1 and not self.claim.equation.is_banded:
            return None
        smooth = self.step.smooth_error(self.space.poincare, arb(self.bounds.beta), self.radius)
        sup = self.survey.sup
        if self.survey.count > 1:  # that holds only on the chords
            sup = self.survey.band.bound(1, 0, self.survey.path.margin(), between(*self.claim.l))
        error = self.nonlinearity.sup_error(self.step.residual, sup, self.radius, smooth)
        error = None if error is None else largest(error * self.slack)
        band = self.claim.effort.band
        if self.claim.equation.is_banded and not (error is not None and error < band):
            found = "is not bounded" if error is None else f"≤ {upper(error):.3g}"
            raise NotProved(f"‖u − û‖∞ {found}, and the band is {band:.3g}; raise the resolution")
        return error

    def certificate(self) -> Certificate:
        """What every kind of certificate says."""
        band_error = self.sup_error if self.claim.equation.is_banded else None
        return Certificate(
            self.claim,
            self.bounds,
            self.is_positive(),
            self.lacks,
            band_error=None if band_error is None else upper(band_error),
        )

    @cached_property
    def lacks(self) -> Group:
        return lacking(self.space, self.claim, self.claim.coefficients, self.radius)

    def is_positive(self) -> bool:
        """Positive or zero, and not zero."""
        is_nonzero = self.solution.exceeds(self.radius)
        return is_nonzero and self.nonlinearity.is_nonnegative(self.radius, self.sup_error)

    def morse_indices(self) -> list[int | None]:
        """For each stretch, the Morse index of u in H¹₀, where F′(u) has the claim's nullity.

        A zero that the rotations give is the one eigenvalue in the gap.
        """
        if not (self.claim.has_nullity(self.lacks) and self.model.cost().fits_limits):
            return [None] * len(self.survey.sags)
        gaps, shift = self.survey.gaps(None, self.claim.nullity), self.shift(self.step)
        return [gap.index if gap.width > shift else None for gap in gaps]

    def shift(self, step: Step) -> arb:
        """Bound ‖F′(u) − F′(û)‖ wherever this step holds: a wider gap of û is still a gap of u.

        The step's own α may give a smaller ball, and by uniqueness that holds the same solution.
        """
        beta = arb(self.bounds.beta)
        radius = best(existence_radius(best(step.alpha, self.step.alpha), beta), self.radius)
        shift = self.nonlinearity.shift(
            radius, step.smooth_error(self.space.poincare, beta, radius)
        )
        return shift * self.slack + (self.slack - 1) * 1e-6  # for another machine's eigenvectors


def narrowest(gaps: Sequence[Gap]) -> Gap:
    """The least width, exactly, so that it is a lower bound for all."""
    gap = min(gaps, key=lambda gap: lower(gap.width))
    return Gap(gap.index, arb(lower(gap.width)), gap.estimate, gap.defect)


def lacking(space: Space, claim: Claim, terms: Floats, radius: arb) -> Group:
    """The domain's symmetries g with ‖v − gv‖ > 2·radius for the series v, at every s.

    Then g fixes no function within that radius. They need not be symmetries of the equation.
    """
    found, changes = set(), sum((2 * space.norm(Ball.exact(v)) for v in terms[1:]), arb(0))
    for g in claim.equation.domain.symmetries() - claim.group:
        if g.act(terms[0]).shape != terms[0].shape:
            continue  # left undecided: the difference could be far larger than û
        distances = (space.distance(Ball.exact(v), Ball.exact(g.act(v))) for v in terms)
        margin = next(distances) - 2 * radius
        if margin > changes or margin > sum(distances, arb(0)):
            found.add(g)
    return frozenset(found)
