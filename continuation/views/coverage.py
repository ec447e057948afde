"""Where on a drawn curve the proofs lie. Nothing is marked that the proofs' report does not state.

Past a fold several solutions share one l. A proof is put on the sheet whose norm it has, and
on none if that cannot be told.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from continuation.diagram.selection import Row, point_proofs
from verification.reading.rows import bifurcation_rows, branch_rows

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram
    from continuation.views.smooth_curves import Curve
    from verification.reading.outcomes import Proof


class ProvedPoint(NamedTuple):
    position: float
    row: Row
    proof: Proof


class ProvedRange(NamedTuple):
    start: float
    stop: float
    sheet: tuple[int, int]
    row: Row


@dataclass
class Coverage:
    points: list[ProvedPoint] = field(default_factory=list)
    ranges: list[ProvedRange] = field(default_factory=list)
    # By the index of the stored point whose l lies in the proved interval.
    bifurcations: dict[int, Row] = field(default_factory=dict)


def coverage(diagram: Diagram, curve: Curve) -> Coverage:
    """What is proved on one branch."""
    found = Coverage()
    proofs = [proof for proof in diagram.proofs if proof.branch == curve.branch.name]
    for proof, row in point_proofs(proofs):
        if sheet := curve.sheet_through(row["l"], sum(row["h1_norm"]) / 2):
            found.points.append(ProvedPoint(curve.locate(row["l"], sheet), row, proof))
    for row in branch_rows(proofs):
        if row["proved"] and (sheet := curve.sheet_through(*row["through"])):
            start, stop = sorted(curve.locate(end, sheet) for end in row["l"])
            found.ranges.append(ProvedRange(start, stop, sheet, row))
    for row in bifurcation_rows(proofs):
        if row["proved"] and (sheet := curve.sheet_through(*row["through"])):
            inside = [
                index
                for index, point in curve.special.items()
                if (point.branch, point.kind) == (curve.branch.name, "branch")
                and sheet[0] <= index <= sheet[1]
                and row["l"][0] <= point.parameter <= row["l"][1]
            ]
            if len(inside) == 1:  # the proof is of one bifurcation, and does not say which
                found.bifurcations[inside[0]] = row
    return found
