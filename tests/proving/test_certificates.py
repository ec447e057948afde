"""Certificate files: the shipped ones, altered ones, and rounding on the way out."""

import json
from copy import copy
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from continuation.errors import InputError
from continuation.exports.certificate_json import write_certificates
from continuation.proving.translation import mismatch
from verification import prove_point
from verification.claims.box_domain import BoxDomain
from verification.claims.box_group import box_symmetries
from verification.reading.certificate_file import read_certificates
from verification.reading.outcomes import Proof
from verification.reading.report import check_file
from verification.reading.rows import point_row

SHIPPED = Path(__file__).parents[2] / "data" / "certificates"


@pytest.fixture
def document():
    document = json.loads((SHIPPED / "segment.json").read_text(encoding="ascii"))
    points = (c for c in document["certificates"] if c["kind"] == "point")
    chosen = [c for c in points if c["branch"] == "asymmetric"][:1]
    return document | {"certificates": chosen}


def altered(document, path, change, folder):
    *parents, last = path
    node = document["certificates"][0]
    for key in parents:
        node = node[key]
    node[last] = change(node[last]) if callable(change) else change
    file = folder / "altered.json"
    file.write_text(json.dumps(document), encoding="ascii")
    return file


@pytest.mark.parametrize(
    ("path", "change"),
    [
        (("claim", "coefficients", 0, 3), lambda c: c + 1e-9),
        (("claim", "coefficients", 0, 0), float("nan")),
        (("claim", "l"), ["2000001/1000000"] * 2),
        (("claim", "l"), ["2", "3"]),
        (("claim", "p"), 5),
        (("claim", "centre"), ["0.500001"]),
        (("claim", "symmetry"), ["u(x)", "u(-x)"]),
        (("bounds", "radius"), lambda radius: radius / 2),
        (("bounds", "uniqueness_radius"), 100),
        (("statement", "morse_index"), 2),
        (("statement", "peak", 1), 21.9),
        (("statement", "lacks"), ["u(x)"]),
    ],
)
def test_an_altered_certificate_fails(document, path, change, tmp_path):
    report = check_file(altered(document, path, change, tmp_path))
    (row,) = report.rows()["proofs"]
    assert (len(report.failures), row["proved"]) == (1, False)
    assert row["reason"]


@pytest.mark.parametrize(
    ("path", "change"),
    [
        (("claim", "coefficients"), [[1.0, 2.0], [1.0]]),
        (("claim", "coefficients"), [["1"]]),
        (("claim", "l"), ["1e999999999", "2"]),
        (("claim", "l"), ["1/0", "2"]),
        (("claim", "symmetry"), ["u(x,x)"]),
        (("claim", "effort", "weight_degree"), 10**12),
        (("bounds", "radius"), float("nan")),
        (("bounds",), None),
        (("bounds", "radius"), 1.797e308),
        (("claim", "coefficients"), [["x" * 10**6] + [0] * 10**6]),
        (("claim", "coefficients"), [[10**400]]),
        (("statement", "positive"), "yes"),
        (("statement", "h1_norm"), [1.0]),
        (("kind",), "axiom"),
    ],
)
def test_a_malformed_certificate_is_bad_input(document, path, change, tmp_path):
    with pytest.raises(InputError, match="certificate"):
        read_certificates(altered(document, path, change, tmp_path))


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_file_reads_back_exactly_however_it_is_saved(encoding, tmp_path):
    proof = read_certificates(SHIPPED / "square.json")[-1]
    named = Proof('é "coefficients": null', proof.certificate)
    write_certificates([named, named], file := tmp_path / "copy.json")
    file.write_text(file.read_text(encoding="ascii"), encoding=encoding, newline="\r\n")
    _, again = read_certificates(file)
    assert point_row(again) == point_row(named)
    assert np.array_equal(
        again.certificate.claim.coefficients, proof.certificate.claim.coefficients
    )


def test_every_symmetry_has_its_own_text():
    for n in (1, 2, 3):
        box = BoxDomain.from_origin((Fraction(1),) * n)
        assert all(box.motion_from(box.motion_code(g)) == g for g in box_symmetries(n))


def statement_of(document, path, change, folder):
    (proof,) = read_certificates(altered(document, path, change, folder))
    return " ".join(repr(proof).split()), point_row(proof)


def test_a_statement_names_its_equation(document, tmp_path):
    text, row = statement_of(document, ("sheet",), 0, tmp_path)
    assert " in (0, 1), with u = 0 on the boundary and x₀ = 0.5, has a positive solution" in text
    assert "|^l u³ in (0, 1)" in text
    assert row["equation"] == {"sides": ["1"], "centre": ["1/2"], "p": 3}


def test_a_name_cannot_add_to_the_statement(document, tmp_path):
    text, _ = statement_of(document, ("branch",), "a”: index 7.\n“b", tmp_path)
    assert "“a???index?7.??b”, l = " in text


def test_weak_statements_are_reported_as_weak(document, tmp_path):
    text, _ = statement_of(document, ("statement", "lacks"), [], tmp_path)
    assert "symmetry" not in text
    _, row = statement_of(document, ("statement", "h1_norm"), [5e-324, 1e299], tmp_path)
    assert row["relative_radius"] is None


def test_a_certificate_far_from_its_branch_does_not_belong_to_the_diagram(segment):
    diagram, proofs = copy(segment), read_certificates(SHIPPED / "segment.json")
    diagram.proofs = proofs
    assert mismatch(diagram) is None
    claim = proofs[0].certificate.claim
    zero = prove_point(replace(claim, coefficients=np.zeros((1, 4))))
    diagram.proofs = [Proof(proofs[0].branch, zero)]
    assert "far from that branch" in mismatch(diagram)
