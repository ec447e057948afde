"""Each term that acts between the nodes, on functions of s that hide there."""

from math import factorial
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import chebyshev

from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import Polynomial, nodes
from verification.arithmetic.scalars import lower, upper
from verification.bounds.interface import Residual
from verification.bounds.models import model_of
from verification.theorems.paths import ChildPath, PlainPath, Series
from verification.theorems.survey import Feedback, Survey, chord_distances

from .toy import Toy, at, coefficients_of, fit, series_claim, values_of
from .toy_diagrams import floats

GRID = np.linspace(-1, 1, 201)
FLAT = (2, 1e6)  # constant functions then attain every embedding


def survey_of(terms, solution=((0, 0),), count=3, stiffness=FLAT, visitors=()):
    """l = s."""
    claim = series_claim(Toy(stiffness, terms), (-1, 1), solution, nodes=count)
    model = model_of(claim)
    return Survey(model, PlainPath(Series(model, claim.coefficients), claim.parameter()), visitors)


@pytest.mark.parametrize(
    "terms",
    [((0.9, 1, 0), (0.4, 1, 1), (-0.4, 1, 2)), ((1, 1, 0), (0.2, 1, 1), (-0.2, 1, 3))],
    ids=["q bends", "q differs from its interpolant"],
)
def test_the_gap_holds_where_q_leaves_its_chord(terms):
    survey = survey_of(terms)
    toy = survey.model.claim.equation
    true = min(toy.spectrum(np.zeros(2), l)[0] for l in GRID[100:])
    assert true - 0.15 < lower(survey.gaps(None)[1].width) <= true + 1e-9
    gaps, feedback = survey.own_gaps()
    assert lower(gaps[1].width) <= true + 1e-9
    image = max(toy.f(0, l, 1) for l in GRID) / 2
    assert image <= upper(feedback(Residual.of_size(arb(2).sqrt(), arb(2).rsqrt()))) + 1e-9


def test_critical_eigenvalues_are_counted_over_all_blocks_and_anew_for_each_count():
    survey = survey_of(((2, 1, 0),), stiffness=(2, 2.5))
    blocks = [np.eye(2)[:, [k]] for k in (0, 1)]
    survey.model.blocks = lambda _: blocks
    widths = [lower(survey.gaps(None, critical)[0].width) for critical in (2, 1, 0)]
    assert widths == pytest.approx([1, 0.2, 0], abs=0.01)


def test_the_distance_of_a_parabola_from_its_chords():
    extent = survey_of((), [(0, 0), (0, 0), (3, 0)]).nonlinearity.extent
    assert upper(extent.sup_bend) == pytest.approx(3 * 0.5)  # T₂ is −1, −½ and 1 at 0, ½ and 1
    assert upper(extent.bend) == pytest.approx(1.5 * 2**0.5)
    assert upper(extent.margin) == pytest.approx(3)


@pytest.mark.parametrize("within", [None, 0.5])
@pytest.mark.parametrize(
    "source",
    [(0, 1, 0, -1), (1, 1, -1), (0, 1, 1)],
    ids=["zero at the nodes", "largest between them", "zero at the first"],
)
def test_the_jet_of_a_residual(source, within):
    found = []

    def measure(site, s):
        found.append(site.source().residual())

    survey = survey_of(tuple((c, 0, j) for j, c in enumerate(source)), visitors=[measure])
    remainder = survey.remainder(lambda rho: survey.growth(0, rho))
    for m, bound in enumerate(survey.residuals(found, remainder, within and arb(within))):
        derivative = np.polynomial.Polynomial(source).deriv(m)(GRID * (within or 1))
        true = np.abs(derivative).max() / factorial(m) * np.array([2**-0.5, 0.5, 1, 0.5])
        assert (true <= [upper(x) + 1e-12 for x in vars(bound).values()]).all()


def test_errors_at_the_nodes_are_magnified_between_them():
    count, model = 64, SimpleNamespace(grid_norm=Ball.norm)
    places = np.array([float(s) for s in nodes(count)])
    cardinals = chebyshev.chebval(0, chebyshev.chebfit(places, np.eye(count), count - 1))
    cardinals[31:33] -= 0.5
    bounds = chord_distances(model, [Ball.exact([0.0])] * count, arb(1), arb(0))
    assert 2 < np.abs(cardinals).sum() <= upper(bounds[31])


def test_a_distance_from_a_chord_is_the_sum_of_its_four_parts():
    polynomials = [Ball.exact([8.0 * s * s]) for s in (-1, 0, 1)]
    bounds = chord_distances(SimpleNamespace(grid_norm=Ball.norm), polynomials, arb(3), arb(5))
    lebesgue = 1 + 2 / np.pi * np.log(3)
    assert [upper(bound) for bound in bounds] == pytest.approx([5 + 3 * lebesgue + 2 + 3] * 2)


@pytest.mark.parametrize("z", [(1, 0), (0, 1), (1, 1)])
@pytest.mark.parametrize(("chord", "off"), [((3, 3), (0, 0)), ((3, -3), (0, 0)), ((0, 0), (2, 0))])
def test_feedback_against_the_true_image(z, chord, off):
    """The first mode is the low one, and Θ is exact."""
    toy, z = Toy((2, 50), ()), np.array(z, dtype=float)
    space = model_of(series_claim(toy, (0, 1), [z])).space

    def image(q, v):
        return toy.norm(coefficients_of(np.array(q) * values_of(v)), -1)

    theta, sag = image(chord, np.array([0, 1])), toy.norm(coefficients_of(np.array(off)), 0)
    feedback = Feedback(space, arb(max(chord)), arb(theta), arb(sag))
    norms = (arb(toy.norm(z, k)) for k in (1, 0, 2))
    assert image(np.add(chord, off), z) <= upper(feedback(Residual(*norms, arb(z[0])))) + 1e-12


def series(terms):
    claim = series_claim(Toy((1, 4), ()), (0, 1), terms)
    return Series(model_of(claim), claim.coefficients)


def test_a_series_that_passes_through_zero_between_the_middles_of_its_cells():
    line = series([(0.5, 0), (1, 0)])
    assert not line.least_norm() > 0
    assert not line.exceeds(arb(0))
    turning = series([(0, 0.25), (1, 0)])
    assert (turning.exceeds(arb(0.45)), turning.exceeds(arb(0.5))) == (True, False)


@pytest.mark.parametrize("kind", ["plain", "parent", "child", "both"])
def test_sizes_and_margins_of_a_path_on_the_interval_and_on_an_ellipse(kind):
    v = np.array([(3, 0), (0.5, 0), (0.25, 0)]) * [[1], [kind != "child"], [kind != "child"]]
    y = np.array([(1, 1), (0.5, 0.25)]) * (kind in ("child", "both"))
    sigma, t = ([0, 1] if kind == "plain" else [0.125, 0.5, 0.25]), [0.5, 0.5]
    path = ChildPath(series(v), Polynomial.exact(sigma), Polynomial.exact(t), series(y), None)
    path = PlainPath(series(v), None) if kind == "plain" else path

    def u(s):
        return at(v, at(sigma, s)) + at(t, s) * at(y, s)

    assert path.at(arb(0.3)).mid == pytest.approx(u(0.3))
    for m, bound in enumerate(floats(path.sizes.gauge)):
        true = values_of(at(chebyshev.chebder(fit(u, 6), m), 1)).max() / factorial(m)
        assert true - 1e-9 <= bound <= 1.2 * true + 1e-9
    for rho, s in [(None, 1), (arb(3), 5 / 3)]:
        assert values_of(u(s) - path.centre.mid).max() <= upper(path.margin(rho)) + 1e-12
