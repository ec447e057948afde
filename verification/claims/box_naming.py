"""Names for the symmetry of a solution on a box, and the stem of its branch's name."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from verification.claims.box_group import Symmetry

# By the order of the group, its mirrors along the axes, and its diagonal mirrors.
_PLANE = {
    (8, 2, 2): ("V4", "symmetric"),
    (4, 0, 2): ("V3", "bidiagonal"),
    (2, 0, 1): ("V2", "diagonal"),
    (2, 1, 0): ("V1", "axial"),
    (4, 2, 0): ("D2", "biaxial"),
    (4, 0, 0): ("C4", "quarter-turn"),
    (2, 0, 0): ("C2", "half-turn"),
}

# Schoenflies' symbols, by the order, the number of mirrors, and whether −I belongs.
_SPACE = {
    (48, 9, True): "Oh",
    (24, 6, False): "Td",
    (24, 3, True): "Th",
    (24, 0, False): "O",
    (16, 5, True): "D4h",
    (12, 3, True): "D3d",
    (12, 0, False): "T",
    (8, 4, False): "C4v",
    (8, 3, True): "D2h",
    (8, 2, False): "D2d",
    (8, 1, True): "C4h",
    (8, 0, False): "D4",
    (6, 3, False): "C3v",
    (6, 0, True): "S6",
    (6, 0, False): "D3",
    (4, 2, False): "C2v",
    (4, 1, True): "C2h",
    (3, 0, False): "C3",
    (2, 1, False): "Cs",
    (2, 0, True): "Ci",
    (2, 0, False): "C2",
}


def describe(elements: Sequence[Symmetry], square: bool) -> tuple[str, str]:
    """The symmetry's name and a branch's stem. `square`: two sides of the box are equal.

    If some elements change the sign of u, the name is that of the symmetry of |u|, a slash, and
    that of u.
    """
    kept = [g for g in elements if g.sign > 0]
    name, stem = _unsigned(kept, square)
    if len(kept) == len(elements):
        return name, stem
    larger, larger_stem = _unsigned(list({g._replace(sign=1) for g in elements}), square)
    if larger == name:
        return name, stem
    return f"{larger}/{name}", "odd" if larger_stem == "symmetric" else f"odd-{larger_stem}"


def _unsigned(elements: Sequence[Symmetry], square: bool) -> tuple[str, str]:
    dimension, order = len(elements[0].axes), len(elements)
    if order == 1:
        return "V", "asymmetric"
    if dimension == 1:
        return "V1", "symmetric"
    mirrors = [g for g in elements if np.trace(_matrix(g)) == dimension - 2 and _improper(g)]
    diagonal = sum(g.axes != tuple(range(dimension)) for g in mirrors)
    if dimension == 2:
        if order == 2 and mirrors and not square:
            axis = "xy"[mirrors[0].flips.index(True)]
            return f"D1{axis}", f"mirror-{axis}"
        return _PLANE[order, len(mirrors) - diagonal, diagonal]
    inversion = any(np.trace(_matrix(g)) == -3 for g in elements)
    name = _SPACE.get((order, len(mirrors), inversion)) or _without_mirrors(elements)
    if name == "C2v" and diagonal == 1:
        return name, "edge"
    return name, {"Oh": "symmetric", "C4v": "face", "C3v": "vertex"}.get(name, name.lower())


def _matrix(element: Symmetry) -> NDArray[np.float64]:
    """The motion of space about the middle of the box, up to transposition."""
    signs = np.where(element.flips, -1.0, 1.0)
    return np.eye(len(element.axes))[list(element.axes)] * signs[:, None]


def _improper(element: Symmetry) -> bool:
    return bool(np.linalg.det(_matrix(element)) < 0)


def _without_mirrors(elements: Sequence[Symmetry]) -> str:
    """The three groups of order 4 that have neither a mirror nor −I."""
    if any(_improper(g) for g in elements):
        return "S4"
    return "C4" if any(np.trace(_matrix(g)) == 1 for g in elements) else "D2"
