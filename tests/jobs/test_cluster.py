"""A real Dask scheduler and two worker processes, on loopback."""

import os
import shutil
import socket
import sys
import time
from pathlib import Path

import psutil
import pytest

from continuation.diagram.scouting import Scouting
from continuation.errors import InputError, SolveError
from continuation.jobs import cluster as cluster_module
from continuation.jobs.workers import Job, Workers, run_jobs
from continuation.version import VERSION

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


def local_cluster(workers):
    with dask.config.set({"distributed.scheduler.allowed-failures": 1}):
        return distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            silence_logs=50,
        )


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as cluster:
        yield cluster


def test_a_cluster_proves_the_same_even_when_a_worker_is_killed(
    henon, cluster, traced_file, proved_file, tmp_path
):
    class KillOnce(distributed.WorkerPlugin):
        def transition(self, key, start, finish, **details):
            if finish == "executing":
                try:
                    (tmp_path / "killed").touch(exist_ok=False)
                except FileExistsError:
                    return
                psutil.Process().kill()

    with distributed.Client(cluster, set_as_default=False) as client:
        client.register_plugin(KillOnce())
    options = ("--at", "0,2", "--json")
    remote = ("--scheduler", cluster.scheduler_address)
    local = henon("verify", proved_file, *options).statement
    assert henon("verify", traced_file, *options, *remote).statement == local
    assert (tmp_path / "killed").exists()
    assert henon("check", traced_file, "--json", *remote).statement == local


def test_a_cluster_traces_the_same(henon, cluster, tmp_path, monkeypatch):
    given, original = [], Scouting.trail
    monkeypatch.setattr(Scouting, "trail", lambda *both: given.append(original(*both)) or given[-1])
    words = "trace", "pi", "--equation", "lam*u - u^3", "--range", "0:5", "--json", "-o"
    there = henon(*words, tmp_path / "a.h5", "--scheduler", cluster.scheduler_address).json
    assert [trail is not None for trail in given] == [True, True]
    assert there == henon(*words, tmp_path / "b.h5", "--jobs", "1").json


def test_a_job_that_kills_every_worker_costs_only_itself(cluster):
    jobs = [Job(lambda: psutil.Process().kill()), Job(lambda: 1 / 0), Job(os.getpid)]
    results = dict(run_jobs(jobs, Workers(1, cluster.scheduler_address)))
    assert "died" in results[0].reason
    assert "ZeroDivisionError" in results[1].reason
    assert results[2] in {child.pid for child in psutil.Process().children(recursive=True)}


def test_a_worker_of_another_version_is_refused(henon, cluster, traced_file):
    def pretend(number):
        from continuation import version

        version.VERSION = number

    before = traced_file.read_bytes()
    with distributed.Client(cluster, set_as_default=False) as client:
        client.wait_for_workers(2)
        odd = list(client.nthreads())[:1]
        jobs = run_jobs([Job(os.getpid)] * 3, Workers(1, cluster.scheduler_address))
        next(jobs)
        try:
            client.run(pretend, "0.9.0", workers=odd)
            result = henon(
                "verify", traced_file, "--at", "0", "--scheduler", cluster.scheduler_address
            )
            client.run(pretend, "0.9.0")
            with pytest.raises(InputError, match=r"joined later.*0\.9\.0"):
                list(jobs)
        finally:
            client.run(pretend, VERSION)
    assert result.status == 2
    assert all(word in result.err for word in (odd[0], "0.9.0", VERSION))
    assert traced_file.read_bytes() == before


def test_a_worker_with_the_same_number_and_other_source_is_refused(tmp_path, monkeypatch):
    for package in ("continuation", "verification"):
        shutil.copytree(Path(__file__).parents[2] / package, tmp_path / package)
    source = tmp_path / "verification" / "refusals.py"
    source.write_bytes(source.read_bytes() + b"\nEDITED = True\n")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "path", [str(tmp_path), *sys.path])  # which a worker inherits
        other = local_cluster(1)
    with other, pytest.raises(InputError, match=rf"another version.*{VERSION}.*{VERSION}"):
        list(run_jobs([Job(os.getpid)], Workers(scheduler=other.scheduler_address)))


def test_a_cluster_without_workers_is_not_waited_for_for_ever(monkeypatch):
    monkeypatch.setattr(cluster_module, "PATIENCE_SECONDS", 0)
    with local_cluster(0) as empty, pytest.raises(SolveError, match="no worker"):
        list(run_jobs([Job(os.getpid)], Workers(scheduler=empty.scheduler_address)))


@pytest.mark.slow
def test_a_lost_scheduler_ends_the_run():
    with local_cluster(1) as doomed:
        jobs = [Job(os.getpid), Job(time.sleep, (30,))]
        results = run_jobs(jobs, Workers(scheduler=doomed.scheduler_address))
        next(results)
    with pytest.raises(SolveError, match="lost the Dask scheduler"):
        next(results)


def test_an_address_where_no_scheduler_answers(henon, traced_file, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        result = henon("verify", traced_file, "--at", "0", "--scheduler", address)
    assert result.status == 2
    assert f"no Dask scheduler answers at {address}" in result.err
