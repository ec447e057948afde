"""Computer-assisted proofs for semilinear elliptic equations. docs/proofs.md derives every step.

The names here are the whole public interface. Each is imported when it is first used, so that
reading a formula does not load the arithmetic.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verification.certificates import (
        BifurcationCertificate,
        Certificate,
        CurveCertificate,
        PointCertificate,
    )
    from verification.claims.box_group import Symmetry
    from verification.claims.claim import Claim, Effort, Equation
    from verification.joints import are_distinct, join
    from verification.refusals import NotProved
    from verification.theorems import check, prove_bifurcation, prove_curve, prove_point

_HOMES = {
    "BifurcationCertificate": "certificates",
    "Certificate": "certificates",
    "Claim": "claims.claim",
    "CurveCertificate": "certificates",
    "Effort": "claims.claim",
    "Equation": "claims.claim",
    "NotProved": "refusals",
    "PointCertificate": "certificates",
    "Symmetry": "claims.box_group",
    "are_distinct": "joints",
    "check": "theorems",
    "join": "joints",
    "prove_bifurcation": "theorems",
    "prove_curve": "theorems",
    "prove_point": "theorems",
}

__all__ = [
    "BifurcationCertificate",
    "Certificate",
    "Claim",
    "CurveCertificate",
    "Effort",
    "Equation",
    "NotProved",
    "PointCertificate",
    "Symmetry",
    "are_distinct",
    "check",
    "join",
    "prove_bifurcation",
    "prove_curve",
    "prove_point",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
