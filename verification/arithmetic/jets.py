"""Bounds for a function of s and its first derivatives, as a truncated majorant series."""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import arb

ORDERS = 5


@dataclass(frozen=True)
class Jet:
    """Entry k bounds the k-th derivative over k!. A result is as long as its shortest operand."""

    bounds: tuple[arb, ...]

    @classmethod
    def of(cls, bounds: Iterable[arb]) -> "Jet":
        return cls(tuple(bounds))

    @classmethod
    def constant(cls, bound: arb | int, length: int = ORDERS) -> "Jet":
        return cls((arb(bound), *[arb(0)] * (length - 1)))

    def __getitem__(self, order: int) -> arb:
        return self.bounds[order]

    def __len__(self) -> int:
        return len(self.bounds)

    def __add__(self, other: "Jet | arb") -> "Jet":
        if not isinstance(other, Jet):
            return Jet((self[0] + other, *self.bounds[1:]))
        return Jet.of(a + b for a, b in zip(self.bounds, other.bounds, strict=False))

    def __mul__(self, other: "Jet | arb") -> "Jet":
        """Leibniz's rule."""
        if not isinstance(other, Jet):
            return Jet.of(bound * other for bound in self.bounds)
        orders = range(min(len(self), len(other)))
        return Jet.of(sum((self[j] * other[k - j] for j in range(k + 1)), arb(0)) for k in orders)

    def over(self, divisor: "Jet", least: arb) -> "Jet":
        """The jet of g/h for |h| ≥ least, by Leibniz's rule for h·(g/h) = g."""
        found: list[arb] = []
        for k in range(min(len(self), len(divisor))):
            known = sum((divisor[k - j] * found[j] for j in range(k)), arb(0))
            found.append((self[k] + known) / least)
        return Jet.of(found)

    def change(self) -> "Jet":
        """The jet of g(s) − g(s₀) at s = s₀."""
        return Jet((arb(0), *self.bounds[1:]))

    def derivative(self) -> "Jet":
        return Jet.of(self[k] * k for k in range(1, len(self)))

    def change_under(self, inner: "Jet") -> "Jet":
        """The jet of g(t(s)) − g(t₀), if `inner` is that of t(s) − t₀: Faà di Bruno's formula."""
        length = min(len(self), len(inner))
        total, power = Jet.constant(0, length), Jet.constant(1, length)
        for k in range(1, max(length, 2)):
            power = power * inner
            total = total + power * self[k]
        return total
