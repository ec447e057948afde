"""Which code this process runs. Two checkouts with one version number may well differ."""

import hashlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from continuation import version

PACKAGES = ("continuation", "verification")


def identity() -> str:
    """The version, and a digest of the source."""
    first = _first_digest()
    # Modules that were imported before an update stay in memory.
    note = "" if _digest() == first else ", changed on disk since it was loaded"
    return f"{version.VERSION} (source {first}{note})"


@cache
def _first_digest() -> str:
    return _digest()


def _digest() -> str:
    digest = hashlib.sha256()
    for package in PACKAGES:
        spec = find_spec(package)
        folder = Path(spec.origin).parent if spec and spec.origin else Path(package)
        files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("[!.]*.py")}
        for name in sorted(files):
            source = files[name].read_bytes().replace(b"\r\n", b"\n")  # as git may check it out
            digest.update(f"{package}/{name} {len(source)}\n".encode() + source)
    return digest.hexdigest()[:12]
