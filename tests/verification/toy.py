"""An equation on 2, 4 or 8 points, for which every solution and every eigenvalue is known.

The points are the corners of a box, a function is Σ c[i, j, …]·(±1)^i (±1)^j …, and −Δ multiplies
each coefficient by a given number. The theorems know no domain, so they take this for one. Its
bounds are computed in floats and are nearly attained, so that a term that a theorem drops shows.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np
from flint import arb
from numpy.polynomial import chebyshev, polynomial

from verification import Claim, Effort
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import lower, upper
from verification.bounds.cost import Cost
from verification.bounds.function_space import Space
from verification.bounds.gap import Compression
from verification.bounds.interface import Band, Model, Residual, Snapshot
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import trivial_group
from verification.claims.formula import parse

NOISE = 1e-13


def values_of(coefficients):
    signs = reduce(np.kron, [np.array([[1, 1], [1, -1]])] * coefficients.ndim)
    return (signs @ coefficients.ravel()).reshape(coefficients.shape)


def coefficients_of(values):
    return values_of(values) / values.size


@dataclass(frozen=True)
class Corners(BoxDomain):
    stiffness: tuple = ()
    measure: float = 1.0

    noun: ClassVar[str] = "toy"


@dataclass(frozen=True)
class Toy:
    """−Δu = Σ c·u^i·l^j over the terms (c, i, j). Fields are wrong by the share `blur`."""

    stiffness: tuple
    terms: tuple
    measure: float = 1.0
    blur: float = 0.0
    is_banded: bool = False
    has_zero_branch: bool = False

    kind: ClassVar[str] = "toy"
    parameter_name: ClassVar[str] = "l"
    needs_nonnegative: ClassVar[bool] = False

    @property
    def eigenvalues(self):
        return np.array(self.stiffness, dtype=float)

    @cached_property
    def domain(self):
        """Axes that −Δ treats alike have equal sides."""
        axes = self.eigenvalues.ndim
        sides = (Fraction(self.eigenvalues[tuple(row)]) for row in np.eye(axes, dtype=int))
        return Corners(BoxDomain.from_origin(tuple(sides)).bounds, self.stiffness, self.measure)

    def symmetries(self):
        is_odd = all(i % 2 for _, i, _ in self.terms)
        return frozenset(g for g in self.domain.symmetries() if g.sign > 0 or is_odd)

    def require_range(self, start, end):
        assert start <= end

    def source(self):
        return parse(" + ".join(f"({c}) * u^{i} * l^{j}" for c, i, j in self.terms))

    def constants(self):
        return []

    def record(self):
        return {"equation": "toy", "fields": repr(self)}

    def table(self, i=0, j=0):
        table = np.zeros((8, 8))
        for c, *powers in self.terms:
            table[tuple(powers)] += c
        return polynomial.polyder(polynomial.polyder(table, i, axis=0), j, axis=1)

    def f(self, u, l, i=0, j=0):
        """∂_u^i ∂_l^j f."""
        return polynomial.polyval2d(*np.broadcast_arrays(u, l), self.table(i, j))

    def norm(self, coefficients, power=1):
        """‖·‖, or |·| for the power 0, or the norm in H⁻¹ for −1."""
        return np.sqrt(self.measure * (self.eigenvalues**power * coefficients**2).sum())

    def residual(self, u, l):
        return self.eigenvalues * u - coefficients_of(self.f(values_of(u), l))

    def operator(self, u, l):
        """T, in a basis that is orthonormal in H¹₀."""
        basis = np.array([values_of(row.reshape(u.shape)).ravel() for row in np.eye(u.size)])
        basis = basis / np.sqrt(self.eigenvalues.reshape(-1, 1))
        return basis * self.f(values_of(u), l, 1).ravel() @ basis.T / u.size

    def spectrum(self, u, l):
        """Of F′, rising."""
        return 1 - np.linalg.eigvalsh(self.operator(u, l))[::-1]

    def groups(self):
        """The trivial one, and all symmetries that keep the sign."""
        whole = frozenset(g for g in self.symmetries() if g.sign > 0)
        return trivial_group(self.eigenvalues.ndim), whole


def fit(function, count):
    """The Chebyshev series through so many values."""
    nodes = chebyshev.chebpts1(count)
    values = np.array([function(s) for s in nodes], dtype=float)
    return chebyshev.chebfit(nodes, values.reshape(count, -1), count - 1).reshape(values.shape)


def at(terms, s):
    return chebyshev.chebval(s, terms)


def point_claim(toy, l, coefficients, group=None, band=0.0):
    terms, group = np.array([coefficients], dtype=float), group or toy.groups()[0]
    return Claim(toy, (Fraction(l),) * 2, group, terms, Effort(0, 1.0, 1, band))


def series_claim(toy, ends, terms, group=None, nodes=12, band=0.05):
    terms, group = np.array(terms, dtype=float), group or toy.groups()[0]
    return Claim(toy, tuple(map(Fraction, ends)), group, terms, Effort(0, 1.0, nodes, band))


def curve_claim(toy, ends, solution, group=None, count=9, **effort):
    """`solution` is a function of l."""
    start, end = (float(Fraction(l)) for l in ends)
    terms = fit(lambda s: solution((start + end + s * (end - start)) / 2), count)
    return series_claim(toy, ends, terms, group, **effort)


class ToySpace(Space):
    def __init__(self, domain):
        self.toy = Toy(domain.stiffness, (), domain.measure)
        self.dimension, self.volume = domain.axes, arb(domain.measure)
        self.first_eigenvalue = arb(self.toy.eigenvalues.min())
        self.height = self.toy.norm(np.ones(1), -1) / domain.measure
        """‖v‖∞ ≤ height·‖v‖."""

    def norm(self, coefficients):
        return arb(self.toy.norm(coefficients.mid)) * arb(1, NOISE)

    def mass(self, coefficients):
        return arb(self.toy.norm(coefficients.mid, 0))

    def sup(self, coefficients, sharp=False):
        return arb(np.abs(values_of(coefficients.mid)).max())

    peak = sup

    def embedding(self, s):
        return (arb(self.height) ** (s - 2) * self.poincare**2).root(s)

    def sup_between(self, mass, laplacian):
        green = self.toy.norm(np.ones(1), -2) / self.toy.measure
        points = (self.toy.eigenvalues.size / self.toy.measure) ** 0.5
        return arb(min(points * upper(mass), green * upper(laplacian)))


@dataclass(frozen=True)
class ToyField:
    toy: Toy
    values: np.ndarray
    error: arb

    @property
    def polynomial(self):
        return Ball.exact(self.values)

    @property
    def dual_error(self):
        return self.error / self.toy.eigenvalues.min() ** 0.5

    def defect(self, coefficients, factor=None):
        factor = 1.0 if factor is None else float(factor)
        values = values_of(self.toy.eigenvalues * coefficients.mid) - factor * self.values
        return ToyField(self.toy, values, self.error * abs(factor))

    def residual(self):
        norms = (arb(self.toy.norm(coefficients_of(self.values), k)) for k in (-1, -2, 0, -2))
        return Residual(*norms) + Residual.of_size(
            self.error, arb(self.toy.eigenvalues.min()).rsqrt()
        )

    def pairing(self, coefficients):
        value = self.toy.measure * (coefficients_of(self.values) * coefficients.mid).sum()
        return arb(value, upper(self.error * self.toy.norm(coefficients.mid, 0)))


class ToySite:
    def __init__(self, toy, coefficients, l):
        self.toy, self.u, self.values, self.l = toy, coefficients, values_of(coefficients), l

    def _field(self, values):
        error = abs(self.toy.blur) * self.toy.norm(coefficients_of(values), 0) + NOISE
        return ToyField(self.toy, values * (1 + self.toy.blur), arb(error))

    def source(self):
        return self._field(self.toy.f(self.values, self.l))

    def potential(self):
        return self._field(self.toy.f(self.values, self.l, 1))

    def potential_sup(self):
        return arb(np.abs(self.toy.f(self.values, self.l, 1)).max())

    def secant(self, direction, length):
        y, (nodes, weights) = values_of(direction.mid), np.polynomial.legendre.leggauss(4)
        places = (self.values - float(length) * y * (1 + node) / 2 for node in nodes)
        slopes = np.array([self.toy.f(u, self.l, 1) for u in places])
        return self._field(np.tensordot(weights / 2, slopes, 1) * y)

    def potential_times(self, mode, terms):
        return self._field(self.toy.f(self.values, self.l, 1) * values_of(mode.mid))

    def snapshot(self):
        height, depth = arb(np.abs(self.values).max()), arb(-self.values.min())
        operator = self.toy.operator(self.u, self.l)
        return Snapshot(operator, self.potential_sup(), height, depth, height)


class ToyBand(Band):
    def __init__(self, toy, centre):
        self.toy, self.values = toy, values_of(centre).reshape(-1, 1, 1)

    def bound(self, i, j, margin, l):
        u = self.values + upper(margin) * np.linspace(-1, 1, 21)[:, None]
        return arb(np.abs(self.toy.f(u, np.linspace(lower(l), upper(l), 21), i, j)).max())

    def growth(self, order, margin, l):
        place = np.abs(self.values).max() + upper(margin), upper(abs(l))
        return arb(polynomial.polyval2d(*place, abs(self.toy.table(order))) * self.toy.measure**0.5)


class ToyNonlinearity:
    def __init__(self, model, extent):
        self.space, self.extent, self.l = model.space, extent, model.claim.parameter().values()

    def lipschitz(self, radius):
        margin = self.extent.margin + self.space.height * radius
        return (
            self.extent.band.bound(2, 0, margin, self.l)
            * self.space.height
            * self.space.poincare**2
        )

    def shift(self, radius, smooth):
        return self.lipschitz(radius) * radius

    def sup_error(self, residual, sup, radius, smooth):
        return self.space.height * radius

    def is_nonnegative(self, radius, sup_error):
        depth = max(upper(shot.depth) for shot in self.extent.snapshots)
        return bool(depth + self.extent.sup_bend + self.space.height * radius < 0)


class ToyModel(Model):
    def cost(self):
        return Cost(2, 0, 2, 1)

    def mode_count(self):
        return 2

    def at(self, coefficients, l):
        return ToySite(self.claim.equation, coefficients.mid, float(l))

    def band(self, centre):
        return ToyBand(self.claim.equation, centre.mid)

    def nonlinearity(self, extent):
        return ToyNonlinearity(self, extent)

    def grid_norm(self, polynomial):
        return self.space.mass(Ball.exact(coefficients_of(polynomial.mid)))

    def blocks(self, group):
        shape = self.claim.sizes
        units = np.eye(np.prod(shape))
        images = [[g.act(unit.reshape(shape)).ravel() for unit in units] for g in group or []]
        values, vectors = np.linalg.eigh(np.mean(images, axis=0) if group else units)
        return [vectors[:, values > 0.5]]

    def compress(self, snapshot, block):
        low = Ball.exact(block.T @ snapshot.potential @ block)
        return Compression(
            low, Ball.exact(0 * low.mid), snapshot.sup, arb(1e20), arb(NOISE), arb(0)
        )
