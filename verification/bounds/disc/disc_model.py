"""f = r^l·u^p on a disc: a polynomial w̃ in r² stands in for the weight, and û^p is one already."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import cast

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats, finite
from verification.arithmetic.scalars import best, largest, rational
from verification.arithmetic.tensors import power
from verification.bounds.box.extrema import SeriesExtrema
from verification.bounds.cost import Cost
from verification.bounds.disc.disc_field import DiscField, degree_of
from verification.bounds.disc.disc_modes import RADIAL_CLASSES, DiscModes, Harmonics, Moments
from verification.bounds.disc.disc_space import DiscSpace
from verification.bounds.disc.polar_grid import PolarGrid, power_error, radii
from verification.bounds.gap import Compression
from verification.bounds.interface import Extent, Model, Snapshot
from verification.bounds.power_law import PowerBand, PowerLaw, secant_factor
from verification.claims.disc_domain import period
from verification.claims.henon_on_disc import DiscEquation
from verification.claims.protocols import Group
from verification.refusals import NotProved

RINGS = 256


class DiscModel(Model):
    space: DiscSpace

    @property
    def equation(self) -> DiscEquation:
        return cast(DiscEquation, self.claim.equation)

    @cached_property
    def period(self) -> int:
        return period(self.claim.group)

    @cached_property
    def modes(self) -> DiscModes:
        wanted = int(float(self.equation.domain.radius) * self.claim.effort.cutoff**0.5)
        return DiscModes(max(wanted, self.period + 1, RADIAL_CLASSES + 1))

    def mode_count(self) -> int:
        return self.modes.cutoff

    @property
    def points(self) -> int:
        """Above the degree in t of w̃·û^p, and of û^(2p−2) times two functions of P."""
        p, degree = self.equation.p, degree_of(self.claim.sizes)
        of_source = self.claim.effort.weight_degree + (p * degree + 1) // 2
        of_matrices = (p - 1) * degree + self.modes.cutoff + 4
        return 32 * (max(of_source, of_matrices) // 32 + 1)

    def turns(self, period: int) -> int:
        """Above the order in kθ of û^p, and half that of û^(2p−2) times two functions of P."""
        if not period:
            return 1
        p, highest = self.equation.p, (self.claim.sizes[1] - 1) // period
        return max(p * highest, (p - 1) * highest + self.modes.cutoff // period + 1) + 1

    def grid_for(self, period: int) -> PolarGrid:
        turns = self.turns(period)
        return PolarGrid(self.space, radii(self.points), period, turns, self.claim.sizes)

    @cached_property
    def grid(self) -> PolarGrid:
        return self.grid_for(self.period)

    def cost(self) -> Cost:
        """A radial claim may have a mode of any period."""
        sizes, nodes, k = self.claim.sizes, self.claim.effort.nodes, self.period or RADIAL_CLASSES
        table = sizes[1] * sizes[2] * degree_of(sizes) // (self.period or 1)
        on_grid = self.points * self.turns(self.period or 1) * (200 + 72 * nodes) + 100 * table
        block = (self.modes.cutoff + 2) ** 2 * min(k, 2 if k > 2 else 1) // (4 * k)
        return Cost(self.points, on_grid, block, (2 * (k // 2) + 3) * nodes, table / 4)

    def at(self, coefficients: Ball, l: arb) -> "DiscSite":
        return DiscSite(self, self.grid, coefficients, l)

    def band(self, centre: Ball) -> PowerBand:
        extrema, radius = self.space.extrema(centre), self.space.radius
        height = best(extrema.sup(), self.space.sup(centre))
        return PowerBand(2, self.equation.p, radius, height, Rings(radius, extrema).sup)

    def nonlinearity(self, extent: Extent) -> PowerLaw:
        """d = R^l, the largest weight, is monotone in l."""
        weight = largest(*(self.space.radius ** rational(l) for l in self.claim.l))
        law = PowerLaw.over(self.space, self.equation.p, weight, extent, self.slack)
        return law.along(self.claim.l, extent)

    def grid_norm(self, polynomial: Ball) -> arb:
        return self.grid.norm(polynomial)

    def blocks(self, group: Group | None) -> Sequence[Harmonics]:
        if group is None:
            return self.modes.every_block(self.period)
        return [self.modes.fixed_block(period(group))]

    def compress(self, snapshot: Snapshot, block: Harmonics) -> Compression:
        return self.modes.compress(snapshot.potential, block, snapshot.sup, self.space.radius)


class DiscSite:
    """û is divided by U = 2^exponent, and w multiplied by U^(p−1), so that no power overflows."""

    def __init__(self, model: DiscModel, grid: PolarGrid, coefficients: Ball, l: arb) -> None:
        self._model, self._grid, self._coefficients, self._l = model, grid, coefficients, l
        self._p, self._exponent = model.equation.p, coefficients.exponent()
        self._unit = model.space.radius**l * arb(2) ** (self._exponent * (self._p - 1))

    @cached_property
    def _scaled(self) -> Ball:
        return self._grid.values(self._coefficients.scaled(-self._exponent))

    @cached_property
    def _power(self) -> Ball:
        return power(self._scaled, self._p - 1)

    @cached_property
    def _extrema(self) -> SeriesExtrema:
        return self._model.space.extrema(self._coefficients)

    @cached_property
    def _weight(self) -> tuple[Ball, arb]:
        """w̃, scaled, and the distance of w from it in L²."""
        space, degree = self._model.space, self._model.claim.effort.weight_degree
        error = space.radius**self._l * space.volume.sqrt() * power_error(self._l, degree)
        return self._grid.radii.power(self._l, degree).times(self._unit), error

    def _field(self, values: Ball, factors: int, sup: arb) -> DiscField:
        """w·g, where g is at most `sup` and has the degree of so many factors û.

        w − w̃ is orthogonal to the polynomials of the degree 2D + 1.
        """
        model, (weight, error) = self._model, self._weight
        spare = 2 * model.claim.effort.weight_degree + 1 - factors * degree_of(model.claim.sizes)
        return DiscField(self._grid, values * weight, error * sup, spare, model.modes.cutoff)

    def _slope(self, margin: arb) -> arb:
        """Bounds p·u^(p−1) within that margin of û."""
        return self._p * largest(self._extrema.sup() + margin) ** (self._p - 1)

    def source(self) -> DiscField:
        values = (self._power * self._scaled).scaled(self._exponent)
        return self._field(values, self._p, largest(self._extrema.sup()) ** self._p)

    def potential(self) -> DiscField:
        return self._potential

    @cached_property
    def _potential(self) -> DiscField:
        return self._field(self._power.times(arb(self._p)), self._p - 1, self._slope(arb(0)))

    def secant(self, direction: Ball, length: arb) -> DiscField:
        y, sup = self._grid.values(direction), self._model.space.sup(direction)
        v = self._scaled - y.times(length * arb(2) ** -self._exponent)
        values = secant_factor(self._scaled, v, self._p) * y
        return self._field(values, self._p, self._slope(abs(length) * sup) * sup)

    def potential_times(self, mode: Ball, terms: Floats) -> DiscField:
        model, site = self._model, self
        if terms[:, 1:].any():
            raise NotProved("on a disc a mode must be a series of cosines")
        shared = gcd(model.period, *np.flatnonzero(terms.any(axis=(0, 1, 3))).tolist())
        if shared != model.period:
            site = DiscSite(model, model.grid_for(shared), self._coefficients, self._l)
        values = site._power * site._grid.values(mode.times(arb(self._p)))
        return site._field(values, self._p, self._slope(arb(0)) * model.space.sup(mode))

    def potential_sup(self) -> arb:
        rings = Rings(self._model.space.radius, self._extrema)
        return self._p * rings.sup(lambda r: r**self._l, arb(0), self._p - 1)

    def snapshot(self) -> Snapshot:
        p, grid, extrema, modes = self._p, self._grid, self._extrema, self._model.modes
        # |û|^(p+1) is no polynomial for even p, but Cauchy–Schwarz puts it between two that are.
        norms = [grid.norm(power(self._scaled, k)) for k in {(p + 1) // 2, (p + 2) // 2}]
        lebesgue = largest(norms[0] * norms[-1]).root(p + 1) * arb(2) ** self._exponent
        factor, highest = self._power.times(p * self._unit), grid.radii.points - 1
        moments = Moments(
            modes.moments(grid, factor * grid.radii.power(self._l, highest)),
            modes.moments(grid, factor * factor * grid.radii.power(2 * self._l, highest)),
        )
        return Snapshot(moments, self.potential_sup(), extrema.sup(), extrema.depth(), lebesgue)


class Rings:
    """The largest |û| on each ring, from the cells of its extrema, on which r = R·cos ϕ."""

    def __init__(self, radius: arb, extrema: SeriesExtrema) -> None:
        cells = extrema.cell_heights()
        count = len(cells)
        heights = cells.reshape(count, -1).max(axis=1)[: count // 2]
        firsts = range(0, len(heights), 1 + len(heights) // RINGS)
        self._pairs = [
            (radius * (arb(j) / count).cos_pi(), finite(heights[j : j + firsts.step].max()))
            for j in firsts
        ]

    def sup(self, weight: Callable[[arb], arb], margin: arb, exponent: int | Fraction) -> arb:
        """Bound weight(r)·(|û| + margin)^exponent, for a weight that grows with r."""
        k = int(exponent)
        return largest(*(weight(r) * (height + margin) ** k for r, height in self._pairs))
