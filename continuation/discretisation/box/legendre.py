"""Integrated Legendre polynomials on (0, 1): φ_n = (Q_{n−1} − Q_{n+1}) / (2(2n + 1)), n ≥ 1.

Here Q_n(t) = P_n(2t − 1). They vanish at both ends, and φ_n′ = −Q_n.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from continuation.engine.model import Array


def legendre(t: Array, count: int) -> Array:
    """Q_0 … Q_{count−1} at the points t, one row for each."""
    x = 2 * t - 1
    rows = np.empty((max(count, 2), len(t)))
    rows[0], rows[1] = 1, x
    for n in range(1, count - 1):
        row = np.multiply(x, rows[n], out=rows[n + 1])
        row += n / (n + 1) * (row - rows[n - 1])
    return rows[:count]


def integrated(t: Array, size: int) -> Array:
    """φ_1 … φ_size at the points t, one column for each."""
    return integrals(legendre(t, size + 2))


def integrals(rows: Array) -> Array:
    """The φ_n as columns, from two more rows of the Q_n."""
    return np.asarray((rows[:-2] - rows[2:]).T / (4 * np.arange(1, len(rows) - 1) + 2))


@lru_cache(maxsize=64)
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss's nodes and weights on (0, 1), for an even `count`.

    Newton's method in the angle, on the cosine series of P_n, has no loop over the degree.
    """
    k = np.arange(count + 1)
    binomials = np.cumprod(np.append(1.0, (2 * k[1:] - 1) / (2 * k[1:])))
    series = (binomials * binomials[::-1])[: count // 2] * 2
    middle, frequency = binomials[count // 2] ** 2, count - 2.0 * k[: count // 2]
    angle = np.pi * (4 * k[1 : count // 2 + 1] - 1) / (4 * count + 2)
    angle += 1 / (8 * (count + 0.5) ** 2 * np.tan(angle))
    for _ in range(4):
        phase = np.outer(angle, frequency)
        slope = -np.sin(phase) @ (series * frequency)
        angle -= (np.cos(phase) @ series + middle) / slope
    nodes, weights = np.sin(angle / 2) ** 2, 1 / slope**2
    return np.concatenate([nodes, 1 - nodes[::-1]]), np.concatenate([weights, weights[::-1]])


@lru_cache(maxsize=64)
def composite(count: int, edges: tuple[float, ...]) -> tuple[Array, Array]:
    """Gauss's rule on each panel between the edges, with `count` nodes in all."""
    if not edges:
        return gauss(count)
    (nodes, weights), widths = gauss(count // (len(edges) - 1)), np.diff(edges)[:, None]
    return (np.array(edges)[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()


@lru_cache(maxsize=16)
def at_gauss_nodes(count: int) -> Array:
    """Q_0 … Q_{count−1} at the nodes of `gauss(count)`."""
    return legendre(gauss(count)[0], count)


class Eigenbasis(NamedTuple):
    """The Galerkin eigenfunctions of −d²/dt², of unit norm in L². Number k has the parity of k.

    `forward` maps their amplitudes to coefficients of the φ_n, and `backward` is its inverse.
    """

    eigenvalues: Array
    forward: Array
    backward: Array


@lru_cache(maxsize=64)
def eigenbasis(size: int) -> Eigenbasis:
    n = np.arange(1.0, size + 1)
    # The mass matrix of √(2n + 1)·φ_n, whose stiffness matrix is the identity.
    diagonal = 1 / (2 * (2 * n - 1) * (2 * n + 3))
    beside = -1 / (4 * (2 * n + 3) * np.sqrt((2 * n + 1) * (2 * n + 5)))
    mass, vectors = np.empty(size), np.zeros((size, size))
    for half in (slice(0, None, 2), slice(1, None, 2)):
        values, columns = np.linalg.eigh(np.diag(diagonal[half]) + np.diag(beside[half][:-1], -1))
        mass[half], vectors[half, half] = values[::-1], columns[:, ::-1]
    vectors *= np.where(vectors[np.arange(size) % 2, np.arange(size)] < 0, -1, 1)
    scale = np.sqrt(2 * n + 1)[:, None] / np.sqrt(mass)
    return Eigenbasis(1 / mass, vectors * scale, (vectors / scale).T)
