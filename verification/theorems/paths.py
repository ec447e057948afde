"""The approximate curves s ↦ (û(s), l̂(s)), for s in [−1, 1], and how much they vary."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from flint import arb

from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.chebyshev import Polynomial, on_ellipse, series_jet, value_at
from verification.arithmetic.jets import Jet
from verification.arithmetic.scalars import largest
from verification.bounds.interface import Model

CELLS = 64


@dataclass(frozen=True)
class Sizes:
    """The jets of a function of s in the three norms ‖·‖, |·| and [·]."""

    energy: Jet
    mass: Jet
    gauge: Jet

    def jets(self) -> tuple[Jet, Jet, Jet]:
        return self.energy, self.mass, self.gauge

    def __add__(self, other: "Sizes") -> "Sizes":
        return Sizes(*map(Jet.__add__, self.jets(), other.jets()))

    def __mul__(self, factor: Jet | arb) -> "Sizes":
        return Sizes(*(jet * factor for jet in self.jets()))

    def change(self) -> "Sizes":
        return Sizes(*(jet.change() for jet in self.jets()))

    def change_under(self, inner: Jet) -> "Sizes":
        return Sizes(*(jet.change_under(inner) for jet in self.jets()))


class Series:
    """Σ terms[k]·T_k(s), with the three norms of each term."""

    def __init__(self, model: Model, terms: Floats) -> None:
        self.terms, self._model, self._balls = terms, model, [Ball.exact(term) for term in terms]

    def at(self, s: arb) -> Ball:
        return value_at(self.terms, s)

    @cached_property
    def energies(self) -> list[arb]:
        return [self._model.space.norm(term) for term in self._balls]

    @cached_property
    def masses(self) -> list[arb]:
        return [self._model.space.mass(term) for term in self._balls]

    @cached_property
    def gauges(self) -> list[arb]:
        return [self._model.gauge(term, sharp=k == 0) for k, term in enumerate(self._balls)]

    @cached_property
    def sizes(self) -> Sizes:
        return Sizes(*map(series_jet, (self.energies, self.masses, self.gauges)))

    def least_norm(self) -> arb:
        """A ball whose lower end is at most ‖·‖ for every s."""
        return self.energies[0] - on_ellipse(self.energies, arb(1), first=1)

    def exceeds(self, radius: arb) -> bool:
        """Whether ‖·‖ does for every s: at once, or from the middles of short cells."""
        if self.least_norm() > radius:
            return True
        middles = (arb(2 * k + 1) / CELLS - 1 for k in range(CELLS))
        needed = radius + self.sizes.energy[1] / CELLS
        return all(self._model.space.norm(self.at(s)) > needed for s in middles)


class Path(Protocol):
    @property
    def parameter(self) -> Polynomial: ...

    @property
    def centre(self) -> Ball:
        """u₀: a polynomial near every û(s)."""

    @property
    def sizes(self) -> Sizes: ...

    def at(self, s: arb) -> Ball: ...

    def margin(self, rho: arb | None = None) -> arb:
        """Bound [û(s) − u₀] for real s, or on the Bernstein ellipse ϱ."""


@dataclass(frozen=True)
class PlainPath:
    solution: Series
    parameter: Polynomial

    @property
    def centre(self) -> Ball:
        return Ball.exact(self.solution.terms[0])

    @property
    def sizes(self) -> Sizes:
        return self.solution.sizes

    def at(self, s: arb) -> Ball:
        return self.solution.at(s)

    def margin(self, rho: arb | None = None) -> arb:
        return on_ellipse(self.solution.gauges, arb(1) if rho is None else rho, first=1)


@dataclass(frozen=True)
class ChildPath:
    """û(s) = v̂(σ(s)) + t(s)·ŷ(s), where σ is the position of l̂ in the parent's range.

    The margin also holds for every function between v̂ and û. σ must stay in [−1, 1].
    """

    parent: Series
    position: Polynomial
    length: Polynomial
    direction: Series
    parameter: Polynomial

    @property
    def centre(self) -> Ball:
        return Ball.exact(self.parent.terms[0])

    @property
    def sizes(self) -> Sizes:
        parent = self.parent.sizes
        highest = Sizes(*(Jet.constant(jet[0]) for jet in parent.jets()))
        along = highest + parent.change_under(self.position.jet().change())
        return along + self.direction.sizes * self.length.jet()

    def at(self, s: arb) -> Ball:
        return self.parent.at(self.position(s)) + self.direction.at(s).times(self.length(s))

    def margin(self, rho: arb | None = None) -> arb:
        """A complex σ with |σ| ≤ a lies within the ellipse a + √(a² + 1)."""
        outer = arb(1)
        if rho is not None:
            reach = largest(on_ellipse(self.position.sizes(), rho))
            outer = reach + (reach * reach + 1).sqrt()
        inner = arb(1) if rho is None else rho
        child = on_ellipse(self.length.sizes(), inner) * on_ellipse(self.direction.gauges, inner)
        return on_ellipse(self.parent.gauges, outer, first=1) + child
