"""A function on a box as a polynomial and an error, and its norms as a residual."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, inflate
from verification.arithmetic.scalars import best, largest, root, smallest
from verification.arithmetic.tensors import outer_sum
from verification.arithmetic.wide import Wide
from verification.bounds.box.grid import Grid, wave_error
from verification.bounds.box.modes import Modes
from verification.bounds.interface import Residual


@dataclass(frozen=True)
class BoxField:
    """A polynomial of these degrees, plus an error that is the sum of a plain and a rough part."""

    grid: Grid
    modes: Modes
    values: Ball | Wide
    degrees: tuple[int, ...]
    error: arb
    """Bounds the whole error in L²."""
    plain: arb
    rough: arb
    """Bounds the part that is orthogonal to the polynomials of the `spare` degrees."""
    spare: tuple[int, ...]

    def __post_init__(self) -> None:
        self.grid.require_degrees(self.degrees)

    @property
    def polynomial(self) -> Ball:
        return self.values.ball()

    @property
    def dual_error(self) -> arb:
        space = self.grid.space
        return space.poincare * self.plain + space.projection_constant(self.spare) * self.rough

    def defect(self, coefficients: Ball, factor: arb | None = None) -> "BoxField":
        values: Any = self.values if factor is None else self.polynomial.times(factor)
        exact: Any = Wide.of(coefficients) if isinstance(values, Wide) else coefficients
        size = arb(1) if factor is None else largest(abs(factor))
        return replace(
            self,
            values=(self.grid.laplacian(exact) - values).ball(),
            degrees=tuple(map(max, self.degrees, (m + 1 for m in coefficients.shape))),
            error=self.error * size,
            plain=self.plain * size,
            rough=self.rough * size,
        )

    def pairing(self, coefficients: Ball) -> arb:
        space = self.grid.space
        is_orthogonal = all(m + 1 <= d for m, d in zip(coefficients.shape, self.spare, strict=True))
        error = best(self.error, self.plain) if is_orthogonal else self.error
        mean = self.grid.mean(self.polynomial * self.grid.values(coefficients))
        return space.volume * mean + arb(0, 1) * error * space.mass(coefficients)

    def residual(self) -> Residual:
        """The rough part earns C_M, and meets the low modes only by their distance from degree."""
        space = self.grid.space
        rough = Residual.of_size(self.rough, space.projection_constant(self.spare))
        low = self.rough * self.wave_distance(self.modes.counts) * root(self.modes.height_squared)
        rough = replace(rough, low=best(rough.smooth, space.poincare * low))
        return self._polynomial_residual() + Residual.of_size(self.plain, space.poincare) + rough

    def wave_distance(self, frequencies: Any) -> arb:
        """Bound the L² distance of a product of waves from the polynomials of the spare degrees."""
        return wave_error(frequencies, self.spare) * self.grid.space.volume.sqrt()

    def _polynomial_residual(self) -> Residual:
        """With its coefficients r_k in the Laplace modes, and any Λ′ below the eigenvalues that are
        left out, Σ r_k²/λ_k^j ≤ |r|²/Λ′^j + Σ r_k²·max(1/λ_k^j − 1/Λ′^j, 0), for j = 1 and 2.
        """
        grid, space, exponent = self.grid, self.grid.space, self.polynomial.exponent()
        values = self.polynomial.scaled(-exponent)
        strong, counts = grid.norm(values), [size + 2 for size in grid.sizes]
        mass = strong / space.volume.sqrt()
        means = grid.wave_means(values, self.degrees, mass, counts, sines=True)
        means = means[(slice(1, None),) * space.dimension]
        squares = (means * means).times(space.volume * 2**space.dimension)

        pairs = [((arb.pi() / a) ** 2, n) for a, n in zip(space.lengths, counts, strict=True)]
        cutoff = smallest(*(unit * count**2 for unit, count in pairs))
        eigenvalues = outer_sum([Ball.enclose(u * k * k for k in range(1, n)) for u, n in pairs])
        inverse = Ball.exact(inflate(1 / (eigenvalues.mid - inflate(eigenvalues.rad))))

        def norm(reciprocals: Ball, threshold: arb) -> arb:
            excess = reciprocals - Ball.enclose([threshold])
            positive = Ball(np.maximum(excess.mid, 0), excess.rad)
            return root(strong * strong * threshold + (squares * positive).sum())

        smooth = low = norm(inverse * inverse, cutoff**-2)
        if all(np.less(self.modes.counts, counts)):
            block = tuple(map(slice, self.modes.counts))
            low = best(low, root((squares[block] * inverse[block] * inverse[block]).sum()))
        return Residual(norm(inverse, 1 / cutoff), smooth, strong, low).times(arb(2) ** exponent)
