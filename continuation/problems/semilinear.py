"""A user's equation −Δu = f(x, u, λ) on a box, and the detection of its symmetries."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, ClassVar, Self

import numpy as np

from continuation.engine.group import closure
from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.box import Box
from continuation.problems.inputs import NOT_STORED
from continuation.problems.symmetry import Symmetry, box_symmetries, in_order

Function = Callable[[tuple[Array, ...], Array, float], Any]


@dataclass(frozen=True)
class Semilinear:
    """−Δu = f(x, u, λ) in a box, with u = 0 on its boundary.

    `f` takes a tuple of coordinate arrays, an array of values and a number. `derivative` is ∂f/∂u
    in the same form, and is optional. `symmetry` is found by sampling f unless it is given:
    "none", "box" for every symmetry of the box, or a list of `Symmetry` that generate the group.
    """

    box: Box
    f: Function
    derivative: Function | None = None
    symmetry: str | bool | Iterable[Symmetry] | None = field(default=None, kw_only=True)

    kind: ClassVar[str] = "semilinear"
    parameter_name: ClassVar[str] = "λ"

    def __post_init__(self) -> None:
        if not isinstance(self.box, Box):
            raise InputError(f"the domain must be a Box, such as Box(1, 1), not {self.box!r}")
        if not callable(self.f) or not (self.derivative is None or callable(self.derivative)):
            raise InputError("f and its derivative must be functions of (x, u, lam)")
        for function in filter(None, (self.f, self.derivative)):
            try:
                signature(function).bind(None, None, None)
            except TypeError:
                raise InputError("f and its derivative take three arguments: (x, u, lam)") from None
            except ValueError:  # a compiled function need not tell its signature
                pass
        if self.symmetry is not None:
            object.__setattr__(self, "symmetry", _declared(self.box, self.symmetry))

    @property
    def domain(self) -> Box:
        return self.box

    def record(self) -> dict[str, Any]:
        return {"kind": self.kind, **self.domain.record()}

    @classmethod
    def from_record(cls, record: Mapping[str, Any], domain: Any) -> Self:
        return cls(domain, absent)

    @property
    def solvable(self) -> bool:
        """False for the problem of a diagram that was loaded without its function."""
        return self.f is not absent

    def symmetries(self, low: float, high: float) -> tuple[Symmetry, ...]:
        """Those under which f is invariant, on a sample of x, of u and of the whole range."""
        if not isinstance(self.symmetry, tuple):
            found = self._invariant(box_symmetries(self.box), low, high, 1e-11)
            closed = all(g.after(h) in found for g in found for h in found[:8])
            return found if closed else found[:1]
        # A declared symmetry may hold only roughly, but a plainly false one gives false solutions.
        if self.solvable and self._invariant(self.symmetry, low, high, 1e-3) != self.symmetry:
            raise InputError("f does not have the declared symmetry")
        return self.symmetry

    def _invariant(
        self, found: tuple[Symmetry, ...], low: float, high: float, tolerance: float
    ) -> tuple[Symmetry, ...]:
        for x, u, parameter in samples(self.box, low, high, 24, 200):
            values = evaluate(self.f, x, u, parameter)
            found = tuple(
                g
                for g in found
                if _agree(
                    values,
                    g.sign * evaluate(self.f, g.source(x, self.box.sides), g.sign * u, parameter),
                    tolerance,
                )
            )
        return found

    def __repr__(self) -> str:
        return f"Semilinear({self.box!r}, f)"


def absent(x: tuple[Array, ...], u: Array, parameter: float) -> Any:
    raise InputError(NOT_STORED)


def evaluate(f: Function, x: tuple[Array, ...], u: Array, parameter: float) -> Array:
    """The values of a user's function, with NaN wherever it is not defined."""
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(f(x, u.copy(), parameter))
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, ValueError) and not _is_domain_error(error):
            raise
        return np.full(u.shape, np.nan)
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


def _is_domain_error(error: ValueError) -> bool:
    """Whether it comes from `math`, whose wording changed in Python 3.14."""
    return str(error).startswith(("math domain error", "expected a "))


def samples(
    box: Box, low: float, high: float, parameters: int, points: int
) -> Iterator[tuple[tuple[Array, ...], Array, float]]:
    """Scattered arguments for f, always the same. Each row of u has one order of magnitude."""
    levels = np.array([0, 1e-3, -0.03, 0.3, -1, 1, 3, -10, 100, -1e4])[:, None]
    irrational = np.sqrt([2.0, 3.0, 5.0, 7.0])
    for k in range(parameters):
        numbers = np.arange(1, len(levels) * points + 1).reshape(-1, points) + 7919.0 * k
        *unit, spread = (numbers * step % 1 for step in irrational)
        x = tuple(side * t for side, t in zip(box.sides, unit, strict=False))
        fraction = k if k < 2 else (k - 2 + (k * irrational[0]) % 1) / (parameters - 2)
        yield x, levels * (0.5 + spread), min(float(low + fraction * (high - low)), high)


def _agree(first: Array, second: Array, tolerance: float) -> bool:
    finite = np.isfinite(first)
    if not np.array_equal(finite, np.isfinite(second)):
        return False
    first, second = np.where(finite, first, 0), np.where(finite, second, 0)
    size = np.abs(first).max(axis=1, keepdims=True)
    return bool(np.all(np.abs(first / 2 - second / 2) <= tolerance * size))


def _declared(box: Box, symmetry: object) -> tuple[Symmetry, ...]:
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
