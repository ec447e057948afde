"""The spectral gap of small matrices T = [[A, B], [Bᵀ, C]], of which it sees only A and BBᵀ."""

from dataclasses import replace

import numpy as np
import pytest
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import lower, upper
from verification.bounds import gap as gaps
from verification.bounds.gap import Compression, lowest_eigenvalue, spectral_gap


def compression(matrix, kept, defect=0.0):
    matrix = np.array(matrix, dtype=float)
    low, coupling, high = matrix[:kept, :kept], matrix[:kept, kept:], matrix[kept:, kept:]
    largest = arb(np.linalg.eigvalsh(high).max(initial=0))
    balls = Ball.exact(low), Ball.exact(coupling @ coupling.T)
    return Compression(*balls, largest, arb(1), arb(defect), arb(0))


def assert_true(gap, matrix, critical=0):
    values = np.linalg.eigvalsh(matrix)
    width = lower(gap.width) - 1e-12
    assert width > 0
    assert (values >= 1 + width).sum() >= gap.index
    assert (values > 1 - width).sum() <= gap.index + critical


@pytest.mark.parametrize(
    ("matrix", "kept"),
    [
        ([[0.6, 0.25], [0.25, 0.39]], 1),
        ([[0.0, 0], [0, 0.6]], 1),
        ([[1.1, 0], [0, 0]], 1),
        ([[0.7]], 0),
    ],
    ids=["coupling", "high modes", "an eigenvalue above", "no low mode"],
)
@pytest.mark.parametrize("error", [0, 0.01, -0.01])
def test_each_part_of_the_operator_can_decide_the_gap(matrix, kept, error):
    gap = spectral_gap([[compression(matrix, kept, abs(error))]])
    assert_true(gap, matrix + error * np.eye(len(matrix)))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("critical", [0, 1])
def test_one_gap_holds_on_the_whole_chord_between_two_corners(seed, critical):
    rng = np.random.default_rng(seed)
    middle = np.diag([3, 1.5, 1 if critical else 0.6, 0.4, 0.1, 0.05])
    corners = [middle + (noise + noise.T) / 60 for noise in rng.normal(size=(2, 6, 6))]
    gap = spectral_gap([[compression(corner, 4) for corner in corners]], critical)
    assert gap.index == 2
    for share in np.linspace(0, 1, 5):
        assert_true(gap, share * corners[0] + (1 - share) * corners[1], critical)


def test_the_guesses_for_small_and_large_matrices_give_one_gap(monkeypatch):
    noise = np.random.default_rng(0).normal(size=(5, 5)) / 60
    blocks = [[compression(np.diag([3, 1.5, 0.6, 0.01, 0.1]) + noise + noise.T, 4)]]
    small = spectral_gap(blocks)
    monkeypatch.setattr(gaps, "SMALL", 3)
    large = spectral_gap(blocks)
    assert (small.index, lower(small.width)) == (large.index, pytest.approx(lower(large.width)))


def test_the_indices_of_blocks_add():
    blocks = [[compression([[value, 0], [0, 0]], 1)] for value in (3, 1.25, 0.5)]
    gap = spectral_gap(blocks)
    assert (gap.index, lower(gap.width)) == (2, pytest.approx(0.25))


def test_two_equal_eigenvalues_are_not_taken_for_one():
    block = [compression([[1.0, 0], [0, 0]], 1)]
    assert not spectral_gap([block, block], critical=1).width > 0
    assert spectral_gap([block, block], critical=2).width > 0.9


def test_lapack_is_not_trusted(monkeypatch):
    matrix = np.diag([1.1, 0.0])
    monkeypatch.setattr(
        gaps, "_float_spectrum", lambda _: (np.array([1.1]), np.array([[1.3], [0]]))
    )
    assert_true(spectral_gap([[compression(matrix, 2)]]), matrix)
    monkeypatch.setattr(np.linalg, "eigvalsh", lambda *_, **__: [5.0])
    monkeypatch.setattr(np.linalg, "cholesky", lambda *_, **__: np.eye(2))
    assert lowest_eigenvalue(Ball.exact(matrix)) <= 0


@pytest.mark.parametrize(
    ("known", "unknown", "high"), [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.5, 0.3, 0.4)]
)
def test_smoothing_bounds_the_image_of_a_high_mode(known, unknown, high):
    """−Δ = diag(1, 100), and in L² the potential is a matrix of which q̃ has only a part."""
    q = np.array([[0, known + unknown], [known + unknown, high]])
    image = np.hypot(q[0, 1], q[1, 1] / 10)
    block = replace(
        compression([[0, known / 10], [known / 10, 0]], 1),
        sup=arb(np.linalg.norm(q, 2)),
        cutoff=arb(100),
        leak=arb(unknown),
    )
    assert image * (1 - 1e-12) <= upper(block.smoothing()) < 1.02 * image
