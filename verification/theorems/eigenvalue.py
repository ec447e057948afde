"""One eigenvalue of F′ along a curve, from a mode (ψ, ν) with the defect δ = −Δψ − νq̂ψ."""

from dataclasses import dataclass

from flint import arb

from verification.arithmetic.chebyshev import Polynomial, interpolant_jet, on_ellipse, value_at
from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import largest, least_size, smallest, upper
from verification.bounds.interface import Derivatives, Residual, Site
from verification.claims.arcs import Mode
from verification.refusals import NotProved
from verification.theorems.contraction import Error, coefficient
from verification.theorems.paths import Series
from verification.theorems.survey import Survey


class ModeSamples:
    """A visitor that keeps the norms of δ, and d = ∫δψ, at each node."""

    def __init__(self, mode: Mode) -> None:
        self.mode, self.ratio = mode, Polynomial.exact(mode.ratio)
        self.residuals: list[Residual] = []
        self.pairings: list[arb] = []

    def __call__(self, site: Site, s: arb) -> None:
        psi = value_at(self.mode.coefficients, s)
        defect = site.potential_times(psi, self.mode.coefficients).defect(psi, self.ratio(s))
        self.residuals.append(defect.residual())
        self.pairings.append(abs(defect.pairing(psi)))


class Eigenpair:
    """What holds of the mode for every s, on the approximate curve."""

    def __init__(self, survey: Survey, samples: ModeSamples) -> None:
        self.space, self.ratio = survey.model.space, samples.ratio
        self.mode = mode = Series(survey.model, samples.mode.coefficients)
        self.least_norm, self.least_ratio = (
            smallest(mode.least_norm()),
            smallest(self.ratio.values()),
        )
        if not (self.least_norm > 0 and self.least_ratio > 0.5):
            raise NotProved("the mode, or its eigenvalue, changes too much; shorten the arc")

        def product(rho: arb) -> arb:
            size = on_ellipse(self.ratio.sizes(), rho) * on_ellipse(mode.gauges, rho)
            return size * survey.growth(1, rho)

        def pairing(rho: arb) -> arb:
            return on_ellipse(mode.energies, rho) ** 2 + product(rho) * on_ellipse(mode.masses, rho)

        residuals = survey.residuals(samples.residuals, survey.remainder(product))
        self.residual = Jet.of(each.dual for each in residuals)
        """The jet of ‖Aδ‖."""
        at_nodes = interpolant_jet(survey.count) * largest(*samples.pairings)
        self.pairing = at_nodes + survey.remainder(pairing)
        """The jet of d."""
        self.eigenvalue = largest(abs(1 - 1 / self.ratio.values()))
        """Bounds |κ|, for κ = 1 − 1/ν."""
        self.defect = self.residual[0] / (self.least_ratio * self.least_norm)
        """Bounds ‖(I − T)ψ − κψ‖/‖ψ‖."""

    def moved(self, table: Derivatives, error: Error, u: Jet, l: Jet) -> Jet:
        """The jet of |(q − q̂)ψ₀|, where q belongs to the true curve, whose changes are u and l."""
        sizes = self.mode.sizes
        by_function = coefficient(table, 2, 0, u, l).total * error.function.mass * sizes.gauge[0]
        by_parameter = coefficient(table, 1, 1, u, l).total * error.parameter * sizes.mass[0]
        return by_function + by_parameter

    def locate(self, moved: arb, gap: arb) -> "Eigenvalue":
        """Kato and Temple's bound, in an invariant space with at most one eigenvalue in `gap`."""
        defect = self.defect + self.space.poincare * moved / self.least_norm
        room = gap - self.eigenvalue - defect
        if not defect < room:
            raise NotProved(
                f"the mode's eigenvalue, up to {upper(self.eigenvalue):.2g} with the defect"
                f" {upper(defect):.2g}, is not apart from the next, {float(gap):.2g};"
                " shorten the arc"
            )
        rayleigh = self.pairing[0] / self.least_ratio + moved * self.mode.sizes.mass[0]
        error = rayleigh / self.least_norm**2 + defect * defect / room
        return Eigenvalue(self.ratio, largest(error), largest(arb(2).sqrt() * defect / room))

    def is_monotone(self, found: "Eigenvalue", moved: arb, speed: arb) -> bool:
        """Whether the true eigenvalue is, given |(q′ − q̂′)ψ| ≤ moved and ‖q′‖∞ ≤ speed.

        Its derivative is −∫q′χ² for the unit eigenvector χ, and ν∫q̂′ψ² = −ν′∫q̂ψ² − d′ + 2∫δψ′,
        where ν∫q̂ψ² = ‖ψ‖² − d.
        """
        sizes, squared = self.mode.sizes, self.least_norm**2
        main = least_size(self.ratio.derivative().values()) / largest(self.ratio.values()) ** 2
        of_mode = (self.pairing[1] + 2 * self.residual[0] * sizes.energy[1]) / self.least_ratio
        of_curve = moved * sizes.mass[0]
        of_vector = speed * self.space.poincare**2 * 2 * found.distance
        return bool(
            main * (1 - self.pairing[0] / squared) > (of_mode + of_curve) / squared + of_vector
        )


@dataclass(frozen=True)
class Eigenvalue:
    """A simple eigenvalue of F′ on the true curve."""

    ratio: Polynomial
    error: arb
    distance: arb
    """Bounds the distance of ψ/‖ψ‖ from a unit eigenvector."""

    def sign(self, s: arb) -> int:
        """Its sign at every s in the ball, or 0 if that is not decided."""
        middle = arb(s.mid())
        ratio = self.ratio(middle) + (s - middle) * self.ratio.jet()[1]
        value = 1 - 1 / ratio
        return 1 if value > self.error else -1 if value < -self.error else 0
