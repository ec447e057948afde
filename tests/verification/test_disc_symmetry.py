"""Classes of rotations, the zero eigenvalue that they give, and what is said of both."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import arb

from continuation import Disc, Henon, trace
from verification import Claim, Effort, NotProved, prove_curve, prove_point
from verification.arithmetic.environment import rigorous
from verification.claims.disc_domain import FINE, MIRROR, DiscDomain, Isometry, dihedral
from verification.claims.henon_on_disc import DiscEquation
from verification.reading.labels import Labelled
from verification.reading.point_sentences import distinctness, point_statement
from verification.reading.sentences import theorem_blocks
from verification.reading.statement import Statement
from verification.theorems.arc_tube import ArcTube
from verification.theorems.crossing import _dimension_of_images
from verification.theorems.curve_theorems import require_subgroups
from verification.theorems.paths import Series

from .disc_rule import disc_model, function, random_coefficients

DOMAIN = DiscDomain(Fraction(1))


@pytest.fixture(scope="module")
def claims():
    """At l = 2: the radial solution, and that with one peak."""
    solutions = trace(Henon(Disc()), (0, 2), tolerance=1e-3).at(2)
    return [
        Claim(
            DiscEquation(DOMAIN, 3),
            (Fraction(2),) * 2,
            dihedral(k),
            u.refined(size=(24, 14)).coefficients[None],
            Effort(1, 300.0),
        )
        for k, u in enumerate(solutions)
    ]


@pytest.mark.parametrize("order", range(1, 8))
def test_a_class_fixes_what_its_rotation_fixes(order):
    for k in range(7):
        c = random_coefficients(k)
        is_fixed = abs(function(c, 0.7, 1) - function(c, 0.7, 1 + 2 * np.pi / order)) < 1e-12
        assert np.array_equal(Isometry(False, order).act(c), c) == is_fixed
        if k and DOMAIN.normalises(Isometry(False, order), dihedral(k)):
            image = function(Isometry(False, order).act(c), 0.7, 1)
            assert image == pytest.approx(function(c, 0.7, 1 + 2 * np.pi / order))


def test_the_highest_class_keeps_what_any_of_its_rotations_could_fix():
    c = random_coefficients(37, orders=40)
    assert np.array_equal(FINE.act(c), c)
    assert not np.array_equal(FINE.act(c[:, 5:]), c[:, 5:])
    assert FINE in DOMAIN.symmetries()
    assert not DOMAIN.normalises(FINE, dihedral(1))


def test_a_claim_needs_a_dihedral_group_that_fixes_it(claims):
    radial, peak = claims
    for group in (dihedral(4) - {Isometry(False, 2)}, dihedral(1) - {MIRROR}, frozenset({FINE})):
        with pytest.raises(NotProved, match="do not form a group"):
            replace(radial, group=group)
    for changes in ({"group": dihedral(2)}, {"coefficients": peak.coefficients[:, ::-1]}):
        with pytest.raises(NotProved, match="lacks the claimed symmetry"):
            replace(peak, **changes)
    assert all(DOMAIN.motion_from(DOMAIN.motion_code(g)) == g for g in DOMAIN.symmetries())


def test_the_index_leaves_out_a_zero_only_where_the_solution_is_not_radial(claims):
    radial, peak = (Labelled("u", prove_point(claim), checked=True) for claim in claims)
    assert "index is 3, and F′(u) is invertible" in point_statement(radial)
    assert "index is 1, and ∂u/∂θ spans the kernel" in point_statement(peak)
    assert "u(r, θ) = u(r, −θ), and no other symmetry of the disc" in point_statement(peak)
    assert "are distinct" in distinctness([radial, peak])[0]


def test_a_radial_solution_in_a_larger_space_gets_no_index(claims, monkeypatch):
    """Its gap would hold with any number of exceptions."""
    gaps = [SimpleNamespace(index=3, width=arb(0.2))]
    claim = replace(claims[0], group=dihedral(3))
    monkeypatch.setattr("verification.theorems.survey.Survey.gaps", lambda *_, **__: gaps)
    assert prove_point(claim).morse_index is None
    tube = SimpleNamespace(arc=SimpleNamespace(claim=claim))
    assert ArcTube.others_negative(tube, frozenset()) is None


def test_a_turned_solution_is_not_called_distinct(claims):
    turned = replace(
        claims[1], coefficients=Isometry(False, 2).act(claims[1].coefficients[0])[None]
    )
    proofs = [Labelled("u", prove_point(claim)) for claim in (claims[1], turned)]
    assert "not shown to differ" in distinctness(proofs)[0]


def test_the_theorem_speaks_of_solutions_up_to_rotation(claims):
    range_ = Fraction(2), Fraction(200001, 100000)
    claim = replace(claims[1], l=range_, effort=Effort(4, 300.0, 4))
    statement = Statement([Labelled("u", prove_curve(claim), checked=True)])
    assert "∂u/∂θ lies in the kernel" in theorem_blocks(statement)[0]
    assert r"$x = r(\cos \theta , \sin \theta )$" in theorem_blocks(statement, latex=True)[0]
    with pytest.raises(NotProved, match="branch points of radial solutions"):
        require_subgroups(claim, [dihedral(1)])


@pytest.mark.parametrize(
    ("parent", "order", "error", "dimension"),
    [(0, 2, 0.9, 2), (0, 0, 0.01, 1), (0, 2, 1.1, 1), (2, 2, 0.01, 1)],
)
@rigorous
def test_an_eigenvector_has_a_twin_if_it_is_not_radial_and_the_solution_is(
    parent, order, error, dimension
):
    model, psi = disc_model(random_coefficients(parent), 1, parent), np.zeros((1, 2, 7, 3))
    psi[0, 0, order, 0] = 1
    tube, pair = SimpleNamespace(claim=model.claim, space=model.space), Series(model, psi)
    found = SimpleNamespace(distance=arb(error))
    assert _dimension_of_images(tube, SimpleNamespace(mode=pair), found) == dimension
