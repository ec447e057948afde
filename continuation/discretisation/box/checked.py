"""A user's equation at one resolution: with its boundary data, and a check of its quadrature."""

from functools import cached_property
from math import hypot, inf, isfinite, prod, sqrt
from typing import Any

import numpy as np

from continuation.discretisation.box.axis_basis import whole_basis
from continuation.discretisation.box.boundary_data import BoundaryData
from continuation.discretisation.box.galerkin import Galerkin
from continuation.discretisation.box.space import Sector, Space
from continuation.discretisation.box.tensor import along_axes
from continuation.discretisation.shared.resolution import (
    KINKED,
    NARROW,
    SMOOTH,
    choose_size,
    next_size,
)
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, norm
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
            NARROW if equation.roughness.narrow else KINKED if self.has_panels else SMOOTH
        )
        self._tables: dict[Sector, list[Array]] = {}
        self._checked: tuple[Array | None, tuple[float, float]] = None, (0.0, 0.0)

    def release(self) -> None:
        super().release()
        self._tables = {}
        vars(self).pop("_second", None)

    @property
    def has_panels(self) -> bool:
        return any(self.space.panels)

    def values(self, sector: Sector, u: Array, parameter: float) -> Array:
        return self._lifted(sector, super().values(sector, u, parameter), parameter)

    def _lifted(self, sector: Sector, values: Array, parameter: float) -> Array:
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
    def _second(self) -> Space:
        """The same polynomials, with about 3/8 more nodes, and none of the same."""
        space = self.space
        counts = tuple(
            n // 8 * 11 if edges else 2 * (11 * n // 16)
            for n, edges in zip(space.counts, space.panels, strict=False)
        )
        return Space(space.sides, self.size, counts, space.setting, space.panels)

    def disagreement(self, point: Point) -> tuple[float, float]:
        """How much the residual, and the Jacobian on u or a hump, change on the second grid."""
        if self._checked[0] is not point.x:
            own = self.sectors(point.symmetry)[0]
            probe = (point.u if point.u.any() else self.noise(1)[0])[own.index]
            first, second = (
                self._integrals(sector, point, probe)
                for sector in (own, self._second.sector(own.parities))
            )
            source, potential = map(norm, first - second)
            found = (
                source / self.magnitude(point),
                potential / (max(norm(probe), norm(first[1])) or 1.0),
            )
            self._checked = point.x, found if isfinite(source + potential) else (inf, inf)
        return self._checked[1]

    def _integrals(self, sector: Sector, point: Point, probe: Array) -> Array:
        both = sector.values(np.array([point.u[sector.index], probe]))
        u = self._lifted(sector, both[0], point.parameter)
        both[1] *= self.equation.potential(sector.grid, u, point.parameter)
        both[0] = self.equation.source(sector.grid, u, point.parameter)
        return sector.tested(both)

    def adapted(self, vectors: Array, tolerance: float, point: Point | None = None) -> Galerkin:
        """A single Gauss rule grows with the size, so that is raised until both grids agree."""
        energies = self.energies(vectors, point)
        size = choose_size(energies, self.equation.ties, tolerance, self._allowance)
        if point is not None and not self.has_panels and prod(size) <= self.unknowns:
            source, potential = self.disagreement(point)
            excess = max(source, potential / POTENTIAL_SLACK) / (SMOOTH.slack * tolerance)
            if 0.05 < excess < inf:  # where f has no value between the nodes, more cannot help
                size = next_size(self.size) if excess > 1 else self.size
        return self if size == self.size else self.equation.model(size)
