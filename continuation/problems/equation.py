"""What each kind of problem provides for tracing, and for the solutions that users get."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from continuation.engine.group import TRIVIAL, Group, Subgroup
from continuation.engine.model import Array, Model, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.errors import InputError

Size = tuple[int, ...]

NOT_STORED = (
    "a file does not hold the problem's functions, which new solutions need: "
    "open it with load(path, problem=...)"
)


class Discretisation(Model, Protocol):
    """A model, and the meaning of its vectors."""

    @property
    def size(self) -> Size:
        """The shape of an array of coefficients."""

    def coefficients(self, vectors: Array) -> Array: ...

    def vector(self, coefficients: Array) -> Array: ...

    def riesz(self, load: Array) -> Array:
        """The vector whose inner products with the basis functions are `load`."""

    def peak(self, coefficients: Array) -> float: ...

    def error(self, u: Array) -> float:
        """An estimate of the relative error that the resolution leaves."""


class Equation(ABC):
    """A problem together with its symmetry group. The engine's unknown is u / amplitude(λ)."""

    problem: Any
    title: str
    axes: int
    """The number of axes of an array of coefficients."""

    group: Group
    elements: Sequence[Any]
    """The elements of the group, as users see them."""

    unsigned: Subgroup
    """Those that do not change the sign of u."""

    negation: Subgroup = TRIVIAL
    """The identity and u → −u, if that is a symmetry."""

    tolerance = 1e-5
    """The default."""

    relative = False
    """Whether solutions stay away from u = 0."""

    @abstractmethod
    def model(self, size: Size, *, precise: bool = False) -> Discretisation:
        """With `precise`, integrals are taken more accurately than tracing needs."""

    @abstractmethod
    def seeds(self, frame: Frame, start: float, guess: Any) -> Iterator[Point]:
        """The solutions that a trace starts from."""

    @abstractmethod
    def names(self, symmetry: Subgroup) -> tuple[str, str]:
        """The name of a symmetry, and the stem of the name of a branch that has it."""

    @abstractmethod
    def description(self) -> list[list[int]]:
        """The elements of the group as rows of whole numbers."""

    @abstractmethod
    def has_size(self, size: Size) -> bool:
        """Whether a trace can have stored a solution of this size."""

    def require_solvable(self) -> None:
        if not self.problem.solvable:
            raise InputError(NOT_STORED)

    def traced_from(self, low: float) -> float:
        """Where tracing begins, for a range that begins at `low`."""
        return low

    def amplitude(self, parameter: float) -> float:
        return 1.0

    def stem(self, point: Point, has_parent: bool, is_first: bool) -> str:
        if not point.u.any() and norm(point.tangent[:-1]) < 1e-12 * abs(point.tangent[-1]):
            return "trivial"
        if not has_parent and not is_first:
            return "isolated"
        if len(self.unsigned) == 1:
            return "branch" if has_parent else "main"
        if set(self.unsigned) <= set(point.symmetry):
            return "symmetric"
        return self.names(point.symmetry)[1]

    def copies(self, symmetry: Subgroup) -> int:
        """The number of distinct images of a solution, not counting −u."""
        return len(self.group.elements) // len(self.group.generated(symmetry + self.negation))

    def asymmetry(self, point: Point) -> float:
        """The part of the norm that averaging over the symmetries removes."""
        if set(self.unsigned) <= set(point.symmetry):
            return 0.0
        return norm(point.u - project(point.model, point.u, self.unsigned)) / (norm(point.u) or 1)

    def guesses(
        self, model: Model, parameter: float, centres: list[Array], unit: float
    ) -> Iterator[Point]:
        """Where a search starts: at many distances from known solutions, in smooth directions."""
        directions = model.noise(8)
        directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        for factor in (1.0, 3.0, 0.3, 10.0):
            for number, direction in enumerate([directions[0], *-directions, *directions[1:4]]):
                u = centres[number % len(centres)] * (number > 1) + factor * unit * direction
                yield at_rest(model, TRIVIAL, u, parameter)

    def admits(self, point: Point) -> bool:
        """Whether a solution that a search has found belongs in the diagram."""
        return True
