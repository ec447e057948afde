"""Polynomials in a stretched coordinate, which crowds the nodes where a solution is narrow.

Along an axis, t(x) is the sum of asinh((x − c)/w) over a few clusters (c, w), scaled to map (0, 1)
to itself. A peak of width w at c then needs a number of polynomials in t that grows like log(1/w),
not like 1/w. Without clusters t = x.
"""

from functools import lru_cache
from math import ceil

import numpy as np

from continuation.discretisation.box.legendre import (
    Eigenbasis,
    eigenbasis,
    gauss,
    integrals,
    integrated,
    legendre,
)
from continuation.discretisation.equation import Clusters
from continuation.engine.model import Array

_RAYS = np.sinh(np.linspace(-14, 14, 141))


def stretched(clusters: Clusters, x: Array) -> tuple[Array, Array]:
    """t, and dt/dx."""
    if not clusters:
        return x, np.ones_like(x)
    centres, widths = np.array(clusters).T
    offsets = np.append(x, [0.0, 1.0])[:, None] - centres
    angles = np.arcsinh(offsets / widths).sum(axis=1)
    total = angles[-1] - angles[-2]
    return (angles[:-2] - angles[-2]) / total, (1 / np.hypot(offsets[:-2], widths)).sum(1) / total


def unstretched(clusters: Clusters, t: Array) -> tuple[Array, Array]:
    """x, and dx/dt."""
    if not clusters:
        return t, np.ones_like(t)
    known = np.unique(np.concatenate([c + w * _RAYS for c, w in clusters]).clip(0, 1))
    x = np.interp(t, stretched(clusters, known)[0], known)
    for _ in range(4):  # Newton's method, from three digits
        value, slope = stretched(clusters, x)
        x = x - (value - t) / slope
    return x, 1 / slope


@lru_cache(maxsize=128)
def graded_nodes(clusters: Clusters, count: int) -> tuple[Array, Array]:
    """x and dx/dt at Gauss's nodes in t."""
    return unstretched(clusters, gauss(count)[0])


def mirror(clusters: Clusters) -> Clusters:
    """The image under x → 1 − x. Centres are such that 1 − c is exact, and clusters are sorted."""
    return tuple(sorted((1 - c, w) for c, w in clusters))


@lru_cache(maxsize=8)
def _legendre_table(count: int) -> Array:
    return legendre(gauss(count)[0], count)


@lru_cache(maxsize=128)
def graded_basis(size: int, clusters: Clusters) -> tuple[Eigenbasis, Array]:
    """The Galerkin eigenfunctions of −d²/dx² among the φ_n(t), and ∫(dφ_n/dx)² for each n.

    A mirror maps number k to (−1)^k times that of the mirrored clusters.
    """
    if not clusters:
        return eigenbasis(size), 1 / (2 * np.arange(size) + 3)
    if mirror(clusters) < clusters:
        (eigenvalues, forward, backward), norms = graded_basis(size, mirror(clusters))
        signs = (-1.0) ** np.add.outer(np.arange(size), np.arange(size))
        return Eigenbasis(eigenvalues, forward * signs, backward * signs), norms
    count = 64 * ceil(size / 32 + 0.25)
    weights, slope, rows = gauss(count)[1], graded_nodes(clusters, count)[1], _legendre_table(count)
    values, slopes = integrals(rows[: size + 2]), rows[1 : size + 1]
    mass, stiffness = values.T * (weights * slope) @ values, slopes * (weights / slope) @ slopes.T
    eigenvalues, (forward, backward) = np.empty(size), np.zeros((2, size, size))
    halves = slice(0, None, 2), slice(1, None, 2)
    for part in halves if mirror(clusters) == clusters else (slice(None),):
        factor = np.linalg.cholesky(stiffness[part, part])
        inverse = np.linalg.inv(factor)
        squares, columns = np.linalg.eigh(inverse @ mass[part, part] @ inverse.T)
        roots, columns = np.sqrt(squares[::-1]), columns[:, ::-1]
        columns = columns * np.sign(np.cos(np.arange(len(roots)) ** 2) @ columns)  # on any machine
        eigenvalues[part] = 1 / roots**2
        forward[part, part] = inverse.T @ columns / roots
        backward[part, part] = (factor @ columns * roots).T
    return Eigenbasis(eigenvalues, forward, backward), stiffness.diagonal().copy()


@lru_cache(maxsize=128)
def panel_edges(clusters: Clusters, degree: int) -> Array:
    """Between two of them, a polynomial of this degree in t has about six zeros."""
    angles = np.linspace(0, np.pi / 2, degree // 6 + 2)
    return unstretched(clusters, np.sin(angles) ** 2)[0].clip(0, 1)


@lru_cache(maxsize=64)
def overlaps(rows: int, target: Clusters, columns: int, source: Clusters) -> Array:
    """The products in L² of the eigenfunctions of two axes: it projects from one on the other."""
    ours, theirs = graded_basis(rows, target)[0], graded_basis(columns, source)[0]
    if source == target:
        return ours.backward[:, :columns] @ theirs.forward[:rows]
    # Of the four matrices that a mirror and a transposition make of each other, one is computed.
    own = (rows, target), (columns, source)
    mirrored = (rows, mirror(target)), (columns, mirror(source))
    if min(mirrored, mirrored[::-1]) < min(own, own[::-1]):
        signs = np.outer(*((-1.0) ** np.arange(size) for size in (rows, columns)))
        return np.asarray(overlaps(*mirrored[0], *mirrored[1]) * signs)
    if own[::-1] < own:
        return overlaps(columns, source, rows, target).T
    edges = np.union1d(panel_edges(target, rows), panel_edges(source, columns))
    (nodes, weights), widths = gauss(14), np.diff(edges)[:, None]
    x = (edges[:-1, None] + widths * nodes).ravel()
    both = np.concatenate([stretched(clusters, x)[0] for clusters in (target, source)])
    table = integrated(both, max(rows, columns))
    products = table[: len(x), :rows].T * (widths * weights).ravel() @ table[len(x) :, :columns]
    matrix: Array = ours.forward.T @ products @ theirs.forward
    if mirror(source) == source and mirror(target) == target:
        matrix[::2, 1::2] = matrix[1::2, ::2] = 0
    return matrix
