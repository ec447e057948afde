"""The curves of `Bifurcation.follow` as plain data, and back."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from continuation.diagram.locus import Locus
from continuation.errors import InputError
from continuation.problems.inputs import Number, real

_WORDS = ("kind", "branch", "parameter_name", "second_name", "end")


class StoredLocus(Locus):
    """A file holds a curve's points, but not the family of problems that it was found with."""

    def __init__(self, record: Mapping[str, Any]) -> None:
        words = [record[name] for name in _WORDS]
        self.second, self.parameter = (np.array(record[k], float) for k in ("second", "parameter"))
        is_curve = self.second.ndim == 1 and self.second.shape == self.parameter.shape != (0,)
        if not (is_curve and np.isfinite([self.second, self.parameter]).all()):
            raise InputError("the diagram is damaged: a locus is not a list of finite points")
        if not all(isinstance(word, str) for word in words) or words[0] not in ("fold", "branch"):
            raise InputError("the diagram is damaged: a locus has no kind, or no names")
        self.kind, self.branch, self.parameter_name, self.second_name, self.end = words
        self.origin = real(record["origin"], "the origin of a locus")
        self.failed = bool(record["failed"])

    def at(self, value: Number) -> list[float]:
        raise InputError(
            "a file holds only the points of a locus: to solve at other values, follow the "
            "bifurcation point again"
        )


def locus_record(locus: Locus) -> dict[str, Any]:
    fields = (*_WORDS, "origin", "failed", "second", "parameter")
    return {name: getattr(locus, name) for name in fields}


def merged_loci(old: Sequence[Locus], new: Sequence[Locus]) -> list[Locus]:
    """A new curve takes the place of one from the same point that it covers."""

    def covers(one: Locus, other: Locus) -> bool:
        return (
            all(getattr(one, k) == getattr(other, k) for k in ("kind", "branch", "second_name"))
            and math.isclose(one.origin, other.origin, rel_tol=1e-6, abs_tol=1e-12)
            and one.second.min() <= other.second.min()
            and other.second.max() <= one.second.max()
        )

    return [*(each for each in old if not any(covers(one, each) for one in new)), *new]
