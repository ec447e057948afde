"""How far the spectrum of T = (−Δ)⁻¹q stays from 1, and how many eigenvalues lie above.

Split H¹₀ into the low Laplace modes P and the rest Q, on which ‖v‖_L² ≤ C_M‖v‖ with C_M² = 1/Λ.
Then T is [[A, Bᵀ], [B, C]], where A is a matrix, C ≤ ε = C_M²‖q‖∞, and Parseval's identity bounds
BᵀB by a matrix H. For any t > ε, T ≤ diag(A + H/(t − ε), t).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb
from scipy.linalg import LinAlgError, cholesky, eigh

from verification.arithmetic.balls import Ball, finite
from verification.arithmetic.scalars import largest, smallest, upper
from verification.arithmetic.tensors import transpose
from verification.modes import Block, scale
from verification.refusals import NotProved

DEFLATION = 32.0  # its square exceeds every eigenvalue of T that is met in practice


@dataclass(frozen=True)
class Potential:
    """What the eigenvalue bounds need of q = p·w·û^(p−1), and of the polynomial q̃ near it."""

    cosines: Ball
    """The means of q̃ against cosines."""
    square_cosines: Ball
    """The same for a function that is at least q̃² everywhere."""
    sup: arb
    """Bounds ‖q‖∞."""
    cutoff: arb
    defect: arb
    """Bounds the change of T when q̃ stands in for q in A and B."""


@dataclass(frozen=True)
class Compression:
    """A potential on one block."""

    low: Ball
    coupling: Ball
    high: arb
    defect: arb


@dataclass(frozen=True)
class Gap:
    """If width > 0: exactly `index` eigenvalues are ≥ 1 + width, and the others ≤ 1 − width."""

    index: int
    width: arb


def compress(potential: Potential, block: Block) -> Compression:
    """A, ε, and H from ‖Bv‖² ≤ (‖q̃v‖² − ‖P(q̃v)‖²)/Λ, with norms and projection of L²."""
    linear = block.matrix(potential.cosines)
    escaped = block.matrix(potential.square_cosines) - linear.gram()
    return Compression(
        scale(linear, block.lengths),
        scale(escaped, block.lengths.times(potential.cutoff.rsqrt())),
        potential.sup / potential.cutoff,
        potential.defect,
    )


def spectral_gap(corners: Sequence[Compression]) -> Gap:
    """A gap that holds for each of these potentials, and for every convex combination of them.

    With k float eigenvectors Y, T ≥ 1 + width on their span and T ≤ 1 − width on its orthogonal
    complement. By the min-max principle those give the gap, and both are convex in T.
    """
    high = largest(*(corner.high for corner in corners))
    defect = largest(*(corner.defect for corner in corners))
    size = corners[0].low.shape[0]
    if size == 0:
        return Gap(0, 1 - high - defect)
    mean = np.mean([corner.low.mid for corner in corners], axis=0)
    finite(np.abs(mean).max())
    values, vectors = eigh(mean, subset_by_value=(upper(high), np.inf))
    leading = Ball.exact(vectors[:, values > 1])
    index = leading.shape[1]
    ceiling = arb(max(values[values <= 1].max(initial=0), 1.5 * upper(high), 1e-3))
    deflation = Ball.exact(DEFLATION * leading.mid).gram() + Ball.exact(np.eye(size))
    stretch = 1 + (transpose(leading).gram() - Ball.exact(np.eye(index))).norm()

    widths = [1 - ceiling]
    for corner in corners:
        dominant = corner.low + corner.coupling.times(1 / (ceiling - high))
        widths.append(lowest_eigenvalue(deflation - dominant))
        if index:
            ritz = lowest_eigenvalue(transpose(leading) @ (corner.low @ leading))
            widths.append(ritz / stretch - 1)
    return Gap(index, smallest(*widths) - defect)


def combined(gaps: Sequence[Gap]) -> Gap:
    """The gap on a direct sum of invariant subspaces."""
    return Gap(sum(gap.index for gap in gaps), smallest(*(gap.width for gap in gaps)))


def lowest_eigenvalue(matrix: Ball) -> arb:
    """A lower bound for a symmetric matrix: A ≥ s − ‖A − sI − RRᵀ‖, whatever s and R are."""
    size = finite(np.abs(matrix.mid).max())
    identity = np.eye(matrix.shape[0])
    try:
        estimate = eigh(matrix.mid, eigvals_only=True, subset_by_index=(0, 0))[0]
        shift = float(estimate - 1e-11 * (1 + float(size)))
        factor = cholesky(matrix.mid - shift * identity, lower=True)
    except LinAlgError as error:
        raise NotProved(f"a matrix could not be factorised ({error})") from error
    rest = matrix - Ball.exact(shift * identity) - Ball.exact(factor).gram()
    return finite(shift) - rest.norm()
