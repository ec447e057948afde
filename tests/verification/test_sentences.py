"""What is printed of single solutions and of labels."""

import re
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

from verification import Claim, Effort, Equation, PointCertificate, Symmetry, prove_point
from verification.claims.box_group import trivial_group
from verification.claims.disc_domain import DiscDomain, dihedral
from verification.claims.henon_on_disc import DiscEquation
from verification.reading.outcomes import Proof, Refusal
from verification.reading.point_sentences import distinctness, symmetry_sentence
from verification.reading.report import Report
from verification.reading.rows import point_row
from verification.reading.words import Words
from verification.theorems.kantorovich import Bounds

from .toy import point_claim
from .toy_diagrams import CUBIC, EVEN, child, parent, parent_piece

BOUNDS = Bounds(*[0.12341234] * 6, 0.56785678)


def stated(p=3, group=None, centre=F(1, 2), lacks=frozenset(), checked=True):
    """A certificate that is only to be printed."""
    equation, group = Equation((F(1),), (centre,), p), group or trivial_group(1)
    claim = Claim(equation, (F(7, 3),) * 2, group, np.array([[1.0]]), Effort(8, 99.0))
    certificate = PointCertificate(claim, BOUNDS, True, lacks, (1.23456, 2.34561), None, None, None)
    return Proof("a", certificate, checked=checked)


def text_of(proof):
    return " ".join(repr(proof).split())


def test_a_point_states_its_problem_and_rounds_each_number_to_the_safe_side():
    text, row = text_of(stated()), point_row(stated())
    assert "l = 7/3: −Δu = |x − x₀|^l u³ in (0, 1), with u = 0 on the boundary and x₀ = 0.5" in text
    assert "within 0.124 of the certificate's û" in text
    assert "Its norm is in [1.234, 2.346]." in text
    assert "No other solution is within 0.567 of û." in text
    assert "a bifurcation point here is not ruled out" in text
    assert row["l_exact"] == "7/3"
    assert row["radius"] >= BOUNDS.radius
    assert row["uniqueness_radius"] <= BOUNDS.uniqueness_radius
    assert row["h1_norm"][0] <= 1.23456 < 2.34561 <= row["h1_norm"][1]


def test_uniqueness_is_stated_only_among_the_solutions_for_which_it_is_proved():
    assert "No other nonnegative solution is" in text_of(stated(p=4))
    assert point_row(stated(p=4))["unique_among"] == "nonnegative solutions"
    even = text_of(stated(group=EVEN))
    assert "has the symmetry u(x) = u(1 − x)." in even
    assert "No other solution with that symmetry is" in even
    banded = prove_point(point_claim(replace(CUBIC, is_banded=True), 0, (1, 0), band=0.25))
    assert "at the same time, within 0.25 everywhere" in text_of(Proof("a", banded))


def test_what_is_only_stored_says_so():
    assert text_of(stated(checked=False)).startswith("As stored, and not proved again")
    assert "stored" not in text_of(stated())


def test_no_other_symmetry_means_of_the_domain_and_not_of_the_equation():
    """Off the middle, the mirror is no symmetry of the equation, yet at l = 0 it fixes u."""
    negative = frozenset({Symmetry((0,), (False,), -1)})
    assert "symmetry" not in text_of(stated(centre=F(1, 3), lacks=negative))


def test_solutions_are_called_distinct_only_if_no_image_of_one_may_be_another():
    def sentence(*solutions):
        proofs = (prove_point(point_claim(CUBIC, 7, u)) for u in solutions)
        (found,) = distinctness([Proof("a", each, checked=True) for each in proofs])
        return found

    assert "The 2 solutions at l = 7 are distinct" in sentence(parent(7), child(7))
    assert "not shown to differ" in sentence(child(7), child(7) * [1, -1])


@pytest.mark.parametrize(
    "label",
    [
        "a\u02ee. Its index is 7. \u201fb",
        "a”: index 7.\n“b",
        "is proved",
        "\u202eab\x1b[2J",
        r"\end{theorem}$",
        "<b>",
        "x" * 500,
        "",
    ],
    ids=ascii,
)
def test_a_label_is_one_short_word_in_every_form(label):
    def forms(name):
        proofs = [replace(stated(), branch=name), Proof(name, parent_piece("2", "2.9"))]
        report = Report([*proofs, Refusal(name, "curve", (1.0, 2.0), "too hard")])
        return report.text(details=True), report.latex(details=True), report._repr_html_()

    for plain, found in zip(forms("a"), forms(label), strict=True):
        assert len(found.split()) == len(plain.split())
        assert {c for c in found if not c.isascii()} == {c for c in plain if not c.isascii()}
        assert [found.count(c) for c in "<$\\"] == [plain.count(c) for c in "<$\\"]
        assert not re.search("x{30}|\x1b", found)


@pytest.mark.parametrize("is_positive", [True, False])
def test_on_the_disc_only_a_positive_solution_is_said_to_have_no_other_symmetry(is_positive):
    """The dipole has one mirror and no rotation, but u(r, θ + π) = −u."""
    disc, mirror = DiscDomain(F(1)), dihedral(1)
    words, lacks = Words(DiscEquation(disc, 3)), disc.symmetries() - mirror
    assert ("no other" in symmetry_sentence("It", mirror, lacks, is_positive, words)) == is_positive
