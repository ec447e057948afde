"""Certificates as plain data, and back. A record may come from a stranger."""

import re
from dataclasses import asdict, fields
from fractions import Fraction
from typing import Any

import numpy as np

from verification.certificates import (
    BifurcationCertificate,
    Certificate,
    CurveCertificate,
    IndexRange,
    PointCertificate,
)
from verification.claims.box_group import Group, Symmetry
from verification.claims.claim import Claim, Effort, Equation
from verification.kantorovich import Bounds
from verification.refusals import InputError, NotProved

MAX_COEFFICIENTS = 2**23
MAX_ITEMS = 128
AXES = "xyz"
_FRACTION = re.compile(r"-?[0-9]{1,200}(/[1-9][0-9]{0,199}|\.[0-9]{1,200})?")
_SYMMETRY = re.compile(r"(-?)u\((-?[xyz](?:,-?[xyz]){0,2})\)")


class FalseClaim(InputError):
    """A record that is well formed, but whose claim contradicts itself."""

    def __init__(self, message: str, l: tuple[Fraction, Fraction] = (Fraction(), Fraction())):
        super().__init__(message)
        self.l = float(l[0]), float(l[1])


def symmetry_text(g: Symmetry) -> str:
    """The image of u, in coordinates about the middle of the box: `u(-x,y)`, `-u(y,x)`."""
    targets = (g.axes.index(k) for k in range(len(g.axes)))
    arguments = ",".join("-" * g.flips[k] + AXES[k] for k in targets)
    return f"{'-' * (g.sign < 0)}u({arguments})"


def equation_record(equation: Equation) -> dict[str, Any]:
    sides, centre = ([str(x) for x in axes] for axes in (equation.sides, equation.centre))
    return {"sides": sides, "centre": centre, "p": equation.p}


def certificate_record(certificate: Certificate) -> dict[str, Any]:
    claim = certificate.claim
    statement: dict[str, Any] = {
        "positive": certificate.positive,
        "lacks": group_record(certificate.lacks),
    }
    if isinstance(certificate, PointCertificate):
        statement |= {
            "h1_norm": list(certificate.h1_norm),
            "peak": certificate.peak and list(certificate.peak),
            "sup_error": certificate.sup_error,
            "morse_index": certificate.morse_index,
        }
    elif isinstance(certificate, CurveCertificate):
        statement["morse_index"] = [
            {"l": [str(end) for end in part.l], "index": part.index}
            for part in certificate.morse_index
        ]
    elif isinstance(certificate, BifurcationCertificate):
        statement["kept"] = [group_record(group) for group in certificate.kept]
        statement["morse_index"] = list(certificate.morse_index)
    return {
        "bounds": asdict(certificate.bounds),
        "statement": statement,
        "claim": {
            **equation_record(claim.equation),
            "l": [str(end) for end in claim.l],
            "symmetry": group_record(claim.group),
            "effort": asdict(claim.effort),
            "coefficients": claim.coefficients,
        },
    }


def certificate_from_record(record: Any) -> Certificate:
    kind, statement = field(record, "kind", str), field(record, "statement", dict)
    if kind not in ("point", "curve", "bifurcation"):
        raise InputError(f"a certificate is of the unknown kind {kind!r:.40}")
    stated = field(record, "bounds", dict)
    shared = (
        _claim(field(record, "claim", dict)),
        Bounds(*(field(stated, bound.name, float) for bound in fields(Bounds))),
        field(statement, "positive", bool),
        _group(_items(statement, "lacks", str)),
    )
    start, end = shared[0].l
    if (start == end) != (kind == "point"):
        raise FalseClaim(
            f"a certificate for a {kind} cannot have l in [{start}, {end}]", (start, end)
        )
    if kind == "point":
        unknown = {name for name, value in statement.items() if value is None}
        return PointCertificate(
            *shared,
            h1_norm=_pair(statement, "h1_norm", float),
            sup_error=None if "sup_error" in unknown else field(statement, "sup_error", float),
            peak=None if "peak" in unknown else _pair(statement, "peak", float),
            morse_index=None if "morse_index" in unknown else field(statement, "morse_index", int),
        )
    if kind == "curve":
        parts = _items(statement, "morse_index", dict)
        ranges = (IndexRange(_range(part), field(part, "index", int)) for part in parts)
        return CurveCertificate(*shared, tuple(ranges))
    kept = tuple(_group(group) for group in _items(statement, "kept", list))
    return BifurcationCertificate(*shared, kept, _pair(statement, "morse_index", int))


def field(record: Any, name: str, kind: type) -> Any:
    if not isinstance(record, dict) or name not in record:
        raise InputError(f"a certificate lacks the field {name!r}")
    return _typed(record[name], name, kind)


def _typed(value: Any, name: str, kind: type) -> Any:
    if kind is float and type(value) is int and abs(value) < 2**53:
        return float(value)
    fits = type(value) is kind
    fits &= not isinstance(value, float) or abs(value) < 1e300
    if not fits or (kind is int and abs(value) > 10**6):
        wanted = {float: "a finite number", int: "a small integer"}.get(kind, f"a {kind.__name__}")
        raise InputError(f"in a certificate, {name!r} must be {wanted}, not {value!r:.40}")
    return value


def _items(record: Any, name: str, kind: type) -> list[Any]:
    items = field(record, name, list)
    if len(items) > MAX_ITEMS:
        raise InputError(f"in a certificate, {name!r} has more than {MAX_ITEMS} items")
    return [_typed(item, name, kind) for item in items]


def _pair(record: Any, name: str, kind: type) -> tuple[Any, Any]:
    items = _items(record, name, kind)
    if len(items) != 2:
        raise InputError(f"in a certificate, {name!r} must have two items")
    return items[0], items[1]


def _fraction(text: str) -> Fraction:
    if not _FRACTION.fullmatch(text):
        raise InputError(f"in a certificate, {text!r:.40} is not a fraction such as '137/100'")
    return Fraction(text)


def _range(record: Any) -> tuple[Fraction, Fraction]:
    start, end = _pair(record, "l", str)
    return _fraction(start), _fraction(end)


def group_record(group: Group) -> list[str]:
    return [symmetry_text(g) for g in sorted(group)]


def _group(texts: list[Any]) -> Group:
    return frozenset(_symmetry(text) for text in texts)


def _symmetry(text: Any) -> Symmetry:
    match = _SYMMETRY.fullmatch(text) if isinstance(text, str) else None
    arguments = match[2].split(",") if match else []
    targets = [AXES.index(argument[-1]) for argument in arguments]
    if not match or sorted(targets) != list(range(len(targets))):
        raise InputError(f"in a certificate, {text!r:.40} is not a symmetry such as 'u(-x,y)'")
    axes = tuple(targets.index(k) for k in range(len(targets)))
    return Symmetry(axes, tuple(arguments[k][0] == "-" for k in axes), -1 if match[1] else 1)


def _claim(record: dict[str, Any]) -> Claim:
    effort = field(record, "effort", dict)
    sides, centre = (
        tuple(_fraction(text) for text in _items(record, name, str)) for name in ("sides", "centre")
    )
    try:
        return Claim(
            Equation(sides, centre, field(record, "p", int)),
            _range(record),
            _group(_items(record, "symmetry", str)),
            _coefficients(record.get("coefficients")),
            Effort(
                field(effort, "weight_degree", int),
                field(effort, "cutoff", float),
                field(effort, "nodes", int),
            ),
        )
    except NotProved as error:
        raise FalseClaim(f"a certificate makes no valid claim: {error}", _range(record)) from error


def _coefficients(value: Any) -> np.ndarray:
    fault = InputError(
        f"in a certificate, 'coefficients' must be an array of at most {MAX_COEFFICIENTS} numbers"
    )
    if not isinstance(value, np.ndarray):
        level = [value]
        while level and all(type(item) is list and len(item) == len(level[0]) for item in level):
            level = [entry for item in level for entry in item]
        if not all(type(item) is float or type(item) is int for item in level):
            raise fault
    try:
        array = np.asarray(value, dtype=np.float64)
    except (ValueError, OverflowError) as error:
        raise fault from error
    if array.size > MAX_COEFFICIENTS:
        raise fault
    return array
