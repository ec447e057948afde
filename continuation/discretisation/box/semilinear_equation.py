"""A user's equation on a grid, and where its trace starts."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np

from continuation.discretisation.box.galerkin import BoxEquation
from continuation.discretisation.box.space import Grid
from continuation.discretisation.equation import Equation
from continuation.engine.corrector import damped_newton, suitable
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, norm
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised
from continuation.errors import InputError
from continuation.problems.semilinear import Function, Semilinear, absent, evaluate, samples
from continuation.problems.symmetry import Symmetry

FIRST_SIZE = {1: 64, 2: 32, 3: 16}


class SemilinearEquation(BoxEquation):
    problem: Semilinear
    analytic = False
    """Whether f takes complex u, and is analytic in it."""

    @classmethod
    def restored(cls, problem: Semilinear, description: Any, low: float, high: float) -> Self:
        d, rows = problem.box.dimension, np.asarray(description)[:96].tolist()
        listed = [Symmetry(tuple(r[:d]), tuple(map(bool, r[d:-1])), r[-1]) for r in rows]
        elements = Semilinear(problem.box, absent, symmetry=listed).symmetries(low, high)
        equation = cls(problem, elements)
        if problem.solvable:
            equation.check_range(low, high)
        return equation

    def sibling(self, problem: Semilinear, others: Sequence[Equation]) -> Self:
        equation = super().sibling(problem, others)
        equation.analytic = all(getattr(each, "analytic", False) for each in (self, *others))
        return equation

    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        return grid.weights * evaluate(self.problem.f, grid.points, u, parameter)

    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        f, x = self.problem.f, grid.points
        if self.problem.derivative is not None:
            return grid.weights * evaluate(self.problem.derivative, x, u, parameter)
        if self.analytic:
            return grid.weights * _complex_step(f, x, u, parameter)
        step = 3e-6 * max(float(np.abs(u).max()), 1e-3)
        return grid.weights * _difference(f, x, u, parameter, step)

    def check_range(self, low: float, high: float) -> None:
        """Use a complex step, which is exact, if it agrees with differences; check a given one."""
        problem = self.problem
        self.analytic = problem.derivative is None
        for x, u, parameter in samples(self.box, low, high, 5, 20):
            step = 1e-6 * np.maximum(np.abs(u), 1e-2)
            rough = _difference(problem.f, x, u, parameter, step)
            noise = 1e-14 * np.abs(evaluate(problem.f, x, u, parameter)) / step
            # Where two steps disagree, f has a kink or varies too fast for a comparison.
            smooth = _close(rough, _difference(problem.f, x, u, parameter, 3 * step), noise, 1e-5)
            if problem.derivative is not None:
                given = evaluate(problem.derivative, x, u, parameter)
                if np.mean(smooth & ~_close(given, rough, noise, 1e-3)) > 0.05:
                    raise InputError("the derivative does not agree with differences of f in u")
                continue
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("error")
                    exact = _complex_step(problem.f, x, u, parameter)
                self.analytic &= bool(_close(exact, rough, noise, 1e-4)[smooth].all())
                self.analytic &= bool(np.isfinite(exact[np.isfinite(rough)]).all())
            except (TypeError, ValueError, Warning):
                self.analytic = False

    def guesses(self, frame: Frame, known: Sequence[Point]) -> Iterator[Point]:
        """Other solutions may need more polynomials than the known ones."""
        least = self.model((FIRST_SIZE[self.axes],) * self.axes)
        finer = [p.moved(max(p.model, least, key=lambda model: model.unknowns)) for p in known]
        return super().guesses(frame, finer)

    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        model = self.model((FIRST_SIZE[self.box.dimension],) * self.box.dimension)
        x = model.sectors(TRIVIAL)[0].grid.points
        u = model.space.projection(_guessed_values(guess, x))
        point = symmetrised(at_rest(model, TRIVIAL, u, start), 1e-9 * norm(u))
        while True:
            point = damped_newton(frame, point)
            finer = suitable(point, frame.tolerance)
            if finer.unknowns <= point.model.unknowns:
                yield point
                return
            point = point.moved(finer)


def _guessed_values(guess: Any, x: tuple[Array, ...]) -> Array:
    if hasattr(guess, "coefficients"):  # a Solution
        guess = guess(*x)
    elif callable(guess):
        guess = guess(x)
    try:
        values = np.broadcast_to(np.asarray(0 if guess is None else guess, float), x[0].shape)
    except (TypeError, ValueError):
        raise InputError(
            "the guess must be a number, a Solution, or a function of x (a tuple of coordinate "
            "arrays) that returns an array of their shape"
        ) from None
    if not np.isfinite(values).all():
        raise InputError("the guess is not finite everywhere in the box")
    return values


def _complex_step(f: Function, x: tuple[Array, ...], u: Array, parameter: float) -> Array:
    return evaluate(f, x, u + 1e-80j, parameter).imag * 1e80  # type: ignore[arg-type]


def _difference(
    f: Function, x: tuple[Array, ...], u: Array, parameter: float, step: float | Array
) -> Array:
    """A central difference, or a one-sided one where f is not defined on the other side."""
    above, below = (evaluate(f, x, u + shift, parameter) for shift in (step, -step))
    with np.errstate(all="ignore"):
        slope = (above - below) / (2 * step)
        if np.isfinite(slope).all():
            return slope
        middle = evaluate(f, x, u, parameter)
        sided = np.where(np.isfinite(above), above - middle, middle - below) / step
        return np.where(np.isfinite(slope), slope, sided)


def _close(first: Array, second: Array, noise: Array, tolerance: float) -> Any:
    with np.errstate(all="ignore"):
        return np.abs(first - second) <= tolerance * np.abs(second) + noise + 1e-12
