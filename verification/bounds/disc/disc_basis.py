"""Zernike's polynomials Z_mn, of degree d = m + 2n, and φ_mn = Z_mn − Z_m,n+1, on the unit disc.

The Z are orthogonal in L², and the φ in H¹₀. Here an array has a row for each of some orders m.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from math import comb

import numpy as np
from flint import arb

from verification.arithmetic.balls import ULP, Ball, Floats, inflate
from verification.arithmetic.memo import tabulated


@lru_cache(maxsize=40_000)
def _cosine_terms(m: int, n: int) -> Floats:
    """Z_mn(cos ϕ) = Σ_k K_k²·C(d, n)/(C(d, k)·2^d)·cos (d − 2k)ϕ, for k from 0 to d.

    K_k is the coefficient of z^k in (1 − z)^n (1 + z)^(n+m). Each quotient is rounded just once.
    """
    d = m + 2 * n
    terms, top, binomial, before, value = np.zeros(d + 1), comb(d, n), 1, 0, 1
    for k in range(d // 2 + 1):
        terms[d - 2 * k] = (1 + (2 * k < d)) * value * value * top / (binomial << d)
        before, value = value, (m * value - (d - k + 1) * before) // (k + 1)
        binomial = binomial * (d - k) // (k + 1)
    return terms


def cosine_table(indices: Iterable[tuple[int, int]], length: int) -> Ball:
    """For each (m, n), a row with the coefficients of Z_mn(cos ϕ) in cos jϕ, for j < length."""
    rows = [_cosine_terms(m, n) for m, n in indices]
    table = np.zeros((len(rows), length))
    for row, terms in zip(table, rows, strict=True):
        row[: len(terms)] = terms
    return Ball(table, inflate(ULP * table))


@tabulated
def cosine_tables(orders: range, count: int) -> Ball:
    """The same with the axes m, n < count, and j."""
    length = orders[-1] + 2 * count - 1
    table = cosine_table(((m, n) for m in orders for n in range(count)), length)
    return table.rearrange(lambda a: a.reshape(len(orders), count, length))


def cosine_series(terms: Ball, orders: range) -> Ball:
    """Σ_n terms[m, n]·Z_mn(cos ϕ), as a cosine series in each row."""
    return (terms[:, None] @ cosine_tables(orders, terms.shape[1]))[:, 0]


def degrees(orders: Sequence[int], count: int) -> Floats:
    return np.asarray(np.add.outer(orders, 2 * np.arange(count)), dtype=np.float64)


def angular_masses(orders: Sequence[int]) -> Floats:
    """a_m, as a column: ∫cos² mθ = π·a_m."""
    return np.where(np.array(orders) == 0, 2.0, 1.0)[:, None]


def energies(orders: Sequence[int], count: int) -> Floats:
    """‖φ_mn cos mθ‖²/π = 2a_m(d + 2), exactly."""
    return 2 * angular_masses(orders) * (degrees(orders, count) + 2)


def reciprocals(integers: Floats) -> Ball:
    return Ball(1 / integers, inflate(ULP / integers))


def masses(orders: Sequence[int], count: int) -> Ball:
    """|Z_mn cos mθ|²/π = a_m/(2(d + 1))."""
    return reciprocals(2 * (degrees(orders, count) + 1) / angular_masses(orders))


def least_eigenvalue(degree: int) -> int:
    """Λ = (d + 1)(d + 3): Λ|v|² ≤ ‖v‖² on the span of the φ of at least this degree."""
    return (degree + 1) * (degree + 3)


def in_zernike(coefficients: Ball) -> Ball:
    """From coefficients of the φ to those of the Z, of which there is one more."""

    def padded(widths: tuple[int, int]) -> Callable[[Floats], Floats]:
        return lambda a: np.pad(a, [(0, 0)] * (a.ndim - 1) + [widths])

    return coefficients.rearrange(padded((0, 1))) - coefficients.rearrange(padded((1, 0)))


def laplacian(coefficients: Ball, orders: Sequence[int]) -> Ball:
    """−Δv in the Z, from −Δφ_mn = 4(m + 2n + 2)·Σ_(k ≤ n) (m + 2k + 1)·Z_mk."""
    count = coefficients.shape[1]
    d = degrees(orders, count + 1)
    tails = (coefficients * Ball.exact(4 * (d[:, :-1] + 2))) @ Ball.exact(np.tri(count, count + 1))
    return tails * Ball.exact(d + 1)


def weighted_squares(values: Ball, weights: Ball) -> arb:
    """Σ weights·values², scaled so that no square leaves the range of floats."""
    exponent = values.exponent()
    scaled = values.scaled(-exponent)
    return (scaled * scaled * weights).sum() * arb(4) ** exponent
