"""A typed f on a box. Each function of û is analytic in x, and so near a polynomial.

That polynomial is never computed: its values on the grid are within its error of the function's.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, cast

import numpy as np
from flint import acb, arb

from verification.arithmetic.analytic import ANALYTIC
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.scalars import between, largest
from verification.arithmetic.tensors import power, spread
from verification.bounds.banded_law import BandedLaw, BandedSnapshot
from verification.bounds.box.basis import chebyshev_coefficients
from verification.bounds.box.box_model import BoxModel
from verification.bounds.box.extrema import Extrema
from verification.bounds.box.formula_band import ANY, FormulaBand
from verification.bounds.box.grid import Grid
from verification.bounds.box.residual import BoxField
from verification.bounds.box.strip import OffAxis, distance_from_degree
from verification.bounds.cost import Cost
from verification.bounds.formula_bounds import derivative
from verification.bounds.interface import Extent
from verification.claims.box_domain import AXES
from verification.claims.formula import Formula
from verification.claims.formula_on_box import FormulaEquation

NOISE = 2e-12  # of f, times slack − 1: room for the other rounding errors of another machine


class FormulaModel(BoxModel):
    @property
    def equation(self) -> FormulaEquation:
        return cast(FormulaEquation, self.claim.equation)

    @cached_property
    def degree(self) -> int:
        """Of every polynomial that stands in for a function of û, however deep the formula."""
        return max(self.claim.effort.weight_degree, 2)

    @cached_property
    def both(self) -> Formula:
        """f and f_u as one tree, so that what they share is computed once."""
        f = self.equation.expanded
        return Formula("pair", f, derivative(f, "u"))

    def degrees(self) -> list[tuple[int, int]]:
        return [(max(self.degree, m + 1), self.degree) for m in self.claim.sizes]

    def bytes_for_a_point(self) -> int:
        return 400 + 72 * self.claim.effort.nodes + 16 * len(self.both.walk())

    def cost(self) -> Cost:
        steps = [node for node in self.both.walk() if len(node.names) > 1 or "u" in node.names]
        slow = sum(0.02 if node.op in ("add", "sub", "mul", "neg", "name") else 1 for node in steps)
        return replace(super().cost(), scalars=slow * self.grid.size * self.claim.effort.nodes)

    def at(self, coefficients: Ball, l: arb) -> "FormulaSite":
        return FormulaSite(self, coefficients, l)

    def band(self, centre: Ball) -> FormulaBand:
        return FormulaBand(self.equation, Extrema(centre))

    def nonlinearity(self, extent: Extent) -> BandedLaw:
        band, l = cast(FormulaBand, extent.band), between(*self.claim.l)
        curvature = band.bound(2, 0, extent.margin + self.claim.effort.band, l)
        return BandedLaw(self.space, extent, curvature, partial(band.slope, l=l))

    def values(self, grid: Grid, coefficients: Ball, l: arb) -> tuple[Ball, Ball]:
        """f(û) and f_u(û) at the nodes."""
        u = grid.values(coefficients)
        names = {"u": u, self.equation.parameter_name: Ball.enclose([l])[0]}
        places = zip(grid.axes, self.space.domain.corner(), self.space.lengths, strict=True)
        for number, (axis, low, length) in enumerate(places):
            nodes = Ball.enclose(low + length * x for x in axis.nodes)
            names[AXES[number]] = spread(nodes, number, len(grid.axes))
        pair: Any = self.both.evaluate(names, ON_ARRAYS)
        f, slope = (each.rearrange(lambda a: np.broadcast_to(a, u.shape)) for each in pair)
        return f, slope


class FormulaSite:
    def __init__(self, model: FormulaModel, coefficients: Ball, l: arb) -> None:
        self._model, self._coefficients, self._l = model, coefficients, l
        self._extrema = Extrema(coefficients)
        self._band = FormulaBand(model.equation, self._extrema)
        self._off_axis = OffAxis(chebyshev_coefficients(coefficients))
        self._sup = self._band.bound(1, 0, arb(0), l)

    @cached_property
    def _values(self) -> tuple[Ball, Ball]:
        return self._model.values(self._model.grid, self._coefficients, self._l)

    def on_strips(
        self, order: int, factor: Ball | None = None, length: arb | None = None
    ) -> Callable[[arb], arb]:
        """For each η, a bound for ∂_u^order f(û) times a polynomial y.

        With a length t, the same for any mean of ∂_u^order f(û − θty)·y over θ in [0, 1].
        """
        y = None if factor is None else OffAxis(chebyshev_coefficients(factor))

        def bound(eta: arb) -> arb:
            size = y.size(eta) if y else arb(1)
            aside = arb(0) if length is None else size * abs(length)
            margin = acb(*(ANY * (part + aside) for part in self._off_axis.drift(eta)))
            return self._band.complex_bound(order, margin, acb(self._l), eta) * size

        return bound

    def _field(self, grid: Grid, values: Ball, bound: Callable[[arb], arb]) -> BoxField:
        model, count = self._model, len(grid.axes)
        distance = distance_from_degree(bound, model.degree, count)
        distance += (model.slack - 1) * NOISE * largest(arb(values.magnitude().max()))
        error, degrees = distance * model.space.volume.sqrt(), (model.degree,) * count
        polynomial = values.widen(distance)
        return BoxField(grid, model.modes, polynomial, degrees, error, error, arb(0), (-1,) * count)

    def source(self) -> BoxField:
        return self._field(self._model.grid, self._values[0], self.on_strips(0))

    def potential(self) -> BoxField:
        return self._potential

    @cached_property
    def _potential(self) -> BoxField:
        return self._field(self._model.grid, self._values[1], self.on_strips(1))

    def potential_sup(self) -> arb:
        return self._sup

    def secant(self, direction: Ball, length: arb) -> BoxField:
        model, grid = self._model, self._model.grid
        bound = self.on_strips(1, direction, length)
        if length == 0:
            return self._field(grid, self._values[1] * grid.values(direction), bound)
        start = model.space.difference(self._coefficients, direction.times(length))
        change = self._values[0] - model.values(grid, start, self._l)[0]
        return self._field(grid, change.times(1 / length), bound)

    def potential_times(self, mode: Ball, terms: Floats) -> BoxField:
        model, grid = self._model, self._model.grid.like(terms)
        is_same = grid.size == model.grid.size
        _, q = self._values if is_same else model.values(grid, self._coefficients, self._l)
        return self._field(grid, q * grid.values(mode), self.on_strips(1, mode))

    def snapshot(self) -> BandedSnapshot:
        return self._model.banded_snapshot(self, self._coefficients, self._extrema)


def entrywise(operation: Callable[..., arb], *arrays: Ball) -> Ball:
    """Each entry comes from Arb."""
    parts = np.broadcast_arrays(*(part for array in arrays for part in (array.mid, array.rad)))
    floats = [part.ravel().tolist() for part in parts]
    balls = (map(arb, *pair) for pair in zip(floats[::2], floats[1::2], strict=True))
    return Ball.enclose(map(operation, *balls)).rearrange(lambda a: a.reshape(parts[0].shape))


def _power(base: Ball, exponent: Fraction) -> Ball:
    if exponent.denominator == 1 and exponent > 0:
        return power(base, exponent.numerator)
    return entrywise(lambda entry: ANALYTIC["power"](entry, exponent), base)


ON_ARRAYS: dict[str, Callable[..., Any]] = {
    **{op: partial(entrywise, operation) for op, operation in ANALYTIC.items()},
    **{op: ANALYTIC[op] for op in ("add", "sub", "mul", "neg")},
    "number": lambda value: Ball.enclose([ANALYTIC["number"](value)])[0],
    "pi": lambda: Ball.enclose([arb.pi()])[0],
    "div": lambda a, b: a * _power(b, Fraction(-1)),
    "power": _power,
    "pair": lambda *both: both,
}
