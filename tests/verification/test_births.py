"""Births of toy equations, the jets of their system, and what is read from the errors."""

from fractions import Fraction as F
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from flint import arb

from verification import NotProved, Symmetry
from verification.arithmetic.chebyshev import Polynomial
from verification.arithmetic.scalars import upper
from verification.bounds.models import model_of
from verification.theorems import birth as births
from verification.theorems.birth import BirthSystem
from verification.theorems.eigenvalue import Eigenvalue
from verification.theorems.joints import arc_value
from verification.theorems.paths import Series
from verification.theorems.proofs import prove_birth

from .majorants import TABLE, error, f, polynomial, sizes, taylor
from .toy import ToyNonlinearity, series_claim
from .toy_diagrams import (
    AXIAL,
    CUBIC,
    MIRROR,
    SQUARE,
    TRIVIAL,
    birth_claim,
    child,
    floats,
    jet,
    logistic_birth,
    parent_claim,
)


@pytest.mark.parametrize("wrong", [1e-9, -1e-9])
def test_a_pitchfork_from_a_parent_that_is_slightly_wrong(wrong):
    birth = prove_birth(birth_claim(parent_error=wrong))
    (arm,) = birth.arms
    assert 3 - 1e-4 < birth.l[0] < 3 < birth.l[1] < 3 + 1e-4
    assert arm.end[0] < F("3.0256") < arm.end[1]
    assert (birth.direction, arm.morse_index, birth.positive) == ("forward", 1, True)
    assert birth.lacks == CUBIC.symmetries() - TRIVIAL
    assert 1e-9 < CUBIC.norm(arc_value(birth, arb(1)).mid - child(3.0256)) <= birth.radius


@pytest.mark.parametrize(("sign", "direction", "index"), [(1, "forward", 0), (-1, "backward", 1)])
def test_each_half_of_a_transcritical_curve_from_zero(sign, direction, index):
    birth = prove_birth(logistic_birth(sign))
    assert birth.l[0] < 2 < birth.l[1]
    assert (birth.direction, birth.arms[0].morse_index) == (direction, index)


def test_at_a_double_point_the_index_needs_the_companion_and_starts_after_the_birth():
    assert prove_birth(birth_claim(SQUARE)).arms[0].morse_index is None
    (arm,) = prove_birth(birth_claim(SQUARE, companion=True)).arms
    assert arm.morse_index == (SQUARE.spectrum(child(3.02, SQUARE), 3.02) < 0).sum()
    assert 3 < arm.index_from < 3.001


def test_the_sign_at_the_end_alone_decides_only_for_a_child_of_zero(monkeypatch):
    """Elsewhere f(0) need not vanish, and a curve can leave the positive functions."""
    counts = []

    def is_nonnegative(self, radius, sup_error):
        counts.append(len(self.extent.snapshots))
        return True

    monkeypatch.setattr(ToyNonlinearity, "is_nonnegative", is_nonnegative)
    prove_birth(birth_claim())
    assert min(counts) > 1
    prove_birth(logistic_birth(1))
    assert min(counts) == 1


def test_a_child_that_is_its_parent_is_refused(monkeypatch):
    """The system is not regular there, so its own refusal is put aside."""
    claim = logistic_birth(1)
    tube = SimpleNamespace(error=error((1, 0, 0), (0, 0, 0)))
    monkeypatch.setattr(births, "ArcTube", lambda *_: tube)
    with pytest.raises(NotProved, match="differ from its parent"):
        prove_birth(claim)


def test_the_parents_error_is_bounded_on_the_whole_range_of_the_child(monkeypatch):
    def stop(tube, table, within):
        raise NotProved(f"within {upper(within):.3f}")

    monkeypatch.setattr(births, "smooth_error", stop)
    with pytest.raises(NotProved, match=r"within 0\.500"):  # [2.99, 3.05] in [2.9, 3.1]
        prove_birth(birth_claim())


PARENT, WRONG, UNKNOWN, E, L = (9, 2, 3, 5, 7), (0.5, 0.25, 4, 6), (8, 3, 1), (0, 2, 5), (0, 7, 1)


def system_with(parent_error):
    """σ = 2l and t = 3(1 + s), which is at most 6."""
    claim = SimpleNamespace(parameter=lambda: Polynomial.exact([0, 0.5]))
    unknown = SimpleNamespace(sizes=sizes(*UNKNOWN), gauges=[arb(2), arb(4)])
    parent = SimpleNamespace(sizes=sizes(*PARENT))
    return BirthSystem(
        SimpleNamespace(parent=claim, length=6), unknown, parent, sizes(*parent_error)
    )


def along(s, wrong):
    """The changes of u and l from s = 0, and y, v′, v″ and v − v̂ there, all in the gauge."""
    l, y = polynomial(L, s), polynomial(UNKNOWN, s) + polynomial(E, s)
    v = np.polynomial.Polynomial(PARENT) + np.polynomial.Polynomial(wrong)
    value, *slopes = (polynomial(v.deriv(m).coef, 2 * l) * 2**m for m in range(3))
    return (
        value - PARENT[0] + (6 + 3 * s) * y - 6 * UNKNOWN[0],
        l,
        y,
        *slopes,
        polynomial(wrong, 2 * l),
    )


def test_the_remainder_is_the_taylor_series_of_the_integrand_at_its_far_end():
    found = system_with(WRONG).remainder(TABLE, error(E, ()), jet(*L))

    def terms(s):
        u, l, y, speed, _, offset = along(s, WRONG)
        slope, mixed, second = (f(u, l, *orders, degree=2) for orders in [(1, 0), (1, 1), (2, 0)])
        at_start = (f(0, 0, 1, 1) + f(0, 0, 2, 0) * 2 * PARENT[1]) * UNKNOWN[0]
        column = (mixed + second * speed) * y - at_start
        return slope - f(0, 0, 1, 0), 2 * column, 2 * second * y * offset

    for k, bound in enumerate(vars(found).values()):
        assert floats(bound) == pytest.approx(taylor(lambda s, k=k: terms(s)[k]))


def test_the_hessian_is_that_of_the_integrand_at_its_far_end():
    found = system_with(WRONG).hessian(TABLE, error(E, ()), jet(*L))

    def terms(s):
        u, l, y, speed, bend, _ = along(s, (0,))

        def slope(h, i=1):
            return f(u + speed * h + bend * h * h / 2, l + h, i)

        return (6 + 3 * s) * slope(0, 2), mp.diff(slope, 0), 2 * y * mp.diff(slope, 0, 2)

    for k, bound in enumerate(vars(found).values()):
        assert floats(bound) == pytest.approx(taylor(lambda s, k=k: terms(s)[k]))


def test_the_error_of_u_and_the_growth_of_the_system():
    system = system_with(WRONG)
    total = system.solution_error(error((0.125,), (0.0625,)))
    assert floats(total.gauge)[0] == pytest.approx(WRONG[0] + PARENT[1] * 2 * 0.0625 + 6 * 0.125)
    survey = SimpleNamespace(growth=lambda order, rho, path: arb(10**order))
    assert upper(system.growth(survey, None, arb(2))) == pytest.approx(10 * (2 + 4 * 1.25))


def scene(toy, group, y, wrong=0.0, parent=None, signs=(0, 1), length=1.0):
    """A claim and a tube in which y is constant, and l′ and l″ have these signs."""
    parent = parent or parent_claim((2, 4), toy)
    own = series_claim(toy, (2, 4), [y], group)
    model = model_of(own)
    claim = SimpleNamespace(parent=parent, arc=SimpleNamespace(claim=own), length=length)
    tube = SimpleNamespace(model=model, error=error((wrong / 3,), (0,)))
    tube.system = SimpleNamespace(unknown=Series(model, own.coefficients))
    tube.derivative_sign = lambda order: signs[order - 1]
    return claim, tube


DIAGONAL = SQUARE.groups()[0] | {Symmetry((1, 0), (False, False), 1)}
OF_A_MIRROR_ALONE = AXIAL | DIAGONAL


def test_the_second_derivative_gives_the_direction_only_at_a_proved_pitchfork():
    assert births._direction(*scene(CUBIC, TRIVIAL, (0, 1))) == 1
    assert births._direction(*scene(CUBIC, TRIVIAL, (1, 0), signs=(-1, 1))) == -1
    moved_only_out_of_its_space = scene(SQUARE, DIAGONAL, [(0, 1), (1, 0)])
    moved_only_out_of_its_space[0].parent = SimpleNamespace(group=OF_A_MIRROR_ALONE)
    for claim, tube in [
        scene(CUBIC, TRIVIAL, (1, 0)),
        scene(CUBIC, TRIVIAL, (1, 0.01), wrong=0.03),
        moved_only_out_of_its_space,
    ]:
        with pytest.raises(NotProved, match="not shown monotone"):
            births._direction(claim, tube)


@pytest.mark.parametrize(
    ("own", "companion", "index"),
    [(0, None, None), (-1, None, 3), (1, -0.1, 3), (1, 0.1, 2), (1, 0, None)],
)
def test_the_index_counts_each_critical_eigenvalue_whose_sign_is_known(own, companion, index):
    """The companion's eigenvalue is 1 − 1/(1 + companion·(1 + s)), within 0.05."""
    second = Eigenvalue(Polynomial.exact([1 + (companion or 0), companion or 0]), arb(0.05), arb(0))
    tube = SimpleNamespace(enclosure=lambda s: None, eigenvalue=SimpleNamespace(sign=lambda s: own))
    tube.others_negative = lambda _: (2, None if companion is None else second)
    tube.model, tube.parameter = SimpleNamespace(slack=arb(1)), Polynomial.exact([0, 1])
    tube.error = error((0,), (0.25,))
    arm = births._arm(tube, 1, frozenset())
    assert arm.morse_index == index
    if companion:
        decided = (1 / (1 - np.sign(companion) * 0.05) - 1) / companion - 1
        assert decided + 0.25 <= arm.index_from < decided + 0.27
        tube.parameter = Polynomial.exact([0, -1])
        assert -decided - 0.27 < births._arm(tube, -1, frozenset()).index_from <= -decided - 0.25


def test_a_child_may_reach_zero_or_gain_a_symmetry_that_its_parent_lacks():
    """v + ty is (1 − t)·v, or v without its odd part. So may v̂ + tŷ be, but for their errors."""
    lopsided = series_claim(CUBIC, (2, 4), [(1, 1)])
    for length, radius, wrong in [(0.1, 0, 0), (1.0, 0, 0), (0.1, 2.9, 0), (0.1, 0, 29)]:
        is_short = (length, radius, wrong) == (0.1, 0, 0)
        claim, tube = scene(CUBIC, TRIVIAL, (-1, -1), wrong, lopsided, length=length)
        solution = Series(tube.model, lopsided.coefficients)
        parent = SimpleNamespace(solution=solution, radius=arb(radius))
        assert births._is_nonzero(claim, parent, tube) == is_short
        claim, tube = scene(CUBIC, TRIVIAL, (0, -1), wrong, lopsided, length=length)
        assert (MIRROR in births._lacking(claim, tube.model, parent, tube)) == is_short
