"""How far the spectrum of T = (−Δ)⁻¹q stays from 1, and how many eigenvalues lie above.

Split H¹₀ into the low Laplace modes P and the rest Q, on which ‖v‖_L² ≤ C_M‖v‖ with C_M² = 1/Λ.
Then T is [[A, Bᵀ], [B, C]], where A is a matrix, C ≤ ε = C_M²‖q‖∞, and Parseval's identity bounds
BᵀB by a matrix H. For any t > ε, T ≤ diag(A + H/(t − ε), t).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, Floats, finite, inflate
from verification.arithmetic.environment import scipy_linalg
from verification.arithmetic.scalars import best, largest, root, smallest, upper
from verification.refusals import NotProved

DEFLATION = 32.0  # its square exceeds every eigenvalue of T that is met in practice
SMALL = 250  # for such a matrix, the whole spectrum is quicker than loading SciPy to get a part


@dataclass(frozen=True)
class Compression:
    """T on one block, from a polynomial q̃ near q, in a basis of P that is orthonormal in H¹₀."""

    low: Ball
    """A: the matrix of ∫q̃v²."""
    coupling: Ball
    """H: a matrix above that of |Q(q̃v)|²/Λ."""
    sup: arb
    """Bounds ‖q‖∞."""
    cutoff: arb
    """Λ."""
    defect: arb
    """Bounds the change of T when q̃ stands in for q in A and B."""
    leak: arb
    """Bounds |(q − q̃)v| for v in P with ‖v‖ = 1."""

    @property
    def high(self) -> arb:
        return self.sup / self.cutoff

    def smoothing(self) -> arb:
        """Θ with ‖Tz‖ ≤ C₂‖q‖∞|Pz| + Θ|z| on the block: Θ² = (√(Λ‖H‖) + leak)² + ‖q‖∞²/Λ."""
        entries = self.coupling.magnitude()
        rows = finite(inflate(entries.sum(axis=1), len(entries) + 1).max(initial=0))
        escaped = root(self.cutoff * best(rows, self.coupling.norm())) + self.leak
        return root(escaped * escaped + self.sup * self.high)


@dataclass(frozen=True)
class Gap:
    """If width > 0: `index` eigenvalues are ≥ 1 + width, and all others are ≤ 1 − width.

    Of a gap with `critical` exceptions, so many of the others may lie anywhere.
    """

    index: int
    width: arb
    estimate: float = 1.0
    """The width in floating point, before any loss. Only refusals quote it, and the next."""
    defect: float = 0.0


def spectral_gap(blocks: Iterable[Sequence[Compression]], critical: int = 0) -> Gap:
    """The gap on a direct sum, for each corner of a block and every convex combination of them.

    The `critical` eigenvalues nearest to 1 are left out of it.
    """
    if critical:
        spectra = [(corners, *_float_spectrum(corners)) for corners in blocks]
        distances = np.sort(np.abs(np.concatenate([values for _, values, _ in spectra]) - 1))
        band = distances[:critical].max(initial=-1)
        if (distances <= band).sum() > critical:  # equal floats cannot be told apart
            return Gap(0, arb(0), 0.0)
        gaps = [_block_gap(*spectrum, band) for spectrum in spectra]
    else:
        gaps = [_block_gap(corners, *_float_spectrum(corners), -1) for corners in blocks]
    return of_sum(gaps)


def of_sum(gaps: Sequence[Gap]) -> Gap:
    return Gap(
        sum(gap.index for gap in gaps),
        smallest(*(gap.width for gap in gaps)),
        min(gap.estimate for gap in gaps),
        max(gap.defect for gap in gaps),
    )


def _float_spectrum(corners: Sequence[Compression]) -> tuple[Floats, Floats]:
    """Not trusted: any values and vectors give a true gap."""
    mean = np.mean([corner.low.mid for corner in corners], axis=0)
    if not mean.size:
        return np.empty(0), mean
    finite(np.abs(mean).max())
    high = upper(largest(*(corner.high for corner in corners)))
    if len(mean) <= SMALL:
        values, vectors = np.linalg.eigh(mean)
        return values[values > high], vectors[:, values > high]
    with scipy_linalg() as linalg:
        values, vectors = linalg.eigh(mean, subset_by_value=(high, np.inf))
    return values, vectors


def _block_gap(corners: Sequence[Compression], values: Floats, vectors: Floats, band: float) -> Gap:
    """T ≥ 1 + width on the span of the leading vectors Y, and T ≤ 1 − width orthogonal to them
    and to the critical ones. By the min-max principle those give the gap; both are convex in T.
    """
    high = largest(*(corner.high for corner in corners))
    defect = largest(*(corner.defect for corner in corners))
    size, is_critical = len(vectors), np.abs(values - 1) <= band
    estimate = float(np.abs(values[~is_critical] - 1).min(initial=1))
    if size == 0:
        return Gap(0, 1 - high - defect, estimate, upper(defect))
    leading = Ball.exact(vectors[:, (values > 1) & ~is_critical])
    is_deflated, index = (values > 1) | is_critical, leading.shape[1]
    ceiling = arb(max(values[~is_deflated].max(initial=0), 1.5 * upper(high), 1e-3))
    deflation = Ball.exact(DEFLATION * vectors[:, is_deflated]).gram() + Ball.exact(np.eye(size))
    stretch = 1 + (leading.T.gram() - Ball.exact(np.eye(index))).norm()

    widths = [1 - ceiling]
    for corner in corners:
        dominant = corner.low + corner.coupling.times(1 / (ceiling - high))
        widths.append(lowest_eigenvalue(deflation - dominant))
        if index:
            ritz = lowest_eigenvalue(leading.T @ (corner.low @ leading))
            widths.append(ritz / stretch - 1)
    return Gap(index, smallest(*widths) - defect, estimate, upper(defect))


def lowest_eigenvalue(matrix: Ball) -> arb:
    """A lower bound for a symmetric matrix: A ≥ s − ‖A − sI − RRᵀ‖, whatever s and R are."""
    size = finite(np.abs(matrix.mid).max())
    identity = np.eye(matrix.shape[0])
    try:
        estimate = np.linalg.eigvalsh(matrix.mid)[0]
        shift = float(estimate - 1e-11 * (1 + float(size)))
        factor = np.linalg.cholesky(matrix.mid - shift * identity)
    except np.linalg.LinAlgError as error:
        raise NotProved(f"a matrix could not be factorised ({error})") from error
    rest = matrix - Ball.exact(shift * identity) - Ball.exact(factor).gram()
    return finite(shift) - rest.norm()
