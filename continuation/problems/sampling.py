"""Calling a user's function, whatever it does with arrays and with values outside its domain."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.domain import Domain
from continuation.problems.typed import Typed

Function = Callable[[tuple[Array, ...], Array, float], Any]


def evaluate(f: Function, x: tuple[Array, ...], u: Array, parameter: float) -> Array:
    """The values of a user's function, with NaN wherever it is not defined."""
    if isinstance(f, Typed):
        values = f(x, u, parameter)
        return values if np.shape(values) == u.shape else np.broadcast_to(values, u.shape)
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(_or_nan(f, x, u.copy(), parameter))
        except (TypeError, ValueError) as error:
            if not _wants_numbers(error):
                raise
            values = _pointwise(f, x, u, parameter)
    if values.dtype.kind not in "biufc":
        raise InputError(f"f must return numbers, not {values.ravel()[:1].tolist()}")
    if values.dtype.kind == "c" and u.dtype.kind != "c":
        values = np.where(values.imag == 0, values.real, np.nan)
    try:
        return np.broadcast_to(values.astype(u.dtype, copy=False), u.shape)
    except ValueError:
        raise InputError(
            f"f returned an array of shape {values.shape} for u of shape {u.shape}; "
            "x is a tuple of coordinate arrays, so the first coordinate is x[0]"
        ) from None


def _or_nan(f: Function, x: Any, u: Any, parameter: float) -> Any:
    try:
        return f(x, u, parameter)
    except ArithmeticError:
        return np.nan
    except ValueError as error:
        # The wording of `math` changed in Python 3.14.
        if not str(error).startswith(("math domain error", "expected a ")):
            raise
        return np.nan


def _wants_numbers(error: Exception) -> bool:
    """Whether NumPy has refused an array as one number, as in `math.exp(u)` or `if u > 0`."""
    return "truth value of an array" in str(error) or "converted to Python scalar" in str(error)


def _pointwise(f: Function, x: tuple[Array, ...], u: Array, parameter: float) -> Any:
    points = zip(*(np.broadcast_to(c, u.shape).ravel().tolist() for c in x), strict=True)
    pairs = zip(points, u.ravel().tolist(), strict=True)
    try:
        return np.reshape([_or_nan(f, *pair, parameter) for pair in pairs], u.shape)
    except (TypeError, ValueError, AttributeError, IndexError) as error:
        raise InputError(
            f"f works neither on arrays nor on numbers ({error}); u is an array, "
            "so write np.exp for math.exp, and np.where for if"
        ) from error


def samples(
    domain: Domain, low: float, high: float, parameters: int, points: int
) -> Iterator[tuple[tuple[Array, ...], Array, float]]:
    """Scattered arguments for f, always the same. Each row of u has one order of magnitude."""
    levels = np.array([0, 1e-3, -0.03, 0.3, -1, 1, 3, -10, 100, -1e4])[:, None]
    irrational = np.sqrt([2.0, 3.0, 5.0, 7.0])
    for k in range(parameters):
        numbers = np.arange(1, len(levels) * points + 1).reshape(-1, points) + 7919.0 * k
        *unit, spread = (numbers * step % 1 for step in irrational)
        x = tuple(a + (b - a) * t for (a, b), t in zip(domain.bounds, unit, strict=False))
        fraction = k if k < 2 else (k - 2 + (k * irrational[0]) % 1) / (parameters - 2)
        yield x, levels * (0.5 + spread), min(float(low + fraction * (high - low)), high)
