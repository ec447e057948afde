"""What folds and births share: the border, the errors of u and l, and what is read from them."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import chebyshev

from verification import NotProved
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.scalars import lower, upper
from verification.bounds.gap import Gap
from verification.claims.arcs import Arc, Mode
from verification.theorems import arc_tube
from verification.theorems.eigenvalue import Eigenpair
from verification.theorems.systems import Hessian, Remainder

from .majorants import error, polynomial, sizes, taylor
from .toy import Toy, at, series_claim
from .toy_diagrams import FOLD, bare_tube, floats, fold_arc, jet, spoiled, tube_of

GRID = np.linspace(-1, 1, 41)


@pytest.mark.parametrize(
    "changes", [{"odd": (1e-6, 0, 2e-6)}, {"parameter": (1e-6, 0, -1e-6, 2e-6)}]
)
def test_the_errors_with_two_derivatives(changes):
    tube = tube_of(spoiled(fold_arc(), **changes))
    ((name, terms),) = changes.items()
    bound = floats(tube.error.function.gauge if name == "odd" else tube.error.parameter)
    true = [np.abs(at(chebyshev.chebder(terms, m), GRID)).max() / max(m, 1) for m in range(3)]
    assert (true <= bound).all()
    for s in (-1, 1):
        start, end = tube.enclosure(s)
        assert 0.997 < start < 0.9975 < end < 0.998


@pytest.mark.parametrize("changes", [{"odd": (1e-5,)}, {"parameter": (1e-5,)}])
def test_the_shift_covers_the_true_operator_and_narrows_each_gap(changes, monkeypatch):
    gaps, locate = [], Eigenpair.locate
    monkeypatch.setattr(Eigenpair, "locate", lambda *a: gaps.append(a[2]) or locate(*a))
    mixed = "parameter" in changes
    toy = Toy((2, 20), ((1, 1, 1), (0.01, 2, 0), (0.01, 0, 0))) if mixed else FOLD
    l = (lambda v: 2 - 0.01 * (v + 1 / v)) if mixed else None
    true = fold_arc(toy, ends=("0.9", "2.1"), l=l)
    arc = spoiled(true, **changes)
    tube = tube_of(arc)
    operators = [toy.operator(at(a.claim.coefficients, 1), at(a.parameter, 1)) for a in (arc, true)]
    assert 1e-6 < np.linalg.norm(operators[0] - operators[1], 2) <= upper(tube.shift)
    assert tube.others_negative() == (0, None)
    own = toy.spectrum(at(arc.claim.coefficients, 1), at(arc.parameter, 1))[1]
    assert [bool(gap + tube.shift <= own + 1e-12) for gap in gaps] == [True, True]


@pytest.mark.parametrize(
    ("arc", "reason"),
    [
        (lambda: fold_arc(ends=("0.9", "1.0005")), "may leave the claim's range"),
        (
            lambda: spoiled(fold_arc(ends=("0.997505", 2)), parameter=(1e-5,)),
            "may leave the claim's",
        ),
        (lambda: spoiled(fold_arc(band=1e-5), odd=(2e-5,)), "may leave the band"),
        (lambda: fold_arc(replace(FOLD, terms=((1, 0, 0), (1, 2, 0)))), "not shown transversal"),
    ],
    ids=["the step", "the true l", "the band", "f does not depend on l"],
)
def test_a_hypothesis_that_fails(arc, reason):
    with pytest.raises(NotProved, match=reason):
        tube_of(arc())


class Stop(Exception):
    pass


def before_the_contraction(monkeypatch, terms, blur=0.0, step=1.0, parameter=(0.0,)):
    """The tube and its border for û = (s, 0) and ψ = (1, 0), which need solve nothing."""

    def stop(linear, residuals, remainder, parameter_error, guided):
        raise Stop(remainder.__self__, linear.border)

    monkeypatch.setattr(arc_tube, "enclose_error", stop)
    claim = series_claim(Toy((4, 40), terms, blur=blur), (-2, 2), [(0, 0), (1, 0)], nodes=3)
    with pytest.raises(Stop) as stopped:
        tube_of(Arc(claim, np.array(parameter), Mode(np.array([(1.0, 0)]), np.ones(1)), step))
    return stopped.value.args


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("extra", "blur"),
    [([(1e-3, 0, 2)], 0), ([], 1e-3), ([(1e-3, 1, 1)], 0), ([(1e-3, 1, 1), (-1e-3, 3, 1)], 0)],
    ids=["the step", "the fields' errors", "b moves", "b moves between the nodes"],
)
def test_the_border_bounds_the_true_derivative_in_l(extra, blur, sign, monkeypatch):
    terms = ((1, 0, 1), *((sign * c, i, j) for c, i, j in extra))
    tube, border = before_the_contraction(
        monkeypatch, terms, sign * blur, parameter=(-0.5 * bool(blur),)
    )
    b = Toy((), terms).f(GRID, 0, 0, 1)
    quotient = Toy((), terms).f(GRID, 1) - Toy((), terms).f(GRID, 0)
    sizes = [quotient.max(), np.abs(np.gradient(quotient, GRID)).max()]
    assert (sizes <= floats(tube._slope)[:2] + 1e-12).all()
    assert 0.45 < lower(border.slope) <= b.min() / 2
    assert b.max() <= upper(border.column) < 1.1
    assert b.max() / 2 <= upper(border.dual_column) < 0.55


@pytest.mark.parametrize("extra", [[(1e-3, 0, 0)], [(1e-3, 1, 0), (-1e-3, 3, 0)]])
def test_the_residual_against_the_mode_at_the_nodes_and_between(extra, monkeypatch):
    tube, _ = before_the_contraction(monkeypatch, ((4, 1, 0), (1, 0, 1), *extra))
    assert np.abs(Toy((), tuple(extra)).f(GRID, 0)).max() <= floats(tube._load)[0]


def test_the_residual_against_the_mode_grows_with_the_laplacian_too(monkeypatch):
    """Here f(û) = 0, so ∫rψ = 4s."""
    tube, _ = before_the_contraction(monkeypatch, ((1, 0, 1),))
    growths = []
    tube.survey.remainder = lambda growth: growths.append(growth) or jet(0, 0, 0)
    tube._quotients = [SimpleNamespace(loads=[arb(0)])]
    tube._residual_pairing(0, tube.pairs[0].mode)
    assert upper(growths[0](arb(3))) == pytest.approx(4 * 5 / 3)


def test_the_remainder_and_the_identity_for_l_as_taylor_series():
    """Every term has the worst sign. The system's own jets grow with the change of l."""
    e, change, step = (0.5, 2, 3), (0.25, 5, 7), 0.125
    system = SimpleNamespace(
        remainder=lambda _, __, l: Remainder(l * arb(11), l * arb(13), l * arb(17)),
        hessian=lambda _, __, l: Hessian(l * arb(19), l * arb(23), l * arb(29)),
    )
    pair = SimpleNamespace(residual=jet(31, 37, 0), least_ratio=arb(2))
    pair.ratio, pair.mode = Polynomial.exact([3, 1]), SimpleNamespace(sizes=sizes(1, 1, 0))
    tube = bare_tube(system=system, table=None, pairs=[pair], arc=SimpleNamespace(step=step))
    tube.parameter, tube._load = Polynomial.exact([9, 1]), jet(41, 43, 47)
    tube._slope, tube._least_slope = jet(60, 1, 0), arb(53)

    def remainder(s):
        return (s + polynomial(change, s)) * (
            22 * polynomial(e, s) + 13 * polynomial(change, s) + 17
        )

    def identity(s):
        size, lam = polynomial(e, s), polynomial(change, s)
        second = 19 * 2 * size**2 / 2 + 23 * 2 * size * lam + 29 * lam * (lam + step) / 2
        m = (s + lam + step) * second + 17 * (s + lam)
        of_mode = (31 + 37 * s) * 3 * size / (2 - s)
        return (polynomial((41, 43, 47), s) + of_mode + m * 2 * (1 + s)) / (53 - s)

    assert floats(tube._remainder(error(e, change))) == pytest.approx(taylor(remainder))
    assert floats(tube._parameter_error(error(e, change))) == pytest.approx(taylor(identity))


@pytest.mark.parametrize(("share", "sign"), [(0.99, -1), (1.01, 0)])
def test_the_signs_of_derivatives_of_l_allow_for_their_errors(share, sign):
    """l̂′ is at most −6, and l̂″/2 is −2."""
    tube = bare_tube(parameter=Polynomial.exact([0, -10, -1]))
    tube.error = error((0,), (0, 6 * share, 2 * share))
    assert [tube.derivative_sign(order) for order in (1, 2)] == [sign, sign]


def test_stretches_that_disagree_give_no_index():
    tube = tube_of(fold_arc())
    tube.survey.gaps = lambda *_, **__: [Gap(0, arb(0.5)), Gap(1, arb(0.5))]
    assert tube.others_negative() is None
