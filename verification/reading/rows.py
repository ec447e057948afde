"""A statement and the refusals beside it, as the JSON output. No row says more than the theorem."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Any

from verification.arithmetic.environment import rigorous
from verification.arithmetic.rounding import above, below, enclosure_digits, exact_text
from verification.bounds.models import model_of
from verification.claims.claim import Range
from verification.reading.chains import Sheet
from verification.reading.claim_records import group_record
from verification.reading.labels import Labelled, Refusal
from verification.reading.statement import Curve, Special, Statement
from verification.theorems.arc_certificates import ArcCertificate, FoldCertificate
from verification.theorems.certificates import BifurcationCertificate, PointCertificate
from verification.theorems.joints import middle_of

Row = dict[str, Any]

DIGITS = 6
BOUNDS = ("residual", "inverse_norm", "lipschitz", "alpha", "beta", "radius")
OF_A_POINT = (
    *("space", *BOUNDS, "uniqueness_radius", "relative_radius", "sup_error"),
    *("h1_norm", "peak", "morse_index", "nullity", "positive", "size", "eigen_size"),
)
SINGULAR = ("bifurcation", "fold", "birth")


def statement_rows(
    statement: Statement, refusals: Sequence[Refusal] = (), kinds: Collection[str] | None = None
) -> Row:
    """The lists for these of the kinds point, curve and bifurcation; by default, those present."""
    refusals = [*refusals, *statement.faults]
    if kinds is None:
        present = {each.kind for each in statement.proofs} | {each.kind for each in refusals}
        kinds = present | ({"bifurcation"} if present & set(SINGULAR) else set())

    def refused(kind: str, unknown: Sequence[str]) -> list[Row]:
        return [_refusal_row(each, unknown) for each in refusals if each.kind == kind]

    rows: Row = {}
    if "point" in kinds:
        failed = [
            r | {"l": r["l"][0], "l_exact": f"{r['l'][0]:.15g}"}
            for r in refused("point", OF_A_POINT)
        ]
        every = [*map(point_row, statement.solutions), *failed]
        rows["proofs"] = sorted(every, key=lambda row: (row["l"], row["branch"]))
    stubs = _stubs(statement) if "bifurcation" in kinds else []
    if "curve" in kinds:
        stubs = stubs if len(stubs) < len(statement.curves) else []
        curves = [curve_row(statement, c) for c in statement.curves if c not in stubs]
        gaps: list[Row] = [
            gap | {"morse_index": []} for gap in refused("curve", ("radius", "born_at"))
        ]
        rows["branch_proofs"] = curves + gaps
    if "bifurcation" in kinds:
        births = [each for each in refusals if each.kind == "birth"]
        rows["bifurcation_proofs"] = [special_row(point, births) for point in statement.points] + [
            row | {"kind": name, "unique": False, "children": []}
            for kind, name in (("bifurcation", "branch"), ("fold", "fold"))
            for row in refused(kind, ("multiplicity",))
        ]
        rows["birth_refusals"] = refused("birth", ())
        rows["neighbourhoods"] = [curve_row(statement, curve) for curve in stubs]
    return rows


def _stubs(statement: Statement) -> list[Curve]:
    """The curves that come only with the proofs of special points, and reach no other."""
    short = [
        sheet
        for part in statement.parts()
        if not any(piece.kind == "curve" for sheet in part for piece in sheet.pieces)
        for sheet in part
    ]
    return [curve for curve in statement.curves if curve.sheets[0] in short]


@rigorous
def point_row(proof: Labelled) -> Row:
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
        "space": claim.equation.domain.group_name(claim.group),
        **{name: above(getattr(bounds, name), DIGITS) for name in BOUNDS},
        "uniqueness_radius": below(bounds.uniqueness_radius, DIGITS),
        "relative_radius": relative,
        "sup_error": certificate.sup_error and above(certificate.sup_error, DIGITS),
        "h1_norm": _enclosure(certificate.h1_norm),
        "peak": certificate.peak and _enclosure(certificate.peak),
        "morse_index": certificate.morse_index,
        "nullity": None if certificate.morse_index is None else claim.nullity,
        "positive": certificate.positive or None,
        "size": max(claim.sizes),
        "eigen_size": model_of(claim).mode_count(),
        "unique_among": _rivals(certificate),
        **_subject([proof]),
    }


def _rivals(certificate: PointCertificate) -> str:
    claim = certificate.claim
    if claim.is_zero:
        return "the function u = 0"
    if claim.equation.is_banded:
        return f"solutions within {below(claim.effort.band, DIGITS)} of û in the sup norm"
    return "nonnegative solutions" if claim.equation.needs_nonnegative else "all solutions"


def curve_row(statement: Statement, curve: Curve) -> Row:
    """Past a fold, `morse_index` has the ranges of each sheet in turn."""
    sheets, origin = [_sheet_row(sheet) for sheet in curve.sheets], statement.birthplace(curve)
    nullities = {proof.certificate.claim.nullity for proof in curve.proofs}
    return {
        "branch": curve.branch,
        "name": curve.name,
        "l": _inward(curve.l),
        "proved": True,
        "born_at": origin and _outward(origin.proof.l),
        "radius": above(max(proof.radius for proof in curve.proofs), DIGITS),
        "morse_index": [part for sheet in sheets for part in sheet["morse_index"]],
        "nullity": nullities.pop() if len(nullities) == 1 else None,
        "positive": all(sheet.is_positive for sheet in curve.sheets) or None,
        "pieces": len(curve.proofs),
        "through": sheets[0]["through"],
        "sheets": sheets,
        **_subject(curve.proofs),
    }


def _sheet_row(sheet: Sheet) -> Row:
    middle, s = sheet.pieces[len(sheet.pieces) // 2] if sheet.pieces else sheet.proofs[0], 0.0
    if isinstance(middle.certificate, FoldCertificate):  # its own middle is on both sheets
        s = -0.9 if sheet.caps[0].arm is middle.certificate.arms[0] else 0.9
    return {
        "name": sheet.name,
        "l": _inward(sheet.l),
        "morse_index": [{"l": _inward(p.l), "index": p.index} for p in sheet.index_ranges()],
        "through": list(middle_of(middle.certificate, s)),
    }


def special_row(point: Special, refused_births: Sequence[Refusal] = ()) -> Row:
    proof, certificate = point.proof, point.proof.certificate
    domain, (start, end) = certificate.claim.equation.domain, certificate.claim.l
    directions: dict[str, set[str]] = {}
    for _, cap in point.children:
        directions.setdefault(cap.proof.branch, set()).add(
            "forward" if cap.is_forward else "backward"
        )
    children: list[Row] = [
        {"branch": name, "connected": True, "direction": min(ways) if len(ways) == 1 else "both"}
        for name, ways in directions.items()
    ]
    if isinstance(certificate, BifurcationCertificate):
        indices: list[int | None] = list(certificate.morse_index)
        multiplicity = abs(certificate.morse_index[1] - certificate.morse_index[0])
        keeps = [domain.group_name(group) for group in certificate.kept]
        missing = {r.branch for r in refused_births if start <= r.l[0] <= end} - set(directions)
        children += [{"branch": n, "connected": False, "direction": None} for n in sorted(missing)]
    else:
        assert isinstance(certificate, ArcCertificate)
        indices = [arm.morse_index for arm in certificate.arms] if point.is_unique else [None, None]
        multiplicity, keeps = 1, []
    return {
        "branch": proof.branch,
        "on": [sheet.name for sheet in point.on],
        "l": _outward(proof.l),
        "proved": True,
        "kind": "fold" if point.is_fold else "branch",
        "unique": point.is_unique,
        "multiplicity": multiplicity,
        "morse_index": indices,
        "keeps": keeps,
        "children": children,
        "through": list(middle_of(certificate)),
        **_subject([proof, *(cap.proof for _, cap in point.children)], proof),
    }


def _refusal_row(refusal: Refusal, unknown: Sequence[str]) -> Row:
    row = {"branch": refusal.branch, "l": list(refusal.l), "proved": False}
    return row | {"reason": refusal.reason} | dict.fromkeys(unknown)


def _enclosure(interval: tuple[float, float]) -> list[float]:
    digits = enclosure_digits(interval)
    return [below(interval[0], digits), above(interval[1], digits)]


def _inward(range_: Range) -> list[float]:
    return [_decimal(range_[0], above), _decimal(range_[1], below)]


def _outward(range_: Range) -> list[float]:
    return [_decimal(range_[0], below), _decimal(range_[1], above)]


def _decimal(l: Fraction, rounded: Any) -> float:
    """The float that prints as l, or else one that prints on the safe side of it."""
    return float(l) if Fraction(repr(float(l))) == l else float(rounded(l, 15))


def _subject(proofs: Sequence[Labelled], own: Labelled | None = None) -> Row:
    """The equation, the symmetries that all have (or `own`), and whether this run proved them."""
    claims = [proof.certificate.claim for proof in ([own] if own else proofs)]
    equation, group = claims[0].equation, frozenset.intersection(*(c.group for c in claims))
    return {
        "checked": all(proof.checked for proof in proofs),
        "equation": equation.record(),
        "symmetries": group_record(equation.domain, group),
    }
