"""f = w·u^p on a box: a polynomial w̃ stands in for the weight, and û^p is one already."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats, finite
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import largest, rational
from verification.arithmetic.tensors import Array, outer_sum, power
from verification.arithmetic.uniform import Uniform
from verification.arithmetic.wide import Wide
from verification.bounds.box.box_model import BoxModel
from verification.bounds.box.extrema import Extrema, cell_maxima, crude_sup
from verification.bounds.box.grid import Grid
from verification.bounds.box.residual import BoxField
from verification.bounds.box.weight import Weight, expand_weight
from verification.bounds.interface import Extent, Nonlinearity, Site, Snapshot
from verification.bounds.power_law import PowerBand, PowerLaw, secant_factor
from verification.claims.henon_on_box import Equation

DISTANCE_LEVELS = 256


class HenonModel(BoxModel):
    @property
    def equation(self) -> Equation:
        return cast(Equation, self.claim.equation)

    @property
    def is_polynomial(self) -> bool:
        """Whether the weight is a polynomial."""
        return self.claim.l[0] == self.claim.l[1] and self.claim.l[0] % 2 == 0

    @property
    def is_wide(self) -> bool:
        """Whether extra precision is spent on the residual's last digits."""
        return self.is_polynomial and not self.claim.effort.uniform

    @property
    def weight_degree(self) -> int:
        return int(self.claim.l[0]) if self.is_polynomial else self.claim.effort.weight_degree

    def degrees(self) -> list[tuple[int, int]]:
        d, p = self.weight_degree, self.equation.p
        return [(d + p * (m + 1), d + (p - 1) * (m + 1)) for m in self.claim.sizes]

    def bytes_for_a_point(self) -> int:
        effort = self.claim.effort
        if effort.uniform:
            return 70 + 40 * effort.nodes
        return 330 if self.is_wide else 130 + 72 * effort.nodes

    def at(self, coefficients: Ball, l: arb) -> Site:
        return HenonSite(self, self.grid, coefficients, l, self.weight(l))

    def weight(self, l: arb) -> Weight | None:
        if self.is_polynomial:
            return None
        return expand_weight(self.equation, l, self.weight_degree, noisy=self.slack > 1)

    def weight_values(self, grid: Grid, weight: Weight | None, scale: arb) -> Any:
        """scale·w̃ at the nodes."""
        if weight is None:
            kind: Any = Wide if self.is_wide else Ball
            return _even_weight(kind, self.equation, grid, self.weight_degree, scale)
        tables = [axis.legendre(n) for axis, n in zip(grid.axes, weight.degrees, strict=True)]
        return grid.synthesis(tables, Ball.exact(weight.coefficients).times(weight.unit * scale))

    def largest_weight(self) -> arb:
        """d. It is monotone in l."""
        reach = rational(self.equation.reach_squared)
        return largest(*(reach ** rational(l / 2) for l in self.claim.l))

    def band(self, centre: Ball) -> PowerBand:
        equation, extrema = self.equation, Extrema(centre)
        reach, height = (
            rational(equation.reach_squared).sqrt(),
            extrema.sup().min(crude_sup(centre)),
        )
        return PowerBand(
            equation.dimension, equation.p, reach, height, Levels(equation, extrema).sup
        )

    def nonlinearity(self, extent: Extent) -> Nonlinearity:
        law = PowerLaw.over(self.space, self.equation.p, self.largest_weight(), extent, self.slack)
        return law.along(self.claim.l, extent)


class HenonSite:
    """û is divided by U = 2^exponent, and w multiplied by U^(p−1), so that no power overflows."""

    def __init__(
        self, model: HenonModel, grid: Grid, coefficients: Ball, l: arb, weight: Weight | None
    ) -> None:
        self._model, self._grid, self._coefficients, self._l = model, grid, coefficients, l
        self._weight, self._exponent = weight, coefficients.exponent()
        self._p: int = model.equation.p

    @cached_property
    def _solution(self) -> Any:
        exact: Any = Wide.of(self._coefficients) if self._model.is_wide else self._coefficients
        return self._grid.values(exact)

    @cached_property
    def _scaled(self) -> Any:
        return self._solution.scaled(-self._exponent)

    @cached_property
    def _extrema(self) -> Extrema:
        return Extrema(self._coefficients)

    @cached_property
    def _scaled_weight(self) -> Any:
        scale = arb(2) ** (self._exponent * (self._p - 1))
        return self._model.weight_values(self._grid, self._weight, scale)

    @cached_property
    def _factor(self) -> Any:
        """w̃·û^(p−1)."""
        return self._scaled_weight * power(self._scaled, self._p - 1)

    @cached_property
    def _slope(self) -> arb:
        """Bounds p·û^(p−1)."""
        return self._p * largest(self._extrema.sup()) ** (self._p - 1)

    def _field(self, grid: Grid, values: Any, last: Ball | None, sup: arb) -> BoxField:
        """w·g, where g is at most `sup` and has the degree of û^(p−1) times the last factor.

        Its error is (Πw − w̃)g + (w − Πw)g, and the second term is orthogonal to degree D − deg g.
        """
        model, weight = self._model, self._weight
        own = np.add(self._coefficients.shape, 1) * (self._p - 1)
        own = own if last is None else own + np.add(last.shape, 1)
        degrees, spare = (tuple((model.weight_degree + k * own).tolist()) for k in (1, -1))
        plain, rough = (weight.offset * sup, weight.error * sup) if weight else (arb(0), arb(0))
        return BoxField(grid, model.modes, values, degrees, rough, plain, rough, spare)

    def source(self) -> BoxField:
        sup = largest(self._extrema.sup()) ** self._p
        return self._field(self._grid, self._factor * self._solution, self._coefficients, sup)

    def potential(self) -> BoxField:
        return self._potential

    @cached_property
    def _potential(self) -> BoxField:
        return self._field(self._grid, self._factor.ball().times(arb(self._p)), None, self._slope)

    def secant(self, direction: Ball, length: arb) -> BoxField:
        """(û^p − v^p)/t = y·Σ û^i v^(p−1−i), for v = û − ty."""
        y, sup = self._grid.values(direction), crude_sup(direction)
        v = self._scaled - y.times(length * arb(2) ** -self._exponent)
        total = secant_factor(self._scaled, v, self._p)
        slope = self._p * largest(self._extrema.sup() + abs(length) * sup) ** (self._p - 1)
        return self._field(self._grid, self._scaled_weight * total * y, direction, slope * sup)

    def potential_times(self, mode: Ball, terms: Floats) -> BoxField:
        grid, site = self._grid.like(terms), self
        if grid.size != self._grid.size:
            site = HenonSite(self._model, grid, self._coefficients, self._l, self._weight)
        values = site._factor.ball() * grid.values(mode.times(arb(self._p)))
        return self._field(grid, values, mode, self._slope * crude_sup(mode))

    def potential_sup(self) -> arb:
        levels = Levels(self._model.equation, self._extrema)
        return self._p * levels.sup(lambda r: r**self._l, arb(0), self._p - 1)

    def snapshot(self) -> Snapshot:
        p, grid, extrema = self._p, self._grid, self._extrema
        # |û|^(p+1) is no polynomial for even p, but Cauchy–Schwarz puts it between two that are.
        norms = [grid.norm(power(self._scaled.ball(), k)) for k in {(p + 1) // 2, (p + 2) // 2}]
        lebesgue = largest(norms[0] * norms[-1]).root(p + 1) * arb(2) ** self._exponent
        potential = self._model.potential(self.potential())
        return Snapshot(potential, self.potential_sup(), extrema.sup(), extrema.depth(), lebesgue)


class Levels:
    """The largest |û| at each distance from x0, from the cells of its `Extrema`."""

    def __init__(self, equation: Equation, extrema: Extrema) -> None:
        cells, heights = extrema.cell_heights(), np.zeros(DISTANCE_LEVELS)
        np.maximum.at(heights, _distance_levels(equation, len(cells)).ravel(), cells.ravel())
        unit = rational(equation.reach_squared / DISTANCE_LEVELS)
        self._pairs = [
            (((k + 1) * unit).sqrt(), finite(heights[k])) for k in np.flatnonzero(heights).tolist()
        ]

    def sup(self, weight: Callable[[arb], arb], margin: arb, exponent: int | Fraction) -> arb:
        """Bound weight(r)·(|û| + margin)^exponent: far below the product of the sups."""
        k = rational(exponent)
        return largest(*(weight(r) * (height + margin) ** k for r, height in self._pairs))


def _even_weight(kind: type[Array], equation: Equation, grid: Grid, l: int, scale: arb) -> Array:
    """scale·|x − x0|^l."""
    if l == 0:
        return kind.enclose([scale])[0]
    factor = scale.root(l)
    offsets = [
        kind.enclose((rational(side) * x - rational(centre)) * factor for x in axis.nodes)
        for axis, side, centre in zip(grid.axes, equation.sides, equation.centre, strict=True)
    ]
    squares: Any = [Uniform.of(y * y) if isinstance(y, Ball) else y * y for y in offsets]
    return cast(Array, power(outer_sum(squares), l // 2))


@lru_cache(maxsize=4)
@rigorous
def _distance_levels(equation: Equation, intervals: int) -> np.ndarray:
    """For each cell, an index j with |x − x0|² ≤ (j + 1)/DISTANCE_LEVELS of its largest value."""
    scale = DISTANCE_LEVELS / rational(equation.reach_squared)
    nodes = [(1 + (arb(j) / intervals).cos_pi()) / 2 for j in range(intervals + 1)]
    squares = []
    for side, centre in zip(equation.sides, equation.centre, strict=True):
        offsets = [rational(side) * x - rational(centre) for x in nodes]
        squares.append(Ball.enclose(y * y * scale for y in offsets))
    farthest = cell_maxima(outer_sum(squares).magnitude())
    return np.minimum(farthest.astype(np.int64), DISTANCE_LEVELS - 1)
