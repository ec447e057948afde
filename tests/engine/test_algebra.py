"""The engine's linear algebra and groups, against dense computations."""

from functools import partial

import numpy as np
import pytest

from continuation import Box
from continuation.engine.corrector import blocks, correct
from continuation.engine.lanczos import Lanczos
from continuation.engine.linear import gmres
from continuation.engine.model import Block, Failure
from continuation.engine.point import Frame, Point
from continuation.engine.spectrum import compute_spectrum
from continuation.problems.symmetry import box_symmetries, group_of


class Noise:
    unknowns = 300

    def noise(self, count):
        return np.random.default_rng(5).standard_normal((count, self.unknowns))


@pytest.mark.parametrize("seed", range(4))
def test_gmres_meets_its_tolerance(seed):
    random = np.random.default_rng(seed)
    matrix = np.eye(150) + 3 * random.standard_normal((150, 150)) / np.arange(1, 151)
    right = random.standard_normal(150)
    solution = gmres(lambda rows: rows @ matrix.T, right, 1e-9)
    assert np.linalg.norm(matrix @ solution - right) < 2e-9


def test_gmres_reports_a_system_with_no_solution():
    with pytest.raises(Failure):
        gmres(lambda rows: 0 * rows, np.ones(100), 1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_every_negative_eigenvalue_is_found_with_its_multiplicity(seed):
    random = np.random.default_rng(seed)
    values = np.sort(1 - np.repeat(random.uniform(2, 6) / np.arange(1, 101), 3))
    basis = np.linalg.qr(random.standard_normal((300, 300)))[0]
    matrix = basis * values @ basis.T
    block = Block(np.arange(300), lambda rows: rows @ matrix)
    found = compute_spectrum(Noise(), [block], 1e-6).lowest
    count = np.count_nonzero(values < 0.2)
    assert found[:count] == pytest.approx(values[:count], abs=1e-9)


@pytest.mark.parametrize("branch", range(5))
def test_a_warm_start_finds_a_negative_eigenvalue_that_it_lacks(square, branch):
    for point in square._atlas.curves[branch].points[1::5]:
        jacobian = blocks(point)
        whole = compute_spectrum(point.model, jacobian, 1e-6)
        negative = whole.lowest[whole.lowest < 0]
        for block, values in zip(jacobian, whole.values, strict=True):
            for row in np.flatnonzero(values < 0):
                start = whole.vectors.copy()
                start[row, block.index] = 0
                found = compute_spectrum(point.model, jacobian, 4e-4, [start]).lowest
                assert found[: len(negative)] == pytest.approx(negative, abs=2e-6)


def test_the_group_of_the_cube():
    elements = box_symmetries(Box(1, 1, 1))
    group, random = group_of(elements), np.random.default_rng(0)
    assert len(elements) == 2 * 48
    array = random.standard_normal((4, 4, 4))
    for g, h in random.integers(96, size=(50, 2)):
        product = elements[group.table[g][h]].act(array)
        assert np.array_equal(product, elements[g].act(elements[h].act(array)))
        subgroup = group.generated([g, h])
        assert len(group.transversal(subgroup)) * len(subgroup) == 96
        average = array
        for factor in group.factors(subgroup):
            average = np.mean([elements[k].act(average) for k in factor], axis=0)
        assert average == pytest.approx(np.mean([elements[k].act(array) for k in subgroup], axis=0))


def test_a_direction_that_is_offered_twice_makes_no_false_eigenvalue():
    start = np.random.default_rng(0).standard_normal((30, 100))
    solver = Lanczos(lambda rows: rows * np.linspace(1, 2, 100), start)
    for _ in range(2):
        solver.expand(start[:20], keep=30)
    assert 1 - 1e-12 < solver.values.min() < solver.values.max() < 2 + 1e-12


class Scripted:
    """F_u = I, and the residuals have these sizes in turn."""

    unknowns = 1
    group = group_of(box_symmetries(Box(1))[:1])

    def __init__(self, sizes):
        self.sizes = iter(sizes)

    def residual(self, *_):
        return np.array([next(self.sizes)])

    def jacobian(self, *_):
        return [Block(np.arange(1), lambda rows: rows)]


@pytest.mark.parametrize(
    ("sizes", "needs"),
    [
        ([1e-2, 1e-4, 1e-6, 0], "nothing"),
        ([1e-2, 1e-4, 1e-3, 1e-5, 0], "patience"),
        ([1e-2, 1e-4, 8e-3, 1e-5, 0], "a shorter step"),
        ([1e-2, 1e-4, 1e-3, 1e-5, 1e-4, 0], "a shorter step"),
    ],
)
@pytest.mark.parametrize("patient", [False, True])
def test_a_patient_corrector_bears_one_small_rise_of_the_residual(sizes, needs, patient):
    guess = Point(Scripted(sizes), (0,), np.array([1.0, 0.5]), np.array([0.0, 1.0]))
    call = partial(correct, Frame(0, 1, 1e-5), guess, 1e-9, fixed=True, patient=patient)
    if needs == "nothing" or (patient and needs == "patience"):
        assert call().u == pytest.approx(1 - sum(sizes))
    else:
        with pytest.raises(Failure, match="does not converge"):
            call()
