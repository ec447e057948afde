"""All that the theorems know of an equation −Δu = f(x, u, l) on its domain.

A = (−Δ)⁻¹, q = f_u(û) and T = Aq. The gauge ω is a function with 0 < ω ≤ 1 that the model chooses,
and [v] is the sup of |v|/ω. It is 1 unless f is not smooth at u = 0.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

from flint import acb, arb

from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.scalars import largest
from verification.bounds.cost import Cost
from verification.bounds.function_space import Space
from verification.bounds.gap import Compression
from verification.claims.claim import Claim
from verification.claims.protocols import Group

Derivatives = dict[tuple[int, int], arb]
"""Entry (i, j) bounds ω^(i−1)·∂_u^i ∂_l^j f, for 1 ≤ i + j ≤ HIGHEST_DERIVATIVE."""

HIGHEST_DERIVATIVE = 5


@dataclass(frozen=True)
class Residual:
    """Bounds for a function r, and for z = Ar."""

    dual: arb
    """‖z‖, which is the norm of r in H⁻¹."""
    smooth: arb
    """|z|."""
    strong: arb
    """|r|."""
    low: arb
    """|Pz|, for the projection P in L² on the low modes of the `Compression`."""

    @classmethod
    def of_size(cls, norm: arb, constant: arb) -> Self:
        """Of a function with this L² norm, for which C₂, or C_M, is this constant."""
        smooth = constant * constant * norm
        return cls(constant * norm, smooth, norm, smooth)

    @classmethod
    def covering(cls, residuals: Iterable["Residual"]) -> Self:
        return cls(*map(largest, *(each._norms() for each in residuals)))

    def _norms(self) -> tuple[arb, ...]:
        return self.dual, self.smooth, self.strong, self.low

    def __add__(self, other: "Residual") -> "Residual":
        return Residual(*map(arb.__add__, self._norms(), other._norms()))

    def times(self, factor: arb) -> "Residual":
        return Residual(*(norm * factor for norm in self._norms()))


class Field(Protocol):
    """A function, as a polynomial on the model's grid and an error."""

    @property
    def polynomial(self) -> Ball:
        """Its values at the nodes."""

    @property
    def error(self) -> arb:
        """Bounds its distance from the function in L²."""

    @property
    def dual_error(self) -> arb:
        """The same in H⁻¹."""

    def defect(self, coefficients: Ball, factor: arb | None = None) -> "Field":
        """−Δv less the factor times this function, for a polynomial v of its symmetry."""

    def residual(self) -> Residual: ...

    def pairing(self, coefficients: Ball) -> arb:
        """A ball that contains its integral against a polynomial of its symmetry."""


@dataclass(frozen=True)
class Snapshot:
    """What is kept of û at one node."""

    potential: Any
    """For `Model.compress`."""
    sup: arb
    """Bounds ‖q‖∞."""
    height: arb
    """Bounds ‖û‖∞."""
    depth: arb
    """Bounds the sup of the negative part of û."""
    lebesgue_norm: arb
    """Bounds û in the L^s that the model's `Nonlinearity` uses."""


class Site(Protocol):
    """f and its derivative at one û and one l."""

    def source(self) -> Field:
        """f(û)."""

    def potential(self) -> Field:
        """q."""

    def potential_sup(self) -> arb:
        """Bound ‖q‖∞."""

    def secant(self, direction: Ball, length: arb) -> Field:
        """(f(û) − f(û − length·y))/length for y in the claim's space, or q·y if length is 0."""

    def potential_times(self, mode: Ball, terms: Floats) -> Field:
        """q·ψ, for a ψ that is a combination of these terms and need not have the symmetry of û."""

    def snapshot(self) -> Snapshot: ...


class Band(Protocol):
    """f near one polynomial u₀."""

    def bound(self, i: int, j: int, margin: arb, l: arb) -> arb:
        """One of the `Derivatives`, for real u with [u − u₀] ≤ margin and l in the ball."""

    def derivatives(self, margin: arb, l: arb) -> Derivatives:
        """Raises NotProved."""
        orders = ((i, k - i) for k in range(HIGHEST_DERIVATIVE + 1) for i in range(k + 1))
        return {(i, j): self.bound(i, j, margin, l) for i, j in orders if i + j}

    def growth(self, order: int, margin: arb, l: acb) -> arb:
        """Bound |∂_u^order f| for complex u with [u − u₀] ≤ margin, and l in the box.

        It is infinite unless f is analytic there. The order is 0 or 1.
        """


class Nonlinearity(Protocol):
    """F′ near û, for every s of a claim. e is the distance from û to a function."""

    def lipschitz(self, radius: arb) -> arb:
        """L: a Lipschitz constant of F′ where ‖e‖ ≤ radius."""

    def shift(self, radius: arb, smooth: arb) -> arb:
        """Bound ‖F′(û + e) − F′(û)‖ on H¹₀, for ‖e‖ ≤ radius and |e| ≤ smooth."""

    def sup_error(self, residual: Residual, sup: arb, radius: arb, smooth: arb) -> arb | None:
        """Bound ‖e‖∞ if û + e is a solution, given that and ‖q‖∞ ≤ sup. None if it cannot."""

    def is_nonnegative(self, radius: arb, sup_error: arb | None) -> bool:
        """Whether a solution with ‖e‖ ≤ radius and ‖e‖∞ ≤ sup_error is positive or else zero."""


@dataclass(frozen=True)
class Extent:
    """Where û lies, over all s."""

    snapshots: Sequence[Snapshot]
    bend: arb
    """Bounds the distance of û(s) from its chords between the nodes."""
    sup_bend: arb
    """The same in the sup norm."""
    band: Band
    margin: arb
    """Bounds [û(s) − u₀], for the u₀ of the band."""


class Model(ABC):
    """An equation at the resolution and with the symmetry of a claim.

    `slack` ≥ 1 may weaken bounds that depend on a machine's rounding errors, and nothing else.
    """

    def __init__(self, claim: Claim, space: Space, slack: arb) -> None:
        self.claim, self.space, self.slack = claim, space, slack

    @abstractmethod
    def cost(self) -> Cost: ...

    @abstractmethod
    def mode_count(self) -> int:
        """The most Laplace modes along an axis."""

    @abstractmethod
    def at(self, coefficients: Ball, l: arb) -> Site: ...

    @abstractmethod
    def band(self, centre: Ball) -> Band: ...

    @abstractmethod
    def nonlinearity(self, extent: Extent) -> Nonlinearity:
        """For every l in the claim's range."""

    @abstractmethod
    def grid_norm(self, polynomial: Ball) -> arb:
        """Bound the L² norm of a combination of the polynomials of fields of one symmetry."""

    @abstractmethod
    def blocks(self, group: Group | None) -> Sequence[Any]:
        """Invariant subspaces whose sum is the group's fixed space, or for None all of H¹₀."""

    @abstractmethod
    def compress(self, snapshot: Snapshot, block: Any) -> Compression: ...

    def anchored(self, centre: Ball) -> "Model":
        """For paths about this u₀ in place of the claim's constant term. ω may depend on it."""
        return self

    def gauge(self, coefficients: Ball, sharp: bool = False) -> arb:
        """Bound [û]."""
        return self.space.sup(coefficients, sharp)

    def gauge_between(self, mass: arb, laplacian: arb) -> arb:
        """Bound [v] from |v| and |Δv|, by a homogeneous function that grows with both."""
        return self.space.sup_between(mass, laplacian)
