"""What may be known of a domain outside its own folders."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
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

    @abstractmethod
    def record(self) -> dict[str, Any]:
        """Its fields in the record of a problem. Any but a box names its kind, as `domain`."""

    @classmethod
    @abstractmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self: ...
