"""The jobs that prove a diagram's special points: crossings, births and folds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from continuation.proving.bifurcations import BranchPoint, bifurcation_certificate
from continuation.proving.births import birth_certificate
from continuation.proving.folds import fold_certificate
from continuation.proving.holdings import Holdings
from continuation.proving.sheets import Sheet, places
from continuation.proving.tasks import Task
from continuation.proving.translation import exact
from verification.reading.outcomes import Proof

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation


def special_tasks(
    point: Bifurcation, sheets: Sequence[Sheet], proofs: Sequence[Proof]
) -> Iterator[Task]:
    """For the point and its children, as far as they are among the sheets and are not proved."""
    l = (exact(point.parameter),) * 2
    for sheet in sheets:
        if Holdings(sheet, proofs).encloses(point.parameter):
            continue
        if sheet.branch.name in point.children:
            for k in set(places(sheet.branch, point)) & {sheet.first, sheet.last}:
                child = sheet.branch.solutions[k + 1 if k == sheet.first else k - 1]
                call = BranchPoint.of(point), child, _reach(sheet, point.parameter)
                yield Task.on(sheet, "birth", l, birth_certificate, *call)
    own = [sheet for sheet in sheets if sheet.branch is point.parent and sheet.holds(point)]
    if own and not Holdings(own[0], proofs).encloses(point.parameter):
        yield own_task(point, own)


def own_task(point: Bifurcation, sheets: Sequence[Sheet]) -> Task:
    """For the point itself, which lies on these sheets."""
    l, first = (exact(point.parameter),) * 2, sheets[0]
    if point.kind != "fold":
        return Task.on(first, "bifurcation", l, bifurcation_certificate, BranchPoint.of(point))
    before = first.branch.solutions[max(places(first.branch, point)[0] - 1, 0)]
    room = min(np.ptp(first.branch.parameter), *(_reach(s, point.parameter) for s in sheets))
    call = point.solution, point.modes[0].coefficients, before, float(room)
    return Task.on(first, "fold", l, fold_certificate, *call)


def _reach(sheet: Sheet, l: float) -> float:
    """The distance to the sheet's next singular point."""
    distances = (abs(other - l) for other in (*sheet.crossings, *sheet.singular_points))
    return min((d for d in distances if d > 1e-7 * abs(l)), default=np.inf)
