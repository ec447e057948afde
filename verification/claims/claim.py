"""What is to be proved, as plain exact data. Each class refuses data that make no claim."""

from dataclasses import dataclass
from fractions import Fraction
from math import prod

import numpy as np

from verification.arithmetic.balls import Floats
from verification.claims.box_group import Group, Symmetry, box_symmetries, is_group
from verification.refusals import NotProved

MAX_EXPONENT = 20
MAX_L = 200
MAX_NODES = 64
SIDES = (Fraction(1, 10**6), Fraction(10**6))


@dataclass(frozen=True)
class Equation:
    """−Δu = |x − centre|^l |u|^(p−1) u on (0, sides[0]) × …, with u = 0 on the boundary."""

    sides: tuple[Fraction, ...]
    centre: tuple[Fraction, ...]
    p: int

    def __post_init__(self) -> None:
        if not 1 <= len(self.sides) == len(self.centre) <= 3:
            raise NotProved("the box and its centre must have the same dimension, 1, 2 or 3")
        if not all(isinstance(x, Fraction) for x in self.sides + self.centre):
            raise NotProved("the sides and the centre must be exact fractions")
        if not all(SIDES[0] <= side <= SIDES[1] for side in self.sides):
            raise NotProved("proofs need sides between 1e-6 and 1e6")
        if not all(0 <= c <= side for c, side in zip(self.centre, self.sides, strict=True)):
            raise NotProved("proofs need the centre to lie in the box")
        highest = 4 if self.dimension == 3 else MAX_EXPONENT
        if type(self.p) is not int or not 2 <= self.p <= highest:
            raise NotProved(f"proofs need an integer p from 2 to {highest}, and p is {self.p}")

    @property
    def dimension(self) -> int:
        return len(self.sides)

    @property
    def volume(self) -> Fraction:
        return Fraction(prod(self.sides))

    @property
    def reach_squared(self) -> Fraction:
        """The largest |x − centre|² in the box."""
        pairs = zip(self.centre, self.sides, strict=True)
        return Fraction(sum(max(c, side - c) ** 2 for c, side in pairs))

    def symmetries(self) -> Group:
        """Those that map box and weight to themselves. For even p proofs use u^p, which is even."""
        return frozenset(g for g in box_symmetries(self.dimension) if self._keeps(g))

    def _keeps(self, g: Symmetry) -> bool:
        sides = tuple(self.sides[k] for k in g.axes)
        centre = tuple(
            self.sides[k] - self.centre[k] if flipped else self.centre[k]
            for k, flipped in zip(g.axes, g.flips, strict=True)
        )
        return (sides, centre) == (self.sides, self.centre) and (g.sign == 1 or self.p % 2 == 1)


@dataclass(frozen=True)
class Effort:
    """How hard to try. These choices decide whether a proof succeeds, never whether it is true."""

    weight_degree: int
    """D: the degree of the polynomial that stands in for a weight that is not one."""
    cutoff: float
    """Λ: Laplace modes with eigenvalues below it are kept in the matrices."""
    nodes: int = 1
    """The number of values of l at which a curve's bounds are computed."""

    def __post_init__(self) -> None:
        if not (self.weight_degree >= 0 and 0 < self.cutoff < 1e30):
            raise NotProved("the weight's degree and the cutoff must be positive and finite")
        if not 1 <= self.nodes <= MAX_NODES:
            raise NotProved(f"the number of nodes must be from 1 to {MAX_NODES}")


@dataclass(frozen=True, eq=False)
class Claim:
    """For every l in [l[0], l[1]], a solution with the group's symmetry lies near û(l).

    û(l) = Σ coefficients[k, i, j, …] T_k(s) φ_(i+1)(x/a) φ_(j+1)(y/b) …, where s runs over [−1, 1]
    as l runs over the range, T_k is Chebyshev's polynomial, φ_n = (Q_(n−1) − Q_(n+1))/(4n + 2) and
    Q_n is Legendre's polynomial on (0, 1). A single l has equal ends and the term k = 0 alone.
    """

    equation: Equation
    l: tuple[Fraction, Fraction]
    group: Group
    coefficients: Floats
    effort: Effort

    def __post_init__(self) -> None:
        start, end = self.l
        if not (isinstance(start, Fraction) and isinstance(end, Fraction)):
            raise NotProved("l must be given by exact fractions")
        if not 0 <= start <= end <= MAX_L:
            raise NotProved(f"l must be a value or an increasing range within [0, {MAX_L}]")
        self._freeze_coefficients()
        terms, nodes = len(self.coefficients), self.effort.nodes
        if not (terms == nodes == 1 if start == end else nodes >= max(terms, 3)):
            raise NotProved("a point has one term and node; a curve, 3 nodes and one for each term")
        require_symmetries(self.equation, self.group)
        for g in self.group:
            if not all(np.array_equal(g.act(term), term) for term in self.coefficients):
                raise NotProved(f"û lacks the claimed symmetry {g}; claim a smaller group")

    def _freeze_coefficients(self) -> None:
        given = self.coefficients
        if given.dtype != np.float64 or given.ndim != self.equation.dimension + 1 or not given.size:
            raise NotProved("the coefficients must be float64, with one axis more than the box")
        if not np.isfinite(given).all():
            raise NotProved("a coefficient of û is not a finite number")
        frozen = np.array(given, order="C")
        frozen.flags.writeable = False
        object.__setattr__(self, "coefficients", frozen)

    @property
    def sizes(self) -> tuple[int, ...]:
        """M: the number of basis functions along each axis."""
        return self.coefficients.shape[1:]

    @property
    def has_polynomial_weight(self) -> bool:
        return self.l[0] == self.l[1] and self.l[0] % 2 == 0


def require_symmetries(equation: Equation, group: Group) -> None:
    foreign = group - equation.symmetries()
    if foreign:
        raise NotProved(f"{min(foreign)} is not a symmetry of the equation")
    if not is_group(group, equation.dimension):
        raise NotProved("the claimed symmetries do not form a group")
