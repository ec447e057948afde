"""Proofs and refusals as the rows of the JSON output. No row says more than its certificates."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb

from verification.arithmetic.scalars import rigorous
from verification.certificates import BifurcationCertificate, Certificate, PointCertificate
from verification.chebyshev import coefficients_at
from verification.claims.claim import Claim
from verification.grid import mode_counts
from verification.polynomials import h1_norm
from verification.reading.certificate_records import equation_record, group_record
from verification.reading.chains import chains_of
from verification.reading.outcomes import Outcome, Proof, Refusal
from verification.reading.rounding import (
    above,
    below,
    enclosure_digits,
    exact_text,
    round_down,
    round_up,
)
from verification.reading.sentences import distinctness, point_statement, theorem
from verification.reading.words import space_name

__all__ = [
    "bifurcation_rows",
    "branch_rows",
    "distinctness",
    "point_rows",
    "point_statement",
    "round_down",
    "round_up",
    "theorem",
]

Row = dict[str, Any]

DIGITS = 6
BOUNDS = ("residual", "inverse_norm", "lipschitz", "alpha", "beta", "radius")
OF_A_POINT = (
    *("space", *BOUNDS, "uniqueness_radius", "relative_radius", "sup_error"),
    *("h1_norm", "peak", "morse_index", "positive", "size", "eigen_size"),
)


def point_rows(items: Sequence[Outcome]) -> list[Row]:
    return [
        _point_row(item)
        if isinstance(item, Proof)
        else _refusal_row(item, OF_A_POINT) | {"l": item.l[0], "l_exact": f"{item.l[0]:.15g}"}
        for item in items
        if item.kind == "point"
    ]


def branch_rows(items: Sequence[Outcome]) -> list[Row]:
    """One row for each maximal connected proved range, and one for each gap."""
    rows = [
        {
            "branch": chain.branch,
            "l": _inward(chain.l),
            "proved": True,
            "radius": above(chain.radius, DIGITS),
            "morse_index": [
                {"l": _inward(part.l), "index": part.index} for part in chain.index_ranges()
            ],
            "positive": all(piece.positive for piece in chain.certificates) or None,
            "pieces": len(chain.pieces),
            "through": list(middle_of(chain.certificates[len(chain.pieces) // 2].claim)),
            **_subject(chain.certificates),
        }
        for chain in chains_of(item for item in items if isinstance(item, Proof))
    ]
    gaps = [item for item in items if isinstance(item, Refusal) and item.kind == "curve"]
    return rows + [_refusal_row(gap, ("radius",)) | {"morse_index": []} for gap in gaps]


def bifurcation_rows(items: Sequence[Outcome]) -> list[Row]:
    return [
        _bifurcation_row(item) if isinstance(item, Proof) else _refusal_row(item, ("multiplicity",))
        for item in items
        if item.kind == "bifurcation"
    ]


def _point_row(proof: Proof) -> Row:
    certificate = proof.certificate
    assert isinstance(certificate, PointCertificate)
    claim, bounds = certificate.claim, certificate.bounds
    # ‖û‖ is at least the low end of the enclosure of ‖u‖, which lies a radius below it.
    low = certificate.h1_norm[0]
    is_apart = low > bounds.radius
    relative = above(Fraction(bounds.radius) / Fraction(low), DIGITS) if is_apart else None
    return {
        "branch": proof.branch,
        "l": float(claim.l[0]),
        "l_exact": exact_text(claim.l[0]),
        "proved": True,
        "space": space_name(claim.equation, claim.group),
        **{name: above(getattr(bounds, name), DIGITS) for name in BOUNDS},
        "uniqueness_radius": below(bounds.uniqueness_radius, DIGITS),
        "relative_radius": relative,
        "sup_error": certificate.sup_error and above(certificate.sup_error, DIGITS),
        "h1_norm": _enclosure(certificate.h1_norm),
        "peak": certificate.peak and _enclosure(certificate.peak),
        "morse_index": certificate.morse_index,
        "positive": certificate.positive or None,
        "size": max(claim.sizes),
        "eigen_size": max(mode_counts(claim)),
        "unique_among": "all solutions" if claim.equation.p % 2 else "nonnegative solutions",
        **_subject([certificate]),
    }


def _bifurcation_row(proof: Proof) -> Row:
    certificate = proof.certificate
    assert isinstance(certificate, BifurcationCertificate)
    (start, end), (before, after) = proof.l, certificate.morse_index
    return {
        "branch": proof.branch,
        "l": [_decimal(start, below), _decimal(end, above)],
        "proved": True,
        "multiplicity": abs(after - before),
        "morse_index": [before, after],
        "keeps": [space_name(certificate.claim.equation, group) for group in certificate.kept],
        "through": list(middle_of(certificate.claim)),
        **_subject([certificate]),
    }


def _refusal_row(refusal: Refusal, unknown: Sequence[str]) -> Row:
    row = {"branch": refusal.branch, "l": list(refusal.l), "proved": False}
    return row | {"reason": refusal.reason} | dict.fromkeys(unknown)


def _enclosure(interval: tuple[float, float]) -> list[float]:
    digits = enclosure_digits(interval)
    return [below(interval[0], digits), above(interval[1], digits)]


def _inward(range_: tuple[Fraction, Fraction]) -> list[float]:
    return [_decimal(range_[0], above), _decimal(range_[1], below)]


def _decimal(l: Fraction, rounded: Any) -> float:
    """The float that prints as l, or else one that prints on the safe side of it."""
    return float(l) if Fraction(repr(float(l))) == l else float(rounded(l, 12))


def _subject(certificates: Sequence[Certificate]) -> Row:
    """The equation, and the symmetries that define the space of the bounds."""
    group = frozenset.intersection(*(certificate.claim.group for certificate in certificates))
    equation = certificates[0].claim.equation
    return {"equation": equation_record(equation), "symmetries": group_record(group)}


@rigorous
def middle_of(claim: Claim) -> tuple[float, float]:
    """l and ‖û‖ at the middle of the claim's range."""
    norm = h1_norm(claim.equation, coefficients_at(claim, arb(0)))
    return float(sum(claim.l) / 2), float(norm)
