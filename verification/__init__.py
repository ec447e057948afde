"""Computer-assisted proofs for the Hénon equation on a box. docs/proofs.md derives every step."""

from verification.certificates import (
    BifurcationCertificate,
    Certificate,
    CurveCertificate,
    PointCertificate,
)
from verification.claims import Claim, Effort, Equation
from verification.joints import are_distinct, join
from verification.scalars import NotProved
from verification.symmetry import Symmetry
from verification.theorems import check, prove_bifurcation, prove_curve, prove_point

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
