"""An equation whose f is a typed formula, on a box."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, ClassVar

from verification.claims.box_domain import AXES, BoxDomain, constant_text
from verification.claims.box_group import Symmetry
from verification.claims.formula import Formula, parse, provably_equal
from verification.claims.formula.names import COORDINATES
from verification.claims.protocols import Group
from verification.refusals import InputError, NotProved

MAX_PARAMETER = 10**100
ZERO = Formula.number(0)


@dataclass(frozen=True)
class FormulaEquation:
    """−Δu = f in the box, with u = 0 on its boundary.

    f is in u, the coordinates, the distance r from the middle, and at most one more name.
    """

    domain: BoxDomain
    f: Formula

    kind: ClassVar[str] = "formula"
    is_banded: ClassVar[bool] = True
    needs_nonnegative: ClassVar[bool] = False

    def __post_init__(self) -> None:
        try:
            written = (self.f, *(end for ends in self.domain.bounds for end in ends))
            reads_back = all(parse(formula.text) is formula for formula in written)
        except InputError:
            reads_back = False
        if not reads_back:
            raise NotProved("the formula is too long or too deep for a certificate to hold it")
        free = self.f.names - {"u", "r", *AXES[: self.domain.axes]}
        if len(free) > 1 or free & {*COORDINATES}:
            raise NotProved(f"{', '.join(sorted(free))}: f has one parameter, and no other names")

    @property
    def parameter_name(self) -> str:
        return min(self.f.names - {"u", *COORDINATES}, default="lambda")

    @cached_property
    def has_zero_branch(self) -> bool:
        return provably_equal(self.f.substitute({"u": 0}), ZERO)

    @cached_property
    def expanded(self) -> Formula:
        """The same f without r. Even powers of r and of abs are written so as to have no kink."""
        pairs = zip(AXES, self.domain.bounds, strict=False)
        square = sum(((Formula.name(x) - (a + b) / 2) ** 2 for x, (a, b) in pairs), ZERO)
        r = Formula.name("r")
        new = {r: square.apply("sqrt")}
        for node in self.f.walk():
            args = [new[arg] for arg in node.args]
            exponent = args[1].rational if node.op == "pow" else None
            if exponent is not None and exponent % 2 == 0 and node.args[0] is r:
                args = [square, Formula.number(exponent / 2)]
            elif exponent is not None and exponent % 2 == 0 and args[0].op == "abs":
                args[0] = args[0].args[0]
            new.setdefault(node, Formula(node.op, *args, value=node.value))
        return new[self.f]

    @lru_cache(maxsize=16)  # noqa: B019
    def symmetries(self) -> Group:
        return frozenset(filter(self._keeps, self.domain.symmetries()))

    def _keeps(self, g: Symmetry) -> bool:
        """f(x, ±u) = ±f(gx, u), as formulas. Every motion keeps r."""
        moved = self.f.substitute(dict(zip(AXES, self.domain.arguments(g), strict=False)))
        return provably_equal(self.f.substitute({"u": Formula.name("u") * g.sign}), moved * g.sign)

    def require_range(self, start: Fraction, end: Fraction) -> None:
        if not -MAX_PARAMETER <= start <= end <= MAX_PARAMETER:
            raise NotProved("the parameter must be a value or an increasing range within ±1e100")

    def source(self) -> Formula:
        return self.f

    def constants(self) -> list[str]:
        point = ", ".join(AXES[: self.domain.axes])
        middle = ", ".join(constant_text((a + b) / 2) for a, b in self.domain.bounds)
        return [f"r = |({point}) − ({middle})|"] if "r" in self.f.names else []

    def record(self) -> dict[str, Any]:
        bounds = [[low.text, high.text] for low, high in self.domain.bounds]
        return {"equation": self.kind, "formula": self.f.text, "bounds": bounds}
