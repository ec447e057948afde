"""Groups of symmetries. A finite one is given by its multiplication table."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

if TYPE_CHECKING:
    from continuation.engine.model import Array, Model

Subgroup = tuple[int, ...]
"""The numbers of its elements, in increasing order. The identity is number 0."""

TRIVIAL: Subgroup = (0,)

Element = TypeVar("Element", bound=Hashable)


class Direction(NamedTuple):
    """A unit vector of a kernel, with the subgroup that fixes it.

    If `both_ways`, no symmetry maps it to its opposite, and the two sides are different solutions.
    If `certain`, a theorem says that a branch leaves this way.
    """

    vector: "Array"
    symmetry: Subgroup
    both_ways: bool
    certain: bool


class Group:
    """A group whose elements are numbered. `table[g][h]` acts as h and then g.

    A continuous group has no table, and answers the same questions in a subclass.
    """

    def __init__(self, table: Sequence[Sequence[int]]) -> None:
        self.table = table
        self.elements: Sequence[int] = tuple(range(len(table)))
        self.inverse = [row.index(0) for row in table]
        self._factors: dict[Subgroup, list[list[int]]] = {}
        self._classes: dict[Subgroup, list[list[int]]] = {}

    @classmethod
    def of(
        cls, elements: Sequence[Element], compose: Callable[[Element, Element], Element]
    ) -> "Group":
        """The group of `elements`, which start with the identity and are closed."""
        number = {element: index for index, element in enumerate(elements)}
        return cls([[number[compose(g, h)] for h in elements] for g in elements])

    def generated(self, generators: Iterable[int]) -> Subgroup:
        needed, reached = [], {0}
        for element in generators:
            if element not in reached:
                needed.append(element)
                reached = set(closure(0, needed, lambda g, h: self.table[g][h]))
        return tuple(sorted(reached))

    def conjugate(self, subgroup: Subgroup, element: int) -> Subgroup:
        """The subgroup that fixes `element`·u, if `subgroup` fixes u."""
        row, inverse = self.table[element], self.inverse[element]
        return tuple(sorted(self.table[row[h]][inverse] for h in subgroup))

    def transversal(self, subgroup: Subgroup, within: Subgroup | None = None) -> list[int]:
        """One element for each image of a vector that `subgroup` fixes, the identity first."""
        covered: set[int] = set()
        chosen = []
        for g in within or self.elements:
            if g not in covered:
                chosen.append(g)
                covered.update(self.table[g][h] for h in subgroup)
        return chosen

    def project(self, model: "Model", u: "Array", subgroup: Subgroup) -> "Array":
        for transversal in self.factors(subgroup):
            u = sum((model.act(element, u) for element in transversal[1:]), u) / len(transversal)
        return u

    def isotropy(self, model: "Model", u: "Array", tolerance: float) -> Subgroup:
        moves = ((g, np.linalg.norm(model.act(g, u) - u)) for g in self.elements)
        return self.generated(g for g, distance in moves if distance <= tolerance)

    def orbit_dimension(self, subgroup: Subgroup) -> int:
        """Of the images of a solution. A model leaves that many zeros out of its spectrum."""
        return 0

    def branching(
        self, model: "Model", subgroup: Subgroup, kernel: "Array"
    ) -> list[Direction] | None:
        """The ways to leave a branch point; None where the subgroup's own elements tell them."""
        return None

    def equidistant(self, subgroup: Subgroup) -> list[list[int]]:
        """The transversal but for the identity, in classes whose images are equally far from u."""
        if subgroup not in self._classes:
            classes: dict[int, list[int]] = {}
            for g in self.transversal(subgroup)[1:]:
                left = {self.table[h][g] for h in subgroup}
                key = min(self.table[k][h] for k in left for h in subgroup)
                classes.setdefault(key, []).append(g)
            self._classes[subgroup] = list(classes.values())
        return self._classes[subgroup]

    def factors(self, subgroup: Subgroup) -> list[list[int]]:
        """Transversals along a chain of subgroups.

        Averaging over each in turn averages over the whole subgroup, with far fewer images.
        """
        if subgroup not in self._factors:
            chain, reached = [], TRIVIAL
            for g in subgroup:
                if g not in reached:
                    larger = self.generated((*reached, g))
                    chain.append(self.transversal(reached, larger))
                    reached = larger
            self._factors[subgroup] = chain
        return self._factors[subgroup]


def closure(
    identity: Element,
    generators: Sequence[Element],
    compose: Callable[[Element, Element], Element],
    limit: int | None = None,
) -> list[Element]:
    """All products of the generators, the identity first; cut short once there are over `limit`."""
    found, seen = [identity], {identity}
    for element in found:
        for generator in generators:
            product = compose(generator, element)
            if product not in seen:
                seen.add(product)
                found.append(product)
        if limit is not None and len(found) > limit:
            break
    return found
