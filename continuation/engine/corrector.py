"""Newton's method on a branch (Keller, 1977), and the resolution that its result needs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from math import sqrt
from typing import TypeVar

import numpy as np

from continuation.engine.linear import solve
from continuation.engine.model import (
    Array,
    Block,
    Failure,
    Model,
    Movable,
    Operator,
    Undefined,
    norm,
    project,
)
from continuation.engine.point import Frame, Point

T = TypeVar("T")

ROUNDING = 1e-14
"""A relative residual that cannot be improved."""

FINER = 20
"""Bifurcation points, and solutions that are asked for, are resolved this much better."""

MODE_SLACK = 30
"""Eigenvectors may be this much less accurate than u, as their error enters μ squared."""

REACH = 10.0
"""The unit of λ is at most this many times the change that alters F by its own size."""


def residual(point: Point) -> Array:
    value = point.model.residual(point.u, point.parameter, point.symmetry)
    if not np.isfinite(value @ value):
        raise Undefined("the equation has no finite value")
    return project(point.model, value, point.symmetry)


def blocks(point: Point) -> list[Block]:
    return list(point.model.jacobian(point.u, point.parameter, point.symmetry))


def jacobian_on(parts: Sequence[Block], vectors: Array) -> Array:
    images = np.zeros_like(vectors)
    for block in parts:
        images[:, block.index] = block.apply(vectors[:, block.index])
    return images


def shifted(point: Point, step: Array) -> Point:
    return Point(point.model, point.symmetry, point.x + step, point.tangent, reach=point.reach)


def sensitivity(frame: Frame, point: Point, value: Array, central: bool = False) -> Array:
    """F_λ, by a difference from `value` = F that never leaves the range."""

    def slope(near: Point, _: int) -> Array:
        return (residual(near) - value) / (near.parameter - point.parameter)

    step = _nudge(frame, point)
    if central and all(frame.holds(point.parameter + s * step[-1]) for s in (100, -100)):
        step *= 100  # a central difference bears a longer step, which has less rounding error
    first, last = either_side(frame, point, step, slope, central)
    return (first + last) / 2


def _nudge(frame: Frame, point: Point) -> Array:
    own = min(frame.reach, max(frame.span, abs(point.parameter)))
    size = min(3e-8 * sqrt(own) * sqrt(max(own, abs(point.parameter))), frame.span / 2)
    return np.append(np.zeros(len(point.u)), size)


def either_side(
    frame: Frame, point: Point, step: Array, slope: Callable[[Point, int], T], central: bool
) -> tuple[T, T]:
    """The two one-sided slopes to average: `slope(point ± step, ±1)`.

    One stands for both where the other is out of range or undefined, or without `central`.
    """
    slopes: list[T] = []
    for sign in (1, -1):
        near = shifted(point, sign * step)
        if frame.holds(near.parameter) and (central or not slopes):
            with suppress(Undefined):
                slopes.append(slope(near, sign))
    if not slopes:
        raise Undefined("the equation has no finite value")
    return slopes[0], slopes[-1]


def correct(
    frame: Frame,
    guess: Point,
    accuracy: float,
    *,
    fixed: bool = False,
    iterations: int = 8,
    patient: bool = False,
) -> Point:
    """Solve in the plane through the guess that is normal to its tangent, or at its `fixed` λ.

    If it is `patient`, the residual may rise once, while it stays well below that of the guess. A
    step that slides a narrow peak into its place does that, and the next one restores its shape.
    """
    frame = frame.near(guess)
    units = frame.units(guess.x)
    # Extrapolation would amplify the rounding errors that lie outside the fixed space.
    u = project(guess.model, guess.u, guess.symmetry)
    point, previous = replace(guess, x=np.append(u, guess.parameter)), np.inf
    rounding = 1e-10 + 1e-15 * REACH * abs(guess.parameter) / frame.reach  # that of λ counts too
    bearable = 0.0
    for iteration in range(iterations + 1):
        if not frame.holds(point.parameter):
            raise Failure("Newton's method leaves the range")
        value = residual(point)
        size = norm(value) / units[0]
        if size <= accuracy or previous / 2 < size < rounding:
            return point
        has_risen = iteration > 1 and size > previous
        if iteration == iterations or (has_risen and size > bearable):
            break
        if has_risen or not iteration:
            bearable = size / 2 if patient and not has_risen else 0.0
        target = max(min(size, 1e-2) * size, accuracy / 3)
        if fixed:
            step = np.append(newton_step(point, value, target * units[0]), 0.0)
        else:
            block, apply = _bordered(point, sensitivity(frame, point, value), units)
            right = np.append(value[block.index] / -units[0], 0.0)
            step = _spread(point, block, solve(apply, right, target)) * units
        point, previous = shifted(point, step), size
    raise Failure("Newton's method does not converge")


def newton_step(point: Point, value: Array, tolerance: float) -> Array:
    """−F_u⁻¹ value, in the fixed space of the point's symmetry."""
    block = blocks(point)[0]
    step = np.zeros_like(value)
    step[block.index] = solve(block.apply, -value[block.index], tolerance)
    return project(point.model, step, point.symmetry)


def measured(frame: Frame, point: Point, central: bool = False) -> tuple[Point, Array]:
    """The point with its own scale of λ, and F_λ by a difference that is small on that scale.

    The scale that the point has inherited is never raised: F_λ may vanish by coincidence.
    """
    value = residual(point)
    for _ in range(4):
        slope = sensitivity(frame, point, value, central)
        rate = norm(slope) / frame.scale(point.u)
        if norm(point.u) < frame.floor:  # F may vanish for every λ, but not its derivative
            rate = max(rate, _jacobian_rate(frame, point))
        reach = max(REACH / (rate + 1e-100), 1e-8 * abs(point.parameter), 1e-200)
        point = replace(point, reach=min(reach, point.reach))
        if reach > 1e-2 * frame.unit:
            break
        frame = frame.near(point)
    return point, slope


def _jacobian_rate(frame: Frame, point: Point) -> float:
    """The relative change of F_u with λ, on one smooth vector."""
    vector = point.model.noise(1)
    image = jacobian_on(blocks(point), vector)[0]

    def slope(near: Point, _: int) -> float:
        change = norm(jacobian_on(blocks(near), vector)[0] - image)
        return change / abs(near.parameter - point.parameter)

    rate = either_side(frame, point, _nudge(frame, point), slope, central=False)[0]
    return rate / max(norm(vector[0]), norm(image))


def with_tangent(frame: Frame, point: Point, accuracy: float) -> Point:
    """Replace the point's rough tangent by the true one on the same side, of unit length."""
    point, slope = measured(frame, point, central=accuracy < 1e-7)
    units = frame.near(point).units(point.x)
    block, apply = _bordered(point, slope, units)
    rough = point.tangent / units
    rough = np.append(rough[block.index], rough[-1]) / norm(rough)
    right = -apply(rough[None])[0]
    right[-1] = 0
    tangent = _spread(point, block, rough + solve(apply, right, accuracy))
    return replace(point, tangent=tangent * units / norm(tangent))


def _bordered(point: Point, slope: Array, units: Array) -> tuple[Block, Operator]:
    """The matrix [F_u, F_λ; tangentᵀ] in the frame's units, which is regular at a fold."""
    block = blocks(point)[0]
    column = slope[block.index] * (units[-1] / units[0])
    row = point.tangent / units
    row = np.append(row[block.index], row[-1]) / norm(row)

    def apply(vectors: Array) -> Array:
        images = np.empty_like(vectors)
        images[:, :-1] = block.apply(vectors[:, :-1]) + vectors[:, -1:] * column
        images[:, -1] = vectors @ row
        return images

    return block, apply


def _spread(point: Point, block: Block, packed: Array) -> Array:
    u = np.zeros(len(point.u))
    u[block.index] = packed[:-1]
    return np.append(project(point.model, u, point.symmetry), packed[-1])


def resolve(
    frame: Frame,
    guess: Point,
    *,
    fixed: bool = False,
    fine: bool = False,
    polish: bool = False,
    patient: bool = False,
) -> Point:
    """Correct the guess, and raise the resolution until it meets the tolerance.

    With `polish` the equation is solved to rounding; with `fine`, at a finer resolution too.
    """
    tolerance = frame.tolerance / (FINER if fine else 1)
    accuracy = ROUNDING if fine or polish else min(1e-8, max(1e-3 * tolerance, ROUNDING))
    while True:
        start, most = aimed(guess, tolerance), 16 if fine else 8
        point = correct(frame, start, accuracy, fixed=fixed, iterations=most, patient=patient)
        model = suitable(point, tolerance)
        if model.unknowns <= point.model.unknowns:
            return point
        guess = point.moved(model)


def aimed(guess: Point, tolerance: float) -> Point:
    """The guess on a grid that suits it, if its model has a choice."""
    model = guess.model
    return guess.moved(model.aimed(guess, tolerance)) if isinstance(model, Movable) else guess


def suitable(point: Point, tolerance: float) -> Model:
    """The resolution for u, and for its eigenvectors if the point has them."""
    rows = point.u[None] / (norm(point.u) or 1.0)
    if point.spectrum is not None:
        rows = np.concatenate([rows, point.spectrum.shapes / MODE_SLACK])
    return point.model.adapted(rows, tolerance, point)


def damped_newton(frame: Frame, guess: Point) -> Point:
    """Solve at a fixed λ from a poor guess, halving steps that do not lower the residual."""
    point, value = guess, residual(guess)
    for _ in range(100):
        size = norm(value)
        if size <= 1e-9 * norm(point.u):
            return point
        step = np.append(newton_step(point, value, 1e-4 * size), 0.0)
        for fraction in 0.5 ** np.arange(20):
            trial = shifted(point, fraction * step)
            try:
                value = residual(trial)
            except Undefined:
                continue
            if norm(value) < (1 - fraction / 4) * size:
                break
        else:
            break
        point = trial
        if norm(point.u) < 1e-12 * norm(guess.u):  # converging to zero, which has no own scale
            point = replace(point, x=np.append(0 * point.u, point.parameter))
            value = residual(point)
    return correct(frame, point, 1e-9, fixed=True, iterations=3)
