"""What each kind of problem provides for tracing, and for the solutions that users get."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import sqrt
from typing import Any, Protocol, Self, cast

import numpy as np

from continuation.engine.group import TRIVIAL, Group, Subgroup
from continuation.engine.guesses import modal_guesses
from continuation.engine.model import Array, Model, norm
from continuation.engine.point import Frame, Point
from continuation.errors import InputError
from continuation.problems.inputs import NOT_STORED
from verification.claims.formula import typeset_name
from verification.claims.formula.names import NAME

Size = tuple[int, ...]
Clusters = tuple[tuple[float, float], ...]
Grading = tuple[Clusters, ...]
"""For each axis, the places and widths at which nodes crowd. It is empty if there are none."""

MOST_CENTRES = 6

REMARK = " This is no failure."
"""Ends a note that tells of the problem itself, and not of something that did not succeed."""


class Discretisation(Model, Protocol):
    """A model, and the meaning of its vectors."""

    @property
    def size(self) -> Size:
        """The shape of an array of coefficients."""

    def coefficients(self, vectors: Array) -> Array: ...

    def vector(self, coefficients: Array) -> Array: ...

    def riesz(self, load: Array) -> Array:
        """The vector whose inner products with the basis functions are `load`."""


class Field(Protocol):
    """The function that an array of coefficients stands for. It is NaN outside the domain."""

    def at(self, points: Sequence[Array]) -> Array:
        """The values at points, given as one flat array for each axis."""

    def grid(self, axes: Sequence[Array]) -> Array: ...

    def peak(self) -> float:
        """The largest value of |u|."""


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

    @classmethod
    @abstractmethod
    def over(cls, problem: Any, low: float, high: float) -> Self:
        """The equation of a problem, with the symmetries that it has over a range."""

    @classmethod
    def restored(cls, problem: Any, description: Any, low: float, high: float) -> Self:
        """The same with the symmetries of a stored `description`, which is not trusted."""
        return cls.over(problem, low, high)

    @abstractmethod
    def sibling(self, problem: Any, others: Sequence["Equation"]) -> Self:
        """That of another problem of a family, with the symmetries that the `others` share."""

    @classmethod
    @abstractmethod
    def field(cls, problem: Any, coefficients: Array, parameter: float | None) -> Field:
        """A solution at `parameter`; without one a mode, whose boundary values are zero."""

    @abstractmethod
    def refined_size(self, size: Any, symmetry: Subgroup) -> Size:
        """The size that a user asks for. Raises InputError if it cannot be had."""

    @abstractmethod
    def error(self, point: Point) -> float:
        """An estimate of the relative error that the discretisation leaves."""

    def doubts(self, points: Sequence[Point]) -> list[str]:
        """What the discretisation cannot vouch for along a curve, as sentences for the notes."""
        return []

    def h1_norm(self, point: Point) -> float:
        return self.amplitude(point.parameter) * norm(point.u)

    @abstractmethod
    def model(self, size: Size, *, precise: bool = False) -> Discretisation:
        """With `precise`, integrals are taken more accurately than tracing needs."""

    def grading(self, model: Model) -> Grading:
        """With one, a model's coefficients are not those of the domain's usual basis."""
        return ()

    def graded(self, size: Size, grading: Grading, *, precise: bool = False) -> Discretisation:
        return self.model(size, precise=precise)

    def like(self, model: Model) -> Discretisation:
        """This equation at the resolution that another has in `model`."""
        return self.graded(cast(Discretisation, model).size, self.grading(model))

    def usual(self, model: Model, coefficients: Array) -> Array:
        """A model's own coefficients, in the domain's usual basis."""
        return coefficients

    def function(self, model: Model, coefficients: Array, parameter: float | None) -> Field:
        """As `field`, from a model's own coefficients."""
        return self.field(self.problem, coefficients, parameter)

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

    def has_grid(self, size: Size, grading: Grading, symmetry: Subgroup) -> bool:
        """The same, for a solution with this symmetry on a grid that may be graded."""
        return not grading and self.has_size(size)

    def repeats(self, symmetry: Subgroup) -> tuple[Any, ...]:
        """Those of these symmetries whose `act` permutes coefficients and changes their signs."""
        return ()

    @property
    def symbol(self) -> str:
        """The parameter as titles and sentences write it: λ for `lam`."""
        name: str = self.problem.parameter_name
        return typeset_name(name, "unicode") if NAME.fullmatch(name) else name

    def require_solvable(self) -> None:
        if not self.problem.solvable:
            raise InputError(NOT_STORED)

    def traced_from(self, low: float) -> float:
        """Where tracing begins, for a range that begins at `low`."""
        return low

    def amplitude(self, parameter: float) -> float:
        return 1.0

    def stem(self, point: Point, has_parent: bool, searched: bool) -> str:
        """The name of a new branch, before a number makes it unique."""
        at_zero = not point.u.any() and not self.h1_norm(point)
        if at_zero and norm(point.tangent[:-1]) < 1e-12 * abs(point.tangent[-1]):
            return "trivial"
        if searched and not has_parent:
            return "isolated"
        if len(self.unsigned) == 1:
            return "branch" if has_parent else "main"
        if set(self.unsigned) <= set(point.symmetry):
            return "symmetric"
        return self.names(point.symmetry)[1]

    def nullity(self, point: Point) -> int:
        """The number of eigenvalues that a continuous symmetry makes zero; `mu` lacks them."""
        return 0

    def untraced(self, point: Point, kernel: Array) -> str | None:
        """Which branches that leave a branch point cannot be followed, such as "chiral ones"."""
        return None

    def copies(self, symmetry: Subgroup) -> int | None:
        """The number of distinct images of a solution, not counting −u; None for a continuum."""
        return len(self.group.elements) // len(self.group.generated(symmetry + self.negation))

    def asymmetry(self, point: Point) -> float:
        """The mean distance of u to its images, over twice its norm. −u counts as u."""
        u, fixing = point.u, self.group.generated(point.symmetry + self.negation)
        classes = self.group.equidistant(fixing)
        images = (point.model.act(elements[0], u) for elements in classes)
        signs = (1, -1)[: len(self.negation)]
        # ‖u − v‖² = 2⟨u, u − v⟩ needs only the part of an image that u's own grid can hold.
        squares = (min(2 * float(u @ (u - sign * image)) for sign in signs) for image in images)
        counts = list(map(len, classes))
        total = sum(n * sqrt(max(square, 0.0)) for n, square in zip(counts, squares, strict=True))
        return total / (2 * (1 + sum(counts)) * (norm(u) or 1.0))

    def guesses(self, frame: Frame, known: Sequence[Point]) -> Iterator[Point]:
        """Where a search starts, given solutions, or failing those guesses, at its parameter."""
        centres = list(known[:MOST_CENTRES])
        if all(centre.u.any() for centre in centres) and not self.relative:
            centres.append(replace(known[0], x=np.append(0 * known[0].u, known[0].parameter)))
        for centre in centres:
            yield from modal_guesses(frame, centre)

    def admits(self, point: Point) -> bool:
        """Whether a solution that a search has found belongs in the diagram."""
        return True
