"""Proving a child from its birth: u = v(l) + t·y, with y and l as polynomials in t."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from continuation.engine.group import TRIVIAL
from continuation.engine.model import Array, norm
from continuation.proving.bifurcations import BranchPoint
from continuation.proving.bordered import Bordered
from continuation.proving.fitting import series_through, term_norms, terms_needed, with_nodes
from continuation.proving.singular import (
    EPSILON,
    GUIDED,
    LEBESGUE,
    MODE_SIZE,
    Plan,
    Track,
    attempted,
    for_modes,
    range_about,
    signed_stabiliser,
)
from continuation.proving.translation import decimal, exact, symmetrise, translator_of
from continuation.proving.tuning import Aim, Tuned, Tuner
from verification import Claim, NotProved
from verification.arithmetic.chebyshev import Polynomial
from verification.bounds.interface import Model
from verification.claims.arcs import Arc, Birth, Mode
from verification.claims.protocols import Group
from verification.theorems.arc_certificates import BirthCertificate
from verification.theorems.birth import child_path
from verification.theorems.paths import Path, Series
from verification.theorems.proofs import prove_birth

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

LARGEST_SIZE = {1: 400, 2: 176, 3: 48}
SHARE = 0.4  # of the half-width of the parent's range, that the child covers
ACCURACY = 1.2e-3  # the error of l, against the extent
ACCURACY_IF_DOUBLE = 3.5e-4  # then the second eigenvalue has its sign for most of the extent
STEP = 1e-3  # by how much the crossing eigenvalue moves over the step of the difference in l
STEP_OF_SLOPE = 0.01  # so that the curvature in l, as bounded, leaves most of the slope
STRETCH = 1.2
STRAINED = 5  # an error so many times the wanted one
PARENT_BLOCK = 500  # modes: only its own small space is needed, and more of them lower its error
SAMPLES = 10
WISH_AT_ZERO = 1e-8  # the error of y, for a child of u = 0


@dataclass(frozen=True)
class Samples:
    """The child at first-kind Chebyshev nodes in t, none of which is the singular t = 0."""

    nodes: Array
    length: float
    solutions: list[Array]
    parameters: Array


def birth_certificate(point: BranchPoint, child: Solution, reach: float) -> BirthCertificate:
    """`child` is a stored solution next to the point, and its branch is regular up to `reach`."""

    def prove(plan: Plan) -> BirthCertificate:
        extent = plan.length * min(SHARE * point.half_width, reach / 4)
        accuracy = ACCURACY if len(point.kernel) != 2 else ACCURACY_IF_DOUBLE
        shift = accuracy * point.slope * extent / plan.length * plan.error
        if point.gap < GUIDED:  # else the next piece is too near the point to take the arc's end
            extent = min(STRETCH * extent, point.room / 10, reach / 4)
        if point.solution.coefficients.any():
            tuned = point.tuned(shift, LARGEST_SIZE)
        else:
            tuned = _tuned_at_zero(point, child, shift, plan)
        if tuned.excess < STRAINED:
            return prove_birth(_claim(point, child, tuned, extent, plan))
        # The resolution is at its limit. One try is made, with tighter bounds.
        plan = replace(plan, step=0.3 * plan.step)
        try:
            return prove_birth(_claim(point, child, tuned, 0.6 * extent, plan))
        except NotProved as refusal:
            cause, size = str(refusal).partition(";")[0], max(tuned.claim.sizes)
            more = "" if "beyond the limits" in cause else ", and more are beyond the limits"
            raise NotProved(f"with {size} functions a side, {cause}{more}") from refusal

    return attempted(prove, child.problem)


def _tuned_at_zero(point: BranchPoint, child: Solution, shift: float, plan: Plan) -> Tuned:
    """u = 0 is exact at any resolution, so the child chooses it."""
    wish = WISH_AT_ZERO * plan.error * child.h1_norm
    aim = Aim(wish, 3 * shift, loss=LEBESGUE, own_gap=point.gap)
    tuned = Tuner(child, exact(child.parameter), aim, EPSILON).tune(LARGEST_SIZE)
    zero = point.solution.refined(size=tuned.claim.sizes)
    group, terms = tuned.forecast.translator.group(zero.group), zero.coefficients[None]
    return replace(
        tuned, solution=zero, claim=replace(tuned.claim, group=group, coefficients=terms)
    )


def _claim(point: BranchPoint, child: Solution, tuned: Tuned, extent: float, plan: Plan) -> Birth:
    translator = tuned.forecast.translator
    group = translator.group(child.group)
    if not group <= tuned.claim.group:
        raise NotProved("the child leaves another image of its parent than the stored one")
    system = Bordered(child, tuned.claim.sizes, child._point.symmetry)
    start = system.vector(tuned.solution.coefficients)
    kernel = np.array([system.vector(mode) for mode in point.kernel])
    line = system.fixed(kernel @ (system.vector(child.coefficients) - start) @ kernel)
    line /= norm(line)
    samples = _samples(point, system, start, line, _length(point, child, line, system, extent))

    bend = STEP_OF_SLOPE * point.slope * float(translator.step(4 * point.room)) ** 2
    step = plan.step * min(STEP / point.slope, bend, extent / (8 if point.gap > GUIDED else 30))
    parameter = series_through(samples.nodes, samples.parameters)
    parameter = parameter[: terms_needed(list(np.abs(parameter)), 1e-5 * tuned.shift / point.slope)]
    l, range_ = point.solution.parameter, range_about(parameter, step)
    # The derivatives of the parent's error are bounded best in the middle of a wide range.
    half = max(extent / SHARE, *(1.2 * abs(float(end) - l) for end in range_))
    parent = point.parent_claim(tuned, (decimal(l - half, half / 5), decimal(l + half, half / 5)))

    directions = []
    for s, u, l in zip(samples.nodes, samples.solutions, samples.parameters, strict=True):
        on_parent = tuned.solution.refined(parameter=l).coefficients
        directions.append((system.coefficients(u) - on_parent) / (samples.length * (1 + s) / 2))
    terms = series_through(samples.nodes, directions)
    tolerance = point.tolerance(tuned) / norm(start) if start.any() else WISH_AT_ZERO / 10
    count = terms_needed(term_norms(tuned.forecast.space, terms), tolerance)
    track = Track(system, samples.nodes, samples.solutions, samples.parameters, tuned)
    mode, companion = (
        track.mode(line, system.symmetry, group),
        _companion(point, track, line, group),
    )
    guide = track.guide(group, 1) if point.gap < GUIDED else None
    parent_guide = point.guide(tuned, parent)
    band = max(
        tuned.forecast.band * bool(start.any()),
        0.02 * np.abs(child.peak * samples.length / child.h1_norm),
    )
    effort = replace(parent.effort, nodes=max(count, 3))
    claim = for_modes(
        Claim(parent.equation, range_, group, symmetrise(list(terms[:count]), group), effort),
        (mode, companion, guide),
        band,
    )
    parent = _with_more_modes(for_modes(parent, [parent_guide], band), tuned)

    def birth_of(claim: Claim) -> Birth:
        arc = Arc(claim, parameter, mode, step, guide)
        return Birth(parent, arc, samples.length, companion, parent_guide)

    def path_in(model: Model) -> Path:
        v, y = (Series(model, each.coefficients) for each in (parent, claim))
        return child_path(birth_of(claim), v, y, Polynomial.exact(parameter))

    return birth_of(with_nodes(claim, path_in, 10 * tolerance, order=1))


def _with_more_modes(parent: Claim, tuned: Tuned) -> Claim:
    """The residual is small against the low modes only while they are far coarser than û."""
    model = tuned.forecast.model
    finer = (PARENT_BLOCK / max(model.cost().block, 1)) ** (1 / model.space.dimension)
    finer = min(finer, max(parent.sizes) / (3.5 * model.mode_count()), 2)
    cutoff = parent.effort.cutoff * max(finer, 1) ** 2
    return replace(parent, effort=replace(parent.effort, cutoff=float(f"{cutoff:.2g}")))


def _length(
    point: BranchPoint, child: Solution, line: Array, system: Bordered, extent: float
) -> float:
    """The t at which l has moved by about the extent, if u is still near its parent there."""
    start, l = system.vector(point.solution.coefficients), point.solution.parameter
    shape, most = point.solution.coefficients.shape, MODE_SIZE[child.problem.domain.dimension]
    sizes = shape if max(shape) <= most else translator_of(child.problem).sizes(shape, most)
    coarse = Bordered(child, sizes, system.symmetry)
    start, line = (coarse.vector(system.coefficients(vector)) for vector in (start, line))
    away, moved = norm(coarse.vector(child.coefficients) - start), abs(child.parameter - l)
    length = min(away * min(extent / (moved or extent), 1) ** 0.5 / 2, 0.02 * norm(start) or np.inf)
    for _ in range(3):
        moves = [
            abs(coarse.solve(start + t * line, l, line, extent)[1] - l)
            for t in (length / 2, length)
        ]
        power = np.clip(np.log2(moves[1] / moves[0]), 1, 2)
        length = min(
            length * min((extent / moves[1]) ** (1 / power), 4), 0.2 * norm(start) or np.inf
        )
    return float(f"{length:.2g}")


def _samples(
    point: BranchPoint, system: Bordered, start: Array, line: Array, length: float
) -> Samples:
    nodes = chebyshev.chebpts1(SAMPLES)
    places, found = [0.0], [np.append(start, point.solution.parameter)]
    for t in length * (1 + nodes) / 2:
        guess = found[0] + t * np.append(line, 0)
        if len(found) > 2:
            recent = np.array(places[-4:])
            guess = np.linalg.solve(np.vander(recent - t).T, np.eye(len(recent))[-1]) @ np.array(
                found[-4:]
            )
        found.append(np.append(*system.solve(guess[:-1], guess[-1], line, 1 / point.slope)))
        places.append(t)
    return Samples(nodes, length, [x[:-1] for x in found[1:]], np.array([x[-1] for x in found[1:]]))


def _companion(point: BranchPoint, track: Track, line: Array, group: Group) -> Mode | None:
    """At a double point, the other mode, if the child's symmetry reverses it."""
    if len(point.kernel) != 2:
        return None
    system, forecast = track.system, track.tuned.forecast
    rest = [vector - (vector @ line) * line for vector in map(system.vector, point.kernel)]
    other = max(rest, key=norm) / max(map(norm, rest))
    motions = forecast.equation.domain.symmetries()
    signed = signed_stabiliser(system.coefficients(other), group, motions)
    return None if signed <= group else track.mode(other, TRIVIAL, signed, MODE_SIZE[forecast.axes])
