"""Jobs on a Dask cluster, through joblib's Dask backend. Jobs and results travel as data."""

import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

from joblib import delayed, parallel_config

from continuation.errors import InputError, SolveError
from continuation.jobs.identity import identity
from continuation.jobs.workers import DEAD_WORKER, Job, JobFailure

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 60  # for a cluster that has no worker


class ClusterPool:
    """One job for each worker process. Dask itself repeats the job of a worker that dies."""

    def __init__(self, address: str, size: int | None) -> None:
        self.address = address
        self.size = size
        self.client = _connect(address)
        self.identity = identity()
        self.identify, self.execute = _portable_functions()
        try:
            for worker, theirs in self.client.run(self.identify, on_error="ignore").items():
                self._require_same_code(theirs, f"the Dask worker at {worker}")
        except BaseException:
            self.client.close(timeout=CONNECT_SECONDS)
            raise
        with parallel_config(backend="dask", client=self.client, pure=False) as config:
            self.backend = config["backend"]
        self.backend.start_call()
        self.last_worker_seen = time.monotonic()

    def has_room(self, job: Job, running: Sequence[Job]) -> bool:
        processes = self._processes()
        return len(running) < min(processes, self.size or processes)

    def submit(self, job: Job) -> Future[Any]:
        import cloudpickle

        # Bytes are not scattered, so they cannot die with a worker. And Dask's own serialisation
        # lays arrays out otherwise than a local worker gets them, which changes the rounding.
        call = delayed(self.execute)(cloudpickle.dumps(job), self.identity)
        batch = SimpleNamespace(items=[call])
        future: Future[Any] = self.backend.submit(batch, callback=lambda result: None)
        return future

    def collect(self, future: Future[Any]) -> Any:
        from distributed import KilledWorker

        try:
            outcome = self.backend.retrieve_result_callback(future.result())
        except KilledWorker:
            return DEAD_WORKER
        except Exception as error:
            self._processes()  # raises if the scheduler is the cause
            return JobFailure(f"{type(error).__name__}: {error}")
        if not isinstance(outcome, list):  # the backend hands a cancellation over as a result
            raise self._lost()
        theirs, result = outcome[0]
        self._require_same_code(theirs, "a Dask worker that joined later")
        return result

    def cancel(self, future: Future[Any]) -> None:
        """Dask cannot stop a job that runs, so it is left to end."""

    def watch(self) -> None:
        if self._processes():
            self.last_worker_seen = time.monotonic()
        elif time.monotonic() - self.last_worker_seen > PATIENCE_SECONDS:
            raise SolveError(
                f"the Dask scheduler at {self.address} has had no worker for {PATIENCE_SECONDS} s; "
                "start one and repeat the command"
            )

    def close(self) -> None:
        self.backend.abort_everything()
        self.backend.stop_call()
        with suppress(OSError):
            self.client.close(timeout=CONNECT_SECONDS)

    def _require_same_code(self, theirs: str, worker: str) -> None:
        if theirs != self.identity:
            raise InputError(
                f"{worker} has another version of the project: {theirs}, against {self.identity} "
                "here; install the same on every machine, and start the workers again"
            )

    def _processes(self) -> int:
        if self.client.status != "running":
            raise self._lost()
        try:
            return len(self.client.nthreads())
        except OSError as error:
            raise self._lost() from error

    def _lost(self) -> SolveError:
        return SolveError(
            f"lost the Dask scheduler at {self.address}; the same command goes on from here"
        )


def _portable_functions() -> tuple[Callable[[], str], Callable[[bytes, str], tuple[str, Any]]]:
    """Local functions travel by value, so they run on a worker of any version, or of none."""

    def identify() -> str:
        from importlib import import_module

        try:
            version = import_module("continuation.version").VERSION
        except (ImportError, AttributeError):
            return "none that can be imported"
        try:
            return str(import_module("continuation.jobs.identity").identity())
        except ImportError:
            return str(version)

    def execute(job: bytes, expected: str) -> tuple[str, Any]:
        import pickle

        if (found := identify()) != expected:
            return found, None
        from continuation.jobs.workers import execute

        return found, execute(pickle.loads(job))

    return identify, execute


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            'a scheduler needs Dask: in a clone of the project, run pip install ".[dask]"'
        ) from error
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # losses are raised here
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
