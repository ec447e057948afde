"""What a user's object references and dimension scales point at, which must not be deleted."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import h5py
import numpy as np

MAX_REFERENCES = 100_000  # in one dataset


def referenced(file: h5py.File) -> set[int]:
    """The addresses of the objects referred to, and of the groups that they lie in."""
    found: set[int] = set()

    def note(value: Any) -> None:
        for reference in _references(value):
            name = file[reference].name or ""
            while name:
                found.add(address(file[name]))
                name = name.rpartition("/")[0]

    def visit(name: str, item: Any) -> None:
        with suppress(OSError, LookupError, TypeError, ValueError):  # some may dangle already
            for key in item.attrs:
                if holds_references(item.attrs.get_id(key)):
                    note(item.attrs[key])
            if isinstance(item, h5py.Dataset) and holds_references(item.id):
                is_inside = not (item.is_virtual or item.external)
                note(item[()] if is_inside and item.size <= MAX_REFERENCES else None)

    visit("/", file)
    file.visititems(visit)
    return found


def address(item: Any) -> int:
    """It stays the same when the object is moved."""
    return int(h5py.h5o.get_info(item.id).addr)


def holds_references(identifier: Any) -> bool:
    return bool(identifier.get_type().detect_class(h5py.h5t.REFERENCE))


def _references(value: Any) -> Iterator[Any]:
    if isinstance(value, h5py.Reference) and value:
        yield value
    elif isinstance(value, np.ndarray | np.void):
        yield from _references(value.tolist())
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _references(item)
