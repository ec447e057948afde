"""From finitely many values of s to all of [−1, 1].

The bounds on interpolation are Theorems 8.1, 8.2 and 15.2 of Trefethen, Approximation Theory and
Approximation Practice. They carry over to functions with values in a normed space by duality.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from math import factorial, prod

import numpy as np
from flint import acb, arb, arb_series

from verification.arithmetic.balls import Ball, Floats
from verification.arithmetic.jets import ORDERS, Jet
from verification.arithmetic.scalars import best, largest
from verification.arithmetic.tensors import apply_along
from verification.refusals import NotProved

CELLS = 256
ELLIPSES = tuple(1.25**k for k in range(1, 50))


def nodes(count: int) -> list[arb]:
    """The points s_j = −cos(jπ/n), for n = count − 1, rising from −1 to 1. One node is s = 0."""
    return [-(arb(j) / (count - 1)).cos_pi() for j in range(count)] if count > 1 else [arb(0)]


def value_at(terms: Floats, s: arb) -> Ball:
    """Σ terms[k]·T_k(s)."""
    if len(terms) == 1:
        return Ball.exact(terms[0])
    row = Ball.enclose(s.chebyshev_t(k) for k in range(len(terms)))
    return apply_along(row[None, :], Ball.exact(terms), 0)[0]


def _transform(count: int) -> list[list[arb]]:
    n = count - 1
    halves = [2] + [1] * (n - 1) + [2]
    return [
        [(arb(k * (n - j)) / n).cos_pi() * 2 / (n * halves[j] * halves[k]) for j in range(count)]
        for k in range(count)
    ]


def series(values: Sequence[Ball]) -> Ball:
    """Entry k is the coefficient of T_k in the interpolant of these values at the nodes."""
    matrix = Ball.stack([Ball.enclose(row) for row in _transform(len(values))])
    return apply_along(matrix, values[0].stack(values), 0)


def lebesgue_constant(count: int) -> arb:
    """An interpolant is at most 1 + (2/π)·log(count) times its largest value at the nodes."""
    return 1 + 2 / arb.pi() * arb(count).log()


def markov(degree: int) -> Jet:
    """The jet of T_degree, and by Markov's inequality of any such polynomial of size 1."""
    factors = [arb(degree**2 - j**2) / (2 * j + 1) for j in range(ORDERS - 1)]
    return Jet.of(prod(factors[:m], start=arb(1)) / factorial(m) for m in range(ORDERS))


def bernstein(degree: int, within: arb) -> Jet:
    """The same for |s| ≤ within < 1. With s = sin θ, each derivative in θ costs the degree.

    The derivatives of θ(s) have Taylor series without negative terms, so they are largest there.
    """
    angle = arb_series([largest(within), 1], prec=ORDERS).asin().coeffs()
    in_angle = Jet.of(arb(degree**m) / factorial(m) for m in range(ORDERS))
    return in_angle.change_under(Jet.of(angle + [arb(0)] * (ORDERS - len(angle))).change()) + arb(1)


def series_jet(norms: Iterable[arb]) -> Jet:
    """The jet of Σ f_k T_k(s), from the norms of the f_k."""
    return sum((markov(k) * largest(norm) for k, norm in enumerate(norms)), Jet.constant(0))


def interpolant_jet(count: int, within: arb | None = None) -> Jet:
    """The jet of an interpolant whose values at so many nodes are at most 1, for |s| ≤ within."""
    jet = markov(count - 1)
    if within is not None and within < 0.99:
        jet = Jet.of(map(best, jet.bounds, bernstein(count - 1, within).bounds))
    return jet * lebesgue_constant(count)


def on_ellipse(norms: Iterable[arb], rho: arb, first: int = 0) -> arb:
    """Bound Σ_(k ≥ first) f_k T_k(s) on the Bernstein ellipse, where |T_k| ≤ (ϱ^k + ϱ^(−k))/2."""
    terms = (largest(norm) * (rho**k + rho**-k) / 2 for k, norm in enumerate(norms) if k >= first)
    return sum(terms, arb(0))


def remainder_jet(bound: Callable[[arb], arb], count: int) -> Jet:
    """The jet of a function less its interpolant, if it is at most B = bound(ϱ) on each ellipse.

    Entry m is at most 4B·Σ_(k ≥ count) ϱ^(−k)·k^(2m)/(m!(2m − 1)!!), summed as a geometric series.
    For m = 0 that is 4Bϱ^(1 − count)/(ϱ − 1). An infinite B says that the function is not analytic.
    """
    found: list[list[arb]] = [[] for _ in range(ORDERS)]
    for rho in map(arb, ELLIPSES):
        first = 4 * bound(rho) * rho**-count
        if not first <= (1000 * best(*found[0]) if found[0] else 1e280):
            break
        for m in range(ORDERS):
            ratio = (arb(count + 1) / count) ** (2 * m) / rho
            if ratio < 1:
                share = arb(count ** (2 * m)) / (factorial(m) * prod(range(1, 2 * m, 2)))
                found[m].append(first * share / (1 - ratio))
    if not found[0]:
        raise NotProved("no ellipse about this range of the parameter bounds f; split the range")
    return Jet.of(best(*bounds) if bounds else arb("inf") for bounds in found)


@dataclass(frozen=True)
class Polynomial:
    """A real function Σ terms[k]·T_k(s) on [−1, 1]."""

    terms: tuple[arb, ...]

    @classmethod
    def exact(cls, terms: Iterable[float]) -> "Polynomial":
        return cls(tuple(arb(float(term)) for term in terms))

    @classmethod
    def through(cls, values: Sequence[arb]) -> "Polynomial":
        """The interpolant of these values at the nodes."""
        rows = _transform(len(values))
        return cls(tuple(sum(map(arb.__mul__, row, values), arb(0)) for row in rows))

    def __call__(self, s: arb) -> arb:
        return sum((term * s.chebyshev_t(k) for k, term in enumerate(self.terms)), arb(0))

    def affine(self, shift: arb, factor: arb) -> "Polynomial":
        """(p + shift)·factor."""
        first, *others = self.terms
        return Polynomial(tuple(term * factor for term in (first + shift, *others)))

    def derivative(self) -> "Polynomial":
        terms = [arb(0)] * (len(self.terms) + 1)
        for k in reversed(range(1, len(self.terms))):
            terms[k - 1] = terms[k + 1] + 2 * k * self.terms[k]
        return Polynomial((terms[0] / 2, *terms[1:-2]))

    def guess_at_zero(self) -> arb:
        """Not proved: a point of [−1, 1] near the zero that is nearest to the middle."""
        roots = np.polynomial.Chebyshev([float(term) for term in self.terms]).roots()
        return arb(float(np.clip(roots[np.abs(roots).argmin()].real, -1, 1)) if len(roots) else 0)

    def sizes(self) -> list[arb]:
        return [abs(term) for term in self.terms]

    def jet(self) -> Jet:
        return series_jet(self.sizes())

    def values(self) -> arb:
        """A ball that contains every value."""
        return self.terms[0] + arb(0, 1) * on_ellipse(self.sizes(), arb(1), first=1)

    def close_values(self) -> arb:
        """The same, but narrower: from the middles of short cells, and the largest slope."""
        middles = [self(arb(2 * k + 1) / CELLS - 1) for k in range(CELLS)]
        return reduce(arb.union, middles) + arb(0, 1) * self.jet()[1] / CELLS

    def complex_values(self, rho: arb) -> acb:
        """A box that contains every value on the ellipse."""
        reach = arb(0, 1) * on_ellipse(self.sizes(), rho, first=1)
        return acb(self.terms[0] + reach, reach)
