"""The command's workers, which come from a server. Each case has a process of its own."""

import os
import subprocess
import sys

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")

START = """
import os, sys, time, psutil
from continuation.jobs.forking import allow_forking, server
from continuation.jobs.workers import Job, Workers, run_jobs
allow_forking()
before = dict(os.environ)
server("this_is_absent", "wave")
assert os.environ == before
def results(*jobs):
    return [result for _, result in sorted(run_jobs(jobs, Workers(1)))]
"""


def output(script, folder, **variables):
    command = [sys.executable, "-P", "-c", START + script]
    options = {"cwd": folder, "env": os.environ | variables, "text": True, "timeout": 100}
    run = subprocess.run(command, capture_output=True, check=True, **options)
    assert not run.stderr
    return run.stdout.split()


def test_workers_have_the_servers_modules_and_none_from_the_current_folder(tmp_path):
    (tmp_path / "wave.py").write_text("raise SystemExit")
    script = "print(*results(Job(lambda: 'wave' in sys.modules), Job(os.getppid)), os.getpid())"
    is_loaded, parent, caller = output(script, tmp_path)
    assert is_loaded == "True"
    assert parent != caller


def test_the_death_of_a_worker_or_of_the_server_costs_one_job_at_most(tmp_path):
    script = """
first, parent = results(Job(lambda: psutil.Process().kill()), Job(os.getppid))
psutil.Process(parent).kill()
time.sleep(1)
print("died" in first.reason, results(Job(pow, (2, 5)), Job(pow, (2, 6)))[1])
"""
    assert output(script, tmp_path) == ["True", "64"]


def test_without_a_socket_workers_start_on_their_own(tmp_path):
    (long := tmp_path / ("x" * 150)).mkdir()  # longer than the name of a socket may be
    script = "print(*results(Job(pow, (2, 5))))"
    assert output(script, tmp_path, TMPDIR=str(long)) == ["32"]


def test_nothing_outlives_a_killed_command():
    script = START + "print(*results(Job(os.getpid)), flush=True); results(Job(time.sleep, (99,)))"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with psutil.Popen([sys.executable, "-c", script], **options) as command:
        worker, family = int(command.stdout.readline()), command.children(recursive=True)
        command.kill()
    assert worker in [process.pid for process in family]
    _, alive = psutil.wait_procs(family, timeout=10)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
