"""Where the branches of the Hénon problem start, and where a search for others starts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice, product
from typing import cast

import numpy as np

from continuation.discretisation.box.galerkin import BoxEquation, Galerkin
from continuation.discretisation.box.legendre import integrated
from continuation.discretisation.box.tensor import along_axes, outer_product
from continuation.discretisation.shared.resolution import SIZES, allowed_below
from continuation.engine.corrector import resolve, suitable
from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest, symmetrised

MOST_PATTERNS = 80

Site = tuple[int, ...]
"""A place for a hump: along each axis near the lower face (−1), the middle (0) or the upper."""


def relaxed(point: Point, iterations: int) -> Point:
    """Petviashvili's iteration: the power method, scaled to the Nehari manifold."""
    model, parameter = cast(Galerkin, point.model), point.parameter
    p, own = model.equation.problem.exponents(parameter)[1], model.sectors(point.symmetry)[0]
    image = point.u
    for _ in range(iterations + 1):
        u = project(model, image, point.symmetry)
        values = own.values(u[own.index])[0]
        height = np.abs(values).max()
        u, image = u / height, np.zeros_like(u)
        image[own.index] = own.tested(model.equation.source(own.grid, values / height, parameter))
        ratio = (u @ u) / (u @ image)
        if norm(u - ratio * image) < 1e-5 * norm(u):
            break
    return replace(point, x=np.append(u * abs(ratio) ** (1 / (p - 1)), parameter))


def ground_state(
    equation: BoxEquation, frame: Frame, parameter: float, sites: Sequence[Site] = ()
) -> Point:
    """The symmetric positive solution of least energy, or one with its humps at some sites."""
    sides = equation.box.sides
    wanted = [min(16 * (side / min(sides)) ** 0.5, 64) for side in sides]
    model = equation.model(tuple(max(m for m in SIZES if m <= n) for n in wanted))
    if not sites:
        point = at_rest(model, equation.unsigned, model.noise(1)[0], parameter)
    else:
        u = np.sum([_hump(model, parameter, site) for site in sites], axis=0)
        point = symmetrised(at_rest(model, TRIVIAL, u, parameter), 1e-6 * norm(u))
    while True:
        point = relaxed(point, 300)
        finer = suitable(point, 1e-3)
        if finer.unknowns <= point.model.unknowns:
            return resolve(frame, point, fixed=True)
        point = point.moved(finer)


def tiled(equation: BoxEquation, cell: Point, counts: tuple[int, ...]) -> Point:
    """A solution on one cell, reflected with alternating signs to fill the box."""
    small = cast(Galerkin, cell.model)
    coefficients = small.equation.usual(small, small.coefficients(cell.u))
    size = [0] * len(counts)
    for axes in equation.ties:
        wanted = max(counts[k] * coefficients.shape[k] for k in axes)
        for axis in axes:
            size[axis] = wanted
    model = equation.model(allowed_below(size))
    grid, tables = model.sectors(TRIVIAL)[0].grid, []
    for x, side, count, m in zip(grid.axes, grid.sides, counts, coefficients.shape, strict=True):
        number, t = np.divmod(count * x / side, 1)
        tables.append(integrated(t, m) * (1 - 2 * (number % 2))[:, None])
    u = model.space.projection(along_axes(tables, coefficients))
    return symmetrised(at_rest(model, TRIVIAL, u, 0.0), 1e-6 * norm(u))


def hump_patterns(model: Galerkin, parameter: float, signs: bool) -> Iterator[Point]:
    """Sums of humps at the corners, edges and middle, where the weight makes solutions gather.

    Of patterns that are images of each other only one is taken. With `signs` they alternate.
    """
    sites = list(product((-1, 1, 0), repeat=len(model.size)))
    corners = [site for site in sites if all(site)]
    humps = {site: _hump(model, parameter, site) for site in sites}
    patterns = [
        *combinations(sites, 1),
        *(c for count in range(2, len(corners) + 1) for c in combinations(corners, count)),
        *combinations(sites, 2),
    ]
    distinct = {_orbit(model.equation, pattern): pattern for pattern in patterns}
    for pattern in islice(distinct.values(), MOST_PATTERNS):
        u = (-1.0 if signs else 1.0) ** np.arange(len(pattern)) @ [humps[site] for site in pattern]
        point = symmetrised(at_rest(model, TRIVIAL, u, parameter), 1e-6 * norm(u))
        yield relaxed(point, 0)
        if not signs:
            yield relaxed(point, 30 if len(pattern) == 1 else 1)


def _orbit(equation: BoxEquation, pattern: tuple[Site, ...]) -> tuple[Site, ...]:
    return min(
        tuple(
            sorted(
                tuple(-site[k] if flip else site[k] for k, flip in zip(*g[:2], strict=True))
                for site in pattern
            )
        )
        for g in equation.elements
    )


def _hump(model: Galerkin, parameter: float, site: Site) -> Array:
    """One hump, with about the width and the height that it would have alone."""
    grid, problem = model.sectors(TRIVIAL)[0].grid, model.equation.problem
    width = min(grid.sides) / (2 + problem.exponents(parameter)[0])
    factors = []
    for x, side, where in zip(grid.axes, grid.sides, site, strict=True):
        middle = side / 2 + where * (side / 2 - width / 2)
        factors.append(x * (side - x) * np.exp(-(((x - middle) / width) ** 2)) / side**2)
    u = model.space.projection(outer_product(factors))
    return relaxed(at_rest(model, TRIVIAL, u, parameter), 1).u
