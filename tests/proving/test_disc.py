"""Proofs on the disc, against values that were computed independently."""

import pytest

from continuation import Ball, Disc, Henon, Semilinear, load, trace
from continuation.proving.translation import unprovable
from verification import check
from verification.reading.report import Report

KAPPA = 0.7690783128597


@pytest.fixture(scope="module")
def diagram():
    return trace(Henon(Disc()), (0, 4))


@pytest.mark.parametrize(
    ("branch", "l", "norm", "peak", "index"),
    [
        ("radial", 0, 6.6303405362, 3.5739009819, 1),
        ("D1", 2, 16.7869450088, 8.7441785969, 1),
        ("D2", 4, 33.8210690951, 12.2320450394, 3),
    ],
)
def test_a_point_encloses_the_known_values(diagram, branch, l, norm, peak, index):
    proof = diagram.at(l, branch)[0].prove()
    (row,) = Report([proof]).rows()["proofs"]
    assert row["h1_norm"][0] - 1e-10 < norm < row["h1_norm"][1] + 1e-10
    assert row["peak"][0] < peak < row["peak"][1] < peak + 1e-4
    assert (row["morse_index"], row["nullity"]) == (index, int(branch != "radial"))
    assert row["positive"]


def test_a_stored_proof_is_proved_again(diagram, tmp_path):
    diagram.proofs[:] = [diagram.at(2, "D1")[0].prove()]
    diagram.save(tmp_path / "disc.h5")
    (proof,) = load(tmp_path / "disc.h5").proofs
    check(proof)
    assert proof.certificate.claim.equation == diagram.proofs.pop().certificate.claim.equation


@pytest.mark.slow
def test_another_radius_a_rough_weight_and_a_nodal_solution():
    """r → r^(1 + l/2) and the radius only scale the solution: ‖∇u‖ by a^(3/2)/R^a, a = 1 + l/2."""
    (u,) = trace(Henon(Disc(3), mode=2), (0, 1.5), depth=0).at(1.5)
    certificate = u.prove().certificate
    low, high = certificate.h1_norm
    assert low < 34.1027912194 * 1.75**1.5 / 3**1.75 < high < low + 1e-2
    assert not certificate.positive


@pytest.mark.slow
def test_a_child_is_joined_to_the_exact_branch_point():
    diagram = trace(Henon(Disc()), (3, 3.5))
    rows = diagram.prove(jobs=1).rows()
    (point,) = rows["bifurcation_proofs"]
    assert point["l"][0] < 4 / KAPPA - 2 < point["l"][1] < point["l"][0] + 1e-6
    assert (point["unique"], point["multiplicity"], point["keeps"]) == (True, 2, ["D2"])
    (child,) = (row for row in rows["branch_proofs"] if row["branch"] == "D2")
    assert (child["born_at"], child["nullity"]) == (point["l"], 1)
    assert child["morse_index"] == [{"l": child["l"], "index": 3}]


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (Henon(Ball()), "not the unit ball"),
        (Henon(Disc(), p=2.5), "integer p"),
        (Henon(Disc(), l=1), "in l"),
        (Henon(Disc("pi")), "rational radius"),
        (Henon(Disc(), p=4, mode=2), "odd p"),
        (Semilinear(Disc(), "lam*exp(u)"), "only on a box"),
    ],
)
def test_what_is_not_proved_is_refused(problem, cause):
    assert cause in unprovable(problem)
