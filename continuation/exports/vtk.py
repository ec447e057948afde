"""VTK files for ParaView: solutions sampled on a regular grid over the domain."""

import re
from collections.abc import Sequence
from itertools import count
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from continuation.diagram.diagram import Diagram
from continuation.diagram.outline import last_inside
from continuation.diagram.selection import (
    Names,
    Number,
    chosen_branches,
    domain_of,
    requested_values,
    showcase,
    solutions_at,
)
from continuation.diagram.solution import Solution
from continuation.errors import InputError
from continuation.storage.atomic import replacing

POINTS_A_SIDE = {1: 513, 2: 129, 3: 49}
# The corners of a cell in VTK's order, as steps along the axes.
CORNERS: dict[int, tuple[str, list[tuple[int, ...]]]] = {
    1: ("line", [(0,), (1,)]),
    2: ("quad", [(0, 0), (1, 0), (1, 1), (0, 1)]),
    3: ("hexahedron", [(i, j, k) for k in (0, 1) for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]]),
}
MOST_VALUES_IN_A_FILE = 10**8


def write_vtk(
    diagram: Diagram,
    path: Path,
    *,
    at: Sequence[Number] | None = None,
    step: Number | None = None,
    branch: Names = None,
) -> list[Path]:
    """Write one .vtu or .vtk file with an array for each solution, or a folder of files."""
    domain = domain_of(diagram.problem, "a VTK file")
    branches = chosen_branches(diagram, branch)
    values = requested_values(diagram, at, step)
    solutions = showcase(diagram, branches) if values is None else solutions_at(branches, values)
    named = _named(solutions, diagram.problem.parameter_name)
    axes = [np.linspace(*ends, POINTS_A_SIDE[domain.dimension]) for ends in domain.bounds]

    if path.suffix.lower() in (".vtu", ".vtk"):
        if len(named) * len(axes[0]) ** domain.dimension > MOST_VALUES_IN_A_FILE:
            raise InputError(f"{len(named)} solutions are too many for one file: name a folder")
        files = {path: named}
    else:
        files = {path / f"{name}.vtu": {"u": u} for name, u in named.items()}
    for file, arrays in files.items():
        _write_grid(file, axes, arrays)
    return list(files)


def _named(solutions: Sequence[Solution], parameter_name: str) -> dict[str, Solution]:
    """Distinct names that are safe for a file and for an array."""
    named: dict[str, Solution] = {}
    for u in solutions:
        words = f"{u.branch[:100]}_{parameter_name.replace('λ', 'lambda')}_{u.parameter:.10g}"
        stem = re.sub(r"[^A-Za-z0-9.-]+", "_", words).lstrip("._-")
        candidates = (stem if k == 1 else f"{stem}_{k}" for k in count(1))
        named[next(name for name in candidates if name not in named)] = u
    return named


def _write_grid(path: Path, axes: list[NDArray[np.float64]], arrays: dict[str, Solution]) -> None:
    import meshio  # slow to import, and only this format needs it

    shape = tuple(map(len, axes))
    points = np.zeros((np.prod(shape), 3))
    for k, coordinate in enumerate(np.meshgrid(*axes, indexing="ij")):
        points[:, k] = coordinate.ravel()
    numbers = np.arange(len(points), dtype=np.int32).reshape(shape)
    cell_type, corners = CORNERS[len(axes)]
    cells = np.column_stack(
        [numbers[tuple(slice(1, None) if s else slice(-1) for s in c)].ravel() for c in corners]
    )
    values = {name: u.grid(*axes).ravel() for name, u in arrays.items()}
    inside = np.isfinite(next(iter(values.values())))
    if not inside.all():  # keep the cells that meet the domain, with their corners drawn in to it
        cells = cells[inside[cells].any(axis=1)]
        used = np.unique(cells)
        moved, middle = used[~inside[used]], np.array([axis.mean() for axis in axes])
        rim = last_inside(next(iter(arrays.values())), middle, points[moved, : len(axes)])
        points[moved, : len(axes)] = rim
        for name, u in arrays.items():
            values[name][moved] = u(*rim.T)
        points, cells = points[used], np.searchsorted(used, cells).astype(np.int32)
        values = {name: array[used] for name, array in values.items()}
    # Version 4.2 of the legacy format, since older ParaViews cannot read 5.1.
    file_format = "vtk42" if path.suffix.lower() == ".vtk" else "vtu"
    with replacing(path) as temporary:
        meshio.Mesh(points, [(cell_type, cells)], point_data=values).write(temporary, file_format)
