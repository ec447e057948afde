"""Make the checker unsound, one change at a time, and see whether the tests notice.

    python scripts/weaken.py [WORD ...]

Each file in scripts/weakenings/ lists, for each source file, the quick tests that watch it and the
changes: what each one drops, the text that it replaces, and the new text. The old text must occur
once; any white space in it matches any other. A fourth item may name the test to try first, which
saves time. A change is made in a temporary copy. With words, only the changes whose list, file or
description holds one of them are tried.

The status is 0 if the tests pass as they are and fail after every change.
"""

import argparse
import multiprocessing
import os
import re
import shutil
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
COPIED = ("verification", "continuation", "tests", "data", "pyproject.toml")
PRELOADED = ["pytest", "hypothesis", "numpy", "scipy.linalg", "scipy.optimize", "flint", "mpmath"]
SLIPS = ("NameError", "UnboundLocalError")  # these fail any test, and so show nothing
SECONDS = 120

_spent: list[float] = []


@dataclass(frozen=True)
class Change:
    area: str
    file: str
    tests: tuple[str, ...]
    drops: str
    old: str
    new: str
    first: str = ""

    def __str__(self) -> str:
        return f"{self.area}: {self.file}: {self.drops}"

    def applied(self, source: str) -> str:
        """Raises ValueError or SyntaxError if the source has moved on."""
        parts = re.split(r"\s+".join(map(re.escape, self.old.split())), source)
        if len(parts) != 2:
            raise ValueError(f"{self}: its text occurs {len(parts) - 1} times")
        weakened = self.new.join(parts)
        compile(weakened, self.file, "exec")
        return weakened


def changes() -> Iterator[Change]:
    for path in sorted((ROOT / "scripts" / "weakenings").glob("*.toml")):
        for file, entry in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for change in entry["changes"]:
                yield Change(path.stem, file, tuple(entry["tests"]), *change)


def _run_tests(folder: Path, tests: Sequence[str], answer: Connection) -> None:
    import pytest

    failures: list[tuple[str, str]] = []

    class Listener:
        def pytest_exception_interact(self, node: Any, call: Any) -> None:
            failures.append((node.nodeid, call.excinfo.typename))

    os.chdir(folder)
    sys.path.insert(0, str(folder))
    os.environ["PYTHONPATH"] = str(folder)
    with Path(os.devnull).open("w", encoding="utf-8") as sys.stdout:
        options = ["-x", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
        status = int(pytest.main([*options, *tests], [Listener()]))
    answer.send((status, failures, time.process_time()))


def verdict(folder: Path, tests: Sequence[str]) -> tuple[str, str]:
    """One of survived, caught and broken, and its cause. The libraries are loaded only once."""
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    context: Any = multiprocessing.get_context("forkserver" if can_fork else "spawn")
    context.set_forkserver_preload(PRELOADED)
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_run_tests, args=(folder, tests, writer))
    process.start()
    writer.close()
    try:
        if not reader.poll(SECONDS):
            return "broken", f"no answer within {SECONDS} s"
        status, failures, seconds = reader.recv()
        _spent.append(seconds)
    except EOFError:
        return "broken", "the tests crashed"
    finally:
        process.kill()
        process.join()
    if status == 0:
        return "survived", ""
    test, error = failures[0] if failures else (f"pytest's status is {status}", "")
    return "caught" if status == 1 and error not in SLIPS else "broken", f"{test} {error}"


def tried(folder: Path, change: Change) -> tuple[str, str]:
    path = folder / change.file
    source = path.read_text(encoding="utf-8")

    def write(text: str) -> None:
        path.write_text(text, encoding="utf-8")
        for cached in path.parent.glob(f"__pycache__/{path.stem}.*"):  # stamped only to a second
            cached.unlink()

    try:
        write(change.applied(source))
        found = verdict(folder, [*change.tests, "-k", change.first]) if change.first else ("", "")
        return found if found[0] == "caught" else verdict(folder, change.tests)
    except (ValueError, SyntaxError) as error:
        return "broken", str(error)
    finally:
        write(source)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--verbose", action="store_true", help="name the test that catches each")
    options = parser.parse_args()
    chosen = [c for c in changes() if any(word in str(c) for word in options.words or [""])]
    if not chosen:
        parser.error("no change has one of these words")
    os.environ |= {"OPENBLAS_NUM_THREADS": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for part in COPIED:
            (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, folder / part)
        for test in dict.fromkeys(test for change in chosen for test in change.tests):
            outcome, cause = verdict(folder, [test])
            if outcome != "survived":
                print(f"The tests fail before any change: {cause}")
                return 2
        caught = 0
        for change in chosen:
            outcome, cause = tried(folder, change)
            caught += outcome == "caught"
            if outcome != "caught" or options.verbose:
                print(f"{outcome:8}  {change}  {cause}".rstrip(), flush=True)
    print(f"The tests catch {caught} of {len(chosen)} changes, in {sum(_spent):.0f} CPU-seconds.")
    return int(caught < len(chosen))


if __name__ == "__main__":
    sys.exit(main())
