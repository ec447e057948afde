"""The size of a proof, known before any memory is taken."""

from math import pi, prod

from verification.claims import Claim
from verification.grid import grid_for, mode_counts
from verification.scalars import NotProved
from verification.symmetry import parities

MAX_MEMORY = 4 * 2**30
MAX_POINTS = 6000


def block_size(claim: Claim) -> int:
    """About how many Laplace modes the largest matrix has."""
    dimension = claim.equation.dimension
    mirrors = sum(parity is not None for parity in parities(claim.group, dimension))
    return int((1, pi / 4, pi / 6)[dimension - 1] * prod(mode_counts(claim)) / 2**mirrors)


def memory_needed(claim: Claim) -> int:
    """An estimate in bytes; the factors are measured."""
    grid = grid_for(claim)
    on_grid = grid.size * (330 if claim.has_polynomial_weight else 130 + 72 * claim.effort.nodes)
    tables = 60 * max(axis.points for axis in grid.axes) ** 2
    return 2**28 + tables + max(on_grid, 260 * block_size(claim) ** 2)


def fits_limits(claim: Claim) -> bool:
    points = max(axis.points for axis in grid_for(claim).axes)
    return points <= MAX_POINTS and memory_needed(claim) <= MAX_MEMORY


def require_within_limits(claim: Claim) -> None:
    if not fits_limits(claim):
        raise NotProved(
            f"the proof is beyond the limits of {MAX_POINTS} grid points a side and"
            f" {MAX_MEMORY // 2**30} GB; try a smaller l, or a branch with more symmetry"
        )
