"""The coefficients of a branch, end to end. A large one keeps only those that are not repeated.

A symmetry permutes the coefficients and changes signs. Of each orbit the first in C order is kept,
unless the symmetry makes it zero.
"""

from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from continuation.discretisation.equation import Grading, Size
from continuation.engine.model import Array

LARGE = 2**17
"""A branch with fewer coefficients in all is stored whole, which is easier to read."""


class Packing(NamedTuple):
    """Coefficient k is signs[k] times number sources[k] of those that are kept."""

    size: Size
    kept: NDArray[np.int32]
    sources: NDArray[np.int32]
    signs: NDArray[np.int8]

    def pack(self, coefficients: Array) -> Array:
        return coefficients.ravel()[self.kept]

    def unpack(self, packed: Array) -> Array:
        return np.reshape(np.append(packed, 0.0)[self.sources] * self.signs, self.size)


@lru_cache(maxsize=32)
def packing(size: Size, elements: tuple[Any, ...]) -> Packing:
    """For the arrays of one size that all `elements` fix. With none, every entry is kept."""
    numbers = np.arange(1.0, prod(size) + 1).reshape(size)
    first, vanishes = numbers, np.zeros(size, bool)
    for element in elements:
        image = element.act(numbers)
        vanishes |= image == -numbers
        first = np.where(np.abs(image) < np.abs(first), image, first)
    is_kept = ((first == numbers) & ~vanishes).ravel()
    places = np.where(is_kept, np.cumsum(is_kept) - 1, -1).astype(np.int32)
    sources = places[np.abs(first).ravel().astype(np.intp) - 1]
    kept = np.flatnonzero(is_kept).astype(np.int32)
    return Packing(size, kept, sources, np.sign(first).ravel().astype(np.int8))


def grading_table(gradings: list[Grading], axes: int) -> Array:
    """For each point, axis and cluster its centre and width. A width of zero fills a gap."""
    most = max(len(clusters) for grading in gradings for clusters in grading)
    table = np.zeros((len(gradings), axes, most, 2))
    for rows, grading in zip(table, gradings, strict=True):
        for row, clusters in zip(rows, grading, strict=False):
            row[: len(clusters)] = np.reshape(clusters, (-1, 2))
    return table


def read_grading(rows: Array) -> Grading:
    grading = tuple(tuple((c, w) for c, w in row if w) for row in rows.tolist())
    return grading if any(grading) else ()
