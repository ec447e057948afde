"""A polynomial w̃ near the weight w = |x − x0|^l, with proved errors.

w is homogeneous: Ew = lw for Euler's operator E = (x − x0)·∇. So its Legendre coefficients solve a
triangular system whose data are its values on the faces of the box, where it is smooth. The system
is solved in floats, and two energy identities bound the error afterwards. Lengths are scaled to
the unit cube, and ν = (x − x0)·n ≥ 0 weights the faces.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import log2

import numpy as np
from flint import arb

from verification.arithmetic.balls import ULP, Ball, Floats
from verification.arithmetic.environment import rigorous, scipy_linalg
from verification.arithmetic.memo import tabulated
from verification.arithmetic.polynomials import gauss_rule, legendre_values
from verification.arithmetic.scalars import best, largest, rational, root
from verification.arithmetic.tensors import apply_all, apply_along, pad, spread
from verification.arithmetic.wide import Wide
from verification.claims.henon_on_box import Equation

ROOM = 1.5
MAX_FACE_POINTS = {1: 2048, 2: 256}


@dataclass(frozen=True)
class Weight:
    """w̃ = unit·Σ coefficients·L_i L_j … over these degrees. Πw is the projection on degree ≤ D."""

    degrees: tuple[range, ...]
    coefficients: Floats
    unit: arb
    offset: arb
    """Bounds ‖Πw − w̃‖ in L²."""
    error: arb
    """Bounds ‖w − w̃‖ in L², and so also ‖w − Πw‖."""


@dataclass(frozen=True)
class Face:
    """On this face w = kept + a part beyond degree D + an error, in the mean-square norm."""

    axis: int
    nu: arb
    trace: Ball
    """The values of the L_n of this axis on the face."""
    kept: Ball
    beyond: arb
    error: arb

    def lift(self, data: Ball) -> Ball:
        """The coefficients of f ↦ ∫ data·f·ν over the face."""
        flat = data.rearrange(lambda a: np.expand_dims(a, self.axis))
        return spread(self.trace.times(self.nu), self.axis, len(flat.shape)) * flat


@rigorous
def expand_weight(equation: Equation, l: arb, degree: int, noisy: bool = False) -> Weight:
    """With κ = l + N/2, ξ = (E − l)w̃ and w − w̃ = m + g + (orthogonal part) on the faces:

    ‖Πw − w̃‖ ≤ ‖ξ + lift m‖/κ + ‖g‖_ν/√(2κ)  and  κ‖w − w̃‖² ≤ ½‖w − w̃‖²_ν + ‖ξ‖‖Πw − w̃‖.

    If `noisy`, the bounds leave room for the other rounding errors of another machine.
    """
    centres = [c / side for c, side in zip(equation.centre, equation.sides, strict=True)]
    degrees = tuple(range(0, degree + 1, 2 if c == Fraction(1, 2) else 1) for c in centres)
    euler = [_euler_matrix(c, indices) for c, indices in zip(centres, degrees, strict=True)]
    unit = arb(2) ** round(float(l) * log2(equation.reach_squared) / 2)  # keeps squares in range
    faces = list(_faces(equation, l, degrees, unit))
    data = np.sum([face.lift(face.kept).mid for face in faces], axis=0)
    guess = _solve([matrix.mid.T for matrix in euler], float(l) + equation.dimension, data)
    approximation = Ball.exact(guess)

    xi = approximation.times(-l)
    for axis, matrix in enumerate(euler):
        xi = xi + apply_along(matrix, approximation, axis)
    defect, unexplained, on_faces = xi, arb(0), arb(0)
    for face in faces:
        values = apply_along(face.trace[None, :], approximation, face.axis)
        mismatch = face.kept - values[(slice(None),) * face.axis + (0,)]
        defect = defect + face.lift(Ball.exact(mismatch.mid))
        unexplained += face.nu * (Ball.exact(mismatch.rad).norm() + face.error) ** 2
        on_faces += face.nu * (mismatch.norm() + face.beyond + face.error) ** 2
    kappa = l + arb(equation.dimension) / 2
    # Rounding noise differs between machines. The floor hides it at all but the highest degrees.
    floor = 8 * ULP * (degree + 16) * approximation.norm()
    noise = defect.norm() * (ROOM if noisy else 1)
    offset = largest(floor, noise / kappa + root(unexplained / (2 * kappa)))
    error = largest(2 * floor, root((on_faces / 2 + xi.norm() * offset) / kappa))
    scale = rational(equation.volume).sqrt() * unit
    return Weight(degrees, guess, unit, offset * scale, error * scale)


@tabulated
def _euler_matrix(centre: Fraction, degrees: range) -> Ball:
    """(x − c)L′_n = nL_n + Σ_(k<n) √((2k + 1)(2n + 1)) L_k × (1 if n − k is even, else 1 − 2c)."""
    n = np.array(degrees)
    steps = n[None, :] - n[:, None]
    choices = Ball.enclose([arb(0), arb(1), rational(1 - 2 * centre)])
    factor = choices[np.where(steps > 0, 1 + steps % 2, 0)]
    scale = _end_values(degrees)
    return spread(scale, 0, 2) * spread(scale, 1, 2) * factor + Ball.exact(np.diag(n))


@tabulated
def _end_values(degrees: range) -> Ball:
    return Ball.enclose(arb(2 * n + 1).sqrt() for n in degrees)


def _solve(triangles: Sequence[Floats], shift: float, data: Floats) -> Floats:
    """Solve (shift + Σ_i triangles[i] along axis i)x = data by substitution. Not trusted."""
    *others, last = triangles
    shifted, solution = last.copy(order="F"), np.zeros(data.shape)
    diagonal = shifted.reshape(-1, order="F")[:: len(last) + 1]

    def substitute(axis: int, total: float, right: Floats, unknown: Floats) -> None:
        if axis == len(others):
            np.add(last.diagonal(), total, out=diagonal)
            unknown[:] = linalg.blas.dtrsv(shifted, right, lower=True)
            return
        rows = unknown.reshape(len(unknown), -1)
        for n, row in enumerate(np.ascontiguousarray(others[axis])):
            rest = right[n] - (row[:n] @ rows[:n]).reshape(right.shape[1:])
            substitute(axis + 1, total + row[n], rest, unknown[n])

    with scipy_linalg() as linalg:
        substitute(0, shift, data, solution)
    return solution


def _faces(equation: Equation, l: arb, degrees: Sequence[range], unit: arb) -> Iterator[Face]:
    known: dict[object, tuple[Ball, arb]] = {}
    for axis, far in product(range(equation.dimension), (False, True)):
        side, centre = equation.sides[axis], equation.centre[axis]
        height = side - centre if far else centre
        if height == 0:  # ν vanishes on a face through x0
            continue
        others = [k for k in range(equation.dimension) if k != axis]
        extents = tuple((equation.sides[k], equation.centre[k]) for k in others)
        if (height, extents) not in known:
            known[height, extents] = _interpolate(height, extents, l, unit)
        series, error = known[height, extents]
        # Where odd degrees are skipped the interpolant is even, and they are exactly zero.
        kept = series[tuple(slice(0, degrees[k].stop, degrees[k].step) for k in others)]
        is_beyond = np.indices(series.shape).max(axis=0, initial=0) >= degrees[axis].stop
        signs = Ball.exact([1 if far or n % 2 == 0 else -1 for n in degrees[axis]])
        yield Face(
            axis,
            rational(height / side),
            _end_values(degrees[axis]) * signs,
            pad(kept, [len(degrees[k]) for k in others]),
            Ball.exact(series.magnitude() * is_beyond).norm(),
            error,
        )


def _interpolate(
    height: Fraction, extents: Sequence[tuple[Fraction, Fraction]], l: arb, unit: arb
) -> tuple[Ball, arb]:
    """Legendre coefficients of the Gauss interpolant of (h² + |y − y0|²)^(l/2), and its L² error.

    The function is analytic while each |Im y_j| < h/√k, for k variables. On that Bernstein
    polyellipse its Chebyshev coefficients decay, and the interpolant errs by twice their tail,
    or twice its distance from any other polynomial. All is divided by the unit.
    """
    if not extents:
        return Ball.enclose([rational(height) ** l / unit])[0], arb(0)
    k = len(extents)
    minor = rational(2 * height / max(side for side, _ in extents)) / arb(k).sqrt()
    major = (1 + minor * minor).sqrt()
    rho = minor + major
    points = min(8 * int(6 / max(float(rho.log()), 1e-6) + 2), MAX_FACE_POINTS[k])
    farthest = [major * rational(a / 2) + rational(abs(c - a / 2)) for a, c in extents]
    bound = sum((y * y for y in farthest), rational(height**2)) ** (l / 2)
    tail = k * bound * 2 * rho**-points / (1 - 1 / rho) * ((rho + 1) / (rho - 1)) ** (k - 1)
    jackson = _jackson(height, extents, l, points)

    nodes = gauss_rule(points)[0]
    offsets = [[rational(a) * x - rational(c) for x in nodes] for a, c in extents]
    squares = product(*([y * y for y in axis] for axis in offsets))
    base, exponent = rational(height**2), l / 2
    values = Wide.enclose(sum(square, base) ** exponent / unit for square in squares)
    values = values.rearrange(lambda a: a.reshape((points,) * k))
    return apply_all([_analysis(points)] * k, values).ball(), 2 * best(tail, jackson) / unit


def _jackson(height: Fraction, extents: Sequence[tuple[Fraction, Fraction]], l: arb, n: int) -> arb:
    """Bound the distance of the same function from degree n − 1, however small h is.

    Korovkin's kernel moves each θ by π²/(2(n + 1)) at most on average, and so y by a/2 times that.
    The function has the concave modulus of continuity δ^l if l ≤ 1, and l·R^(l−1)δ if l ≥ 1.
    """
    step = arb.pi() ** 2 / (4 * (n + 1)) * rational(sum((a for a, _ in extents), Fraction()))
    reach = rational(height**2 + sum(max(c, a - c) ** 2 for a, c in extents)).sqrt()
    holder, lipschitz = step**l, l * reach ** (l - 1) * step
    return holder if l < 1 else lipschitz if l > 1 else holder.max(lipschitz)


@tabulated
def _analysis(points: int) -> Wide:
    """Takes values at the Gauss nodes to the Legendre coefficients of their interpolant."""
    nodes, weights = gauss_rule(points)
    table = legendre_values(Wide, nodes, range(points))
    return (table * spread(Wide.enclose(weights), 0, 2)).T
