"""Leaving a branch point along each branch that passes through it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from continuation.engine.corrector import (
    ROUNDING,
    blocks,
    correct,
    jacobian_on,
    residual,
    resolve,
    sensitivity,
    shifted,
    suitable,
)
from continuation.engine.examination import examine
from continuation.engine.group import TRIVIAL, Direction
from continuation.engine.model import Array, Failure, Undefined, isotropy, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.reduction import reduced_roots, solve_off_kernel

AMPLITUDE = 0.03
"""How far from the branch point the first point of a new branch is sought, at first."""


def directions(frame: Frame, point: Point, kernel: Array) -> list[Direction]:
    """One direction for each orbit of branches that leave the point.

    The equivariant branching lemma (Vanderbauwhede; Cicogna) gives a branch for each subgroup
    that fixes exactly one line of the kernel. Where a reflection group acts irreducibly on the
    kernel there are generically no others; elsewhere the reduced equation is solved as well.
    """
    model, size = point.model, len(kernel)
    if (known := model.group.branching(model, point.symmetry, kernel)) is not None:
        return known
    matrices = np.array([kernel @ model.act(g, kernel).T for g in point.symmetry])
    candidates = [(line, True) for line in _fixed_lines(matrices)]
    if size > 1 and not _is_reflection_group(matrices):
        candidates += [(line, False) for line in reduced_roots(frame, point, kernel)]
    candidates = candidates or [(line, False) for line in np.eye(size)]
    found: list[Direction] = []
    lines: list[Array] = []
    for line, certain in candidates:
        orbit = matrices @ line
        if any(np.abs(orbit @ other).max() > 1 - 1e-4 for other in lines):
            continue
        lines.append(line)
        overlaps = zip(point.symmetry, orbit @ line, strict=True)
        symmetry = model.group.generated(g for g, overlap in overlaps if overlap > 1 - 1e-4)
        vector = project(model, line @ kernel, symmetry)
        both_ways = bool((orbit @ line).min() > 1e-4 - 1)
        found.append(Direction(vector / norm(vector), symmetry, both_ways, certain))
    group = model.group
    return sorted(
        found,
        key=lambda d: (
            -len(d.symmetry),
            min(group.conjugate(d.symmetry, g) for g in group.transversal(d.symmetry)),
        ),
    )


def _fixed_lines(matrices: Array) -> Iterator[Array]:
    """The lines among the intersections of the elements' fixed spaces."""
    identity = np.eye(matrices.shape[1])
    defects = {_key(d): d for d in (2 * identity - m - m.T for m in matrices)}
    spaces, seen = [identity], {_key(identity)}
    for basis in spaces:
        if len(basis) == 1:
            yield basis[0]
            continue
        for defect in defects.values():
            values, vectors = np.linalg.eigh(basis @ defect @ basis.T)
            smaller = vectors[:, values < 1e-3].T @ basis
            if len(smaller) and (key := _key(smaller.T @ smaller)) not in seen:
                seen.add(key)
                spaces.append(smaller)


def _key(matrix: Array) -> bytes:
    return np.rint(matrix * 997).astype(int).tobytes()


def _is_reflection_group(matrices: Array) -> bool:
    size = matrices.shape[1]
    traces = np.trace(matrices, axis1=1, axis2=2)
    reflections = {
        _key(m)
        for m, trace in zip(matrices, traces, strict=True)
        if abs(trace - size + 2) < 1e-3 and np.abs(m - m.T).max() < 1e-3
    }
    return bool(np.mean(traces**2) < 1.5) and len(reflections) >= size * (size + 1) // 2


def leave(
    frame: Frame, point: Point, kernel: Array, direction: Direction, side: int
) -> Point | None:
    """The first point of a new branch, heading away; None if that side is out of range, or
    lies across a kink of F, where the kernel is none.

    It is sought in a plane parallel to the old branch, which therefore cannot attract it.
    """
    heading = side * _across(frame, point, kernel, direction)
    start = Point(point.model, direction.symmetry, point.x, heading, reach=point.reach)
    failure = Failure("Newton's method does not converge")
    room = min(point.parameter - frame.low, frame.high - point.parameter) / frame.unit
    for amplitude in AMPLITUDE / 3.0 ** np.arange(8 if room > 1e-10 else 4):
        # Closer in than at first, the error of a coarser model would matter.
        base = start.moved(suitable(point, frame.tolerance)) if amplitude == AMPLITUDE else start
        guess = shifted(base, amplitude * base.tangent)
        try:
            first = resolve(frame, correct(frame, guess, ROUNDING, iterations=12))
            chord = first.x - point.moved(first.model).x
            if norm(chord / frame.units(first.x)) > 3 * AMPLITUDE:
                continue
            symmetry = isotropy(first.model, first.u, 1e-5 * amplitude * frame.scale(first.u))
            first = examine(frame, replace(first, symmetry=symmetry, tangent=chord), None)
        except Failure as error:
            failure = error
            continue
        if _keeps_signs(point, first, len(kernel)) or amplitude < 1e-4:
            return first
    if room < 1e-5 or _is_kinked(frame, start, side * direction.vector):
        return None
    raise failure


def _is_kinked(frame: Frame, point: Point, vector: Array) -> bool:
    """Whether F grows in proportion to a small step along a unit vector of the kernel."""
    size = 1e-6 * frame.scale(point.u)
    try:
        change = residual(shifted(point, np.append(size * vector, 0.0))) - residual(point)
    except Undefined:
        return False
    return norm(change) > 1e-2 * size


def _across(frame: Frame, point: Point, kernel: Array, direction: Direction) -> Array:
    """A unit null vector of [F_u, F_λ] that is normal to the old branch."""
    units = frame.units(point.x)
    old = point.tangent / units
    old /= norm(old)
    new = np.append(direction.vector, 0.0)
    if abs(new @ old) > 0.99:  # the old branch is the side of a pitchfork: the new one moves in λ
        drift = solve_off_kernel(point, kernel, -sensitivity(frame, point, residual(point)))
        new = np.append(project(point.model, drift, direction.symmetry), 1.0) / units
    new -= (new @ old) * old
    return np.asarray(new * units / norm(new))


def _keeps_signs(point: Point, first: Point, nullity: int) -> bool:
    """Whether the eigenvalues outside the kernel stay clear of zero up to the first point."""
    assert point.spectrum is not None
    assert first.spectrum is not None
    dimension = point.model.group.orbit_dimension
    zeros = np.zeros(max(dimension(first.symmetry) - dimension(point.symmetry), 0))
    before, after = point.spectrum.lowest, np.sort(np.append(first.spectrum.lowest, zeros))
    neighbours = (point.index - 1, point.index + nullity)
    return all(
        abs(after[k] - before[k]) < 0.5 * abs(before[k]) + 1e-6
        for k in neighbours
        if 0 <= k < min(len(before), len(after))
    )


def nonlinear_scale(point: Point, vector: Array) -> float:
    """About how far u must move along a unit vector for nonlinear terms to matter; may be ∞."""
    whole = replace(point, symmetry=TRIVIAL)
    value, slope = residual(whole), jacobian_on(blocks(whole), vector[None])[0]

    def matters(amplitude: float) -> bool:
        remainders = []
        for signed in (amplitude, -amplitude):
            try:
                moved = residual(shifted(whole, np.append(signed * vector, 0.0)))
            except Undefined:
                continue
            remainders.append(norm(moved - value - signed * slope))
        return max(remainders, default=np.inf) > 0.02 * amplitude

    amplitude = norm(point.u) or 1.0
    shrink = matters(amplitude)
    for _ in range(40):
        amplitude *= 0.5 if shrink else 2.0
        if matters(amplitude) != shrink:
            return 4 * amplitude
    return np.inf
