"""HDF5 groups, attributes and datasets as nested dicts, lists and arrays.

A file may come from a stranger, so nothing is read before its kind and size are known.
"""

import math
from collections.abc import Collection
from typing import Any

import h5py
import numpy as np

from continuation.errors import InputError
from continuation.storage.layout import LIST_MARK, MAX_DEPTH, child, own_fields

MAX_ARRAY_BYTES = 2**30
MAX_TOTAL_BYTES = 8 * 2**30
MAX_OBJECTS = 500_000
# Against a small file that unpacks to a huge one: this many bytes, and so many for each stored.
FREE_BYTES = 2**28
MAX_EXPANSION = 100

_BUILT_IN_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}


def read_members(group: h5py.Group, skip: Collection[str] = ()) -> Any:
    """The dict or list that a group stores. The file must have passed `survey`."""
    record = {}
    for field in own_fields(group):
        if (name := field.removeprefix("@")) in skip:
            continue
        if name != field:
            record[name] = read_attribute(group, name)
        else:
            member = group[name]
            record[name] = read_members(member) if isinstance(member, h5py.Group) else member[...]
    if LIST_MARK not in record:
        return record
    if record.pop(LIST_MARK) != len(record):
        raise InputError(f"the list {group.name} lacks an item")
    return [record[str(index)] for index in range(len(record))]


def read_attribute(group: h5py.Group, name: str) -> Any:
    dtype = group.attrs.get_id(name).dtype
    if dtype.kind not in "biuf" and not h5py.check_string_dtype(dtype):
        raise InputError(f"the attribute {name!r} of {group.name} is neither numbers nor text")
    value = group.attrs[name]
    if isinstance(value, h5py.Empty):
        return None
    if dtype.kind == "S":
        value = np.char.decode(value, "utf-8")
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def room_for(file: h5py.File) -> int:
    """The bytes that a file of this size may unpack to."""
    return int(FREE_BYTES + MAX_EXPANSION * file.id.get_filesize())


def survey(file: h5py.File) -> None:
    """In the program's part, refuse links, data kept elsewhere, plug-ins and excessive sizes."""
    limit = min(MAX_TOTAL_BYTES, room_for(file))
    total = 0
    seen = {file["/"].id}
    groups = [file["/"]]
    while groups:
        group = groups.pop()
        names = [name for name in own_fields(group) if not name.startswith("@")]
        if len(seen) + len(names) > MAX_OBJECTS or group.name.count("/") > MAX_DEPTH:
            raise InputError(f"it has over {MAX_OBJECTS} objects or over {MAX_DEPTH} levels")
        for name in names:
            member = child(group, name)
            if member.id in seen:
                raise InputError(f"{member.name} is a link, and links are never followed")
            seen.add(member.id)
            if isinstance(member, h5py.Group):
                groups.append(member)
            else:
                total += _array_bytes(member.id, member.name)
            if total > limit:
                raise InputError(f"its arrays unpack to more than the limit of {limit >> 20} MiB")


def _array_bytes(dataset: Any, where: str) -> int:
    is_array = isinstance(dataset, h5py.h5d.DatasetID) and dataset.shape is not None
    if not is_array or dataset.dtype.kind not in "biuf":
        raise InputError(f"{where} is not an array of numbers")
    properties = dataset.get_create_plist()
    layout = properties.get_layout()
    if layout == h5py.h5d.VIRTUAL or properties.get_external_count():
        raise InputError(f"{where} keeps its data in another file, which is never opened")
    filters = {properties.get_filter(index)[0] for index in range(properties.get_nfilters())}
    if not filters <= _BUILT_IN_FILTERS:
        raise InputError(f"{where} needs a plug-in filter, and none is ever loaded")
    chunk = properties.get_chunk() if layout == h5py.h5d.CHUNKED else ()
    # Small integers may be widened to eight bytes later.
    size = max(math.prod(dataset.shape), math.prod(chunk)) * max(8, int(dataset.dtype.itemsize))
    if size > MAX_ARRAY_BYTES:
        raise InputError(f"{where} is larger than the limit of {MAX_ARRAY_BYTES >> 20} MiB")
    return size
