"""Boundary values, as a lift and a load. The unknown is u less the lift.

The lift interpolates the Dirichlet faces linearly across the box (Gordon and Hall, 1973): in the
whole basis it has the coefficients that the unknown lacks, and no others. So it is as smooth as
the data, has their symmetries, and changes with the resolution only by truncation.
"""

from functools import lru_cache
from math import prod, sqrt
from typing import NamedTuple

import numpy as np

from continuation.discretisation.box.axis_basis import embedding, ends_of, forms, whole_basis
from continuation.discretisation.box.legendre import at_gauss_nodes, gauss
from continuation.discretisation.box.polynomial import squared_norms
from continuation.discretisation.box.tensor import along_axes
from continuation.discretisation.equation import Size
from continuation.engine.model import Array
from continuation.errors import InputError
from continuation.problems.boundary import ZERO, Boundary
from continuation.problems.box import Box
from continuation.problems.sampling import evaluate
from continuation.problems.typed import Typed

FEWEST_NODES = {1: 0, 2: 512, 3: 96}
"""Along a face, so that narrow data are seen at a low resolution too."""


class Data(NamedTuple):
    """`load` has ∮G·v − ∫∇lift·∇v − ∮A·lift·v for each basis function v."""

    lift: Array
    load: Array
    energies: list[Array]
    """As those of `Space`, for the lift."""

    size: float
    """The lift's norm in H¹, with lengths in units of the longest side."""


class BoundaryData:
    def __init__(self, box: Box, boundary: Boundary, size: Size) -> None:
        self.box, self.boundary, self.size = box, boundary, size
        self._ends = ends_of(box, boundary)
        self._embeddings = list(map(embedding, size, self._ends))
        self._shape = tuple(len(matrix) for matrix in self._embeddings)
        self._values = [Typed(each.value, box) for each in boundary.conditions]
        self._varies = any(each.value.names - {*"xyzr"} for each in boundary.conditions)
        self._last: dict[float, Data] = {}

    def __call__(self, parameter: float) -> Data:
        key = parameter if self._varies else 0.0
        if key not in self._last:
            if len(self._last) > 2:
                del self._last[next(iter(self._last))]
            self._last[key] = self._data(parameter)
        return self._last[key]

    def whole(self, coefficients: Array, parameter: float | None) -> Array:
        """The unknown in the whole basis; with a parameter, u itself."""
        own = along_axes(self._embeddings, coefficients)
        return own if parameter is None else own + self(parameter).lift

    def check_corners(self, parameter: float) -> None:
        """Refuse Dirichlet values that jump where two faces meet."""
        faces, lift = self._fixed_faces(parameter), self(parameter).lift
        for face, (place, own) in faces.items():
            if np.abs(lift[place] - own).max() > 1e-8 * np.abs(lift).max() + 1e-13:
                raise InputError(
                    f"the value of u on the {self.box.faces[face]} face differs from that on the "
                    "next where they meet, so ‖∇u‖ would be infinite: make them agree there"
                )

    def _fixed_faces(self, parameter: float) -> dict[int, tuple[tuple[slice, ...], Array]]:
        return {
            face: (_place(face), self._on_face(face, parameter, 0))
            for face, condition in enumerate(self.boundary.conditions)
            if condition.robin is None
        }

    def _data(self, parameter: float) -> Data:
        sides, lift, fluxes = self.box.sides, np.zeros(self._shape), np.zeros(self._shape)
        for place, own in self._fixed_faces(parameter).values():
            lift[place] = own
        for face, condition in enumerate(self.boundary.conditions):
            if condition.robin is not None:
                fluxes[_place(face)] += self._on_face(face, parameter, 1) / sides[face // 2]
        load = along_axes([matrix.T for matrix in self._embeddings], fluxes)
        mass, stiffness = zip(*map(forms, self.size, self._ends), strict=True)
        for axis, side in enumerate(sides):
            load -= along_axes([*mass[:axis], stiffness[axis], *mass[axis + 1 :]], lift) / side**2
        square, energies = squared_norms(sides, lift)
        size = sqrt(square / max(sides) ** 2 + sum(energy.sum() for energy in energies))
        padded = [np.append(0.0, e)[-m:] for e, m in zip(energies, self.size, strict=True)]
        return Data(lift, prod(sides) * load, padded, size)

    def _on_face(self, face: int, parameter: float, tested: int) -> Array:
        """The coefficients of G in the whole basis of a face, or its integrals against it."""
        if self.boundary.conditions[face].value is ZERO:
            return np.zeros((1,) * len(self.size))
        axes, maps = [], []
        for axis, (low, high) in enumerate(self.box.bounds):
            if axis == face // 2:
                axes.append(np.array([(low, high)[face % 2]]))
                maps.append(np.ones((1, 1)))
            else:
                t, *both = _along_face(self._shape[axis], FEWEST_NODES[len(self.size)])
                axes.append(low * (1 - t) + high * t)
                maps.append(both[tested])
        x = tuple(np.meshgrid(*axes, indexing="ij"))
        return along_axes(maps, evaluate(self._values[face], x, 0 * x[0], parameter))


def _place(face: int) -> tuple[slice, ...]:
    axis, end = divmod(face, 2)
    return (*[slice(None)] * axis, slice(end, end + 1))


@lru_cache(maxsize=16)
def _along_face(count: int, fewest: int) -> tuple[Array, Array, Array]:
    """Points with both ends, and the maps from values there to coefficients and to integrals.

    The coefficients keep the values at the ends, and are nearest in the norm of the derivative.
    """
    nodes, weights = gauss(max(2 * count, fewest))
    t, degrees = np.concatenate([[0.0, 1.0], nodes]), np.arange(count - 2)[:, None]
    moments = at_gauss_nodes(len(nodes))[: count - 2] * weights * (2 * degrees + 1)
    # The Legendre series of G less its chord, whose partial sums of one parity give the φ_n.
    terms = np.column_stack([-moments @ (1 - nodes), -moments @ nodes, moments])
    for half in (terms[::2], terms[1::2]):
        np.cumsum(half, axis=0, out=half)
    coefficients = np.vstack([np.eye(2, len(t)), terms * (4 * degrees + 6)])
    return t, coefficients, whole_basis(t, count).T * np.append([0.0, 0.0], weights)
