"""The proof that all certificates share: for every l of a claim, one solution near û(l).

A single l is one stretch with one corner. A range is cut at its Chebyshev nodes into stretches,
on each of which T(l) is near the chord between its values at the two ends.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import prod

from flint import arb

from verification import chebyshev
from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, largest, rational, smallest
from verification.arithmetic.tensors import pad
from verification.bounds.gap import Gap, combined, compress, spectral_gap
from verification.claims.box_group import Group
from verification.claims.claim import Claim
from verification.constants import embedding_constant, weight_maximum
from verification.extrema import Extrema, crude_sup
from verification.grid import Grid, grid_for
from verification.kantorovich import (
    Bounds,
    Nonlinearity,
    Step,
    existence_radius,
    inverse_norm,
    kantorovich,
    newton_step,
)
from verification.limits import require_within_limits
from verification.modes import Block
from verification.polynomials import h1_norm
from verification.refusals import NotProved
from verification.residual import Residual
from verification.snapshot import Snapshot, evaluate, modes_for, take_snapshot, whole_space


@dataclass(frozen=True)
class Between:
    """What can happen between the nodes."""

    residual: Residual
    """Holds for every l."""
    drifts: list[arb]
    """For each stretch, a bound for the distance of T(l) from the chord."""
    bend: arb
    """Bounds the distance of û(l) from its chords."""
    sup_bend: arb
    """The same in the sup norm."""


class Tube:
    """Runs the proof, or raises NotProved. `slack` ≥ 1 weakens the bounds and nothing else."""

    def __init__(self, claim: Claim, slack: arb) -> None:
        require_within_limits(claim)
        self.claim, self.slack = claim, slack
        equation = claim.equation
        self.snapshots, between = _survey(claim)
        self._drifts = between.drifts
        self._own_gaps = self._gaps([modes_for(claim).fixed_block(claim.group)])
        inverse = inverse_norm(smallest(*(gap.width for gap in self._own_gaps)))

        bend = embedding_constant(equation, equation.p + 1) * between.bend
        self.nonlinearity = Nonlinearity(
            equation,
            largest(*(weight_maximum(equation, rational(l)) for l in claim.l)),
            largest(*(shot.height for shot in self.snapshots)) + between.sup_bend,
            largest(*(shot.lebesgue_norm for shot in self.snapshots)) + bend,
            largest(*(shot.negative_norm for shot in self.snapshots)) * slack + bend,
        )
        sup = largest(*(shot.potential.sup for shot in self.snapshots))
        self.step = newton_step(equation, between.residual, inverse, sup, largest(*self._drifts))
        self.bounds: Bounds = kantorovich(self.nonlinearity, self.step, inverse, slack)
        self.radius = arb(self.bounds.radius)

    def is_positive(self) -> bool:
        """Nonnegative and not zero. Zero is an isolated solution, so one l excludes it for all."""
        start = chebyshev.coefficients_at(self.claim, arb(-1))
        nonzero = h1_norm(self.claim.equation, start) > self.radius
        return bool(nonzero) and self.nonlinearity.is_nonnegative(self.radius)

    def lacking(self) -> Group:
        """The equation's symmetries g with ‖û − gû‖ > 2ρ for every l: then gu ≠ u."""
        claim = self.claim
        lacking = set()
        for g in claim.equation.symmetries() - claim.group:
            if tuple(claim.sizes[k] for k in g.axes) != claim.sizes:
                continue  # left undecided: the difference could be far larger than û
            constant, *others = (
                distance(claim, Ball.exact(term), Ball.exact(g.act(term)))
                for term in claim.coefficients
            )
            if constant - sum(others, arb(0)) > 2 * self.radius:
                lacking.add(g)
        return frozenset(lacking)

    def morse_indices(self) -> list[int | None]:
        """For each stretch, the Morse index of u in H¹₀, where F′(u) is proved invertible."""
        gaps = self._own_gaps if len(self.claim.group) == 1 else self._gaps(whole_space(self.claim))
        shift = self.shift(self.step)
        return [gap.index if gap.width > shift else None for gap in gaps]

    def shift(self, step: Step) -> arb:
        """Bound ‖F′(u) − F′(û)‖ wherever this step holds: a wider gap of û is still a gap of u.

        The step's own α may give a smaller ball, and by uniqueness that holds the same solution.
        """
        beta = arb(self.bounds.beta)
        radius = best(existence_radius(best(step.alpha, self.step.alpha), beta), self.radius)
        shift = self.nonlinearity.shift(radius, step.smooth_error(beta, radius))
        return shift * self.slack + (self.slack - 1) * 1e-6  # for another machine's eigenvectors

    def _gaps(self, blocks: Sequence[Block]) -> list[Gap]:
        """For each stretch, the gap of T(l) on the sum of these blocks."""
        by_block = []
        for block in blocks:
            corners = (compress(shot.potential, block) for shot in self.snapshots)
            stretches = pairwise(corners) if len(self.snapshots) > 1 else [tuple(corners)]
            by_block.append([spectral_gap(stretch) for stretch in stretches])
        gaps = [combined(parts) for parts in zip(*by_block, strict=True)]
        pairs = zip(gaps, self._drifts, strict=True)
        return [Gap(gap.index, gap.width - drift) for gap, drift in pairs]


def distance(claim: Claim, first: Ball, second: Ball) -> arb:
    """A ball that contains the norm of the difference of two polynomials."""
    shape = [max(sizes) for sizes in zip(first.shape, second.shape, strict=True)]
    if prod(shape) > max(first.mid.size, second.mid.size, 2**22):
        raise NotProved("the two polynomials differ too much in shape to be compared")
    return h1_norm(claim.equation, pad(first, shape) - pad(second, shape))


def _survey(claim: Claim) -> tuple[list[Snapshot], Between]:
    grid, count = grid_for(claim), claim.effort.nodes
    snapshots, potentials = [], []
    for s in chebyshev.nodes(count) if count > 1 else [arb(0)]:
        l, coefficients = chebyshev.parameter(claim, s), chebyshev.coefficients_at(claim, s)
        fields = evaluate(claim, grid, l, coefficients)
        extrema = Extrema(claim.equation, coefficients)
        snapshots.append(take_snapshot(claim, grid, l, fields, extrema))
        potentials.append(fields.potential)
    if count == 1:
        return snapshots, Between(snapshots[0].residual, [arb(0)], arb(0), arb(0))
    return snapshots, _between(claim, grid, snapshots, potentials)


def _between(claim: Claim, grid: Grid, shots: list[Snapshot], potentials: list[Ball]) -> Between:
    """Δû is its own interpolant in l, so only w·û^p leaves a remainder in the residual.

    q(l) is within `loose` of the interpolant of q̃, which is within h²/8 times its curvature of a
    chord of length h, whose ends are within `at_nodes` of q. And ‖T(q)‖ ≤ C₄²‖q‖_L².
    """
    equation, count = claim.equation, len(shots)
    lebesgue, p = chebyshev.lebesgue_constant(count), equation.p
    remainder = chebyshev.interpolation_error(claim, p, count)
    residual = Residual.of_size(remainder, embedding_constant(equation, 2)) + Residual(
        lebesgue * largest(*(shot.residual.dual for shot in shots)),
        lebesgue * largest(*(shot.residual.smooth for shot in shots)),
        lebesgue * largest(*(shot.residual.strong for shot in shots)),
    )
    at_nodes = largest(*(shot.potential_error for shot in shots))
    loose = lebesgue * at_nodes + p * chebyshev.interpolation_error(claim, p - 1, count)
    terms = chebyshev.series(potentials)
    curvature = chebyshev.curvature([grid.norm(terms[k]) for k in range(count)])
    sags = [(b - a) * (b - a) / 8 for a, b in pairwise(chebyshev.nodes(count))]
    embedding = embedding_constant(equation, 4) ** 2
    drifts = [embedding * (loose + sag * curvature + at_nodes) for sag in sags]
    norms = [h1_norm(equation, Ball.exact(term)) for term in claim.coefficients]
    sups = [crude_sup(Ball.exact(term)) for term in claim.coefficients]
    bends = (largest(*sags) * chebyshev.curvature(sizes) for sizes in (norms, sups))
    return Between(residual, drifts, *bends)
