"""What all commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import typer

from continuation.cli import parsing
from continuation.cli.tolerant_command import TolerantCommand

if TYPE_CHECKING:
    from continuation import Diagram

Function = TypeVar("Function", bound=Callable[..., Any])


def application() -> typer.Typer:
    return typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def command(app: typer.Typer, *lines: str) -> Callable[[Function], Function]:
    """Make a function a command, with these examples in its help."""
    return app.command(cls=TolerantCommand, epilog=examples(*lines))


def examples(*lines: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  henon {line}" for line in lines)


def loaded(file: Path, branch: list[str] | None, title: str | None = None) -> "Diagram":
    from continuation.storage.reading import load

    diagram = load(file)
    for name in parsing.names(branch):
        diagram.branch(name)  # refuses an unknown name
    if title is not None:
        diagram.title = title
    return diagram
