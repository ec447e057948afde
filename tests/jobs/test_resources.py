"""Limits, read from a copy of the kernel's files as each kind of machine has them."""

import subprocess
import sys

import pytest

from continuation.jobs import resources

MIB = 2**20
V2 = "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"


def v1(root="/", point="/sys/fs/cgroup/memory", controllers="memory"):
    return f"35 24 0:31 {root} {point} rw shared:9 - cgroup cgroup rw,{controllers}\n"


def lay_out(monkeypatch, folder, own, mounts, files):
    monkeypatch.setattr(resources, "ROOT", folder)
    for name, text in {"/proc/self/cgroup": own, "/proc/self/mountinfo": mounts, **files}.items():
        path = folder / (name[1:] if name.startswith("/") else f"sys/fs/cgroup/{name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{text}\n")


@pytest.mark.parametrize(
    ("own", "mounts", "files"),
    [
        ("0::/", V2, {"memory.max": 64 * MIB}),
        ("0::/user", V2, {"user/memory.max": "max", "user/memory.high": 64 * MIB}),
        (
            "0::/slurm/job_7/step_0/task_0",
            V2,
            {
                "slurm/job_7/step_0/task_0/memory.max": "max",
                "slurm/job_7/step_0/memory.max": 200 * MIB,
                "slurm/job_7/memory.max": 100 * MIB,
                "slurm/job_7/memory.current": 50 * MIB,
                "slurm/job_7/memory.stat": f"inactive_file {10 * MIB}\nactive_file {4 * MIB}",
                "slurm/job_8/memory.max": MIB,
            },
        ),
        (
            "5:cpu,cpuacct:/\n4:memory:/slurm/uid_1/job_7/step_0\n0::/",
            v1(),
            {
                "memory/memory.limit_in_bytes": 2**63 - 4096,
                "memory/slurm/uid_1/job_7/memory.limit_in_bytes": 70 * MIB,
                "memory/slurm/uid_1/job_7/memory.usage_in_bytes": 6 * MIB,
            },
        ),
        ("4:memory:/docker/ab", v1("/docker/ab"), {"memory/memory.limit_in_bytes": 64 * MIB}),
        ("4:memory:/job", v1(point="/cg/m"), {"/cg/m/job/memory.limit_in_bytes": 64 * MIB}),
    ],
    ids=["container", "memory.high", "nested", "v1 nested", "v1 container", "v1 elsewhere"],
)
def test_the_tightest_cgroup_counts(monkeypatch, tmp_path, own, mounts, files):
    lay_out(monkeypatch, tmp_path, own, mounts, files)
    assert resources.available_memory() == (64 * MIB, "left in the cgroup")


@pytest.mark.parametrize(
    ("own", "mounts", "files"),
    [
        ("0::/job/step", V2, {"job/cpu.max": "250000 100000", "job/step/cpu.max": "max 100000"}),
        (
            "5:cpu,cpuacct:/job",
            v1(point="/sys/fs/cgroup/cpu", controllers="cpu,cpuacct"),
            {"cpu/job/cpu.cfs_quota_us": 300000, "cpu/job/cpu.cfs_period_us": 100000},
        ),
    ],
)
def test_a_quota_of_cores_counts(monkeypatch, tmp_path, own, mounts, files):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    lay_out(monkeypatch, tmp_path, own, mounts, files)
    assert resources.available_cores() == 3


def test_a_machine_without_cgroups(monkeypatch, tmp_path):
    monkeypatch.setattr(resources, "ROOT", tmp_path)
    assert resources.available_memory().source != "left in the cgroup"


@pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce the limit")
def test_ulimit_counts_and_is_named_when_a_job_exceeds_it():
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))\n"
        "from continuation.jobs.workers import Job, LocalPool, execute\n"
        "print(LocalPool(8).memory, execute(Job(bytearray, (2**31,))).reason)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert float(output.split()[0]) <= 2**30
    assert "1.0 GiB allowed by ulimit -v" in output
