"""The radial functions on the unit disc and ball, and Gauss's rules in the radius.

With β = j + d/2 − 1, Z_jn = r^j P_n^(0,β)(2r² − 1) times a harmonic of degree j is a polynomial.
The Z_jn are orthogonal in L², and their differences φ_jn = Z_jn − Z_j,n+1 are so in H¹₀.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from continuation.engine.model import Array


def exponents(degrees: int, dimension: int) -> Array:
    """β, as a column."""
    return np.arange(degrees)[:, None] + dimension / 2 - 1


def zernike(r: Array, degrees: int, count: int, dimension: int) -> Array:
    """Z_jn(r), with the axes j, r and n."""
    beta, x = exponents(degrees, dimension), 2 * r * r - 1
    table = np.empty((count + 1, degrees, len(r)))
    table[0] = r ** np.arange(degrees)[:, None]
    table[1] = table[0] * ((beta + 2) * x - beta) / 2
    for n in range(1, count - 1):
        s = 2 * n + beta
        rising = (s + 1) * ((s + 2) * s * x - beta**2) * table[n]
        falling = 2 * n * (n + beta) * (s + 2) * table[n - 1]
        table[n + 1] = (rising - falling) / (2 * (n + 1) * (n + beta + 1) * s)
    return np.ascontiguousarray(table[:count].transpose(1, 2, 0))


def in_zernike(coefficients: Array, free: bool) -> Array:
    """From the φ_jn, before which a `free` boundary has the harmonic function Z_j0."""
    inner = coefficients[..., int(free) :]
    terms = np.diff(np.pad(inner, [(0, 0)] * (inner.ndim - 1) + [(1, 1)]))
    terms[..., 0] += coefficients[..., 0] * free
    return terms


class Rule(NamedTuple):
    """For ∫ g(r) r^(d−1) dr. Column i of `vectors` has the orthonormal polynomials at node i."""

    radii: Array
    weights: Array
    vectors: Array
    beta: float

    def times_power(self, l: float) -> Array:
        """The weights for r^l g(r), which are exact for a polynomial in r² below their number."""
        k, a = np.arange(len(self.radii)), l / 2
        ratios = (a - k[:-1]) / (a + self.beta + k[:-1] + 2)
        moments = np.cumprod(np.append(1 / (2 * (a + self.beta + 1)), ratios))
        series = moments * np.sqrt((2 * k + self.beta + 1) / (self.beta + 1))
        return np.asarray(self.vectors[0] * (series @ self.vectors))


@lru_cache(maxsize=24)
def gauss_rule(count: int, dimension: int, in_squares: bool) -> Rule:
    """In the variable r², or else in r, by Golub and Welsch's eigenvalue problem."""
    beta = dimension / 2 - 1 if in_squares else dimension - 1.0
    k = np.arange(1, count)
    s = 2 * k + beta
    middle = np.append(beta / (beta + 2), beta**2 / (s * (s + 2)))
    beside = 2 * k * (k + beta) / (s * np.sqrt(s * s - 1))
    x, vectors = np.linalg.eigh(np.diag(middle) + np.diag(beside, -1))
    t = (x + 1) / 2
    return Rule(np.sqrt(t) if in_squares else t, vectors[0] ** 2 / dimension, vectors, beta)


@lru_cache(maxsize=8)
def basis_table(
    nodes: tuple[int, int, bool], degrees: int, count: int, dimension: int, free: bool
) -> Array:
    """The basis at the radii of `gauss_rule(*nodes)`, with the axes j, r and n."""
    table = zernike(gauss_rule(*nodes).radii, degrees, count + 1, dimension)
    differences = table[..., :-1] - table[..., 1:]
    return np.concatenate([table[..., :1], differences[..., :-1]], axis=2) if free else differences
