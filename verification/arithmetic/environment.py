"""The state of the process that a proof relies on: set while it runs, and tested."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
from flint import ctx

from verification.refusals import NotProved

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

PRECISION = 128
SERIES_LENGTH = 10

# Arb's precision and the thread count of BLAS belong to the whole process.
_one_proof_at_a_time = threading.Lock()
_this_thread = threading.local()


def rigorous(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run alone, on one BLAS thread, and refuse unless floats round to nearest throughout."""

    @wraps(function)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if getattr(_this_thread, "is_proving", False):
            return function(*args, **kwargs)
        with _proving():
            return function(*args, **kwargs)

    return wrapped


@contextmanager
def _proving() -> Iterator[None]:
    # Overflow is left to surface as a refusal.
    with _one_proof_at_a_time, _one_thread(), ctx.workprec(PRECISION), np.errstate(all="ignore"):
        _this_thread.is_proving = True
        cap, ctx.cap = ctx.cap, SERIES_LENGTH  # Arb silently cuts every series to this length
        try:
            require_rounding_to_nearest()
            yield
            require_rounding_to_nearest()
        finally:
            _this_thread.is_proving, ctx.cap = False, cap


def require_rounding_to_nearest() -> None:
    """1 + ¼ulp must round down and 1 + ¾ulp up, in NumPy and in a product that BLAS would share."""
    small = np.resize([2.0**-54, 3 * 2.0**-54], 96)
    nearest = np.resize([1.0, 1 + 2.0**-52], 96)
    left, right = np.zeros((96, 96)), np.ones((96, 96))
    left[:, 0], left[:, 1] = 1, small
    if not ((1 + small == nearest).all() and (left @ right == nearest[:, None]).all()):
        raise NotProved(
            "floats are not rounded to nearest: another library has changed the rounding mode."
            " Prove in a process of its own"
        )


@contextmanager
def scipy_linalg() -> Iterator[Any]:
    """For guesses alone. It is loaded only now, since that takes longer than a small proof."""
    import scipy.linalg

    # Outside a proof it waits as one does, or it would give threads back in the middle of another.
    with _one_thread() if getattr(_this_thread, "is_proving", False) else _proving():
        yield scipy.linalg


def _one_thread() -> AbstractContextManager[Any]:
    controller = _blas_controller(has_scipy="scipy.linalg" in sys.modules)
    return controller.limit(limits=1) if controller else nullcontext()


@cache
def _blas_controller(has_scipy: bool) -> Any:
    """None without threadpoolctl. SciPy brings a BLAS of its own, so the search is then redone."""
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController()
