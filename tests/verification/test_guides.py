"""A second small eigenvalue with a mode of its own: true errors, and each term of the bound."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb

from verification import NotProved
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.scalars import upper
from verification.bounds.interface import Residual
from verification.claims.arcs import Mode
from verification.theorems.guide import Guide, GuideSamples, guided_step
from verification.theorems.kantorovich import Step
from verification.theorems.smooth_tube import derivatives_near, smooth_error
from verification.theorems.tube import Tube

from .majorants import error, polynomial, sizes, taylor
from .toy import Toy, at, series_claim
from .toy_diagrams import EVEN, FOLD, bare_tube, floats, fold_arc, jet, mode_along, spoiled, tube_of

ODD = np.array([0.0, 1.0])


@pytest.fixture
def guides(monkeypatch):
    """Each guide that is used, with the last bound that it gave."""
    used, rests = {}, Guide.rests

    def recorded(guide, *arguments):
        used["guide"], used["bound"] = guide, rests(guide, *arguments)
        return used["bound"]

    monkeypatch.setattr(Guide, "rests", recorded)
    return used


def test_on_a_tube_the_error_along_the_guide_is_that_of_a_parabola(guides):
    """0.01·e = 2e-8 + 100e² has the root 1e-4·(1 − √0.92)/2 near û = 0."""
    toy = Toy((1, 9), ((2e-8, 0, 0), (0.99, 1, 0), (100, 2, 0)))
    claim = series_claim(toy, (0, 1), [(0, 0)], nodes=3, band=1e-4)
    guide = GuideSamples(claim, Mode(np.array([[1.0, 0]]), np.array([1 / 0.99])))
    tube = Tube(claim, arb(1), [guide])
    found = smooth_error(tube, derivatives_near(tube.survey), None, guide)
    true = 1e-4 * (1 - 0.92**0.5) / 2
    assert true <= upper(found.function.energy[0]) < 2.5 * true
    assert guides["guide"].gap < 1 - 0.99 / 9
    first_order = 2e-8 / 0.01 * (1 + 2 / np.pi * np.log(3))
    assert floats(guides["bound"])[0] > first_order + 200 * first_order**2 / 0.01


def test_a_guide_outside_the_curves_space_is_refused():
    with pytest.raises(NotProved, match="lacks the claimed symmetry"):
        GuideSamples(series_claim(FOLD, (0, 1), [(1, 0)], EVEN), Mode(ODD[None], np.ones(1)))


def test_on_an_arc_the_guide_gives_true_errors_from_its_own_integrals(guides):
    toy = replace(FOLD, stiffness=(2, 2.1))
    arc = fold_arc(toy, half=0.005, step=1e-4)
    guide = mode_along(toy, lambda s: (at(arc.claim.coefficients, s), at(arc.parameter, s)), ODD)
    tube = tube_of(replace(spoiled(arc, odd=(1e-9, 1e-9)), guide=guide))
    assert (floats(tube.error.function.gauge)[:2] >= [2e-9, 1e-9]).all()
    assert floats(guides["guide"].load)[0] >= (2.1 - 2.01) * 2e-9 / 2.1**0.5


def test_the_gap_beside_a_guide_leaves_out_two_eigenvalues(guides):
    toy = replace(FOLD, stiffness=((2, 2.1), (4, 40)))
    arc, line = fold_arc(toy, half=0.005, step=1e-4), np.array([[0.0, 1], [0, 0]])
    guide = mode_along(toy, lambda s: (at(arc.claim.coefficients, s), at(arc.parameter, s)), line)
    tube_of(replace(arc, guide=guide))
    assert 0.49 < guides["guide"].gap <= 1 - 2.01 / 4


def mode(ratio, eigenvalue, defect, turning):
    found = SimpleNamespace(ratio=Polynomial.exact(ratio), residual=jet(3, 5), least_norm=arb(2))
    found.eigenvalue, found.defect = arb(eigenvalue), arb(defect)
    found.mode, found.space = (
        SimpleNamespace(sizes=sizes(1, turning)),
        SimpleNamespace(poincare=arb(7)),
    )
    return found


def bound(second, critical, gap=0.75):
    residuals = [Residual(arb(size), *[arb(0)] * 3) for size in (11, 13)]
    guide = Guide(second, jet(17, 19), arb(gap), lambda z: z.dual / 4, residuals, critical)
    return guide.rests(error((23, 29), (0, 0)), jet(31, 37), jet(41, 43), jet(47, 53))


def test_the_bound_follows_its_inequality():
    """The worst signs do not all occur at once. See docs/proofs/singular.md."""
    found = bound(mode([2.5, 0.5], 0.7, 0.02, 1), mode([1], 0.1, 0.03, 2))
    cosine, angle = 0.05 / (1 / 3 - 0.1), 0.02 / 0.05 + 0.03 / 0.65

    def expected(s):
        energy, z = 3 * (23 + 29 * s), 11 + 13 * s
        along = ((3 + s / 2) * polynomial((17 + 41, 19 + 43), s) + (3 + 5 * s) * energy) / (
            1 - s / 2
        )
        along = (along + 3 * (1 + 2) * s * energy) / 2 + z * (0.27 / 0.3 + 0.28 / 0.9)
        across = z / 4 + 7 * (31 + 37 * s) + 47 + 53 * s
        return (along + angle * (energy + z)) / (1 - cosine) ** 0.5 + across / 0.75

    assert floats(found) == pytest.approx(taylor(expected, 2))


@pytest.mark.parametrize(
    ("second", "critical"),
    [
        (mode([1, 0.1], 0.1, 0, 0), None),
        (mode([5], 0.8, 0.01, 0), None),
        (mode([1.1], 0.1, 0.01, 0), mode([1.1], 0.1, 0.01, 0)),
    ],
    ids=["its eigenvalue may vanish", "it is beyond the gap", "it is the arc's own mode"],
)
def test_a_guide_that_is_not_apart_gives_no_bound(second, critical):
    assert not any(each.is_finite() for each in bound(second, critical).bounds)


def test_what_an_arc_hands_to_its_guide():
    tube = bare_tube(_of_step=arb(3), _second_order=lambda _: jet(99, 5))
    guide = SimpleNamespace(pair=mode([2], 0, 0, 0), rests=lambda *given: given[2:])
    paired, column = tube._guided(guide, jet(7, 0), arb(11), error((0, 0), (13, 17)), jet(19, 99))
    assert floats(paired) == pytest.approx([2 * (19 + 3 * 13) + 7 * 13, 2 * 5 + 7 * 17])
    assert floats(column) == pytest.approx([11 * 13, 11 * 17])


def test_a_guide_sharpens_the_radius_of_a_curve_and_keeps_it_true():
    """The residual is large only across the guide, where the gap is wide."""
    toy = Toy((1, 9), ((2e-8, 0, 0), (0.99, 1, 0)))
    claim = series_claim(toy, (0, 1), [(0, 1e-6)], nodes=3, band=1e-2)
    guide = Mode(np.array([[1.0, 0]]), np.array([1 / 0.99]))
    plain, guided = (Tube(claim, arb(1), guide=mode).bounds.radius for mode in (None, guide))
    true = np.hypot(2e-8 / 0.01, 3 * (1e-6 - 2e-8 / 8.01))
    assert true <= guided < plain / 4


def test_a_guided_step_adds_the_residual_to_the_rest():
    guide = SimpleNamespace(rests=lambda error, *_: jet(float(error.function.energy[0]) / 50))
    step = guided_step(Step(Residual(*[arb(3)] * 4), arb(99), arb(100)), guide)
    assert (float(step.feedback), float(step.alpha)) == (2, 5)
