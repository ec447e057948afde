"""Which parts of a diagram's file are the program's. All others are the user's.

Those are never loaded, followed or deleted, so they may be of any kind and size.
"""

import re
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np

from continuation.errors import InputError

FORMAT = "henon-explorer diagram"
FORMAT_VERSION = 2
# What the root holds beside the record of the diagram.
ENVELOPE = ("format", "format_version", "certificates", "provenance")

FIELDS = "henon_fields"  # the attribute that lists a group's own attributes (@name) and members
LIST_MARK = "list_length"  # the attribute of a group whose members 0, 1, ... are a list
MAX_DEPTH = 12

# Format 1 does not list its fields. K stands for a number. A list that is empty is an attribute.
_FORMAT_1 = {
    "": "@format @format_version @title @range @start @tolerance @step @complete @searched "
    "@notes @branches @bifurcations problem symmetries branches bifurcations certificates "
    "provenance",
    "branches/K": "@name @parent @symmetry @group @floor ends parameter peak h1_norm asymmetry "
    "morse_index mu sizes coefficients tangents parameter_tangents",
    "branches/K/ends/K": "@reason @detail",
    "bifurcations/K": "@kind @parameter @branch @point @children @done modes",
    "certificates/K": "@kind @branch @sheet bounds claim statement",
    "certificates/K/bounds": "@alpha @beta @inverse_norm @lipschitz @radius @residual "
    "@uniqueness_radius",
    "certificates/K/claim": "@sides @centre @p @l @symmetry coefficients effort",
    "certificates/K/claim/effort": "@cutoff @nodes @weight_degree",
    "certificates/K/statement": "@positive @lacks @h1_norm @peak @sup_error @morse_index @kept "
    "morse_index kept",
    "certificates/K/statement/morse_index/K": "@index @l",
    "provenance/K": "@time @platform versions settings",
    "provenance/K/versions": "@henon-explorer @python @hdf5 @numpy @scipy @h5py @flint",
    "provenance/K/settings": "@command @sides @p @fixed_l @range @centre @tolerance @search "
    "@mode @title @force @at @radius @along @bifurcations @branch",
}
_FORMAT_1_PROBLEMS = {
    b"henon": "@kind @sides @centre @p @l @mode",
    b"semilinear": "@kind @sides",
    b"discrete": "@kind @unknowns @parameter",
}


def own_fields(group: h5py.Group) -> list[str]:
    """The program's attributes, as `@name`, and members of one of its groups."""
    if group.name == "/certificates":
        return certificate_names(group.file)
    if FIELDS in group.attrs:
        listed = _text(group, FIELDS).decode(errors="replace").split("/")
    elif LIST_MARK in group.attrs:
        count = min(int(group.attrs[LIST_MARK]), len(group) + len(group.attrs))
        items = (str(k) if has(group, str(k)) else f"@{k}" for k in range(count))
        listed = [f"@{LIST_MARK}", *items]
    elif group.name == "/problem":
        listed = _FORMAT_1_PROBLEMS.get(_text(group, "kind"), "@kind").split()
    else:
        listed = _FORMAT_1.get(re.sub(r"/\d+", "/K", group.name)[1:], "").split()
        listed = [k for k in listed if not (k[1:] in listed and has(group, k[1:]))]
    return [
        name
        for name in dict.fromkeys(listed)
        if name not in ("", "@", ".")
        and (name[1:] in group.attrs if name[0] == "@" else has(group, name))
    ]


def list_fields(group: h5py.Group, fields: list[str]) -> None:
    group.attrs[FIELDS] = np.bytes_("/".join(fields).encode())


def certificate_names(file: h5py.File) -> list[str]:
    """In order. They are not listed, so that one can be deleted or copied in with any tool."""
    group = child(file, "certificates")
    numbers = (name for name in group if isinstance(name, str) and re.fullmatch("[0-9]{1,9}", name))
    return sorted((name for name in numbers if _is_certificate(group, name)), key=int)


def has(group: h5py.Group, name: str) -> bool:
    """Unlike `in`, this follows no link."""
    return bool(group.id.links.exists(name.encode()))


def child(group: h5py.Group, name: str) -> Any:
    if not has(group, name):
        raise InputError(f"{place(group, name)} is missing")
    if not _is_hard(group, name):
        raise InputError(f"{place(group, name)} is a link, and links are never followed")
    return group[name]


def place(group: h5py.Group, name: str) -> str:
    return f"{group.name}/{name}".lstrip("/")


def additions(item: Any) -> Iterator[str]:
    """The places of all that a user has added to one of the program's groups or datasets."""
    if not isinstance(item, h5py.Group):
        yield from (place(item, f"@{name}") for name in item.attrs)
        return
    if item.name.count("/") > MAX_DEPTH:
        raise InputError(f"it has over {MAX_DEPTH} levels")
    own = {*own_fields(item), f"@{FIELDS}"}
    yield from (place(item, f"@{name}") for name in item.attrs if f"@{name}" not in own)
    for name in item:
        if name in own and _is_hard(item, name):
            yield from additions(item[name])
        else:
            yield place(item, name)


def _is_hard(group: h5py.Group, name: str) -> bool:
    return bool(group.id.links.get_info(name.encode()).type == h5py.h5l.TYPE_HARD)


def _is_certificate(group: h5py.Group, name: str) -> bool:
    member = group[name] if _is_hard(group, name) else None
    return isinstance(member, h5py.Group) and (FIELDS in member.attrs or has(member, "claim"))


def _text(group: h5py.Group, name: str) -> bytes:
    if not h5py.check_string_dtype(group.attrs.get_id(name).dtype):
        raise InputError(f"{place(group, '@' + name)} is not text")
    value = group.attrs[name]
    return value.encode() if isinstance(value, str) else bytes(value)
