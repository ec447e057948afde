"""The low end of the Jacobian's spectrum, in every block of the whole space."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from continuation.engine.lanczos import Lanczos
from continuation.engine.model import Array, Block, Failure, Model

REPORTED = 5
"""So many of the lowest eigenvalues are always computed."""

WATCHED = 0.2
"""So is every eigenvalue below this, and in each block the next one, roughly."""

ZERO = 1e-10
"""An eigenvalue counts as negative below −ZERO."""

UNDECIDED = 1e-8
"""The sign of an eigenvalue smaller than this may be that of its error (empirical)."""

GUARDS = 2
MOST_ITERATIONS = 200


@dataclass(frozen=True)
class Spectrum:
    """For each block, its lowest eigenvalues in order, and their derivatives along the branch.

    The blocks share no coordinate, so row k of `vectors` holds the k-th eigenvector of them all.
    `shapes` holds, in the same way, those that the discretisation must resolve.
    """

    values: Sequence[Array]
    vectors: Array
    shapes: Array
    copies: Sequence[int]
    slopes: Sequence[Array] = ()

    @property
    def lowest(self) -> Array:
        return np.sort(np.concatenate(list(map(np.repeat, self.values, self.copies))))

    def differences(self, blocks: Sequence[Block], step: float) -> list[Array]:
        """The slopes, from the Jacobian a small `step` further along."""
        slopes = []
        for block, values in zip(blocks, self.values, strict=True):
            vectors = self.vectors[: len(values), block.index]
            moved = np.einsum("ij,ij->i", vectors, block.apply(vectors))
            slopes.append((moved / np.einsum("ij,ij->i", vectors, vectors) - values) / step)
        return slopes

    def kernel(self, blocks: Sequence[Block], dimension: int) -> Array:
        """The eigenvectors of the eigenvalues nearest to zero; rows of zeros for their copies."""
        ranked = sorted(
            (abs(value), number, row, copy)
            for number, values in enumerate(self.values)
            for row, value in enumerate(values)
            for copy in range(self.copies[number])
        )
        basis = np.zeros((dimension, self.vectors.shape[1]))
        for vector, (_, number, row, copy) in zip(basis, ranked, strict=False):
            if not copy:
                vector[blocks[number].index] = self.vectors[row, blocks[number].index]
        return basis


def compute_spectrum(
    model: Model, blocks: Sequence[Block], tolerance: float, starts: Sequence[Array] = ()
) -> Spectrum:
    """Iterate until residuals are below `tolerance`; eigenvalues are then good to its square.

    `starts` has the vectors of the last point, and perhaps those of the one a like step before it.
    """
    solvers = [Lanczos(block.apply, _start(model, block, starts)) for block in blocks]
    pairs: dict[int, tuple[Array, Array]] = {}
    for _ in range(MOST_ITERATIONS):
        lowest = np.sort(np.concatenate([solver.values[:REPORTED] for solver in solvers]))
        cutoff = max(float(lowest[:REPORTED][-1]), WATCHED)
        wanted = [int(np.searchsorted(s.values, cutoff + 1e-12)) for s in solvers]
        wanted = [
            min(count, max(REPORTED, int(np.searchsorted(solver.values, WATCHED))))
            for count, solver in zip(wanted, solvers, strict=True)
        ]
        for number, (solver, count) in enumerate(zip(solvers, wanted, strict=True)):
            if number in pairs and len(pairs[number][0]) >= count + GUARDS:
                continue
            vectors, residuals = solver.pairs(count + GUARDS)
            if not solver.complete and len(vectors) < count + GUARDS:
                solver.expand(model.noise(2 * count + GUARDS)[count:, blocks[number].index], count)
                pairs.pop(number, None)
                continue
            allowed = _allowed(solver.values[: len(vectors)], count, cutoff, tolerance)
            unsettled = np.einsum("ij,ij->i", residuals, residuals) > allowed**2
            if solver.complete or not unsettled.any():
                pairs[number] = vectors, residuals
            else:
                solver.expand(residuals[unsettled], count + GUARDS)
                pairs.pop(number, None)
        if len(pairs) == len(blocks):
            return _gather(model, blocks, solvers, wanted, pairs)
    raise Failure("the eigenvalues do not converge")


def _start(model: Model, block: Block, starts: Sequence[Array]) -> Array:
    """Two sets are extrapolated. Noise on the guards of one lets in classes that it lacks."""
    if not starts:
        return model.noise(REPORTED + GUARDS)[:, block.index]
    start = starts[0][:, block.index]
    start = start[start.any(axis=1)]
    if len(starts) > 1:
        older = starts[1][:, block.index]
        change = start - (start @ older.T) @ older
        return np.asarray(start + change * (np.linalg.norm(change, axis=1, keepdims=True) < 0.1))
    noise = model.noise(GUARDS + 1)[1:, block.index][: len(start)]
    noise = noise - (noise @ start.T) @ start  # most of it lies along the vectors that are known
    start[-GUARDS:] += 0.2 * noise / (np.linalg.norm(noise, axis=1, keepdims=True) + 1e-12)
    return start


def _allowed(values: Array, wanted: int, cutoff: float, tolerance: float) -> Array:
    """Residuals small enough for the signs of the wanted values, and to keep guards above them."""
    allowed = np.minimum(tolerance, 0.01 * np.sqrt(np.abs(values)) + 1e-7)
    # Values from 1 upwards accumulate there, and no iteration would separate them.
    allowed[values > 0.999] = 1e-2
    room = np.maximum(0.2 * (values[wanted:] - cutoff), 10 * tolerance)
    allowed[wanted:] = np.maximum(allowed[wanted:], np.minimum(room, 0.02))
    allowed[wanted + 1 :] = np.maximum(allowed[wanted + 1 :], 0.03)
    return np.asarray(allowed * np.maximum(1.0, np.abs(values) / 10))


def _gather(
    model: Model,
    blocks: Sequence[Block],
    solvers: Sequence[Lanczos],
    wanted: Sequence[int],
    pairs: dict[int, tuple[Array, Array]],
) -> Spectrum:
    vectors = np.zeros((max(wanted) + GUARDS, model.unknowns))
    shapes = np.zeros((max(wanted), model.unknowns))
    for number, (block, solver, count) in enumerate(zip(blocks, solvers, wanted, strict=True)):
        found, residuals = (rows[: count + GUARDS] for rows in pairs[number])
        vectors[: len(found), block.index] = found
        # One step of the power method on the compact part removes the roughness of the start.
        compact = 1 - solver.values[:count]
        count = int(np.count_nonzero(compact > 0.05))
        shapes[:count, block.index] = found[:count] - residuals[:count] / compact[:count, None]
    values = [solver.values[: count + 1] for solver, count in zip(solvers, wanted, strict=True)]
    return Spectrum(values, vectors, shapes, [block.copies for block in blocks])
