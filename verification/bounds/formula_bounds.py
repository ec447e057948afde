"""Bounds for a formula over a union of cells, in each of which every name has a complex box."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from operator import methodcaller
from typing import Any, TypeAlias

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from verification.arithmetic.analytic import ANALYTIC
from verification.arithmetic.balls import Floats
from verification.claims.formula import Formula, typeset
from verification.refusals import NotProved

Cells: TypeAlias = Mapping[str, NDArray[np.object_]]
"""For each name, its box in every cell."""
Size: TypeAlias = Callable[[Any], arb]

MAX_STEPS = 2000  # of a formula or its derivative
_RING = ("add", "sub", "mul", "neg", "number")  # finite balls stay finite
_IS_FINITE = methodcaller("is_finite")
_CAUSES = {
    **dict.fromkeys(("abs", "sign", "max", "min"), "a kink"),
    **dict.fromkeys(("div", "tan"), "a pole"),
    **dict.fromkeys(("log", "sqrt", "pow"), "a pole or a branch point"),
}


@dataclass(frozen=True)
class Care:
    """How hard to try for a bound."""

    tolerance: float
    """By what share it may exceed the largest value that is met."""
    rounds: int
    """Of cutting, for each name in the formula."""
    work: int
    """Operations on cells that are spent on it. Ten times as many, if it is far off."""


SHARP, FAIR = Care(0.05, 8, 10_000), Care(1.0, 8, 5000)
ROUGH = Care(100.0, 5, 1500)  # for a bound that a tiny factor follows


@lru_cache(maxsize=256)
def derivative(f: Formula, *names: str) -> Formula:
    found = derivative(f, *names[:-1]).derivative(names[-1]) if names else f
    if len(found.walk()) > MAX_STEPS:
        raise NotProved(f"f is too intricate: a derivative has more than {MAX_STEPS} operations")
    return found


def guarded(f: Formula, *names: str) -> Formula:
    """The derivative plus 0·f, which has no bound unless f itself is analytic."""
    return derivative(f, *names).apply("add", Formula.number(0).apply("mul", f)) if names else f


def supremum(formula: Formula, cells: Cells, care: Care, size: Size = abs) -> arb:
    """Bound its size. The bound is infinite unless the formula is analytic on every cell.

    Cells are cut until they are within the tolerance of the largest size at any midpoint.
    """
    cells = {name: cells[name] for name in sorted(formula.names | {"u"})}
    settled, reached, work, steps = -np.inf, -np.inf, 0, len(formula.walk())
    for remaining in reversed(range(care.rounds * len(formula.names) + 1)):
        both = {name: np.append(boxes, _each(acb.mid)(boxes)) for name, boxes in cells.items()}
        sizes, at_middles = np.split(_sizes(formula, both, size), 2)
        reached = max(reached, at_middles.max())
        is_coarse = sizes > reached + care.tolerance * abs(reached)
        work += 4 * steps * int(is_coarse.sum())
        budget = care.work * (1 if sizes.max() < 1000 * abs(reached) else 10)
        if not remaining or not is_coarse.any() or work > budget:
            break
        settled = max(settled, sizes[~is_coarse].max(initial=-np.inf))
        worst = {name: boxes[_first_largest(sizes)] for name, boxes in cells.items()}
        coarse = {name: boxes[is_coarse] for name, boxes in cells.items()}
        cells = _quartered(coarse, *_widest_way(formula, worst, size))
    return arb(max(settled, sizes.max()))


def _widest_way(formula: Formula, cell: dict[str, acb], size: Size) -> tuple[str, str]:
    """The name, and its part, whose width alone makes the size largest. Any choice is sound."""
    ways = [(name, part) for name in cell for part in ("real", "imag")]
    trials = {name: np.full(len(ways), box.mid()) for name, box in cell.items()}
    for k, (name, part) in enumerate(ways):
        trials[name][k] = _with_part(cell[name].mid(), part, getattr(cell[name], part))
    sizes = _sizes(formula, trials, size)
    return ways[_first_largest(sizes - sizes.min() if np.isfinite(sizes.min()) else sizes)]


def _first_largest(sizes: Floats) -> int:
    """Of those that are nearly equal, as mirror images are, every machine takes the same."""
    top = sizes.max()
    return int(np.argmax(sizes >= min(top * 0.999, top * 1.001)))


def obstacle(formula: Formula, cells: Cells) -> str:
    """Which part of it has no bound, in words."""
    unbounded = (n for n in formula.walk() if not supremum(n, cells, FAIR).is_finite())
    part = next(unbounded, formula)
    text = typeset(part, "unicode")
    return (
        f"{text[:60]}{'…' * (len(text) > 60)} may have {_CAUSES.get(part.op, 'too large a value')}"
    )


@cache
def _each(function: Callable[..., Any], arguments: int = 1) -> Any:
    return np.frompyfunc(function, arguments, 1)


def _sizes(formula: Formula, cells: Cells, size: Size) -> Floats:
    """For each cell an upper bound, which is infinite if any step is not finite there."""
    is_analytic = np.ones(len(cells["u"]), dtype=bool)

    def step(op: str, *arguments: Any) -> Any:
        boxes = _each(ANALYTIC[op], len(arguments))(*arguments)
        if op not in _RING:
            is_analytic[:] &= np.asarray(_each(_IS_FINITE)(boxes), dtype=bool)
        return boxes

    algebra: dict[str, Any] = {op: partial(step, op) for op in ANALYTIC} | {"pi": arb.pi}
    values = np.ravel(formula.evaluate(cells, algebra))
    bounds = np.nextafter([float(size(value).upper()) for value in values], np.inf)
    return np.where(is_analytic & (np.abs(bounds) < 1e300), bounds, np.inf)


def _quartered(cells: Cells, name: str, part: str) -> Cells:
    """Each cell as four, cut across the real or the imaginary part of one name."""

    parts = [
        _with_part(box, part, ball.mid() + ball.rad() * arb(side, 0.25))
        for side in (-0.75, -0.25, 0.25, 0.75)
        for box, ball in ((box, getattr(box, part)) for box in cells[name])
    ]
    return {other: np.tile(boxes, 4) for other, boxes in cells.items()} | {name: np.array(parts)}


def _with_part(box: acb, part: str, ball: arb) -> acb:
    return acb(ball, box.imag) if part == "real" else acb(box.real, ball)
