"""The equations of a fold or a symmetry-breaking point, as a model in a second parameter κ.

The unknown is (u, φ, λ), with F(u, λ; κ) = 0, F_u φ = 0 and ‖φ‖ = 1 (Moore and Spence, 1980).
With u and φ each kept in its own fixed space, this is regular at a symmetry-breaking point too
(Werner and Spence, 1984). Its Jacobian is not symmetric, so its spectrum is never asked for.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from continuation.engine.arc import Arc, root
from continuation.engine.corrector import MODE_SLACK, jacobian_on, resolve, with_tangent
from continuation.engine.ends import End, Reason
from continuation.engine.group import TRIVIAL, Group, Subgroup
from continuation.engine.lookup import find_on
from continuation.engine.model import Array, Block, Model, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest
from continuation.engine.stepping import march

MOST_POINTS = 2000

_NO_SYMMETRY = Group([[0]])


@dataclass(frozen=True)
class Extended:
    """`family(κ, like)` is the equation at κ, at the resolution of the model `like`.

    u is stored in units of `scale`, and λ as its distance from `origin` in units of `span`.
    `trivial` says that u = 0 throughout.
    """

    family: Callable[[float, Model], Model]
    like: Model
    fixing_u: Subgroup
    fixing_mode: Subgroup
    scale: float
    origin: float
    span: float
    trivial: bool
    group: Group = _NO_SYMMETRY

    @property
    def unknowns(self) -> int:
        return 2 * self.like.unknowns + 1

    def pack(self, u: Array, mode: Array, parameter: float) -> Array:
        return np.concatenate([u / self.scale, mode, [(parameter - self.origin) / self.span]])

    def unpack(self, z: Array) -> tuple[Array, Array, float]:
        u, mode = self._projected(z)[:-1].reshape(2, -1)
        return u * self.scale, mode, float(self.origin + z[-1] * self.span)

    def _projected(self, z: Array) -> Array:
        u, mode = z[:-1].reshape(2, -1)
        u = 0 * u if self.trivial else project(self.like, u, self.fixing_u)
        return np.concatenate([u, project(self.like, mode, self.fixing_mode), z[-1:]])

    def residual(self, z: Array, second: float, symmetry: Subgroup) -> Array:
        model, (u, mode, parameter) = self.family(second, self.like), self.unpack(z)
        value = model.residual(u, parameter, self.fixing_u) / self.scale
        image = jacobian_on(model.jacobian(u, parameter, self.fixing_u), mode[None])[0]
        inside = self._projected(np.concatenate([value, image, [(mode @ mode - 1) / 2]]))
        return inside + z - self._projected(z)

    def jacobian(self, z: Array, second: float, symmetry: Subgroup) -> list[Block]:
        model, (u, mode, parameter) = self.family(second, self.like), self.unpack(z)
        step = 1e-5 * self.scale
        # The third derivative of the energy is symmetric, so F_uu[φ, ·] is a difference of F_u.
        here, above, below = (
            model.jacobian(u + shift * mode, parameter, self.fixing_mode)[:1]
            for shift in (0.0, step, -step)
        )
        moved = np.append(z[:-1], z[-1] + 1e-7)
        column = (self.residual(moved, second, TRIVIAL) - self.residual(z, second, TRIVIAL)) / 1e-7

        def apply_to(row: Array) -> Array:
            inside = self._projected(row)
            pair = inside[:-1].reshape(2, -1)
            images = jacobian_on(here, pair)
            images[1] += (jacobian_on(above, pair[:1]) - jacobian_on(below, pair[:1]))[0] / 2e-5
            image = np.append(images, mode @ pair[1]) + row[-1] * column
            return np.asarray(self._projected(image) + row - inside)

        return [Block(np.arange(len(z)), lambda rows: np.array([apply_to(row) for row in rows]))]

    def act(self, element: int, vectors: Array) -> Array:
        return vectors

    def noise(self, count: int) -> Array:
        return np.array(
            [self.pack(self.scale * row, row, self.origin) for row in self.like.noise(count)]
        )

    def adapted(self, vectors: Array, tolerance: float, point: Point | None = None) -> "Extended":
        u, mode = vectors[0, :-1].reshape(2, -1)
        rows = np.stack([u / (norm(u) or 1.0), mode / (MODE_SLACK * norm(mode))])
        if point is None:
            like = self.like.adapted(rows, tolerance)
        else:
            u, _, parameter = self.unpack(point.u)
            model = self.family(point.parameter, self.like)
            like = model.adapted(rows, tolerance, at_rest(model, self.fixing_u, u, parameter))
            like = self.like if like is model else like
        return self if like is self.like else replace(self, like=like)

    def transfer(self, vectors: Array, source: Model) -> Array:
        assert isinstance(source, Extended)
        pairs = self.like.transfer(vectors[..., :-1].reshape(-1, source.like.unknowns), source.like)
        return np.concatenate([pairs.reshape(*vectors.shape[:-1], -1), vectors[..., -1:]], axis=-1)


def follow(frame: Frame, guess: Point, stride: float) -> tuple[list[Point], list[End]]:
    """The curve through a solution of the extended system, and why it ends on either side."""
    start = with_tangent(frame, resolve(frame, guess, fixed=True), 1e-8)
    forward, last = _one_way(frame, start, stride)
    if last.reason is Reason.LOOP:
        return forward, [last, last]
    backward, first = _one_way(frame, start.reversed(), stride)
    return [point.reversed() for point in backward[:0:-1]] + forward, [first, last]


def _one_way(frame: Frame, start: Point, stride: float) -> tuple[list[Point], End]:
    def arrival(arc: Arc) -> tuple[Point, End] | None:
        found = None if arc.first is start else find_on(arc, start)
        return (start, End(Reason.LOOP)) if found else None

    points = [start]
    for step in march(frame, None, start, stride, arrival, watch=False):
        if step.point:
            if points[-1].tangent[-1] * step.point.tangent[-1] < 0:
                points.append(_turning_point(frame, points[-1], step.point))
            points.append(step.point)
        if step.end:
            return points, step.end
        if len(points) > MOST_POINTS:
            break
    return points, End(Reason.LIMIT, f"it has {MOST_POINTS} points")


def _turning_point(frame: Frame, first: Point, last: Point) -> Point:
    """Where κ turns back, as it does at a cusp."""
    for _ in range(3):
        arc = Arc(frame, first, last)
        point = with_tangent(
            frame, resolve(frame, arc.at(root(arc.parameter[1:] * [1, 2, 3]))), 1e-8
        )
        first, last = (point, last) if point.tangent[-1] * first.tangent[-1] > 0 else (first, point)
    return point
