"""A user's own discretisation, as it is stated: the `Problem` protocol."""

from collections.abc import Mapping
from typing import Any, NoReturn, Protocol, Self, runtime_checkable

import numpy as np

from continuation.engine.group import closure
from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.inputs import NO_FAMILY, whole

MOST_SYMMETRIES = 200
MOST_UNKNOWNS = 2_000_000


@runtime_checkable
class Problem(Protocol):
    """A discretised equation F(u, λ) = 0, for a vector u with the boundary values eliminated.

    A matrix may be dense, sparse or a `LinearOperator`. Two attributes are optional:
    `parameter_name`, and `symmetries`, a list of permutations with F(u[s], λ) = F(u, λ)[s].
    """

    @property
    def inner_product(self) -> Any:
        """The positive definite matrix of the norm. It should be that of H¹: the stiffness."""

    def residual(self, u: Array, parameter: float, /) -> Any:
        """F(u, λ), as the integrals against the basis functions."""

    def jacobian(self, u: Array, parameter: float, /) -> Any:
        """The symmetric matrix ∂F/∂u."""


class Discrete:
    """What a diagram knows of a user's `Problem`. A file does not hold the `original`."""

    kind = "discrete"
    domain = box = formula = boundary = None

    def __init__(self, original: Problem | None, unknowns: int, parameter_name: str) -> None:
        self.original, self.unknowns, self.parameter_name = original, unknowns, parameter_name

    @classmethod
    def of(cls, problem: Problem) -> "Discrete":
        shape: tuple[int, ...] = getattr(problem.inner_product, "shape", ())
        if len(shape) != 2 or shape[0] != shape[1] or not 1 <= shape[0] <= MOST_UNKNOWNS:
            raise InputError(f"inner_product must be a square matrix of up to {MOST_UNKNOWNS} rows")
        return cls(problem, shape[0], str(getattr(problem, "parameter_name", "λ")))

    def family(self, name: str | None) -> NoReturn:
        raise InputError(NO_FAMILY)

    def record(self) -> dict[str, Any]:
        return {"kind": self.kind, "unknowns": self.unknowns, "parameter": self.parameter_name}

    @classmethod
    def from_record(cls, record: Mapping[str, Any], domain: None) -> Self:
        unknowns = whole(record["unknowns"], "the number of unknowns", 1, MOST_UNKNOWNS)
        return cls(None, unknowns, str(record["parameter"]))

    @property
    def solvable(self) -> bool:
        return self.original is not None

    def symmetries(self, listed: Any = None) -> list[tuple[int, ...]]:
        """The group that the listed permutations generate, by default the problem's own."""
        identity = tuple(range(self.unknowns))
        listed = getattr(self.original, "symmetries", ()) if listed is None else listed
        given = [tuple(np.asarray(s).tolist()) for s in listed[: MOST_SYMMETRIES + 1]]
        if any(tuple(sorted(s)) != identity for s in given):
            raise InputError(f"each symmetry must be a permutation of 0 … {self.unknowns - 1}")
        elements = closure(identity, given, compose, MOST_SYMMETRIES)
        if len(elements) > MOST_SYMMETRIES:
            raise InputError(f"the symmetries generate more than {MOST_SYMMETRIES} elements")
        return sorted(elements)

    def __repr__(self) -> str:
        name = type(self.original).__name__ if self.solvable else "a discretised problem"
        return f"{name} with {self.unknowns} unknowns"


def compose(g: tuple[int, ...], h: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(h[k] for k in g)
