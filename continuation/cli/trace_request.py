"""The options of a trace, parsed and checked against each other."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from continuation.cli import domains, parsing
from continuation.errors import InputError
from continuation.storage.typed_paths import user_path

DEFAULT_RANGE = "0:8"
DEPTH_IN_SPACE = 1
"""Of `run` on a box in 3D with neither a range nor a depth: all generations would take hours."""

HENON_OPTIONS = {"p": "-p", "centre": "--centre", "mode": "--mode"}
FORMULA_OPTIONS = {"constants": "--set", "boundary": "--boundary"}
FIRST_SOLUTION = {"start": "--start", "guess": "--guess"}

_LEFT_SIDE = re.compile(
    r"\s*[-−–]\s*(?:[Δ∆] ?u|∇(?:²|\^2) ?u|(?i:laplace) ?\(?u\)?|u(?:''|″|_xx))\s*="
)


@dataclass(frozen=True)
class TraceRequest:
    """Hénon's problem on `sides`, a formula's, or if there are no sides the file's own."""

    range: tuple[Fraction, Fraction] | None  # None for that of the file
    search: list[Fraction]
    tolerance: float | None
    depth: int | None
    title: str | None
    force: bool
    jobs: int | None = None
    scheduler: str | None = None
    sides: list[domains.Side] = field(default_factory=list)
    p: Fraction | None = None  # the start of the range if p varies
    fixed_l: Fraction | None = None  # None if l varies
    centre: list[Fraction] | None = None
    mode: list[int] | None = None
    equation: str | None = None
    constants: dict[str, str] = field(default_factory=dict)
    boundary: list[str] = field(default_factory=list)
    start: Fraction | None = None
    guess: str | None = None

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> Self:
        """From the parameters of `run` or `trace`, by name."""
        span, tolerance = given["span"], given["tolerance"]
        if is_file(given["domain"]):
            stating = {"equation": "--equation", **HENON_OPTIONS, **FORMULA_OPTIONS}
            _refuse(given, stating, "states a problem, and the file has its own")
            problem: dict[str, Any] = {"range": _range(span)} | _first_solution(given)
        elif given["equation"] is not None:
            problem = _formula(given) | _first_solution(given)
        else:
            problem = _henon(given)
        depth, is_usual = given["depth"], span is None and ":" not in (given["p"] or "")
        if "prove" in given and depth is None and is_usual and len(problem.get("sides", ())) == 3:
            depth = DEPTH_IN_SPACE
        return cls(
            search=parsing.repeated_values(given["search"], "--search", parsing.constant),
            tolerance=None
            if tolerance is None
            else float(parsing.positive(tolerance, "--tolerance")),
            depth=depth,
            title=given["title"],
            force=given["force"],
            jobs=given["jobs"],
            scheduler=given["scheduler"],
            **problem,
        )

    def folder_name(self, record: Mapping[str, Any]) -> str:
        """`record` states the problem: each formula, with its conditions, gets its own folder."""
        domain = domains.short_name(self.sides)
        if self.equation is None:
            return f"henon-{domain}"
        digest = hashlib.sha256(repr(record).encode()).hexdigest()[:6]
        return f"{domains.slug(self.equation)[:32].rstrip('-')}-on-{domain}-{digest}"


def is_file(domain: str) -> bool:
    """Whether DOMAIN stands for a stored diagram. A domain's name wins over a file's."""
    try:
        domains.sides(domain)
    except InputError:
        is_there = bool(domain) and os.path.exists(user_path(domain))  # noqa: PTH110 (never raises)
        if is_there or domain.lower().endswith((".h5", ".hdf5")):
            return True
        raise
    return False


def _range(text: str | None) -> tuple[Fraction, Fraction] | None:
    return None if text is None else parsing.interval(text, "--range (--l)", parsing.constant)


def _refuse(given: Mapping[str, Any], options: Mapping[str, str], reason: str) -> None:
    for name, option in options.items():
        if given[name] not in (None, [], ()):
            raise InputError(f"{option} {reason}")


def _henon(given: Mapping[str, Any]) -> dict[str, Any]:
    _refuse(given, FORMULA_OPTIONS | FIRST_SOLUTION, "goes with --equation")
    p, l, centre, mode = (given[name] for name in ("p", "span", "centre", "mode"))
    p = "3" if p is None else p
    if ":" not in p:
        span = _range(DEFAULT_RANGE if l is None else l)
        exponent, fixed_l = parsing.number(p, "-p"), None
    elif l is None or ":" in l:
        raise InputError("a range of p needs one value of l, as in -p 2:4 --l 1")
    else:
        span = parsing.interval(p, "-p")
        exponent, fixed_l = span[0], parsing.number(l, "--l")
    return {
        "sides": domains.sides(given["domain"]),
        "range": span,
        "p": exponent,
        "fixed_l": fixed_l,
        "centre": parsing.numbers(",".join(centre), "--centre") if centre else None,
        "mode": parsing.integers(",".join(mode), "--mode") if mode else None,
    }


def _formula(given: Mapping[str, Any]) -> dict[str, Any]:
    _refuse(given, HENON_OPTIONS, "belongs to the Hénon equation, and not to --equation")
    if given["span"] is None:
        raise InputError("--equation needs the range of its parameter, such as --range 0:7")
    left = _LEFT_SIDE.match(given["equation"])
    return {
        "sides": domains.sides(given["domain"]),
        "range": _range(given["span"]),
        "equation": given["equation"][left.end() if left else 0 :].strip(),
        "constants": parsing.assignments(given["constants"], "--set", "NAME=VALUE"),
        "boundary": list(given["boundary"] or ()),
    }


def _first_solution(given: Mapping[str, Any]) -> dict[str, Any]:
    start = given["start"]
    return {
        "start": None if start is None else parsing.constant(start, "--start"),
        "guess": given["guess"],
    }
