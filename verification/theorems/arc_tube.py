"""The proof that folds and births share: a curve of solutions on which l is an unknown.

The unknown y and l solve −Δy = S(y, l, s), with (y − ŷ, ψ) = 0. A `System` says what S is.
"""

from dataclasses import dataclass
from functools import cached_property, partial

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import (
    Polynomial,
    interpolant_jet,
    lebesgue_constant,
    on_ellipse,
    series,
    value_at,
)
from verification.arithmetic.jets import Jet
from verification.arithmetic.rounding import outward
from verification.arithmetic.scalars import largest, least_size, lower, rational
from verification.bounds.interface import Extent, Model, Residual, Site
from verification.claims.arcs import Arc, Mode
from verification.claims.claim import Range
from verification.claims.protocols import Group
from verification.refusals import NotProved
from verification.theorems.contraction import Border, Error, Linearisation, enclose_error
from verification.theorems.eigenvalue import Eigenpair, Eigenvalue, ModeSamples
from verification.theorems.guide import Guide, load_jet
from verification.theorems.paths import Series
from verification.theorems.smooth_tube import derivatives_near, require_within_band
from verification.theorems.survey import Survey, Visitor
from verification.theorems.systems import System
from verification.theorems.tube import narrowest

ORDERS = 3  # l″ is the highest derivative that is needed


@dataclass(frozen=True)
class Quotient:
    """At one node: b_h = (Ŝ(l̂ + h) − Ŝ(l̂))/h, its errors in L² and H⁻¹, and P = ∫b_h·ψ.

    The integrals against the arc's mode come first, and then those against its guide.
    """

    polynomial: Ball
    error: arb
    dual_error: arb
    pairings: list[arb]
    loads: list[arb]
    """|∫rψ|."""


class ArcTube:
    """Runs the proof, or raises NotProved."""

    def __init__(self, arc: Arc, model: Model, system: System, companion: Mode | None) -> None:
        self.arc, self.model, self.system = arc, model, system
        self.parameter = Polynomial.exact(arc.parameter)
        self._ahead = system.path(self.parameter.affine(arb(arc.step), arb(1)))
        self._require_in_range(arb(arc.step).union(arb(0)))
        self._at_nodes: list[Residual] = []
        self._modes = [mode for mode in (arc.mode, arc.guide) if mode is not None]
        self._quotients: list[Quotient] = []
        samples = [ModeSamples(mode) for mode in (arc.mode, companion) if mode is not None]
        guides = [ModeSamples(mode) for mode in self._modes[1:]]
        visitors: list[Visitor] = [self._measure, *samples, *guides]
        self.survey = survey = Survey(model, system.path(self.parameter), visitors)
        self.table = derivatives_near(survey)
        self.pairs = [Eigenpair(survey, each) for each in samples]
        gaps, feedback = survey.own_gaps(critical=1)
        gap = narrowest(gaps).width

        remainder = survey.remainder(lambda rho: system.growth(survey, survey.path, rho))
        residuals = survey.residuals(self._at_nodes, remainder)[:ORDERS]
        self._load = self._residual_pairing(0, self.pairs[0].mode)
        """The jet of ∫rψ."""
        self._slope, self._least_slope = self._quotient_pairing(0, self.pairs[0].mode)
        """The jet of P, and a lower bound for |P|."""
        border, guided = self._border(), None
        for pair in (Eigenpair(survey, each) for each in guides):
            wide = narrowest(survey.gaps(arc.claim.group, critical=2)).width
            load, coupling = (
                self._residual_pairing(1, pair.mode),
                self._quotient_pairing(1, pair.mode),
            )
            guide = Guide(pair, load, wide, feedback, residuals, self.pairs[0])
            guided = partial(self._guided, guide, coupling[0], border.dual_column)
        self._quotients.clear()
        linear = Linearisation(model, gap, self.table[1, 0], feedback, border)
        ample, sharp = enclose_error(
            linear, residuals, self._remainder, self._parameter_error, guided
        )
        self._require_in_range(arb(0, 1) * ample.parameter[0])
        require_within_band(survey, system.solution_error(ample).gauge[0])
        self.error = sharp.map(lambda bound: largest(bound * model.slack**4))
        self.solution_error = Error(system.solution_error(self.error), self.error.parameter)

        gauge, change = self.solution_error.function.gauge[0], self.error.parameter[0]
        moved = self.table[2, 0] * gauge + self.table[1, 1] * change
        self.shift = model.space.poincare**2 * moved + (model.slack - 1) * 1e-6
        """Bounds ‖F′(u, l) − F′(û, l̂)‖."""
        self.eigenvalue = self._locate(self.pairs[0], gap - self.shift)
        """The only one near zero in the claim's space."""

    def _measure(self, site: Site, s: arb) -> None:
        system, step = self.system, arb(self.arc.step)
        here = system.source(site, s)
        there = system.source(self.model.at(self._ahead.at(s), self._ahead.parameter(s)), s)
        modes = [value_at(mode.coefficients, s) for mode in self._modes]
        residual = here.defect(system.unknown.at(s))
        self._at_nodes.append(residual.residual())
        loads = [abs(residual.pairing(psi)) for psi in modes]
        errors = (there.error + here.error) / step, (there.dual_error + here.dual_error) / step
        values = (there.polynomial - here.polynomial).times(1 / step)
        pairings = [(there.pairing(psi) - here.pairing(psi)) / step for psi in modes]
        self._quotients.append(Quotient(values, *errors, pairings, loads))

    def _quotient_growth(self, rho: arb) -> arb:
        paths = self.survey.path, self._ahead
        return sum((self.system.growth(self.survey, p, rho) for p in paths), arb(0)) / self.arc.step

    def _residual_pairing(self, k: int, mode: Series) -> Jet:
        survey, system, loads = self.survey, self.system, [q.loads[k] for q in self._quotients]
        return load_jet(
            survey, loads, system.unknown, mode, partial(system.growth, survey, survey.path)
        )

    def _quotient_pairing(self, k: int, mode: Series) -> tuple[Jet, arb]:
        survey, masses = self.survey, mode.masses
        pairings = [each.pairings[k] for each in self._quotients]
        middles = Polynomial.through([arb(each.mid()) for each in pairings])
        loose = interpolant_jet(survey.count) * largest(*(each.rad() for each in pairings))
        loose += survey.remainder(lambda rho: self._quotient_growth(rho) * on_ellipse(masses, rho))
        return middles.jet() + loose, least_size(middles.values()) - loose[0]

    @cached_property
    def _of_step(self) -> arb:
        """b = ∂Ŝ/∂l is within h·|Ŝ_ll|/2 of b_h."""
        step = Jet.constant(arb(self.arc.step))
        return step[0] * self.system.hessian(self.table, Error.none(ORDERS), step).ll[0] / 2

    def _border(self) -> Border:
        survey, pair, count = self.survey, self.pairs[0], self.survey.count
        quotients = self._quotients
        of_step = self._of_step
        terms = series([each.polynomial for each in quotients])
        known = sum((self.model.grid_norm(terms[k]) for k in range(count)), arb(0))
        known += survey.remainder(self._quotient_growth)[0] + of_step
        lebesgue, poincare = lebesgue_constant(count), self.model.space.poincare
        column = known + lebesgue * largest(*(each.error for each in quotients))
        dual = poincare * known + lebesgue * largest(*(each.dual_error for each in quotients))

        mass = pair.mode.sizes.mass[0]
        slope = (self._least_slope - of_step * mass) / pair.mode.sizes.energy[0]
        if not slope > 0:
            raise NotProved(
                "∂F/∂l is not shown transversal: its integral against the mode is about"
                f" {float(quotients[0].pairings[0]):.2g}, but is bounded away from 0 only by"
                f" {lower(slope):.2g}; shorten the arc"
            )
        turning = pair.mode.sizes.energy.change() * (1 / pair.least_norm)
        bounds = column, dual, pair.eigenvalue, pair.defect, mass / pair.least_norm
        return Border(slope, *bounds, turning)

    def _remainder(self, error: Error) -> Jet:
        l = self.parameter.jet().change() + error.parameter
        n = self.system.remainder(self.table, error, l)
        return n.by_function * error.function.mass + n.by_parameter * error.parameter + n.forcing

    def _second_order(self, error: Error) -> Jet:
        """The jet of |m|, for m = S − Ŝ(ŷ, l̂) − q̂e − λb_h."""
        e, change, step = error.function, error.parameter, arb(self.arc.step)
        l = self.parameter.jet().change() + change
        second = self.system.hessian(self.table, error, l + step)
        halved = second.yy * e.gauge * e.mass + second.ll * (change + step) * change
        m = halved * arb(0.5) + second.yl * e.mass * change
        m += self.system.remainder(self.table, error, l).forcing
        return m

    def _parameter_error(self, error: Error) -> Jet:
        """At every s, λP = ∫rψ + ∫δe/ν − ∫mψ.

        No term is of first order in the errors alone, so derivatives in s amplify nothing.
        """
        pair, e, m = self.pairs[0], error.function, self._second_order(error)
        of_mode = (pair.residual * e.energy).over(pair.ratio.jet(), pair.least_ratio)
        return (self._load + of_mode + m * pair.mode.sizes.mass).over(
            self._slope, self._least_slope
        )

    def _guided(self, guide: Guide, coupling: Jet, column: arb, error: Error, source: Jet) -> Jet:
        """Entry 0 of m is taken as n + (b − b_h)λ, in the form that the contraction needs."""
        first = source[0] + self._of_step * error.parameter[0]
        m = Jet((first, *self._second_order(error).bounds[1:])) * guide.pair.mode.sizes.mass
        return guide.rests(error, source, m + coupling * error.parameter, error.parameter * column)

    def _require_in_range(self, offsets: arb) -> None:
        values, (start, end) = self.parameter.values() + offsets, self.arc.claim.l
        if not (values > rational(start) and values < rational(end)):
            raise NotProved("l may leave the claim's range; widen that, or raise the resolution")

    def _locate(self, pair: Eigenpair, gap: arb) -> Eigenvalue:
        error = self.solution_error
        zero = Jet.constant(0, 1)
        return pair.locate(pair.moved(self.table, error, zero, zero)[0], gap)

    def derivative_sign(self, order: int) -> int:
        """The sign of l′ or of l″ on the whole arc, or 0 if it is not decided."""
        derivative = self.parameter.derivative()
        derivative = derivative if order == 1 else derivative.derivative()
        values = derivative.close_values() / order
        error = self.error.parameter[order]
        return 1 if values > error else -1 if values < -error else 0

    def enclosure(self, s: int) -> Range:
        """Of l at this s."""
        l, error = self.parameter(arb(s)), self.error.parameter[0]
        return outward(l - error, l + error, self.model.slack)

    def others_negative(self, lacks: Group = frozenset()) -> tuple[int, Eigenvalue | None] | None:
        """In all of H¹₀: how many eigenvalues are negative and far from zero, and the companion's.

        None unless those of the modes are the only ones near zero, along the whole arc, but for
        the zero that the rotations give a solution which `lacks` them.
        """
        if not self.arc.claim.has_nullity(lacks):
            return None
        gaps = self.survey.gaps(None, critical=len(self.pairs) + self.arc.claim.nullity)
        try:
            found = [self._locate(pair, narrowest(gaps).width - self.shift) for pair in self.pairs]
        except NotProved:
            return None
        if len({gap.index for gap in gaps}) > 1:
            return None
        return gaps[0].index, found[1] if len(found) > 1 else None

    def is_positive(self, at_end: bool = False) -> bool:
        """Whether each solution, or the one at s = 1, is positive or else zero."""
        error, survey = self.solution_error.function, self.survey
        end = Extent(survey.snapshots[-1:], arb(0), arb(0), survey.band, survey.path.margin())
        nonlinearity = self.model.nonlinearity(end) if at_end else survey.nonlinearity
        return nonlinearity.is_nonnegative(error.energy[0], error.gauge[0])
