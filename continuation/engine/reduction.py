"""The Lyapunov–Schmidt reduction at a multiple point that symmetry does not explain."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from continuation.engine.corrector import blocks, jacobian_on, residual, shifted
from continuation.engine.group import TRIVIAL
from continuation.engine.linear import solve
from continuation.engine.model import Array, norm
from continuation.engine.point import Frame, Point

RADIUS = 0.01
LARGEST_KERNEL = 6


def solve_off_kernel(point: Point, kernel: Array, right: Array) -> Array:
    """The w normal to the kernel for which F_u w − right lies in the kernel."""
    parts = blocks(point)
    right = right - (kernel @ right) @ kernel
    return solve(
        lambda rows: jacobian_on(parts, rows) + (rows @ kernel.T) @ kernel,
        right,
        1e-8 * norm(right),
    )


def reduced_roots(frame: Frame, point: Point, kernel: Array) -> list[Array]:
    """The unit vectors a with σBa + g(a) = 0 for some σ, where these are isolated.

    On a small sphere in the kernel, g is the reduced equation's quadratic and cubic part, fitted
    to samples. B is the derivative of the Jacobian on the kernel along the old branch.
    """
    size = len(kernel)
    if size > LARGEST_KERNEL:
        return []
    terms = [c for n in (2, 3) for c in combinations_with_replacement(range(size), n)]
    powers = np.array([np.bincount(term, minlength=size) for term in terms])
    random = np.random.default_rng(0)
    samples = _unit(random.standard_normal((len(terms), size)))
    values = np.concatenate([_reduced_pair(frame, point, kernel, a) for a in samples])
    samples = np.stack([samples, -samples], axis=1).reshape(-1, size)
    fit = np.linalg.lstsq(_monomials(samples, powers), values, rcond=None)[0]
    if not np.abs(fit).max() > 1e-12 * frame.scale(point.u):
        return []
    starts = _unit(random.standard_normal((40 * 3 ** (size - 1), size)))
    return _roots(starts, powers, fit / np.abs(fit).max(), _drift(frame, point, kernel))


def _reduced_pair(frame: Frame, point: Point, kernel: Array, a: Array) -> Array:
    """g(a) and g(−a). They share the second-order part of u, which lies off the kernel."""
    whole = replace(point, symmetry=TRIVIAL)
    step = RADIUS * frame.scale(point.u) * a @ kernel
    linear = jacobian_on(blocks(point), step[None])[0]

    def pair(offset: Array) -> Array:
        moved = [residual(shifted(whole, np.append(offset + s * step, 0.0))) for s in (1, -1)]
        return np.array([moved[0] - linear, moved[1] + linear] - residual(whole))

    second_order = solve_off_kernel(point, kernel, -pair(0 * step).mean(axis=0))
    return np.asarray(pair(second_order) @ kernel.T)


def _drift(frame: Frame, point: Point, kernel: Array) -> Array:
    step = 1e-5 * point.tangent / norm(point.tangent / frame.units(point.x))
    ahead = shifted(point, step if frame.holds(point.parameter + step[-1]) else -step)
    change = jacobian_on(blocks(ahead), kernel) - jacobian_on(blocks(point), kernel)
    drift: Array = kernel @ change.T
    return drift / (float(np.abs(drift).max()) or 1.0)


def _roots(a: Array, powers: NDArray[np.intp], fit: Array, drift: Array) -> list[Array]:
    """Newton's method on the sphere, from all the starts at once."""
    count, size = a.shape
    sigma = np.zeros(count)
    matrix = np.zeros((count, size + 1, size + 1))
    for _ in range(60):
        g, pushed = _monomials(a, powers) @ fit, a @ drift
        sigma = -np.sum(g * pushed, axis=1) / (np.sum(pushed**2, axis=1) + 1e-30)
        value = g + sigma[:, None] * pushed
        for k, unit in enumerate(np.eye(size, dtype=int)):
            slope = _monomials(a, np.maximum(powers - unit, 0)) * powers[:, k]
            matrix[:, :size, k] = slope @ fit + sigma[:, None] * drift[k]
        matrix[:, :size, size], matrix[:, size, :size] = pushed, a
        right = np.pad(value, ((0, 0), (0, 1)))[..., None]
        step = np.linalg.solve(matrix + 1e-13 * np.eye(size + 1), right)[:, :size, 0]
        lengths = np.linalg.norm(step, axis=1, keepdims=True)
        a = _unit(a - step / np.maximum(1, lengths / 0.3))
    isolated = np.linalg.svd(matrix, compute_uv=False)[:, -1] > 1e-4
    return list(a[(lengths[:, 0] < 1e-8) & isolated])


def _monomials(a: Array, powers: NDArray[np.intp]) -> Array:
    table = np.stack([np.ones_like(a), a, a * a, a * a * a], axis=2)
    return np.asarray(table[:, np.arange(a.shape[1]), powers].prod(axis=2))


def _unit(rows: Array) -> Array:
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))
