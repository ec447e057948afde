"""Computer-assisted proofs for semilinear elliptic equations. docs/proofs.md derives every step.

The names here are the whole public interface. Each is imported when it is first used, so that
reading a formula does not load the arithmetic.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verification.claims.box_group import Symmetry
    from verification.claims.claim import Claim, Effort
    from verification.claims.henon_on_box import Equation
    from verification.refusals import NotProved
    from verification.theorems.certificates import (
        BifurcationCertificate,
        Certificate,
        CurveCertificate,
        PointCertificate,
    )
    from verification.theorems.joints import are_distinct, join
    from verification.theorems.proofs import check, prove_bifurcation, prove_curve, prove_point

_HOMES = {
    "BifurcationCertificate": "theorems.certificates",
    "Certificate": "theorems.certificates",
    "Claim": "claims.claim",
    "CurveCertificate": "theorems.certificates",
    "Effort": "claims.claim",
    "Equation": "claims.henon_on_box",
    "NotProved": "refusals",
    "PointCertificate": "theorems.certificates",
    "Symmetry": "claims.box_group",
    "are_distinct": "theorems.joints",
    "check": "theorems.proofs",
    "join": "theorems.joints",
    "prove_bifurcation": "theorems.proofs",
    "prove_curve": "theorems.proofs",
    "prove_point": "theorems.proofs",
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
