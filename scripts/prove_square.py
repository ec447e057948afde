"""Trace the diagram of the square, prove it, and print the theorem and what it cost."""

import argparse
from pathlib import Path

from benchmark.measure import HENON, measure

# Published as the bifurcation points by Yang, Li and Zhu; the proof shows that they are not.
PUBLISHED = "0.5886933,2.3654862"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", default=Path("square.h5"))
    parser.add_argument("--check", action="store_true", help="then prove it again from the file")
    arguments = parser.parse_args()
    file = arguments.file.resolve()
    if file.exists():
        print(f"{file} exists: only what it lacks is proved, and timed.\n")
    steps = [
        ["trace", "square", "-o", file],
        ["verify", file, "--at", PUBLISHED, "--branch", "symmetric"],
        ["verify", file],
    ]
    runs = [measure([*HENON, *step], Path.cwd()) for step in steps]
    print(runs[-1].output)
    seconds, memory = sum(run.seconds for run in runs), max(run.memory for run in runs)
    size = file.stat().st_size / 2**20
    print(f"Cost: {seconds:.0f} s and {memory / 2**30:.1f} GB. The file has {size:.0f} MB.")
    if arguments.check:
        run = measure([*HENON, "check", file], Path.cwd())
        print(f"{run.output.strip().splitlines()[-1]} That took {run.seconds:.0f} s.")


if __name__ == "__main__":
    main()
