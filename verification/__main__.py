"""`python -m verification FILE.json`: check a certificate file, and print what it proves."""

import argparse
import io
import json
import os
import sys

from verification.refusals import InputError

for _variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_variable] = "1"  # BLAS reads them when NumPy is imported


def main() -> int:
    """The status is 0 if every certificate is proved, 1 if one is not, and 2 for a bad file."""
    parser = argparse.ArgumentParser(prog="python -m verification", description=main.__doc__)
    parser.add_argument("file", help="from `henon export --format certificate`")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print one JSON object")
    form.add_argument("--latex", action="store_true", help="print the theorem in LaTeX")
    parser.add_argument("--details", action="store_true", help="print the theorem's long form")
    options = parser.parse_args()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")

    from verification.reading.report import check_file

    try:
        report = check_file(options.file)
    except InputError as error:
        print(f"verification: {error}", file=sys.stderr)
        return 2
    if options.json:
        print(json.dumps(report.rows()))
    else:
        print(report.text(options.details, options.latex))
        print(f"\n{'% ' * options.latex}{report.tally()}")
    return int(bool(report.failures))


if __name__ == "__main__":
    sys.exit(main())
