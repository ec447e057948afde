"""Each bound on a random polynomial, against a value found in another way."""

from fractions import Fraction
from functools import cached_property, reduce

import mpmath as mp
import numpy as np
import pytest
from flint import arb
from numpy.polynomial import legendre
from scipy.linalg import eigh
from scipy.optimize import minimize

from continuation.proving.translation import symmetrise
from verification import Claim, Effort, Equation, Symmetry
from verification.arithmetic import chebyshev
from verification.arithmetic.balls import Ball
from verification.arithmetic.environment import rigorous
from verification.arithmetic.scalars import lower, upper
from verification.bounds.box.extrema import Extrema
from verification.bounds.gap import lowest_eigenvalue
from verification.bounds.models import model_of, space_of
from verification.claims.box_group import trivial_group
from verification.theorems.paths import PlainPath, Series
from verification.theorems.survey import Survey

IDENTITY = Symmetry((0, 1), (False, False), 1)
ODD_IN_X = frozenset({IDENTITY, Symmetry((0, 1), (True, False), -1)})
ANTIDIAGONAL = frozenset({IDENTITY, Symmetry((1, 0), (True, True), 1)})
CASES = [
    ("1", "1/2", 3, "0.3", None),
    ("2", "3/5", 2, "2", None),
    ("1", "1", 5, "1.5", None),
    ("1 1", "1/2 1/2", 3, "0.6", "all"),
    ("1 1", "1/2 1/2", 4, "4", None),
    ("1 3/2", "1/2 1/4", 3, "1.7", ODD_IN_X),
    ("1 1", "3/10 7/10", 2, "1", ANTIDIAGONAL),
]


def basis(t, size, derivative=0):
    """φ_1 … φ_size on (0, 1), from NumPy's Legendre series."""
    series = -legendre.legint(np.eye(size + 1)[:, 1:], lbnd=-1, scl=0.5)
    return legendre.legval(2 * t - 1, legendre.legder(series, derivative, scl=2)).T


def contract(tensor, matrices):
    for matrix in matrices:
        tensor = np.tensordot(tensor, matrix, (0, 1))
    return tensor


class Sample:
    """A random claim, and its fields on a composite Gauss rule that is graded towards x0."""

    def __init__(self, case, seed):
        sides, centre, p, l, group = case
        equation = Equation(*(tuple(map(Fraction, t.split())) for t in (sides, centre)), p)
        n, l = equation.dimension, Fraction(l)
        if group == "all":
            group = frozenset(g for g in equation.symmetries() if g.sign == 1)
        group = group or trivial_group(n)
        shape = (7,) * n
        terms = np.random.default_rng(seed).normal(size=shape) * 0.6 ** np.indices(shape).sum(0)
        self.sides, self.centre = np.array([equation.sides, equation.centre], dtype=float)
        self.l, self.p, self.coefficients = float(l), p, symmetrise([terms], group)[0]
        self.nodes, self.weights = zip(*map(self.rule, self.centre / self.sides), strict=True)
        self.coefficients *= (150 / np.abs(self.potential(self.nodes)).max()) ** (1 / (p - 1))
        self.claim = Claim(equation, (l, l), group, self.coefficients[None], Effort(100, 3000.0))
        self.measure = reduce(np.multiply.outer, self.weights) * self.sides.prod()

    @staticmethod
    def rule(centre):
        graded = centre + np.outer([-1, 1], 0.2 ** np.arange(2, 12)).ravel()
        edges = np.unique(np.clip([*np.linspace(0, 1, 13), centre, *graded], 0, 1))
        t, w = legendre.leggauss(18)
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (1 + t)).ravel(), (half * w).ravel()

    def values(self, points, axis=None, order=0):
        tables = [basis(t, 7, order * (k == axis)) for k, t in enumerate(points)]
        return contract(self.coefficients, tables) / (self.sides[axis] ** order if order else 1)

    def weight(self, points):
        offsets = [
            (a * t - c) ** 2 for a, t, c in zip(self.sides, points, self.centre, strict=True)
        ]
        return reduce(np.add.outer, offsets) ** (self.l / 2)

    def potential(self, points):
        return self.p * self.weight(points) * self.values(points) ** (self.p - 1)

    def norm(self, values, order=2):
        return (self.measure * np.abs(values) ** order).sum() ** (1 / order)

    def sines(self, count):
        k = np.arange(1, count + 1)
        tables = [np.sin(np.pi * np.outer(k, t)) for t in self.nodes]
        tables = [table * np.sqrt(2 / a) for table, a in zip(tables, self.sides, strict=True)]
        return tables, reduce(np.add.outer, [(np.pi * k / a) ** 2 for a in self.sides])

    @cached_property
    def survey(self):
        return survey_of(self.claim)

    @rigorous
    def residual(self):
        ball = Ball.exact(self.coefficients)
        site = self.survey.model.at(ball, self.claim.parameter()(arb(0)))
        return site.source().defect(ball).residual()


@rigorous
def survey_of(claim):
    model = model_of(claim)
    return Survey(model, PlainPath(Series(model, claim.coefficients), claim.parameter()))


@pytest.fixture(params=list(zip(CASES, range(len(CASES)), strict=True)), scope="module")
def sample(request):
    return Sample(*request.param)


def test_residual_norms(sample):
    axes = range(len(sample.sides))
    residual = -sum(sample.values(sample.nodes, axis, 2) for axis in axes)
    residual -= sample.weight(sample.nodes) * sample.values(sample.nodes) ** sample.p
    tables, eigenvalues = sample.sines(60)
    squares = contract(residual * sample.measure, tables) ** 2
    bounds = sample.residual()
    for bound, value in [
        (bounds.strong, sample.norm(residual)),
        (bounds.dual, np.sqrt((squares / eigenvalues).sum())),
        (bounds.smooth, np.sqrt((squares / eigenvalues**2).sum())),
    ]:
        assert value * (1 - 1e-11) <= upper(bound) < 1.25 * value


def test_norms_of_the_polynomial(sample):
    axes, values = range(len(sample.sides)), sample.values(sample.nodes)
    shot = sample.survey.nonlinearity
    gradient = np.sqrt(sum(sample.norm(sample.values(sample.nodes, k, 1)) ** 2 for k in axes))
    norm = space_of(sample.claim.equation).norm(Ball.exact(sample.coefficients))
    assert [lower(norm), upper(norm)] == pytest.approx([gradient] * 2, rel=1e-12)
    lebesgue = sample.norm(values, sample.p + 1)
    assert lebesgue * (1 - 1e-12) <= upper(shot.lebesgue_norm) < 1.05 * lebesgue
    assert sample.norm(np.minimum(values, 0), sample.p + 1) <= upper(shot.negative_norm)


def test_sup_bounds(sample):
    extrema = Extrema(Ball.exact(sample.coefficients))
    values = sample.values(sample.nodes)
    top = np.unravel_index(np.abs(values).argmax(), values.shape)
    start = [t[k] for t, k in zip(sample.nodes, top, strict=True)]
    search = minimize(
        lambda x: -np.abs(sample.values(x[:, None])).item(),
        start,
        method="Nelder-Mead",
        options={"xatol": 1e-9, "fatol": 1e-14},
    )
    peak, enclosure = -search.fun, rigorous(extrema.peak)()
    assert peak * (1 - 1e-11) < lower(enclosure) <= peak <= upper(enclosure) < peak * (1 + 1e-11)
    assert peak <= upper(extrema.sup()) < 1.02 * peak
    assert -values.min() <= upper(extrema.depth()) < max(-values.min(), 0) + 0.02 * peak
    assert 150 <= upper(sample.survey.sup) < 200


def test_spectral_gap_against_a_dense_galerkin_matrix(sample):
    size, n = 30, len(sample.sides)
    pairs = [
        np.einsum("xi,xj->ijx", b, b).reshape(size**2, -1)
        for b in map(basis, sample.nodes, [size] * n)
    ]
    matrix = contract(sample.potential(sample.nodes) * sample.measure, pairs)
    order = [*range(0, 2 * n, 2), *range(1, 2 * n, 2)]
    matrix = matrix.reshape((size,) * 2 * n).transpose(order).reshape(size**n, -1)
    t, w = sample.nodes[0], sample.weights[0][:, None]
    mass, bend = (basis(t, size, k).T @ (w * basis(t, size, k)) for k in (0, 1))
    stiffness = sample.sides.prod() * sum(
        reduce(np.kron, [bend / a**2 if k == axis else mass for k in range(n)])
        for axis, a in enumerate(sample.sides)
    )
    thetas, vectors = eigh(matrix, stiffness)
    group = sample.claim.group
    averages = [sum(g.act(v.reshape((size,) * n)) for g in group).ravel() for v in vectors.T]
    is_fixed = np.linalg.norm(averages, axis=1) > 0.5 * np.linalg.norm(vectors, axis=0)

    for space, true in [(None, thetas), (group, thetas[is_fixed])]:
        (gap,) = rigorous(sample.survey.gaps)(space)
        width = np.abs(true - 1).min()
        assert min(width, 0.9) - 0.02 < lower(gap.width) <= width + 1e-6
        assert gap.index == (true > 1).sum()


@pytest.mark.parametrize("seed", range(4))
def test_lowest_eigenvalue_holds_for_members_of_the_ball(seed):
    rng = np.random.default_rng(seed)
    mid, signs = rng.normal(size=(8, 8)), np.triu(rng.choice([-1, 1], size=(8, 8)), 1)
    radius = 10.0 ** -(3 + 4 * seed)
    with mp.workdps(40):
        member = mp.matrix(mid + mid.T) + radius * mp.matrix(signs + signs.T - np.eye(8))
        true = min(mp.eigsy(member, eigvals_only=True))
    bound = lower(lowest_eigenvalue(Ball(mid + mid.T, np.full((8, 8), radius))))
    assert true - 20 * radius - 1e-9 < bound <= true


@pytest.mark.parametrize("count", [3, 6, 9])
def test_remainder_in_l_covers_the_true_one(count):
    sample = Sample(CASES[0], 0)
    terms = np.array(
        [sample.coefficients, 0.3 * sample.coefficients[::-1], 0.02 * sample.coefficients]
    )
    claim = sample.claim
    claim = Claim(
        claim.equation, (Fraction(0), Fraction(1)), claim.group, terms, Effort(9, 9.0, count)
    )

    survey, nodes = survey_of(claim), chebyshev.nodes(count)

    def field(s):
        sample.l, sample.coefficients = float(claim.parameter()(s)), survey.path.at(s).mid
        return sample.weight(sample.nodes) * sample.values(sample.nodes) ** 3

    fit = np.polynomial.chebyshev.chebfit(
        [float(s) for s in nodes], [field(s) for s in nodes], count - 1
    )
    true = max(
        sample.norm(field(arb(s)) - np.polynomial.chebyshev.chebval(s, fit))
        for s in np.linspace(-1, 1, 41)
    )
    assert 0 < true <= lower(survey.remainder(lambda rho: survey.growth(0, rho))[0])
