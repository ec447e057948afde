"""Which symmetries of a box leave an equation and its boundary conditions unchanged.

A formula is asked first. Samples decide for a function, and where the formula does not.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from continuation.engine.group import closure
from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.boundary import Boundary
from continuation.problems.box import Box
from continuation.problems.domain import Domain
from continuation.problems.sampling import Function, evaluate, samples
from continuation.problems.symmetry import Symmetry, box_symmetries, in_order
from continuation.problems.typed import Typed, has_kinks
from verification.claims.formula import Formula, provably_equal

Elements = tuple[Symmetry, ...]

EXACT, ROUGH = 1e-11, 1e-3
"""A declared symmetry may hold only roughly, but a plainly false one gives false solutions."""


@dataclass(frozen=True)
class Invariance:
    box: Box
    low: float
    high: float
    tolerance: float

    def of_source(self, f: Function, elements: Elements) -> Elements:
        """The elements that f respects."""
        formula = f.formula if isinstance(f, Typed) else None
        # Samples could miss the one small region of a broken formula that lacks the symmetry.
        trusted = not (formula and self.tolerance == EXACT and has_kinks(formula, *"xyzr"))
        drawn: list[tuple[tuple[Array, ...], Array, float, Array]] = []

        def holds(g: Symmetry) -> bool:
            if formula and self._shown(g, formula, formula, {}):
                return True
            if trusted and not drawn:
                places = samples(self.box, self.low, self.high, 24, 200)
                drawn.extend((*place, evaluate(f, *place)) for place in places)
            return trusted and all(
                self._agree(values, self._image(g, f, x, u, at)) for x, u, at, values in drawn
            )

        # Products of symmetries are symmetries, and one of them times anything else is none.
        generators: list[Symmetry] = []
        group, failed = [elements[0]], set[Symmetry]()
        for g in elements:
            if g in group or any(g.after(h) in failed for h in group):
                continue
            if holds(g):
                generators.append(g)
                group = closure(elements[0], generators, Symmetry.after)
            else:
                failed.add(g)
        return tuple(g for g in elements if g in group)

    def of_boundary(self, boundary: Boundary, elements: Elements) -> Elements:
        """The elements that map each face to one with the same condition."""
        faces = range(0 if boundary.is_zero else len(boundary.conditions))
        return tuple(g for g in elements if all(self._keeps(g, boundary, k) for k in faces))

    def _keeps(self, g: Symmetry, boundary: Boundary, face: int) -> bool:
        axis, end = divmod(face, 2)
        own, other = (
            boundary.conditions[k] for k in (face, 2 * g.axes[axis] + (end ^ g.flips[axis]))
        )
        if len({each.robin and float(each.robin) for each in (own, other)}) > 1:
            return False
        if self._shown(g, own.value, other.value, {"xyz"[axis]: self.box.exact_bounds[axis][end]}):
            return True
        first, second = Typed(own.value, self.box), Typed(other.value, self.box)
        for inside, u, parameter in samples(self.box, self.low, self.high, 8, 200):
            x = (*inside[:axis], np.full(u.shape, self.box.bounds[axis][end]), *inside[axis + 1 :])
            values = evaluate(first, x, u, parameter)
            if not self._agree(values, self._image(g, second, x, u, parameter)):
                return False
        return True

    def _shown(self, g: Symmetry, own: Formula, other: Formula, face: dict[str, Formula]) -> bool:
        """Whether the formulas show that `own` is the image of `other`. Every g keeps r."""
        moved = {"u": Formula.name("u") * g.sign}
        for axis, (target, flip) in enumerate(zip(g.axes, g.flips, strict=True)):
            x, (low, high) = Formula.name("xyz"[axis]), self.box.exact_bounds[axis]
            moved["xyz"[target]] = self.box.exact_bounds[target][0] + (
                high - x if flip else x - low
            )
        image = other.substitute(moved) * g.sign
        return provably_equal(own.substitute(face), image.substitute(face))

    def _image(self, g: Symmetry, f: Function, x: tuple[Array, ...], u: Array, at: float) -> Array:
        return g.sign * evaluate(f, g.source(x, self.box.bounds), g.sign * u, at)

    def _agree(self, first: Array, second: Array) -> bool:
        finite = np.isfinite(first)
        if not np.array_equal(finite, np.isfinite(second)):
            return False
        first, second = np.where(finite, first, 0), np.where(finite, second, 0)
        size = np.abs(first).max(axis=1, keepdims=True)
        return bool(np.all(np.abs(first / 2 - second / 2) <= self.tolerance * size))


def declared(box: Domain, symmetry: object) -> tuple[Symmetry, ...]:
    if not isinstance(box, Box):
        raise InputError(f"symmetries can be declared on a box, and not on {box.name}")
    possible = box_symmetries(box)
    if symmetry is False or symmetry == "none":
        return possible[:1]
    if symmetry is True or symmetry == "box":
        return tuple(g for g in possible if g.sign > 0)
    if isinstance(symmetry, str) or not isinstance(symmetry, Iterable):
        raise InputError(f'symmetry must be "none", "box" or a list of Symmetry, not {symmetry!r}')
    generators = list(symmetry)
    for element in generators:
        if element not in possible:
            raise InputError(f"{element!r} is not a symmetry of {box!r}")
    known = [possible[possible.index(element)] for element in generators]
    return in_order(closure(possible[0], known, Symmetry.after))
