"""A box, its symmetries, and how both are written."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import prod
from typing import ClassVar

from flint import arb

from verification.arithmetic.analytic import ANALYTIC
from verification.arithmetic.environment import rigorous
from verification.arithmetic.rounding import exact_text
from verification.arithmetic.scalars import upper
from verification.claims import box_group
from verification.claims.box_group import Symmetry
from verification.claims.box_naming import describe
from verification.claims.formula import Formula, provably_equal, typeset
from verification.claims.protocols import Group
from verification.refusals import InputError, NotProved

AXES = "xyz"
SIDES = (Fraction(1, 10**6), Fraction(10**6))
_CODE = re.compile(r"(-?)u\((-?[xyz](?:,-?[xyz]){0,2})\)")


@dataclass(frozen=True)
class BoxDomain:
    """The product of intervals whose ends are exact constants, such as (−1, 1) × (0, π)."""

    bounds: tuple[tuple[Formula, Formula], ...]

    noun: ClassVar[str] = "box"
    continuous: ClassVar[Group] = frozenset()

    def __post_init__(self) -> None:
        if not 1 <= self.axes <= 3:
            raise NotProved("a box has one, two or three sides")
        if not all(SIDES[0] <= side <= SIDES[1] for side in self.sides):
            raise NotProved("proofs need sides between 1e-6 and 1e6")

    @classmethod
    def from_origin(cls, sides: Sequence[Fraction]) -> "BoxDomain":
        if not all(isinstance(side, Fraction) for side in sides):
            raise NotProved("the sides of this box must be exact fractions")
        return cls(tuple((Formula.number(0), Formula.number(side)) for side in sides))

    @property
    def axes(self) -> int:
        return len(self.bounds)

    @cached_property
    @rigorous
    def sides(self) -> tuple[Fraction, ...]:
        """The lengths, rounded up if they are irrational. Two are equal just if the lengths are."""
        found: dict[Formula, Fraction] = {}
        for length in (high - low for low, high in self.bounds):
            ball = constant(length)
            same = [side for other, side in found.items() if provably_equal(length, other)]
            side = same[0] if same else length.rational or Fraction(upper(ball))
            is_close = side in found.values() or any(ball.overlaps(constant(a)) for a in found)
            if not (ball > 0 or ball <= 0) or (is_close and not same):
                raise NotProved("it is not decided whether two sides are equal; write them alike")
            found[length] = side
        return tuple(found[high - low] for low, high in self.bounds)

    def corner(self) -> list[arb]:
        return [constant(low) for low, _ in self.bounds]

    def lengths(self) -> list[arb]:
        return [constant(high - low) for low, high in self.bounds]

    def volume(self) -> arb:
        return prod(self.lengths(), start=arb(1))

    def symmetries(self) -> Group:
        every = box_group.box_symmetries(self.axes)
        return frozenset(g for g in every if tuple(self.sides[k] for k in g.axes) == self.sides)

    def is_group(self, elements: Group) -> bool:
        return box_group.is_group(elements, self.axes)

    def normalises(self, motion: Symmetry, group: Group) -> bool:
        return box_group.normalises(motion, group)

    def text(self) -> str:
        return " × ".join(f"({constant_text(a)}, {constant_text(b)})" for a, b in self.bounds)

    def arguments(self, motion: Symmetry) -> list[Formula]:
        """The point at which the image of u takes u."""
        found = []
        for (low, high), k in zip(self.bounds, _targets(motion), strict=True):
            x, start = Formula.name(AXES[k]), self.bounds[k][0]
            shifted = x if start is low else x + (low - start)
            found.append(high + start - x if motion.flips[k] else shifted)
        return found

    def image_text(self, motion: Symmetry) -> str:
        arguments = (typeset(each, "unicode") for each in self.arguments(motion))
        return f"{'−' * (motion.sign < 0)}u({', '.join(arguments)})"

    def group_text(self, group: Group) -> str:
        motions = [*box_group.trivial_group(self.axes), *box_group.generators(group)]
        return " = ".join(map(self.image_text, motions))

    def group_name(self, group: Group) -> str:
        return describe(sorted(group), square=len(set(self.sides)) < self.axes)[0]

    def motion_code(self, motion: Symmetry) -> str:
        """The image of u, in coordinates about the middle of the box: `u(-x,y)`, `-u(y,x)`."""
        arguments = ",".join("-" * motion.flips[k] + AXES[k] for k in _targets(motion))
        return f"{'-' * (motion.sign < 0)}u({arguments})"

    def motion_from(self, code: str) -> Symmetry:
        match = _CODE.fullmatch(code)
        arguments = match[2].split(",") if match else []
        targets = [AXES.index(argument[-1]) for argument in arguments]
        if not match or sorted(targets) != list(range(len(targets))):
            raise InputError(f"in a certificate, {code!a:.40} is not a symmetry such as 'u(-x,y)'")
        axes = tuple(targets.index(k) for k in range(len(targets)))
        return Symmetry(axes, tuple(arguments[k][0] == "-" for k in axes), -1 if match[1] else 1)


@lru_cache(maxsize=64)
@rigorous
def constant(formula: Formula) -> arb:
    """A ball that contains it."""
    steps = [] if formula.names else [node.evaluate({}, ANALYTIC) for node in formula.walk()]
    if not (steps and all(step.is_finite() for step in steps)):
        raise NotProved(f"{formula.text[:60]} is not shown to be a finite constant")
    return arb(steps[-1])


def constant_text(formula: Formula) -> str:
    exact = formula.rational
    return typeset(formula, "unicode") if exact is None else exact_text(exact)


def _targets(motion: Symmetry) -> list[int]:
    """The coordinate that stands in each argument of the image."""
    return [motion.axes.index(k) for k in range(len(motion.axes))]
