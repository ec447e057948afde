"""A user's equation on a box, with its boundary conditions."""

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import Any, Self, cast

import numpy as np

from continuation.discretisation.box.accuracy import (
    kink_doubts,
    narrowness_doubts,
    quadrature_doubts,
    relative_error,
)
from continuation.discretisation.box.axis_basis import axis_basis, ends_of, whole_basis
from continuation.discretisation.box.boundary_data import BoundaryData
from continuation.discretisation.box.checked import Checked
from continuation.discretisation.box.galerkin import BoxEquation
from continuation.discretisation.box.polynomial import Polynomial, squared_norms
from continuation.discretisation.box.roughness import Roughness, survey
from continuation.discretisation.box.space import Grid, Setting, Space
from continuation.discretisation.equation import Equation, Grading, Size
from continuation.discretisation.shared.doubts import JUMP
from continuation.discretisation.shared.first_solution import crossing_constants, first_solution
from continuation.discretisation.shared.jumps import has_jumps
from continuation.discretisation.shared.slopes import Slope, studied
from continuation.engine.model import Array, norm
from continuation.engine.point import Frame, Point
from continuation.problems.invariance import Elements, declared
from continuation.problems.sampling import Function, evaluate
from continuation.problems.semilinear import Semilinear
from continuation.problems.symmetry import Symmetry
from continuation.problems.typed import Typed, has_kinks
from verification.claims.formula import typeset

FIRST_SIZE = {1: 64, 2: 32, 3: 16}


class SemilinearEquation(BoxEquation):
    problem: Semilinear

    def __init__(self, problem: Semilinear, elements: Elements) -> None:
        super().__init__(problem, elements)
        self.setting = _setting(problem)
        self.slope, self.roughness = Slope(problem), Roughness()
        self._range = 0.0, 0.0
        f = f"f(x, u, {self.symbol})"
        f = f if problem.formula is None else typeset(problem.formula, "unicode")
        self.title = ", ".join(
            filter(None, [f"−Δu = {f} on {self.box.name}", problem.boundary_text])
        )

    def __reduce__(self) -> tuple[Any, ...]:
        learnt = {name: vars(self)[name] for name in ("slope", "roughness", "_range")}
        return *super().__reduce__(), learnt

    @classmethod
    def restored(cls, problem: Semilinear, description: Any, low: float, high: float) -> Self:
        listed = [Symmetry.from_row(row) for row in np.asarray(description)[:96].tolist()]
        equation = cls(problem, problem.confirmed(declared(problem.box, listed), low, high))
        if problem.solvable:
            equation.check_range(low, high)
        return equation

    def sibling(self, problem: Semilinear, others: Sequence[Equation]) -> Self:
        equation = super().sibling(problem, others)
        family: list[SemilinearEquation] = [
            self,
            *(each for each in others if isinstance(each, SemilinearEquation)),
        ]
        equation._range = self._range
        if any(each.roughness for each in family):
            equation._survey()
        equation.slope = Slope(problem, all(each.slope.analytic for each in family))
        return equation

    def check_range(self, low: float, high: float) -> None:
        self._range = low, high
        with np.errstate(all="ignore"):
            self.slope = studied(self.problem, low, high)
            self._survey()
            if self.axes > 1 and not self.problem.boundary.is_homogeneous:
                data = BoundaryData(self.box, self.problem.boundary, (16,) * self.axes)
                for parameter in (low, low + 0.618 * (high - low), high):
                    data.check_corners(parameter)

    def _survey(self) -> None:
        """Choose the quadrature from how smooth f is, in x and in u."""
        (low, high), formula, f = self._range, self.problem.formula, self.problem.f
        found = Roughness()
        if formula is None or formula.names & {*"xyzr"}:
            # The kinks of a formula's parts lead to features that are too narrow to be seen.
            parts = (
                [n for n in formula.walk() if n.op == "abs" and "u" not in n.names]
                if formula
                else []
            )
            functions: list[Function] = [f, *(Typed(part, self.box) for part in parts[:8])]
            parameters = [low, low + 0.382 * (high - low), high]
            mirrored = any(any(g.flips) for g in self.elements)
            found = survey(functions, self.box, parameters, self.ties, mirrored)
        may_kink = formula is None or has_kinks(formula, "u")
        jumps = may_kink and has_jumps(f, self.box, low, high)
        kinked = jumps or (may_kink and has_jumps(self.slope.locally, self.box, low, high))
        values = (each.value for each in self.problem.boundary.conditions if self.axes > 1)
        narrow = any(found.edges) or any(has_kinks(value, *"xyzr") for value in values)
        self.roughness = Roughness(found.edges, found.loose or kinked, kinked, jumps, narrow)

    def _discretised(self, size: Size, grading: Grading, precise: bool) -> Checked:
        panels = self.roughness.panels(size)
        counts = tuple(
            (24 if precise else 16) * (len(edges) - 1) if edges else count
            for edges, count in zip(panels, self._counts(size, precise), strict=True)
        )
        return Checked(self, Space(self.box.sides, size, counts, self.setting, panels), precise)

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return grid.weights * evaluate(self.problem.f, grid.points, u, parameter)

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        if self.roughness.kinked:
            return grid.weights * self.slope.across_kinks(grid, u, parameter)
        return grid.weights * self.slope(grid.points, u, parameter)

    @classmethod
    def field(cls, problem: Semilinear, coefficients: Array, parameter: float | None) -> Polynomial:
        if problem.boundary.is_zero:
            return super().field(problem, coefficients, parameter)
        data = BoundaryData(problem.box, problem.boundary, coefficients.shape)
        return Polynomial(problem.box, data.whole(coefficients, parameter), whole_basis)

    def h1_norm(self, point: Point) -> float:
        if self.problem.boundary.is_zero:
            return norm(point.u)
        own = cast(Checked, point.model).coefficients(point.u)
        whole = self.field(self.problem, own, point.parameter).coefficients
        square, energies = squared_norms(self.box.sides, whole)
        return sqrt(sum(map(np.sum, energies)) + square * self.problem.boundary.admits_constants)

    def asymmetry(self, point: Point) -> float:
        """The lift has every symmetry, so it adds to the norm alone."""
        share = norm(point.u) / cast(Checked, point.model).magnitude(point)
        return super().asymmetry(point) * share

    def error(self, point: Point) -> float:
        with np.errstate(all="ignore"):
            return relative_error(point) if self.problem.solvable else super().error(point)

    def doubts(self, points: Sequence[Point]) -> list[str]:
        name = self.symbol
        with np.errstate(all="ignore"):
            found = quadrature_doubts(points, name) + [JUMP] * self.roughness.jumps
            found += narrowness_doubts(points, name) if self.roughness.narrow else []
            return found + (kink_doubts(points, self.slope, name) if self.roughness.kinked else [])

    def guesses(self, frame: Frame, known: Sequence[Point]) -> Iterator[Point]:
        """Other solutions may need more polynomials than the known ones."""
        least = self.model((FIRST_SIZE[self.axes],) * self.axes)
        finer = [p.moved(max(p.model, least, key=lambda model: model.unknowns)) for p in known]
        return super().guesses(frame, finer)

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        model = self.model((FIRST_SIZE[self.axes],) * self.axes)
        yield first_solution(model, frame, start, guess)
        if guess is None:
            yield from crossing_constants(model, frame)


def _setting(problem: Semilinear) -> Setting:
    """The shift makes the inner product positive, and scales with the box as −Δ does."""
    box, shift = problem.box, 0.0
    ends = ends_of(box, problem.boundary)
    if problem.boundary.admits_constants or any((a or 0) < 0 for pair in ends for a in pair):
        axes = zip(ends, box.sides, strict=True)
        lowest = sum(axis_basis(64, pair).eigenvalues[0] / side**2 for pair, side in axes)
        shift = 1 / max(box.sides) ** 2 + 2 * max(-float(lowest), 0.0)
    return Setting(tuple(low for low, _ in box.bounds), ends, shift)
