"""What may be known of a domain outside its own folders."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Self


class Domain(ABC):
    """A bounded region, with a `dimension` and a `name` for titles."""

    @property
    @abstractmethod
    def bounds(self) -> tuple[tuple[float, float], ...]:
        """The least box that holds it: (low, high) for each axis."""

    @property
    def dimension(self) -> int:
        return len(self.bounds)

    @property
    def faces(self) -> tuple[str, ...]:
        """The parts of its boundary that may each have a condition."""
        return ("boundary",)

    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    def is_plain(self) -> bool:
        """Whether it is a box at the origin with rational sides."""
        return False

    @abstractmethod
    def point(self, centre: object) -> tuple[Fraction, ...]:
        """The centre of a Hénon weight, checked and exact. None stands for the middle."""

    @abstractmethod
    def cells(self, mode: object) -> tuple[int, ...] | None:
        """The mode of a Hénon problem, checked. None stands for a single nodal domain."""

    @abstractmethod
    def record(self) -> dict[str, Any]:
        """Its fields in the record of a problem. Any but a box names its kind, as `domain`."""

    @classmethod
    @abstractmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self: ...
