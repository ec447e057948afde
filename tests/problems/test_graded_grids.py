"""Narrow solutions on graded grids, against plain polynomials and Pohozaev's identity."""

from itertools import permutations

import h5py
import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss

from continuation import Box, Henon, InputError, load, trace
from continuation.diagram.solution import Mode
from continuation.discretisation.box.grading import graded_basis, mirror, overlaps, stretched
from continuation.discretisation.box.legendre import integrated
from continuation.discretisation.shared.scaled_henon import absolute_power
from continuation.storage import records
from continuation.storage.packing import packing

slow = pytest.mark.slow


def pohozaev_defect(u, p=3):
    """½∮(x − x0)·n u_n² = ((d + l)/(p + 1) − (d − 2)/2)‖∇u‖², on the unit square or cube."""
    d, (t, weights), step = u.problem.box.dimension, leggauss(300), 1e-6
    flux = 0.0
    for axis in range(d):
        axes = [[step, 1 - step] if k == axis else (t + 1) / 2 for k in range(d)]
        squares = np.moveaxis((u.grid(*axes) / step) ** 2, axis, 0).sum(axis=0)
        for _ in range(d - 1):
            squares = squares @ weights / 2
        flux += squares / 4
    return flux / (((d + u.parameter) / (p + 1) - (d - 2) / 2) * u.h1_norm**2) - 1


@pytest.fixture(scope="module")
def narrow():
    return trace(Henon(Box(1, 1), 10), (0, 0.3))


@pytest.mark.parametrize("clusters", [((0.25, 0.05),), ((0.125, 0.02), (0.5, 0.1), (0.875, 0.02))])
def test_a_graded_axis_has_the_modes_of_a_string(clusters):
    assert graded_basis(96, clusters)[0].eigenvalues[:3] == pytest.approx(
        (np.pi * np.arange(1, 4)) ** 2, rel=1e-10
    )
    for other in ((), mirror(clusters)):
        assert np.abs(overlaps(96, other, 96, clusters)[:3, :3]) == pytest.approx(
            np.eye(3), abs=1e-8
        )


@pytest.mark.parametrize("other", [(), ((0.5, 0.2),), ((0.75, 0.1),), ((0.125, 0.3),)])
@pytest.mark.parametrize("own", [((0.25, 0.1),), ((0.875, 0.2),)])
def test_overlaps_that_come_from_a_mirror_or_a_transpose_have_the_right_signs(own, other):
    t, weights = leggauss(400)

    def functions(size, clusters):
        places = stretched(clusters, (t + 1) / 2)[0]
        return integrated(places, size) @ graded_basis(size, clusters)[0].forward

    for first, second in permutations([(24, own), (32, other)]):
        direct = functions(*first).T * weights / 2 @ functions(*second)
        assert overlaps(*first, *second) == pytest.approx(direct, abs=1e-6)


@pytest.mark.parametrize("exponent", [0.5, 1.0, 2.0, 3.0, 4.0, 7.0, 9.0, 9.5, 19.0, 64.0, 65.0])
def test_a_power_by_products(exponent):
    u = np.array([-1.7, -0.2, 0.0, 1.3])
    assert absolute_power(u, exponent) == pytest.approx(abs(u) ** exponent, rel=1e-13)
    assert u[0] == -1.7


def test_a_narrow_peak_needs_few_polynomials(narrow):
    solutions = narrow.at(0.3)
    assert [(u.branch, u.morse_index) for u in solutions] == [
        ("symmetric", 3),
        ("axial", 2),
        ("diagonal", 1),
    ]
    assert narrow.notes == []
    for u in solutions:
        assert max(u._model.size) <= 96
        assert abs(pohozaev_defect(u, 10)) < 1e-6


def test_plain_polynomials_agree(narrow):
    (u,) = narrow.at(0.3, "axial")
    plain, x = u.refined(224), np.linspace(0, 1, 41)
    assert (plain.h1_norm, plain.peak) == pytest.approx((u.h1_norm, u.peak), rel=1e-5)
    assert plain.asymmetry == pytest.approx(u.asymmetry, rel=1e-5)
    for function in (plain, Mode(u.problem, u.coefficients)):
        assert function.grid(x, x) == pytest.approx(u.grid(x, x), abs=1e-4 * u.peak)


def test_a_packed_file_gives_the_solutions_back_and_goes_on(narrow, tmp_path, monkeypatch):
    narrow.save(tmp_path / "whole.h5")
    monkeypatch.setattr(records, "LARGE", 0)
    narrow.save(tmp_path / "packed.h5")
    with h5py.File(tmp_path / "packed.h5") as packed, h5py.File(tmp_path / "whole.h5") as whole:
        shares = [
            len(packed[name]) / len(whole[name])
            for name in (f"branches/{k}/coefficients" for k in range(3))
        ]
    assert shares == pytest.approx([1 / 8, 1 / 2, 1 / 2], rel=0.06)
    stored = load(tmp_path / "packed.h5")
    for one, other in zip(narrow.branches, stored.branches, strict=True):
        for u, v in zip(one.solutions, other.solutions, strict=True):
            assert v(0.41, 0.33) == pytest.approx(u(0.41, 0.33), rel=1e-12)
    assert len(trace(stored.problem, (0, 0.32), resume=stored).at(0.32)) == 3


@pytest.mark.parametrize(("entry", "value"), [(0, 0.25), (0, 7.0), (1, 1e-30), (1, -1.0)])
def test_a_grid_that_no_trace_makes_is_refused(narrow, tmp_path, entry, value):
    narrow.save(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        file["branches/0/grading"][-1, 0, 0, entry] = value
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "a.h5")


@pytest.mark.parametrize("seed", range(12))
def test_packing_keeps_one_number_for_each_dimension_of_a_fixed_space(seed):
    from continuation.problems.symmetry import box_symmetries, group_of

    random, everything = np.random.default_rng(seed), box_symmetries(Box(1, 1, 1))
    elements = tuple(
        everything[g] for g in group_of(everything).generated(random.integers(96, size=2))
    )
    units = np.eye(64).reshape(-1, 4, 4, 4)
    projection = np.mean([g.act(units) for g in elements], axis=0).reshape(64, 64)
    fixed, layout = (
        (random.normal(size=64) @ projection).reshape(4, 4, 4),
        packing((4,) * 3, elements),
    )
    assert len(layout.kept) == round(np.trace(projection))
    assert layout.unpack(layout.pack(fixed)) == pytest.approx(fixed, abs=1e-14)


@slow
def test_the_cube_to_the_end_of_its_usual_range():
    diagram = trace(Henon(Box(1, 1, 1)), (0, 8), depth=1, jobs=2)
    assert not any(branch.failed for branch in diagram.branches)
    assert diagram.at(4, "vertex")[0].h1_norm == pytest.approx(56.64485, abs=1e-5)
    assert max(abs(pohozaev_defect(u)) for u in diagram.at(8)) < 1e-3
    vertex = diagram.at(2, "vertex")[0]
    low, high = vertex.prove().certificate.h1_norm
    assert vertex.h1_norm - 0.01 < low < vertex.h1_norm < high < vertex.h1_norm + 0.01
