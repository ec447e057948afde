"""Polynomials on (0, 1), written in the angle θ of x = (1 + cos θ)/2.

Three-term recurrences blow up the radii of balls. Cosine series with positive coefficients do not.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import isqrt
from typing import Any

import numpy as np
from flint import arb

from verification.arithmetic.environment import rigorous
from verification.arithmetic.tensors import Array, spread
from verification.arithmetic.wide import Wide


@lru_cache(maxsize=48)
@rigorous
def gauss_rule(points: int) -> tuple[tuple[arb, ...], tuple[arb, ...]]:
    """An even number of Gauss nodes on (0, 1), falling, and their weights, which sum to 1."""
    half = [arb.legendre_p_root(points, k, weight=True) for k in range(points // 2)]
    roots = [t for t, _ in half] + [-t for t, _ in reversed(half)]
    weights = [w / 2 for _, w in half]
    return tuple((1 + t) / 2 for t in roots), tuple(weights + weights[::-1])


def angles_of(nodes: Sequence[arb]) -> list[arb]:
    return [(2 * x - 1).acos() for x in nodes]


def waves(kind: type[Array], angles: Sequence[arb], count: int, sines: bool = False) -> Array:
    """cos(kθ), or sin(kθ), in row θ and column k < count, by angle addition from √count values."""
    stride: int = isqrt(count) + 1
    rows = len(angles)
    multiples: Any = _multiples([*(angle * stride for angle in angles), *angles], stride)
    multiples = multiples if kind is Wide else multiples.ball()
    cos_a, sin_a = (multiples[part, :rows, :, None] for part in (0, 1))
    cos_b, sin_b = (multiples[part, rows:, None, :] for part in (0, 1))
    table: Array = sin_a * cos_b + cos_a * sin_b if sines else cos_a * cos_b - sin_a * sin_b
    return table.rearrange(lambda a: a.reshape(rows, -1)[:, :count].copy())


def _multiples(angles: Sequence[arb], count: int) -> Wide:
    """[0, θ, k] is cos(kθ), and [1, θ, k] is sin(kθ). Each round turns all by the last one."""
    pairs = Wide.enclose(value for angle in angles for value in angle.sin_cos()[::-1])
    known = pairs.rearrange(lambda a: a.reshape(-1, 2).T[..., None])
    while (last := known.shape[-1]) < count - 1:
        turn = known[..., -1:].rearrange(lambda a: np.array([[a[0], -a[1]], [a[1], a[0]]]))
        products = turn * known[..., : min(last, count - 1 - last)]
        known = known.beside(products[:, 0] + products[:, 1])
    return Wide.exact([np.ones((len(angles), 1)), np.zeros((len(angles), 1))]).beside(known)


def gegenbauer_series(kind: type[Array], count: int, order: arb) -> Array:
    """Column n holds the cosine coefficients of C_n(cos θ) = Σ_j a_j a_(n−j) cos((n − 2j)θ).

    Here a_j = (order)_j / j! (DLMF 18.5.11). Order 1/2 gives P_n, and 3/2 gives P′_(n+1).
    """
    factors = [arb(1)]
    for j in range(1, count):
        factors.append(factors[-1] * (order + j - 1) / j)
    a = kind.enclose(factors)
    k, n = np.indices((count, count), sparse=True)
    copies = ((n >= k) & ((n - k) % 2 == 0)) * np.where(k == 0, 1, 2)
    return a[np.abs(n - k) // 2] * a[(n + k) // 2] * kind.exact(copies)


def legendre_values(kind: type[Array], nodes: Sequence[arb], degrees: range) -> Array:
    """The orthonormal Legendre polynomials L_n = √(2n + 1) Q_n, in row x and column n."""
    count = degrees[-1] + 1
    scale = spread(kind.enclose(arb(2 * n + 1).sqrt() for n in degrees), 1, 2)
    series = gegenbauer_series(kind, count, arb(1) / 2)[:: degrees.step, :: degrees.step]
    return (waves(kind, angles_of(nodes), count)[:, :: degrees.step] @ series) * scale


def basis_values(kind: type[Array], nodes: Sequence[arb], size: int) -> tuple[Array, Array]:
    """φ_n = x(1 − x)Q′_n/(n(n + 1)) and Q′_n/(n(n + 1)) = −φ″_n/(n(n + 1)), for n = 1 … size."""
    scale = spread(kind.enclose(arb(2) / (n * (n + 1)) for n in range(1, size + 1)), 1, 2)
    series = gegenbauer_series(kind, size, arb(3) / 2) * scale
    slopes = waves(kind, angles_of(nodes), size) @ series
    return spread(kind.enclose(x * (1 - x) for x in nodes), 0, 2) * slopes, slopes
