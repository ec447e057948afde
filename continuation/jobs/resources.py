"""The memory and the cores that this process may really use."""

import math
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

ROOT = Path("/")

# The file of a limit, that of what is in use, and the cache that the kernel can drop.
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.high", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),  # cgroup v1
)


class Allowance(NamedTuple):
    size: int  # bytes
    source: str

    def __str__(self) -> str:
        return f"{self.size / 2**30:.1f} GiB {self.source}"


def available_memory() -> Allowance:
    """The least of what is free, what each enclosing cgroup has left, and `ulimit`."""
    import psutil

    free = Allowance(int(psutil.virtual_memory().available), "free")
    return min([free, *_cgroup_memory(), *_process_limits()])


def available_cores() -> int:
    """joblib sees the affinity, and the quota of a container; a batch job's lies deeper."""
    from joblib import cpu_count

    counts = [int(cpu_count())]
    for folder in _cgroups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                quota, period = (int(w) for n in names for w in (folder / n).read_text().split())
                if quota > 0:
                    counts.append(math.ceil(quota / period))
    return min(counts)


def _process_limits() -> Iterator[Allowance]:
    """These bind each process, but batch systems set them to mean the whole job."""
    if sys.platform == "win32":
        return
    import resource

    for kind, flag in ((resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield Allowance(limit, f"allowed by ulimit {flag}")


def _cgroup_memory() -> Iterator[Allowance]:
    for folder in _cgroups("memory"):
        for limit, usage, cache in _MEMORY_FILES:
            try:
                size = int((folder / limit).read_text())
            except (OSError, ValueError):  # the word "max" is no limit
                continue
            used = 0
            with suppress(OSError, ValueError, KeyError):
                used = int((folder / usage).read_text())
                words = (folder / "memory.stat").read_text().split()
                statistics = dict(zip(words[::2], map(int, words[1::2]), strict=True))
                used -= statistics[cache] + statistics.get(cache.replace("inactive", "active"), 0)
            yield Allowance(max(0, size - max(0, used)), "left in the cgroup")


def _cgroups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of all that enclose it, in v1 and v2."""
    memberships = {}
    for line in _lines("proc/self/cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            memberships["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    mounts = [("cgroup2", "/", "/sys/fs/cgroup"), ("cgroup", "/", f"/sys/fs/cgroup/{controller}")]
    for line in _lines("proc/self/mountinfo"):
        before, _, after = (part.split() for part in line.partition(" - "))
        if after[:1] == ["cgroup2"] or (
            after[:1] == ["cgroup"] and controller in after[-1].split(",")
        ):
            mounts.append((after[0], before[3], before[4]))
    for kind, root, point in dict.fromkeys(mounts):
        own = memberships.get(kind, PurePosixPath(root))
        # In a container the mount's root is its own cgroup, or lies inside it.
        inside = own.relative_to(root) if own.is_relative_to(root) else PurePosixPath()
        yield from (ROOT / point.lstrip("/") / part for part in (inside, *inside.parents))


def _lines(path: str) -> list[str]:
    try:
        return (ROOT / path).read_text(errors="replace").splitlines()
    except OSError:
        return []
