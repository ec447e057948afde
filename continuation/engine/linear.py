"""Linear systems: by GMRES, or by elimination where they are small."""

from math import hypot

import numpy as np

from continuation.engine.model import Array, Failure, Operator, norm

DENSE = 80
"""Up to this many unknowns it is quicker to form the matrix (empirical)."""

MOST_ITERATIONS = 400


def solve(apply: Operator, right: Array, tolerance: float) -> Array:
    """An x with ‖Ax − right‖ ≤ tolerance, or as near to that as rounding allows."""
    if norm(right) <= tolerance:
        return np.zeros_like(right)
    if len(right) > DENSE:
        return gmres(apply, right, tolerance)
    matrix = apply(np.eye(len(right))).T
    try:
        return np.asarray(np.linalg.solve(matrix, right), dtype=float)
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.lstsq(matrix, right, rcond=None)[0], dtype=float)


def gmres(apply: Operator, right: Array, tolerance: float) -> Array:
    """GMRES without restarts (Saad and Schultz, 1986).

    SciPy's would do, but importing it takes longer than tracing a diagram on the segment.
    """
    limit = min(len(right), MOST_ITERATIONS)
    size = norm(right)
    tolerance = max(tolerance, 1e-14 * size)
    basis = np.empty((min(limit, 32) + 1, len(right)))
    basis[0] = right / size
    columns: list[list[float]] = []
    rotations: list[tuple[float, float]] = []
    reduced = [size]
    for k in range(limit):
        known = basis[: k + 1]
        vector = apply(known[k:])[0]
        overlap = known @ vector
        vector -= overlap @ known
        again = known @ vector
        vector -= again @ known
        height = norm(vector)
        column = (overlap + again).tolist()
        for i, (cosine, sine) in enumerate(rotations):
            upper, lower = column[i : i + 2]
            column[i : i + 2] = cosine * upper + sine * lower, cosine * lower - sine * upper
        diagonal = hypot(column[k], height)
        if not diagonal > 0:
            break
        cosine, sine = column[k] / diagonal, height / diagonal
        rotations.append((cosine, sine))
        columns.append([*column[:k], diagonal])
        reduced[k:] = cosine * reduced[k], -sine * reduced[k]
        if abs(reduced[-1]) <= tolerance:
            break
        if k + 1 == len(basis):
            basis = np.concatenate([basis, np.empty_like(basis)])
        basis[k + 1] = vector / height
    if not abs(reduced[-1]) <= max(tolerance, 0.1 * size):
        raise Failure("the linear solver does not converge")
    triangle = np.zeros((len(columns), len(columns)))
    for k, column in enumerate(columns):
        triangle[: k + 1, k] = column
    solution: Array = np.linalg.solve(triangle, reduced[:-1]) @ basis[: len(columns)]
    return solution
