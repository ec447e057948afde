"""Tables that are costly to make, kept from one node and one proof to the next."""

from collections.abc import Callable
from functools import wraps
from math import prod
from typing import Any, ParamSpec, TypeVar, cast

from verification.arithmetic.environment import rigorous

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

BUDGET = 12_000_000  # entries of all tables together; the oldest go first

_kept: dict[Any, tuple[Any, int]] = {}


def tabulated(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For a function of hashable arguments that gives an array of balls, or a tuple of them."""

    @wraps(function)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        key = function, args, tuple(kwargs.items())
        if key not in _kept:
            table: Any = function(*args, **kwargs)
            parts = table if isinstance(table, tuple) else (table,)
            _kept[key] = table, sum(prod(part.shape) for part in parts)
            while len(_kept) > 1 and sum(size for _, size in _kept.values()) > BUDGET:
                del _kept[next(iter(_kept))]
        _kept[key] = _kept.pop(key)
        return cast(Result, _kept[key][0])

    return rigorous(wrapped)
