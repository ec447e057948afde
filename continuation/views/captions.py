"""What the page says of one point of a branch: what it is, what is proved, how to prove more."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from verification.arithmetic.rounding import round_up
from verification.claims.formula import typeset_name
from verification.reading.labels import inert
from verification.reading.point_sentences import STORED, point_statement
from verification.reading.words import listed

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation
    from continuation.diagram.selection import Row
    from continuation.views.coverage import Coverage
    from continuation.views.smooth_curves import Curve
    from continuation.views.stops import Stop


class Verdict(NamedTuple):
    proved: bool
    heading: str
    sentences: list[str]
    commands: list[tuple[str, str]]  # (what it would prove, the command)


def verdict(
    stop: Stop,
    curve: Curve,
    proved: dict[str, tuple[Curve, Coverage]],
    source: str,
    unprovable: str | None,
) -> Verdict:
    """What is proved at a stop. `proved` holds every branch, since a birth lies on the parent."""
    if unprovable:
        return Verdict(False, "Computed, not proved", [_sentence(unprovable)], [])
    name, value = curve.branch.name, stop.solution.parameter
    l = typeset_name(curve.branch.problem.parameter_name, "unicode")
    rows = [
        found.row
        for found in proved[name][1].ranges
        if found.sheet[0] <= stop.position <= found.sheet[1]
        and found.row["l"][0] <= value <= found.row["l"][1]
    ]
    along = [_range_sentence(row, l, value) for row in rows]
    if stop.proved:
        heading = f"Proved at {l} = {stop.proved.row['l_exact']}"
        return Verdict(True, heading, [point_statement(stop.proved.proof), *along], [])
    if stop.bifurcation:
        return _bifurcation_verdict(stop.bifurcation, l, proved, along, source)
    if along:
        return Verdict(True, "On a proved curve", along, [])
    sheet = next(sheet for sheet in curve.sheets if sheet[0] <= stop.position <= sheet[1])
    low, high = curve.span(sheet)
    at = f"{value:.7g}" if low <= float(f"{value:.7g}") <= high else repr(float(value))
    commands = [
        ("To prove this solution", _command(source, f"--at {at}", name)),
        ("To prove the branch", _command(source, "--along", name)),
    ]
    return Verdict(False, "Computed, not proved yet", [], commands)


def bifurcation_note(point: Bifurcation) -> str:
    """What was computed at a bifurcation point or a fold."""
    if point.kind == "fold":
        return "Fold: the branch turns back here."
    kind = {1: "Simple", 2: "Double", 3: "Triple"}.get(point.multiplicity)
    noun = f"{kind} branch point" if kind else f"Branch point of multiplicity {point.multiplicity}"
    children = f"; it leads to {', '.join(point.children)}" if point.children else ""
    return f"{noun} on {point.branch}{children}."


def _bifurcation_verdict(
    point: Bifurcation,
    l: str,
    proved: dict[str, tuple[Curve, Coverage]],
    along: list[str],
    source: str,
) -> Verdict:
    noun = "Fold" if point.kind == "fold" else "Bifurcation"
    parent, found = proved[point.branch]
    for index, row in found.bifurcations.items():
        if parent.special[index] is point:
            sentences = STORED * (not row["checked"]) + " ".join(_point_sentences(point, row, l))
            return Verdict(True, f"{noun} proved", [sentences], [])
    command = (f"To prove the {noun.lower()}", _command(source, "--bifurcations", point.branch))
    return Verdict(False, f"{noun} computed, not proved yet", along, [command])


def _point_sentences(point: Bifurcation, row: Row, l: str) -> Iterator[str]:
    branch, where = f"“{inert(point.branch)}”", f"at some {l} in {_interval(row['l'])}"
    before, after = row["morse_index"]
    if row["kind"] == "fold":
        yield f"{branch} turns back {where}."
    else:
        yield f"Solutions bifurcate from {branch} {where}."
        yield f"That branch has Morse index {before} at the start and {after} at the end."
    if row["unique"]:
        apart = ", but for ∂u/∂θ," * bool(point.solution.nullity)
        yield f"F′ is singular{apart} at exactly one point of the curve there."
    born = {child["branch"]: child["direction"] for child in row["children"]}
    for name, direction in born.items():
        way = "both ways" if direction == "both" else direction
        yield f"“{inert(name)}” starts at that point, and runs {way} in {l}."
    if others := [f"“{inert(name)}”" for name in point.children if name not in born]:
        verb = "starts" if len(others) == 1 else "start"
        yield f"That {listed(others)} {verb} here is computed, not proved."


def _range_sentence(row: Row, l: str, value: float) -> str:
    indices = [
        f"Its Morse index is {part['index']} for every {l} in {_interval(part['l'])}."
        for part in row["morse_index"]
        if part["l"][0] <= value <= part["l"][1]
    ]
    radius = round_up(Fraction(repr(row["radius"])), 2)
    return (
        f"{STORED * (not row['checked'])}For every {l} in {_interval(row['l'])} there is a "
        f"{'positive ' * bool(row['positive'])}solution within {radius} of the certificates' û, "
        "in the norm ‖∇u‖, and these form a continuous curve. "
        + (indices[0] if indices else f"Its Morse index is not proved at this {l}.")
    )


def _interval(ends: list[float]) -> str:
    """All the digits of the report: rounding either end would change the statement."""
    return "[" + ", ".join(repr(float(end)).removesuffix(".0") for end in ends) + "]"


def _command(source: str, options: str, branch: str) -> str:
    file = shlex.quote(f"./{source}" if source.startswith("-") else source)
    joint = "=" if branch.startswith("-") else " "
    return f"henon verify {file} {options} --branch{joint}{shlex.quote(branch)}"


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:].rstrip(".") + "."
