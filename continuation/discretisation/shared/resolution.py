"""The one place that decides how many polynomials a solution needs. Its constants are empirical.

The error in H¹₀ is estimated by what the last few degrees hold. Where coefficients decay only
algebraically the error sits at a singular point and adds little to norms, eigenvalues and
bifurcation points, and a smaller one would be dear: some `slack` on the tolerance is accepted.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import log2, prod, sqrt
from typing import NamedTuple

import numpy as np

from continuation.engine.model import Array, Unresolved

SIZES = (*range(12, 32, 4), *range(32, 80, 8), *range(80, 160, 16), *range(160, 256, 32))
SIZES += (*range(256, 512, 64), 512, 640, 768, 1024)
"""Few sizes are used, so that their tables are shared."""

LONGEST_AXIS = {1: 1024, 2: 512, 3: 128}
MOST_UNKNOWNS = {1: 1024, 2: 256**2, 3: 64**3}

LONGEST_LEAP = {1: 2.0, 2: 1.6, 3: 1.3}

GEOMETRIC = 100.0
"""Decay by this factor over the upper half of the degrees counts as geometric."""


class Allowance(NamedTuple):
    slack: float
    useless: float
    """At the largest size any smaller error is accepted."""


SMOOTH = Allowance(16.0, 1e-3)
KINKED = Allowance(100.0, 1e-3)
NARROW = Allowance(100.0, 2e-2)
"""With a narrow coefficient u nearly has a corner, but its values still converge as the square."""


def is_allowed(size: Sequence[int]) -> bool:
    dimension = len(size)
    return max(size) <= LONGEST_AXIS[dimension] and prod(size) <= MOST_UNKNOWNS[dimension]


def allowed_below(wanted: Sequence[int]) -> tuple[int, ...]:
    """The usual sizes up to these, with the largest lowered until they are allowed."""
    size = [max(m for m in SIZES if m <= n) for n in wanted]
    while not is_allowed(size):
        size = [SIZES[SIZES.index(m) - 1] if m == max(size) else m for m in size]
    return tuple(size)


def estimated_error(energy: Array, size: int) -> float:
    """The error if `size` degrees were kept, from the energy of each degree of each function."""
    return float(_band(energy, size, size).max())


def choose_size(
    energies: Sequence[Array],
    ties: Sequence[Sequence[int]],
    tolerance: float,
    allowance: Allowance = SMOOTH,
    allows: Callable[[Sequence[int]], bool] = is_allowed,
) -> tuple[int, ...]:
    """A larger size where there are too few degrees, else the least that is ample.

    Axes in one list of `ties` get the same size.
    """
    current = tuple(energy.shape[1] for energy in energies)
    grown, shrunk = list(current), list(current)
    for axes in ties:
        energy = np.concatenate([energies[axis] for axis in axes])
        size = smaller = current[axes[0]]
        excess = _excess(energy, size, tolerance, allowance.slack)
        larger = _sizes_ahead(energy, size, excess, len(current)) if excess > 1 else []
        for m in reversed([m for m in SIZES if m < size and not larger]):
            if _excess(energy, m, tolerance, allowance.slack) > 0.6:
                break
            smaller = m
        for axis in axes:
            shrunk[axis] = smaller
        for m in larger:
            trial = [m if axis in axes else n for axis, n in enumerate(grown)]
            grown = trial if allows(trial) else grown
        if (
            excess > 1
            and grown[axes[0]] == size
            and estimated_error(energy, size) > allowance.useless
        ):
            raise Unresolved(f"it needs more than {' × '.join(map(str, current))} polynomials")
    return tuple(shrunk if tuple(grown) == current else grown)


def next_size(size: Sequence[int]) -> tuple[int, ...]:
    """About a third more polynomials along each axis, as far as that is allowed."""
    for steps in (2, 1):
        larger = tuple([m, *(n for n in SIZES if n > m)][: steps + 1][-1] for m in size)
        if is_allowed(larger):
            return larger
    return tuple(size)


def _sizes_ahead(energy: Array, size: int, excess: float, dimension: int) -> list[int]:
    """The sizes up to the one that will do if the error goes on falling like a power."""
    tail, middle = (float(_band(energy, m, size).max()) for m in (size, size // 2))
    order = log2(max(middle / tail, 2))
    wanted = size * min(excess ** (1 / order), LONGEST_LEAP[dimension])
    return [m for before, m in pairwise(SIZES) if size <= before < wanted]


def _band(energy: Array, degree: int, size: int) -> Array:
    """The norm of the few degrees below one."""
    return np.asarray(np.sqrt(energy[:, degree - max(4, size // 12) : degree].sum(axis=1)))


def _excess(energy: Array, size: int, tolerance: float, most: float) -> float:
    """The estimated error over what is accepted, for the worst of the functions."""
    width = max(4, size // 12)
    tails, middles = (energy[:, m - width : m].sum(axis=1).tolist() for m in (size, size // 2))
    most = most if size >= 24 else 1.0
    errors = (
        sqrt(tail) / min(max(GEOMETRIC**2 * tail / (middle + 1e-60), 1.0), most)
        for tail, middle in zip(tails, middles, strict=True)
    )
    return max(errors) / tolerance
