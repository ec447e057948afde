"""The options of a trace and of a proof run, parsed and checked against each other."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Self

from continuation.cli import parsing
from continuation.errors import InputError

DEFAULT_RANGE = "0:8"


@dataclass(frozen=True)
class TraceRequest:
    sides: list[Fraction]
    p: Fraction  # the start of the range if p varies
    fixed_l: Fraction | None  # None if l varies
    range: tuple[Fraction, Fraction]
    centre: list[Fraction] | None
    tolerance: float | None
    search: list[Fraction]
    mode: list[int] | None
    title: str | None
    force: bool

    @classmethod
    def parse(
        cls,
        domain: str,
        p: str,
        l: str | None,
        centre: list[str] | None,
        tolerance: str | None,
        search: list[str] | None,
        mode: list[str] | None,
        title: str | None,
        force: bool,
    ) -> Self:
        if ":" not in p:
            span = parsing.interval(DEFAULT_RANGE if l is None else l, "--l")
            exponent, fixed_l = parsing.number(p, "-p"), None
        elif l is None or ":" in l:
            raise InputError("a range of p needs one value of l, as in -p 2:4 --l 1")
        else:
            span = parsing.interval(p, "-p")
            exponent, fixed_l = span[0], parsing.number(l, "--l")
        searches = parsing.repeated_values(search, "--search")
        for value in searches:
            if not span[0] <= value <= span[1]:
                raise InputError(f"--search {float(value):g} is outside the range that is traced")
        return cls(
            sides=parsing.sides(domain),
            p=exponent,
            fixed_l=fixed_l,
            range=span,
            centre=parsing.numbers(",".join(centre), "--centre") if centre else None,
            tolerance=None
            if tolerance is None
            else float(parsing.positive(tolerance, "--tolerance")),
            search=searches,
            mode=parsing.integers(",".join(mode), "--mode") if mode else None,
            title=title,
            force=force,
        )

    @property
    def folder_name(self) -> str:
        names = {"x".join("1" * count): name for name, count in parsing.NAMED_DOMAINS.items()}
        sides = "x".join(f"{float(side):g}" for side in self.sides)
        return f"henon-{names.get(sides, sides)}"


@dataclass(frozen=True)
class ProofRequest:
    at: list[Fraction]
    radius: float | None = None
    along: bool = False
    range: tuple[Fraction, Fraction] | None = None
    bifurcations: bool = False
    branches: tuple[str, ...] = ()  # none stands for all
    details: bool = False  # print the long form of the theorem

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
        if not (at or along or bifurcations):
            along = bifurcations = True
        if radius is not None and not at:
            raise InputError("--radius goes with --at")
        if l is not None and not along:
            raise InputError("--l goes with --along; for single values use --at")
        return cls(
            at=parsing.repeated_values(at, "--at"),
            radius=None if radius is None else float(parsing.positive(radius, "--radius")),
            along=along,
            range=None if l is None else parsing.interval(l, "--l"),
            bifurcations=bifurcations,
            branches=branches,
            details=details,
        )

    def covers(self, branch: str) -> bool:
        return not self.branches or branch in self.branches

    @property
    def kinds(self) -> list[str]:
        wanted = {"point": self.at, "curve": self.along, "bifurcation": self.bifurcations}
        return [kind for kind in wanted if wanted[kind]]


def settings(command: str, request: TraceRequest | ProofRequest) -> dict[str, Any]:
    """The request as a file records it, with exact numbers as text."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return str(value) if isinstance(value, Fraction) else value

    given = {
        name: plain(value) for name, value in vars(request).items() if value not in (None, [], ())
    }
    return {"command": command, **given}
