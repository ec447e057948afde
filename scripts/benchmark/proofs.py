"""Time the paper's 14 proofs, `henon run square`, and whole diagrams on one and two workers."""

import shutil
import tempfile
from itertools import product
from pathlib import Path

from measure import HENON, Run, cost, measure, median_seconds, parser, prepare, print_table

PARTS = ("points", "run", "segment", "square")


def verify(folder: Path, domain: str, *options: str) -> Run:
    """`henon verify` on a new copy of a diagram that holds no certificate."""
    traced = folder / f"{domain}.h5"
    if not traced.exists():
        measure([*HENON, "trace", domain, "-o", traced], folder)
    shutil.copy(traced, folder / "copy.h5")
    return measure([*HENON, "verify", "copy.h5", "--json", *options], folder)


def paper_proofs(folder: Path) -> Run:
    runs = [verify(folder, domain, "--at", "0,2,4") for domain in ("segment", "square")]
    proved = sum(row["proved"] for run in runs for row in run.result["proofs"])
    if proved != 14:
        raise SystemExit(f"{proved} solutions were proved, not 14")
    return Run(sum(run.seconds for run in runs), max(run.memory for run in runs), "")


def main_job(folder: Path) -> Run:
    shutil.rmtree(folder / "output", ignore_errors=True)
    return measure([*HENON, "run", "square", "-o", "output"], folder)


def main() -> None:
    options = parser(__doc__, repeat=3)
    options.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    options.add_argument("--jobs", nargs="+", default=["2", "1"], help="for whole diagrams")
    options.add_argument("--l", metavar="A:B", help="a shorter range for whole diagrams")
    arguments = options.parse_args()
    repeats = range(arguments.repeat)
    prepare(arguments.repeat)
    timed: dict[str, list[Run]] = {}
    speed_ups = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "points" in arguments.only:
            timed["the paper's 14 solutions"] = [paper_proofs(folder) for _ in repeats]
        if "run" in arguments.only:
            timed["`henon run square`"] = [main_job(folder) for _ in repeats]
        for domain in sorted({"segment", "square"} & set(arguments.only)):
            whole = ["--along", "--bifurcations", *(["--l", arguments.l] if arguments.l else [])]
            runs: dict[str, list[Run]] = {jobs: [] for jobs in arguments.jobs}
            for _, jobs in product(repeats, runs):  # in turn, as a machine's speed drifts
                runs[jobs].append(verify(folder, domain, *whole, "--jobs", jobs))
            timed |= {f"the {domain}'s diagram, `--jobs {jobs}`": runs[jobs] for jobs in runs}
            seconds = {jobs: median_seconds(runs[jobs]) for jobs in runs}
            if {"1", "2"} <= seconds.keys():
                speed_ups.append((domain, f"{seconds['1'] / seconds['2']:.2f}"))
    print_table(("work", "time", "memory"), [(work, *cost(runs)) for work, runs in timed.items()])
    if speed_ups:
        print_table(("diagram", "speed-up from one worker to two"), speed_ups)


if __name__ == "__main__":
    main()
