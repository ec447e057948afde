"""Problems on a box, as the checker takes them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from continuation.problems.henon import Henon
from continuation.proving.translators import Translator
from verification import Equation, NotProved, Symmetry
from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational, upper
from verification.bounds.box.box_space import BoxSpace
from verification.bounds.box.residual import BoxField
from verification.bounds.box.weight import expand_weight
from verification.bounds.interface import Field
from verification.claims.henon_on_box import RealPowerEquation
from verification.claims.protocols import Group

if TYPE_CHECKING:
    from continuation.proving.forecast import Forecast

PROBE_DEGREE = 32
REAL_POWER_DEGREE = 3.5  # of the polynomial for û^p, against that of û


class OnBox(Translator):
    def motions(self, elements: Iterable[Any]) -> Group:
        return frozenset(Symmetry(tuple(g.axes), tuple(g.flips), g.sign) for g in elements)

    def sizes(self, shape: tuple[int, ...], size: int) -> tuple[int, ...]:
        """They are equal where the equation allows a swap."""
        symmetries = self.equation.symmetries()
        shares = [max(shape[g.axes[k]] for g in symmetries) for k in range(len(shape))]
        return tuple(rounded_size(size * share / max(shape)) for share in shares)

    def load(self, residual: Field) -> Floats:
        assert isinstance(residual, BoxField)
        grid = residual.grid
        load = residual.polynomial.mid * float(grid.space.volume)
        for axis, size in zip(grid.axes, grid.sizes, strict=True):
            values, _ = axis.basis(Ball, size)
            load = np.tensordot(load, values.mid * axis.weights().mid[:, None], axes=(0, 0))
        return load


class HenonOnBox(OnBox):
    equation: Equation
    lowest = Fraction(0)

    def __init__(self, problem: Henon) -> None:
        if not problem.box.is_plain:
            raise NotProved(
                "only a box that starts at the origin and has rational sides can be proved"
            )
        if problem.parameter_name != "l":
            raise NotProved("only diagrams in l can be proved; trace in l at a fixed p")
        p, place = Fraction(repr(problem.p)), (problem.box.exact_sides, problem.exact_centre)
        is_whole = p.denominator == 1
        self.equation = Equation(*place, int(p)) if is_whole else RealPowerEquation(*place, p)
        self.may_be_uniform = is_whole and self.equation.dimension > 1
        if not is_whole and self.equation.dimension > 1:
            self.without_arcs = f"for p = {problem.p:g}, that is proved only on a segment"
        if p % 2 != 1 and max(problem.mode or (1,)) > 1:
            raise NotProved("sign-changing solutions can be proved only for odd p")

    def step(self, length: float) -> Fraction:
        return Fraction(1)

    def is_smooth(self, l: Fraction) -> bool:
        return l % 2 == 0 and isinstance(self.equation.p, int)

    def is_exceptionally_smooth(self, l: Fraction) -> bool:
        return l % 2 == 0

    def rate(self, l: Fraction) -> float:
        return float(l) + 1 + self.equation.dimension / 2

    @rigorous
    def degree(self, forecast: Forecast, size: int, residual: float, gap: float) -> int:
        space, p, height = (
            BoxSpace(self.equation.domain),
            rational(self.equation.p),
            forecast.height,
        )
        drift = upper(p * height ** (p - 1) * space.embedding(4) ** 2)
        power = float(p) if p.is_integer() else REAL_POWER_DEGREE * (1 + 10 / size)
        for multiple in (1, 1.5, 2, power + 1):
            degree = rounded_size(multiple * (size + 1))
            error = self._weight_error(forecast.l, degree)
            constant = space.projection_constant(
                [int(degree - power * (size + 1))] * space.dimension
            )
            if error * upper(height**p * constant) < residual and error * drift < gap:
                break
        return degree

    def obstacle(self, l: Fraction) -> str | None:
        pairs = zip(self.equation.centre, self.equation.sides, strict=True)
        nearest = min(min(c, side - c) / side or 1 for c, side in pairs)
        if l % 2 and self.equation.dimension > 1 and nearest < 0.02:
            return (
                "x0 is so near a face, without being on it, that the weight's expansion converges"
                " slowly; move x0 onto the face or away from it, or take an even l"
            )
        return "the weight is too rough; try a larger or an even l" if l % 2 else None

    def _weight_error(self, l: Fraction, degree: int) -> float:
        """The L² error of the weight's expansion, by the rate that its singularity dictates."""
        if self.is_smooth(l) and l <= PROBE_DEGREE:
            return 0.0
        return float(_probe(self.equation, l) * (PROBE_DEGREE / degree) ** (self.rate(l) - 1))


@lru_cache(maxsize=8)
def _probe(equation: Equation, l: Fraction) -> float:
    return upper(expand_weight(equation, rational(l), PROBE_DEGREE).error)


def rounded_size(size: float) -> int:
    """Up to a multiple of 8, so that tables are shared."""
    return 8 * math.ceil(size / 8)
