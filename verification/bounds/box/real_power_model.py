"""f = w·|u|^(p−1)·u on a box, for a p that is no integer and a positive û = b·v.

Each function is w·b^a·g, where g is a power of v and so analytic. A polynomial stands in for each
of the three. The gauge is ω = u₀/H, where H bounds the constant term u₀ of the path.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from math import floor

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.scalars import largest, rational
from verification.bounds.banded_law import BandedLaw, BandedSnapshot
from verification.bounds.box.bubble import BubblePower, Quotient, quotient_series, quotient_values
from verification.bounds.box.extrema import Extrema, crude_sup
from verification.bounds.box.formula_model import NOISE, ON_ARRAYS
from verification.bounds.box.grid import Grid
from verification.bounds.box.henon_model import HenonModel, Levels
from verification.bounds.box.residual import BoxField
from verification.bounds.box.strip import OffAxis, distance_from_degree
from verification.bounds.box.weight import Weight
from verification.bounds.interface import Extent
from verification.bounds.power_law import PowerBand
from verification.refusals import NotProved


class RealPowerModel(HenonModel):
    _anchor: Ball | None = None

    @property
    def factor_degrees(self) -> tuple[int, int]:
        """Of the polynomials for b^a and for g."""
        size = max(self.claim.sizes)
        return 2 * (3 * size // 4 + floor(self.equation.p) + 8), 2 * size + 16

    def degrees(self) -> list[tuple[int, int]]:
        return [(self.weight_degree + sum(self.factor_degrees),) * 2] * self.space.dimension

    def bytes_for_a_point(self) -> int:
        return 330 + 72 * self.claim.effort.nodes

    def at(self, coefficients: Ball, l: arb) -> "RealPowerSite":
        return RealPowerSite(self, coefficients, l)

    def nonlinearity(self, extent: Extent) -> BandedLaw:
        """|f_uu| ≤ p(p − 1)·d·|u|^(p−2), and f ≥ d·|u|^(p−1)·u for u < 0."""
        p, weight = rational(self.equation.p), self.largest_weight()
        height = largest(*(shot.height for shot in extent.snapshots)) + extent.sup_bend
        curvature = p * (p - 1) * weight * (height + self.claim.effort.band) ** (p - 2)
        return BandedLaw(self.space, extent, curvature, lambda d: weight * largest(d) ** (p - 1))

    def anchored(self, centre: Ball) -> "RealPowerModel":
        model = RealPowerModel(self.claim, self.space, self.slack)
        model._anchor = centre
        return model

    @cached_property
    def _centre(self) -> tuple[Ball, Quotient, Extrema, arb]:
        """u₀, u₀/b, its extrema, and H."""
        centre = self._anchor or Ball.exact(self.claim.coefficients[0])
        extrema = Extrema(centre)
        return centre, Quotient(centre), extrema, largest(extrema.sup())

    def band(self, centre: Ball) -> PowerBand:
        """Within the margin m, u = ω·(H + ζ) with |ζ| ≤ m."""
        (anchor, _, extrema, height), p = self._centre, self.equation.p
        if not np.array_equal(centre.mid, anchor.mid):
            raise NotProved("the gauge belongs to another path")
        levels = Levels(self.equation, extrema)

        def weighted_sup(weight: Callable[[arb], arb], margin: arb, k: int | Fraction) -> arb:
            if not margin < height:
                raise NotProved("u may reach zero within the band; shorten the range")
            in_gauge = levels.sup(weight, arb(0), p - 1) / height ** rational(p - 1)
            return in_gauge * (height + (margin if k > 0 else -margin)) ** rational(k)

        reach = rational(self.equation.reach_squared).sqrt()
        return PowerBand(self.space.dimension, p, reach, height, weighted_sup)

    def gauge(self, coefficients: Ball, sharp: bool = False) -> arb:
        _, quotient, _, height = self._centre
        return height * quotient.ratio(coefficients)

    def gauge_between(self, mass: arb, laplacian: arb) -> arb:
        """On (0, a), |e|/b ≤ ½a‖e′‖∞, and ‖e′‖∞² ≤ 2|e′||e″| ≤ 2|e|^(1/2)·|e″|^(3/2)."""
        if self.space.dimension > 1:
            raise NotProved("for a p that is no integer, this is proved only on a segment")
        _, quotient, _, height = self._centre
        slope = (4 * largest(mass) * largest(laplacian) ** 3).sqrt().sqrt()
        return height / quotient.floor * self.space.volume / 2 * slope


class RealPowerSite:
    def __init__(self, model: RealPowerModel, coefficients: Ball, l: arb) -> None:
        self._model, self._coefficients, self._l = model, coefficients, l
        self._p, self._extrema = model.equation.p, Extrema(coefficients)
        self._quotient = Quotient(coefficients)
        self._known: dict[Grid, tuple[Ball, Ball]] = {}

    @cached_property
    def _weight(self) -> Weight | None:
        return self._model.weight(self._l)

    def _powers(self, grid: Grid) -> tuple[Ball, Ball]:
        """v^(p−1) and v^p at the nodes."""
        if grid not in self._known:
            v = quotient_values(grid, self._coefficients)
            lower = ON_ARRAYS["power"](v, self._p - 1)
            self._known[grid] = lower, lower * v
        return self._known[grid]

    def _modulus(self, exponent: Fraction, eta: arb) -> arb:
        """Bound |v^exponent| on the strips. It is infinite unless that is analytic there."""
        if not self._quotient.is_positive_on(eta):
            return arb("inf")
        return self._quotient.off_axis.size(eta) ** rational(exponent)

    def _field(
        self, grid: Grid, a: Fraction, values: Ball, bound: Callable[[arb], arb], sup: arb
    ) -> BoxField:
        """w·b^a·g, from the values of g, its bound on the strips, and a bound for b^a·|g|.

        With B near b^a and G near g, the error is w(b^a − B)g + wB(g − G) + (w − w̃)BG.
        """
        model, weight, count = self._model, self._weight, len(grid.axes)
        of_bubble, of_g = model.factor_degrees
        bubble, size = BubblePower(a, of_bubble, count), bound(arb(0))
        distance = distance_from_degree(bound, of_g, count) + (model.slack - 1) * NOISE * size
        unit = model.largest_weight()
        own = unit * model.space.volume.sqrt() * (bubble.error() * size + distance)
        sup += distance + bubble.sup_error() * (size + distance)
        plain, rough = (weight.offset * sup, weight.error * sup) if weight else (arb(0), arb(0))

        product = bubble.values(grid) * values.widen(distance)
        polynomial = model.weight_values(grid, weight, 1 / unit).ball() * product.times(unit)
        degrees, spare = ((model.weight_degree + k * (of_bubble + of_g),) * count for k in (1, -1))
        errors = rough + own, plain + own, rough
        return BoxField(grid, model.modes, polynomial, degrees, *errors, spare)

    def _slope(self, height: arb) -> arb:
        return rational(self._p) * largest(height) ** rational(self._p - 1)

    def source(self) -> BoxField:
        grid, p = self._model.grid, self._p
        sup = largest(self._extrema.sup()) ** rational(p)
        return self._field(grid, p, self._powers(grid)[1], lambda eta: self._modulus(p, eta), sup)

    def potential(self) -> BoxField:
        return self._potential

    @cached_property
    def _potential(self) -> BoxField:
        grid, p, a = self._model.grid, rational(self._p), self._p - 1
        values, sup = self._powers(grid)[0].times(p), self._slope(self._extrema.sup())
        return self._field(grid, a, values, lambda eta: p * self._modulus(a, eta), sup)

    def _times(self, grid: Grid, y: Ball, values: Ball, start: "RealPowerSite") -> BoxField:
        """A mean of f_u·y between two sites, whose g = p·v^(p−1)·y/b has these values."""
        of_y, sites = OffAxis(quotient_series(y)), (self, start)

        def bound(eta: arb) -> arb:
            first, second = (site._modulus(self._p - 1, eta) for site in sites)
            return rational(self._p) * first.max(second) * of_y.size(eta)

        sup = self._slope(largest(*(site._extrema.sup() for site in sites))) * crude_sup(y)
        return self._field(grid, self._p, values, bound, sup)

    def secant(self, direction: Ball, length: arb) -> BoxField:
        model, grid = self._model, self._model.grid
        if length == 0:
            return self._potential_times(grid, direction)
        coefficients = model.space.difference(self._coefficients, direction.times(length))
        start = RealPowerSite(model, coefficients, self._l)
        change = self._powers(grid)[1] - start._powers(grid)[1]
        return self._times(grid, direction, change.times(1 / length), start)

    def potential_times(self, mode: Ball, terms: Floats) -> BoxField:
        return self._potential_times(self._model.grid.like(terms), mode)

    def _potential_times(self, grid: Grid, y: Ball) -> BoxField:
        values = self._powers(grid)[0] * quotient_values(grid, y).times(rational(self._p))
        return self._times(grid, y, values, self)

    def potential_sup(self) -> arb:
        levels = Levels(self._model.equation, self._extrema)
        return rational(self._p) * levels.sup(lambda r: r**self._l, arb(0), self._p - 1)

    def snapshot(self) -> BandedSnapshot:
        return self._model.banded_snapshot(self, self._coefficients, self._extrema)
