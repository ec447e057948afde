"""The error of a tube in L² and in the gauge, with three derivatives in s."""

from functools import partial

from flint import arb

from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import between, largest, upper
from verification.bounds.interface import Derivatives
from verification.refusals import NotProved
from verification.theorems.contraction import (
    Error,
    Linearisation,
    Moving,
    coefficient,
    enclose_error,
)
from verification.theorems.guide import Guide, GuideSamples
from verification.theorems.survey import Survey
from verification.theorems.tube import Tube

ORDERS = 4


def derivatives_near(survey: Survey) -> Derivatives:
    """Bounds for f within the claim's band of the whole path, and for all l of its range."""
    claim = survey.model.claim
    return survey.band.derivatives(survey.path.margin() + claim.effort.band, between(*claim.l))


def require_within_band(survey: Survey, error: arb) -> None:
    band = survey.model.claim.effort.band
    if not error < band:
        raise NotProved(
            f"the error, up to {upper(error):.3g}, may leave the band {band:.3g};"
            " raise the resolution"
        )


def smooth_error(
    tube: Tube, table: Derivatives, within: arb | None = None, guide: GuideSamples | None = None
) -> Error:
    """For |s| ≤ within. The remainder is n = (q̄ − q̂)e, with the mean q̄ of f_u from û to u.

    The contraction's solution lies in the tube's uniqueness ball, so it is the tube's own.
    """
    if tube.claim.is_zero:
        return Error.none(ORDERS)
    survey, path, residuals = tube.survey, tube.survey.path, tube.residuals(within)[:ORDERS]

    def of_f(order: int, error: Error) -> Moving:
        u = path.sizes.gauge.change() + error.function.gauge
        return coefficient(table, order, 0, u, path.parameter.jet().change())

    def remainder(error: Error) -> Jet:
        return of_f(1, error).change * error.function.mass

    def guided(by: Guide, error: Error, source: Jet) -> Jet:
        """|m| ≤ ‖f_uu‖∞[e]|e| has the form that the contraction needs."""
        m = of_f(2, error).total * error.function.gauge * error.function.mass
        return by.rests(error, source, m * by.pair.mode.sizes.mass, Jet.constant(0))

    cap = (
        None
        if guide is None
        else partial(guided, guide.guide(survey, tube.feedback, residuals, within))
    )
    linear = Linearisation(tube.model, 1 / largest(tube.inverse), table[1, 0], tube.feedback)
    ample, sharp = enclose_error(linear, residuals, remainder, None, cap)
    require_within_band(tube.survey, ample.function.gauge[0])
    if not sharp.function.energy[0] <= tube.bounds.uniqueness_radius:
        raise NotProved("the smooth error leaves the uniqueness ball; raise the resolution")
    return sharp.map(lambda bound: largest(bound * tube.slack**4))
