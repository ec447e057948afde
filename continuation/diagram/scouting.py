"""Branches traced side by side, by workers that run ahead of the explorer.

A worker takes the steps that the explorer would take, and the explorer records them in its own
order. So the diagram does not depend on the workers, and what one fails to do is done here.
"""

import pickle
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from continuation.discretisation.equation import Equation
from continuation.engine.atlas import Atlas
from continuation.engine.corrector import residual
from continuation.engine.departures import Departure, Trail, Upcoming
from continuation.engine.explorer import Explorer
from continuation.engine.model import norm
from continuation.engine.point import Point
from continuation.jobs.sharing import dumps, loads
from continuation.jobs.workers import MAX_JOBS, Job, JobFailure, Pool, Workers, open_pool
from continuation.problems.inputs import whole

# All empirical.
PATIENCE_SECONDS = 3.0
MANY_UNKNOWNS = 30_000
"""Workers are started once a trace has taken so long, or has a branch point so large."""

BYTES_PER_UNKNOWN = 4000


def workers_for(jobs: int | None, scheduler: str | None) -> Workers | None:
    """None if all is done in this process."""
    count = None if jobs is None else whole(jobs, "the number of jobs", 1, MAX_JOBS)
    return None if count == 1 and scheduler is None else Workers(count, scheduler)


class Scouting:
    """The explorer's `Scouts`."""

    def __init__(self, equation: Equation, atlas: Atlas, workers: Workers) -> None:
        self._equation, self._atlas, self._workers = equation, atlas, workers
        self._began = time.process_time()
        self._pool: Pool | None = open_pool(workers) if workers.scheduler else None
        self._running: dict[Future[Any], tuple[Departure, Job]] = {}
        self._results: dict[Departure, bytes | JobFailure | None] = {}
        self._failures = 0

    def send(self, upcoming: Upcoming) -> None:
        self._start(upcoming, busy=True)

    def is_pending(self, departure: Departure, upcoming: Upcoming) -> bool:
        self._start(upcoming, busy=False)
        if self._pool and self._results.get(departure, b"") is None:
            if not wait(self._running, timeout=0.5, return_when=FIRST_COMPLETED).done:
                self._pool.watch()
            self._start(upcoming, busy=False)
        return self._results.get(departure, b"") is None

    def trail(self, departure: Departure) -> Trail | None:
        result = self._results.pop(departure, None)
        for future in [f for f, (each, _) in self._running.items() if each is departure]:
            assert self._pool is not None
            self._pool.cancel(future)
            del self._running[future]
        if not isinstance(result, bytes):
            return None
        trail: Trail = loads(result, self._equation)
        # Coordinates are those of eigenvectors, which another machine's library might choose anew.
        points = [step.point for steps in trail.steps.values() for step in steps if step.point]
        return trail if all(_solves(departure, point) for point in points[-1:]) else None

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _pays(self, upcoming: Upcoming, busy: bool) -> bool:
        sizes = (junction.point.model.unknowns for junction in self._atlas.pending())
        is_long = time.process_time() - self._began > PATIENCE_SECONDS
        is_dear = is_long or max(sizes, default=0) > MANY_UNKNOWNS
        return is_dear and len(list(islice(upcoming(), 2))) + busy >= 2

    def _start(self, upcoming: Upcoming, busy: bool) -> None:
        """Take in what has ended, and fill the room. A busy explorer counts as a job."""
        if self._pool is None:
            if not self._pays(upcoming, busy):
                return
            self._pool = open_pool(self._workers)
        for future in [future for future in self._running if future.done()]:
            result = self._results[self._running.pop(future)[0]] = self._pool.collect(future)
            self._failures += isinstance(result, JobFailure)
        if self._failures > 2:  # as with a user's function that cannot be sent
            return
        bare = replace(self._atlas, curves=[], junctions=[], notes=[], depth=None)
        for departure in (each for each in upcoming() if each not in self._results):
            memory = BYTES_PER_UNKNOWN * departure.point.model.unknowns
            job = Job(_follow, (self._equation, bare, departure), memory)
            others = [job for _, job in self._running.values()] + [job] * busy
            if not self._pool.has_room(job, others):
                return
            try:
                self._running[self._pool.submit(job)] = departure, job
            except (pickle.PicklingError, TypeError):
                self._failures += 1
                return
            self._results[departure] = None


def _solves(departure: Departure, point: Point) -> bool:
    frame = departure.frame
    return norm(residual(point)) < 100 * frame.tolerance * frame.scale(point.u)


def _follow(equation: Equation, atlas: Atlas, departure: Departure) -> bytes:
    """The job. Its points are to belong to the sender's equation, not to a copy."""
    with np.errstate(all="ignore"):
        trail = Explorer(atlas, lambda *_: "branch", equation.relative).scout(departure)
    return dumps(trail, equation)
