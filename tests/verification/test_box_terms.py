"""Each error term on a box, where the grid is so coarse or the error so large that it decides."""

import tracemalloc
from dataclasses import replace
from fractions import Fraction as F
from functools import reduce
from itertools import product

import numpy as np
import pytest
from flint import arb
from numpy.polynomial import legendre
from scipy.special import jv

from verification import Claim, Effort, Equation, NotProved, Symmetry
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import lower, upper
from verification.bounds.box import extrema
from verification.bounds.box.grid import Axis, Grid, wave_error
from verification.bounds.box.modes import Modes
from verification.bounds.box.residual import BoxField
from verification.bounds.interface import Snapshot
from verification.bounds.models import model_of
from verification.claims.box_group import trivial_group

from .exact_balls import contains, rationals
from .segment_rule import SIDE, WEIGHTS, X, expansion, mode_norms, norm, orthonormal, sines

SEGMENT = Equation((F(SIDE),), (F(0),), 3)


def model_with(modes, size=12):
    effort = Effort(40, (np.pi * (modes + 0.999) / SIDE) ** 2)
    return model_of(Claim(SEGMENT, (F(1),) * 2, trivial_group(1), np.ones((1, size)), effort))


def field_of(model, polynomial=np.zeros_like, degree=0, plain=0.0, rough=0.0, spare=0):
    nodes = SIDE * np.array([float(t) for t in model.grid.axes[0].nodes])
    errors = map(arb, (plain + rough, plain, rough))
    return BoxField(
        model.grid, model.modes, Ball.exact(polynomial(nodes)), (degree,), *errors, (spare,)
    )


@pytest.mark.parametrize("seed", range(12))
def test_extrema_between_the_nodes_of_a_coarse_grid(seed, monkeypatch):
    monkeypatch.setitem(extrema.MAX_INTERVALS, 1, 9)
    coefficients = np.random.default_rng(seed).normal(size=5) * np.arange(1, 6) ** 2
    found = extrema.Extrema(Ball.exact(coefficients))
    values = expansion(coefficients, SIDE * (1 + np.cos(np.linspace(0, np.pi, 9 * 2000))) / 2)
    assert np.abs(values).max() <= upper(found.sup())
    assert -values.min() <= upper(found.depth())
    assert (np.abs(values).reshape(9, -1).max(axis=1) <= found.cell_heights()).all()
    assert float(found.peak()) == pytest.approx(np.abs(values).max(), rel=1e-6)


@pytest.mark.parametrize(("k", "degree"), [(1, 9), (2, 19), (5, 59)])
def test_wave_error_is_near_the_first_chebyshev_coefficient_that_is_left_out(k, degree):
    """That is 2·J_(degree+1)(kπ/2), and no polynomial comes nearer than π/4 times it."""
    coefficient = 2 * jv(degree + 1, k * np.pi / 2)
    assert coefficient <= upper(wave_error([k], [degree])) + 1e-300 or coefficient < 1e-15
    assert upper(wave_error([k], [degree])) < 1.4 * coefficient + 1e-15


def test_wave_error_says_no_more_than_1_where_its_formula_overflows():
    assert wave_error([1103], [700]) == wave_error([5], [-1]) == 1


def test_wave_means_on_a_grid_that_is_too_coarse_for_the_waves():
    grid = Grid(model_with(1).space, (Axis(4, None),), (1,))
    nodes = SIDE * np.array([float(t) for t in grid.axes[0].nodes])
    means = grid.wave_means(Ball.exact(orthonormal(3, nodes)), [3], arb(1), [3], sines=True)
    true = np.sin(np.pi * np.outer(range(3), X) / SIDE) @ (WEIGHTS * orthonormal(3)) / SIDE
    assert np.abs(means.mid - true).max() > 1e-4
    assert (np.abs(means.mid - true) <= means.rad).all()


def test_a_polynomial_whose_square_the_grid_cannot_integrate_is_refused():
    model = model_with(1)
    with pytest.raises(NotProved, match="too coarse"):
        field_of(model, degree=model.grid.axes[0].points)


@pytest.mark.parametrize(
    ("terms", "parity"),
    [([[1, 0, 1, 0]], 0), ([[0, 1, 0, 1]], 1), ([[1, 0, 0, 1]], None), ([[1, 0], [0, 1]], None)],
)
def test_half_a_grid_serves_only_modes_of_one_parity(terms, parity):
    half = Grid(model_with(1).space, (Axis(8, 0),), (4,))
    assert half.like(np.array(terms)).axes[0].parity == parity


def test_the_low_modes_their_height_and_their_matrix():
    modes = Modes(SEGMENT.domain, (1,), 1e6)
    assert upper(modes.cutoff) == pytest.approx((2 * np.pi / SIDE) ** 2)
    assert upper(modes.height_squared) == pytest.approx(2 / SIDE * (SIDE / np.pi) ** 2)
    matrix = modes.fixed_block(trivial_group(1)).matrix(Ball(np.zeros(3), np.full(3, 0.5)))
    assert matrix.rad >= 1  # the means of f and of f·cos(2πx/a) may be ½ and −½


@pytest.mark.parametrize("which", ["all", "swap", "odd under a mirror"])
def test_a_block_is_an_orthonormal_basis_of_the_fixed_space(which):
    """On the square, with the modes below (4, 1). The matrix of the function 1 is I."""
    square = Equation((F(1),) * 2, (F(1, 2),) * 2, 2)
    group, dimension = {
        "all": (square.symmetries(), 2),
        "swap": (trivial_group(2) | {Symmetry((1, 0), (False, False), 1)}, 5),
        "odd under a mirror": (trivial_group(2) | {Symmetry((0, 1), (True, False), -1)}, 3),
    }[which]
    one = Ball.exact(np.outer(*[np.eye(7)[0]] * 2))
    matrix = Modes(square.domain, (3, 3), 1e6).fixed_block(group).matrix(one)
    assert matrix.mid == pytest.approx(np.eye(dimension))


def exact_matrix(block, cosines):
    """In rationals, before the basis functions are scaled."""
    total = np.zeros((len(block),) * 2, dtype=object)
    for images, signs in zip(block.wavenumbers, block.signs, strict=True):
        for row, column in np.ndindex(total.shape):
            i, j = block.wavenumbers[0, :, row], images[:, column]
            for choice in product((1, -1), repeat=len(i)):
                term = cosines[tuple(abs(i - choice * j))]
                total[row, column] += int(np.prod(choice) * signs[column]) * term
    return total


@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize("swaps", [False, True])
def test_a_matrix_has_the_error_of_all_its_cosines(axes, swaps):
    cube = Equation((F(1),) * axes, (F(0),) * axes, 2)
    group = cube.symmetries() if swaps else trivial_group(axes)
    block, shape = Modes(cube.domain, (3,) * axes, 1e6).fixed_block(group), (7,) * axes
    rng = np.random.default_rng(axes)
    floats = rng.normal(size=shape) * 10.0 ** rng.integers(-3, 1, shape)
    block = replace(block, norms=Ball.exact(np.ones(len(block))))
    assert contains(block.matrix(Ball.exact(floats)), exact_matrix(block, rationals(floats)))
    worst = reduce(np.multiply.outer, [np.array([1, 1, -1, -1, -1, -1, -1])] * axes)
    assert contains(block.matrix(Ball(0 * floats, np.ones(shape))), exact_matrix(block, worst))


def test_the_rounding_of_cosines_that_cancel():
    block = Modes(Equation((F(1),) * 2, (F(0),) * 2, 2).domain, (1, 1), 1e6).fixed_block(
        trivial_group(2)
    )
    cosines = np.array([[1.0, 0, 1.0], [0, 0, 0], [2.0**-55, 0, -(2.0**-55)]])
    assert contains(block.matrix(Ball.exact(cosines)), exact_matrix(block, rationals(cosines)))


@pytest.mark.parametrize("shape", [(7, 6), (6, 7)])
def test_a_table_with_too_few_cosines_gives_no_matrix(shape):
    square = Equation((F(1),) * 2, (F(0),) * 2, 2)
    block = Modes(square.domain, (3, 3), 1e6).fixed_block(trivial_group(2))
    with pytest.raises(IndexError):
        block.matrix(Ball.exact(np.ones(shape)))


def test_a_small_block_of_many_modes_takes_little_memory():
    cube = Equation((F(1),) * 3, (F(1, 2),) * 3, 2)
    block = Modes(cube.domain, (24,) * 3, 1e6).fixed_block(cube.symmetries())
    cosines = Ball.exact(np.ones((49,) * 3))
    tracemalloc.start()
    block.matrix(cosines)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 260 * len(block) ** 2  # what `Cost` allows


def assert_covers(field, function, modes, within):
    bound, true = field.residual(), mode_norms(function, modes)
    for name, value in true.items():
        assert value * (1 - 1e-9) <= upper(getattr(bound, name)), name
    assert upper(bound.dual) < within * true["dual"]


def test_the_plain_error_of_a_residual_may_be_the_first_mode():
    field = field_of(model_with(3), plain=1)
    assert_covers(field, sines(1)[0], 3, 1.001)
    assert upper(field.dual_error) == pytest.approx(SIDE / np.pi)


@pytest.mark.parametrize("degree", [2, 8, 20])
def test_the_rough_error_of_a_residual_may_be_the_next_legendre_polynomial(degree):
    field = field_of(model_with(3), rough=1, spare=degree - 1)
    assert_covers(field, orthonormal(degree), 3, 2.5)
    assert mode_norms(orthonormal(degree), 3)["dual"] <= upper(field.dual_error)


def test_a_residual_in_the_modes_that_are_computed():
    field = field_of(model_with(3), lambda x: expansion([1.0, 2.0], x), 3)
    assert_covers(field, expansion([1.0, 2.0]), 3, 1.001)


@pytest.mark.parametrize("modes", [1, 30])
def test_a_residual_beyond_the_modes_that_are_computed(modes):
    field = field_of(model_with(modes, size=2), lambda x: orthonormal(30, x), 30)
    assert_covers(field, orthonormal(30), modes, 12)


@pytest.mark.parametrize(("plain", "rough", "spare"), [(1, 0, 9), (0, 1, 1)])
def test_an_error_that_meets_the_other_factor_of_a_pairing(plain, rough, spare):
    bubble = expansion([1.0])
    error = bubble / norm(bubble) if plain else orthonormal(2)
    field = field_of(model_with(1), np.ones_like, plain=plain, rough=rough, spare=spare)
    for sign in (0.999999, -0.999999):
        assert field.pairing(Ball.exact([1.0])).contains(WEIGHTS @ ((1 + sign * error) * bubble))


def test_a_defect_scales_every_error():
    field = field_of(model_with(1), np.ones_like, plain=1, rough=2)
    defect = field.defect(Ball.exact([SIDE**2]), arb(-3))
    assert defect.polynomial.mid == pytest.approx(2 + 3)
    assert [upper(x) for x in (defect.plain, defect.rough, defect.error)] == [3, 6, 9]


def operator(q, count):
    modes = sines(count) / (np.pi * np.arange(1, count + 1) / SIDE)[:, None]
    return modes * (WEIGHTS * q) @ modes.T


@pytest.mark.parametrize(
    ("error", "kind", "spare", "modes"),
    [
        (sines(1)[0] ** 2, "plain", 0, 40),
        (orthonormal(2), "rough", 1, 40),
        (orthonormal(18), "rough", 17, 1),
    ],
    ids=["plain", "rough", "between low and high modes"],
)
def test_the_defect_covers_what_an_error_of_q_does_to_the_operator(error, kind, spare, modes):
    model = model_with(modes)
    potential = model.potential(field_of(model, spare=spare, **{kind: norm(error)}))
    matrix = operator(error, 60)
    matrix[modes:, modes:] = 0
    assert 1e-5 < np.linalg.norm(matrix, 2) <= upper(potential.defect)
    assert norm(error * sines(1)[0]) * SIDE / np.pi <= upper(potential.leak) * (1 + 1e-12)


def test_the_matrices_of_a_polynomial_potential():
    def q(x):
        return legendre.legval(2 * x / SIDE - 1, [3, 1, -2, 1])

    model = model_with(4)
    snapshot = Snapshot(model.potential(field_of(model, q, 3)), *[arb(7)] * 4)
    found = model.compress(snapshot, *model.blocks(None))
    assert found.low.mid == pytest.approx(operator(q(X), 4), abs=1e-12)
    linear = operator(q(X), 4) * np.pi * np.arange(1, 5) / SIDE
    escaped = operator(q(X) ** 2, 4) - linear @ linear.T
    assert found.coupling.mid * lower(found.cutoff) == pytest.approx(escaped, abs=1e-11)


def test_a_potential_that_is_not_quite_invariant_is_averaged():
    square = Equation((F(1),) * 2, (F(0),) * 2, 3)
    group = trivial_group(2) | {Symmetry((1, 0), (False, False), 1)}
    model = model_of(Claim(square, (F(1),) * 2, group, np.ones((1, 1, 1)), Effort(1, 30.0)))
    x = np.array([float(t) for t in model.grid.axes[0].nodes])
    field = model.at(Ball.exact([[0.0]]), arb(1)).potential()
    lopsided, mean = (
        model.potential(replace(field, values=Ball.exact(np.add.outer(a * x, b * x)))).cosines.mid
        for a, b in [(2, 0), (1, 1)]
    )
    assert lopsided == pytest.approx(mean, abs=1e-13)
