"""The size of a proof, known before any memory is taken."""

from math import pi, prod

from verification.claims.box_group import parities
from verification.claims.claim import Claim
from verification.grid import grid_for, mode_counts
from verification.refusals import NotProved

MAX_MEMORY = 4 * 2**30
MAX_POINTS = 6000
MAX_WORK = 2e11


def _parity_classes(claim: Claim) -> int:
    return 1 << sum(k is not None for k in parities(claim.group, claim.equation.dimension))


def block_size(claim: Claim) -> int:
    """About how many Laplace modes the largest matrix has."""
    share = (1, pi / 4, pi / 6)[claim.equation.dimension - 1]
    return int(share * prod(mode_counts(claim)) / _parity_classes(claim))


def memory_needed(claim: Claim) -> int:
    """An estimate in bytes; the factors are measured."""
    grid = grid_for(claim)
    on_grid = grid.size * (330 if claim.has_polynomial_weight else 130 + 72 * claim.effort.nodes)
    tables = 60 * max(axis.points for axis in grid.axes) ** 2
    return 2**28 + tables + max(on_grid, 260 * block_size(claim) ** 2)


def work_needed(claim: Claim) -> float:
    """A measure of the time: the cubes of the sizes of the matrices, at every node."""
    return claim.effort.nodes * float(block_size(claim)) ** 3 * _parity_classes(claim)


def fits_limits(claim: Claim) -> bool:
    if max(axis.points for axis in grid_for(claim).axes) > MAX_POINTS:
        return False
    return memory_needed(claim) <= MAX_MEMORY and work_needed(claim) <= MAX_WORK


def require_within_limits(claim: Claim) -> None:
    if not fits_limits(claim):
        raise NotProved(
            f"the proof is beyond the limits of {MAX_POINTS} grid points a side,"
            f" {MAX_MEMORY // 2**30} GB and a few minutes; try a smaller l or p, or a branch with"
            " more symmetry"
        )
