"""Arrays of balls in float64: a midpoint and a radius that covers every rounding error.

The rounding mode is never switched. One operation errs by at most u·|result| + η, and a sum of k
products by at most γ_k·Σ|a||b| + kη in any order, with or without FMA (Higham, Accuracy and
Stability of Numerical Algorithms, §3.1), where u = 2⁻⁵³, η = 2⁻¹⁰⁷⁴, γ_k = ku/(1 − ku).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from flint import arb
from numpy.typing import ArrayLike, NDArray

from verification.arithmetic.scalars import binary_exponent, root
from verification.refusals import NotProved

Floats = NDArray[np.float64]

ULP = 2.0**-52  # 2u
TINY = 2.0**-400  # far above any kη, and its square is still a normal number


def gamma(terms: int) -> float:
    """A float above γ_k, for k ≤ 2³⁰."""
    return (terms + 1) * (ULP / 2) * (1 + 2.0**-20)


def inflate(computed: ArrayLike, roundings: int = 8) -> Floats:
    """Bound a sum of nonnegative products, given its value computed with so many roundings."""
    bound: Floats = np.multiply(computed, 1 + (roundings + 4) * ULP)
    bound += TINY
    return bound


@dataclass(frozen=True)
class Ball:
    """Every exact entry lies within `rad` of `mid`. Overflow and NaN spread to the result."""

    mid: Floats
    rad: Floats

    @classmethod
    def exact(cls, values: ArrayLike) -> Self:
        """Floats, or integers below 2⁵³, taken as they are."""
        mid = np.asarray(values, dtype=np.float64)
        return cls(mid, np.zeros(mid.shape))

    @classmethod
    def enclose(cls, values: Iterable[arb]) -> Self:
        pairs = np.array([(float(x.mid()), float(x.rad())) for x in values]).reshape(-1, 2)
        return cls(pairs[:, 0].copy(), inflate(pairs[:, 1] + ULP * np.abs(pairs[:, 0])))

    @classmethod
    def stack(cls, balls: Sequence["Ball"]) -> Self:
        return cls(np.stack([b.mid for b in balls]), np.stack([b.rad for b in balls]))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.mid.shape

    @property
    def T(self) -> "Ball":
        return Ball(self.mid.T, self.rad.T)

    def ball(self) -> "Ball":
        return self

    def rearrange(self, move: Callable[[Floats], Floats]) -> "Ball":
        """Apply a map that only moves, copies or negates entries, or inserts zeros."""
        return Ball(move(self.mid), np.abs(move(self.rad)))

    def __getitem__(self, index: Any) -> "Ball":
        return Ball(self.mid[index], self.rad[index])

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad)

    def __add__(self, other: "Ball") -> "Ball":
        mid = self.mid + other.mid
        return Ball(mid, inflate(ULP / 2 * np.abs(mid) + self.rad + other.rad))

    def __sub__(self, other: "Ball") -> "Ball":
        return self + -other

    def __mul__(self, other: "Ball") -> "Ball":
        mid = self.mid * other.mid
        spread = np.abs(self.mid) * other.rad + self.rad * other.magnitude()
        return Ball(mid, inflate(ULP / 2 * np.abs(mid) + spread))

    def __matmul__(self, other: "Ball") -> "Ball":
        terms = self.shape[-1]
        error = inflate(gamma(terms) * np.abs(other.mid) + other.rad)
        spread = np.abs(self.mid) @ error + self.rad @ other.magnitude()
        return Ball(self.mid @ other.mid, inflate(spread, terms + 1))

    def times(self, factor: arb) -> "Ball":
        return self * Ball.enclose([factor])[0]

    def scaled(self, exponent: int) -> "Ball":
        """Times 2^exponent, which is exact but for underflow."""
        if abs(exponent) > 1000:
            return Ball(np.ldexp(self.mid, exponent), inflate(np.ldexp(self.rad, exponent)))
        return Ball(self.mid * 2.0**exponent, inflate(self.rad * 2.0**exponent))  # far quicker

    def exponent(self) -> int:
        """The binary exponent of the largest entry."""
        return binary_exponent(max(self.mid.max(), -self.mid.min(), self.rad.max()))

    def widen(self, error: arb) -> "Ball":
        """Add an unknown of at most this size to each entry."""
        return Ball(self.mid, inflate(self.rad + Ball.enclose([error]).magnitude()[0]))

    def gram(self) -> "Ball":
        """AAᵀ by one product: Cauchy–Schwarz on the rows bounds the error."""
        terms = self.shape[1]
        length, error = (
            inflate(np.sqrt(inflate(np.square(part).sum(axis=1), terms + 1)))
            for part in (self.mid, self.rad)
        )
        spread = np.outer(length, inflate(gamma(terms) * length + error))
        spread += np.outer(error, inflate(length + error))
        return Ball(self.mid @ self.mid.T, inflate(spread))

    def magnitude(self) -> Floats:
        """Upper bounds for the absolute values."""
        return inflate(np.abs(self.mid) + self.rad)

    def sum(self) -> arb:
        """The sum of all entries, one axis at a time to keep γ small."""
        mid, rad = self.mid, self.rad
        while mid.ndim:
            terms = len(mid)
            rad = inflate((gamma(terms) * np.abs(mid) + rad).sum(axis=0), terms + 2)
            mid = mid.sum(axis=0)
        return finite(mid) + arb(0, 1) * finite(rad)

    def norm(self) -> arb:
        """An upper bound for the Euclidean norm of all entries; for a matrix, also for ‖·‖₂."""
        return root(finite(inflate(np.square(self.magnitude()).sum(), self.mid.size + 1)))


def finite(value: Any) -> arb:
    """The float as an exact ball."""
    if not np.isfinite(value):
        raise NotProved("a bound overflowed or is not a number; the claim is far from a solution")
    return arb(float(value))
