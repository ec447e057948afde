"""Make HDF5 groups hold a record, and leave in place whatever else a user has put in them."""

from collections.abc import Collection, Mapping
from itertools import count
from typing import Any

import h5py
import numpy as np

from continuation.errors import InputError
from continuation.storage.groups import read_attribute
from continuation.storage.layout import (
    FIELDS,
    LIST_MARK,
    additions,
    has,
    list_fields,
    own_fields,
    place,
)
from continuation.storage.references import address, holds_references

# What an item of a list is about. A user's additions follow it when its number changes.
IDENTITY = ("name", "kind", "branch", "parameter", "origin", "second_name")
SAME_PLACE = 1e-4  # the relative change in a point's parameter that a new trace may bring


class Updater:
    """Changes one open file, which has passed `survey`.

    An addition whose place is gone moves to a group `kept`, as does what is `referenced` and
    would be deleted. `moved` says from where to where.
    """

    def __init__(self, file: h5py.File, referenced: Collection[int] = ()) -> None:
        self.file, self._referenced = file, referenced
        self.moved: list[tuple[str, str]] = []
        self._attic = ""

    def update(
        self, group: h5py.Group, record: Mapping[str, Any], leave: Collection[str] = ()
    ) -> None:
        """The fields named in `leave` stay as they are, if the record lacks them."""
        if reserved := {FIELDS, LIST_MARK} & set(record):
            raise InputError(f"a file cannot hold a constant called {reserved.pop()}: rename it")
        old = own_fields(group) if len(group) + len(group.attrs) else []
        new = {name if _is_member(value) else f"@{name}": value for name, value in record.items()}
        left = [field for field in old if field not in new and field.removeprefix("@") in leave]
        for field in old:
            if field not in new and field not in left:
                self.discard(group, field)
        for field, value in new.items():
            name = field.removeprefix("@")
            if field not in old and (has(group, name) if name == field else name in group.attrs):
                self._put_aside(group, field)  # the user's, under a name that is now needed
            if name != field:
                group.attrs[name] = _attribute(value)
            elif isinstance(value, np.ndarray):
                self._update_array(group, name, value)
            else:
                self.update_group(group, name, value)
        list_fields(group, [*left, *new])

    def update_group(self, parent: h5py.Group, name: str, value: Any) -> None:
        if has(parent, name) and not _fits(parent[name], value):
            self.discard(parent, name)
        group = parent.require_group(name)
        if isinstance(value, Mapping):
            self.update(group, value)
        else:
            self._update_list(group, value)

    def discard(self, group: h5py.Group, field: str) -> None:
        """Remove one of the program's fields. One that has additions is put aside whole."""
        if field.startswith("@"):
            del group.attrs[field[1:]]
        elif self._is_referenced(group[field]) or any(additions(group[field])):
            self._put_aside(group, field)
        else:
            del group[field]

    def _update_list(self, group: h5py.Group, items: list[Any] | tuple[Any, ...]) -> None:
        own = own_fields(group) if LIST_MARK in group.attrs else []
        old = {name: _identity(group[name]) for name in own if not name.startswith("@")}
        sources = {}
        for number, item in enumerate(items):
            alike = (k for k in (str(number), *old) if k in old and _is_same(old[k], item))
            if (source := next(alike, None)) is not None:
                sources[str(number)] = source
                del old[source]
        for field in (*old, *(field for field in own if field.startswith("@"))):
            self.discard(group, field)
        moving = {name: source for name, source in sources.items() if name != source}
        for name, source in moving.items():
            group.move(source, f"{name} (moving)")
        for name, item in ((str(number), item) for number, item in enumerate(items)):
            if sources.get(name) != name and has(group, name):
                self._put_aside(group, name)
            if name in moving:
                group.move(f"{name} (moving)", name)
            if isinstance(item, np.ndarray):
                self._update_array(group, name, item)
            elif _is_member(item):
                self.update_group(group, name, item)
            else:
                group.attrs[name] = _attribute(item)
        group.attrs[LIST_MARK] = len(items)

    def _update_array(self, group: h5py.Group, name: str, array: np.ndarray) -> None:
        """If it can, the dataset stays the same object, since a user may refer to it."""
        old = group[name] if has(group, name) else None
        if not isinstance(old, h5py.Dataset):
            if old is not None:
                self.discard(group, name)
            _write_array(group, name, array)
            return
        alike = (old.dtype, old.ndim, old.shape[1:]) == (array.dtype, array.ndim, array.shape[1:])
        if alike and old.shape == array.shape and np.array_equal(old[...], array):
            return
        grows = alike and array.ndim and old.maxshape[0] is None
        if grows and (
            len(array) <= 16 * old.chunks[0] or len(old.attrs) or self._is_referenced(old)
        ):
            old.resize(array.shape)
            old[...] = array
            return
        try:
            plain = [key for key in old.attrs if not holds_references(old.attrs.get_id(key))]
            added = [(key, old.attrs[key], old.attrs.get_id(key).dtype) for key in plain]
        except (OSError, TypeError):  # of a type that h5py cannot read
            added = []
        if len(added) < len(old.attrs) or self._is_referenced(old):
            self._put_aside(group, name)
        else:
            del group[name], old
        new = _write_array(group, name, array)
        for key, value, dtype in added:
            new.attrs.create(key, value, dtype=dtype)

    def _is_referenced(self, item: Any) -> bool:
        return bool(self._referenced) and address(item) in self._referenced

    def _put_aside(self, group: h5py.Group, field: str) -> None:
        if not self._attic:
            names = ("kept" if k == 1 else f"kept-{k}" for k in count(1))
            self._attic = next(name for name in names if not has(self.file, name))
        source = place(group, field)
        shelf = self.file.require_group(f"{self._attic}{group.name}".rstrip("/"))
        if field.startswith("@"):
            name = field[1:]
            shelf.attrs.create(name, group.attrs[name], dtype=group.attrs.get_id(name).dtype)
        else:
            while has(shelf, field):
                shelf = shelf.require_group("again")
            self.file.move(source, place(shelf, field))
        self.moved.append((source, place(shelf, field)))


def _identity(item: Any) -> dict[str, Any]:
    own = own_fields(item) if isinstance(item, h5py.Group) else []
    return {name: read_attribute(item, name) for name in IDENTITY if f"@{name}" in own}


def _is_same(identity: dict[str, Any], item: Any) -> bool:
    if not isinstance(item, Mapping):
        return _is_member(item) and not identity
    return all(
        abs(old - item[name]) <= SAME_PLACE * abs(old) + 1e-12
        if isinstance(old, float) and isinstance(item.get(name), float)
        else old == item.get(name)
        for name, old in identity.items()
    )


def _fits(member: Any, value: Any) -> bool:
    is_list = not isinstance(value, Mapping)
    return isinstance(member, h5py.Group) and (LIST_MARK in member.attrs) == is_list


def _is_member(value: Any) -> bool:
    """Whether a value needs a group or a dataset, and not an attribute."""
    if isinstance(value, list | tuple):
        return not _is_flat(value)
    return isinstance(value, np.ndarray | Mapping)


def _write_array(group: h5py.Group, name: str, array: np.ndarray) -> h5py.Dataset:
    if array.size == 0 or array.ndim == 0:
        return group.create_dataset(name, data=array)
    rows = min(len(array), max(1, 2**22 // array[:1].nbytes))
    # The fastest level removes the zeros that symmetry leaves; the other digits do not compress.
    sparse = array.nbytes > 2**12 and np.count_nonzero(array) < 0.75 * array.size
    packing = {"compression": "gzip", "compression_opts": 1} if sparse else {}
    shapes = {"chunks": (rows, *array.shape[1:]), "maxshape": (None, *array.shape[1:])}
    return group.create_dataset(name, data=array, fletcher32=True, **shapes, **packing)


def _is_flat(items: list[Any] | tuple[Any, ...]) -> bool:
    """Whether a list holds plain values of one type, and so fits in one attribute."""
    return any(all(type(item) is kind for item in items) for kind in (str, int, float, bool))


def _attribute(value: Any) -> Any:
    if value is None:
        return h5py.Empty("f8")
    if isinstance(value, str) or (isinstance(value, list | tuple) and str in map(type, value)):
        # Of fixed length: other strings go to a heap without a checksum, where one damaged byte
        # can hang the HDF5 library. NUL and the stray bytes of a command line cannot be stored.
        def encoded(text: str) -> bytes:
            return text.replace("\0", "?").encode(errors="replace")

        raw = np.array(encoded(value) if isinstance(value, str) else [*map(encoded, value)])
        return raw.astype(h5py.string_dtype("utf-8", raw.itemsize))
    return value
