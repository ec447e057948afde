"""The constants against mpmath, and against functions that come near to attaining them."""

from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from flint import arb
from numpy.polynomial import legendre

from verification import Equation, NotProved
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import lower, upper
from verification.bounds.models import space_of
from verification.bounds.power_law import weight_norm


def box(*sides):
    sides = tuple(map(Fraction, sides))
    return Equation(sides, tuple(side / 2 for side in sides), 3)


BOXES = [box(1), box(3), box(1, 1), box(1, "3/2"), box(1, 1, 1), box("1/2", 1, 2)]


@pytest.mark.parametrize("equation", [e for e in BOXES if e.dimension > 1])
@pytest.mark.parametrize("s", [3, 4, 5, 6])
def test_talenti_constant_against_its_extremal_function(equation, s):
    """The constant is the Sobolev quotient of (1 + r^q′)^(1 − N/q) on all of space."""
    n = equation.dimension
    with mp.workdps(25):
        q = mp.mpf(n * s) / (n + s)
        conjugate, exponent = q / (q - 1), 1 - n / q

        def norm(f, order):
            integral = mp.quad(lambda r: abs(f(r)) ** order * r ** (n - 1), [0, 1, 4, mp.inf])
            return (2 * (n - 1) * mp.pi * integral) ** (1 / mp.mpf(order))

        def slope(r):
            return (
                exponent * conjugate * r ** (conjugate - 1) * (1 + r**conjugate) ** (exponent - 1)
            )

        quotient = norm(lambda r: (1 + r**conjugate) ** exponent, s) / norm(slope, q)
        expected = quotient * mp.mpf(float(equation.volume)) ** (1 / q - 0.5)
    assert upper(space_of(equation).embedding(s)) == pytest.approx(float(expected), rel=1e-7)


@pytest.mark.parametrize("equation", BOXES)
@pytest.mark.parametrize("s", [2, 3, 4, 6])
def test_embedding_holds_for_the_first_mode(equation, s):
    volume, n = float(equation.volume), equation.dimension
    lebesgue = (volume * mp.quad(lambda x: mp.sinpi(x) ** s, [0, 1]) ** n) ** (1 / mp.mpf(s))
    energy = mp.pi * mp.sqrt(volume / 2**n * sum(1 / float(a) ** 2 for a in equation.sides))
    ratio = upper(space_of(equation).embedding(s)) / float(lebesgue / energy)
    assert ratio == pytest.approx(1, rel=1e-13) if s == 2 else 1 < ratio < 2.5


def test_best_constants_for_the_fourth_power_are_not_undercut():
    """The ground state attains C₄ = ‖u‖^(−1/2), and its norm is known."""
    for equation, norm in [(box(1), 7.93878076553), (box(1, 1), 12.290387084)]:
        assert norm**-0.5 < lower(space_of(equation).embedding(4)) < 1.13 * norm**-0.5


def test_no_embedding_past_the_critical_exponent():
    with pytest.raises(NotProved, match="no embedding"):
        space_of(box(1, 1, 1)).embedding(8)


@pytest.mark.parametrize("degree", [1, 2, 5, 20, 41])
def test_projection_constant_is_above_the_best_one_and_near_it(degree):
    """On g orthogonal to that degree, z = (−Δ)⁻¹g is a double integral of a Legendre series."""
    nodes, weights = legendre.leggauss(degree + 80)
    basis = np.diag(np.sqrt(2 * np.arange(degree + 60) + 1))[:, degree + 1 :]

    def norm_of_integral(times):
        values = legendre.legval(nodes, legendre.legint(basis, times, lbnd=-1, scl=0.5))
        return np.linalg.norm(values * np.sqrt(weights / 2), 2)

    constant = lower(space_of(box(1)).projection_constant([degree]))
    assert norm_of_integral(1) <= constant
    assert norm_of_integral(2) <= constant**2
    assert degree < 20 or constant < 1.3 * norm_of_integral(1)


@pytest.mark.parametrize("equation", BOXES)
def test_green_constant_is_above_the_eigenfunction_series_at_the_middle(equation):
    odd = np.meshgrid(*([np.arange(1, 80, 2)] * equation.dimension))
    eigenvalues = sum((np.pi * k / float(a)) ** 2 for k, a in zip(odd, equation.sides, strict=True))
    series = np.sqrt((2**equation.dimension / float(equation.volume) / eigenvalues**2).sum())
    assert series <= lower(space_of(equation).green) < 1.4 * series


@pytest.mark.parametrize("l", [-0.8, 0, 0.3, 5])
def test_weight_norm_covers_a_box_and_is_that_of_the_ball(l):
    integral = mp.quad(lambda x, y: (x * x + y * y) ** l, [0, 1], [0, 2], maxdegree=4)
    assert float(mp.sqrt(integral)) <= lower(weight_norm(2, arb(5).sqrt(), arb(l)))
    for n, sphere in [(1, 2), (2, 2 * mp.pi), (3, 4 * mp.pi)][l < 0 :]:
        radial = mp.quad(lambda t, n=n: 5 * t ** (5 * (2 * l + n) - 1), [0, 2**0.2])  # r = t⁵
        expected = float(mp.sqrt(sphere * radial))
        assert upper(weight_norm(n, arb(2), arb(l))) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_agmons_inequality_near_its_extremal_function(n):
    """Its Fourier transform is (3 + ξ²)^(−2). The box is far wider than it."""

    def integral(power, weight):
        sphere = (2, 2 * mp.pi, 4 * mp.pi)[n - 1] / (2 * mp.pi) ** n
        radial = mp.quad(lambda k: k ** (n - 1 + weight) / (3 + k * k) ** power, [0, 2, mp.inf])
        return float(sphere * radial)

    mass, laplacian = (arb(integral(4, weight) ** 0.5) for weight in (0, 4))
    bound = upper(space_of(box(*[1000] * n)).sup_between(mass, laplacian))
    assert integral(2, 0) <= bound < 1.16 * integral(2, 0)


def test_the_projection_constant_of_a_box_is_that_of_its_worst_axis():
    """g(x, y) = g(y) is orthogonal to the polynomials, and −Δ is nearly −∂² in y on a long box."""
    long = upper(space_of(box(50, 5)).projection_constant([4000, 20]))
    assert long == pytest.approx(upper(space_of(box(5)).projection_constant([20])))


def test_norms_of_a_bubble():
    """û = t(1 − t) along each axis, where t = x/a."""
    space, bubble = space_of(box(2, 3)), Ball.exact([[2.0]])
    assert upper(space.mass(bubble)) == pytest.approx(2 * 6**0.5 / 30)
    assert upper(space.norm(bubble)) == pytest.approx(2 * (6 * (1 / 4 + 1 / 9) / 90) ** 0.5)
    assert 2 / 16 <= lower(space.sup(bubble)) < 2.001 / 16
