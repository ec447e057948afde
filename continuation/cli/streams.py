"""Paths on the command line: `~` is the home folder, and `-` a standard stream."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from continuation.cli.terminal import say
from continuation.errors import InputError
from continuation.storage.typed_paths import user_path

DIAGRAM = "diagram.h5"  # in a folder of `run`
STANDARD_OUTPUT = ("-", "/dev/stdout")
BINARY = (".png", ".pdf", ".gif")


def named_path(text: str, what: str, is_folder: bool = False) -> Path:
    """The path of something that is written again and again, and so cannot be a stream."""
    if text in STANDARD_OUTPUT:
        raise InputError(f"{what} cannot be a stream: give it a name in place of {text}")
    if not is_folder and text.endswith(("/", os.sep)):
        raise InputError(f"cannot write {text}: it is a folder")
    return user_path(text)


def stored_path(text: str) -> Path:
    """A diagram to add to: its file, or a folder of `run`."""
    return _in_folder(named_path(text, "a diagram", is_folder=True))


def _in_folder(path: Path) -> Path:
    return path / DIAGRAM if os.path.isfile(path / DIAGRAM) else path  # noqa: PTH113


@contextmanager
def source(text: str) -> Iterator[Path]:
    """A file to read. A pipe is copied to one first, since HDF5 has to seek."""
    path = user_path(text)
    if text != "-" and not (os.path.exists(path) and path.is_fifo()):  # noqa: PTH110
        yield _in_folder(path)
        return
    if text == "-" and sys.stdin.isatty():
        raise InputError("- stands for standard input, and nothing is piped to it")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with copy.open("wb") as file:
            if text == "-":
                shutil.copyfileobj(sys.stdin.buffer, file)
            else:
                file.write(path.read_bytes())
        try:
            yield copy
        except InputError as error:
            name = "standard input" if text == "-" else text
            raise InputError(str(error).replace(str(copy), name)) from error


@contextmanager
def destination(
    text: str, diagram: Path, force: bool, suffix: str, may_be_folder: bool = False
) -> Iterator[Path]:
    """Where to write what is made of `diagram`. `suffix` gives standard output its format."""
    from continuation.storage.protection import forcing

    if text not in STANDARD_OUTPUT:
        path = named_path(text, "the output", may_be_folder)
        if os.path.exists(path) and path.samefile(diagram):  # noqa: PTH110
            raise InputError(f"{path} is the diagram itself; write to another file")
        with forcing(say if force else None):
            yield path
        say(f"Wrote {path}")
        return
    if suffix in BINARY and sys.stdout.isatty():
        raise InputError(f"a {suffix} file cannot be shown on a terminal: redirect it, or name it")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"output{suffix}")
        yield path
        sys.stdout.flush()
        if stream := getattr(sys.stdout, "buffer", None):
            stream.write(path.read_bytes())
        else:
            sys.stdout.write(path.read_bytes().decode(errors="replace"))
