"""From a claim to a certificate, and from a certificate back to its proof."""

from collections.abc import Sequence
from typing import Any, TypeVar

from flint import arb

from verification.arithmetic.environment import rigorous
from verification.claims.arcs import Arc, Birth, Mode
from verification.claims.claim import Claim
from verification.claims.protocols import Group
from verification.refusals import NotProved
from verification.theorems.arc_certificates import (
    AnyCertificate,
    BirthCertificate,
    FoldCertificate,
)
from verification.theorems.birth import birth
from verification.theorems.certificates import (
    BifurcationCertificate,
    CurveCertificate,
    PointCertificate,
)
from verification.theorems.crossing import crossing
from verification.theorems.curve_theorems import bifurcation, curve, point
from verification.theorems.fold import fold
from verification.theorems.tube import Tube

Stated = TypeVar("Stated", bound=AnyCertificate)

SLACK = 1.01  # lets another machine, with other rounding errors, prove the stored bounds again


@rigorous
def prove_point(claim: Claim) -> PointCertificate:
    """Prove a solution at one l, and all that can be said of it. Raises NotProved."""
    return point(Tube(claim, arb(SLACK)))


@rigorous
def prove_curve(claim: Claim, guide: Mode | None = None) -> CurveCertificate:
    """Prove a continuous curve of solutions over the claim's range. Raises NotProved."""
    return curve(Tube(claim, arb(SLACK), guide=guide))


@rigorous
def prove_bifurcation(
    claim: Claim, kept: Sequence[Group], mode: Mode | None = None, guide: Mode | None = None
) -> BifurcationCertificate:
    """Prove that solutions fixed by each of these subgroups leave the curve. Raises NotProved.

    With the mode of the crossing eigenvalue, the point is also enclosed and shown to be unique.
    """
    return _bifurcation(claim, kept, mode, guide, arb(SLACK))


@rigorous
def prove_fold(arc: Arc) -> FoldCertificate:
    """Prove a curve through a fold. Raises NotProved."""
    return _consistent(fold(arc, arb(SLACK)))


@rigorous
def prove_birth(claim: Birth) -> BirthCertificate:
    """Prove a child's curve from the very point at which it leaves its parent. Raises NotProved."""
    return _consistent(birth(claim, arb(SLACK)))


@rigorous
def check(certificate: Any) -> None:
    """Prove the claim again, and raise NotProved unless all that the certificate states follows.

    It also takes a proof, as `prove()` returns it.
    """
    stated = getattr(certificate, "certificate", certificate)
    _require_no_more(stated, _proved_again(stated))


def _proved_again(stated: AnyCertificate) -> AnyCertificate:
    exactly = arb(1)
    match stated:
        case PointCertificate():
            return point(Tube(stated.claim, exactly))
        case CurveCertificate():
            return curve(Tube(stated.claim, exactly, guide=stated.guide))
        case BifurcationCertificate():
            found = stated.crossing
            mode, guide = (found.mode, found.guide) if found else (None, None)
            return _bifurcation(stated.claim, stated.kept, mode, guide, exactly)
        case FoldCertificate():
            return fold(stated.arc, exactly)
        case BirthCertificate() if (stated.arc, stated.parent.claim) == (
            stated.birth.arc,
            stated.birth.parent,
        ):
            return birth(stated.birth, exactly)
    raise NotProved("this is not a certificate of a known kind")


def _bifurcation(
    claim: Claim, kept: Sequence[Group], mode: Mode | None, guide: Mode | None, slack: arb
) -> BifurcationCertificate:
    if mode is None:
        return bifurcation(Tube(claim, slack), kept)
    return _consistent(crossing(claim, kept, mode, slack, guide))


def _consistent(certificate: Stated) -> Stated:
    """Rounding outward can push an enclosure past the range in which it means something."""
    _require_no_more(certificate, certificate)
    return certificate


def _require_no_more(stated: Any, proved: AnyCertificate) -> None:
    faults = list(stated.overstatements(proved))
    if faults:
        raise NotProved("; ".join(faults))
