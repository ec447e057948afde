"""Random problems on a segment: a diagram agrees with finite differences, or has a note."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigh_tridiagonal, solve_banded

from continuation import Box, Semilinear, trace

CLOSE = 3e-3
"""What the finite differences can tell apart, relative to λ and in an eigenvalue."""


class Dense:
    """−u″ = λ m(x) g(u) on (0, 1), with `cells` cells between every two `breaks` of m."""

    def __init__(self, m, g, breaks, cells):
        pieces = [np.linspace(a, b, cells, endpoint=False) for a, b in pairwise([0, *breaks, 1])]
        nodes = np.concatenate([*pieces, [1]])
        self.x, self.g, h = nodes[1:-1], g, np.diff(nodes)
        left, right = h[:-1], h[1:]
        self.mass = (left * m(self.x - left / 4) + right * m(self.x + right / 4)) / 2
        self.volume = (left + right) / 2
        self.diagonal, self.beside = 1 / left + 1 / right, -1 / h[1:-1]

    def slope(self, u):
        return self.g(u + 1e-30j).imag * 1e30

    def stiffness(self, u):
        image = self.diagonal * u
        image[1:] += self.beside * u[:-1]
        image[:-1] += self.beside * u[1:]
        return image

    def index(self, u, lam, shift=0.0):
        """The number of eigenvalues below `shift`, relative to the stiffness matrix."""
        diagonal = (1 - shift) * self.diagonal - lam * self.mass * self.slope(u)
        values = eigh_tridiagonal(
            diagonal, (1 - shift) * self.beside, True, select="v", select_range=(-1e300, 0), tol=1
        )
        return len(values)

    def points_on_zero(self, high):
        """The values of λ below `high` at which u = 0 is singular."""
        zero, found = 0 * self.x, []
        for k in range(self.index(zero, high)):
            a, b = 0.0, high
            for _ in range(30):
                middle = (a + b) / 2
                a, b = (a, middle) if self.index(zero, middle) > k else (middle, b)
            found.append(b)
        return found

    def positive_branch(self, means):
        """λ and the Morse index of the positive solutions with these weighted means."""
        weights = self.mass / self.mass.sum()
        bands = np.array([np.append(0, self.beside), self.diagonal, np.append(self.beside, 0)])
        u = solve_banded((1, 1), bands, self.mass)
        for mean in means:
            u = u * mean / (weights @ u)
            lam = u @ self.stiffness(u) / (u @ (self.mass * self.g(u)))
            for _ in range(20):
                load = self.mass * self.g(u)
                bands[1] = self.diagonal - lam * self.mass * self.slope(u)
                right = np.stack([lam * load - self.stiffness(u), load], axis=1)
                step, drift = solve_banded((1, 1), bands, right, check_finite=False).T
                change = -(weights @ step) / (weights @ drift)
                step = step + change * drift
                u, lam = u + step, lam + change
                if np.abs(step).max() < 1e-7 * mean:
                    break
            else:
                return
            yield lam, self.index(u, lam)


def coefficient(random):
    """m(x), and the places where it changes quickly."""
    centre, width = random.uniform(0.25, 0.75), 10 ** random.uniform(-1.8, -1)
    level, sides = random.uniform(0.1, 0.5), [centre - width, centre + width]
    wide = [max(centre - 3 * width, 0.05), min(centre + 3 * width, 0.95)]
    return [
        (lambda x: 1 + 0 * x, [0.5]),
        (lambda x: 1 + 4 * level * x, [0.5]),
        (lambda x: 0.05 + np.exp(-(((x - centre) / width) ** 2)), wide),
        (lambda x: np.where(x < centre, 1.0, level), [centre]),
        (lambda x: np.where(abs(x - centre) < width, 1.0, 0.0), sides),
    ][random.integers(5)]


def nonlinearity(random):
    a, b = random.uniform(0.2, 3, 2)
    bend = 10 ** random.uniform(-1.4, -0.5)
    return [
        lambda u: np.exp(u / (1 + bend * u)),
        lambda u: 1 + a * u + b * u**3,
        lambda u: 1 + 30 * a * u**2 / (10 * b + u**2),
        lambda u: 1 + a * u**2 - 0.02 * b * u**3,
        lambda u: u - a * u**3,
        lambda u: u + a * u**2 - b * u**3,
        lambda u: u * (1 + a * u**2 / (b + u**2)) / (1 + 0.01 * u**2),
    ][random.integers(7)]


def disagreements(seed):
    """What the diagram of one random problem has wrong, as pairs of a place and a complaint."""
    random = np.random.default_rng(seed)
    (m, breaks), g = coefficient(random), nonlinearity(random)
    rate, size = 10 ** random.uniform(-6, 6), 10 ** random.uniform(-3, 3)
    dense = Dense(m, g, breaks, cells=200)
    first = Dense(m, lambda u: u, breaks, cells=200).points_on_zero(500)[0]
    high = first * (10 ** random.uniform(-0.5, 4) if g(0) else random.uniform(1.2, 5))
    problem = Semilinear(Box(1), lambda x, u, lam: size * rate * lam * m(x[0]) * g(u / size))
    diagram = trace(problem, (0, high / rate))
    wrong = []

    def compare(listed, expected, what):
        for ours, theirs, complaint in ((listed, expected, "false"), (expected, listed, "missed")):
            for lam in ours:
                if lam < 0.99 * high and not np.any(np.abs(np.array(theirs) / lam - 1) < CLOSE):
                    wrong.append((lam / rate, f"{complaint} {what}"))

    for branch in diagram.branches:
        for solution in branch.solutions:
            u, lam = solution(dense.x) / size, solution.parameter * rate
            least, most = (dense.index(u, lam, shift) for shift in (-CLOSE, CLOSE))
            listed = any(point.solution is solution for point in branch.bifurcations)
            if not least <= solution.morse_index <= most or (listed and least == most):
                wrong.append((solution.parameter, f"index on {branch.name}"))
    main = diagram.branches[0]
    if not g(0):
        listed = [point.parameter * rate for point in main.bifurcations]
        compare(listed, dense.points_on_zero(high), "point on u = 0")
        if not (main.bifurcations and main.bifurcations[0].children):
            return diagram, [*wrong, (first / rate, "missed branch")]
        main = diagram.branch(main.bifurcations[0].children[0])
    lams, indices = [], []
    for lam, index in dense.positive_branch(np.geomspace(1e-3, 3e3, 700)):
        if not 0 < lam < high:
            break
        lams.append(lam)
        indices.append(index)
    changes = np.diff(lams)
    folds = [lams[k + 1] for k in np.flatnonzero(changes[1:] * changes[:-1] < 0)]
    listed = [
        point.parameter * rate
        for point in main.bifurcations
        if point.kind == "fold" and point.solution(0.5) > 0
    ]
    compare(listed, folds, "fold")
    if np.count_nonzero(np.diff(indices)) > len(main.bifurcations):
        wrong.append((lams[0] / rate, "missed change of index"))
    return diagram, wrong


def check(seed):
    diagram, wrong = disagreements(seed)
    assert not wrong or diagram.notes, wrong


@pytest.mark.parametrize("seed", range(4))
def test_a_few_random_problems(seed):
    check(seed)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4, 204))
def test_many_random_problems(seed):
    check(seed)
