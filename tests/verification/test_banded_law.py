"""Each term of the bounds for an f that is known only in a band."""

import mpmath as mp
import numpy as np
import pytest
from flint import arb

from verification.bounds.banded_law import BandedLaw, BandedSnapshot, faber_krahn
from verification.bounds.box.box_space import BoxSpace
from verification.bounds.interface import Extent, Residual

from .typed_cases import equation_of

SEGMENT = BoxSpace(equation_of("u", "0,9").domain)
SQUARE = BoxSpace(equation_of("u", "0,1", "0,1").domain)
ZERO = arb(0)


def law(space=SQUARE, curvature=0, slope=None, depth=0, bend=0, volume=None, nodes=1):
    shot = BandedSnapshot(None, ZERO, ZERO, arb(depth), ZERO, volume or (lambda level: arb(1)))
    extent = Extent([shot] * nodes, ZERO, arb(bend), None, ZERO)
    return BandedLaw(space, extent, arb(curvature), slope)


def sine_norm(order):
    """Of φ = sin πx·sin πy in L^order, with ‖φ‖ = 1."""
    return float(mp.quad(lambda x: mp.sinpi(x) ** order, [0, 1]) ** (2 / order) * 2**0.5 / mp.pi)


def test_the_change_of_the_derivative_for_f_equal_to_u_squared():
    """Along e = φ it is at least 2∫φ³."""
    found, true = law(curvature=2), 2 * sine_norm(3) ** 3
    assert true <= found.lipschitz(arb(1)) < 3 * true
    assert true <= found.shift(arb(1), arb(sine_norm(2))) < 3 * true
    quartic = float(SQUARE.embedding(4))
    assert float(found.shift(arb(1), arb(1e-3))) == pytest.approx(2e-3 * quartic**2)


@pytest.mark.parametrize(
    ("strong", "sup", "curvature", "laplacian"),
    [(3, 0, 0, 3), (0, 5, 0, 0.5), (0, 0, 8, 4 * float(SQUARE.embedding(4) * 0.01) ** 2)],
)
def test_each_part_of_the_laplacian_of_the_error(strong, sup, curvature, laplacian):
    residual, smooth = Residual(ZERO, ZERO, arb(strong), ZERO), arb(0.1)
    found = law(curvature=curvature).sup_error(residual, arb(sup), arb(0.01), smooth)
    assert float(found) == pytest.approx(float(SQUARE.sup_between(smooth, arb(laplacian))))


def test_on_a_segment_a_hat_attains_the_bound_by_the_radius():
    rough = Residual(ZERO, ZERO, arb(1e9), ZERO)
    assert float(law(SEGMENT).sup_error(rough, ZERO, arb(2 / 3), arb(1))) == pytest.approx(1)


def test_faber_krahn_is_the_eigenvalue_of_the_ball():
    zeros, volumes = (np.pi / 2, float(mp.besseljzero(0, 1)), np.pi), (4, 4 * np.pi, 32 * np.pi / 3)
    for dimension, (zero, volume) in enumerate(zip(zeros, volumes, strict=True), 1):
        found = float(faber_krahn(dimension, arb(volume)))
        assert 0.9999 * zero**2 / 4 < found <= zero**2 / 4 * (1 + 1e-14)


@pytest.mark.parametrize("part", ["depth", "bend", "error"])
def test_the_slope_is_taken_as_deep_as_u_may_go(part):
    """λ₁ is 19.7."""
    for size, expected in ((0.19, True), (0.2, False)):
        parts = {part: size}
        error = arb(parts.pop("error", 0))
        assert law(slope=lambda d: 100 * d, **parts).is_nonnegative(ZERO, error) is expected


def test_a_steep_slope_needs_a_small_set():
    """A set of area 0.18 has no eigenvalue below 100.9."""
    steep = {"slope": lambda d: arb(100), "volume": lambda level: level}
    assert law(**steep).is_nonnegative(ZERO, arb(0.18))
    assert not law(**steep).is_nonnegative(ZERO, arb(0.19))
    assert law(**steep, nodes=5).is_nonnegative(ZERO, arb(0.09))
    assert not law(**steep, nodes=5).is_nonnegative(ZERO, arb(0.1))
    assert not law(**steep).is_nonnegative(ZERO, None)
    assert not law(slope=lambda d: arb("inf")).is_nonnegative(ZERO, ZERO)
