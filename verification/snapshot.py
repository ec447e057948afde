"""Everything that a proof needs to know about û at one value of l."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, largest, rational, root
from verification.arithmetic.tensors import Array, apply_all, outer_sum, power, spread
from verification.arithmetic.wide import Wide
from verification.bounds.gap import Potential
from verification.claims.box_group import parities
from verification.claims.claim import Claim
from verification.constants import embedding_constant
from verification.extrema import Extrema
from verification.grid import Grid, mode_counts, product_degrees, wave_error
from verification.modes import Block, Modes
from verification.residual import Residual, polynomial_residual, weight_residual
from verification.weight import expand_weight

_modes = lru_cache(maxsize=2)(Modes)


def modes_for(claim: Claim) -> Modes:
    return _modes(claim.equation, tuple(mode_counts(claim)), claim.effort.cutoff)


def whole_space(claim: Claim) -> list[Block]:
    """Blocks that sum to all of P: the parity classes along the axes in which q is even."""
    mirrored = parities(claim.group, claim.equation.dimension)
    return modes_for(claim).parity_blocks(tuple(parity is not None for parity in mirrored))


@dataclass(frozen=True)
class Fields:
    """Values on the grid, and how far the polynomial w̃ in them is from w (see `Weight`)."""

    solution: Ball
    potential: Ball
    """q̃ = p·w̃·û^(p−1)."""
    residual: Ball
    """r̃ = −Δû − w̃û^p."""
    offset: arb
    error: arb


@dataclass(frozen=True)
class Snapshot:
    residual: Residual
    potential: Potential
    potential_error: arb
    """Bounds ‖q − q̃‖ in L²."""
    height: arb
    """Bounds ‖û‖∞."""
    lebesgue_norm: arb
    """Bounds û in L^(p+1)."""
    negative_norm: arb
    """Bounds the negative part of û in L^(p+1)."""


def evaluate(claim: Claim, grid: Grid, l: arb, coefficients: Ball) -> Fields:
    """For even l the weight is exact, and extra precision resolves the residual's last digits."""
    if claim.has_polynomial_weight:
        exact = Wide.exact(claim.coefficients[0])
        return Fields(*_fields(claim, grid, exact, _even_weight(claim, grid)), arb(0), arb(0))
    weight = expand_weight(claim.equation, l, claim.effort.weight_degree)
    tables = [axis.legendre(n) for axis, n in zip(grid.axes, weight.degrees, strict=True)]
    values = apply_all(tables, Ball.exact(weight.coefficients))
    return Fields(*_fields(claim, grid, coefficients, values), weight.offset, weight.error)


def _even_weight(claim: Claim, grid: Grid) -> Wide:
    if claim.l[0] == 0:
        return Wide.exact(1.0)
    offsets = [
        Wide.enclose(rational(side) * x - rational(centre) for x in axis.nodes)
        for axis, side, centre in zip(
            grid.axes, claim.equation.sides, claim.equation.centre, strict=True
        )
    ]
    return power(outer_sum([y * y for y in offsets]), int(claim.l[0]) // 2)


def _fields(
    claim: Claim, grid: Grid, coefficients: Array, weight: Array
) -> tuple[Ball, Ball, Ball]:
    kind: Any = type(coefficients)
    equation = claim.equation
    tables = [axis.basis(kind, size) for axis, size in zip(grid.axes, claim.sizes, strict=True)]
    solution = apply_all([values for values, _ in tables], coefficients)
    factor = weight * power(solution, equation.p - 1)
    residual = -(factor * solution)
    for derived, (side, size) in enumerate(zip(equation.sides, claim.sizes, strict=True)):
        stiffness = kind.enclose(rational(n * (n + 1) / side**2) for n in range(1, size + 1))
        scaled = coefficients * spread(stiffness, derived, equation.dimension)
        matrices = [table[axis == derived] for axis, table in enumerate(tables)]
        residual = residual + apply_all(matrices, scaled)
    return solution.ball(), factor.ball().times(arb(equation.p)), residual.ball()


def measure_residual(claim: Claim, grid: Grid, fields: Fields, sup: arb) -> Residual:
    own = polynomial_residual(claim, grid, fields.residual)
    return own + weight_residual(claim, fields.offset, fields.error, sup)


def take_snapshot(claim: Claim, grid: Grid, l: arb, fields: Fields, extrema: Extrema) -> Snapshot:
    p, volume = claim.equation.p, rational(claim.equation.volume)
    slope = p * largest(extrema.sup()) ** (p - 1)
    # |û|^(p+1) is no polynomial for even p, but Cauchy–Schwarz puts it between two that are.
    below, above = (grid.norm(power(fields.solution, k)) for k in ((p + 1) // 2, (p + 2) // 2))
    return Snapshot(
        measure_residual(claim, grid, fields, extrema.sup()),
        _potential(claim, grid, fields, p * extrema.weighted_sup(l, p - 1), slope),
        slope * fields.error,
        extrema.sup(),
        largest(below * above).root(p + 1),
        extrema.depth() * volume.root(p + 1),
    )


def _potential(claim: Claim, grid: Grid, fields: Fields, sup: arb, slope: arb) -> Potential:
    """`slope` bounds f = p·û^(p−1), so that q − q̃ = (w − w̃)f.

    The defect has three parts. On P × P: C₄² for Πw − w̃, and for w − Πw only the distance of the
    waves from the polynomials to which (w − Πw)f is orthogonal. On P × Q: ‖v_P‖∞‖v_Q‖_L².
    """
    equation, modes = claim.equation, modes_for(claim)
    counts = [2 * n + 1 for n in mode_counts(claim)]
    degrees = product_degrees(claim, equation.p - 1)
    squares = fields.potential * fields.potential
    mass = largest(grid.mean(squares))
    cosines = grid.wave_means(fields.potential, degrees, root(mass), counts, sines=False)
    square_cosines = grid.wave_means(squares, [2 * d for d in degrees], mass, counts, sines=False)

    spare = [claim.effort.weight_degree - (equation.p - 1) * (size + 1) for size in claim.sizes]
    embedding = embedding_constant(equation, 4) ** 2
    waves = modes.height_squared * wave_error(counts, spare) * rational(equation.volume).sqrt()
    crossing = root(modes.height_squared / modes.cutoff)
    defect = embedding * fields.offset + (best(embedding, waves) + crossing) * fields.error
    cosines, square_cosines = _average(claim, cosines), _average(claim, square_cosines)
    return Potential(cosines, square_cosines, sup, modes.cutoff, slope * defect)


def _average(claim: Claim, cosines: Ball) -> Ball:
    """Average over the group. A float w̃ need not be invariant; its average is, and is no worse."""
    total = Ball.exact(np.zeros(cosines.shape))
    for g in sorted(claim.group):
        total = total + cosines.rearrange(g.unsigned().act)
    return total.times(1 / arb(len(claim.group)))
