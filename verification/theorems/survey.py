"""T along a path: bounds at the nodes, and what can happen between them.

A single l is one stretch with one corner. A range is cut at its Chebyshev nodes into stretches,
on each of which T(s) is near the chord between its values at the two ends.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from flint import arb

from verification.arithmetic import chebyshev
from verification.arithmetic.balls import Ball
from verification.arithmetic.jets import ORDERS, Jet
from verification.arithmetic.scalars import best, largest, root
from verification.bounds.function_space import Space
from verification.bounds.gap import Compression, Gap, of_sum, spectral_gap
from verification.bounds.interface import Extent, Model, Residual, Site, Snapshot
from verification.claims.protocols import Group
from verification.theorems.paths import Path

Visitor = Callable[[Site, arb], None]
"""Called at each node s, so that its costly fields are made once and then let go."""


@dataclass(frozen=True)
class Feedback:
    """How much of a residual z comes back as Tz, in one fixed space."""

    space: Space
    sup: arb
    """Bounds ‖q‖∞ on the chords."""
    smoothing: arb
    """Θ: see `Compression.smoothing`."""
    sag: arb
    """Bounds the distance of q from its chords in L²."""

    def __call__(self, z: Residual) -> arb:
        """‖Tz‖ ≤ C₂‖q‖∞|Pz| + Θ|z| + C₄·sag·‖z‖_(L⁴), where C₂‖q‖∞|z| bounds the first two too."""
        space, quartic = self.space, self.space.embedding(4)
        crude = space.poincare * self.sup
        on_chord = best(crude * z.smooth, crude * z.low + self.smoothing * z.smooth)
        lebesgue = best(quartic * z.dual, root(z.smooth * space.sup_between(z.smooth, z.strong)))
        return on_chord + quartic * self.sag * lebesgue


class Survey:
    def __init__(self, model: Model, path: Path, visitors: Sequence[Visitor] = ()) -> None:
        self.model, self.path, self.count = model, path, model.claim.effort.nodes
        self.band = model.band(path.centre)
        self.snapshots: list[Snapshot] = []
        self._known: dict[object, tuple[list[Gap], arb, object]] = {}
        polynomials, errors = [], []
        for s in chebyshev.nodes(self.count):
            site = model.at(path.at(s), path.parameter(s))
            for visit in visitors:
                visit(site, s)
            self.snapshots.append(site.snapshot())
            polynomials.append(site.potential().polynomial)
            errors.append(site.potential().error)
        self.sags, bends = [arb(0)], [arb(0), arb(0)]
        """For each stretch, a bound for the distance of q from its chord in L²."""
        if self.count > 1:
            remainder = self.remainder(lambda rho: self.growth(1, rho))[0]
            self.sags = chord_distances(model, polynomials, largest(*errors), remainder)
            chord = largest(*chord_factors(self.count))
            bends = [chord * 2 * jet[2] for jet in (path.sizes.energy, path.sizes.gauge)]
        extent = Extent(self.snapshots, bends[0], bends[1], self.band, path.margin())
        self.nonlinearity = model.nonlinearity(extent)
        self.sup = largest(*(shot.sup for shot in self.snapshots))

    def growth(self, order: int, rho: arb, path: Path | None = None) -> arb:
        """Bound f, or f_u for order 1, in L² on an ellipse."""
        path = path or self.path
        return self.band.growth(order, path.margin(rho), path.parameter.complex_values(rho))

    def remainder(self, bound: Callable[[arb], arb]) -> Jet:
        return chebyshev.remainder_jet(bound, self.count)

    def residuals(
        self, at_nodes: Sequence[Residual], remainder: Jet, within: arb | None = None
    ) -> list[Residual]:
        """The jet of −Δy(s) − g(s), for a y that is its own interpolant and this remainder of g."""
        highest, factors = (
            Residual.covering(at_nodes),
            chebyshev.interpolant_jet(self.count, within),
        )
        poincare = self.model.space.poincare
        return [
            highest.times(factors[m]) + Residual.of_size(remainder[m], poincare)
            for m in range(ORDERS)
        ]

    def gaps(self, group: Group | None, critical: int = 0) -> list[Gap]:
        """For each stretch, the gap of T(s) in the group's fixed space, or for None in H¹₀."""
        return self._spectra(group, critical)[0]

    def own_gaps(self, critical: int = 0) -> tuple[list[Gap], Feedback]:
        """The same in the claim's own space, and the feedback there."""
        gaps, smoothing = self._spectra(self.model.claim.group, critical)
        return gaps, Feedback(self.model.space, self.sup, smoothing, largest(*self.sags))

    def _spectra(self, group: Group | None, critical: int) -> tuple[list[Gap], arb]:
        """‖T(q)‖ ≤ C₄²|q| turns a distance from the chord into a drift of the eigenvalues."""
        model, blocks = self.model, self.model.blocks(group)
        apart = [blocks] if critical else [[block] for block in blocks]
        parts, smoothings = zip(*(self._on_chords(part, critical) for part in apart), strict=True)
        gaps = map(of_sum, zip(*parts, strict=True))
        quartic = model.space.embedding(4) ** 2
        pairs = zip(gaps, self.sags, strict=True)
        drifted = [replace(gap, width=gap.width - quartic * sag) for gap, sag in pairs]
        return drifted, largest(*smoothings)

    def _on_chords(self, blocks: Sequence[object], critical: int) -> tuple[list[Gap], arb]:
        """It is kept, since the claim's own space is often one of the blocks of the whole."""
        key = critical, *map(id, blocks)
        if key not in self._known:
            smoothings = [arb(0)]

            def corners(shot: Snapshot) -> list[Compression]:
                found = [self.model.compress(shot, block) for block in blocks]
                smoothings.extend(corner.smoothing() for corner in found)
                return found

            rows = map(corners, self.snapshots)
            stretches = pairwise(rows) if self.count > 1 else [rows]
            gaps = [spectral_gap(zip(*ends, strict=True), critical) for ends in stretches]
            self._known[key] = gaps, largest(*smoothings), blocks  # which keeps their ids taken
        return self._known[key][:2]


def chord_factors(count: int) -> list[arb]:
    """A function is within h²/8 times its second derivative of a chord of length h."""
    return [(b - a) * (b - a) / 8 for a, b in pairwise(chebyshev.nodes(count))]


def chord_distances(
    model: Model, polynomials: Sequence[Ball], error: arb, remainder: arb
) -> list[arb]:
    """For each stretch, bound the L² distance of a function g(s) from its chord.

    At the nodes g is within `error` of these polynomials. So g is within Λ_n·error + remainder of
    their interpolant, which is near its own chord, whose ends are within `error` of g.
    """
    count, terms = len(polynomials), chebyshev.series(polynomials)
    norms = [model.grid_norm(terms[k]) if k > 1 else arb(0) for k in range(count)]
    curvature = 2 * chebyshev.series_jet(norms)[2]
    loose = chebyshev.lebesgue_constant(count) * error + remainder
    return [loose + factor * curvature + error for factor in chord_factors(count)]
