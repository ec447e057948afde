"""Whether a user's function jumps as u changes."""

from collections.abc import Sequence

import numpy as np

from continuation.engine.model import Array
from continuation.problems.domain import Domain
from continuation.problems.sampling import Function, evaluate, samples


def has_jumps(f: Function, domain: Domain, low: float, high: float) -> bool:
    """Whether a function jumps as u changes. At 0 differences blur a close look."""
    spans = np.geomspace(1e-8, 1e8, 500), np.geomspace(1e-4, 1, 40)
    lines = [np.concatenate([-0.92 * heights[::-1], 1.0137 * heights]) for heights in spans]
    return any(
        _jumps_on(f, [coordinate[::3] for coordinate in x], line, parameter)
        for x, _, parameter in samples(domain, low, high, 4, 1)
        for line in lines
    )


def _jumps_on(f: Function, points: Sequence[Array], line: Array, parameter: float) -> bool:
    """A jump is a step that stands alone, and keeps its size when it is magnified three times."""
    u = line + 0 * points[0]
    values = evaluate(f, tuple(c + 0 * u for c in points), u, parameter)
    steps = np.abs(np.diff(values))
    beside = np.maximum(steps[:, :-4], steps[:, 4:]) * 3 + 1e-5 * np.abs(values[:, 2:-3])
    # Rounding makes steps too, as in cos u − 1 near 0; they are far below f's usual size.
    usual = np.nan_to_num(np.abs(values[:, (np.abs(line) > 0.1) & (np.abs(line) < 1)]))
    beside += 1e-6 * np.sort(usual)[:, 3 * usual.shape[1] // 4, None] + 1e-300
    rows, columns = (k[:256] for k in np.nonzero(steps[:, 2:-2] > beside))
    starts, ends, step = line[columns + 2], line[columns + 3], steps[rows, columns + 2]
    for share, change in ((0.4, 0.7), (0.8, 0.2), (0.98, 0.03)):
        if not len(rows):
            break
        u = np.linspace(starts, ends, 14, axis=1)
        near = np.abs(np.diff(evaluate(f, tuple(c[rows] + 0 * u for c in points), u, parameter)))
        largest = np.sort(near)[:, -2:].sum(axis=1)
        alone = (largest >= share * near.sum(axis=1)) & (np.abs(largest - step) < change * step)
        kept = np.flatnonzero(alone)
        place = near[kept].argmax(axis=1)
        rows, step, starts, ends = rows[kept], largest[kept], u[kept, place], u[kept, place + 1]
    return len(rows) > 0
