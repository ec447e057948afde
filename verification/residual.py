"""Norms of the residual r = −Δû − wû^p, and of z = (−Δ)⁻¹r."""

from dataclasses import dataclass
from math import prod
from typing import Self

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball, inflate
from verification.arithmetic.scalars import largest, rational, root, smallest
from verification.arithmetic.tensors import outer_sum
from verification.claims.claim import Claim
from verification.constants import embedding_constant, projection_constant
from verification.grid import Grid, product_degrees


@dataclass(frozen=True)
class Residual:
    dual: arb
    """Bounds ‖z‖, which is the norm of r in H⁻¹."""
    smooth: arb
    """Bounds ‖z‖ in L²."""
    strong: arb
    """Bounds ‖r‖ in L²."""

    @classmethod
    def of_size(cls, norm: arb, constant: arb) -> Self:
        """Of a function with this L² norm, for which C₂, or C_M, is this constant."""
        return cls(constant * norm, constant * constant * norm, norm)

    def __add__(self, other: "Residual") -> "Residual":
        return Residual(
            self.dual + other.dual, self.smooth + other.smooth, self.strong + other.strong
        )


def polynomial_residual(claim: Claim, grid: Grid, values: Ball) -> Residual:
    """The norms for r̃ = −Δû − w̃û^p, from its values on the grid.

    With its coefficients r_k in the Laplace modes, and any Λ below the eigenvalues that are left
    out, Σ r_k²/λ_k^j ≤ ‖r̃‖²/Λ^j + Σ r_k²·max(1/λ_k^j − 1/Λ^j, 0), for j = 1 and 2.
    """
    equation = claim.equation
    volume, strong = rational(equation.volume), grid.norm(values)
    counts = [size + 2 for size in claim.sizes]
    degrees = product_degrees(claim, equation.p)
    means = grid.wave_means(values, degrees, strong / volume.sqrt(), counts, sines=True)
    means = means[(slice(1, None),) * equation.dimension]
    squares = (means * means).times(volume * 2**equation.dimension)

    units = [(arb.pi() / rational(side)) ** 2 for side in equation.sides]
    pairs = list(zip(units, counts, strict=True))
    cutoff = smallest(*(unit * count**2 for unit, count in pairs))
    eigenvalues = outer_sum([Ball.enclose(u * k * k for k in range(1, n)) for u, n in pairs])
    inverse = Ball.exact(inflate(1 / (eigenvalues.mid - inflate(eigenvalues.rad))))

    def norm(reciprocals: Ball, threshold: arb) -> arb:
        excess = reciprocals - Ball.enclose([threshold])
        positive = Ball(np.maximum(excess.mid, 0), excess.rad)
        return root(strong * strong * threshold + (squares * positive).sum())

    return Residual(norm(inverse, 1 / cutoff), norm(inverse * inverse, cutoff**-2), strong)


def weight_residual(claim: Claim, offset: arb, error: arb, sup: arb) -> Residual:
    """The norms for (w − w̃)û^p = (Πw − w̃)û^p + (w − Πw)û^p, given ‖û‖∞ ≤ sup.

    The last term is orthogonal to the polynomials of degree D − deg û^p, which earns it C_M.
    """
    equation = claim.equation
    height = prod([largest(sup)] * equation.p, start=arb(1))
    spare = [claim.effort.weight_degree - equation.p * (size + 1) for size in claim.sizes]
    rounding = Residual.of_size(offset * height, embedding_constant(equation, 2))
    return rounding + Residual.of_size(error * height, projection_constant(equation, spare))
