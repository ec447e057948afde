"""The options of a proof run and of `follow`, parsed and checked against each other."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from continuation.cli import parsing
from continuation.cli.trace_request import TraceRequest
from continuation.errors import InputError


@dataclass(frozen=True)
class ProofRequest:
    at: list[Fraction]
    radius: float | None = None
    along: bool = False
    range: tuple[Fraction, Fraction] | None = None
    bifurcations: bool = False
    branches: tuple[str, ...] = ()  # none stands for all
    details: bool = False  # print the long form of the theorem
    whole: bool = False  # no part was named, so `range` limits the special points too

    @classmethod
    def parse(
        cls,
        at: list[str] | None,
        radius: str | None,
        along: bool,
        l: str | None,
        bifurcations: bool,
        branches: tuple[str, ...],
        details: bool,
    ) -> Self:
        if whole := not (at or along or bifurcations):
            along = bifurcations = True
        if radius is not None and not at:
            raise InputError("--radius goes with --at")
        if l is not None and not along:
            raise InputError("--range (--l) goes with --along; for single values use --at")
        return cls(
            at=parsing.repeated_values(at, "--at"),
            radius=None if radius is None else float(parsing.positive(radius, "--radius")),
            along=along,
            range=None if l is None else parsing.interval(l, "--range (--l)"),
            bifurcations=bifurcations,
            branches=branches,
            details=details,
            whole=whole,
        )

    def covers(self, branch: str) -> bool:
        return not self.branches or branch in self.branches

    @property
    def kinds(self) -> list[str]:
        wanted = {"point": self.at, "curve": self.along, "bifurcation": self.bifurcations}
        return [kind for kind in wanted if wanted[kind]]

    def passes(self) -> list[dict[str, Any]]:
        """The keywords of each call of `prove_diagram`."""
        both = {"curves": self.along, "points": self.bifurcations, "range": self.range}
        if self.range and self.bifurcations and not self.whole:
            return [both | {"curves": False, "range": None}, both | {"points": False}]
        return [both] if self.along or self.bifurcations else []


@dataclass(frozen=True)
class FollowRequest:
    name: str
    range: tuple[Fraction, Fraction]
    points: list[Fraction]  # none stands for all
    at: list[Fraction]
    branches: tuple[str, ...]

    @classmethod
    def parse(
        cls, vary: str, points: list[str] | None, at: list[str] | None, branches: tuple[str, ...]
    ) -> Self:
        (name, text), *others = parsing.assignments([vary], "--vary", "NAME=A:B").items()
        if others:
            raise InputError("--vary takes one name")
        low, high = parsing.interval(text, "--vary", parsing.constant)
        values = parsing.repeated_values(at, "--at")
        if not all(low <= value <= high for value in values):
            raise InputError(f"--at gives values of {name}, which must lie in {text}")
        near = parsing.repeated_values(points, "--point", parsing.constant)
        return cls(name, (low, high), near, values, branches)


def settings(command: str, request: TraceRequest | ProofRequest | FollowRequest) -> dict[str, Any]:
    """The request as a file records it, with exact numbers as text."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if isinstance(value, dict):
            return [f"{name}={item}" for name, item in value.items()]
        return str(value) if isinstance(value, Fraction) else value

    given = {
        name: plain(value)
        for name, value in vars(request).items()
        if value not in (None, [], (), {})
    }
    return {"command": command, **given}
