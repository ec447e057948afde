"""What is to be proved, as plain exact data. Each class refuses data that make no claim."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from verification.arithmetic.balls import Floats
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.scalars import rational
from verification.claims.protocols import AnyEquation, Group
from verification.refusals import NotProved

MAX_NODES = 64
SIZES = (1e-85, 1e100)  # of û: beyond them the floor under all radii, or overflow, spoils a proof

Range = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Effort:
    """How hard to try. These choices decide whether a proof succeeds, never whether it is true."""

    weight_degree: int
    """D: the degree of the polynomial that stands in for a weight that is not one."""
    cutoff: float
    """Λ: Laplace modes with eigenvalues below it are kept in the matrices."""
    nodes: int = 1
    """The number of values of l at which a curve's bounds are computed."""
    band: float = 0.0
    """How far u may stray from û in the sup norm, wherever f is bounded only near û."""
    uniform: bool = False
    """Whether the values on a box's grid share one rounding error: quicker, and less sharp."""

    def __post_init__(self) -> None:
        if not (self.weight_degree >= 0 and 0 < self.cutoff < 1e30 and 0 <= self.band < 1e300):
            raise NotProved(
                "the weight's degree, the cutoff and the band must be positive and finite"
            )
        if not 1 <= self.nodes <= MAX_NODES:
            raise NotProved(f"the number of nodes must be from 1 to {MAX_NODES}")


@dataclass(frozen=True, eq=False)
class Claim:
    """For every l in [l[0], l[1]], a solution with the group's symmetry lies near û(l).

    û(l) = Σ coefficients[k] T_k(s), where s runs over [−1, 1] as l runs over the range and T_k is
    Chebyshev's polynomial. A single l has equal ends and the term k = 0 alone. On a box, entry
    [i, j, …] of a term multiplies φ_(i+1)(x/a) φ_(j+1)(y/b) …, where φ_n = (Q_(n−1) −
    Q_(n+1))/(4n + 2) and Q_n is Legendre's polynomial on (0, 1).
    """

    equation: AnyEquation
    l: Range
    group: Group
    coefficients: Floats
    effort: Effort

    def __post_init__(self) -> None:
        start, end = self.l
        if not (isinstance(start, Fraction) and isinstance(end, Fraction)):
            raise NotProved("l must be given by exact fractions")
        self.equation.require_range(start, end)
        terms = frozen(self.coefficients, self.equation.domain.axes + 1)
        object.__setattr__(self, "coefficients", terms)
        nodes = self.effort.nodes
        if not (len(terms) == nodes == 1 if start == end else nodes >= max(len(terms), 3)):
            raise NotProved("a point has one term and node; a curve, 3 nodes and one for each term")
        require_invariance(self.equation, self.group, terms)
        size = np.abs(terms).max()
        if size and not SIZES[0] <= size <= SIZES[1]:
            raise NotProved(
                f"û has the size {size:.0e}, and proofs need one from {SIZES[0]:g} to {SIZES[1]:g};"
                " rescale the domain"
            )

    @property
    def sizes(self) -> tuple[int, ...]:
        """M: the number of basis functions along each axis."""
        return self.coefficients.shape[1:]

    @property
    def is_zero(self) -> bool:
        """Whether it is the exact curve u = 0."""
        return self.equation.has_zero_branch and not self.coefficients.any()

    @property
    def nullity(self) -> int:
        """The dimension of the kernel of F′ in H¹₀, wherever a Morse index is proved."""
        return int(not self.equation.domain.continuous <= self.group)

    def has_nullity(self, lacks: Group) -> bool:
        """Whether a solution that lacks these symmetries has at least that kernel."""
        return not self.nullity or bool(self.equation.domain.continuous & lacks)

    def parameter(self) -> Polynomial:
        """l as a function of s."""
        start, end = self.l
        return Polynomial((rational((start + end) / 2), rational((end - start) / 2)))

    def position(self, l: arb) -> arb:
        """The s of an l in the range."""
        middle, half = self.parameter().terms
        return (l - middle) / half if self.l[0] < self.l[1] else arb(0)


def frozen(given: Floats, axes: int) -> Floats:
    """A copy that cannot be changed."""
    if given.dtype != np.float64 or given.ndim != axes or not given.size:
        raise NotProved(f"the coefficients must be float64, with {axes} axes")
    if not np.isfinite(given).all():
        raise NotProved("a coefficient is not a finite number")
    copy = np.array(given, order="C")
    copy.flags.writeable = False
    return copy


def require_symmetries(equation: AnyEquation, group: Group) -> None:
    foreign = group - equation.symmetries()
    if foreign:
        raise NotProved(f"{min(foreign)} is not a symmetry of the equation")
    if not equation.domain.is_group(group):
        raise NotProved("the claimed symmetries do not form a group")


def require_invariance(equation: AnyEquation, group: Group, terms: Floats) -> None:
    require_symmetries(equation, group)
    for g in group:
        if not all(np.array_equal(g.act(term), term) for term in terms):
            raise NotProved(f"û lacks the claimed symmetry {g}; claim a smaller group")
