"""Time commands here and in a checkout of the first release, in turns, and give their ratios.

git worktree add ../release 0f33a66
pip install filelock  # only the release needs it
python scripts/benchmark/against_release.py ../release
"""

import compileall
import shlex
import statistics
import tempfile
from pathlib import Path

from measure import HENON, Run, measure, median_seconds, parser, prepare, print_table

HERE = Path(__file__).resolve().parents[2]
SQUARE, SEGMENT = "trace square -o a.h5", "trace segment -o a.h5"

# For each case: what is run first and not timed, and what is timed.
CASES = {
    "segment": ([], [SEGMENT]),
    "square": ([], [SQUARE]),
    "cube": ([], ["trace cube --l 0:1 -o a.h5"]),
    "exponent": ([], ["trace square -p 10 -o a.h5"]),
    "grid": ([SQUARE], ["show a.h5 --at 0.05:8:0.05"]),
    "points": (
        [SQUARE, "trace segment -o b.h5"],
        ["verify a.h5 --at 0,2,4", "verify b.h5 --at 0,2,4"],
    ),
    "theorem": ([SQUARE], ["verify a.h5 --along --bifurcations"]),
}


def timed(source: Path, first: list[str], lines: list[str]) -> Run:
    """In the release, some branches of `-p 10` fail: so the exit status may be 1 there."""
    with tempfile.TemporaryDirectory() as folder:
        runs = [
            measure([*HENON, *shlex.split(line)], Path(folder), source, int(source != HERE))
            for line in first + lines
        ][len(first) :]
    seconds, processor = sum(r.seconds for r in runs), sum(r.processor_seconds for r in runs)
    return Run(seconds, max(run.memory for run in runs), "", processor)


def main() -> None:
    options = parser(__doc__, repeat=3)
    options.add_argument("release", type=Path, help="a checkout of the release")
    options.add_argument("--only", nargs="*", choices=CASES, default=list(CASES))
    options.add_argument("--cube", type=Path, help="also time `henon run cube` into this folder")
    arguments = options.parse_args()
    release = arguments.release.resolve()
    if not (release / "continuation").is_dir():
        options.error(f"{release} is no checkout of this project")
    if arguments.cube and arguments.cube.exists():
        options.error(f"{arguments.cube} exists, and a run that goes on there would be too quick")
    compileall.compile_dir(release, quiet=2)
    prepare(arguments.repeat)
    rows = []
    for case in arguments.only:
        pairs = [
            [timed(source, *CASES[case]) for source in (release, HERE)]
            for _ in range(arguments.repeat)
        ]
        old, new = zip(*pairs, strict=True)
        ratio = median_seconds(old) / median_seconds(new)
        work = (statistics.median(run.processor_seconds for run in runs) for runs in (old, new))
        rows.append(
            (
                "`" + "`, `".join(CASES[case][1]) + "`",
                *(f"{median_seconds(runs):.2f} s" for runs in (old, new)),
                f"{ratio:.1f}",
                *(f"{seconds:.1f} s" for seconds in work),
            )
        )
    print_table(("command", "release", "now", "ratio", "release's CPU", "CPU now"), rows)
    if arguments.cube:
        run = measure([*HENON, "run", "cube", "-o", arguments.cube], Path.cwd(), HERE)
        size = (arguments.cube / "diagram.h5").stat().st_size
        row = f"{run.seconds:.0f} s", f"{run.memory / 2**20:.0f} MiB", f"{size / 1e6:.0f} MB"
        print_table(("command", "time", "memory", "file"), [("`run cube`", *row)])


if __name__ == "__main__":
    main()
