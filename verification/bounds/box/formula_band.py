"""A formula near one polynomial u₀ on a box: cells that pair each x with the values of u₀ there."""

from itertools import pairwise, product

import numpy as np
from flint import acb, arb

from verification.bounds.box.extrema import Extrema, cell_edges
from verification.bounds.formula_bounds import (
    FAIR,
    ROUGH,
    SHARP,
    Cells,
    guarded,
    obstacle,
    supremum,
)
from verification.bounds.interface import Band
from verification.claims.box_domain import AXES, constant
from verification.claims.formula import Formula, provably_equal
from verification.claims.formula_on_box import ZERO, FormulaEquation
from verification.refusals import NotProved

CELLS = {0: 1, 1: 32, 2: 8, 3: 4}  # along each axis that f mentions, by their number
ANY = arb(0, 1)


class FormulaBand(Band):
    def __init__(self, equation: FormulaEquation, extrema: Extrema) -> None:
        self._equation, self._f, domain = equation, equation.expanded, equation.domain
        is_named = [x in self._f.names for x in AXES[: domain.axes]]
        counts = [CELLS[sum(is_named)] if named else 1 for named in is_named]
        lows, highs = extrema.cell_ranges()
        shape = [size for n in counts for size in (n, len(lows) // n)]
        within = tuple(range(1, len(shape), 2))
        ends = lows.reshape(shape).min(within).ravel(), highs.reshape(shape).max(within).ravel()
        self._values = [arb(low).union(arb(high)) for low, high in zip(*ends, strict=True)]
        self._places = list(
            product(*([a.union(b) for a, b in pairwise(cell_edges(n))] for n in counts))
        )

    def cells(self, margin: acb, l: acb, eta: arb | None = None) -> Cells:
        """u − u₀ is in the box `margin`, and with η, x is on the strips."""
        domain, drift = self._equation.domain, acb(0)
        if eta is not None:
            drift = acb(ANY * (eta.cosh() - 1), ANY * eta.sinh()) / 2
        boxes = {
            "u": [margin + value for value in self._values],
            self._equation.parameter_name: [l] * len(self._values),
        }
        for axis, (low, length) in enumerate(zip(domain.corner(), domain.lengths(), strict=True)):
            boxes[AXES[axis]] = [(drift + place[axis]) * length + low for place in self._places]
        return {name: np.array(column, dtype=object) for name, column in boxes.items()}

    def bound(self, i: int, j: int, margin: arb, l: arb) -> arb:
        """Of |∂_u^i ∂_l^j f| for real u within the margin, or a refusal that names the cause."""
        cells = self.cells(acb(ANY * margin), acb(l))
        formula = guarded(self._f, *["u"] * i, *[self._equation.parameter_name] * j)
        found = supremum(formula, cells, SHARP if i + j < 3 else FAIR)
        if not found.is_finite():
            low, high = (
                end(float(box.real.mid() + side * box.real.rad()) for box in cells["u"])
                for end, side in ((min, -1), (max, 1))
            )
            raise NotProved(
                f"f is not shown analytic where the solution lives: {obstacle(self._f, cells)} for"
                f" some x in the closed box and u in [{low:.4g}, {high:.4g}]"
            )
        return found

    def complex_bound(self, order: int, margin: acb, l: acb, eta: arb | None = None) -> arb:
        """Of |∂_u^order f| on the cells. It is infinite unless f is analytic there."""
        if not margin.is_finite():
            return arb("inf")
        return supremum(guarded(self._f, *["u"] * order), self.cells(margin, l, eta), ROUGH)

    def growth(self, order: int, margin: arb, l: acb) -> arb:
        sup = self.complex_bound(order, acb(ANY * margin, ANY * margin), l)
        return sup * self._equation.domain.volume().sqrt()

    def slope(self, depth: arb, l: arb) -> arb:
        """If f ≥ 0 at u = 0, a bound for f_u on [−depth, 0]; otherwise infinite."""
        below = np.full(len(self._values), acb(arb(0).union(-depth)), dtype=object)
        cells = {**self.cells(acb(0), acb(l)), "u": below}
        if not self._is_nonnegative(self._f.substitute({"u": 0}), cells):
            return arb("inf")
        return supremum(guarded(self._f, "u"), cells, SHARP, lambda box: box.real)

    def _is_nonnegative(self, formula: Formula, cells: Cells) -> bool:
        """Wherever it is defined. Of one that touches zero, only its form can show that."""
        lows = dict(zip(map(Formula.name, AXES), self._equation.domain.bounds, strict=False))
        if formula in lows:
            return bool(constant(lows[formula][0]) >= 0)
        exponent = formula.args[1].rational if formula.op == "pow" else None
        if (exponent is not None and exponent % 2 == 0) or provably_equal(formula, ZERO):
            return True
        if formula.op == "sub" and provably_equal(formula.args[1], ZERO):
            return self._is_nonnegative(formula.args[0], cells)
        parts = {"add": 2, "mul": 2, "div": 2, "pow": 1}.get(formula.op, 0)
        if parts and all(self._is_nonnegative(part, cells) for part in formula.args[:parts]):
            return True
        return bool(supremum(formula, cells, SHARP, lambda box: -box.real) < 0)
