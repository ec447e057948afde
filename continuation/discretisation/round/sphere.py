"""The group O(3) of the ball, on solutions that are symmetric about the z axis.

Layer m has the harmonics P_j^m(cos ϑ) cos mφ in Schmidt's normalisation. A solution lies in the
layer 0. The others hold its eigenfunctions, each of which has a twin with sin mφ.
"""

from collections.abc import Sequence
from math import ceil, pi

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
    shaped,
    sign_of,
    spread,
)
from continuation.discretisation.round.zernike import gauss_rule
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Model

EVEN, ODD = MIRROR, MIRROR + NEGATION


class Sphere(Rotations):
    dimension, layers = 3, 3

    def act(self, element: int, coefficients: Array) -> Array:
        layers, degrees = np.ogrid[tuple(map(slice, coefficients.shape[-3:-1]))]
        signs = sign_of(element) * (1 - 2 * ((layers + degrees) * (element & MIRROR) % 2))
        return np.asarray(coefficients * signs[..., None])

    def project(self, model: Model, u: Array, subgroup: Subgroup) -> Array:
        coordinates = shaped(model, u)
        layers, degrees = np.indices(coordinates.shape[:2])
        kept = (layers == 0) & (NEGATION not in subgroup)
        kept &= (degrees == 0) | (EVERY_TURN not in subgroup)
        kept &= np.where(degrees % 2, EVEN not in subgroup, ODD not in subgroup)
        return np.asarray(coordinates * kept[..., None]).ravel()

    def isotropy(self, model: Model, u: Array, tolerance: float) -> Subgroup:
        degrees = np.flatnonzero(spread(model, u) > tolerance / 2)
        if not degrees.any():
            return (0, EVERY_TURN) if len(degrees) else self.whole
        parities = set(degrees % 2)
        return (0, EVEN) if parities == {0} else (0, ODD) if parities == {1} and self.odd else (0,)

    def transversal(self, subgroup: Subgroup, within: Subgroup | None = None) -> list[int]:
        """The images that have the same axis."""
        if EVERY_TURN in subgroup:
            return [sign for sign in self.signs if not sign or sign not in subgroup]
        elements = (sign + flip for sign in self.signs for flip in (0, MIRROR))
        return sorted({min(g ^ h for h in subgroup) for g in elements})

    def harmonics(self, degree: int) -> list[tuple[int, int]]:
        return [(0, 2 * degree + 1)]

    def angular_layout(self, size: Size, subgroup: Subgroup, oversampling: float) -> Layout:
        """A block for each layer; under the mirror z → −z, for each parity in it."""
        count, folded = 2 * ceil(oversampling * size[1] / 2 + 1), len(subgroup) > 1
        nodes, weights = (each[: count // (1 + folded)] for each in gauss_rule(count, 1, False)[:2])
        x = self.meridian(np.arccos(1 - 2 * nodes))
        parts = []
        for layer in range(size[0]):
            # The mean of cos² mφ is 1/2.
            table = self.values(layer, size[1], x) / np.sqrt(1 + (layer > 0))
            for parity in (int(ODD in subgroup), int(ODD not in subgroup))[: 1 + folded]:
                degrees = np.arange(layer + parity, size[1], 1 + folded)
                parts.append(Part(0 * degrees + layer, degrees, table[degrees], 1 + (layer > 0)))
        return Layout(np.array(x).T, 4 * pi * (1 + folded) * weights, parts)

    def areas(self, degrees: int) -> Array:
        return 4 * pi / (2 * np.arange(degrees) + 1.0)

    def exists(self, size: Size) -> NDArray[np.bool_]:
        return np.arange(size[1]) >= np.arange(size[0])[:, None]

    def values(self, layer: int, degrees: int, x: Sequence[Array]) -> Array:
        m, table = layer, np.zeros((degrees + 1, len(x[2])))  # the last row is that of j = −1
        odd = 2 * np.arange(1, m + 1) - 1
        first = np.sqrt((1 + (m > 0)) * np.prod(odd / (odd + 1)))
        table[m] = first * ((x[0] + 1j * x[1]) ** m).real
        for j in range(m, degrees - 1):
            rising = (2 * j + 1) * x[2] * table[j] - np.sqrt(j * j - m * m) * table[j - 1]
            table[j + 1] = rising / np.sqrt((j + 1) ** 2 - m * m)
        return table[:-1]

    def meridian(self, angles: Array) -> list[Array]:
        return [np.sin(angles), 0 * angles, np.cos(angles)]

    def spin(self, coordinates: Array) -> Array:
        degrees = np.arange(coordinates.shape[1])[:, None]
        tilted = np.zeros_like(coordinates)
        tilted[1] = np.sqrt(degrees * (degrees + 1)) * coordinates[0]
        return tilted

    def can_reverse(self, degree: int) -> bool:
        return degree % 2 == 1

    def period(self, subgroup: Subgroup) -> int:
        return 1

    def untraced(self, model: Model, subgroup: Subgroup, kernel: Array) -> str | None:
        """Every harmonic of the degrees 1 and 2 that leads to a branch has an axis."""
        lacks = len(kernel) > 5 if EVERY_TURN in subgroup else shaped(model, kernel)[:, 1:].any()
        return "branches without an axis of rotation" if lacks else None

    def name(self, subgroup: Subgroup) -> tuple[str, str]:
        if EVEN in subgroup:
            return "O(2)×Z2", "even-axial"
        return ("O(2)±", "odd-axial") if ODD in subgroup else ("O(2)", "axial")
