"""A fold: the system is the equation itself, S = f(u, l), and l is convex or concave in s."""

from dataclasses import dataclass

from flint import arb

from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.jets import Jet
from verification.arithmetic.rounding import outward
from verification.arithmetic.scalars import least_size, upper
from verification.bounds.interface import Derivatives, Field, Site
from verification.bounds.models import model_of
from verification.claims.arcs import Arc
from verification.claims.claim import Range
from verification.refusals import NotProved
from verification.theorems.arc_certificates import Arm, FoldCertificate
from verification.theorems.arc_tube import ArcTube
from verification.theorems.contraction import Error, coefficient
from verification.theorems.paths import Path, PlainPath, Series, Sizes
from verification.theorems.survey import Survey
from verification.theorems.systems import Hessian, Remainder
from verification.theorems.tube import lacking


@dataclass(frozen=True)
class FoldSystem:
    unknown: Series
    root_volume: arb
    """Turns a bound in the gauge into one in L²."""

    def path(self, parameter: Polynomial) -> Path:
        return PlainPath(self.unknown, parameter)

    def source(self, site: Site, s: arb) -> Field:
        return site.source()

    def growth(self, survey: Survey, path: Path, rho: arb) -> arb:
        return survey.growth(0, rho, path)

    def remainder(self, table: Derivatives, error: Error, l: Jet) -> Remainder:
        u = self.unknown.sizes.gauge.change() + error.function.gauge
        by_parameter = coefficient(table, 0, 1, u, l).change * self.root_volume
        return Remainder(coefficient(table, 1, 0, u, l).change, by_parameter, Jet.constant(0))

    def hessian(self, table: Derivatives, error: Error, l: Jet) -> Hessian:
        u = self.unknown.sizes.gauge.change() + error.function.gauge
        yy, yl, ll = (coefficient(table, 2 - j, j, u, l).total for j in range(3))
        return Hessian(yy, yl, ll * self.root_volume)

    def solution_error(self, error: Error) -> Sizes:
        return error.function


def fold(arc: Arc, slack: arb) -> FoldCertificate:
    """F′ is invertible in the claim's space wherever l′ ≠ 0, and l′ vanishes at most once.

    The critical eigenvalue has opposite signs at the ends, so it vanishes exactly there.
    """
    model = model_of(arc.claim, slack)
    model.cost().require_within_limits()
    solution = Series(model, arc.claim.coefficients)
    tube = ArcTube(arc, model, FoldSystem(solution, model.space.volume.sqrt()), None)
    bend, signs = tube.derivative_sign(2), [tube.eigenvalue.sign(arb(s)) for s in (-1, 1)]
    if not bend:
        raise NotProved("l is not shown convex or concave about the fold; raise the resolution")
    if signs[0] * signs[1] >= 0:
        raise NotProved("no eigenvalue is shown to change its sign along the arc; lengthen it")
    error = tube.solution_error.function
    lacks = lacking(model.space, arc.claim, solution.terms, error.energy[0])
    others = tube.others_negative(lacks)
    arms = tuple(
        Arm(tube.enclosure(s), None if others is None else others[0] + (sign < 0))
        for s, sign in zip(FoldCertificate.ENDS, signs, strict=True)
    )
    return FoldCertificate(
        arc,
        upper(error.energy[0]),
        upper(error.gauge[0]),
        solution.exceeds(error.energy[0]) and tube.is_positive(),
        lacks,
        _extremum(tube, bend),
        "forward" if bend > 0 else "backward",
        arms,
    )


def _extremum(tube: ArcTube, bend: int) -> Range:
    """For any s, the extremum of l̂ is within l̂′(s)²/(2·min|l̂″|) of l̂(s), and on one side."""
    slope = tube.parameter.derivative()
    s = slope.guess_at_zero()
    beyond = slope(s) * slope(s) / (2 * least_size(slope.derivative().values()))
    l, error = tube.parameter(s) - bend * beyond * arb(0.5, 0.5), tube.error.parameter[0]
    return outward(l - error, l + error, tube.model.slack)
