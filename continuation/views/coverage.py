"""Where on a drawn curve the proofs lie. Nothing is marked that the proofs' report does not state.

Past a fold several solutions share one l. A proof is put on the sheet whose norm it has, and
on none if that cannot be told.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from continuation.diagram.selection import Row, point_proofs, report_on
from continuation.views.smooth_curves import SAME_NORM
from verification.reading.rows import curve_row, special_row

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram
    from continuation.views.smooth_curves import Curve
    from verification.reading.chains import Sheet
    from verification.reading.labels import Labelled
    from verification.reading.statement import Special


class ProvedPoint(NamedTuple):
    position: float
    row: Row
    proof: Labelled


class ProvedRange(NamedTuple):
    start: float
    stop: float
    sheet: tuple[int, int]
    row: Row


@dataclass
class Coverage:
    points: list[ProvedPoint] = field(default_factory=list)
    ranges: list[ProvedRange] = field(default_factory=list)
    # Branch points and folds, by the index of the stored point.
    bifurcations: dict[int, Row] = field(default_factory=dict)


def coverage(diagram: Diagram, curve: Curve) -> Coverage:
    """What is proved on one branch."""
    found, name, statement = Coverage(), curve.branch.name, report_on(diagram.proofs).statement
    for proof, row in point_proofs(p for p in statement.solutions if p.branch == name):
        if sheet := curve.sheet_through(row["l"], sum(row["h1_norm"]) / 2):
            found.points.append(ProvedPoint(curve.locate(row["l"], sheet), row, proof))
    for proved in (each for each in statement.curves if each.branch == name):
        row = curve_row(statement, proved)
        for part, own in zip(proved.sheets, row["sheets"], strict=True):
            if sheet := curve.sheet_through(*own["through"]):
                found.ranges.append(ProvedRange(*_ends(curve, sheet, part), sheet, row | own))
    for point in (each for each in statement.points if each.proof.branch == name):
        row = special_row(point)
        if (index := _place(curve, point, row)) is not None:
            found.bifurcations[index] = row
    return found


def _ends(curve: Curve, sheet: tuple[int, int], proved: Sheet) -> tuple[float, float]:
    """A range that is proved to begin at a birth or a fold is drawn from that very point."""
    ends = [curve.locate(float(end), sheet) for end in proved.l]
    ends = [round(end) if abs(end - round(end)) < 1e-9 else end for end in ends]  # leave no sliver
    for cap in proved.caps:
        (low, high), side = cap.proof.certificate.claim.l, 0 if cap.is_forward else 1
        slack = cap.point[1] - cap.point[0] + (high - low) / 1000
        near = [
            index
            for index, point in curve.special.items()
            if sheet[0] <= index <= sheet[1] and abs(point.parameter - proved.l[side]) <= slack
        ]
        if len(near) == 1:
            ends[side] = near[0]
    return min(ends), max(ends)


def _place(curve: Curve, point: Special, row: Row) -> int | None:
    """The one computed point that the proof can be about. Its l has an error, which the tight
    enclosure need not hold, so it is looked for in the whole range of the claim.
    """
    (low, high), (l, norm) = point.proof.certificate.claim.l, row["through"]
    sheet = curve.sheet_through(l, norm)

    def is_on_it(index: int) -> bool:
        if point.is_fold:
            return bool(abs(curve.branch.h1_norm[index] - norm) <= SAME_NORM * norm)
        return sheet is not None and sheet[0] <= index <= sheet[1]

    inside = [
        index
        for index, computed in curve.special.items()
        if (computed.branch, computed.kind) == (curve.branch.name, row["kind"])
        and low <= computed.parameter <= high
        and is_on_it(index)
    ]
    return inside[0] if len(inside) == 1 else None
