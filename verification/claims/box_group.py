"""Symmetries of a box, and how they act on expansions whose k-th function has parity (−1)^k."""

from collections.abc import Iterable
from functools import cache
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Symmetry(NamedTuple):
    """Take axis k from `axes[k]`, mirror it where `flips[k]`, and multiply u by `sign`."""

    axes: tuple[int, ...]
    flips: tuple[bool, ...]
    sign: int

    def act(self, coefficients: NDArray[Any]) -> NDArray[Any]:
        """The coefficients of the image. Exact: entries only move and change sign."""
        image: NDArray[Any] = self.sign * np.transpose(coefficients, self.axes)
        for axis, flipped in enumerate(self.flips):
            if flipped:
                np.moveaxis(image, axis, 0)[1::2] *= -1
        return image

    def unsigned(self) -> "Symmetry":
        return self._replace(sign=1)


Group = frozenset[Symmetry]


def box_symmetries(dimension: int) -> Iterable[Symmetry]:
    """All signed permutations of the axes, each with both signs of u."""
    for axes in permutations(range(dimension)):
        for flips in product((False, True), repeat=dimension):
            yield from (Symmetry(axes, flips, sign) for sign in (1, -1))


def trivial_group(dimension: int) -> Group:
    return frozenset({Symmetry(tuple(range(dimension)), (False,) * dimension, 1)})


def _probe(dimension: int) -> NDArray[Any]:
    """An array whose images tell all symmetries apart."""
    return np.arange(1, 2**dimension + 1).reshape((2,) * dimension)


@cache
def is_group(elements: Group, dimension: int) -> bool:
    """Whether the set is nonempty and closed."""
    images = [g.act(_probe(dimension)) for g in elements]
    known = {image.tobytes() for image in images}
    return bool(known) and all(g.act(h).tobytes() in known for g in elements for h in images)


def normalises(g: Symmetry, group: Group) -> bool:
    """Whether gH = Hg."""
    probe = _probe(len(g.axes))
    left = {g.act(h.act(probe)).tobytes() for h in group}
    return left == {h.act(g.act(probe)).tobytes() for h in group}


def generators(group: Group) -> list[Symmetry]:
    """A few elements, the simplest first, from which all the others follow."""
    probe = _probe(len(min(group).axes))
    reached, found = {probe.tobytes(): probe}, []
    for g in sorted(group, key=lambda g: (sum(g.flips), g.axes, g.flips[::-1], -g.sign)):
        if g.act(probe).tobytes() not in reached:
            found.append(g)
            for _ in group:
                images = [h.act(image) for h in found for image in reached.values()]
                reached |= {image.tobytes(): image for image in images}
    return found


def parities(group: Group, dimension: int) -> tuple[int | None, ...]:
    """For each axis, 0 if the group's fixed functions are even about its middle, 1 if odd."""
    found: list[int | None] = [None] * dimension
    for g in group:
        if g.axes == tuple(range(dimension)) and sum(g.flips) == 1:
            found[g.flips.index(True)] = 0 if g.sign == 1 else 1
    return tuple(found)


@cache
def sign_classes(group: Group) -> list[Group]:
    """Groups whose fixed spaces split all functions, and are kept by a potential of this symmetry.

    They take commuting involutions of the group, with each choice of even and odd.
    """
    dimension = len(min(group).axes)
    probe, (identity,) = _probe(dimension), trivial_group(dimension)
    named = {g.act(probe).tobytes(): g for g in box_symmetries(dimension)}

    def times(g: Symmetry, h: Symmetry) -> Symmetry:
        return named[g.act(h.act(probe)).tobytes()]

    classes = [frozenset({identity})]
    for g in sorted({g.unsigned() for g in group}, key=lambda g: (g.axes, sum(g.flips), g.flips)):
        commutes = all(times(g, h) == times(h, g) for h in classes[0])
        if commutes and times(g, g) == identity and g not in classes[0]:
            signed = g, g._replace(sign=-1)
            classes = [c | {times(s, h) for h in c} for c in classes for s in signed]
    return classes
