"""Paths as people type them."""

import os
from pathlib import Path

from continuation.errors import InputError


def user_path(path: str | os.PathLike[str]) -> Path:
    """With `~` expanded: Python never does that, nor does a shell in `--output=~/a.png`."""
    text = os.fspath(path)
    if not text or "\0" in text:
        raise InputError(f"{text!r} is not the name of a file")
    expanded = Path(os.path.expanduser(text))  # noqa: PTH111 (pathlib would raise for `~a.h5`)
    if text.startswith("~") and len(expanded.parts) > 1 and not Path(expanded.parts[0]).exists():
        raise InputError(f"{text} names the home of a user who is not known")
    return expanded


def require_writable(path: Path) -> None:
    """A rename would replace a read-only file, and the superuser could write to any."""
    if path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only; use a copy, or make it writable")
