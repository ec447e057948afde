"""Claims as plain data, and back."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from verification.claims.arcs import Arc, Mode
from verification.claims.box_domain import BoxDomain
from verification.claims.claim import Claim, Effort, Range
from verification.claims.disc_domain import DiscDomain
from verification.claims.formula import parse
from verification.claims.formula_on_box import FormulaEquation
from verification.claims.henon_on_box import Equation, RealPowerEquation
from verification.claims.henon_on_disc import DiscEquation
from verification.claims.protocols import AnyEquation, Domain, Group
from verification.reading.record_fields import (
    array,
    field,
    fraction,
    items,
    optional,
    pair,
    range_of,
)
from verification.refusals import InputError

Record = dict[str, Any]


def _henon(record: Record) -> Equation:
    sides, centre = (tuple(map(fraction, items(record, name, str))) for name in ("sides", "centre"))
    if record.get("equation") == RealPowerEquation.kind:
        return RealPowerEquation(sides, centre, fraction(field(record, "p", str)))
    return Equation(sides, centre, field(record, "p", int))


def _formula(record: Record) -> FormulaEquation:
    ends = (pair({"bounds": each}, "bounds", str) for each in items(record, "bounds", list))
    domain = BoxDomain(tuple((parse(low), parse(high)) for low, high in ends))
    return FormulaEquation(domain, parse(field(record, "formula", str)))


def _on_disc(record: Record) -> DiscEquation:
    return DiscEquation(DiscDomain(fraction(field(record, "radius", str))), field(record, "p", int))


EQUATIONS: dict[str, Callable[[Record], AnyEquation]] = {
    "formula": _formula,
    "henon": _henon,
    "henon-disc": _on_disc,
    "henon-real": _henon,
}
"""By the field `equation` of a claim, which Hénon's on a box may leave out."""


def range_record(l: Range) -> list[str]:
    return [str(end) for end in l]


def group_record(domain: Domain, group: Group) -> list[str]:
    return [domain.motion_code(g) for g in sorted(group)]


def group_from(domain: Domain, codes: list[Any]) -> Group:
    if not all(isinstance(code, str) for code in codes):
        raise InputError("in a certificate, a symmetry must be text")
    return frozenset(map(domain.motion_from, codes))


def claim_record(claim: Claim) -> Record:
    return {
        **claim.equation.record(),
        "l": range_record(claim.l),
        "symmetry": group_record(claim.equation.domain, claim.group),
        "effort": asdict(claim.effort),
        "coefficients": claim.coefficients,
    }


def claim_from(record: Record) -> Claim:
    """Raises NotProved for one that is well formed, but contradicts itself."""
    kind, effort = optional(record, "equation", str) or "henon", field(record, "effort", dict)
    if kind not in EQUATIONS:
        raise InputError(f"a certificate is about the unknown equation {kind!a:.40}")
    equation = EQUATIONS[kind](record)
    return Claim(
        equation,
        range_of(record),
        group_from(equation.domain, items(record, "symmetry", str)),
        array(record, "coefficients"),
        Effort(
            field(effort, "weight_degree", int),
            field(effort, "cutoff", float),
            field(effort, "nodes", int),
            optional(effort, "band", float) or 0.0,
            optional(effort, "uniform", bool) or False,
        ),
    )


def mode_record(mode: Mode | None) -> Record | None:
    return None if mode is None else {"ratio": mode.ratio, "coefficients": mode.coefficients}


def optional_mode(record: Record, name: str) -> Mode | None:
    return None if record.get(name) is None else mode_from(field(record, name, dict))


def mode_from(record: Record) -> Mode:
    return Mode(array(record, "coefficients"), array(record, "ratio"))


def arc_record(arc: Arc) -> Record:
    """Without its claim."""
    return {
        "parameter": arc.parameter,
        "step": float(arc.step),
        "mode": mode_record(arc.mode),
        "guide": mode_record(arc.guide),
    }


def arc_from(claim: Claim, record: Record) -> Arc:
    mode = mode_from(field(record, "mode", dict))
    return Arc(
        claim,
        array(record, "parameter"),
        mode,
        field(record, "step", float),
        optional_mode(record, "guide"),
    )
