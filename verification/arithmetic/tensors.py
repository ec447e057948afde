"""Tensor-product operations on arrays of balls, in any dimension and either precision."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from verification.arithmetic.balls import Ball
from verification.arithmetic.wide import Wide

Array = TypeVar("Array", Ball, Wide)


def apply_along(matrix: Array, tensor: Array, axis: int) -> Array:
    """Multiply every fibre of the tensor along this axis by the matrix."""
    if len(tensor.shape) == 2:
        return (matrix @ tensor.T).T if axis else matrix @ tensor
    others = tensor.shape[:axis] + tensor.shape[axis + 1 :]
    fibres = tensor.rearrange(lambda a: np.moveaxis(a, axis, 0).reshape(a.shape[axis], -1))
    return (matrix @ fibres).rearrange(lambda a: np.moveaxis(a.reshape(len(a), *others), 0, axis))


def apply_all(matrices: Sequence[Array], tensor: Array) -> Array:
    """Apply one matrix along each axis."""
    for axis in reversed(range(len(matrices))):  # ends on axis 0, which leaves C order
        tensor = apply_along(matrices[axis], tensor, axis)
    return tensor


def spread(vector: Array, axis: int, dimension: int) -> Array:
    """The vector, shaped to broadcast along this axis."""
    shape = [-1 if k == axis else 1 for k in range(dimension)]
    return vector.rearrange(lambda a: a.reshape(shape))


def outer_sum(vectors: Sequence[Array]) -> Array:
    """The tensor with entries v₁[i] + v₂[j] + …"""
    total = spread(vectors[0], 0, len(vectors))
    for axis in range(1, len(vectors)):
        total = total + spread(vectors[axis], axis, len(vectors))
    return total


def power(base: Array, exponent: int) -> Array:
    """Entrywise power, for an exponent of at least 1."""
    if exponent == 1:
        return base
    half = power(base * base, exponent // 2)
    return half * base if exponent % 2 else half


def pad(tensor: Ball, shape: Sequence[int]) -> Ball:
    """Extend with zeros to this shape."""
    widths = [(0, new - old) for new, old in zip(shape, tensor.shape, strict=True)]
    return tensor.rearrange(lambda a: np.pad(a, widths)) if widths else tensor
