"""How the cost of a diagram of the square grows with unknowns, stored points and the range of l.

Each case is traced, saved and loaded in a process of its own.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from measure import cost, measure, parser, prepare, print_table

CASE = """
import json, time
from continuation import Box, Henon, load, trace
import continuation.storage.writing
started = time.perf_counter()
diagram = trace(Henon(Box(1, 1)), {arguments})
traced = time.perf_counter()
diagram.save("diagram.h5", force=True)
load("diagram.h5")
sizes = [u._model.unknowns for branch in diagram.branches for u in branch.solutions]
seconds = {{"trace": traced - started, "file": time.perf_counter() - traced}}
print(json.dumps({{"branches": len(diagram.branches), "sizes": sizes, **seconds}}))
"""

CASES = {
    "default": "(0, 8)",
    "more unknowns": "(0, 8), tolerance=1e-10",
    "more points": "(0, 8), step=0.025",
    "l up to 20": "(0, 20)",
}


def main() -> None:
    repeat = parser(__doc__, repeat=3).parse_args().repeat
    prepare(repeat)
    rows = []
    for name, arguments in CASES.items():
        command = [sys.executable, "-c", CASE.format(arguments=arguments)]
        with tempfile.TemporaryDirectory() as folder:
            runs = [measure(command, Path(folder)) for _ in range(repeat)]
        result = runs[0].result
        sizes = result["sizes"]
        trace, file = (statistics.median(r.result[key] for r in runs) for key in ("trace", "file"))
        work = (result["branches"], len(sizes), round(statistics.mean(sizes)))
        times = (f"{trace:.2f} s", f"{1e6 * trace / sum(sizes):.1f} µs", f"{file:.2f} s")
        rows.append((name, f"`{arguments}`", *work, *times, cost(runs)[1]))
    columns = "case|arguments|branches|points|mean coefficients|trace|per coefficient|save and load"
    print_table([*columns.split("|"), "memory"], rows)


if __name__ == "__main__":
    main()
