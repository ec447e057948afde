"""Jobs are closures here, so that they reach a worker by value."""

import os
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest

from continuation.errors import InputError
from continuation.jobs import workers as workers_module
from continuation.jobs.resources import Allowance
from continuation.jobs.workers import Job, JobFailure, Workers, open_pool, run_jobs


def results(jobs, workers):
    finished = dict(run_jobs(jobs, workers))
    return [finished[index] for index in range(len(jobs))]


@pytest.mark.parametrize("count", [1, 2])
def test_a_failure_costs_only_its_own_job(count):
    jobs = [
        Job(pow, (2, 10)),
        Job(lambda: psutil.Process().kill()),
        Job(lambda: time.sleep(0.3) or "slow"),
        Job(lambda: 1 / 0),
        Job(bytearray, (2**60,)),
        Job(pow, (3, 4)),
    ]
    first, killed, slow, raised, too_large, last = results(jobs, Workers(count))
    assert (first, slow, last) == (1024, "slow", 81)
    assert "died" in killed.reason
    assert raised == JobFailure("ZeroDivisionError: division by zero")
    assert "out of memory" in too_large.reason


def test_workers_are_reused_and_replaced_when_they_die_idle():
    [first] = results([Job(os.getpid)], Workers(1))
    assert results([Job(os.getpid)], Workers(1)) == [first] != [os.getpid()]
    psutil.Process(first).kill()
    while psutil.pid_exists(first):
        time.sleep(0.05)
    [second] = results([Job(os.getpid)], Workers(1))
    assert isinstance(second, int)
    assert second != first


def test_jobs_that_do_not_fit_in_memory_together_run_in_turn(monkeypatch):
    monkeypatch.setattr(workers_module, "available_memory", lambda: Allowance(4 * 2**30, "free"))
    pause = lambda: (time.time(), time.sleep(0.2), time.time())[::2]  # noqa: E731
    spans = results([Job(pause, memory=size * 2**30) for size in (2, 2, 9)], Workers(3))
    assert spans[0][1] <= spans[1][0]
    assert spans[1][1] <= spans[2][0]


def test_eight_small_jobs_fit_in_4_gib(monkeypatch):
    monkeypatch.setattr(workers_module, "available_memory", lambda: Allowance(4 * 2**30, "free"))
    pool, job = workers_module.LocalPool(8), Job(os.getpid, memory=2**28)
    assert pool.has_room(job, [job] * 7)
    assert not pool.has_room(job, [job] * 8)


def test_small_jobs_run_side_by_side(tmp_path):
    def meet(mine, other):
        (tmp_path / mine).touch()
        deadline = time.time() + 60
        while not (tmp_path / other).exists() and time.time() < deadline:
            time.sleep(0.02)
        return (tmp_path / other).exists()

    assert results([Job(meet, ("a", "b")), Job(meet, ("b", "a"))], Workers(2)) == [True, True]


def test_blas_has_one_thread_in_a_job():
    def threads():
        import numpy  # noqa: F401
        from threadpoolctl import threadpool_info

        return {library["num_threads"] for library in threadpool_info()}

    assert results([Job(threads)], Workers(1)) == [{1}]


def test_a_worker_does_not_outlive_a_killed_parent():
    script = (
        "import os, time\n"
        "from continuation.jobs.workers import Job, Workers, run_jobs\n"
        "for _, pid in run_jobs([Job(os.getpid), Job(time.sleep, (100,))], Workers(1)):\n"
        "    print(pid, flush=True)\n"
    )
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    _, alive = psutil.wait_procs([worker], timeout=5)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)


@pytest.mark.parametrize("count", [0, -2, 10**6])
def test_a_bad_number_of_jobs_is_refused(count):
    with pytest.raises(InputError, match="number of jobs"):
        Workers(count)


def test_a_job_can_be_given_up():
    with closing(open_pool(Workers(1))) as pool:
        pool.cancel(pool.submit(Job(time.sleep, (600,))))
        assert pool.collect(pool.submit(Job(pow, (2, 3)))) == 8


# The thread that feeds a worker is made the last owner of its queue's semaphores, and is slow
# between removing one and reporting it. The program ends in that gap.
SLOW_TO_TIDY_UP = """
import os, threading, time
from multiprocessing import connection, resource_tracker
from joblib.externals.loky.backend import resource_tracker as loky_tracker
from continuation.jobs import forking
from continuation.jobs.workers import Job, Workers, run_jobs

given_up, in_the_gap = threading.Event(), threading.Event()

def in_the_feeder(owner, name, first):
    original = getattr(owner, name)
    def late(*arguments):
        if threading.current_thread().name == "QueueFeederThread":
            first()
        return original(*arguments)
    setattr(owner, name, late)

in_the_feeder(connection.Connection, "close", lambda: (given_up.wait(), time.sleep(0.1)))
for tracker in (resource_tracker, loky_tracker):
    in_the_feeder(tracker, "unregister", lambda: (in_the_gap.set(), time.sleep(0.2)))
{start}
results = run_jobs([Job(time.sleep, (60,)), Job(os.getpid)], Workers(2))
next(results)
results.close()
given_up.set()
assert in_the_gap.wait(30)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs named semaphores")
@pytest.mark.parametrize("start", ["", "forking.allow_forking()"])
def test_a_program_that_gives_up_a_job_ends_without_a_warning(start):
    command = [sys.executable, "-c", SLOW_TO_TIDY_UP.format(start=start)]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")
