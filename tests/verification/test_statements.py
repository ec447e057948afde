"""What a set of certificates says as a whole: joints, labels, connection, and what is in doubt."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import pytest

from verification import prove_bifurcation, prove_curve
from verification.reading.outcomes import Proof, Refusal
from verification.reading.report import Report, checked
from verification.theorems.certificates import IndexRange
from verification.theorems.proofs import prove_birth

from .toy import curve_claim
from .toy_diagrams import (
    CUBIC,
    TRIVIAL,
    child_piece,
    fold_piece,
    logistic_birth,
    parent_piece,
    the_birth,
    the_crossing,
    the_fold,
    zero_claim,
)

ONE_SET = "Together the curves form one connected set."
EXACTLY = "singular at exactly one point"


def proof(branch, certificate, sheet=0):
    return Proof(branch, certificate, sheet, checked=True)


def diagram(**changes):
    """The whole pitchfork on [2, 4], with some certificates replaced or left out."""
    parts = {
        "before": ("parent", parent_piece("2", "2.9")),
        "crossing": ("parent", the_crossing()),
        "after": ("parent", parent_piece("3.1", "4")),
        "birth": ("child", the_birth()),
        "child": ("child", child_piece("3.02", "3.04")),
    }
    for name, change in changes.items():
        branch, certificate = parts.get(name, (None, None))
        parts[name] = (branch, replace(certificate, **change)) if type(change) is dict else change
    return [proof(*part) for part in parts.values() if part]


def said(proofs):
    report = Report(proofs)
    return " ".join(report.text(details=True).split()), report.rows()


@cache
def negative_parent(start, end):
    claim = parent_piece(start, end).claim
    return prove_curve(replace(claim, coefficients=-claim.coefficients))


def test_the_whole_diagram():
    text, rows = said(diagram())
    assert ONE_SET in text
    assert EXACTLY in text
    assert "F′ is singular at no other point of these curves." in text
    assert "It is not claimed that the equation has no other solutions." in text
    (stem, twig), (point,) = rows["branch_proofs"], rows["bifurcation_proofs"]
    low, high = point["l"]
    assert (rows["connected"], rows["unchecked"], point["unique"]) == (True, 0, True)
    assert low < 3 < high
    assert point["children"] == [{"branch": "child", "connected": True, "direction": "forward"}]
    assert stem["morse_index"] == [{"l": [2, low], "index": 1}, {"l": [high, 4], "index": 2}]
    assert (stem["l"], stem["born_at"]) == ([2, 4], None)
    assert (twig["l"], twig["born_at"]) == ([high, 3.04], [low, high])
    assert twig["radius"] >= max(the_birth().radius, child_piece("3.02", "3.04").bounds.radius)


@pytest.mark.parametrize(
    "changes",
    [
        lambda: {"birth": None},
        lambda: {"crossing": None},
        lambda: {"crossing": {"crossing": None}},
        lambda: {"before": ("parent", parent_piece("2", "2.89"))},
        lambda: {"child": ("child", child_piece("3.03", "3.04"))},
        lambda: {"child": ("child", child_piece("3.02", "3.04", -1))},
        lambda: {"birth": {"parent": negative_parent("2.9", "3.1")}},
        lambda: {"birth": {"l": (F("2.8"), F("3.001"))}},
    ],
    ids=[
        "no birth",
        "no crossing",
        "a point that is not unique",
        "a gap in the parent",
        "a gap in the child",
        "the child's mirror image",
        "a birth on another parent",
        "a birth that may lie outside the crossing's range",
    ],
)
def test_without_one_link_nothing_is_called_connected(changes):
    proofs = diagram(**changes())
    text, rows = said(proofs)
    assert not rows["connected"]
    assert ONE_SET not in text
    assert "one connected set" not in Report(proofs).latex().replace(
        "not claimed that the curves form one", ""
    )


def test_a_gap_that_is_listed_spoils_the_connection_but_a_point_does_not():
    for kind, connected in [("curve", False), ("birth", False), ("point", True)]:
        text, rows = said([*diagram(), Refusal("other", kind, (1.0, 1.0), "too hard")])
        assert rows["connected"] == connected
        assert "too hard" in text


def test_a_piece_of_another_curve_under_the_same_label_is_refused():
    report = Report(diagram(other=("parent", negative_parent("4", "5"))))
    (fault,) = report.failures
    assert (fault.l, report.statement.curves[0].l) == ((4, 5), (2, 4))
    assert "not shown to join" in fault.reason


@pytest.mark.parametrize("name", ["crossing", "birth"])
def test_a_special_point_under_another_branchs_label_is_refused(name):
    wrong = {"crossing": ("child", the_crossing()), "birth": ("parent", the_birth())}
    report = Report(diagram(**{name: wrong[name]}))
    (fault,) = report.failures
    assert "labelled with another" in fault.reason
    points = [p for p in report.rows()["bifurcation_proofs"] if p["proved"]]
    assert not any(p["branch"] == "child" or p["children"][0]["connected"] for p in points)


def test_two_curves_with_one_label_print_differently():
    text, rows = said([proof("a", parent_piece("2", "2.9")), proof("a", parent_piece("3.1", "4"))])
    assert [row["name"] for row in rows["branch_proofs"]] == ["a(1)", "a(2)"]
    assert "“a”" not in text


@pytest.mark.parametrize("fact", ["group", "lacks", "positive"])
def test_a_curve_has_only_what_every_piece_has(fact):
    piece = parent_piece("2", "2.9")
    weaker = {
        "group": lambda: prove_curve(replace(piece.claim, group=TRIVIAL)),
        "lacks": lambda: replace(piece, lacks=frozenset()),
        "positive": lambda: replace(piece, positive=False),
    }[fact]()
    words = {"group": "u(x) = u(9 − x)", "lacks": "no other symmetry", "positive": "u > 0"}[fact]
    assert words in said([proof("a", piece), proof("a", parent_piece("2.9", "3.1"))])[0]
    assert words not in said([proof("a", weaker), proof("a", parent_piece("2.9", "3.1"))])[0]


def test_an_index_is_not_carried_over_a_range_where_it_is_not_proved():
    parts = IndexRange((F(2), F("2.2")), 1), IndexRange((F("2.4"), F("2.9")), 1)
    text, rows = said([proof("a", replace(parent_piece("2", "2.9"), morse_index=parts))])
    assert [part["l"] for part in rows["branch_proofs"][0]["morse_index"]] == [[2, 2.2], [2.4, 2.9]]
    assert "except possibly on “a” for l in [2.2, 2.4]." in text


def test_a_point_that_is_not_unique_leaves_its_range_in_doubt():
    text, rows = said(diagram(crossing={"crossing": None}))
    assert EXACTLY not in text
    assert "on “parent” for l in [2.9, 3.1]" in text
    assert "at the start of “child”" in text
    assert [(p["unique"], p["children"]) for p in rows["bifurcation_proofs"]] == [(False, [])]


def test_an_index_that_starts_after_the_birth_leaves_the_birth_in_doubt():
    arms = (replace(the_birth().arms[0], index_from=F("3.01")),)
    text, rows = said(diagram(birth={"arms": arms}))
    assert rows["branch_proofs"][1]["morse_index"] == [{"l": [3.01, 3.04], "index": 1}]
    assert f"on “child” for l in [{rows['bifurcation_proofs'][0]['l'][0]}, 3.01]" in text


@pytest.mark.parametrize("has_indices", [True, False])
def test_a_fold_makes_one_curve_of_two_sheets(has_indices):
    fold = the_fold()
    arms = fold.arms if has_indices else tuple(replace(a, morse_index=None) for a in fold.arms)
    pieces = [proof("a", fold_piece("0.995", "0.998", sign), k) for k, sign in enumerate((-1, 1))]
    text, rows = said([*pieces, proof("a", replace(fold, arms=arms))])
    (curve,), (point,) = rows["branch_proofs"], rows["bifurcation_proofs"]
    assert (rows["connected"], point["kind"], point["on"]) == (True, "fold", ["a/1", "a/2"])
    assert [sheet["l"] for sheet in curve["sheets"]] == [[0.995, point["l"][0]]] * 2
    assert [part["index"] for part in curve["morse_index"]] == [0, 1]
    assert point["unique"] == (EXACTLY in text) == has_indices


def test_a_transcritical_curve_leaves_zero_in_both_directions():
    claim = zero_claim(("1.9", "2.1"))
    mode = logistic_birth(1).arc.mode
    mode = replace(mode, ratio=curve_claim(CUBIC, claim.l, lambda l: (2 / l, 0)).coefficients[:, 0])
    halves = [proof("line", prove_birth(logistic_birth(sign))) for sign in (1, -1)]
    _, rows = said([proof("zero", prove_bifurcation(claim, [claim.group], mode)), *halves])
    (point,) = rows["bifurcation_proofs"]
    assert point["children"] == [{"branch": "line", "connected": True, "direction": "both"}]
    assert rows["connected"]


def test_what_this_run_has_not_proved_is_marked_in_every_form():
    forged = replace(parent_piece("2", "2.9"), morse_index=(IndexRange((F(2), F("2.8")), 7),))
    stored = Proof("parent", forged)
    report = Report([stored, *diagram(before=None)])
    assert report.text().startswith("Theorem, if the stored certificates are true.")
    for form in (report.text(), report.latex(), report._repr_html_(), repr(stored)):
        assert "1 stored certificate that this run has not proved again" in " ".join(form.split())
    rows = report.rows()
    assert (rows["unchecked"], [row["checked"] for row in rows["branch_proofs"]]) == (
        1,
        [False, True],
    )
    assert "Morse index 7" in checked(stored).reason
    assert checked(Proof("parent", parent_piece("2", "2.9"))).checked


def test_ranges_are_rounded_inward_and_enclosures_outward():
    crossing = the_crossing()
    thirds = replace(crossing.crossing, l=(3 - F(1, 300), 3 + F(1, 300)))
    _, rows = said(diagram(crossing={"crossing": thirds}))
    before, after = (part["l"] for part in rows["branch_proofs"][0]["morse_index"])
    low, high = rows["bifurcation_proofs"][0]["l"]
    assert max(before[1], low) <= thirds.l[0] < thirds.l[1] <= min(after[0], high)
