"""The Hénon problem, as users state it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, Self, cast

from continuation.errors import InputError
from continuation.problems.boundary import Boundary
from continuation.problems.domain import Domain
from continuation.problems.inputs import (
    Constant,
    Number,
    fraction,
    real,
)
from continuation.problems.symmetry import Symmetry, box_symmetries

LARGEST_L = 200
LARGEST_P = 100


@dataclass(frozen=True, init=False, repr=False)
class Henon:
    """−Δu = |x − centre|^l |u|^(p−1) u in a box, with u = 0 on its boundary.

    The parameter of a trace is l. If `l` is given it is p instead, and `p` is not used.
    `mode`, such as (2, 1), counts the nodal domains along each axis of the first solution.
    """

    box: Any  # any domain, under the name that it has in the public interface
    p: float
    exact_centre: tuple[Fraction, ...]
    mode: tuple[int, ...] | None
    l: float | None

    kind: ClassVar[str] = "henon"
    solvable: ClassVar[bool] = True
    formula: ClassVar[None] = None
    boundary: ClassVar[Boundary] = Boundary()

    def __init__(
        self,
        box: Domain,
        p: Number = 3,
        centre: Sequence[Constant] | Constant | None = None,
        mode: Sequence[int] | int | None = None,
        l: Number | None = None,
    ) -> None:
        if not isinstance(box, Domain):
            raise InputError(f"the domain must be a Box, a Disc or a Ball, not {box!r}")
        object.__setattr__(self, "box", box)
        object.__setattr__(self, "p", real(p, "p") if l is None else 3.0)
        object.__setattr__(self, "exact_centre", box.point(centre))
        object.__setattr__(self, "mode", None if mode is None else box.cells(mode))
        object.__setattr__(self, "l", None if l is None else real(l, "l"))
        self.check(self.l or 0.0, self.p)

    @property
    def centre(self) -> tuple[float, ...]:
        return tuple(float(c) for c in self.exact_centre)

    @property
    def offset(self) -> tuple[float, ...]:
        """The centre, measured from the lowest corner of the box."""
        return tuple(float(c - a) for c, a in zip(self.exact_centre, self.box.corner, strict=True))

    @property
    def domain(self) -> Domain:
        return cast(Domain, self.box)

    def record(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            **self.domain.record(),
            "centre": [str(c) for c in self.exact_centre],
            "p": self.p if self.l is None else None,
            "l": self.l,
            "mode": None if self.mode is None else list(self.mode),
        }

    @classmethod
    def from_record(cls, record: Mapping[str, Any], domain: Any) -> Self:
        centre, p = [fraction(c) for c in record["centre"]], record["p"]
        return cls(domain, 3 if p is None else p, centre, record["mode"], record["l"])

    @property
    def parameter_name(self) -> str:
        return "l" if self.l is None else "p"

    def exponents(self, parameter: float) -> tuple[float, float]:
        """l and p at a value of the parameter."""
        return (parameter, self.p) if self.l is None else (self.l, parameter)

    def family(self, name: str | None) -> tuple[Callable[[float], "Henon"], float, str]:
        """The problem as a function of the other exponent, with its value here and its name."""
        domain, centre, mode = self.domain, self.exact_centre, self.mode
        if self.l is None:
            return lambda p: Henon(domain, p, centre, mode), self.p, "p"
        return lambda l: Henon(domain, centre=centre, mode=mode, l=l), self.l, "l"

    def check(self, l: float, p: float) -> None:
        if l < 0:
            raise InputError(f"l must not be negative, but is {l:g}")
        if l > LARGEST_L:
            raise InputError(f"l may be at most {LARGEST_L}, not {l:g}")
        if p <= 1:
            raise InputError(f"p must be greater than 1, not {p:g}")
        if self.box.dimension == 3 and p >= 5:
            raise InputError(f"in 3D p must be below the critical exponent 5, not {p:g}")
        if p > LARGEST_P:
            raise InputError(f"p may be at most {LARGEST_P}, not {p:g}")

    def symmetries(self, low: float = 0, high: float = 0) -> tuple[Symmetry, ...]:
        """Those of the box that fix the centre, whatever the range."""
        offset = [c - m for c, m in zip(self.exact_centre, self.box.point(None), strict=True)]
        return tuple(
            g
            for g in box_symmetries(self.box)
            if [-offset[k] if f else offset[k] for k, f in zip(g.axes, g.flips, strict=True)]
            == offset
        )

    def __repr__(self) -> str:
        words = [repr(self.box), f"p={self.p:.15g}" if self.l is None else f"l={self.l:.15g}"]
        if self.exact_centre != self.box.point(None):
            words.append(f"centre={self.centre}")
        if self.mode:
            words.append(f"mode={self.mode}")
        return f"Henon({', '.join(words)})"
