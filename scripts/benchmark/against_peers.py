"""Time `henon trace` beside AUTO-07p, pyoomph and bice. A peer that is not installed is left out.

The programs take turns, each on one thread, and each as a whole process in a new folder.
"""

import json
import math
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from measure import HENON, Run, cost, measure, median_seconds, parser, prepare, print_table

PEERS = Path(__file__).resolve().parent / "peers"
REFERENCE = json.loads((PEERS.parents[2] / "data" / "reference.json").read_text(encoding="utf-8"))

# `henon trace` with a stopwatch that starts after the imports.
IMPORTED = """
import json, sys, time
from continuation import Box, Henon, trace
import continuation.storage.writing
started = time.perf_counter()
diagram = trace(Henon(Box(*[1] * int(sys.argv[1]))), (0, 8))
diagram.save("imported.h5")
seconds = time.perf_counter() - started
peaks = [branch.peak[branch.parameter.argmax()] for branch in diagram.branches]
points = [point.parameter for point in diagram.bifurcations]
print(json.dumps({"seconds": seconds, "bifurcations": points, "peaks": peaks}))
"""


@dataclass
class Entrant:
    name: str
    domain: str
    command: Sequence[str | Path]
    branches: Sequence[str] = ()  # the reference's names, in the order of the reported peaks
    warm: bool = False  # run once before timing, so that nothing is left to compile
    runs: list[Run] = field(default_factory=list)
    results: list[Any] = field(default_factory=list)

    def run(self) -> None:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            shutil.copy(PEERS / "henon.f90", folder)
            if self.warm:
                measure(self.command, folder)
            self.runs.append(measure(self.command, folder))
            if self.name == "henon":
                dimension = "1" if self.domain == "segment" else "2"
                inner = measure([sys.executable, "-c", IMPORTED, dimension], folder)
                self.results.append(inner.result)
            else:
                self.results.append(self.runs[-1].result)

    @property
    def imported_seconds(self) -> float:
        return statistics.median(result["seconds"] for result in self.results)

    @property
    def point_error(self) -> float:
        """The largest distance of a reported bifurcation point from the nearest true one."""
        known = [row["l"] for row in REFERENCE["bifurcations"] if row["domain"] == self.domain]
        found = self.results[-1]["bifurcations"]
        return max(min(abs(l - true) for true in known) for l in found)

    @property
    def peak_error(self) -> float:
        """The largest relative error of a peak at l = 8."""
        rows = [r for r in REFERENCE["solutions"] if (r["domain"], r["l"]) == (self.domain, 8)]
        known = {row["branch"]: row["peak"] for row in rows}
        peaks = self.results[-1]["peaks"]
        if self.branches:
            pairs = zip(peaks, [known[name] for name in self.branches], strict=True)
        else:  # all the branches
            pairs = zip(sorted(peaks), sorted(known.values()), strict=True)
        return max(abs(peak / true - 1) for peak, true in pairs)


def entrants(peer_python: str) -> list[Entrant]:
    def has(package: str) -> bool:
        probe = f"import importlib.util as u; exit(u.find_spec({package!r}) is None)"
        return subprocess.run([peer_python, "-c", probe], check=False).returncode == 0

    found = [Entrant("henon", "segment", [*HENON, "trace", "segment", "-o", "diagram.h5"])]
    if shutil.which("auto-07p") and shutil.which("gfortran"):
        command = ["auto-07p", str(PEERS / "auto_segment.py")]
        found.append(Entrant("AUTO-07p", "segment", command))
        found.append(Entrant("AUTO-07p, already compiled", "segment", command, warm=True))
    found.append(Entrant("henon", "square", [*HENON, "trace", "square", "-o", "diagram.h5"]))
    for package, branches in (("pyoomph", ["full", "edge", "corner"]), ("bice", ["full"])):
        if has(package):
            command = [peer_python, str(PEERS / f"{package}_square.py")]
            found.append(Entrant(package, "square", command, branches))
    return found


def main() -> None:
    options = parser(__doc__, repeat=5)
    options.add_argument("--peer-python", default=sys.executable, help="one with pyoomph and bice")
    options.add_argument("--domain", choices=["segment", "square"], help="only this one")
    arguments = options.parse_args()
    peer_python = str(Path(shutil.which(arguments.peer_python) or arguments.peer_python).absolute())
    racing = [each for each in entrants(peer_python) if arguments.domain in (None, each.domain)]
    prepare(arguments.repeat)
    for _ in range(arguments.repeat):
        for entrant in racing:
            entrant.run()
    columns = "domain|program|branches|whole process|memory|after imports|error in l|error in peak"
    print_table(
        columns.split("|"),
        [
            (
                each.domain,
                each.name,
                len(each.results[-1]["peaks"]),
                *cost(each.runs),
                f"{each.imported_seconds:.2f} s",
                f"{each.point_error:.0e}",
                f"{each.peak_error:.0e}",
            )
            for each in racing
        ],
    )
    ours = {each.domain: each for each in racing if each.name == "henon"}
    print_table(
        ("peer", "our time / its time", "the same after imports", "our extra digits in l"),
        [
            (
                peer.name,
                f"{median_seconds(ours[peer.domain].runs) / median_seconds(peer.runs):.3f}",
                f"{ours[peer.domain].imported_seconds / peer.imported_seconds:.3f}",
                f"{math.log10(peer.point_error / ours[peer.domain].point_error):.1f}",
            )
            for peer in racing
            if peer.name != "henon"
        ],
    )


if __name__ == "__main__":
    main()
