"""The polynomials along one axis, for each pair of conditions at its ends.

The whole basis is 1 − t, t, φ_1, φ_2, … A Dirichlet end loses its linear function.
If both stay they are taken as 1 and 2t − 1, so that parities alternate as those of the φ_n do.
"""

from functools import lru_cache

import numpy as np

from continuation.discretisation.box.legendre import (
    Eigenbasis,
    at_gauss_nodes,
    composite,
    eigenbasis,
    integrals,
    integrated,
    legendre,
)
from continuation.engine.model import Array
from continuation.problems.boundary import Boundary
from continuation.problems.box import Box

Ends = tuple[float | None, float | None]
"""At t = 0 and t = 1: None where u is given, else A of ∂u/∂n + A·u, times the side."""

FIXED: Ends = (None, None)


def ends_of(box: Box, boundary: Boundary) -> tuple[Ends, ...]:
    if boundary.is_zero:
        return (FIXED,) * box.dimension
    a = [
        None if each.robin is None else float(each.robin) * box.sides[face // 2]
        for face, each in enumerate(boundary.conditions)
    ]
    return tuple(zip(a[::2], a[1::2], strict=True))


def whole_basis(t: Array, count: int) -> Array:
    """Its first functions at the points t, one column for each."""
    return np.column_stack([1 - t, t, integrated(t, count - 2)])


def _linear(ends: Ends) -> Array:
    """The values at the two ends of the linear functions that stay, one column for each."""
    if None not in ends:
        return np.array([[1.0, -1.0], [1.0, 1.0]])
    return np.eye(2)[:, [end is not None for end in ends]]


@lru_cache(maxsize=16)
def embedding(size: int, ends: Ends) -> Array:
    """The coefficients in the whole basis of `size` functions, one column for each."""
    fixed = ends.count(None)
    matrix = np.eye(size + fixed, size, -fixed)
    matrix[:2, : 2 - fixed] = _linear(ends)
    return matrix


@lru_cache(maxsize=16)
def series(count: int) -> tuple[Array, Array]:
    """The whole basis, and its derivatives, in Legendre polynomials of unit norm."""
    values, slopes = np.zeros((2, count, count))
    values[:2, :2], slopes[0, :2] = [[0.5, 0.5], [-0.5, 0.5]], (-1, 1)
    values[:, 2:], slopes[1:-1, 2:] = integrals(np.eye(count)), -np.eye(count - 2)
    norms = 1 / np.sqrt(2 * np.arange(count) + 1)[:, None]
    return values * norms, slopes * norms


@lru_cache(maxsize=16)
def forms(size: int, ends: Ends) -> tuple[Array, Array]:
    """∫uv, and ∫u′v′ + ΣA·uv, for v among `size` functions (rows) and u in the whole basis."""
    own = embedding(size, ends)
    values, slopes = series(len(own))
    stiffness = slopes.T @ slopes
    stiffness[[0, 1], [0, 1]] += [end or 0.0 for end in ends]
    return (values @ own).T @ values, own.T @ stiffness


@lru_cache(maxsize=64)
def axis_basis(size: int, ends: Ends) -> Eigenbasis:
    """The eigenfunctions. A mirror maps number k to (−1)^k times that of the exchanged ends."""
    if ends == FIXED:
        return eigenbasis(size)
    low, high = (np.inf if end is None else end for end in ends)
    if low > high:
        mirrored, alternating = axis_basis(size, (ends[1], ends[0])), (-1.0) ** np.arange(size)
        parity = np.append(1.0, alternating[:-1]) if None in ends else alternating
        signs = np.outer(parity, alternating)
        return Eigenbasis(
            mirrored.eigenvalues, mirrored.forward * signs, mirrored.backward * signs.T
        )
    own = embedding(size, ends)
    mass, stiffness = (form @ own for form in forms(size, ends))
    shift = (1 + 2 * max(-low, 0.0)) ** 2  # enough to make the form positive
    eigenvalues, (forward, backward) = np.empty(size), np.zeros((2, size, size))
    for part in (slice(0, None, 2), slice(1, None, 2)) if low == high else (slice(None),):
        factor = np.linalg.cholesky((stiffness + shift * mass)[part, part])
        inverse = np.linalg.inv(factor)
        values, columns = np.linalg.eigh(inverse @ mass[part, part] @ inverse.T)
        roots, columns = np.sqrt(values[::-1]), columns[:, ::-1]
        eigenvalues[part] = 1 / roots**2 - shift
        forward[part, part] = inverse.T @ columns / roots
        backward[part, part] = (factor @ columns * roots).T
    signs = np.where(own[0] @ forward < 0, -1.0, 1.0)
    return Eigenbasis(eigenvalues, forward * signs, backward * signs[:, None])


def nodal_values(size: int, ends: Ends, count: int, edges: tuple[float, ...]) -> Array:
    """The eigenfunctions at the nodes, one column for each."""
    return (_on_panels if edges else _on_gauss_nodes)(size, ends, count, edges)


def _nodal_values(size: int, ends: Ends, count: int, edges: tuple[float, ...]) -> Array:
    t, degree = composite(count, edges)[0], size + ends.count(None)
    table = integrals(legendre(t, degree) if edges else at_gauss_nodes(count)[:degree])
    if ends != FIXED:
        table = np.column_stack([np.column_stack([1 - t, t]) @ _linear(ends), table])
    return table @ axis_basis(size, ends).forward


_on_gauss_nodes = lru_cache(maxsize=96)(_nodal_values)
_on_panels = lru_cache(maxsize=4)(_nodal_values)  # these are large
