"""The Laplace modes below the cutoff, by symmetry, and the matrix of a potential in them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod

import numpy as np
from flint import arb
from numpy.typing import NDArray

from verification.arithmetic.balls import Ball, Floats, finite, gamma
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
        total = np.zeros((len(self), len(self)))
        for images, signs in zip(self.wavenumbers, self.signs, strict=True):
            total += _between(cosines.mid, self.wavenumbers[0], images) * signs
        terms, size = len(self.signs) * 2**cosines.mid.ndim, finite(np.abs(cosines.mid).max())
        error = terms * (finite(cosines.rad.max()) + gamma(terms) * size)
        return scale(Ball.exact(total).widen(error), self.norms)


def _between(cosines: Floats, rows: Integers, columns: Integers) -> Floats:
    """The sums for all pairs of modes. Modes that differ only on the last axis share most work."""
    if rows[-1].max(initial=0) + columns[-1].max(initial=0) >= cosines.shape[-1]:
        raise IndexError("too few cosines")  # the flat index below would read the next row
    (firsts, row), (seconds, column) = (
        np.unique(modes[:-1], axis=1, return_inverse=True) for modes in (rows, columns)
    )
    shared = np.zeros((firsts.shape[1], seconds.shape[1], cosines.shape[-1]))
    for signs in product((1, -1), repeat=len(firsts)):
        axes = zip(firsts, seconds, signs, strict=True)
        shared += prod(signs) * cosines[tuple(np.abs(i[:, None] - s * j) for i, j, s in axes)]
    place = np.add.outer(row.ravel() * shared.shape[1], column.ravel()) * shared.shape[2]
    i, j, flat = rows[-1][:, None], columns[-1], shared.ravel()
    return np.asarray(flat[place + np.abs(i - j)] - flat[place + i + j])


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
