"""What the checker must not prove."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from continuation.proving.translation import symmetrise
from verification import Effort, NotProved, Symmetry, check, prove_curve, prove_point

MIRROR = Symmetry((0,), (True,), 1)


@pytest.fixture(scope="module")
def even(segment):
    return segment.at(2, "symmetric")[0].prove().certificate


@pytest.fixture(scope="module")
def lopsided(segment):
    return segment.at(3.5, "asymmetric")[0].prove().certificate


def norm(coefficients):
    """On the unit segment, ‖φ_n‖² = 1/(2n + 1)."""
    return np.sqrt((coefficients**2 / (2 * np.arange(1, coefficients.size + 1) + 1)).sum())


@pytest.mark.parametrize("seed", range(8))
def test_a_perturbed_approximation_covers_the_solution_or_is_refused(even, lopsided, seed):
    rng, true = np.random.default_rng(seed), (even, lopsided)[seed % 2]
    size = true.claim.sizes[0]
    direction = rng.normal(size=size) * rng.choice([0.3, 0.8, 1.0]) ** np.arange(size)
    direction = symmetrise([direction], true.claim.group)
    direction /= norm(direction)
    radii = []
    for distance in (1e-5, 1e-3, 0.03, 0.3, 3, 20):
        claim = replace(true.claim, coefficients=true.claim.coefficients + distance * direction)
        try:
            certificate = prove_point(claim)
        except NotProved:
            continue
        radii.append(certificate.bounds.radius)
        assert radii[-1] >= distance - true.bounds.radius
        assert certificate.peak[0] <= true.peak[0] <= true.peak[1] <= certificate.peak[1]
        assert certificate.morse_index in (None, true.morse_index)
    assert 2 <= len(radii) <= 4


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e30, 1e120, 1e308])
def test_nan_and_overflow_are_refused(even, lopsided, bad):
    for certificate in (even, lopsided):
        coefficients = certificate.claim.coefficients.copy()
        coefficients[0, 2] = bad
        with pytest.raises(NotProved):
            prove_point(replace(certificate.claim, coefficients=coefficients))


@pytest.mark.parametrize("effort", [Effort(10**6, 1e3), Effort(100, 1e20)])
def test_sizes_past_the_limits_are_refused_at_once(lopsided, effort):
    with pytest.raises(NotProved, match="beyond the limits"):
        prove_point(replace(lopsided.claim, effort=effort))


@pytest.mark.parametrize(
    ("effort", "reason"),
    [(Effort(200, 1.0), "not shown invertible"), (Effort(2, 1e4), "αβ|invertible")],
)
def test_too_little_effort_is_refused_with_the_inequality(lopsided, effort, reason):
    with pytest.raises(NotProved, match=reason):
        prove_point(replace(lopsided.claim, effort=effort))


def test_a_claim_that_would_take_hours_is_refused_at_once(lopsided):
    slow = Effort(8, 3e7, nodes=64)
    claim = replace(lopsided.claim, l=(Fraction(3), Fraction(4)), effort=slow)
    with pytest.raises(NotProved, match="beyond the limits"):
        prove_curve(replace(claim, coefficients=np.ones((1, 3))))


def test_zero_is_a_solution_but_not_a_positive_one(even):
    zero = prove_point(replace(even.claim, coefficients=np.zeros((1, 4))))
    assert (zero.positive, zero.morse_index, zero.h1_norm[0]) == (False, 0, 0)


def test_the_negative_of_a_solution_is_not_positive(even):
    assert not prove_point(replace(even.claim, coefficients=-even.claim.coefficients)).positive


def test_a_point_is_no_curve(even):
    with pytest.raises(NotProved, match="needs a range"):
        prove_curve(even.claim)


def test_honest_and_weaker_certificates_pass(even, lopsided):
    weaker = replace(even, morse_index=None, peak=(0.0, 99.0), lacks=frozenset(), positive=False)
    assert [check(certificate) for certificate in (even, lopsided, weaker)] == [None] * 3


@pytest.mark.parametrize(
    "name",
    ["residual", "inverse_norm", "lipschitz", "alpha", "beta", "radius", "uniqueness_radius"],
)
@pytest.mark.parametrize("value", [None, float("nan")])
def test_a_stronger_bound_fails(lopsided, name, value):
    factor = 1.2 if name == "uniqueness_radius" else 0.9
    bounds = replace(lopsided.bounds, **{name: value or getattr(lopsided.bounds, name) * factor})
    with pytest.raises(NotProved, match=name):
        check(replace(lopsided, bounds=bounds))


def test_a_false_statement_fails(even):
    low, high = even.h1_norm
    negative = replace(even.claim, coefficients=-even.claim.coefficients)
    for changes, reason in [
        ({"morse_index": 1}, "Morse index"),
        ({"h1_norm": (high, high + 1)}, "h1_norm"),
        ({"h1_norm": (high, low)}, "h1_norm"),
        ({"peak": (0.0, even.peak[0])}, "peak"),
        ({"sup_error": 0.0}, "sup_error"),
        ({"lacks": even.lacks | {MIRROR}}, "symmetry"),
        ({"claim": negative}, "positivity"),
        ({"claim": replace(even.claim, l=(Fraction(2001, 1000),) * 2)}, "radius"),
    ]:
        with pytest.raises(NotProved, match=reason):
            check(replace(even, **changes))
