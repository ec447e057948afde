"""Proofs of typed equations and of real powers, against closed forms and independent values."""

from dataclasses import replace
from fractions import Fraction

import mpmath as mp
import pytest

from continuation import Box, Henon, Semilinear, trace
from continuation.proving.bifurcations import BranchPoint
from continuation.proving.births import birth_certificate
from continuation.proving.curves import CurveProver
from continuation.proving.sheets import sheets_of
from continuation.proving.translation import unprovable
from verification import NotProved, check
from verification.claims.formula import parse
from verification.reading.outcomes import Proof
from verification.reading.statement import Statement

SQUARE = Box(1, 1)


def holds(interval, text):
    """Whether it meets the numbers that round to this decimal."""
    half = 0.5 * 10.0 ** -len(text.partition(".")[2])
    return interval[0] - half <= float(text) <= interval[1] + half


def proved(diagram, l):
    found = [solution.prove().certificate for solution in diagram.at(l)]
    return sorted(found, key=lambda certificate: certificate.h1_norm)


@pytest.fixture(scope="module")
def bratu():
    return trace(Semilinear(Box(1), "lam*exp(u)"), (0, 4))


@pytest.fixture(scope="module")
def lower(bratu):
    return Proof("lower", proved(bratu, 3)[0])


def test_bratu_on_a_segment_has_its_closed_form(bratu):
    """u = 2 log(cosh θ/cosh(θ(2x − 1))), with λ cosh²θ = 8θ²."""
    for index, (certificate, guess) in enumerate(zip(proved(bratu, 3), (0.8, 1.7), strict=True)):
        with mp.workdps(30):
            theta = mp.findroot(lambda t: 3 * mp.cosh(t) ** 2 - 8 * t**2, guess)
            norm, peak = 4 * mp.sqrt(theta * (theta - mp.tanh(theta))), 2 * mp.log(mp.cosh(theta))
        assert certificate.h1_norm[0] < norm < certificate.h1_norm[1]
        assert certificate.peak[0] < peak < certificate.peak[1]
        assert certificate.bounds.radius < 1e-10 * norm
        assert (certificate.morse_index, certificate.positive) == (index, True)


def test_the_fold_of_bratu_on_a_segment(bratu):
    with mp.workdps(30):
        theta = mp.findroot(lambda t: t * mp.tanh(t) - 1, 1.2)
        fold = 8 * theta**2 / mp.cosh(theta) ** 2
    low, high = Proof.from_record(bratu.bifurcations[0].prove().to_record()).certificate.l
    assert float(low) < fold < float(high) < low + 1e-9


def test_the_statement_prints_the_formula_and_the_band(lower):
    text = " ".join(str(lower).split())
    assert "−Δu = λ e^u in (0, 1), with u = 0 on the boundary" in text
    assert "in that norm and, at the same time, within 0.00640 everywhere" in text


@pytest.mark.parametrize(
    "change",
    [
        {"formula": "lam*exp(u) + 1e-9"},
        {"formula": "lam*exp(1.00000001*u)"},
        {"formula": "lam*(1 + u + u^2/2)"},
        {"bounds": [["0", "1.00000001"]]},
    ],
)
def test_a_certificate_for_another_equation_is_refused(lower, change):
    record = lower.to_record()
    check(Proof.from_record(record))
    record["claim"] |= change
    with pytest.raises(NotProved):
        check(Proof.from_record(record))


def test_a_band_that_reaches_a_pole_is_refused(lower):
    """The added term is zero, but not where u = 0.642, and the peak is 0.6401."""
    claim = lower.certificate.claim
    equation = replace(claim.equation, f=parse("lam*exp(u) + 0/(u - 0.642)"))
    with pytest.raises(NotProved, match=r"0/\(u − 0.642\) may have a pole"):
        check(replace(lower.certificate, claim=replace(claim, equation=equation)))


def test_what_is_out_of_reach_is_refused_by_name():
    assert "Python function" in unprovable(Semilinear(SQUARE, lambda x, u, lam: u))
    assert "u = 0 on the boundary" in unprovable(Semilinear(SQUARE, "u", boundary="neumann"))
    for text, cause in (("lam + abs(u - 0.1)", "kink"), ("lam*sqrt(x)", "branch point")):
        (solution,) = trace(Semilinear(Box(1), text), (0.9, 1)).at(1)
        with pytest.raises(NotProved, match=cause):
            solution.prove()


def test_children_of_zero_have_their_sign():
    """The logistic equation's branch crosses u = 0 at λ = 1, and is positive beyond it."""
    diagram = trace(Semilinear(Box("pi"), "lam*u*(1 - u)"), (0.8, 1.5))
    (point,), child = diagram.bifurcations, diagram.branches[1]
    sides = [min(child.at(l), key=lambda s: s.peak) for l in (0.99, 1.01)]
    for solution, expected in zip(sides, (("backward", False), ("forward", True)), strict=True):
        birth = birth_certificate(BranchPoint.of(point), solution, 1.0)
        assert (birth.direction, birth.positive) == expected
        assert birth.l[0] < 1 < birth.l[1] < birth.l[0] + 1e-7


def test_a_curve_passes_through_zero_where_rounding_leaves_a_trace_of_u():
    diagram = trace(Semilinear(Box(1), "u^3 + (lam - 0.1)*sin(pi*x)"), (-0.5, 0.7))
    (sheet,) = sheets_of(diagram.branches[0])
    range_ = Fraction("0.1000000000000001"), Fraction("0.5")
    (curve,) = CurveProver(sheet, []).certificates(range_, 0)
    assert [part.index for part in curve.morse_index] == [0]


def test_a_real_power_on_a_segment():
    asymmetric, symmetric = proved(trace(Henon(Box(1), p=2.5), (0, 2)), 2)
    for certificate, norm, peak, index in (
        (symmetric, "138.594030069", "53.2597301516", 2),
        (asymmetric, "137.803771584", "56.4230839567", 1),
    ):
        assert holds(certificate.h1_norm, norm)
        assert holds(certificate.peak, peak)
        assert (certificate.morse_index, certificate.positive) == (index, True)
    record = Proof("symmetric", symmetric).to_record()
    check(Proof.from_record(record))
    record["claim"]["p"] = "2.500001"
    with pytest.raises(NotProved):
        check(Proof.from_record(record))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "range_", "l", "rows"),
    [
        ("lam*exp(u)", (4, 7), 5, ["1.34925334480 0.556959797 0", "5.79303946647 2.845944920 1"]),
        ("lam/(1 - u)^2", (0, 2), 2, ["0.50244277950 0.206000542 0"]),
        (
            "lam*(u - u^3)",
            (0, 60),
            60,
            ["2.86952059236 0.959664556 0", "2.02839046595 0.546114140 1"],
        ),
        (2, (0, 0.1), 0, ["58.8258690416 29.2570962115 1"]),
        (2.5, (0, 2), 0, ["20.9345198704 10.8581553743 1"]),
        (2.5, (0, 2), 2, ["168.208376283 61.075891259 3", "148.350586431 75.92435792 1"]),
    ],
)
def test_solutions_on_the_square(problem, range_, l, rows):
    kind = Semilinear if isinstance(problem, str) else Henon
    certificates = proved(trace(kind(SQUARE, problem), range_), l)
    for norm, peak, index in map(str.split, rows):
        (found,) = (each for each in certificates if holds(each.h1_norm, norm))
        assert holds(found.peak, peak)
        assert found.morse_index == int(index)
        assert found.bounds.radius < 1e-6 * float(norm)


@pytest.mark.slow
def test_one_search_gives_four_proved_solutions():
    diagram = trace(Semilinear(SQUARE, "u^2 - lam*sin(pi*x)*sin(pi*y)"), (799, 801))
    diagram.search(800)
    rows = ("50.08934768", 0), ("111.2855644", 3), ("131.4576776", 2), ("145.6310905", 1)
    for certificate, (norm, index) in zip(proved(diagram, 800), rows, strict=True):
        assert holds(certificate.h1_norm, norm)
        assert certificate.morse_index == index


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "range_", "points", "sheets"),
    [
        (Semilinear(SQUARE, "lam*exp(u)"), (3, 7), ["6.808124423"], 2),
        (
            Semilinear(Box("pi", "pi"), "lam*u - u^3"),
            (0, 9),
            ["2.0000000", "5.0000000", "8.0000000"],
            5,
        ),
        (Semilinear(Box((-1, 1)), "lam*x^2*exp(u)"), (1, 6), ["3.536174946", "5.647839049"], 3),
        (Semilinear(Box(1), "lam*exp(u/(1 + u/5))"), (3.3, 4.8), ["3.509928942", "4.647918009"], 3),
        (Semilinear(Box(1), "lam/(1 - u)^2"), (0.5, 2), ["1.400016477"], 2),
        (Henon(Box(1), p=2.5), (0, 8), ["1.633"], 2),
    ],
)
def test_whole_diagrams_are_connected_theorems(problem, range_, points, sheets):
    diagram = trace(problem, range_)
    assert not diagram.prove(jobs=1).gaps
    statement = Statement(diagram.proofs)
    assert statement.connected
    assert sum(len(curve.sheets) for curve in statement.curves) == sheets
    found = sorted(statement.points, key=lambda point: point.proof.l)
    for point, value in zip(found, points, strict=True):
        assert point.is_unique
        assert holds(point.proof.l, value)
        width = point.proof.l[1] - point.proof.l[0]
        assert width < (2e-6 if isinstance(problem, Henon) else 1e-6)
