"""Products of one matrix for each axis with an array, and sums of separable terms."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from continuation.engine.model import Array


def along_axes(matrices: Sequence[Array], array: Array) -> Array:
    """Apply one matrix along each of the last axes of an array."""
    if len(matrices) == 1:
        return array @ matrices[0].T
    if len(matrices) == 2 and array.size == array.shape[-2] * array.shape[-1]:
        return matrices[0] @ array @ matrices[1].T  # the commonest case, with the least overhead
    shape = list(array.shape)
    shape[-1], trailing = len(matrices[-1]), len(matrices[-1])
    array = array.reshape(-1, array.shape[-1]) @ matrices[-1].T
    for axis in range(-2, -len(matrices) - 1, -1):
        array = matrices[axis] @ array.reshape(-1, shape[axis], trailing)
        shape[axis] = len(matrices[axis])
        trailing *= shape[axis]
    return array.reshape(shape)


def outer_sum(vectors: Sequence[Array]) -> Array:
    return reduce(np.add.outer, vectors)


def outer_product(vectors: Sequence[Array]) -> Array:
    return reduce(np.multiply.outer, vectors)


def separable_sum(weights: Array, tables: Sequence[Array]) -> Array:
    """The sum over k of weights[k] times the outer product of row k of each table."""
    rows = weights[:, None]
    for table in tables[:-1]:
        rows = (rows[:, :, None] * table[:, None, :]).reshape(len(weights), -1)
    return (rows.T @ tables[-1]).reshape([table.shape[1] for table in tables])
