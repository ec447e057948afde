"""Claims about the places where F′ is singular."""

from dataclasses import dataclass

import numpy as np

from verification.arithmetic.balls import Floats
from verification.claims.claim import MAX_NODES, Claim, frozen, require_invariance
from verification.claims.protocols import Group
from verification.refusals import NotProved


@dataclass(frozen=True, eq=False)
class Mode:
    """ψ(s) and ν(s), as Chebyshev series, with −Δψ ≈ ν·f_u(û)·ψ: F′ has the eigenvalue 1 − 1/ν."""

    coefficients: Floats
    ratio: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "coefficients", frozen(self.coefficients, self.coefficients.ndim))
        object.__setattr__(self, "ratio", _series(self.ratio))

    def require_within(self, claim: Claim, group: Group | None) -> None:
        """It must be no finer than the claim, and be fixed by the group if one is given."""
        shape, largest = self.coefficients.shape, (claim.effort.nodes, *claim.sizes)
        if len(shape) != len(largest) or any(np.greater(shape, largest)):
            raise NotProved("a mode may have no more terms than nodes, and be no finer than û")
        if group is not None:
            require_invariance(claim.equation, group, self.coefficients)


@dataclass(frozen=True, eq=False)
class Arc:
    """A curve on which l is unknown too: near (û(s), l̂(s)), for s in [−1, 1].

    `claim` holds û, and a range that l stays in. `parameter` is the Chebyshev series of l̂. The
    error is sought orthogonal to `mode`, and ∂F/∂l is bounded by a difference over `step`.
    """

    claim: Claim
    parameter: Floats
    mode: Mode
    step: float
    guide: Mode | None = None
    """Of another small eigenvalue in the claim's space."""

    def __post_init__(self) -> None:
        if self.guide is not None:
            self.guide.require_within(self.claim, self.claim.group)
        object.__setattr__(self, "parameter", _series(self.parameter))
        self.mode.require_within(self.claim, self.claim.group)
        if not 0 < self.step < self.claim.l[1] - self.claim.l[0]:
            raise NotProved("an arc needs a range of l, and a positive step within it")


@dataclass(frozen=True, eq=False)
class Birth:
    """A child u = v(l) + t·y of the parent's curve v, for t = length·(1 + s)/2.

    The arc's claim holds ŷ(s) in place of û. At a double point, `companion` is the mode of the
    second eigenvalue that vanishes there.
    """

    parent: Claim
    arc: Arc
    length: float
    companion: Mode | None = None
    guide: Mode | None = None
    """Of a small eigenvalue in the parent's own space."""

    def __post_init__(self) -> None:
        parent, child = self.parent, self.arc.claim
        if (parent.equation, parent.sizes) != (child.equation, child.sizes):
            raise NotProved("a child must have its parent's equation and resolution")
        if not parent.l[0] <= child.l[0] <= child.l[1] <= parent.l[1]:
            raise NotProved("a child's range must lie in its parent's")
        if not child.group <= parent.group:
            raise NotProved("a child's symmetries must be among its parent's")
        if not 0 < self.length < 1e100:
            raise NotProved("a birth needs a positive length")
        if self.companion is not None:
            self.companion.require_within(child, None)
            terms = self.companion.coefficients
            if not any(all(np.array_equal(g.act(t), -t) for t in terms) for g in child.group):
                raise NotProved("a companion must be odd under one of the child's symmetries")


def _series(terms: Floats) -> Floats:
    if terms.size > MAX_NODES:
        raise NotProved(f"a series may have at most {MAX_NODES} terms")
    return frozen(terms, 1)
