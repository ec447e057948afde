"""What every equation on a box shares: the grid, the Laplace modes, and the matrices of T."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import pi, prod
from typing import cast

import numpy as np
from flint import arb

from verification.arithmetic.balls import Ball
from verification.arithmetic.scalars import best, largest, root
from verification.bounds.banded_law import BandedSnapshot
from verification.bounds.box.box_space import BoxSpace
from verification.bounds.box.extrema import Extrema
from verification.bounds.box.grid import Axis, Grid, points_for
from verification.bounds.box.modes import Block, Modes, scale
from verification.bounds.box.residual import BoxField
from verification.bounds.cost import Cost
from verification.bounds.gap import Compression
from verification.bounds.interface import Model, Site, Snapshot
from verification.claims.box_group import parities, sign_classes
from verification.claims.protocols import Group

_modes = lru_cache(maxsize=2)(Modes)


@dataclass(frozen=True)
class Potential:
    """What the eigenvalue bounds need of q, and of the polynomial q̃ near it."""

    cosines: Ball
    """The means of q̃ against cosines."""
    square_cosines: Ball
    """The same for a function that is at least q̃² everywhere."""
    defect: arb
    leak: arb


class BoxModel(Model):
    space: BoxSpace

    @abstractmethod
    def degrees(self) -> list[tuple[int, int]]:
        """For each axis, the degrees of the polynomials that stand in for f(û) and for q."""

    @abstractmethod
    def bytes_for_a_point(self) -> int:
        """Of the grid; measured."""

    @cached_property
    def _counts(self) -> tuple[int, ...]:
        """Along each axis, a number n with (π(n + 1)/a)² above the cutoff."""
        wavenumber = self.claim.effort.cutoff**0.5 / pi
        return tuple(int(float(side) * wavenumber) + 1 for side in self.space.domain.sides)

    @cached_property
    def _parities(self) -> tuple[int | None, ...]:
        return parities(self.claim.group, self.space.dimension)

    @cached_property
    def grid(self) -> Grid:
        rows = zip(self.degrees(), self.claim.sizes, self._counts, self._parities, strict=True)
        axes = (Axis(points_for(*degrees, size, n), parity) for degrees, size, n, parity in rows)
        return Grid(self.space, tuple(axes), self.claim.sizes, self.claim.effort.uniform)

    @cached_property
    def modes(self) -> Modes:
        return _modes(self.space.domain, self._counts, self.claim.effort.cutoff)

    def mode_count(self) -> int:
        return max(self._counts)

    def cost(self) -> Cost:
        classes = len(sign_classes(self.claim.group))
        share = (1, pi / 4, pi / 6)[self.space.dimension - 1]
        return Cost(
            max(axis.points for axis in self.grid.axes),
            self.grid.size * self.bytes_for_a_point(),
            int(share * prod(self._counts) / classes),
            classes * self.claim.effort.nodes,
            own_share=min(classes / len(self.claim.group), 1),
        )

    def grid_norm(self, polynomial: Ball) -> arb:
        return self.grid.norm(polynomial)

    def blocks(self, group: Group | None) -> Sequence[Block]:
        groups = sign_classes(self.claim.group) if group is None else [group]
        return [self.modes.fixed_block(each) for each in groups]

    def compress(self, snapshot: Snapshot, block: Block) -> Compression:
        """H comes from |Q(q̃v)|² = |q̃v|² − |P(q̃v)|²."""
        potential, cutoff = snapshot.potential, self.modes.cutoff
        linear = block.matrix(potential.cosines)
        escaped = block.matrix(potential.square_cosines) - linear.gram()
        low = scale(linear, block.lengths)
        coupling = scale(escaped, block.lengths.times(cutoff.rsqrt()))
        return Compression(low, coupling, snapshot.sup, cutoff, potential.defect, potential.leak)

    def potential(self, field: BoxField) -> Potential:
        """The defect has three parts. On P × P: C₄² for the plain error, and for the rough one
        only the distance of the waves from its spare degrees. On P × Q: ‖v_P‖∞|v_Q|.
        """
        grid, modes, values = self.grid, self.modes, field.polynomial
        counts = [2 * n + 1 for n in self._counts]
        squares, doubled = values * values, [2 * d for d in field.degrees]
        mass = largest(grid.mean(squares))
        cosines = grid.wave_means(values, field.degrees, root(mass), counts, sines=False)
        square_cosines = grid.wave_means(squares, doubled, mass, counts, sines=False)

        embedding = self.space.embedding(4) ** 2
        waves = modes.height_squared * field.wave_distance(counts)
        leak = root(modes.height_squared) * field.error
        defect = embedding * field.plain + best(embedding, waves) * field.rough
        defect += leak / modes.cutoff.sqrt()
        return Potential(self._average(cosines), self._average(square_cosines), defect, leak)

    def banded_snapshot(self, site: Site, coefficients: Ball, extrema: Extrema) -> BandedSnapshot:
        """A `BandedLaw` takes û in L^∞. Its cells are made again if needed, to save memory."""

        def volume_below(level: arb) -> arb:
            return self.space.volume * Extrema(coefficients).share_below(level)

        potential, height = self.potential(cast(BoxField, site.potential())), extrema.sup()
        bounds = site.potential_sup(), height, extrema.depth(), height
        return BandedSnapshot(potential, *bounds, volume_below)

    def _average(self, cosines: Ball) -> Ball:
        """Over the group. A float q̃ need not be invariant; its average is, and is no worse."""
        total = Ball.exact(np.zeros(cosines.shape))
        for g in sorted(self.claim.group):
            total = total + cosines.rearrange(g.unsigned().act)
        return total.times(1 / arb(len(self.claim.group)))
