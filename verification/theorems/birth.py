"""A birth: with u = v(l) + t·y, the system is S = (f(v + ty) − f(v))/t = ∫₀¹ f_u(v + θty) dθ·y.

At t = 0 it says that y spans a kernel of F′ on the parent's curve v, and it stays regular there.
"""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import Polynomial, on_ellipse
from verification.arithmetic.jets import Jet
from verification.arithmetic.rounding import outward
from verification.arithmetic.scalars import best, largest, rational, upper
from verification.bounds.interface import Derivatives, Field, Model, Site
from verification.bounds.models import model_of
from verification.claims.arcs import Birth
from verification.claims.protocols import Group
from verification.refusals import NotProved
from verification.theorems.arc_certificates import Arm, BirthCertificate
from verification.theorems.arc_tube import ArcTube
from verification.theorems.contraction import Error, Moving, coefficient
from verification.theorems.eigenvalue import Eigenvalue
from verification.theorems.guide import GuideSamples
from verification.theorems.paths import ChildPath, Path, Series, Sizes
from verification.theorems.smooth_tube import derivatives_near, smooth_error
from verification.theorems.survey import Survey
from verification.theorems.systems import Hessian, Remainder
from verification.theorems.tube import Tube, lacking

STRETCHES = 256  # on which the companion's sign is tried


def child_path(birth: Birth, parent: Series, direction: Series, parameter: Polynomial) -> ChildPath:
    middle, half = birth.parent.parameter().terms
    length = Polynomial((arb(birth.length) / 2,) * 2)
    return ChildPath(parent, parameter.affine(-middle, 1 / half), length, direction, parameter)


@dataclass(frozen=True)
class BirthSystem:
    """The jets of the parent are in its own variable σ, which is l over the half-width."""

    birth: Birth
    unknown: Series
    parent: Series
    parent_error: Sizes

    def path(self, parameter: Polynomial) -> Path:
        return child_path(self.birth, self.parent, self.unknown, parameter)

    @property
    def _length(self) -> Polynomial:
        return Polynomial((arb(self.birth.length) / 2,) * 2)

    @property
    def _rate(self) -> arb:
        """dσ/dl."""
        return 1 / self.birth.parent.parameter().terms[1]

    def source(self, site: Site, s: arb) -> Field:
        return site.secant(self.unknown.at(s), self._length(s))

    def growth(self, survey: Survey, path: Path, rho: arb) -> arb:
        return survey.growth(1, rho, path) * on_ellipse(self.unknown.gauges, rho)

    def remainder(self, table: Derivatives, error: Error, l: Jet) -> Remainder:
        """∂S/∂y = f_u(u) and ∂S/∂l = ∫(f_ul + f_uu·v′) dθ·y. The forcing is ∫f_uu dθ·y·(v − v̂)."""
        sigma, hat, true = l * self._rate, self.unknown.sizes, self.parent.sizes + self.parent_error
        wrong = self.parent_error.gauge
        y_gauge = Moving(hat.gauge[0], hat.gauge.change() + error.function.gauge)
        y_mass = Moving(hat.mass[0], hat.mass.change() + error.function.mass)
        length = self._length.jet()
        away = Moving(length[0], length.change()) * y_gauge
        u = true.gauge.change_under(sigma) + wrong[0] + away.change

        def velocity(norm: int) -> Moving:
            """Of the parent, in L² for 1 and in the gauge for 2."""
            speed = true.jets()[norm].derivative().change_under(sigma)
            speed += self.parent_error.jets()[norm][1]
            return Moving(self.parent.sizes.jets()[norm][1] * self._rate, speed * self._rate)

        second = coefficient(table, 2, 0, u, l)
        carried = (second * velocity(1) * y_gauge).change, (second * velocity(2) * y_mass).change
        column = (coefficient(table, 1, 1, u, l) * y_mass).change
        column += Jet.of(map(best, *(jet.bounds for jet in carried)))
        offset = self.parent_error.mass.change_under(sigma) + self.parent_error.mass[0]
        forcing = second.total * y_gauge.total * offset
        return Remainder(coefficient(table, 1, 0, u, l).change, column, forcing)

    def hessian(self, table: Derivatives, error: Error, l: Jet) -> Hessian:
        """Ŝ_yy = t·f_uu and Ŝ_yl = f_ul + f_uu·v̂′, while

        Ŝ_ll = ∫(f_ull + 2f_uul·v̂′ + f_uuu·v̂′² + f_uu·v̂″) dθ·y.
        """
        sigma, parent, length = l.change() * self._rate, self.parent.sizes.gauge, self._length.jet()
        y = self.unknown.sizes + error.function
        u = parent.change_under(sigma) + (length * y.gauge).change()
        first, second = parent.derivative(), parent.derivative().derivative()
        velocity = (first.change_under(sigma) + first[0]) * self._rate
        acceleration = (second.change_under(sigma) + second[0]) * self._rate**2

        def f(i: int, j: int) -> Jet:
            return coefficient(table, i, j, u, l.change()).total

        of_l = f(1, 2) + (f(2, 1) * arb(2) + f(3, 0) * velocity) * velocity + f(2, 0) * acceleration
        return Hessian(f(2, 0) * length, f(1, 1) + f(2, 0) * velocity, of_l * y.mass)

    def solution_error(self, error: Error) -> Sizes:
        slide = self.parent.sizes.change_under(Jet.constant(error.parameter[0] * self._rate, 2))
        return self.parent_error + slide + error.function * arb(self.birth.length)


def birth(claim: Birth, slack: arb) -> BirthCertificate:
    """For t > 0, F′ is invertible in the child's space wherever l′ ≠ 0.

    If f(0) = 0, a curve of solutions other than 0 is positive throughout or nowhere.
    """
    arc, centre = claim.arc, Ball.exact(claim.parent.coefficients[0])
    model = model_of(arc.claim, slack).anchored(centre)
    model.cost().require_within_limits()
    guides = [] if claim.guide is None else [GuideSamples(claim.parent, claim.guide)]
    parent = Tube(claim.parent, slack, guides)
    within = largest(*(abs(claim.parent.position(rational(l))) for l in arc.claim.l))
    parent_error = smooth_error(parent, derivatives_near(parent.survey), within, *guides).function
    unknown = Series(model, arc.claim.coefficients)
    system = BirthSystem(claim, unknown, parent.solution, parent_error)
    tube = ArcTube(arc, model, system, claim.companion)
    if not unknown.exceeds(tube.error.function.energy[0]):
        raise NotProved("the child is not shown to differ from its parent")
    sign, error = _direction(claim, tube), tube.solution_error.function
    lacks = _lacking(claim, model, parent, tube)
    return BirthCertificate(
        arc,
        upper(error.energy[0]),
        upper(error.gauge[0]),
        _is_nonzero(claim, parent, tube) and tube.is_positive(at_end=claim.parent.is_zero),
        lacks,
        tube.enclosure(-1),
        "forward" if sign > 0 else "backward",
        (_arm(tube, sign, lacks),),
        claim,
        parent.certificate(),
    )


def _direction(claim: Birth, tube: ArcTube) -> int:
    """The sign of l′ for t > 0. At a pitchfork l′ = 0 at t = 0, and l″ decides."""
    sign = tube.derivative_sign(1)
    if not sign and _is_pitchfork(claim, tube):
        sign = tube.derivative_sign(2)
    if not sign:
        raise NotProved("l is not shown monotone along the child; raise the resolution")
    return sign


def _is_pitchfork(claim: Birth, tube: ArcTube) -> bool:
    """Whether a symmetry g of the parent keeps the child's space, and moves y at t = 0.

    The kernel there is simple, so gy = −y. Then ∫f_uu·y³ = 0, which is a multiple of l′.
    """
    child, start = claim.arc.claim, tube.system.unknown.at(arb(-1))
    return any(
        child.equation.domain.normalises(g, child.group)
        and tube.model.space.distance(start, start.rearrange(g.act))
        > 2 * tube.error.function.energy[0]
        for g in sorted(claim.parent.group - child.group)
    )


def _arm(tube: ArcTube, sign: int, lacks: Group) -> Arm:
    """The critical eigenvalue has no zero for t > 0, so it has the sign of the end."""
    end, own, others = tube.enclosure(1), tube.eigenvalue.sign(arb(1)), tube.others_negative(lacks)
    if others is None or not own:
        return Arm(end, None)
    index, companion = others[0] + (own < 0), others[1]
    if companion is None:
        return Arm(end, index)
    last, start = companion.sign(arb(1)), _decided_from(companion, tube.model.slack)
    if not last or start == 1:
        return Arm(end, None)
    l, error = tube.parameter(start), tube.error.parameter[0]
    beyond: Fraction = outward(l - error, l + error, tube.model.slack)[sign > 0]
    return Arm(end, index + (last < 0), beyond)


def _decided_from(eigenvalue: Eigenvalue, slack: arb) -> arb:
    """An s from which on the eigenvalue is not zero. With slack it stops two stretches short."""
    cells = (arb(1 - (2 * k + 1) / STRETCHES, 1 / STRETCHES) for k in range(STRETCHES))
    decided = next((k for k, cell in enumerate(cells) if not eigenvalue.sign(cell)), STRETCHES)
    return arb(1 - 2 * max(decided - 2 * (slack > 1), 0) / STRETCHES)


def _is_nonzero(claim: Birth, parent: Tube, tube: ArcTube) -> bool:
    """u = v + ty with y ≠ 0 is not zero for t > 0 if v = 0, or if ‖v‖ > ‖ty‖."""
    away = claim.length * (tube.system.unknown.sizes.energy[0] + tube.error.function.energy[0])
    return claim.parent.is_zero or parent.solution.exceeds(parent.radius + away)


def _lacking(claim: Birth, model: Model, parent: Tube, tube: ArcTube) -> Group:
    """A symmetry of v that moves y moves u, and so does one that moves v by more than 2‖ty‖."""
    child, unknown, error = claim.arc.claim, tube.system.unknown, tube.error.function.energy[0]
    of_parent = claim.parent.group
    if claim.parent.is_zero:
        of_parent = child.equation.domain.symmetries()
    away = parent.radius + claim.length * (unknown.sizes.energy[0] + error)
    moving_y = lacking(model.space, child, unknown.terms, error) & of_parent
    return moving_y | lacking(model.space, claim.parent, claim.parent.coefficients, away)
