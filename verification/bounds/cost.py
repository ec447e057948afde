"""The size of a proof, known before any memory is taken."""

from dataclasses import dataclass, replace

from verification.refusals import NotProved

MAX_MEMORY = 4 * 2**30
MAX_POINTS = 6000
MAX_WORK = 2e11
MAX_SCALARS = 3e7


@dataclass(frozen=True)
class Cost:
    points: int
    """The most along an axis of the grid."""
    on_grid: int
    """Bytes."""
    block: int
    """About how many Laplace modes the largest matrix has."""
    matrices: int
    """How many such matrices there are, at all nodes together."""
    scalars: float = 0
    """How many values of functions Arb has to give, one at a time."""
    own_share: float = 1
    """The size of the claim's own block, against the largest."""

    @property
    def without_index(self) -> "Cost":
        """If the spectrum is bounded in the claim's own space alone."""
        return replace(self, block=int(self.block * self.own_share), own_share=1)

    @property
    def memory(self) -> int:
        """An estimate in bytes; the factors are measured."""
        return 2**28 + 60 * self.points**2 + max(self.on_grid, 260 * self.block**2)

    @property
    def fits_limits(self) -> bool:
        work = self.matrices * float(self.block) ** 3
        is_quick = work <= MAX_WORK and self.scalars <= MAX_SCALARS
        return self.points <= MAX_POINTS and self.memory <= MAX_MEMORY and is_quick

    def require_within_limits(self) -> None:
        if not self.fits_limits:
            raise NotProved(
                f"the proof is beyond the limits of {MAX_POINTS} grid points a side,"
                f" {MAX_MEMORY // 2**30} GB and a few minutes; try a smaller range or exponent, or"
                " a branch with more symmetry"
            )
