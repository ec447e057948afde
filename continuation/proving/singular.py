"""What the proofs of branch points, births and folds share: scales, and the claim of a mode."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.polynomial import chebyshev

from continuation.engine.group import Subgroup
from continuation.errors import SolveError
from continuation.proving.bordered import Bordered, Eigenpair
from continuation.proving.fitting import series_through, term_norms, terms_needed
from continuation.proving.translation import decimal, symmetrise, translator_of
from continuation.proving.tuning import Tuned
from verification import Claim, NotProved
from verification.arithmetic.balls import Floats
from verification.claims.arcs import Mode
from verification.claims.claim import Range
from verification.claims.protocols import Group

if TYPE_CHECKING:
    from continuation.diagram.solution import Solution

Result = TypeVar("Result")

EPSILON = 0.07
LEBESGUE = 2.2
MODE_SIZE = {1: 640, 2: 64, 3: 32}  # an eigenvalue's error is the square of its vector's
ATTEMPTS = 4
NODES_OF_A_MODE = 6
GUIDED = 0.02  # a smaller eigenvalue in a claim's own space is given a mode of its own
GAIN_OF_GUIDE = 15


@dataclass(frozen=True)
class Plan:
    """How long an arc or a range is tried, and how accurately, as multiples of the first choice."""

    length: float = 1.0
    error: float = 1.0
    step: float = 1.0
    """Of the difference in l."""


def attempted(prove: Callable[[Plan], Result], problem: Any) -> Result:
    """Try again with more resolution or with less length, as each refusal advises."""
    if cause := translator_of(problem).without_arcs:
        raise NotProved(cause)
    plan = Plan()
    for remaining in reversed(range(ATTEMPTS)):
        try:
            return prove(plan)
        except (NotProved, SolveError) as refusal:
            if not remaining or "beyond the limits" in str(refusal):
                raise
            if "transversal" in str(refusal) and plan.step == 1:
                plan = replace(plan, step=0.15)
            elif "raise the resolution" in str(refusal):
                plan = Plan(plan.length * 0.6, plan.error / 4, plan.step)
            else:
                plan = Plan(plan.length * 0.4, plan.error * 0.4, plan.step)
    raise AssertionError("the last attempt returns or raises")


def other_gap(solution: Solution, multiplicity: int) -> float:
    """The distance from zero of the eigenvalues that do not vanish at this singular point."""
    values = solution.mu
    if np.count_nonzero(values > 1e-4) == 0:  # the engine keeps only the five lowest
        system = Bordered(solution, solution.coefficients.shape, solution._point.symmetry)
        count = 2 * (solution.morse_index + multiplicity) + 2
        pairs = system.eigenpairs(system.vector(solution.coefficients), solution.parameter, count)
        values = np.array([pair.value for pair in pairs])
        return float(min(np.abs(values[np.abs(values) > 1e-4]).min(), 1))
    return float(min(np.sort(np.abs(values))[multiplicity], 1))


@dataclass(frozen=True)
class Track:
    """Solutions and their parameters at nodes in s, along which eigenpairs are followed."""

    system: Bordered
    nodes: Floats
    solutions: Sequence[Floats]
    parameters: Floats
    tuned: Tuned

    def mode(
        self, vector: Floats, symmetry: Subgroup, group: Group, size: int | None = None
    ) -> Mode:
        """From this unit vector at the first node, with at most so many functions a side."""
        pairs = []
        for u, l in zip(self.solutions, self.parameters, strict=True):
            pairs.append(self.system.followed(u, l, vector, symmetry))
            vector = pairs[-1].vector
        return _mode_claim(self.system, self.nodes, pairs, self.tuned, group, size)

    def guide(self, group: Group, critical: int) -> Mode | None:
        """The mode in the claim's space that follows so many critical ones, if it is small."""
        system, count = self.system, self.tuned.solution.morse_index + critical + 2
        pairs = system.eigenpairs(self.solutions[0], self.parameters[0], count, system.symmetry)
        pair = sorted(pairs, key=lambda pair: abs(pair.value))[critical]
        return self.mode(pair.vector, system.symmetry, group) if abs(pair.value) < GUIDED else None


def track_along(tuned: Tuned, claim: Claim) -> Track:
    system = Bordered(tuned.solution, claim.sizes, tuned.solution._point.symmetry)
    nodes, (start, end) = chebyshev.chebpts1(NODES_OF_A_MODE), map(float, claim.l)
    solutions = [system.vector(np.asarray(chebyshev.chebval(s, claim.coefficients))) for s in nodes]
    return Track(system, nodes, solutions, (start + end + nodes * (end - start)) / 2, tuned)


def _mode_claim(
    system: Bordered,
    nodes: Floats,
    pairs: Sequence[Eigenpair],
    tuned: Tuned,
    group: Group,
    size: int | None,
) -> Mode:
    """ψ and ν through eigenpairs at these nodes, made exactly invariant under the group."""
    terms = series_through(nodes, [system.coefficients(pair.vector) for pair in pairs])
    terms = terms[(slice(None), *[slice(size)] * (terms.ndim - 1))]
    count = terms_needed(term_norms(tuned.forecast.space, terms), 1e-6 if size else 1e-7)
    ratio = series_through(nodes, np.array([1 / (1 - pair.value) for pair in pairs]))
    return Mode(
        symmetrise(list(terms[:count]), group), ratio[: terms_needed(list(np.abs(ratio)), 1e-11)]
    )


def signed_stabiliser(coefficients: Floats, group: Group, motions: Group) -> Group:
    """The motions that nearly fix the function, among the group's elements and their negatives."""
    probe = np.arange(1.0, coefficients.size + 1).reshape(coefficients.shape)
    images = {(sign * g.act(probe)).tobytes() for g in group for sign in (1, -1)}
    return frozenset(
        g
        for g in motions
        if g.act(probe).tobytes() in images
        and np.abs(g.act(coefficients) - coefficients).max() < 1e-5 * np.abs(coefficients).max()
    )


def for_modes(claim: Claim, modes: Sequence[Mode | None], band: float) -> Claim:
    """With a node for each term of the modes, and a band."""
    nodes = max([claim.effort.nodes, *(len(mode.coefficients) for mode in modes if mode)])
    return replace(claim, effort=replace(claim.effort, nodes=nodes, band=band))


def range_about(parameter: Floats, step: float) -> Range:
    """One that holds the series of l with room for its error, and for a step ahead."""
    middle, reach = parameter[0], np.abs(parameter[1:]).sum() * 1.1
    return decimal(middle - reach, reach / 5), decimal(middle + reach + step, reach / 5)
