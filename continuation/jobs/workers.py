"""Independent jobs, sent through joblib to local processes or to a Dask cluster.

`joblib.Parallel` gives up all its jobs when one worker dies, so joblib's executors are driven
directly here, one future for each job.
"""

import atexit
import gc
import os
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing.util import Finalize
from typing import Any, Protocol

from continuation.errors import InputError
from continuation.jobs.forking import interrupts_held, server
from continuation.jobs.resources import available_cores, available_memory
from continuation.jobs.threads import THREAD_VARIABLES

MAX_JOBS = 1024
WORKER_MEMORY = 150 * 2**20  # an idle worker with its libraries loaded
IDLE_SECONDS = 300  # an unused worker process ends after this long


@dataclass(frozen=True)
class Workers:
    """Where jobs run: at most `jobs` at once (default: all cores), here or on a Dask cluster."""

    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and not 1 <= self.jobs <= MAX_JOBS:
            raise InputError(f"the number of jobs must be from 1 to {MAX_JOBS}, not {self.jobs}")


@dataclass(frozen=True)
class Job:
    """The call `function(*arguments)`, expected to need `memory` bytes."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    memory: int = 0


@dataclass(frozen=True)
class JobFailure:
    """The result of a job that raised an exception or lost its worker."""

    reason: str


DEAD_WORKER = JobFailure(
    "its worker died, perhaps for want of memory; the same command tries it again"
)


class Pool(Protocol):
    def has_room(self, job: Job, running: Sequence[Job]) -> bool:
        """Whether `job` may start beside those that are running."""

    def submit(self, job: Job) -> Future[Any]: ...

    def collect(self, future: Future[Any]) -> Any:
        """The job's result, or a JobFailure."""

    def cancel(self, future: Future[Any]) -> None:
        """Give up a job whose result is no longer wanted."""

    def watch(self) -> None:
        """Raise if the running jobs can no longer finish."""

    def close(self) -> None:
        """Stop whatever is still running."""


def run_jobs(jobs: Sequence[Job], workers: Workers) -> Iterator[tuple[int, Any]]:
    """Start the jobs in order, and yield (index, result or JobFailure) as each one finishes."""
    if not jobs:
        return
    waiting = deque(range(len(jobs)))
    running: dict[Future[Any], int] = {}
    finished: list[tuple[int, Any]] = []
    with closing(open_pool(workers)) as pool:
        while waiting or running or finished:
            while waiting and (
                not running or pool.has_room(jobs[waiting[0]], [jobs[i] for i in running.values()])
            ):
                index = waiting.popleft()
                running[pool.submit(jobs[index])] = index
            # Only now, so that the workers are busy while the caller saves these results.
            yield from finished
            done, _ = wait(running, timeout=0.5, return_when=FIRST_COMPLETED)
            finished = [(running.pop(future), pool.collect(future)) for future in done]
            if running and not done:
                pool.watch()


def open_pool(workers: Workers) -> Pool:
    if workers.scheduler is None:
        return LocalPool(workers.jobs)
    from continuation.jobs.cluster import ClusterPool

    return ClusterPool(workers.scheduler, workers.jobs)


# The thread count of BLAS and the precision of Arb belong to the whole process.
_one_job_at_a_time = threading.Lock()


def execute(job: Job) -> Any:
    """Run a job in its worker, on one BLAS thread so that every worker rounds alike."""
    from threadpoolctl import threadpool_limits

    try:
        with _one_job_at_a_time, threadpool_limits(1):
            return job.function(*job.arguments)
    except MemoryError:
        return JobFailure(
            f"it ran out of memory, with {available_memory()}; give it more, or use fewer --jobs"
        )
    except Exception as error:
        return JobFailure(f"{type(error).__name__}: {error}")


_idle: list[Any] = []  # executors kept between calls, since a new one has to import everything
atexit.register(_idle.clear)  # while loky can still tidy up


def _wait_for_feeders() -> None:
    """The daemon thread that fed a worker may be freeing semaphores, and loky does not join it.

    If the exit cuts it short, Python warns of a leak that is none.
    """
    deadline = time.monotonic() + 1  # one that was writing to a killed worker never ends
    for thread in threading.enumerate():
        if thread.name == "QueueFeederThread":
            thread.join(max(0, deadline - time.monotonic()))


Finalize(None, _wait_for_feeders, exitpriority=-10)  # at exit, after every queue is closed


class LocalPool:
    """An executor of one process for each running job, so that a death touches no other job."""

    def __init__(self, size: int | None) -> None:
        self.size = size or available_cores()
        self.allowance = available_memory()
        self.memory = 0.85 * self.allowance.size
        self.busy: dict[Future[Any], Any] = {}
        # loky replaces a worker that has grown large, which is welcome, and warns of it.
        warnings.filterwarnings("ignore", "A worker stopped while some jobs")

    def has_room(self, job: Job, running: Sequence[Job]) -> bool:
        needed = sum(each.memory + WORKER_MEMORY for each in (job, *running))
        return len(running) < self.size and needed <= self.memory

    def submit(self, job: Job) -> Future[Any]:
        executor = _live_executor()
        with interrupts_held():
            future: Future[Any] = executor.submit(execute, job)
            self.busy[future] = executor
        return future

    def collect(self, future: Future[Any]) -> Any:
        executor = self.busy.pop(future)
        error = future.exception()
        if isinstance(error, BrokenExecutor):
            return JobFailure(f"{DEAD_WORKER.reason} (the run began with {self.allowance})")
        _idle.append(executor)
        return JobFailure(f"{type(error).__name__}: {error}") if error else future.result()

    def cancel(self, future: Future[Any]) -> None:
        for _ in range(100):  # loky's thread fails if a job is dropped before it is queued
            if future.running() or future.done():
                break
            time.sleep(0.01)
        self.busy.pop(future).shutdown(kill_workers=True)

    def watch(self) -> None:
        """Nothing to do: an executor fails its future when its process dies."""

    def close(self) -> None:
        for future in list(self.busy):
            self.cancel(future)


def _live_executor() -> Any:
    from joblib.externals.loky import ProcessPoolExecutor

    while _idle:
        executor = _idle.pop()
        with suppress(BrokenExecutor):  # it may have died while idle
            executor.submit(os.getpid).result()
            return executor
    return ProcessPoolExecutor(
        max_workers=1,
        context=server(),
        timeout=IDLE_SECONDS,
        initializer=_serve,
        initargs=(os.getpid(),),
        env=dict.fromkeys(THREAD_VARIABLES, "1"),
    )


def _serve(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive a parent that is killed."""
    import psutil

    def end_with_parent() -> None:
        try:
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    gc.freeze()  # or loky's collection after the first job copies every page of the server
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
