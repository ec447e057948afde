"""What a step needs of a solution: its eigenvalues, its tangent, and their slopes along it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from continuation.engine.corrector import (
    FINER,
    ROUNDING,
    blocks,
    correct,
    either_side,
    resolve,
    suitable,
    with_tangent,
)
from continuation.engine.model import Array, Failure
from continuation.engine.point import Frame, Point
from continuation.engine.spectrum import compute_spectrum

DELICATE = 1e-4
"""An eigenvalue below this magnifies the usual residual too much: such a point is polished."""


def is_delicate(point: Point) -> bool:
    """Whether an eigenvalue is tiny, but not zero to rounding: that no polish could help."""
    spectrum = point.spectrum
    return spectrum is not None and 1e-10 < np.abs(spectrum.values[0]).min() < DELICATE


def with_spectrum(
    point: Point,
    near: Point | None = None,
    *,
    fine: bool = False,
    nullity: int = 0,
    before: Point | None = None,
) -> Point:
    """Add the spectrum, from the eigenvectors of a point nearby, and of one before that."""
    starts = [
        point.model.transfer(each.spectrum.vectors, each.model)
        for each in (near, near and before)
        if each is not None and each.spectrum is not None and each.symmetry == point.symmetry
    ]
    spectrum = compute_spectrum(point.model, blocks(point), 1e-6 if fine else 4e-4, starts)
    return point.with_spectrum(spectrum, nullity)


def examine(
    frame: Frame,
    point: Point,
    near: Point | None,
    *,
    fixed: bool = False,
    fine: bool = False,
    polish: bool = False,
) -> Point:
    """Give a solution all that a step needs of it: tangent, eigenvalues and their slopes."""
    while True:
        point = near = with_spectrum(point, near, fine=fine)
        model = suitable(point, frame.tolerance / (FINER if fine else 1))
        if model.unknowns <= point.model.unknowns:
            point = replace(point, ample=None if fine else model)
            break
        point = resolve(frame, replace(point.moved(model), spectrum=None), fixed=fixed, fine=fine)
    if not fine and is_delicate(point):
        with suppress(Failure):
            point = with_spectrum(correct(frame, point, ROUNDING, fixed=fixed), point, fine=True)
        polish = True
    point = with_tangent(frame, point, 1e-11 if fine or polish else 1e-4)
    return _with_slopes(frame, point, central=fine or polish)


def _with_slopes(frame: Frame, point: Point, central: bool) -> Point:
    """Differentiate the eigenvalues along the tangent, without leaving the range."""
    spectrum, size = point.spectrum, 1e-7
    assert spectrum is not None

    def slope(near: Point, sign: int) -> list[Array]:
        return spectrum.differences(blocks(near), sign * size)

    first, last = either_side(frame, point, size * point.tangent, slope, central)
    slopes = [(a + b) / 2 for a, b in zip(first, last, strict=True)]
    return replace(point, spectrum=replace(spectrum, slopes=slopes))
