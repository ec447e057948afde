"""Nested dicts, lists and arrays as HDF5 groups, attributes and datasets, and back.

A file may come from a stranger, so `survey` looks at all of it before any array is read.
"""

import math
from collections.abc import Collection, Mapping
from typing import Any

import h5py
import numpy as np

from continuation.errors import InputError

MAX_ARRAY_BYTES = 2**30
MAX_TOTAL_BYTES = 8 * 2**30
MAX_OBJECTS = 500_000
MAX_DEPTH = 12
# Against a small file that unpacks to a huge one: this many bytes, and so many for each stored.
FREE_BYTES = 2**28
MAX_EXPANSION = 100

LIST_MARK = "list_length"  # the attribute of a group whose members 0, 1, ... are a list
_BUILT_IN_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}


def write_members(group: h5py.Group, record: Mapping[str, Any]) -> None:
    for name, value in record.items():
        if isinstance(value, np.ndarray):
            _write_array(group, name, value)
        elif isinstance(value, Mapping):
            write_members(group.create_group(name), value)
        elif isinstance(value, list | tuple) and not _is_flat(value):
            items = {str(index): item for index, item in enumerate(value)}
            write_members(group.create_group(name), {LIST_MARK: len(value), **items})
        else:
            group.attrs[name] = _attribute(value)


def read_members(group: h5py.Group, skip: Collection[str] = ()) -> Any:
    """The dict or list that `write_members` stored. The file must have passed `survey`."""
    record = {name: read_attribute(group, name) for name in group.attrs if name not in skip}
    for name in group:
        if name not in skip:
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


def survey(file: h5py.File) -> None:
    """Refuse links, data kept outside the file, plug-in filters and sizes past the limits."""
    limit = min(MAX_TOTAL_BYTES, FREE_BYTES + MAX_EXPANSION * file.id.get_filesize())
    total = 0
    seen = {file["/"].id}
    groups = [(file["/"].id, "")]
    while groups:
        group, path = groups.pop()
        if len(seen) + len(group) > MAX_OBJECTS or path.count("/") > MAX_DEPTH:
            raise InputError(f"it has over {MAX_OBJECTS} objects or over {MAX_DEPTH} levels")
        for name in group:
            where = f"{path}/{name.decode(errors='replace')}"
            if group.links.get_info(name).type != h5py.h5l.TYPE_HARD:
                raise InputError(f"{where} is a link, and links are never followed")
            member = h5py.h5o.open(group, name)
            if member in seen:
                raise InputError(f"{where} is a link, and links are never followed")
            seen.add(member)
            if isinstance(member, h5py.h5g.GroupID):
                groups.append((member, where))
            else:
                total += _array_bytes(member, where)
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


def _write_array(group: h5py.Group, name: str, array: np.ndarray) -> None:
    if array.size == 0 or array.ndim == 0:
        group.create_dataset(name, data=array)
        return
    rows = min(len(array), max(1, 2**22 // array[:1].nbytes))
    # The fastest level removes the zeros that symmetry leaves; the other digits do not compress.
    sparse = array.nbytes > 2**12 and np.count_nonzero(array) < 0.75 * array.size
    packing = {"compression": "gzip", "compression_opts": 1} if sparse else {}
    chunks = (rows, *array.shape[1:])
    group.create_dataset(name, data=array, chunks=chunks, fletcher32=True, **packing)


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
