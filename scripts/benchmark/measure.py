"""Time whole processes, and print Markdown tables."""

import argparse
import compileall
import json
import os
import platform
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from continuation.jobs.threads import THREAD_VARIABLES

HENON = (sys.executable, "-m", "continuation.cli")
ONE_THREAD = dict.fromkeys(THREAD_VARIABLES, "1")


@dataclass(frozen=True)
class Run:
    seconds: float
    memory: int  # the largest sum of resident memory over the process and its children
    output: str
    processor_seconds: float = 0.0  # of the process and its children

    @property
    def result(self) -> Any:
        """The JSON object with which the output ends."""
        return json.loads(self.output[("\n" + self.output).rindex("\n{") :])


def measure(
    command: Sequence[str | Path], folder: Path, source: Path | None = None, worst_status: int = 0
) -> Run:
    """Run a command in a folder, with one BLAS and OpenMP thread in each process.

    It imports the project from the checkout at `source`, if that is given.
    """
    samples = [0]
    ended = threading.Event()

    def sample(process: psutil.Process) -> None:
        # Often at first, then rarely, so that the sampling itself takes no core.
        while not ended.wait(min(0.5, 0.02 + (time.perf_counter() - started) / 20)):
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                samples.append(sum(member.memory_info().rss for member in family))

    started, before = time.perf_counter(), _busy_seconds()
    process = subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | ONE_THREAD | ({"PYTHONPATH": str(source)} if source else {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    threading.Thread(target=sample, args=(psutil.Process(process.pid),), daemon=True).start()
    output, messages = process.communicate()
    seconds = time.perf_counter() - started
    ended.set()
    crashed = "Traceback" in messages  # which also ends with status 1, and is quick
    if crashed or not 0 <= process.returncode <= worst_status:
        sys.exit(f"{command} ended with status {process.returncode}:\n{messages[-2000:]}")
    return Run(seconds, max(samples), output, _busy_seconds() - before)


def _busy_seconds() -> float:
    """Of the whole machine, since workers need not be children that are waited for."""
    times = psutil.cpu_times()
    return float(times.user + times.system)


def median_seconds(runs: Sequence[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def cost(runs: Sequence[Run]) -> tuple[str, str]:
    """The median time and the peak memory, as cells of a table."""
    return f"{median_seconds(runs):.2f} s", f"{max(run.memory for run in runs) / 2**20:.0f} MiB"


def print_table(columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def parser(description: str | None, repeat: int) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("--repeat", type=int, default=repeat, help="runs of each job")
    return options


def prepare(repeat: int) -> None:
    """Compile our sources, as an install does, and name the machine."""
    for package in ("continuation", "verification"):
        compileall.compile_dir(Path(__file__).resolve().parents[2] / package, quiet=1)
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}; median of {repeat}\n",
        flush=True,
    )
