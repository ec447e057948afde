"""The Hénon equation on a disc and on an L-shaped domain, discretised with scikit-fem.

Run it with `python examples/finite_elements.py`, after `pip install scikit-fem`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree
from skfem import Basis, BilinearForm, ElementTriP2, LinearForm, MeshTri, MeshTri2
from skfem.models import laplace

from continuation import Diagram, trace

Vector = NDArray[np.float64]


class HenonOnMesh:
    """−Δu = |x|^l u³ with quadratic elements. It follows the protocol `continuation.Problem`.

    `mirrors` are matrices that map the mesh to itself.
    """

    parameter_name = "l"

    def __init__(self, mesh: Any, mirrors: Sequence[ArrayLike] = ()) -> None:
        self.basis = Basis(mesh, ElementTriP2(), intorder=8)
        self.inner = self.basis.complement_dofs(self.basis.get_dofs())
        self.radius = np.hypot(*self.basis.global_coordinates())
        self.inner_product = laplace.assemble(self.basis)[self.inner][:, self.inner]
        nodes = self.basis.doflocs[:, self.inner].T
        self.symmetries = [KDTree(nodes).query(nodes @ np.array(m))[1] for m in mirrors]

    def residual(self, u: Vector, l: float) -> Any:
        source = self.radius**l * self._at_quadrature_points(u) ** 3
        load = LinearForm(lambda v, _: source * v).assemble(self.basis)
        return self.inner_product @ u - load[self.inner]

    def jacobian(self, u: Vector, l: float) -> Any:
        potential = 3 * self.radius**l * self._at_quadrature_points(u) ** 2
        mass = BilinearForm(lambda a, b, _: potential * a * b).assemble(self.basis)
        return self.inner_product - mass[self.inner][:, self.inner]

    def first_guess(self) -> Vector:
        """The positive solution at l = 0, roughly: a few steps of the normalised power method."""
        u = np.ones(len(self.inner))
        for _ in range(20):
            u = spsolve(self.inner_product, self.inner_product @ u - self.residual(u, 0))
            stiffness = u @ self.inner_product @ u
            u *= np.sqrt(stiffness / (stiffness - u @ self.residual(u, 0)))
        return u

    def _at_quadrature_points(self, u: Vector) -> Vector:
        values = self.basis.zeros()
        values[self.inner] = u
        return np.asarray(self.basis.interpolate(values))


def disc(last: float = 1.5, refinements: int = 3) -> Diagram:
    """The unit disc. Its mesh has the symmetries of a square."""
    mirrors = [[[-1, 0], [0, 1]], [[0, 1], [1, 0]]]
    problem = HenonOnMesh(MeshTri2.init_circle(refinements), mirrors)
    return trace(problem, (0, last), guess=problem.first_guess())


def l_shape(last: float = 2.0, refinements: int = 3) -> Diagram:
    """(−1, 1)² without its upper right quarter. The weight vanishes at the inner corner."""
    problem = HenonOnMesh(MeshTri.init_lshaped().refined(refinements), [[[0, 1], [1, 0]]])
    return trace(problem, (0, last), guess=problem.first_guess())


if __name__ == "__main__":
    print(disc(), l_shape(), sep="\n\n")
