"""Results go to standard output; messages and progress to standard error."""

import json
import math
import operator
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO
from unicodedata import combining, east_asian_width

from continuation.cli.spelling import spelt_for

Progress = Callable[[float, str], None]


def printable(text: str, stream: TextIO | None = None) -> str:
    """Text in the signs that a stream has, and without those that would steer a terminal."""
    text = "".join(sign if sign.isprintable() else " " if sign.isspace() else "?" for sign in text)
    return spelt_for(text, getattr(stream or sys.stdout, "encoding", None))


def say(message: str) -> None:
    """One line on standard error."""
    print(printable(message, sys.stderr), file=sys.stderr, flush=True)


def in_options(advice: str) -> str:
    """The library advises `guess=`, which a command spells `--guess`."""
    return re.sub(r"\b(start|guess|depth|tolerance)=(?![\w.-])", r"--\1", advice)


def say_notes(notes: Sequence[str], in_table: bool = False) -> None:
    """Where a diagram is in doubt, unless the reader has just seen that on the terminal."""
    if not (in_table and sys.stdout.isatty()):
        for note in notes:
            say(f"henon: note: {in_options(note)}")


def print_paragraph(text: str) -> None:
    for line in text.splitlines():
        indent = "  " if line.startswith("- ") else ""
        print(
            textwrap.fill(
                printable(line), width(), subsequent_indent=indent, break_on_hyphens=False
            )
        )
    print()


def print_table(
    title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], text: Collection[str] = ()
) -> None:
    """Print a table, if it has rows. The columns named in `text` are words; others are numbers."""
    if not rows:
        return
    lines = [[printable(cell) for cell in row] for row in (columns, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=False)]
    total = sum(widths) + 2 * len(widths) - 2
    signs = {sign for line in lines for cell in line for sign in cell}
    is_simple = total <= width() and not any(
        combining(s) or east_asian_width(s) in "WF" for s in signs
    )
    if is_simple and (len(rows) > 60 or not sys.stdout.isatty()):
        # rich takes a tenth of a small run to import, and a millisecond for each row.
        pads = [str.ljust if column in text else str.rjust for column in columns]
        head, *body = ("  ".join(map(operator.call, pads, line, widths)) for line in lines)
        rule = "─" if printable("─") == "─" else "-"
        print(*filter(None, [printable(title)]), head, rule * total, *body, "", sep="\n")
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(width=width(), highlight=False)
    # Where rich would put bars between the columns, they would run into those of ||grad u||.
    plain = box.Box("    \n" * 2 + " -- \n" + "    \n" * 5, ascii=True)
    rules = plain if console.options.ascii_only else box.SIMPLE_HEAD
    table = Table(box=rules, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False)
    for column in columns:
        if column in text:
            table.add_column(Text(printable(column)), overflow="fold")
        else:
            table.add_column(
                Text(printable(column)), justify="right", no_wrap=True, overflow="fold"
            )
    for line in lines[1:]:
        table.add_row(*map(Text, line))
    if title:
        console.print(Text(printable(title), style="bold"))
    console.print(table, "", sep="\n")


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(_finite(result), indent=2))


@contextmanager
def progress_bar(verb: str) -> Iterator[Progress | None]:
    """A bar with the time remaining, or None when standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console
    from rich.table import Column

    detail = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    with progress.Progress(
        verb,
        progress.BarColumn(bar_width=16),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(compact=True),
        "left",
        progress.TextColumn("{task.description}", markup=False, table_column=detail),
        console=Console(stderr=True),
        transient=True,
        expand=True,
        redirect_stdout=False,
        refresh_per_second=4,
        speed_estimate_period=3600,  # one job may take minutes
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda done, text: bar.update(
            task, completed=done, description=printable(text, sys.stderr)
        )


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def width() -> int:
    return min(max(shutil.get_terminal_size().columns, 80), 110) if sys.stdout.isatty() else 80


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity: they become null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
