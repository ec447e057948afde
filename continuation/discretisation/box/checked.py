"""A user's equation at one resolution: with its boundary data, and a check of its quadrature."""

from functools import cached_property
from math import hypot, sqrt
from typing import Any, cast

import numpy as np

from continuation.discretisation.box.boundary_data import BoundaryData
from continuation.discretisation.box.ends import whole_basis
from continuation.discretisation.box.galerkin import Galerkin
from continuation.discretisation.box.resolution import (
    KINKED,
    NARROW,
    SMOOTH,
    choose_size,
    next_size,
)
from continuation.discretisation.box.space import Sector, Space
from continuation.discretisation.box.tensor import along_axes
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Undefined, norm
from continuation.engine.point import Point

POTENTIAL_SLACK = 10
"""The potential may be integrated this much less accurately than f (empirical)."""


class Checked(Galerkin):
    def __init__(self, equation: Any, space: Space, precise: bool) -> None:
        super().__init__(equation, space, precise)
        box, boundary = equation.box, equation.problem.boundary
        self.data = None if boundary.is_homogeneous else BoundaryData(box, boundary, self.size)
        self._mass = space.setting.shift * np.prod(box.sides) * space.scale.ravel() ** 2
        self._allowance = (
            NARROW if any(equation.roughness.edges) else KINKED if self.has_panels else SMOOTH
        )
        self._tables: dict[Sector, list[Array]] = {}
        self._checked: tuple[Array | None, tuple[float, float]] = None, (0.0, 0.0)

    @property
    def has_panels(self) -> bool:
        return any(self.space.panels)

    def values(self, sector: Sector, u: Array, parameter: float) -> Array:
        values = super().values(sector, u, parameter)
        if self.data is not None:
            lift = self.data(parameter).lift
            if sector not in self._tables:
                nodes = (t for t, _ in sector.grid.rules)
                self._tables[sector] = list(map(whole_basis, nodes, lift.shape))
            values += along_axes(self._tables[sector], lift)
        return values

    def residual(self, u: Array, parameter: float, symmetry: Subgroup) -> Array:
        value = super().residual(u, parameter, symmetry)
        if self.space.setting.shift:
            value -= self._mass * u
        if self.data is not None:
            data = self.data(parameter)
            value -= self.space.riesz(data.load)
            # Where the lift itself solves the equation, rounding must not pass for an unknown.
            if norm(u) < 1e-14 * data.size and norm(value) < 1e-11 * data.size:
                return 0 * value
        return value

    def magnitude(self, point: Point) -> float:
        """What errors of a solution are measured against."""
        if self.data is None:
            return norm(point.u) or 1.0
        data = self.data(point.parameter)
        slope = sqrt(sum(energy.sum() for energy in data.energies))
        return hypot(norm(point.u), slope, 1e-3 * data.size) or 1.0

    def energies(self, vectors: Array, point: Point | None) -> list[Array]:
        """The first vector is the point's unknown, of norm one: the lift is added to it."""
        energies = self.space.energies(vectors)
        if self.data is not None and point is not None:
            for own, lift in zip(energies, self.data(point.parameter).energies, strict=True):
                own[0] = (own[0] * (point.u @ point.u) + lift) / self.magnitude(point) ** 2
        return energies

    @cached_property
    def _second(self) -> "Checked":
        """The same polynomials, with about 3/8 more nodes, and none of the same."""
        space = self.space
        counts = tuple(
            n // 8 * 11 if edges else 2 * (11 * n // 16)
            for n, edges in zip(space.counts, space.panels, strict=False)
        )
        finer = Space(space.sides, self.size, counts, space.setting, space.panels)
        return Checked(self.equation, finer, self.precise)

    def disagreement(self, point: Point) -> tuple[float, float]:
        """How much the residual and the Jacobian change on the second grid, relatively."""
        if self._checked[0] is not point.x:
            place, index = (
                (point.u, point.parameter, point.symmetry),
                self.sectors(point.symmetry)[0].index,
            )
            probe = (point.u if point.u.any() else self.noise(1)[0])[index]
            try:
                first, second = (
                    (model.residual(*place), model.jacobian(*place)[0].apply(probe[None])[0])
                    for model in (self, self._second)
                )
                found = (
                    norm(first[0] - second[0]) / self.magnitude(point),
                    norm(first[1] - second[1]) / (max(norm(probe), norm(first[1])) or 1.0),
                )
            except Undefined:
                found = np.inf, np.inf
            self._checked = point.x, found if np.isfinite(found).all() else (np.inf, np.inf)
        return self._checked[1]

    def _integrates(self, point: Point, tolerance: float) -> bool:
        residual, potential = self.disagreement(point)
        # Where f has no value between the nodes, more of them cannot help.
        return not tolerance < max(residual, potential / POTENTIAL_SLACK) / SMOOTH.slack < np.inf

    def adapted(self, vectors: Array, tolerance: float, point: Point | None = None) -> Galerkin:
        """A single Gauss rule grows with the size, so that is raised until both grids agree."""
        allowance = self._allowance
        size = choose_size(self.energies(vectors, point), self.equation.ties, tolerance, allowance)
        wanted = self if size == self.size else cast(Checked, self.equation.model(size))
        if point is None or self.has_panels or wanted.unknowns > self.unknowns:
            return wanted
        if not self._integrates(point, tolerance):
            return self.equation.model(next_size(self.size))
        return (
            wanted
            if wanted is self or wanted._integrates(point.moved(wanted), tolerance / 2)
            else self
        )
