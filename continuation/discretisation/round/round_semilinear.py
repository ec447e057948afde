"""A user's equation on a disc or a ball, with its boundary condition."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import hypot, sqrt
from typing import Any, Self, cast

import numpy as np

from continuation.discretisation.equation import Size
from continuation.discretisation.round.round_equation import RoundEquation
from continuation.discretisation.round.round_model import RoundModel
from continuation.discretisation.round.round_space import Grid, RoundSpace
from continuation.discretisation.round.zernike import exponents, in_zernike
from continuation.discretisation.shared.doubts import (
    CHECKED_POINTS,
    DOUBTFUL,
    JUMP,
    on_a_kink,
    too_rough,
)
from continuation.discretisation.shared.first_solution import crossing_constants, first_solution
from continuation.discretisation.shared.jumps import has_jumps
from continuation.discretisation.shared.resolution import SIZES, SMOOTH
from continuation.discretisation.shared.slopes import Slope, is_constant, studied
from continuation.engine.corrector import newton_step, residual
from continuation.engine.model import Array, Failure, norm
from continuation.engine.point import Frame, Point
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.invariance import EXACT, Invariance
from continuation.problems.sampling import Function, evaluate, samples
from continuation.problems.semilinear import Semilinear
from continuation.problems.symmetry import Symmetry
from continuation.problems.typed import Typed, has_kinks
from verification.claims.formula import Formula, provably_equal, typeset

FIRST_SIZE = (24, 32)


class RoundSemilinear(RoundEquation):
    problem: Semilinear
    # Many branches concentrate without end. Each step then costs more, and eigenvalues tend to
    # zero, which the usual error at the largest size would flip.
    most_terms, most_unknowns = 256, 2**13
    allowance = SMOOTH._replace(useless=1e-4)

    def __init__(self, problem: Semilinear, odd: bool) -> None:
        super().__init__(problem, odd)
        (condition,) = problem.boundary.conditions
        formula, radius = problem.formula, self.shape.radius
        self._robin = None if condition.robin is None else float(condition.robin) * radius
        self._varies = formula is None or bool(formula.names & {*"xyzr"})
        self._may_kink = formula is None or has_kinks(formula, "u")
        rim = None if self._robin is None else max(self._robin, 1.0)
        self.shape = self.shape._replace(rim=rim, in_squares=_is_even_in_r(formula))
        self.slope, self._jumps = Slope(problem), False
        self._data: tuple[float, float] = np.nan, np.nan
        f = f"f(x, u, {self.symbol})" if formula is None else typeset(formula, "unicode")
        parts = f"−Δu = {f} on {problem.domain.name}", problem.boundary_text
        self.title = ", ".join(filter(None, parts))

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"slope": self.slope, "_jumps": self._jumps}

    @classmethod
    def over(cls, problem: Semilinear, low: float, high: float) -> Self:
        domain, box = problem.domain, Box(*problem.domain.bounds)
        value = Typed(problem.boundary.conditions[0].value, domain)
        signs = [Symmetry.identity(domain.dimension)._replace(sign=sign) for sign in (1, -1)]
        with np.errstate(all="ignore"):
            _require_radial(problem, problem.f, "f", low, high)
            _require_radial(problem, value, "the boundary's value", low, high)
            kept = Invariance(box, low, high, EXACT).of_source(problem.f, tuple(signs))
            equation = cls(problem, len(kept) > 1 and problem.boundary.is_homogeneous)
            equation.slope = studied(problem, low, high)
            equation._jumps = equation._may_kink and has_jumps(problem.f, domain, low, high)
        return equation

    @classmethod
    def restored(cls, problem: Semilinear, description: Any, low: float, high: float) -> Self:
        return (
            cls.over(problem, low, high) if problem.solvable else cls(problem, len(description) > 1)
        )

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return grid.weights * evaluate(self.problem.f, grid.points, u, parameter)

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        if self._may_kink and is_constant(u):
            above, below = self.slope.sides(grid.points, u, parameter)
            if np.abs(above - below).max() > 1e-3 * np.abs(above).max():
                return grid.weights * above
        return grid.weights * self.slope(grid.points, u, parameter)

    def _given(self, parameter: float) -> float:
        if self._data[0] != parameter:
            self._data = parameter, _boundary_value(self.problem, parameter)
        return self._data[1]

    def lift(self, parameter: float) -> float:
        return self._given(parameter) if self._robin is None else 0.0

    def flux(self, parameter: float) -> float:
        area = self.group.areas(1)[0] * self.shape.radius ** (self.group.dimension - 1)
        return 0.0 if self._robin is None else float(area * self._given(parameter))

    def boundary_form(self, space: RoundSpace) -> Array:
        form, degrees = np.ones(space.size), np.arange(space.size[1])
        if self._robin is not None and self.shape.rim is not None:
            form[..., 0] = (degrees + self._robin) / (degrees + self.shape.rim)
        return form.ravel()

    @classmethod
    def terms(cls, problem: Semilinear, coefficients: Array, parameter: float | None) -> Array:
        free = problem.boundary.admits_constants
        terms = in_zernike(coefficients, free)
        if not free and parameter is not None:
            terms[0, 0, 0] += _boundary_value(problem, parameter)
        return terms

    def h1_norm(self, point: Point) -> float:
        if self.shape.rim is None:
            return norm(point.u)
        model, dimension = cast(RoundModel, point.model), self.group.dimension
        _, degrees, count = model.size
        slopes = point.u.reshape(model.size) ** 2
        slopes[..., 0] *= np.arange(degrees) / (np.arange(degrees) + self.shape.rim)
        masses = self.group.areas(degrees)[:, None] * self.shape.radius**dimension
        masses = masses / (2 * (2 * np.arange(count) + exponents(degrees, dimension) + 1))
        squares = in_zernike(model.coefficients(point.u), free=True) ** 2 * masses
        return sqrt(slopes.sum() + squares.sum())

    def _magnitude(self, point: Point) -> float:
        lift = self.lift(point.parameter) / cast(RoundModel, point.model).space.scale[0, 0]
        return hypot(norm(point.u), 1e-3 * lift) or 1.0

    def disagreement(self, point: Point) -> float:
        """How much the residual, or the Jacobian on one hump, changes with more nodes."""
        model = cast(RoundModel, point.model)
        other = self.model(model.size, precise=not model.precise)
        found = []
        for each in (model, other):
            block = each.jacobian(point.u, point.parameter, point.symmetry)[0]
            value = each.residual(point.u, point.parameter, point.symmetry) / self._magnitude(point)
            found.append((value, block.apply(model.noise(1)[:, block.index])[0]))
        (value, image), (other_value, other_image) = found
        return max(norm(value - other_value), norm(image - other_image) / (10 + norm(image)))

    def integrable(self, point: Point, size: Size, tolerance: float) -> Size:
        """A feature in r may lie between the nodes, so they are raised until two rules agree."""
        current = cast(RoundModel, point.model).size
        with suppress(Failure):
            if self._varies and (excess := self.disagreement(point) / tolerance) > 0.8:
                larger = [n for n in SIZES if n > current[2] and self.allows((current[1], n))]
                raised = larger[:2][-1:] * (SMOOTH.slack < excess < np.inf)
                return (*current[:2], *raised) if raised else current
        return size

    def error(self, point: Point) -> float:
        """Also from a Newton step with half as many polynomials again, and other nodes."""
        if not self.problem.solvable:
            return super().error(point)
        layers, *sizes = cast(RoundModel, point.model).size
        finer = point.moved(self.model((layers, *(3 * m // 2 for m in sizes)), precise=True))
        with np.errstate(all="ignore"):
            try:
                step = residual(finer)
                if point.mu is None or np.abs(point.mu).min() > 1e-5:
                    step = max(step, newton_step(finer, step, 1e-3 * norm(step)), key=norm)
            except Failure:
                return 1.0
        return max(super().error(point), 2.5 * norm(step) / self._magnitude(point))

    def doubts(self, points: Sequence[Point]) -> list[str]:
        misses = {}
        for point in points[:: 1 + len(points) // CHECKED_POINTS]:
            with np.errstate(all="ignore"), suppress(Failure):
                if DOUBTFUL < (miss := self.disagreement(point)) < np.inf:
                    misses[point.parameter] = miss
        kinks = [point.parameter for point in points if self._rests_on_a_kink(point)]
        found = too_rough(misses, self.symbol) + on_a_kink(kinks, self.symbol)
        return found + [JUMP] * self._jumps

    def _rests_on_a_kink(self, point: Point) -> bool:
        """Whether it is constant, and the other side of a kink may have solutions too."""
        if not self._may_kink:
            return False
        model = cast(RoundModel, point.model)
        own = model.sectors(point.symmetry)[0]
        u = model.values(own, point.u, point.parameter)
        upper, lower = self.slope.sides(own.grid.points, u, point.parameter)
        is_kinked = is_constant(u) and np.abs(upper - lower).max() > 1e-3 * np.abs(upper).max()
        return bool(is_kinked and (point.index > 1 or lower.max() > 1e-6 * np.abs(upper).max()))

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        model = self.model((self.group.layers, *FIRST_SIZE))
        yield self.upright(first_solution(model, frame, start, guess))
        if guess is None:
            yield from crossing_constants(model, frame)


def _is_even_in_r(formula: Formula | None) -> bool:
    if formula is None or formula.names & {*"xyz"} or has_kinks(formula, "r"):
        return False
    return provably_equal(formula, formula.substitute({"r": -Formula.name("r")}))


def _boundary_value(problem: Semilinear, parameter: float) -> float:
    if problem.boundary.is_homogeneous:
        return 0.0
    domain = problem.domain
    x = tuple(np.eye(domain.dimension, 1) * domain.bounds[0][1])
    value = Typed(problem.boundary.conditions[0].value, domain)
    return float(evaluate(value, x, np.zeros(1), parameter)[0])


def _require_radial(problem: Semilinear, f: Function, name: str, low: float, high: float) -> None:
    """Compare f at scattered points with f at the same distances along the first axis."""
    if isinstance(f, Typed) and not f.formula.names & {*"xyz"}:
        return
    domain = problem.domain
    for x, u, parameter in samples(domain, low, high, 12, 200):
        x = tuple(c * np.minimum(1, domain.bounds[0][1] / np.linalg.norm(x, axis=0)) for c in x)
        on_axis = np.linalg.norm(x, axis=0), *(0 * c for c in x[1:])
        both = np.array([evaluate(f, place, u, parameter) for place in (x, on_axis)])
        both[:, ~np.isfinite(both).any(axis=0)] = 0
        if not (np.abs(both[0] - both[1]) <= 1e-9 * np.abs(both[0]).max(axis=1)[:, None]).all():
            raise InputError(
                f"on {domain.name}, {name} may depend on the place only through r, the distance "
                "from the centre"
            )
