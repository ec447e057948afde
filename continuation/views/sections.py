"""A function on a box as flat pictures: itself in 1D and 2D, three slices in 3D."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from continuation.problems.box import Box

Array = NDArray[np.float64]

AXIS_NAMES = "xyz"
PEAK_SEARCH_POINTS = 41


class Field(Protocol):
    def grid(self, *axes: Any) -> Array: ...


class Mirror(NamedTuple):
    """The trace of a mirror: one point in 1D, else the two ends of a segment."""

    ends: tuple[tuple[float, ...], ...]
    sign: int  # −1 where the function is odd in the mirror


class Section(NamedTuple):
    axes: tuple[int, ...]  # those of the box along which the picture runs
    coordinates: list[Array]
    values: Array
    level: tuple[int, float] | None  # for a slice: the other axis, and where it is cut
    mirrors: list[Mirror]


def sections(field: Field, box: Box, points: int, group: Sequence[Any] = ()) -> list[Section]:
    """Sample with `points` a side. Slices pass through the peak; mirrors come from `group`."""
    grid = [np.linspace(0, side, points) for side in box.sides]
    planes = _mirror_planes(group, box.dimension)
    if box.dimension < 3:
        axes = tuple(range(box.dimension))
        return [Section(axes, grid, field.grid(*grid), None, _traces(planes, box, axes))]
    peak = _peak_place(field, box)
    slices = []
    for cut in (2, 1, 0):
        axes, level = tuple(k for k in range(3) if k != cut), (cut, peak[cut])
        values = field.grid(*(np.array([peak[k]]) if k == cut else grid[k] for k in range(3)))
        mirrors = _traces(planes, box, axes)
        slices.append(Section(axes, [grid[k] for k in axes], values.squeeze(cut), level, mirrors))
    return slices


def value_range(pictures: Sequence[Section]) -> tuple[float, float]:
    """The ends of a colour scale: from zero, or symmetric about it if there are negative values."""
    lowest = min(float(picture.values.min()) for picture in pictures)
    largest = max(float(np.abs(picture.values).max()) for picture in pictures)
    if largest == 0:
        return 0.0, 1.0
    return -largest if lowest < -1e-3 * largest else 0.0, largest


def _peak_place(field: Field, box: Box) -> list[float]:
    grid = [np.linspace(0, side, PEAK_SEARCH_POINTS) for side in box.sides]
    size = np.abs(field.grid(*grid))
    if not size.any():
        return [side / 2 for side in box.sides]
    # The first of equal peaks, so that rounding does not make the slices jump along a branch.
    index = np.argwhere(size >= (1 - 1e-6) * size.max())[0]
    return [float(axis[k]) for axis, k in zip(grid, index, strict=True)]


def _mirror_planes(group: Sequence[Any], dimension: int) -> dict[tuple[float, ...], int]:
    """The normal of each reflection in the group, with its sign; all pass through the middle."""
    planes: dict[tuple[float, ...], int] = {}
    for element in group:
        moved = np.eye(dimension)
        moved[list(element.axes), range(dimension)] -= np.where(element.flips, -1, 1)
        if np.linalg.matrix_rank(moved) == 1:
            normal = tuple(moved[np.abs(moved).sum(axis=1).argmax()])
            planes[normal] = max(element.sign, planes.get(normal, -1))
    return planes


def _traces(planes: dict[tuple[float, ...], int], box: Box, axes: tuple[int, ...]) -> list[Mirror]:
    """The mirrors of a picture itself: those of the box that stand at right angles to it."""
    middle = np.array([box.sides[k] / 2 for k in axes])
    traces = []
    for normal, sign in planes.items():
        if any(normal[k] for k in range(box.dimension) if k not in axes):
            continue
        if len(axes) == 1:
            ends = [middle]
        else:  # only a square picture has a diagonal mirror, so each runs from edge to edge
            reach = middle * np.sign([-normal[axes[1]], normal[axes[0]]])
            ends = [middle - reach, middle + reach]
        traces.append(Mirror(tuple(sorted(tuple(end.tolist()) for end in ends)), sign))
    return traces
