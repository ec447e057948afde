"""A function as flat pictures: itself in 1D and 2D, three slices in 3D.

The domain is known by its bounds, and by the function's being NaN outside it. It must be
star-shaped about the middle of its bounds, and so must its slices.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from continuation.diagram.outline import last_inside

if TYPE_CHECKING:
    from continuation.problems.domain import Domain

Array = NDArray[np.float64]
Level = tuple[int, float] | None

AXIS_NAMES = "xyz"
PEAK_SEARCH_POINTS = 41
ANGLES = np.linspace(-np.pi, np.pi, 128, endpoint=False)
SMALLEST_SLICE = 0.15  # of its bounds; a slice through a peak at the rim would show nothing
_RIMS: dict[tuple[Domain, Level], Array] = {}  # a page draws hundreds of pictures on one domain


class Field(Protocol):
    def __call__(self, *x: Any) -> Any: ...

    def grid(self, *axes: Any) -> Array: ...


class Mirror(NamedTuple):
    """The trace of a mirror: one point in 1D, else the two ends of a segment."""

    ends: tuple[tuple[float, ...], ...]
    sign: int  # −1 where the function is odd in the mirror


class Section(NamedTuple):
    axes: tuple[int, ...]  # those of the domain along which the picture runs
    coordinates: list[Array]
    values: Array  # beyond the rim, the value on the rim
    level: Level  # for a slice: the other axis, and where it is cut
    mirrors: list[Mirror]
    rim: Array | None  # its points at ANGLES about the middle; None if it fills its bounds

    @property
    def outline(self) -> Array:
        (left, right), (bottom, top) = (axis[[0, -1]] for axis in self.coordinates)
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
        return corners if self.rim is None else self.rim

    def mesh(self) -> tuple[Array, Array]:
        """Where the values belong: the grid, with its points beyond the rim drawn in to it."""
        x, y = np.meshgrid(*self.coordinates, indexing="ij")
        if self.rim is None:
            return x, y
        middle, places = complex(x.mean(), y.mean()), x + 1j * y
        reach = _around(np.abs(self.rim @ [1, 1j] - middle), places - middle)
        places = middle + (places - middle) * reach / np.maximum(np.abs(places - middle), reach)
        return places.real, places.imag


def sections(field: Field, domain: Domain, points: int, group: Sequence[Any] = ()) -> list[Section]:
    """Sample with `points` a side. Slices pass through the peak; mirrors come from `group`."""
    planes = _mirror_planes(group)
    if domain.dimension < 3:
        return [_section(field, domain, points, planes, None)]
    peak = _peak_place(field, domain)
    return [_section(field, domain, points, planes, (cut, peak[cut])) for cut in (2, 1, 0)]


def value_range(pictures: Sequence[Section]) -> tuple[float, float]:
    """The ends of a colour scale: symmetric about zero if u changes sign, else u's own range."""
    low = min(float(picture.values.min()) for picture in pictures)
    high = max(float(picture.values.max()) for picture in pictures)
    largest = max(high, -low)
    if largest == 0:
        return 0.0, 1.0
    small = 1e-3 * largest
    if low < -small and high > small:
        return -largest, largest
    if min(abs(low), abs(high)) <= small or high - low < 1e-6 * largest:  # from 0, or constant
        return (0.0, high) if high == largest else (low, 0.0)
    return low, high


def _section(
    field: Field, domain: Domain, points: int, planes: dict[tuple[float, ...], int], level: Level
) -> Section:
    axes = tuple(k for k in range(domain.dimension) if not level or k != level[0])
    bounds = np.array(domain.bounds)[list(axes)]
    grid = [np.linspace(low, high, points) for low, high in bounds]
    middle = bounds.mean(axis=1)

    def lifted(x: Sequence[Array]) -> list[Array]:
        return [*x[: level[0]], np.array([level[1]]), *x[level[0] :]] if level else list(x)

    values, rim = field.grid(*lifted(grid)).reshape([points] * len(axes)), None
    inside = np.isfinite(values)
    if level and inside.mean() < SMALLEST_SLICE and level[1] != np.mean(domain.bounds[level[0]]):
        centred = level[0], float(np.mean(domain.bounds[level[0]]))
        return _section(field, domain, points, planes, centred)
    if not inside.all():
        if (domain, level) not in _RIMS:
            far = np.hypot(*np.ptp(bounds, axis=1)) * np.array([np.cos(ANGLES), np.sin(ANGLES)]).T
            _RIMS[domain, level] = last_inside(lambda *x: field(*lifted(x)), middle, middle + far)
        rim = _RIMS[domain, level]
        offsets = np.add.outer(grid[0] - middle[0], 1j * (grid[1] - middle[1]))
        values = np.where(inside, values, _around(field(*lifted(list(rim.T))), offsets))
    return Section(axes, grid, values, level, _traces(planes, bounds, axes, rim), rim)


def _around(values: Array, directions: Any) -> Array:
    """Values at ANGLES, in the directions of complex numbers."""
    return np.asarray(np.interp(np.angle(directions), ANGLES, values, period=2 * np.pi))


def _peak_place(field: Field, domain: Domain) -> list[float]:
    grid = [np.linspace(low, high, PEAK_SEARCH_POINTS) for low, high in domain.bounds]
    size = np.abs(field.grid(*grid))
    if np.nanmin(size) >= (1 - 1e-6) * np.nanmax(size):
        return [(low + high) / 2 for low, high in domain.bounds]
    # The first of equal peaks, so that rounding does not make the slices jump along a branch.
    index = np.argwhere(size >= (1 - 1e-6) * np.nanmax(size))[0]
    return [float(axis[k]) for axis, k in zip(grid, index, strict=True)]


def _mirror_planes(group: Sequence[Any]) -> dict[tuple[float, ...], int]:
    """The normal of each reflection in the group, with its sign; all pass through the middle."""
    planes: dict[tuple[float, ...], int] = {}
    for element in group:
        moved = np.eye(len(element.matrix)) - element.matrix
        if np.linalg.matrix_rank(moved, tol=1e-9) == 1:
            normal = tuple(moved[np.abs(moved).sum(axis=1).argmax()].round(12))
            planes[normal] = max(element.sign, planes.get(normal, -1))
    return planes


def _traces(
    planes: dict[tuple[float, ...], int], bounds: Array, axes: tuple[int, ...], rim: Array | None
) -> list[Mirror]:
    """The mirrors of a picture itself: those of the domain that stand at right angles to it."""
    middle, half = bounds.mean(axis=1), np.ptp(bounds, axis=1) / 2
    traces = []
    for normal, sign in planes.items():
        if any(entry for k, entry in enumerate(normal) if k not in axes):
            continue
        ends = [middle]
        if len(axes) == 2:
            along = np.array([-normal[axes[1]], normal[axes[0]]])
            reach = along / np.abs(along / half).max()
            if rim is not None:
                radius = _around(np.linalg.norm(rim - middle, axis=1), complex(*along))
                reach = along * radius / np.linalg.norm(along)
            ends = [middle - reach, middle + reach]
        traces.append(Mirror(tuple(sorted(tuple(end.tolist()) for end in ends)), sign))
    return traces
