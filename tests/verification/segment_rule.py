"""Functions on (0, 2) in floats, on a Gauss rule that is graded towards 0."""

import numpy as np
from numpy.polynomial import legendre

SIDE = 2
_EDGES = np.unique([*np.linspace(0, SIDE, 41), *0.3 ** np.arange(3, 14)])
_HALVES = np.diff(_EDGES)[:, None] / 2
_NODES, _WEIGHTS = legendre.leggauss(24)
X = (_EDGES[:-1, None] + _HALVES * (1 + _NODES)).ravel()
WEIGHTS = (_HALVES * _WEIGHTS).ravel()


def norm(values):
    return np.sqrt(WEIGHTS @ values**2)


def orthonormal(degree, x=X):
    return legendre.Legendre.basis(degree, (0, SIDE))(x) * np.sqrt((2 * degree + 1) / SIDE)


def expansion(coefficients, x=X):
    """Σ c_n·φ_n, from φ′_n = −Q_n."""
    series = -legendre.legint([0, *coefficients], lbnd=-1, scl=0.5)
    return legendre.legval(2 * x / SIDE - 1, series)


def sines(count):
    return np.sqrt(2 / SIDE) * np.sin(np.pi * np.outer(np.arange(1, count + 1), X) / SIDE)


def mode_norms(values, low):
    """Those of a `Residual`, from below, if P has so many modes."""
    terms, roots = sines(150) @ (WEIGHTS * values), np.pi * np.arange(1, 151) / SIDE
    parts = {"dual": terms / roots, "smooth": terms / roots**2, "low": (terms / roots**2)[:low]}
    return {name: np.linalg.norm(part) for name, part in parts.items()} | {"strong": norm(values)}
