"""A user's equation −Δu = f(x, u, λ), as a formula or a function, with its boundary conditions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from inspect import signature
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.boundary import Boundary, read_boundary
from continuation.problems.domain import Domain
from continuation.problems.inputs import NO_FAMILY, NOT_STORED, Constant
from continuation.problems.invariance import EXACT, ROUGH, Elements, Invariance, declared
from continuation.problems.sampling import Function
from continuation.problems.symmetry import Symmetry, box_symmetries
from continuation.problems.typed import Typed, Vocabulary
from verification.claims.formula import Formula, canonical_name, parse


@dataclass(frozen=True, init=False, repr=False)
class Semilinear:
    """−Δu = f(x, u, λ) in a box, by default with u = 0 on its boundary.

    `f` is a formula such as "lam * exp(u)", in which `constants` give values to all names but the
    parameter. Or it is a function of a tuple of coordinate arrays, an array of values and a number;
    then `derivative` may give ∂f/∂u in the same form, and `parameter` a name to the number.

    `boundary` is a condition such as "neumann" or "du + 2*u = x", a list of them with prefixes such
    as "left:", or a mapping from faces to conditions. `symmetry` is found unless it is given:
    "none", "box" for every symmetry of the box, or a list of `Symmetry` that generate the group.
    """

    box: Any  # any domain, under the name that it has in the public interface
    f: Function
    derivative: Function | None
    symmetry: Elements | None
    boundary: Boundary

    kind: ClassVar[str] = "semilinear"

    if TYPE_CHECKING:
        text: str | None
        _words: Vocabulary

    def __init__(
        self,
        box: Domain,
        f: Function | str,
        derivative: Function | None = None,
        *,
        symmetry: str | bool | Iterable[Symmetry] | None = None,
        boundary: str | Sequence[str] | Mapping[str, str] | Boundary | None = None,
        constants: Mapping[str, Constant] | None = None,
        parameter: str | None = None,
    ) -> None:
        if not isinstance(box, Domain):
            raise InputError(f"the domain must be a Box, a Disc or a Ball, not {box!r}")
        words, text = Vocabulary(box, constants, parameter), f if isinstance(f, str) else None
        if isinstance(f, str):
            if derivative is not None:
                raise InputError("a formula needs no derivative: it is differentiated exactly")
            f = Typed(words.read(f, "u"), box)
            derivative = Typed(f.formula.derivative("u"), box)
        else:
            _check_functions(f, derivative)
        vars(self).update(
            box=box,
            f=f,
            derivative=derivative,
            symmetry=None if symmetry is None else declared(box, symmetry),
            boundary=read_boundary(boundary, box, words),
            text=text,
            _words=words,
        )

    @property
    def domain(self) -> Domain:
        return cast(Domain, self.box)

    @property
    def formula(self) -> Formula | None:
        """f with the constants put in; None if it is a function."""
        return self.f.formula if isinstance(self.f, Typed) else None

    @property
    def constants(self) -> dict[str, Formula]:
        return dict(self._words.constants)

    @property
    def parameter_name(self) -> str:
        return self._words.label

    @property
    def boundary_text(self) -> str:
        """For titles. It is empty if u = 0 on the whole boundary."""
        return "" if self.boundary.is_zero else str(self.boundary)

    @property
    def solvable(self) -> bool:
        """False for the problem of a diagram that was loaded without its function."""
        return self.f is not absent

    def with_constant(self, name: str, value: Constant) -> Self:
        """The same problem with another value of one constant: a family for `follow`."""
        if canonical_name(name) not in self.constants:
            known = ", ".join(self.constants) or "none"
            raise InputError(f"{name} is not a constant of the problem (there are: {known})")
        record = self.record()
        return type(self)(
            self.box,
            self.text or self.f,
            None if self.text else self.derivative,
            symmetry=self.symmetry,
            boundary=self.boundary,
            constants={**self.constants, canonical_name(name): value},
            parameter=record.get("parameter"),
        )

    def family(self, name: str | None) -> tuple[Callable[[float], Self], float, str]:
        """The problem as a function of a constant, with its value here and its name."""
        if name is None and len(self.constants) != 1:
            raise InputError(f"{NO_FAMILY}; or name one of the problem's constants")
        name = name or next(iter(self.constants))
        start = float(self.constants.get(canonical_name(name), 0))
        self.with_constant(name, start)  # refuses a name that is none of them
        return (
            lambda value: self if value == start else self.with_constant(name, value),
            start,
            name,
        )

    def function_of(self, text: str) -> Function:
        """A formula in the coordinates, the constants and the parameter."""
        words = copy(self._words)
        words.parameter = words.parameter or ("lam" if "lam" in parse(text).names else "lambda")
        return Typed(words.read(text), self.box)

    def symmetries(self, low: float, high: float) -> Elements:
        """Those of f and of the boundary conditions, over the whole range."""
        if self.symmetry is not None:
            return self.confirmed(self.symmetry, low, high)
        test = Invariance(self.box, low, high, EXACT)
        found = test.of_source(self.f, test.of_boundary(self.boundary, box_symmetries(self.box)))
        closed = all(g.after(h) in found for g in found for h in found[:8])
        return found if closed else found[:1]

    def confirmed(self, elements: Elements, low: float, high: float) -> Elements:
        """Refuse symmetries that the problem plainly lacks."""
        test = Invariance(self.box, low, high, ROUGH)
        if test.of_boundary(self.boundary, elements) != elements:
            raise InputError("the boundary conditions do not have the declared symmetry")
        if self.solvable and test.of_source(self.f, elements) != elements:
            raise InputError("f does not have the declared symmetry")
        return elements

    def record(self) -> dict[str, Any]:
        """A field is left out where it has its default."""
        fields = {
            "formula": self.text and parse(self.text).text,
            "parameter": self.parameter_name != "λ" and self.parameter_name,
            "constants": {name: value.text for name, value in sorted(self.constants.items())},
            "boundary": self.boundary.texts,
            "symmetry": self.text and [g.row for g in self.symmetry or ()],
        }
        return {"kind": self.kind, **self.domain.record(), **{k: v for k, v in fields.items() if v}}

    @classmethod
    def from_record(cls, record: Mapping[str, Any], domain: Any) -> Self:
        rows = record.get("symmetry")
        return cls(
            domain,
            record.get("formula", absent),
            symmetry=None if rows is None else [Symmetry.from_row(row) for row in rows[:96]],
            boundary=record.get("boundary"),
            constants=record.get("constants"),
            parameter=record.get("parameter"),
        )

    def __repr__(self) -> str:
        record = self.record()
        words = [repr(self.box), repr(record["formula"]) if self.text else "f"]
        words += (f"{key}={record[key]!r}" for key in ("boundary", "constants") if key in record)
        return f"Semilinear({', '.join(words)})"


def absent(x: tuple[Array, ...], u: Array, parameter: float) -> Any:
    raise InputError(NOT_STORED)


def _check_functions(f: Function, derivative: Function | None) -> None:
    if not callable(f) or not (derivative is None or callable(derivative)):
        raise InputError("f and its derivative must be functions of (x, u, lam), or f a formula")
    for function in filter(None, (f, derivative)):
        try:
            signature(function).bind(None, None, None)
        except TypeError:
            raise InputError("f and its derivative take three arguments: (x, u, lam)") from None
        except ValueError:  # a compiled function need not tell its signature
            pass
