"""−Δu = f(r, u, λ) on a disc or a ball, where a subclass says what f is."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import pi, prod
from typing import Any, Self, cast

import numpy as np

from continuation.discretisation.equation import Equation, Size
from continuation.discretisation.round.circle import Circle
from continuation.discretisation.round.rotations import EVERY_TURN, MIRROR, Rotations, spread
from continuation.discretisation.round.round_field import RoundField
from continuation.discretisation.round.round_model import MOST_LAYERS, RoundModel
from continuation.discretisation.round.round_space import Grid, RoundSpace, Shape
from continuation.discretisation.round.sphere import Sphere
from continuation.discretisation.round.zernike import in_zernike
from continuation.discretisation.shared.resolution import SIZES, SMOOTH, estimated_error
from continuation.engine.group import TRIVIAL, Subgroup
from continuation.engine.model import Array, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised
from continuation.errors import InputError
from continuation.problems.inputs import whole

GROUPS: dict[int, type[Circle | Sphere]] = {2: Circle, 3: Sphere}
KEPT_MODELS = 40
LONGEST_AXIS = 512


class RoundEquation(Equation):
    """With `odd`, −u solves it whenever u does."""

    axes = 3
    group: Rotations
    allowance = SMOOTH
    most_terms, most_unknowns = LONGEST_AXIS, 2**15

    def __init__(self, problem: Any, odd: bool = True) -> None:
        self.problem = problem
        self.group = GROUPS[problem.domain.dimension](odd)
        self.elements = cast(Sequence[Any], self.group)
        self.unsigned, self.negation = (0, EVERY_TURN), self.group.signs
        self.shape = Shape(self.group, problem.domain.radius)
        self._models: dict[tuple[Size, bool], RoundModel] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problem, self.group.odd)

    def sibling(self, problem: Any, others: Sequence[Equation]) -> Self:
        return type(self)(
            problem, self.group.odd and all(len(each.negation) > 1 for each in others)
        )

    def description(self) -> list[list[int]]:
        """Every isometry is a symmetry, so only the signs are listed."""
        return [[1], [-1]][: len(self.negation)]

    @abstractmethod
    def source(self, grid: Grid, u: Array, parameter: float) -> Array:
        """f at the nodes, times the weights of the quadrature."""

    @abstractmethod
    def potential(self, grid: Grid, u: Array, parameter: float) -> Array:
        """The same for ∂f/∂u."""

    def lift(self, parameter: float) -> float:
        """The value of u on the boundary, if it is given. The unknown is u less that."""
        return 0.0

    def flux(self, parameter: float) -> float:
        """The integral of G over the boundary, in the condition du + A·u = G."""
        return 0.0

    def boundary_form(self, space: RoundSpace) -> Array:
        """The diagonal of −Δ with its boundary condition."""
        return np.ones(space.unknowns)

    def integrable(self, point: Point, size: Size, tolerance: float) -> Size:
        """A size that resolves u, raised if the quadrature that goes with it is too coarse."""
        return size

    def model(self, size: Size, *, precise: bool = False) -> RoundModel:
        if (size, precise) not in self._models:
            self._models = dict(list(self._models.items())[-KEPT_MODELS:])
            self._models[size, precise] = RoundModel(self, size, precise)
        return self._models[size, precise]

    @classmethod
    def field(cls, problem: Any, coefficients: Array, parameter: float | None) -> RoundField:
        domain = problem.domain
        terms = cls.terms(problem, coefficients, parameter)
        return RoundField(GROUPS[domain.dimension](False), domain.radius, terms)

    @classmethod
    def terms(cls, problem: Any, coefficients: Array, parameter: float | None) -> Array:
        """The coefficients of the Z_jn."""
        return in_zernike(coefficients, free=False)

    def allows(self, size: Sequence[int]) -> bool:
        """Whether a trace may use so many degrees and radial functions."""
        is_short = size[0] <= LONGEST_AXIS and size[1] <= self.most_terms
        return is_short and prod(size) <= self.most_unknowns

    def has_size(self, size: Size) -> bool:
        most = MOST_LAYERS if self.group.dimension == 3 else 2
        layered = self.group.layers <= size[0] <= min(most, size[1] - 3)
        return layered and set(size[1:]) <= set(SIZES) and self.allows(size[1:])

    def refined_size(self, size: Any, symmetry: Subgroup) -> Size:
        """One number, or those of the degrees and of the radial functions."""
        entries = [size] * 2 if np.ndim(size) == 0 else list(size)
        if len(entries) not in (2, 3):
            raise InputError("the size is one number, or two: in the angle and in the radius")
        least = 4 + 2 * self.group.period(symmetry)
        degrees, count = entries[-2:]
        return (
            self.group.layers,
            whole(degrees, "the size in the angle", least, LONGEST_AXIS),
            whole(count, "the size in the radius", 4, LONGEST_AXIS),
        )

    def error(self, point: Point) -> float:
        model = cast(RoundModel, point.model)
        energies = model.energies(point.u[None] / (norm(point.u) or 1.0), point.symmetry)
        return max(map(estimated_error, energies, model.size[1:]))

    def names(self, symmetry: Subgroup) -> tuple[str, str]:
        if EVERY_TURN in symmetry:
            return f"O({self.group.dimension})", "radial"
        return self.group.name(symmetry)

    def stem(self, point: Point, has_parent: bool, searched: bool) -> str:
        stem = super().stem(point, has_parent, searched)
        return "radial" if stem == "symmetric" else stem

    def copies(self, symmetry: Subgroup) -> int | None:
        return 1 if EVERY_TURN in symmetry else None

    def nullity(self, point: Point) -> int:
        is_radial = cast(RoundModel, point.model).spin(point.u) is None
        return 0 if is_radial else self.group.dimension - 1

    def untraced(self, point: Point, kernel: Array) -> str | None:
        return self.group.untraced(point.model, point.symmetry, kernel)

    def asymmetry(self, point: Point) -> float:
        """The mean is over all rotations, by the angle through which they move the first axis."""
        shares = (spread(point.model, point.u) / (norm(point.u) or 1.0)) ** 2
        angles = pi * (np.arange(4 * len(shares)) + 0.5) / (4 * len(shares))
        harmonics = self.group.values(0, len(shares), self.group.meridian(angles))
        gaps = shares @ (1 - harmonics)
        if self.group.odd:
            gaps = np.minimum(gaps, shares @ (1 + harmonics))
        weights = np.sin(angles) ** (self.group.dimension - 2)
        return float(np.average(np.sqrt(np.maximum(gaps, 0) / 2), weights=weights))

    def guesses(self, frame: Frame, known: Sequence[Point]) -> Iterator[Point]:
        """Only solutions with a mirror, or an axis, are sought."""
        least = self.model((self.group.layers, 32, 24))
        finer = [p.moved(max(p.model, least, key=lambda model: model.unknowns)) for p in known]
        symmetry = (0, MIRROR) if self.group.dimension == 2 else TRIVIAL
        for guess in super().guesses(frame, finer):
            u = project(guess.model, self.group.aligned(guess.model, guess.u), symmetry)
            yield replace(guess, symmetry=symmetry, x=np.append(u, guess.parameter))

    def upright(self, point: Point) -> Point:
        """The image of a solution that is stored, with all its symmetry."""
        u = self.group.aligned(point.model, point.u)
        return symmetrised(at_rest(point.model, TRIVIAL, u, point.parameter), 1e-6 * norm(u))
