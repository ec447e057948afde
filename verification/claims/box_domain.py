"""A box, its symmetries, and how both are written."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import ClassVar

from flint import arb

from verification.arithmetic.rounding import exact_text
from verification.arithmetic.scalars import rational
from verification.claims import box_group
from verification.claims.box_group import Symmetry
from verification.claims.box_naming import describe
from verification.claims.protocols import Group
from verification.refusals import InputError, NotProved

AXES = "xyz"
SIDES = (Fraction(1, 10**6), Fraction(10**6))
_CODE = re.compile(r"(-?)u\((-?[xyz](?:,-?[xyz]){0,2})\)")


@dataclass(frozen=True)
class BoxDomain:
    """(0, sides[0]) × (0, sides[1]) × …"""

    sides: tuple[Fraction, ...]

    noun: ClassVar[str] = "box"

    def __post_init__(self) -> None:
        if not 1 <= len(self.sides) <= 3 or not all(isinstance(a, Fraction) for a in self.sides):
            raise NotProved("a box has one, two or three sides, which must be exact fractions")
        if not all(SIDES[0] <= side <= SIDES[1] for side in self.sides):
            raise NotProved("proofs need sides between 1e-6 and 1e6")

    @property
    def axes(self) -> int:
        return len(self.sides)

    def lengths(self) -> list[arb]:
        return [rational(side) for side in self.sides]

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
        return " × ".join(f"(0, {exact_text(side)})" for side in self.sides)

    def image_text(self, motion: Symmetry) -> str:
        mirrored = [f"{exact_text(side)} − {x}" for side, x in zip(self.sides, AXES, strict=False)]
        arguments = (mirrored[k] if motion.flips[k] else AXES[k] for k in _targets(motion))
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


def _targets(motion: Symmetry) -> list[int]:
    """The coordinate that stands in each argument of the image."""
    return [motion.axes.index(k) for k in range(len(motion.axes))]
