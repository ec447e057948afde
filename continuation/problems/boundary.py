"""Boundary conditions, face by face: u = G, or ∂u/∂n + A·u = G."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from continuation.errors import InputError
from continuation.problems.domain import Domain
from continuation.problems.typed import UNKNOWNS, Vocabulary
from verification.claims.formula import Formula, parse, provably_equal, typeset

ROBIN_LIMITS = (-50.0, 1e6)
"""Of A times the longest side."""

ZERO = Formula.number(0)
_NAMED = {"dirichlet": "u = 0", "neumann": "du = 0"}
_FORMS = "dirichlet, neumann, u = G, du = G or du + A*u = G"


class Condition(NamedTuple):
    """`robin` is A, and None in Dirichlet's condition. `text` still has the constants' names."""

    robin: Formula | None = None
    value: Formula = ZERO
    text: str = "u = 0"

    def __str__(self) -> str:
        left = "u" if self.robin is None else "∂u/∂n"
        if self.robin is not None and (a := float(self.robin)):
            term = typeset((self.robin if a > 0 else -self.robin) * Formula.name("u"), "unicode")
            left += f" {'+' if a > 0 else '−'} {term}"
        return f"{left} = {typeset(self.value, 'unicode')}"


@dataclass(frozen=True)
class Boundary:
    """A condition for each of a domain's faces. With none, u = 0 everywhere."""

    conditions: tuple[Condition, ...] = ()
    faces: tuple[str, ...] = field(default=(), compare=False)

    @cached_property
    def is_zero(self) -> bool:
        """Whether u = 0 on the whole boundary."""
        return self.is_homogeneous and all(each.robin is None for each in self.conditions)

    @cached_property
    def is_homogeneous(self) -> bool:
        return all(each.value is ZERO for each in self.conditions)

    @property
    def admits_constants(self) -> bool:
        """Whether no face fixes the value of u, so that ‖∇u‖ is no norm."""
        return bool(self.conditions) and all(each.robin is not None for each in self.conditions)

    @property
    def texts(self) -> list[str]:
        """What `boundary=` reads back as these conditions."""
        if len(distinct := set(self.conditions)) <= 1:
            return [each.text for each in distinct - {Condition()}]
        pairs = zip(self.faces, self.conditions, strict=True)
        return [f"{face}: {each.text}" for face, each in pairs if each != Condition()]

    def __str__(self) -> str:
        faces: dict[str, list[str]] = {}
        for face, each in zip(self.faces, self.conditions, strict=True):
            faces.setdefault(str(each), []).append(face)
        if len(faces) <= 1:
            return f"{next(iter(faces), Condition())} on the boundary"
        return "; ".join(f"{text} ({', '.join(names)})" for text, names in faces.items())


def read_boundary(given: object, domain: Domain, words: Vocabulary) -> Boundary:
    """From one condition, a list of them or a mapping from faces. A named face overrides."""
    found: dict[str, Condition] = {}
    for entry in _entries(given):
        prefix, _, text = entry.rpartition(":")
        condition = _condition(text.strip(), words, max(b - a for a, b in domain.bounds))
        for face in (name.strip().lower() for name in prefix.split(",")):
            if face and face not in domain.faces:
                faces = ", ".join(domain.faces)
                raise InputError(f"{face[:40]!r} is not a face of {domain.name}, which has {faces}")
            if found.setdefault(face, condition) != condition:
                raise InputError(
                    f"the {face} face has two conditions"
                    if face
                    else "two conditions are given for the whole boundary: "
                    f"name a face, as in '{domain.faces[0]}: {condition.text[:60]}'"
                )
    rest = found.get("", Condition())
    return Boundary(tuple(found.get(face, rest) for face in domain.faces), domain.faces)


def _entries(given: object) -> Sequence[str]:
    if isinstance(given, Boundary):
        return given.texts
    if given is None or isinstance(given, str):
        return [] if given is None else [given]
    if isinstance(given, Mapping) and all(isinstance(v, str) for v in given.values()):
        given = [f"{face}: {text}" for face, text in given.items()]
    if not isinstance(given, list | tuple) or not all(isinstance(v, str) for v in given):
        raise InputError(f"boundary must be a text, a list of them, or one for each face: {_FORMS}")
    if len(given) > 16:
        raise InputError(f"{len(given)} boundary conditions are more than there are faces")
    return given


def _condition(text: str, words: Vocabulary, longest: float) -> Condition:
    halves = _NAMED.get(text.lower(), text).split("=")
    if len(halves) != 2:
        raise InputError(f"a boundary condition is {_FORMS}, not {text[:60]!r}")
    left, right = (words.read(half.strip(), *UNKNOWNS) for half in halves)
    of_u, of_du = ((left - right).derivative(name) for name in UNKNOWNS)
    if of_u.names or of_du.names or not (float(of_u) or float(of_du)):
        raise InputError(
            f"{text[:60]!r} must be linear in u and du, with constant factors: {_FORMS}"
        )
    rest = [half.substitute(dict.fromkeys(UNKNOWNS, 0)) for half in (left, right)]
    on_left, on_right = (ZERO if provably_equal(half, ZERO) else half for half in rest)
    robin = of_u / of_du if float(of_du) else None
    value = (on_right - on_left) / (of_u if robin is None else of_du)
    if robin is not None and not ROBIN_LIMITS[0] <= float(robin) * longest <= ROBIN_LIMITS[1]:
        low, high = (limit / longest for limit in ROBIN_LIMITS)
        raise InputError(f"in du + A*u = G, A must lie between {low:g} and {high:g} on this domain")
    stated = " = ".join(parse(half).text for half in halves)
    return Condition(robin, ZERO if provably_equal(value, ZERO) else value, stated)
