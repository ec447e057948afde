"""Proving a curve through a fold: u and l as polynomials in the amplitude of the kernel."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from continuation.engine.model import Array, norm
from continuation.proving.bordered import Bordered
from continuation.proving.fitting import series_through, term_norms, terms_needed, with_nodes
from continuation.proving.singular import (
    EPSILON,
    GUIDED,
    LEBESGUE,
    Plan,
    Track,
    attempted,
    for_modes,
    other_gap,
    range_about,
)
from continuation.proving.translation import exact, symmetrise
from continuation.proving.tuning import Aim, Tuned, Tuner
from verification import Claim, NotProved
from verification.arithmetic.chebyshev import Polynomial
from verification.bounds.interface import Model
from verification.claims.arcs import Arc
from verification.theorems.arc_certificates import FoldCertificate
from verification.theorems.paths import Path, PlainPath, Series
from verification.theorems.proofs import prove_fold

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

LARGEST_SIZE = {1: 400, 2: 176, 3: 48}
WANTED = 1e-7  # the half-width of the enclosure, in units of l or of its scale if that is less
SHARE = 0.12  # of the gap to the other eigenvalues, that the critical one may use up
ACCURACY = 2e-4  # the error of u, against the length of an arm
STEP = 0.05  # of the difference in l, against the extent of an arm
SAMPLES = 10


def fold_certificate(
    solution: Solution, kernel: Array, before: Solution, room: float
) -> FoldCertificate:
    """`room` is the distance in l to the next singular point, or the length of the branch.

    The first arm runs towards the solution `before`.
    """
    system = Bordered(solution, solution.coefficients.shape, solution._point.symmetry)
    ahead = system.vector(solution.coefficients) - system.vector(before.coefficients)
    kernel = kernel if ahead @ system.vector(kernel) > 0 else -kernel
    fold = Fold(solution, kernel, room)
    return attempted(lambda plan: prove_fold(fold.arc(plan)), solution.problem)


class Fold:
    """With u = start + t·line + …, the critical eigenvalue is speed·t and l moves by bend·t²."""

    def __init__(self, solution: Solution, kernel: Array, room: float) -> None:
        self._solution, self._kernel, l = solution, kernel, solution.parameter
        self._unit = min(abs(l) or room, room)
        system, start, line = self._at_size(solution.coefficients.shape)
        probe = 1e-3 * norm(start)
        found = [system.solve(start + t * line, l, line, self._unit) for t in (-probe, 0, probe)]
        values = [system.followed(*found[k], line, system.symmetry).value for k in (0, 2)]
        self._speed = abs(values[1] - values[0]) / (2 * probe)
        self._bend = abs(found[0][1] - 2 * found[1][1] + found[2][1]) / (2 * probe**2)
        if not (self._speed > 0 and self._bend > 0):
            raise NotProved("the fold is degenerate")
        self._gap = other_gap(solution, 1)
        lengths = SHARE * self._gap / self._speed, (room / 5 / self._bend) ** 0.5
        self._length = min(*lengths, 0.15 * norm(start))

    def _at_size(self, sizes: tuple[int, ...]) -> tuple[Bordered, Array, Array]:
        system = Bordered(self._solution, sizes, self._solution._point.symmetry)
        line = system.fixed(system.vector(self._kernel))
        return system, system.vector(self._solution.coefficients), line / norm(line)

    def _tuned(self, plan: Plan) -> Tuned:
        """At the end of an arm, where F′ is regular. An error e in u there is 2·bend·t·e in l."""
        system, start, line = self._at_size(self._solution.coefficients.shape)
        length = self._length * plan.length
        u, l = system.solve(start + length * line, self._solution.parameter, line, self._unit)
        end = self._solution.refined(parameter=l, guess=system.coefficients(u))
        error = min(WANTED * min(self._unit, 1) / (2 * self._bend * length), ACCURACY * length)
        aim = Aim(np.inf, 3 * self._speed * error * plan.error, loss=LEBESGUE, own_gap=self._gap)
        return Tuner(end, exact(l), aim, EPSILON).tune(LARGEST_SIZE)

    def arc(self, plan: Plan) -> Arc:
        tuned, length = self._tuned(plan), self._length * plan.length
        system, start, line = self._at_size(tuned.claim.sizes)
        nodes, l = chebyshev.chebpts1(SAMPLES), self._solution.parameter
        found = [system.solve(start + length * s * line, l, line, self._unit) for s in nodes]
        group, tolerance = tuned.claim.group, tuned.fine_tolerance
        track = Track(system, nodes, [u for u, _ in found], np.array([l for _, l in found]), tuned)
        mode = track.mode(line, system.symmetry, group)
        guide = track.guide(group, 1) if self._gap < GUIDED else None

        terms = series_through(nodes, [system.coefficients(u) for u, _ in found])
        count = terms_needed(term_norms(tuned.forecast.space, terms), tolerance)
        parameter = series_through(nodes, track.parameters)
        step = plan.step * STEP * self._bend * self._length**2
        range_ = range_about(parameter, step)
        effort = replace(tuned.claim.effort, nodes=max(count, 3))
        claim = Claim(
            tuned.claim.equation, range_, group, symmetrise(list(terms[:count]), group), effort
        )

        def path_in(model: Model) -> Path:
            return PlainPath(Series(model, claim.coefficients), Polynomial.exact(parameter))

        claim = with_nodes(
            for_modes(claim, [mode, guide], tuned.forecast.band), path_in, 4 * tolerance
        )
        return Arc(claim, parameter, mode, step, guide)
