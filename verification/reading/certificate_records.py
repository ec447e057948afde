"""Certificates as plain data, and back. Nothing is proved by reading one."""

from dataclasses import asdict, fields
from typing import Any, Literal

from verification.claims.arcs import Birth
from verification.claims.claim import Claim, Range
from verification.reading.claim_records import (
    Record,
    arc_from,
    arc_record,
    claim_from,
    claim_record,
    group_from,
    group_record,
    mode_record,
    optional_mode,
    range_record,
)
from verification.reading.record_fields import field, fraction, items, optional, pair, range_of
from verification.refusals import InputError, NotProved
from verification.theorems.arc_certificates import (
    AnyCertificate,
    ArcCertificate,
    Arm,
    BirthCertificate,
    FoldCertificate,
)
from verification.theorems.certificates import (
    BifurcationCertificate,
    Certificate,
    Crossing,
    CurveCertificate,
    IndexRange,
    PointCertificate,
)
from verification.theorems.kantorovich import Bounds

Kind = Literal["point", "curve", "bifurcation", "fold", "birth"]

KINDS: dict[type, Kind] = {
    PointCertificate: "point",
    CurveCertificate: "curve",
    BifurcationCertificate: "bifurcation",
    FoldCertificate: "fold",
    BirthCertificate: "birth",
}


class FalseClaim(InputError):
    """A record that is well formed, but whose claim contradicts itself."""

    def __init__(self, message: str, l: Range) -> None:
        super().__init__(message)
        self.l = float(l[0]), float(l[1])


def certificate_record(certificate: AnyCertificate) -> Record:
    domain = certificate.claim.equation.domain
    statement = {"positive": certificate.positive, "lacks": group_record(domain, certificate.lacks)}
    record: Record = {"statement": statement}
    if isinstance(certificate, ArcCertificate):
        _add_arc(record, certificate)
    else:
        _add_tube(record, certificate)
    return record | {"claim": claim_record(certificate.claim)}


def _add_tube(record: Record, certificate: Certificate) -> None:
    record["bounds"], statement = asdict(certificate.bounds), record["statement"]
    if certificate.band_error is not None:
        statement["band_error"] = certificate.band_error
    match certificate:
        case PointCertificate():
            statement["h1_norm"] = list(certificate.h1_norm)
            statement["peak"] = certificate.peak and list(certificate.peak)
            statement["sup_error"] = certificate.sup_error
            statement["morse_index"] = certificate.morse_index
        case CurveCertificate():
            if certificate.guide is not None:
                record["guide"] = mode_record(certificate.guide)
            parts = certificate.morse_index
            statement["morse_index"] = [{"l": range_record(p.l), "index": p.index} for p in parts]
        case BifurcationCertificate():
            domain = certificate.claim.equation.domain
            statement["kept"] = [group_record(domain, group) for group in certificate.kept]
            statement["morse_index"] = list(certificate.morse_index)
            if certificate.crossing:
                statement["l"] = range_record(certificate.crossing.l)
                record["mode"] = mode_record(certificate.crossing.mode)
                record["guide"] = mode_record(certificate.crossing.guide)


def _add_arc(record: Record, certificate: ArcCertificate) -> None:
    record["bounds"] = {"radius": certificate.radius, "sup_error": certificate.sup_error}
    record["statement"] |= {
        "l": range_record(certificate.l),
        "direction": certificate.direction,
        "arms": [
            {
                "end": range_record(arm.end),
                "morse_index": arm.morse_index,
                "index_from": None if arm.index_from is None else str(arm.index_from),
            }
            for arm in certificate.arms
        ],
    }
    record["arc"] = arc_record(certificate.arc)
    if isinstance(certificate, BirthCertificate):
        birth = certificate.birth
        record["arc"] |= {"length": birth.length, "companion": mode_record(birth.companion)}
        record["guide"] = mode_record(birth.guide)
        record["parent"] = certificate_record(certificate.parent)


def certificate_from_record(record: Any) -> AnyCertificate:
    kind, stated = field(record, "kind", str), field(record, "claim", dict)
    if kind not in KINDS.values():
        raise InputError(f"a certificate is of the unknown kind {kind!a:.40}")
    try:
        claim = claim_from(stated)
        if (claim.l[0] == claim.l[1]) != (kind == "point"):
            raise NotProved(f"a {kind} cannot have l in [{claim.l[0]}, {claim.l[1]}]")
        reader = _arc_certificate if kind in ("fold", "birth") else _tube_certificate
        return reader(kind, claim, record)
    except NotProved as error:
        message = f"a certificate makes no valid claim: {error}"
        raise FalseClaim(message, range_of(stated)) from error


def _shape(claim: Claim, statement: Record) -> Record:
    lacks = group_from(claim.equation.domain, items(statement, "lacks", str))
    return {"positive": field(statement, "positive", bool), "lacks": lacks}


def _shared(claim: Claim, record: Record) -> Record:
    stated, statement = field(record, "bounds", dict), field(record, "statement", dict)
    bounds = Bounds(*(field(stated, bound.name, float) for bound in fields(Bounds)))
    band_error = optional(statement, "band_error", float)
    return {"claim": claim, "bounds": bounds, "band_error": band_error} | _shape(claim, statement)


def _tube_certificate(kind: str, claim: Claim, record: Record) -> AnyCertificate:
    shared, statement = _shared(claim, record), record["statement"]
    if kind == "point":
        return PointCertificate(
            **shared,
            h1_norm=pair(statement, "h1_norm", float),
            sup_error=optional(statement, "sup_error", float),
            peak=None if statement.get("peak") is None else pair(statement, "peak", float),
            morse_index=optional(statement, "morse_index", int),
        )
    if kind == "curve":
        parts = items(statement, "morse_index", dict)
        ranges = (IndexRange(range_of(part), field(part, "index", int)) for part in parts)
        return CurveCertificate(
            **shared, morse_index=tuple(ranges), guide=optional_mode(record, "guide")
        )
    mode, guide = optional_mode(record, "mode"), optional_mode(record, "guide")
    domain = claim.equation.domain
    return BifurcationCertificate(
        **shared,
        kept=tuple(group_from(domain, group) for group in items(statement, "kept", list)),
        morse_index=pair(statement, "morse_index", int),
        crossing=None if mode is None else Crossing(mode, range_of(statement), guide),
    )


def _arc_certificate(kind: str, claim: Claim, record: Record) -> AnyCertificate:
    bounds, statement, stated = (field(record, key, dict) for key in ("bounds", "statement", "arc"))
    direction = field(statement, "direction", str)
    if direction not in ("forward", "backward"):
        raise InputError("in a certificate, 'direction' must be 'forward' or 'backward'")
    shared: Record = _shape(claim, statement) | {
        "arc": arc_from(claim, stated),
        "radius": field(bounds, "radius", float),
        "sup_error": field(bounds, "sup_error", float),
        "l": range_of(statement),
        "direction": direction,
        "arms": tuple(map(_arm, items(statement, "arms", dict))),
    }
    if len(shared["arms"]) != (2 if kind == "fold" else 1):
        raise InputError("in a certificate, a fold has two arms and a birth has one")
    if kind == "fold":
        return FoldCertificate(**shared)
    of_parent = field(record, "parent", dict)
    parent = Certificate(**_shared(claim_from(field(of_parent, "claim", dict)), of_parent))
    modes = optional_mode(stated, "companion"), optional_mode(record, "guide")
    birth = Birth(parent.claim, shared["arc"], field(stated, "length", float), *modes)
    return BirthCertificate(**shared, birth=birth, parent=parent)


def _arm(record: Record) -> Arm:
    start = optional(record, "index_from", str)
    index = optional(record, "morse_index", int)
    return Arm(range_of(record, "end"), index, None if start is None else fraction(start))
