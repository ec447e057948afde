"""Turns stored solutions into claims, and sends them to the checker through joblib.

Nothing here has to be trusted for a certificate to be true: `verification` decides that.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from continuation.proving.dispatch import (
        check_proofs,
        prove_along,
        prove_bifurcations,
        prove_points,
    )
    from continuation.proving.methods import prove_bifurcation, prove_branch, prove_solution
    from continuation.proving.translation import mismatch, unprovable
    from verification.reading.outcomes import Proof, Refusal

__all__ = [
    "Proof",
    "Refusal",
    "check_proofs",
    "mismatch",
    "prove_along",
    "prove_bifurcation",
    "prove_bifurcations",
    "prove_branch",
    "prove_points",
    "prove_solution",
    "unprovable",
]


def __getattr__(name: str) -> Any:
    """Load Arb and SciPy only when a proof is wanted, not for `workers` alone."""
    if name in __all__:
        for module in ("translation", "dispatch", "methods"):
            if found := vars(import_module(f"{__name__}.{module}")).get(name):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
