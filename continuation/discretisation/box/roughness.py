"""Where a user's f is narrow or broken in x, and whether it has kinks in u. All is empirical.

A single Gauss rule can step over a narrow coefficient, and converges slowly at a jump. So f is
probed along lines, on panels that are halved until a polynomial fits. Those that never fit close
in on a break, which becomes an edge of the quadrature's panels.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from continuation.discretisation.box.space import Panels
from continuation.engine.model import Array
from continuation.problems.box import Box
from continuation.problems.sampling import Function, evaluate

COARSEST = 4
FINEST = {1: 9, 2: 6, 3: 4}
"""Between these levels, all 2^level panels are probed."""

LINES = {1: 1, 2: 64, 3: 144}
MOST_PANELS = {1: 256, 2: 32, 3: 8}
"""With more that do not fit, the breaks are not a few planes, and are not looked for."""

FEWEST_PANELS = {1: (32, 192), 2: (4, 16), 3: (2, 4)}
"""Of the quadrature: if its edges hold all breaks, and if they do not."""

BROKEN, DEEPEST = 19, 42
"""What does not fit at the first of these levels is a break, and is located at the second."""

FIT = 1e-9
_POINTS = np.sin(np.linspace(0, np.pi / 2, 17)) ** 2
_TAIL = np.linalg.inv(np.cos(np.outer(np.linspace(np.pi, 0, 17), np.arange(17))))[-3:].T
_HEIGHTS = np.array([0.0, 0.0137, -0.291, 1.73])

Probe = Callable[[Array], Array]
"""The values of several functions (rows) at points of (0, 1)."""


@dataclass(frozen=True)
class Roughness:
    """`edges` follow what is narrow or broken on each axis. `loose`: some breaks are off them."""

    edges: Panels = ((),) * 3
    loose: bool = False
    kinked: bool = False
    jumps: bool = False
    """These two: whether the slope of f, or f itself, jumps as u changes."""

    narrow: bool = False
    """Whether f or the boundary values are narrow or broken in x."""

    def __bool__(self) -> bool:
        return self.loose or self.narrow

    def panels(self, size: Sequence[int]) -> Panels:
        """With enough further edges for 16 nodes a panel to integrate products of polynomials."""
        found = []
        for m, edges in zip(size, self.edges, strict=False):
            count = 2 * ceil(max(m / 5, FEWEST_PANELS[len(size)][self.loose]) / 2)
            even = np.sin(np.linspace(0, np.pi / 2, count + 1)) ** 2
            found.append(_merged([*even, *edges]) if edges or self.loose else ())
        return tuple(found)


def _merged(edges: Sequence[float]) -> tuple[float, ...]:
    inner = np.sort([edge for edge in edges if 1e-9 < edge < 1 - 1e-9])
    runs = np.split(inner, np.flatnonzero(np.diff(inner) > 1e-9) + 1)
    return (0.0, *(float(run.mean()) for run in runs if len(run)), 1.0)


def survey(
    functions: Sequence[Function],
    box: Box,
    parameters: Sequence[float],
    ties: Sequence[Sequence[int]],
    mirrored: bool,
) -> Roughness:
    """The edges are shared by tied axes, and with `mirrored` they are symmetric."""
    edges: list[tuple[float, ...]] = [()] * box.dimension
    loose = False
    for axes in ties:
        found: list[float] = []
        for axis in axes:
            more, scattered = _edges(_probe(functions, box, parameters, axis), box.dimension)
            found, loose = found + more, loose or scattered
        for axis in axes if found else ():
            edges[axis] = _merged([*found, *(1 - edge for edge in found if mirrored)])
    return Roughness(tuple(edges), loose)


def _probe(
    functions: Sequence[Function], box: Box, parameters: Sequence[float], axis: int
) -> Probe:
    """f along lines across the box, at a few values of u and of the parameter."""
    lines = LINES[box.dimension]
    number = np.arange(max(lines, len(_HEIGHTS)))[:, None]
    across = [(number + 0.618) / len(number), number * 0.6180339887498949 % 1 + 1e-3]
    across.insert(axis, across[0])

    def probe(t: Array) -> Array:
        units = [t if k == axis else across[k] for k in range(box.dimension)]
        x = tuple(
            np.broadcast_to(low + (high - low) * unit, (len(number), len(t)))
            for unit, (low, high) in zip(units, box.bounds, strict=True)
        )
        return np.concatenate(
            [
                evaluate(f, x, _HEIGHTS[(number + k) % len(_HEIGHTS)] + 0 * t, parameter)
                for k, parameter in enumerate(parameters)
                for f in functions
            ]
        )

    return probe


def _edges(probe: Probe, dimension: int) -> tuple[list[float], bool]:
    """Edges for the quadrature along an axis, and whether there were too many breaks to find."""

    def values(level: int, panels: Array) -> Array:
        t = ((panels[:, None] + _POINTS) / 2**level).clip(1e-13, 1 - 1e-13)
        return probe(t.ravel()).reshape(-1, *t.shape)

    def misfits(rows: Array) -> Array:
        return np.asarray(np.nan_to_num(np.abs(rows @ _TAIL) / scale, posinf=1.0).max(axis=(0, 2)))

    finest = FINEST[dimension]
    panels = np.arange(2.0**finest)
    rows = values(finest, panels)
    lowest, highest = rows.min(axis=(1, 2)), rows.max(axis=(1, 2))
    if not (highest != lowest).any():
        return [], False
    scale = np.abs(np.where(np.isfinite(rows), rows, 0)).max(axis=(1, 2), keepdims=True) + 1e-300
    unfit = {finest: panels[misfits(rows) > FIT]}
    for level in range(COARSEST, finest):
        every = np.arange(2.0**level)
        unfit[level] = every[misfits(values(level, every)) > FIT]
    breaks: list[float] = []
    for level in range(finest, DEEPEST + 1):
        parents = unfit[level]
        if not len(parents):
            break
        if len(parents) > MOST_PANELS[dimension]:
            wider = max(k for k in range(level) if len(unfit.get(k, ())) <= MOST_PANELS[dimension])
            zone = np.unique(parents // 2 ** (level - wider)) / 2**wider
            return [*zone, *(zone + 2.0**-wider)], True
        children = 2 * parents[:, None] + [0, 1]
        fits = misfits(values(level + 1, children.ravel())).reshape(-1, 2) <= FIT
        unfit[level + 1] = children[~fits] if level < DEEPEST else parents[:0]
        if level >= BROKEN:
            breaks += list((parents[fits.all(axis=1) | (level == DEEPEST)] + 0.5) / 2**level)
    breaks = list(np.sort(breaks)[np.diff(np.sort(breaks), prepend=-1) > 2.0**-BROKEN])
    edges = list(breaks)
    for level, panels in unfit.items():
        for panel in panels if level < BROKEN else ():
            if not any(
                abs(b * 2**level - panel - 0.5) <= 0.5 + 2.0 ** (level - BROKEN) for b in breaks
            ):
                edges += [(panel + part) / 2**level for part in (0, 0.5, 1)]
    edges = list(set(edges))
    if len(edges) > 2 * MOST_PANELS[dimension]:
        return sorted(edges)[:: ceil(len(edges) / MOST_PANELS[dimension])], True
    return edges, False
