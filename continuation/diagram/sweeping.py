"""Solutions on a fine grid of the parameter, found together since that is quicker."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from continuation.diagram.branch import Branch
from continuation.diagram.solution import Solution
from continuation.discretisation.equation import Equation
from continuation.engine.lookup import straddle
from continuation.engine.model import Failure
from continuation.engine.point import Frame, Point
from continuation.engine.sweep import sweep
from continuation.jobs.sharing import dumps, loads
from continuation.jobs.workers import Job, Workers, run_jobs

# All empirical.
FEWEST_VALUES = 12
STRETCH = 40
"""About so many solutions are found in a row. The rows do not depend on the workers."""

WORTH_WORKERS = 600_000
"""Unknowns, over all the solutions."""

Stretch = tuple[Branch, list[Point], list[float]]
Found = list[tuple[Point, float]] | None


@contextmanager
def swept(
    branches: Sequence[Branch],
    values: Sequence[float],
    progress: Callable[[float, str], object] | None = None,
    jobs: int | None = 1,
) -> Iterator[None]:
    """In this block, `at` has the solutions of these branches at these values at hand."""
    distinct = sorted(set(values))
    many = [b for b in branches if len(distinct) >= FEWEST_VALUES and b.problem.solvable]
    stretches = [stretch for branch in many for stretch in _stretches(branch, distinct)]
    results: dict[int, Found] = {}
    for number, found in _solved(stretches, jobs):
        results[number] = found
        if progress:
            progress(len(results) / len(stretches), stretches[number][0].name)
    lost = {(s[0], v) for k, s in enumerate(stretches) if results[k] is None for v in s[2]}
    try:
        for number, (branch, _, _) in enumerate(stretches):
            for point, peak in results[number] or ():
                if (branch, point.parameter) not in lost:
                    u = Solution(branch._equation, branch._frame, branch.name, point, peak=peak)
                    branch._at_hand.setdefault(point.parameter, []).append(u)
        yield
    finally:
        for branch in many:
            branch._at_hand.clear()


def _stretches(branch: Branch, values: list[float]) -> Iterator[Stretch]:
    points = [solution._point for solution in branch.solutions]
    stored = {point.parameter for point in points}
    start, passed = 0, list[float]()
    for end, (first, last) in enumerate(pairwise(points), 1):
        passed += (v for v in values if straddle(first, last, v) and v not in stored)
        if len(passed) >= STRETCH or (passed and last is points[-1]):
            yield branch, points[start : end + 1], sorted(set(passed))
            start, passed = end, []


def _solve(equation: Equation, frame: Frame, points: list[Point], values: list[float]) -> Found:
    try:
        with np.errstate(all="ignore"):
            return [
                (p, Solution(equation, frame, "", p).peak) for p in sweep(frame, points, values)
            ]
    except Failure:  # `at` tries each value alone, and names the one that fails
        return None


def _job(equation: Equation, *arguments: Any) -> bytes:
    return dumps(_solve(equation, *arguments), equation)


def _solved(stretches: list[Stretch], jobs: int | None) -> Iterator[tuple[int, Found]]:
    calls = [(b._equation, b._frame, points, values) for b, points, values in stretches]
    work = [points[-1].model.unknowns * len(values) for _, points, values in stretches]
    if jobs == 1 or sum(work) < WORTH_WORKERS:
        yield from ((number, _solve(*call)) for number, call in enumerate(calls))
        return
    memory = 4000 * max(points[-1].model.unknowns for _, points, _ in stretches)
    order = sorted(range(len(calls)), key=lambda k: -work[k])  # so that the workers end together
    for place, result in run_jobs([Job(_job, calls[k], memory) for k in order], Workers(jobs)):
        number, is_done = order[place], isinstance(result, bytes)
        yield number, loads(result, calls[number][0]) if is_done else _solve(*calls[number])
