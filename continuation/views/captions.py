"""What the page says of one point of a branch: what it is, what is proved, how to prove more."""

from __future__ import annotations

import shlex
from typing import TYPE_CHECKING, NamedTuple

from verification.reading.rows import point_statement, round_up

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
    rows = [
        found.row
        for found in proved[name][1].ranges
        if found.sheet[0] <= stop.position <= found.sheet[1]
        and found.row["l"][0] <= value <= found.row["l"][1]
    ]
    along = [sentence for row in rows for sentence in _range_sentences(row, value)]
    if stop.proved:
        heading = f"Proved at l = {stop.proved.row['l_exact']}"
        return Verdict(True, heading, [point_statement(stop.proved.proof), *along], [])
    if stop.bifurcation:
        return _bifurcation_verdict(stop.bifurcation, proved, along, source)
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
    point: Bifurcation, proved: dict[str, tuple[Curve, Coverage]], along: list[str], source: str
) -> Verdict:
    if point.kind == "fold":
        reason = "The linearisation is singular at a fold: only solutions beside it can be proved."
        return Verdict(False, "Computed, not proved", [reason], [])
    parent, found = proved[point.branch]
    for index, row in found.bifurcations.items():
        if parent.special[index] is point:
            before, after = row["morse_index"]
            sentences = [
                f"Solutions bifurcate from {point.branch} at some l in {_interval(row['l'])}."
                f" That branch has Morse index {before} at the start and {after} at the end.",
                "That the branches drawn from here are those solutions is computed, not proved.",
            ]
            return Verdict(True, "Bifurcation proved", sentences + along, [])
    command = ("To prove the bifurcation", _command(source, "--bifurcations", point.branch))
    return Verdict(False, "Bifurcation computed, not proved yet", along, [command])


def _range_sentences(row: Row, value: float) -> list[str]:
    indices = [
        f"Its Morse index is {part['index']} for every l in {_interval(part['l'])}."
        for part in row["morse_index"]
        if part["l"][0] <= value <= part["l"][1]
    ]
    return [
        f"For every l in {_interval(row['l'])} there is a {'positive ' * bool(row['positive'])}"
        f"solution within {round_up(row['radius'], 2)} of the certificates' û, in the norm ‖∇u‖, "
        "and these form a continuous curve. "
        + (indices[0] if indices else "Its Morse index is not proved at this l.")
    ]


def _interval(ends: list[float]) -> str:
    """All the digits of the report: rounding either end would change the statement."""
    return "[" + ", ".join(repr(float(end)).removesuffix(".0") for end in ends) + "]"


def _command(source: str, options: str, branch: str) -> str:
    file = shlex.quote(f"./{source}" if source.startswith("-") else source)
    joint = "=" if branch.startswith("-") else " "
    return f"henon verify {file} {options} --branch{joint}{shlex.quote(branch)}"


def _sentence(text: str) -> str:
    return text[0].upper() + text[1:].rstrip(".") + "."
