"""The proof that folds and births share: a curve of solutions on which l is an unknown.

The unknown y and l solve −Δy = S(y, l, s), with (y − ŷ, ψ) = 0. A `System` says what S is.
"""

from dataclasses import dataclass
from typing import Protocol

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import Polynomial, lebesgue_constant, on_ellipse, value_at
from verification.arithmetic.jets import Jet
from verification.arithmetic.rounding import outward
from verification.arithmetic.scalars import largest, least_size, rational, upper
from verification.bounds.interface import Derivatives, Field, Model, Residual, Site
from verification.claims.arcs import Arc, Mode
from verification.claims.claim import Range
from verification.refusals import NotProved
from verification.theorems.contraction import Border, Error, Linearisation, enclose_error
from verification.theorems.eigenvalue import Eigenpair, Eigenvalue, ModeSamples
from verification.theorems.paths import Path, Series, Sizes
from verification.theorems.smooth_tube import derivatives_near, require_within_band
from verification.theorems.survey import Survey, chord_distances
from verification.theorems.tube import narrowest

ORDERS = 3  # l″ is the highest derivative that is needed


@dataclass(frozen=True)
class Remainder:
    """Jets with |n| ≤ by_function·|e| + by_parameter·|λ| + forcing."""

    by_function: Jet
    by_parameter: Jet
    forcing: Jet


class System(Protocol):
    @property
    def unknown(self) -> Series: ...

    def path(self, parameter: Polynomial) -> Path:
        """û, if l̂ is this."""

    def source(self, site: Site, s: arb) -> Field:
        """S, at a site on such a path."""

    def growth(self, survey: Survey, path: Path, rho: arb) -> arb:
        """Bound |S| on an ellipse."""

    def remainder(self, table: Derivatives, error: Error, l: Jet) -> Remainder:
        """For this error of y, if l changes by this jet."""

    def solution_error(self, error: Error) -> Sizes:
        """Entry 0 bounds u − û."""


class ArcTube:
    """Runs the proof, or raises NotProved."""

    def __init__(self, arc: Arc, model: Model, system: System, companion: Mode | None) -> None:
        self.arc, self.model, self.system = arc, model, system
        self.parameter = Polynomial.exact(arc.parameter)
        self._ahead = system.path(self.parameter.affine(arb(arc.step), arb(1)))
        self._require_in_range(arb(arc.step))
        self._at_nodes: list[Residual] = []
        self._quotients: list[tuple[Ball, arb, arb]] = []
        samples = [ModeSamples(mode) for mode in (arc.mode, companion) if mode is not None]
        self.survey = survey = Survey(model, system.path(self.parameter), [self._measure, *samples])
        self.table = derivatives_near(survey)
        self.pairs = [Eigenpair(survey, each) for each in samples]
        gaps, feedback = survey.own_gaps(critical=1)
        gap = narrowest(gaps).width

        remainder = survey.remainder(lambda rho: system.growth(survey, survey.path, rho))
        residuals = survey.residuals(self._at_nodes, remainder)[:ORDERS]
        linear = Linearisation(model, gap, self.table[1, 0], feedback, self._border())
        ample, sharp = enclose_error(linear, residuals, self._remainder)
        self._require_in_range(ample.parameter[0])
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
        """The residual, and the quotient b_h = (S(l̂ + h) − S(l̂))/h with its integral against ψ."""
        system, step = self.system, arb(self.arc.step)
        here = system.source(site, s)
        there = system.source(self.model.at(self._ahead.at(s), self._ahead.parameter(s)), s)
        self._at_nodes.append(here.defect(system.unknown.at(s)).residual())
        psi = value_at(self.arc.mode.coefficients, s)
        values = (there.polynomial - here.polynomial).times(1 / step)
        pairing = (there.pairing(psi) - here.pairing(psi)) / step
        self._quotients.append((values, (there.error + here.error) / step, pairing))

    def _border(self) -> Border:
        """b = ∂S/∂l is near b_h, since the bound for its change is convex in the step."""
        survey, system, pair, step = self.survey, self.system, self.pairs[0], arb(self.arc.step)
        values, errors, pairings = zip(*self._quotients, strict=True)
        self._quotients.clear()
        none = Error.none(ORDERS)
        ends = (system.remainder(self.table, none, Jet.constant(h, ORDERS)) for h in (arb(0), step))
        quotient_error = sum((end.by_parameter[0] for end in ends), arb(0)) / 2

        def growth(rho: arb) -> arb:
            both = (system.growth(survey, path, rho) for path in (survey.path, self._ahead))
            return sum(both, arb(0)) / step

        def pairing(rho: arb) -> arb:
            return growth(rho) * on_ellipse(pair.mode.masses, rho)

        error = largest(*errors)
        sags = chord_distances(self.model, values, error, survey.remainder(growth)[0])
        column = largest(*map(self.model.grid_norm, values)) + error + largest(*sags)

        mass, count = pair.mode.sizes.mass[0], survey.count
        middles = Polynomial.through([arb(each.mid()) for each in pairings])
        loose = lebesgue_constant(count) * largest(*(each.rad() for each in pairings))
        loose += survey.remainder(pairing)[0] + quotient_error * mass
        slope = (least_size(middles.values()) - loose) / pair.mode.sizes.energy[0]
        if not slope > 0:
            raise NotProved(
                f"∂F/∂l is not shown transversal: its integral against the mode is about"
                f" {float(middles.terms[0]):.2g}, with an error of {upper(loose):.2g};"
                " raise the resolution"
            )
        turning = pair.mode.sizes.energy.change() * (1 / pair.least_norm)
        bounds = column + quotient_error, pair.eigenvalue, pair.defect, mass / pair.least_norm
        return Border(slope, *bounds, turning)

    def _remainder(self, error: Error) -> Jet:
        l = self.parameter.jet().change() + error.parameter
        n = self.system.remainder(self.table, error, l)
        return n.by_function * error.function.mass + n.by_parameter * error.parameter + n.forcing

    def _require_in_range(self, error: arb) -> None:
        values, (start, end) = self.parameter.values() + arb(0, 1) * error, self.arc.claim.l
        if not (values > rational(start) and values < rational(end)):
            raise NotProved("l may leave the claim's range; widen that, or raise the resolution")

    def _locate(self, pair: Eigenpair, gap: arb) -> Eigenvalue:
        error = self.solution_error
        zero = Jet.constant(0, 1)
        return pair.locate(pair.moved(self.table, error, zero, zero)[0], gap)

    def derivative_sign(self, order: int) -> int:
        """The sign of l′ or of l″ on the whole arc, or 0 if it is not decided."""
        derivative = self.parameter.derivative()
        values = derivative.values() if order == 1 else derivative.derivative().values() / 2
        error = self.error.parameter[order]
        return 1 if values > error else -1 if values < -error else 0

    def enclosure(self, s: int) -> Range:
        """Of l at this s."""
        l, error = self.parameter(arb(s)), self.error.parameter[0]
        return outward(l - error, l + error, self.model.slack)

    def others_negative(self) -> tuple[int, Eigenvalue | None] | None:
        """In all of H¹₀: how many eigenvalues are negative and far from zero, and the companion's.

        None unless those of the modes are the only ones near zero, along the whole arc.
        """
        gaps = self.survey.gaps(None, critical=len(self.pairs))
        try:
            found = [self._locate(pair, narrowest(gaps).width - self.shift) for pair in self.pairs]
        except NotProved:
            return None
        if len({gap.index for gap in gaps}) > 1:
            return None
        return gaps[0].index, found[1] if len(found) > 1 else None

    def is_positive(self) -> bool:
        """Whether each solution is positive or else zero."""
        error = self.solution_error.function
        return self.survey.nonlinearity.is_nonnegative(error.energy[0], error.gauge[0])
