"""The group O(2) of the disc, and its harmonics cos jθ and sin jθ.

Each circle of solutions is stored as the one that has the mirror y → −y.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import atan2, ceil, gcd, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from continuation.discretisation.equation import Size
from continuation.discretisation.round.rotations import (
    EVERY_TURN,
    MIRROR,
    NEGATION,
    Layout,
    Part,
    Rotations,
    after,
    number,
    shaped,
    sign_of,
    spread,
    turn_of,
)
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Model, norm

LARGEST_GAIN = 16
"""A branch is seen to run into another that has up to this many times its rotations."""


class Pattern(NamedTuple):
    """A finite subgroup. What it fixes has the degrees `offset` + multiples of `order`."""

    order: int
    offset: int
    mirror: int | None


@lru_cache(maxsize=1000)
def pattern(subgroup: Subgroup) -> Pattern:
    order = max(turn_of(g).denominator for g in subgroup if not g & MIRROR)
    twisted = number(Fraction(1, order)) not in subgroup
    mirror = min((g for g in subgroup if g & MIRROR), default=None)
    return Pattern(order, order // 2 * twisted, mirror)


@lru_cache(maxsize=2000)
def _phases(turn: Fraction, degrees: int) -> tuple[Array, Array]:
    quarters = 4 * (np.arange(degrees) * turn.numerator % turn.denominator) / turn.denominator
    exact = np.where(quarters % 1 == 0, 1j ** np.rint(quarters).astype(int), 0).round()
    phases = np.where(exact, exact, np.exp(0.5j * pi * quarters))[:, None]
    return phases.real, phases.imag


def _turned(coefficients: Array, cos: Array, sin: Array) -> Array:
    c, s = coefficients[..., 0, :, :], coefficients[..., 1, :, :]
    return np.stack([c * cos - s * sin, c * sin + s * cos], axis=-3)


class Circle(Rotations):
    dimension, layers = 2, 2

    def act(self, element: int, coefficients: Array) -> Array:
        sign = sign_of(element)
        moved = coefficients * np.array([sign, -sign if element & MIRROR else sign])[:, None, None]
        turn = turn_of(element)
        return _turned(moved, *_phases(turn, moved.shape[-2])) if turn else moved

    def project(self, model: Model, u: Array, subgroup: Subgroup) -> Array:
        coordinates = shaped(model, u)
        degrees = np.arange(coordinates.shape[1])[:, None]
        if EVERY_TURN in subgroup or NEGATION in subgroup:
            return np.asarray(coordinates * (degrees == 0) * (NEGATION not in subgroup)).ravel()
        order, offset, mirror = pattern(subgroup)
        kept = coordinates * (degrees % order == offset)
        return np.asarray(kept if mirror is None else (kept + self.act(mirror, kept)) / 2).ravel()

    def isotropy(self, model: Model, u: Array, tolerance: float) -> Subgroup:
        degrees = np.flatnonzero(spread(model, u) > tolerance / 2).tolist()
        if not any(degrees):
            return (0, EVERY_TURN) if degrees else self.whole
        order = gcd(*degrees)
        twisted = self.odd and all(j // order % 2 for j in degrees)
        turn = number(Fraction(1, 2 * order), sign=-1) if twisted else number(Fraction(1, order))
        mirrors = (
            number(Fraction(place).limit_denominator(720), True, sign)
            for place, sign in self._possible_mirrors(model, u)
        )
        kept = (g for g in mirrors if norm(model.act(g, u) - u) <= tolerance)
        return self.generated([turn, next(kept, 0)])

    def _possible_mirrors(self, model: Model, u: Array) -> list[tuple[float, int]]:
        """The turns and signs of the mirrors of the largest term that is not radial."""
        cosines, sines = shaped(model, u)[:, 1:]
        j, n = np.unravel_index(np.argmax(cosines**2 + sines**2), cosines.shape)
        phase, degree = atan2(sines[j, n], cosines[j, n]) / pi, int(j) + 1
        halves = range(0, 2 * degree, 1 if self.odd else 2)
        return [((phase + k / 2) / degree, (-1) ** k) for k in halves]

    def aligned(self, model: Model, u: Array) -> Array:
        coordinates = shaped(model, u)
        degrees = np.arange(coordinates.shape[1])[:, None]
        images = []
        for place, sign in self._possible_mirrors(model, u):
            image = _turned(
                coordinates, np.cos(pi * place * degrees), -np.sin(pi * place * degrees)
            )
            images.append((float(np.linalg.norm(image[int(sign > 0)])), image))
        return min(images, key=lambda pair: pair[0])[1].ravel()

    def transversal(self, subgroup: Subgroup, within: Subgroup | None = None) -> list[int]:
        """Of a continuum of images: those with the mirror y → −y, and a few between them."""
        if EVERY_TURN in subgroup:
            return [sign for sign in self.signs if not sign or sign not in subgroup]
        return list(_images(subgroup, self.signs))

    def harmonics(self, degree: int) -> list[tuple[int, int]]:
        return [(0, 1), (1, 1)][: 1 + (degree > 0)]

    def angular_layout(self, size: Size, subgroup: Subgroup, oversampling: float) -> Layout:
        """A block for each class of degrees; under the mirror y → −y, for each layer of it too."""
        order, offset, mirror = pattern(subgroup)
        folded = mirror in (MIRROR, MIRROR + NEGATION)
        half = order * ceil((oversampling * size[1] + 2) / order)
        angles = pi * (np.arange(half if folded else 2 * half) + 0.5) / half
        x = self.meridian(angles)
        table = np.array([self.values(layer, size[1], x) for layer in (0, 1)])
        layers, degrees = np.nonzero(self.exists(size))
        classes = np.minimum(degrees % order, -degrees % order)
        kinds = (classes != offset) * (1 + classes) * 2 + folded * (layers ^ (mirror != MIRROR))
        parts = [
            Part(layers[chosen], degrees[chosen], table[layers[chosen], degrees[chosen]])
            for chosen in (kinds == kind for kind in np.unique(kinds))
        ]
        return Layout(np.array(x).T, np.full(len(angles), 2 * pi / len(angles)), parts)

    def areas(self, degrees: int) -> Array:
        return np.where(np.arange(degrees), pi, 2 * pi)

    def exists(self, size: Size) -> NDArray[np.bool_]:
        return np.arange(size[1]) >= np.arange(2)[:, None]

    def values(self, layer: int, degrees: int, x: Sequence[Array]) -> Array:
        powers = np.vander(x[0] + 1j * x[1], degrees, increasing=True).T
        return np.asarray(powers.imag if layer else powers.real)

    def meridian(self, angles: Array) -> list[Array]:
        return [np.cos(angles), np.sin(angles)]

    def spin(self, coordinates: Array) -> Array:
        degrees = np.arange(coordinates.shape[1])[:, None]
        return np.stack([degrees * coordinates[1], -degrees * coordinates[0]])

    def can_reverse(self, degree: int) -> bool:
        return degree > 0

    def period(self, subgroup: Subgroup) -> int:
        return 1 if EVERY_TURN in subgroup else pattern(subgroup).order

    def untraced(self, model: Model, subgroup: Subgroup, kernel: Array) -> str | None:
        mirrors = [g for g in subgroup if g & MIRROR]
        if len(kernel) > 1 or not mirrors:
            return None
        kept = any(kernel[0] @ model.act(g, kernel[0]) > 0.5 for g in mirrors)
        return None if kept else "branches without a mirror"

    def name(self, subgroup: Subgroup) -> tuple[str, str]:
        unsigned = [g for g in subgroup if sign_of(g) > 0]
        turns = sum(not g & MIRROR for g in unsigned)
        name = f"{'D' if turns < len(unsigned) else 'C'}{turns}"
        if len(unsigned) == len(subgroup):
            return name, name
        return f"{name}±", f"odd-{name}"


@lru_cache(maxsize=1000)
def _images(subgroup: Subgroup, signs: tuple[int, ...]) -> tuple[int, ...]:
    order, _, mirror = pattern(subgroup)
    upright = -turn_of(mirror or 0) / 2
    turns = [
        upright + Fraction(1, order * gain) * (gain > 1) for gain in range(1, LARGEST_GAIN + 1)
    ]
    found = (after(sign, number(turn)) for turn in turns for sign in signs)
    return 0, *(g for g in found if g not in subgroup)
