"""An equation whose grids follow its solutions where they grow narrow.

Such a grid has only the symmetries of the solution, so each axis has its own size and clusters.
"""

from abc import abstractmethod
from contextlib import suppress
from functools import cache, cached_property
from math import ceil, prod
from typing import cast

import numpy as np

from continuation.discretisation.box.clustering import (
    Features,
    are_alike,
    are_sound,
    choose_clusters,
    gain,
    peaks,
)
from continuation.discretisation.box.galerkin import BoxEquation, Galerkin
from continuation.discretisation.box.grading import graded_basis, mirror, overlaps
from continuation.discretisation.box.legendre import integrated
from continuation.discretisation.box.polynomial import Polynomial
from continuation.discretisation.box.space import Grid, Sector, Space
from continuation.discretisation.box.tensor import along_axes
from continuation.discretisation.equation import Grading, Size
from continuation.discretisation.shared.resolution import (
    SIZES,
    allowed_below,
    choose_size,
    is_allowed,
)
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Model, Movable, Unresolved
from continuation.engine.point import Point
from continuation.problems.symmetry import Symmetry

PLAIN_UP_TO = {1: 1024, 2: 64, 3: 24}
"""So many polynomials along an axis cost less than grading them would (empirical)."""

LARGEST_USUAL = {2: 512, 3: 256}

Spot = tuple[tuple[float, ...], float]
"""A point, measured from the box's lowest corner, and a width."""


class GradedEquation(BoxEquation):
    """One with u = 0 on the boundary, whose solutions are narrow where ∂f/∂u is large."""

    @abstractmethod
    def singularities(self, grid: Grid, u: Array, point: Point, tolerance: float) -> list[Spot]:
        """Where f is not smooth, with the width of a peak that would need as many nodes."""

    def _discretised(self, size: Size, grading: Grading, precise: bool) -> "Graded":
        space = Space(self.box.sides, size, self._counts(size, precise), grading=grading)
        return Graded(self, space, precise)

    def grading(self, model: Model) -> Grading:
        grading = cast(Galerkin, model).space.grading
        return grading if any(grading) else ()

    def graded(self, size: Size, grading: Grading, *, precise: bool = False) -> Galerkin:
        return self._model(size, grading if any(grading) else (), precise)

    def has_grid(self, size: Size, grading: Grading, symmetry: Subgroup) -> bool:
        if self.axes == 1 or not all(map(are_sound, grading)):
            return super().has_grid(size, grading, symmetry)
        grid = size, grading or ((),) * self.axes
        kept = all(_image(self.elements[g], *grid) == grid for g in symmetry)
        return kept and set(size) <= set(SIZES) and is_allowed(size)

    def usual_size(self, model: Galerkin) -> Size:
        """About so many polynomials in x, y and z are as fine as a graded model."""
        wanted = [
            min(8 * ceil(m * gain(clusters, clusters) ** 0.7 / 8), LARGEST_USUAL[self.axes])
            if clusters
            else m
            for clusters, m in zip(model.space.grading, model.size, strict=True)
        ]
        return tuple(wanted)

    def usual(self, model: Model, coefficients: Array) -> Array:
        if not (grading := self.grading(model)):
            return coefficients
        sizes = cast(Galerkin, model).size, self.usual_size(cast(Galerkin, model))
        matrices = [
            graded_basis(n, ())[0].forward
            @ overlaps(n, (), m, clusters)
            @ graded_basis(m, clusters)[0].backward
            for clusters, m, n in zip(grading, *sizes, strict=True)
        ]
        return along_axes(matrices, coefficients)

    def function(self, model: Model, coefficients: Array, parameter: float | None) -> Polynomial:
        return Polynomial(self.box, coefficients, integrated, self.grading(model))


def _image(g: Symmetry, size: Size, grading: Grading) -> tuple[Size, Grading]:
    axes = zip(g.axes, g.flips, strict=True)
    return (
        tuple(size[k] for k in g.axes),
        tuple(mirror(grading[k]) if flip else grading[k] for k, flip in axes),
    )


class Graded(Galerkin, Movable):
    equation: GradedEquation
    _last: tuple[Sector, bytes, Array] | None = None

    def release(self) -> None:
        super().release()
        self._last = None

    def values(self, sector: Sector, u: Array, parameter: float) -> Array:
        """F, F_λ and F_u are asked for in turn at one u."""
        last, key = self._last, u.tobytes()
        if last is None or last[0] is not sector or last[1] != key:
            last = self._last = sector, key, super().values(sector, u, parameter)
            last[2].flags.writeable = False
        return last[2]

    def keeps(self, element: int) -> bool:
        return element in self._kept

    @cached_property
    def _kept(self) -> set[int]:
        grid = self.size, self.space.grading
        return {k for k, g in enumerate(self.equation.elements) if _image(g, *grid) == grid}

    @cached_property
    def _ties(self) -> list[tuple[int, ...]]:
        images = zip(*(self.equation.elements[g].axes for g in self._kept), strict=True)
        return sorted({tuple(sorted(set(axes))) for axes in images})

    def image(self, element: int, vectors: Array) -> tuple[Array, Galerkin]:
        if self.keeps(element):
            return super().act(element, vectors), self
        grid = _image(self.equation.elements[element], self.size, self.space.grading)
        return super().act(element, vectors), self.equation.graded(*grid)

    def act(self, element: int, vectors: Array) -> Array:
        if element in self._kept:
            return super().act(element, vectors)
        return self.transfer(*self.image(element, vectors))

    def adapted(self, vectors: Array, tolerance: float, point: Point | None = None) -> Galerkin:
        equation, grading = self.equation, self.equation.grading(self)
        size = choose_size(self.space.energies(vectors), self._ties, tolerance)
        if grading and equation.axes == 2 and prod(size) < 0.6 * self.unknowns:
            plain = equation.model((PLAIN_UP_TO[2],) * 2)  # which may do again, after a fine point
            with suppress(Unresolved):
                ample = plain.adapted(plain.transfer(vectors, self), tolerance)
                if ample.unknowns <= min(self.unknowns, plain.unknowns):
                    return ample
        return equation.graded(size, grading)

    def aimed(self, point: Point, tolerance: float) -> Galerkin:
        equation, old = self.equation, self.space.grading
        if not any(old) and max(self.size) <= PLAIN_UP_TO[equation.axes]:
            return self
        features = self._features(point, tolerance)
        mirrors = [[(1 - c, w) for c, w in each] for each in features]

        @cache
        def alike(axis: int, k: int, flip: bool) -> bool:
            return are_alike(features[axis], (features, mirrors)[flip][k])

        # A solution that nearly has a symmetry may be about to gain it.
        near = [
            number
            for number, g in enumerate(equation.elements)
            if g.sign > 0 and all(map(alike, range(equation.axes), g.axes, g.flips))
        ]
        symmetry = equation.group.generated([*point.symmetry, *near])
        elements, may_stay = [equation.elements[g] for g in symmetry], self._kept >= {*symmetry}
        size, grading = list(self.size), list(old)
        for axis in range(equation.axes):
            links = {(g.axes[axis], g.flips[axis]) for g in elements}
            first, flip = min(links)
            if first < axis:
                size[axis], grading[axis] = size[first], (mirror if flip else tuple)(grading[first])
                continue
            all_features = [
                each for k, flip in sorted(links) for each in (features, mirrors)[flip][k]
            ]
            current = old[axis] if may_stay else None
            grading[axis] = choose_clusters(current, all_features, (axis, True) in links)
            size[axis] = max(self.size[k] for k, _ in links)
            if not any(old):
                size[axis] = min(
                    m for m in SIZES if m >= size[axis] / gain(grading[axis], all_features) ** 0.4
                )
        return equation.graded(allowed_below(size), tuple(grading))

    def _features(self, point: Point, tolerance: float) -> list[Features]:
        own = self.sectors(point.symmetry)[0]
        grid, u = own.grid, self.values(own, point.u, point.parameter)
        potential = self.equation.potential(grid, u, point.parameter) / grid.weights
        spots = self.equation.singularities(grid, u, point, tolerance)
        found: list[Features] = []
        for axis, (x, side) in enumerate(zip(grid.axes, grid.sides, strict=True)):
            highest = np.moveaxis(potential, axis, 0).reshape(len(x), -1).max(axis=1)
            singular = [
                (centre[axis] / side, width / side) for centre, width in spots if width < side
            ]
            found.append([*peaks(x, highest, side, grid.folded[axis]), *singular])
        return found
