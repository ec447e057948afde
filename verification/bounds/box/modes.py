"""The Laplace modes below the cutoff, by symmetry, and the matrix of a potential in them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product

import numpy as np
from flint import arb
from numpy.typing import NDArray

from verification.arithmetic.balls import Ball, finite, gamma
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import rational
from verification.arithmetic.tensors import spread
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import Group, trivial_group

Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Block:
    """Orthonormal functions Σ_g g·e_k/√(|G|·|stabiliser of k|), one for each orbit of modes e_k.

    G stands for the permutations of the axes that the group makes.
    """

    wavenumbers: Integers
    """[g, axis, orbit]: the mode that g makes of the orbit's first mode. g = 0 is the identity."""
    signs: Integers
    """[g, orbit]: the sign of that image."""
    norms: Ball
    """1/√|stabiliser|."""
    lengths: Ball
    """1/√λ, which turns a unit vector of L² into one of H¹₀."""

    def __len__(self) -> int:
        return len(self.signs[0])

    def matrix(self, cosines: Ball) -> Ball:
        """∫ f·b_i·b_j for an invariant f, from the means of f·Π cos(k_i πx_i/a_i).

        Along each axis, 2 sin(iπx) sin(jπx) = cos((i − j)πx) − cos((i + j)πx).
        """
        table, counts = cosines.mid, self.wavenumbers.max(axis=(0, 2), initial=0) + 1
        for axis, count in enumerate(counts[:-1]):  # each of these becomes an axis of pairs (i, j)
            i, j = np.indices((count, count)).reshape(2, -1)
            table = table.take(np.abs(i - j), axis) - table.take(i + j, axis)
        flat, strides = table.ravel(), np.cumprod(table.shape[:0:-1], dtype=int)[::-1]
        *firsts, i = self.wavenumbers[0]
        rows = np.dot(strides * counts[:-1], firsts)
        total = np.zeros((len(self), len(self)))
        for (*others, j), signs in zip(self.wavenumbers, self.signs, strict=True):
            place = np.add.outer(rows, np.dot(strides, others)).astype(int, copy=False)
            total += (flat[place + np.abs(i[:, None] - j)] - flat[place + i[:, None] + j]) * signs
        terms, size = len(self.signs) * 2 ** len(counts), finite(np.abs(cosines.mid).max())
        error = terms * (finite(cosines.rad.max()) + gamma(terms) * size)
        return scale(Ball.exact(total).widen(error), self.norms)


def scale(matrix: Ball, diagonal: Ball) -> Ball:
    return matrix * (spread(diagonal, 0, 2) * spread(diagonal, 1, 2))


class Modes:
    """P: the modes e_k = Π √(2/a_i) sin(k_i πx_i/a_i) with Σ (k_i/a_i)² below a threshold."""

    @rigorous
    def __init__(self, domain: BoxDomain, counts: tuple[int, ...], cutoff: float) -> None:
        # Decided in exact arithmetic, so that the set is invariant under every symmetry. An
        # irrational side is rounded up there, which only lowers the eigenvalues.
        pairs = list(zip(counts, domain.sides, strict=True))
        threshold = min(Fraction(cutoff / np.pi**2), *((n + 1) ** 2 / a**2 for n, a in pairs))
        squares = [[k * k / a**2 for k in range(1, n + 1)] for n, a in pairs]
        self._kept = np.array([sum(mode) < threshold for mode in product(*squares)])
        self.counts = counts
        units = zip(counts, (arb.pi() / a for a in domain.lengths()), strict=True)
        along = [[(k * unit) ** 2 for k in range(1, n + 1)] for n, unit in units]
        self._eigenvalues = [sum(mode, arb(0)) for mode in product(*along)]
        self.cutoff: arb = arb.pi() ** 2 * rational(threshold)
        """Λ: no mode outside P has a lower eigenvalue."""
        reciprocals = sum((1 / self._eigenvalues[k] for k in np.flatnonzero(self._kept)), arb(0))
        self.height_squared: arb = reciprocals * 2 ** len(counts) / domain.volume()
        """S²: Σ|v_k|·‖e_k‖∞ ≤ S‖v‖ for v = Σ v_k e_k in P."""

    @lru_cache(maxsize=16)  # noqa: B019
    @rigorous
    def fixed_block(self, group: Group) -> Block:
        """The functions of P that the group fixes."""
        labels = np.arange(1, self._kept.size + 1)
        identity = trivial_group(len(self.counts))
        elements = [*identity, *sorted(group - identity)]
        images = np.array([g.act(labels.reshape(self.counts)).ravel() for g in elements])
        is_first = np.abs(images).min(axis=0) == labels
        survives = (images != -labels).all(axis=0)
        chosen = np.flatnonzero(self._kept & is_first & survives)
        # Elements that permute the axes alike make the same images of the modes that survive.
        permutations = [g.axes for g in elements]
        images = images[sorted(map(permutations.index, set(permutations)))][:, chosen]
        wavenumbers = np.stack(np.unravel_index(np.abs(images) - 1, self.counts), axis=1) + 1
        stabilisers = (images == labels[chosen]).sum(axis=0)
        return Block(
            wavenumbers,
            np.sign(images),
            Ball.enclose(arb(int(size)).rsqrt() for size in stabilisers),
            Ball.enclose(self._eigenvalues[k].rsqrt() for k in chosen),
        )
