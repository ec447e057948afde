"""Hénon's problem on a disc, as the checker takes it."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from continuation.problems.henon import Henon
from continuation.proving.on_box import rounded_size
from continuation.proving.translators import Translator
from verification import NotProved
from verification.arithmetic.balls import Floats
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational, upper
from verification.bounds.disc.disc_field import DiscField, degree_of
from verification.bounds.disc.disc_space import DiscSpace
from verification.bounds.disc.polar_grid import power_error
from verification.bounds.interface import Field
from verification.claims.disc_domain import HIGHEST_ORDER, DiscDomain, dihedral
from verification.claims.henon_on_disc import DiscEquation
from verification.claims.protocols import Group

if TYPE_CHECKING:
    from continuation.proving.forecast import Forecast

FEWEST_ORDERS = 40  # a radial parent must have room for its child
HIGHEST_DEGREE = 900


class HenonOnDisc(Translator):
    equation: DiscEquation
    lowest = Fraction(0)

    def __init__(self, problem: Henon) -> None:
        if problem.parameter_name != "l" or not problem.p.is_integer():
            raise NotProved("on the disc only diagrams in l, at an integer p, can be proved")
        if problem.p % 2 == 0 and problem.mode:
            raise NotProved("sign-changing solutions can be proved only for odd p")
        self.equation = DiscEquation(DiscDomain(problem.box.exact_radius.rational), int(problem.p))

    def motions(self, elements: Iterable[Any]) -> Group:
        """Symmetries that change the sign of u are left out."""
        kept = [g for g in elements if g.sign > 0]
        if any(g.turn is None for g in kept):
            return dihedral(0)
        if not any(g.flip and not g.turn for g in kept) or len(kept) > 2 * HIGHEST_ORDER:
            raise NotProved(f"on the disc proofs need from 1 to {HIGHEST_ORDER} mirrors")
        return dihedral(len(kept) // 2)

    def sizes(self, shape: tuple[int, ...], size: int) -> tuple[int, ...]:
        orders, count = (rounded_size(size * share / max(shape)) for share in shape[1:])
        return 2, max(orders, FEWEST_ORDERS), count

    def step(self, length: float) -> Fraction:
        return Fraction(1, 2)

    def is_exceptionally_smooth(self, l: Fraction) -> bool:
        return l % 2 == 0

    def is_smooth(self, l: Fraction) -> bool:
        """The disc's bounds have no extra precision, and do not reach the last digits."""
        return False

    def rate(self, l: Fraction) -> float:
        return float(l) + 2

    @rigorous
    def degree(self, forecast: Forecast, size: int, residual: float, gap: float) -> int:
        """From where the weight's error is orthogonal to û, it counts far less."""
        space, p, height = DiscSpace(self.equation.domain), self.equation.p, forecast.height
        l, own = rational(forecast.l), degree_of(self.sizes(forecast.shape, size))
        unit = space.radius**l * space.volume.sqrt() * height ** (p - 1)
        for multiple in (0.25, 0.5, 1, (p + 1) / 2, p + 1, 2 * (p + 1)):
            degree = rounded_size(multiple * own)
            error = unit * power_error(l, degree)
            constant = space.projection_constant(2 * degree + 1 - p * own)
            drift = upper(p * error * space.embedding(4) ** 2)
            if (upper(error * height * constant) < residual / 4 and drift < gap) or (
                multiple > 1 and 2 * degree > HIGHEST_DEGREE
            ):
                break
        return degree

    def obstacle(self, l: Fraction) -> str | None:
        return "the weight is too rough; try a larger or an even l" if l % 2 else None

    def load(self, residual: Field) -> Floats:
        assert isinstance(residual, DiscField)
        grid, load = residual.grid, np.zeros(residual.grid.sizes)
        means = residual.loads(grid.harmonics(residual.polynomial, len(grid.orders)))
        load[0, :: grid.orders.step] = means.mid * float(grid.space.volume)
        return load
