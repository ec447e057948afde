"""∂f/∂u of a user's f: given, by a complex step or by differences, and what it is at a kink."""

import warnings
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.sampling import Function, evaluate, samples
from continuation.problems.semilinear import Semilinear

Points = tuple[Array, ...]


class Cells(Protocol):
    """A product of rules with nodes and weights. Along a `folded` axis the weights are doubled."""

    @property
    def points(self) -> Points: ...

    @property
    def rules(self) -> list[tuple[Array, Array]]: ...

    @property
    def folded(self) -> tuple[bool, ...]: ...


@dataclass(frozen=True)
class Slope:
    """`analytic`: f takes complex u, and is analytic in it."""

    problem: Semilinear
    analytic: bool = False

    def __call__(self, x: Points, u: Array, parameter: float, step: Any = None) -> Array:
        f = self.problem.f
        if self.problem.derivative is not None:
            return evaluate(self.problem.derivative, x, u, parameter)
        if self.analytic:
            return _complex_step(f, x, u, parameter)
        step = 3e-6 * max(float(np.abs(u).max()), 1e-3) if step is None else step
        return _difference(f, x, u, parameter, step)

    def locally(self, x: Points, u: Array, parameter: float) -> Array:
        """For values of u that differ by orders of magnitude."""
        return self(x, u, parameter, 3e-6 * np.maximum(np.abs(u), 1e-3))

    def sides(self, x: Points, u: Array, parameter: float) -> list[Array]:
        """The slopes just above and just below a constant u. The one that is larger comes first."""
        nudge = 1e-7 * float(np.abs(u).max()) or 1e-10
        both = [self(x, u + shift, parameter, nudge / 2) for shift in (nudge, -nudge)]
        return sorted(both, key=lambda q: -np.nan_to_num(q.max(), nan=-np.inf))

    def across_kinks(self, grid: Cells, u: Array, parameter: float) -> Array:
        """Where a kink passes through the cell of a node, the mean of the slope over that cell.

        It changes continuously with u. If u rests on a kink, solutions of one sign leave first on
        the side of the larger slope, so that one is taken.
        """
        x = grid.points
        if is_constant(u):
            return self.sides(x, u, parameter)[0]
        squares = np.zeros(u.shape)
        for axis, (t, weights) in enumerate(grid.rules):
            widths = weights / (1 + grid.folded[axis])
            squares += (
                np.gradient(u, t, axis=axis) * widths.reshape(-1, *[1] * (u.ndim - axis - 1))
            ) ** 2
        reach = np.sqrt(squares) / 2 + 1e-7 * np.abs(u).max()
        slope, mean = self(x, u, parameter), _difference(self.problem.f, x, u, parameter, reach)
        # A larger change than the slope shows anywhere comes from a pole, not from a kink.
        change = np.abs(mean - slope)
        crossed = (change > 1e-3 * np.abs(slope).max()) & (change <= 2 * np.ptp(slope))
        return np.where(crossed, mean, slope)


def is_constant(u: Array) -> bool:
    return bool(np.ptp(u) <= 1e-9 * np.abs(u).max())


def studied(problem: Semilinear, low: float, high: float) -> Slope:
    """Use a complex step, which is exact, if it agrees with differences; check a given slope."""
    if problem.formula is not None:
        return Slope(problem)
    f, analytic = problem.f, problem.derivative is None
    for x, u, parameter in samples(problem.box, low, high, 5, 20):
        step = 1e-6 * np.maximum(np.abs(u), 1e-2)
        values, rough = evaluate(f, x, u, parameter), _difference(f, x, u, parameter, step)
        noise = 1e-14 * np.abs(values) / step
        # Where two steps or two sides disagree, f has a kink or varies too fast for a comparison.
        smooth = _close(rough, _difference(f, x, u, parameter, 3 * step), noise, 1e-5)
        smooth &= _close((evaluate(f, x, u + step, parameter) - values) / step, rough, noise, 0.01)
        if problem.derivative is not None:
            given = evaluate(problem.derivative, x, u, parameter)
            if np.mean(smooth & ~_close(given, rough, noise, 1e-3)) > 0.05:
                raise InputError("the derivative does not agree with differences of f in u")
        elif analytic:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("error")
                    exact = _complex_step(f, x, u, parameter)
                analytic &= bool(_close(exact, rough, noise, 1e-4)[smooth].all())
                analytic &= bool(np.isfinite(exact[np.isfinite(rough)]).all())
            except (TypeError, ValueError, Warning):
                analytic = False
    return Slope(problem, analytic)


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
