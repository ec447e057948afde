"""The weight's Legendre coefficients and errors against exact moments in mpmath."""

from fractions import Fraction
from functools import cache
from itertools import product
from math import comb, prod

import mpmath as mp
import numpy as np
import pytest
from flint import arb
from numpy.polynomial import chebyshev

from verification import Equation
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import upper
from verification.bounds.box import weight as weights
from verification.bounds.box.weight import expand_weight

DEGREE = 5


def real(x):
    return mp.mpf(x.numerator) / x.denominator


def corner_moments(lengths, l):
    """∫ r^l Π y^a over a box with x0 at a corner: one smooth integral for each far face."""
    rule = mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(4 if len(lengths) > 2 else 5, 140)
    nodes = np.array([(1 + t) / 2 for t, _ in rule])
    moments = np.zeros((DEGREE + 1,) * len(lengths), dtype=object)
    exponents = np.arange(DEGREE + 1).astype(object)
    for axis, height in enumerate(lengths):
        others = lengths[:axis] + lengths[axis + 1 :]
        squares = sum(np.meshgrid(*((b * nodes) ** 2 for b in others), indexing="ij"), height**2)
        face = np.array(squares ** (l / 2), dtype=object)
        for b in others:
            weights = np.array([b * w / 2 for _, w in rule])
            face = np.tensordot(face, (b * nodes)[:, None] ** exponents * weights[:, None], (0, 0))
        moments += np.stack([face * height ** (a + 1) for a in exponents], axis=axis)
    return moments / (np.indices(moments.shape).sum(axis=0).astype(object) + l + len(lengths))


@cache
def legendre_means(equation, l):
    """The means of w·L_i·L_j…, by cutting the box at x0."""
    cached, total = cache(corner_moments), 0
    for signs in product((-1, 1), repeat=equation.dimension):
        axes = list(zip(signs, equation.sides, equation.centre, strict=True))
        lengths = tuple(real(a - c if sign > 0 else c) for sign, a, c in axes)
        if not all(lengths):
            continue
        means = cached(lengths, l)
        for sign, a, c in axes:  # Q_n((c + sign·y)/a) in powers of y
            matrix = [
                [
                    mp.sqrt(2 * n + 1)
                    * real(
                        Fraction(0)
                        + sum(
                            (-1) ** (n + k)
                            * prod([comb(n, k), comb(n + k, k), comb(k, j), sign**j])
                            * c ** (k - j)
                            / a**k
                            for k in range(j, n + 1)
                        )
                    )
                    for n in range(DEGREE + 1)
                ]
                for j in range(DEGREE + 1)
            ]
            means = np.tensordot(means, np.array(matrix), (0, 0))
        total = total + means
    return total / real(equation.volume)


def true_errors(equation, l, weight):
    with mp.workdps(40):
        exact = legendre_means(equation, mp.mpf(l))
        square = legendre_means(equation, 2 * mp.mpf(l)).flat[0]
        computed = np.zeros(exact.shape)
        computed[np.ix_(*weight.degrees)] = weight.coefficients * float(weight.unit)
        offset = ((exact - computed) ** 2).sum() * real(equation.volume)
        return mp.sqrt(offset), mp.sqrt(
            (square - (exact**2).sum()) * real(equation.volume) + offset
        )


@pytest.mark.parametrize(
    ("sides", "centre"),
    [
        ("1", "1/2"),
        ("2", "0"),
        ("1", "49/100"),
        ("1 1", "1/2 1/2"),
        ("1 3/2", "3/10 1"),
        ("2 1", "1 0"),
        ("1 1 1", "1/2 1/2 1/2"),
        pytest.param("1 1 3/2", "1 1/2 1/2", marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_expansion_and_its_errors_against_exact_moments(sides, centre, seed):
    equation = Equation(*(tuple(map(Fraction, text.split())) for text in (sides, centre)), 3)
    l = float(np.random.default_rng([seed, len(centre)]).uniform(0, 1 + 5 * seed))
    weight = expand_weight(equation, arb(l), DEGREE)
    offset, error = true_errors(equation, l, weight)
    assert offset <= upper(weight.offset) < 1e-11
    assert error <= upper(weight.error) < 1.7 * error


@pytest.mark.parametrize("wrong", [[1, 0, 0], [0, 0, 1], [-(5**0.5), 0, 1]], ids=str)
def test_the_float_solution_is_not_trusted(wrong, monkeypatch):
    """The last error vanishes at both ends, so that only ξ shows it."""
    solve, equation = weights._solve, Equation((Fraction(9),), (Fraction(9, 2),), 3)
    monkeypatch.setattr(weights, "_solve", lambda *a: solve(*a) + np.array(wrong)[[0, 2, 1]])
    weight = expand_weight(equation, arb(0.5), DEGREE)
    offset, error = true_errors(equation, 0.5, weight)
    assert 1 < offset <= upper(weight.offset)
    assert error <= upper(weight.error)


@pytest.mark.parametrize("points", [2, 4])
def test_faces_that_are_interpolated_coarsely(points, monkeypatch):
    monkeypatch.setitem(weights.MAX_FACE_POINTS, 1, points)
    equation = Equation((Fraction(1), Fraction(3, 2)), (Fraction(3, 10), Fraction(1)), 3)
    weight = expand_weight(equation, arb(0.5), DEGREE)
    offset, error = true_errors(equation, 0.5, weight)
    assert 1e-4 < offset <= upper(weight.offset)
    assert error <= upper(weight.error)


@pytest.mark.parametrize("place", ["terms", "error", "radii"])
def test_what_a_face_leaves_open_may_lie_in_its_high_terms_its_error_or_its_radii(
    place, monkeypatch
):
    interpolate = weights._interpolate

    def changed(*arguments):
        series, error = interpolate(*arguments)
        is_low = np.arange(series.shape[0]) <= DEGREE
        if place == "error":
            return series.rearrange(lambda a: a * is_low), error + series[DEGREE + 1 :].norm()
        return (
            Ball(series.mid * 1.01, np.abs(series.mid) / 99) if place == "radii" else series
        ), error

    monkeypatch.setattr(weights, "_interpolate", changed)
    thin = Equation((Fraction(1, 4), Fraction(1)), (Fraction(0), Fraction(1, 2)), 3)
    weight = expand_weight(thin, arb(6), DEGREE)
    offset, error = true_errors(thin, 6, weight)
    assert offset <= upper(weight.offset)
    assert error <= upper(weight.error)


def test_an_error_on_a_face_enters_both_bounds_by_the_energy_identity(monkeypatch):
    """w̃ = x² has ξ = 0. An error of 1 at x = 1 gives both 1/√(2κ), where κ = 5/2."""
    interpolate = weights._interpolate
    monkeypatch.setattr(weights, "_interpolate", lambda *a: (interpolate(*a)[0], arb(1)))
    weight = expand_weight(Equation((Fraction(1),), (Fraction(0),), 3), arb(2), DEGREE)
    assert [upper(weight.offset), upper(weight.error)] == pytest.approx([5**-0.5] * 2)


@pytest.mark.parametrize("centre", [0, 2])
def test_the_bound_of_a_face_covers_its_ellipse_and_its_steepest_slope(centre):
    """The face is (0, 2) at the height 1, so ϱ = 1 + √2. Its interpolant has 64 nodes."""
    rho, extent = 1 + 2**0.5, [(Fraction(2), Fraction(centre))]
    z = rho * np.exp(1j * np.linspace(0, np.pi, 99))
    largest = np.abs(1 + (1 + (z + 1 / z) / 2 - centre) ** 2).max() ** 1.5
    error = upper(weights._interpolate(Fraction(1), extent, arb(3), arb(1))[1])
    assert error == pytest.approx(4 * largest * rho**-64 / (1 - 1 / rho), rel=1e-9, abs=0)
    step = np.pi**2 * 2 / (4 * 41)
    assert upper(weights._jackson(Fraction(1), extent, arb(3), 40)) == pytest.approx(3 * 5 * step)


def test_the_polyellipse_of_a_face_in_two_variables_stays_clear_of_the_branch_cut(monkeypatch):
    """Its ϱ shows in the rate of the bound. On it h² + y₁² + y₂² has no negative real part."""
    errors, half = [], Fraction(1, 2)
    for points in (8, 16):
        monkeypatch.setitem(weights.MAX_FACE_POINTS, 2, points)
        errors.append(upper(weights._interpolate(half, [(2 * half, half)] * 2, arb(1), arb(1))[1]))
    rho = (errors[0] / errors[1]) ** (1 / 8)
    assert 1 / 4 - 2 * ((rho - 1 / rho) / 4) ** 2 == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("l", [0.05, 0.5, 1, 3])
def test_jacksons_bound_for_a_centre_on_the_face(l):
    """No polynomial is nearer than the mean square of its Chebyshev tail allows."""
    values = np.abs(np.cos(np.pi * (np.arange(2000) + 0.5) / 2000) / 2) ** l
    nodes = chebyshev.chebpts1(2000)
    tail = values - chebyshev.chebval(nodes, chebyshev.chebfit(nodes, values, 39))
    least = (tail @ tail) / np.abs(tail).sum()
    extent = [(Fraction(1), Fraction(1, 2))]
    assert least <= upper(weights._jackson(Fraction(0), extent, arb(l), 40))


def test_error_falls_at_the_rate_of_the_singularity():
    square = Equation((Fraction(1),) * 2, (Fraction(1, 2),) * 2, 3)
    coarse, fine = (upper(expand_weight(square, arb(0.6), n).error) for n in (100, 400))
    assert np.log(coarse / fine) / np.log(4) == pytest.approx(1.6, abs=0.03)


@pytest.mark.slow
def test_a_centre_beside_a_face_gets_a_true_bound():
    near = Equation((Fraction(1),) * 2, (Fraction(1, 10**6), Fraction(1, 2)), 3)
    on_it = Equation(near.sides, (Fraction(0), Fraction(1, 2)), 3)
    first, second = (expand_weight(equation, arb(1), 30) for equation in (near, on_it))
    moved = 1e-6  # |x − x0| is 1-Lipschitz in x0
    apart = np.linalg.norm(first.coefficients - second.coefficients)
    assert apart <= moved + upper(first.offset) + upper(second.offset)
