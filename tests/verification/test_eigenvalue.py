"""The bounds for one eigenvalue along a curve, from modes that are wrong in one way each."""

from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import chebyshev

from verification import NotProved
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.scalars import upper
from verification.bounds.models import model_of
from verification.claims.arcs import Mode
from verification.theorems.eigenvalue import Eigenpair, Eigenvalue, ModeSamples
from verification.theorems.paths import PlainPath, Series
from verification.theorems.survey import Survey

from . import majorants
from .toy import Toy, at, fit, series_claim
from .toy_diagrams import floats, jet

GRID = np.linspace(-1, 1, 101)
STIFFNESS = np.array([2.0, 8.0])


def pair_of(q, psi, ratio, nodes=3):
    """On u = 0, where the potential is the polynomial q of l = s."""
    toy = Toy(tuple(STIFFNESS), tuple((c, 1, j) for j, c in enumerate(q)))
    claim = series_claim(toy, (-1, 1), [(0, 0)], nodes=nodes)
    model, samples = model_of(claim), ModeSamples(Mode(*(np.array(x, float) for x in (psi, ratio))))
    path = PlainPath(Series(model, claim.coefficients), claim.parameter())
    return Eigenpair(Survey(model, path, [samples]), samples)


@pytest.mark.parametrize(
    ("q", "psi", "ratio"),
    [
        ((2, 0.1, 0, -0.1), [(1, 0)], [1]),
        ((2.1, 0.1, -0.1), [(1, 0)], [1]),
        ((3,), [(0.5, 0.01)], [2 / 3]),
        ((3.3, 0.1, -0.1), [(0.5, 0)], [0.6]),
    ],
    ids=["right at the nodes", "worst between them", "a wrong vector", "a small ratio"],
)
def test_the_defect_and_its_pairing_for_every_s(q, psi, ratio):
    pair, psi = pair_of(q, psi, ratio), np.array(psi[0])
    potential = np.polynomial.polynomial.polyval(GRID, q)[:, None]
    delta = (STIFFNESS - ratio[0] * potential) * psi
    dual, pairing = np.sqrt(delta**2 @ (1 / STIFFNESS)), delta @ psi
    assert dual.max() <= floats(pair.residual)[0]
    assert np.abs(pairing).max() <= floats(pair.pairing)[0]
    assert np.abs(np.gradient(pairing, GRID)).max() <= floats(pair.pairing)[1]
    moved = (1 / ratio[0] - potential / STIFFNESS) * psi
    assert np.sqrt(moved**2 @ STIFFNESS / (psi**2 @ STIFFNESS)).max() <= upper(pair.defect)


def test_the_defect_of_the_eigenvalue_is_that_of_the_ratio_over_the_ratio():
    """(I − T)ψ − κψ = (1/ν − q/2)ψ, and three nodes cost their Lebesgue constant."""
    expected = (1 / 0.6 - 3 / 2) * (1 + 2 / np.pi * np.log(3))
    assert upper(pair_of((3,), [(0.5, 0)], [0.6]).defect) == pytest.approx(expected)


def test_without_a_potential_the_pairing_grows_like_the_square_of_the_mode(monkeypatch):
    growths, remainder = [], Survey.remainder
    monkeypatch.setattr(Survey, "remainder", lambda *a: growths.append(a[1]) or remainder(*a))
    pair_of((0,), [(1, 0), (0.3, 0)], [1])
    assert upper(growths[-1](arb(3))) == pytest.approx(2 * (1 + 0.3 * 5 / 3) ** 2)


def test_a_mode_that_may_vanish_is_refused():
    with pytest.raises(NotProved, match="changes too much"):
        pair_of((2,), [(1, 0), (1, 0)], [1])


def test_the_change_of_q_with_the_errors_of_u_and_l():
    pair, function, parameter = pair_of((2,), [(1, 0)], [1]), (2, 3), (5, 7)
    error = majorants.error(function, parameter)
    found = pair.moved(majorants.TABLE, error, jet(0, 11), jet(0, 13))

    def true(s):
        by_u, by_l = (majorants.f(11 * s, 13 * s, *orders) for orders in [(2, 0), (1, 1)])
        return by_u * 2 * (2 + 3 * s) + by_l * (5 + 7 * s)

    assert floats(found) == pytest.approx(majorants.taylor(true, 2))


@pytest.mark.parametrize("wrong", ["ratio", "vector", "curve", "turned curve"])
@pytest.mark.parametrize("kappa", [0, 0.3])
def test_kato_and_temple_against_the_true_pair(wrong, kappa):
    """The other eigenvalue is 1 − q/8. A wrong vector comes with its Rayleigh quotient."""
    q, psi = 2 * (1 - kappa), np.array([1, 0.02 * (wrong == "vector")])
    ratio = psi**2 @ STIFFNESS / (q * psi @ psi) * (1.01 if wrong == "ratio" else 1)
    change = {"curve": [[0.01, 0], [0, 0]], "turned curve": [[0, 0.01], [0.01, 0]]}
    change = np.array(change.get(wrong, np.zeros((2, 2))))
    roots = np.sqrt(STIFFNESS)
    values, vectors = np.linalg.eigh(np.eye(2) - (q * np.eye(2) + change) / np.outer(roots, roots))
    pair = pair_of((q,), [psi], [ratio])
    if wrong == "vector":  # without the Lebesgue constant, which would hide the rest
        pair.defect /= 1 + 2 / np.pi * np.log(3)
    found = pair.locate(arb(np.linalg.norm(change @ psi)), arb(values[1]))
    assert 1e-6 < abs(1 - 1 / ratio - values[0]) <= upper(found.error)
    unit = roots * psi / np.linalg.norm(roots * psi)
    assert np.linalg.norm(np.abs(vectors[:, 0]) - unit) <= upper(found.distance)


def test_an_eigenvalue_that_is_not_apart_from_the_next_is_refused():
    with pytest.raises(NotProved, match="not apart"):
        pair_of((1.4,), [(1, 0)], [2 / 1.4]).locate(arb(0.1), arb(0.39))


EXACT = SimpleNamespace(distance=arb(0))


def rising():
    return pair_of((2, 0.02), [(1, 0)], fit(lambda s: 1 / (1 + s / 100), 8), nodes=12)


def test_an_eigenvalue_is_monotone_unless_the_true_curve_or_vector_may_stop_it():
    assert rising().is_monotone(EXACT, arb(0.018), arb(0.02))
    assert not rising().is_monotone(EXACT, arb(0.02), arb(0.02))
    assert not rising().is_monotone(SimpleNamespace(distance=arb(2).sqrt()), arb(0), arb(0.02))


def test_a_constant_eigenvalue_is_not_monotone_whatever_the_mode_says():
    assert not pair_of((2,), [(1, 0)], [1, 0.01]).is_monotone(EXACT, arb(0), arb(0))
    psi = np.array([(1, 0.01), (0, 0.001)])
    quotient = fit(lambda s: at(psi, s) ** 2 @ STIFFNESS / (2 * at(psi, s) @ at(psi, s)), 8)
    assert chebyshev.chebder(quotient)[0] > 1e-5
    assert not pair_of((2,), psi, quotient, nodes=12).is_monotone(EXACT, arb(0), arb(0))
    without_potential = rising()
    without_potential.pairing = jet(2, 0)  # q = 0 makes d = ‖ψ‖²
    assert not without_potential.is_monotone(EXACT, arb(0), arb(0))


def test_a_sign_is_decided_only_beyond_the_error_and_on_the_whole_cell():
    found = Eigenvalue(Polynomial.exact([1, 0.1]), arb(0.01), arb(0))
    places = [arb(-0.2), arb(-0.09), arb(0.09), arb(0.2), arb(0.2, 0.11)]
    assert [found.sign(s) for s in places] == [-1, 0, 0, 1, 0]
