"""Ball arrays with about 20 more bits, for residuals that cancel to the last digit of a float.

A value is a head plus a tail. The heads of one array are integers of at most 20 bits times a
common power of two, so their products, and sums of up to 2¹³ of those, are exact in float64 in any
order. Only the tails, which are balls 2²⁰ times smaller, meet rounding.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from verification.arithmetic.balls import Ball, Floats
from verification.refusals import NotProved

HEAD_BITS = 20
MAX_TERMS = 2 ** (53 - 2 * HEAD_BITS)
MIN_EXPONENT = -300  # products of heads never underflow


@dataclass(frozen=True)
class Wide:
    head: Floats
    tail: Ball

    @classmethod
    def split(cls, exact: Floats, tail: Ball) -> Self:
        """exact + tail, with the low bits of `exact` moved into the tail."""
        _, exponent = np.frexp(np.abs(exact).max(initial=0.0))
        unit = 2.0 ** max(int(exponent) - HEAD_BITS, MIN_EXPONENT)
        head = np.rint(exact / unit) * unit
        return cls(head, tail + Ball.exact(exact - head))

    @classmethod
    def exact(cls, values: ArrayLike) -> Self:
        floats = np.asarray(values, dtype=np.float64)
        return cls.split(floats, Ball.exact(0.0))

    @classmethod
    def enclose(cls, values: Iterable[arb]) -> Self:
        balls = list(values)
        nearest = [float(x.mid()) for x in balls]
        rest = Ball.enclose(x - y for x, y in zip(balls, nearest, strict=True))
        return cls.split(np.array(nearest), rest)

    @classmethod
    def of(cls, ball: Ball) -> Self:
        return cls.split(ball.mid, Ball(np.zeros(ball.shape), ball.rad))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.head.shape

    @property
    def T(self) -> "Wide":
        return Wide(self.head.T, self.tail.T)

    def ball(self) -> Ball:
        return Ball.exact(self.head) + self.tail

    def scaled(self, exponent: int) -> "Wide":
        return Wide.split(np.ldexp(self.head, exponent), self.tail.scaled(exponent))

    def rearrange(self, move: Callable[[Floats], Floats]) -> "Wide":
        return Wide(move(self.head), self.tail.rearrange(move))

    def beside(self, other: "Wide") -> "Wide":
        """Both, joined along the last axis. The heads are split again, to have one unit."""
        parts = zip(*((x.head, x.tail.mid, x.tail.rad) for x in (self, other)), strict=True)
        head, mid, rad = (np.concatenate(pair, axis=-1) for pair in parts)
        return Wide.split(head, Ball(mid, rad))

    def __getitem__(self, index: Any) -> "Wide":
        return Wide(self.head[index], self.tail[index])

    def __neg__(self) -> "Wide":
        return Wide(-self.head, -self.tail)

    def __add__(self, other: "Wide") -> "Wide":
        total = self.head + other.head  # Knuth's two-sum recovers what this loses
        share = total - self.head
        lost = (self.head - (total - share)) + (other.head - share)
        return Wide.split(total, self.tail + other.tail + Ball.exact(lost))

    def __sub__(self, other: "Wide") -> "Wide":
        return self + -other

    def __mul__(self, other: "Wide") -> "Wide":
        rest = Ball.exact(self.head) * other.tail + self.tail * other.ball()
        return Wide.split(self.head * other.head, rest)

    def __matmul__(self, other: "Wide") -> "Wide":
        if self.shape[-1] > MAX_TERMS:
            raise NotProved(f"a sum of more than {MAX_TERMS} terms; lower the resolution")
        rest = Ball.exact(self.head) @ other.tail + self.tail @ other.ball()
        return Wide.split(self.head @ other.head, rest)
