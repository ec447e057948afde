"""Turns requests for proofs into jobs, and files the certificates that come back."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from continuation.diagram.aligning import aligned
from continuation.jobs.workers import Workers
from continuation.proving.curves import CurveProver
from continuation.proving.holdings import Holdings
from continuation.proving.points import point_certificate
from continuation.proving.sheets import Sheet, sheets_of
from continuation.proving.special_tasks import special_tasks
from continuation.proving.tasks import ALL_CORES, Progress, Task, run_tasks
from continuation.proving.translation import exact
from verification import Certificate, check
from verification.arithmetic.environment import rigorous
from verification.bounds.cost import MAX_MEMORY
from verification.bounds.models import model_of
from verification.claims.claim import Range
from verification.reading.chains import broken_joint, is_unique
from verification.reading.outcomes import Outcome, Proof, Refusal
from verification.reading.statement import Statement
from verification.theorems.arc_certificates import AnyCertificate

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation
    from continuation.diagram.diagram import Diagram

FIRST_SHARE = 0.75  # of the work, that is done before the special points are known


def prove_points(
    diagram: Diagram,
    values: Sequence[Fraction],
    *,
    branch: str | None = None,
    radius: float | None = None,
    workers: Workers = ALL_CORES,
    progress: Progress = None,
) -> Iterator[Outcome]:
    """Prove every solution at these l that lacks a certificate, or one of this radius."""
    tasks = [
        Task.on(sheet, "point", (l, l), _point_on, sheet.about(float(l)), l, radius)
        for sheet in _sheets(diagram, branch)
        for l in dict.fromkeys(map(exact, values))
        if sheet.span[0] <= l <= sheet.span[1]
        and not Holdings(sheet, diagram.proofs).has_point(l, radius)
    ]
    for _, outcome in run_tasks(sorted(tasks, key=lambda task: -task.l[0]), workers, progress):
        if isinstance(outcome, Proof):
            diagram.proofs[:] = [p for p in diagram.proofs if _place(p) != _place(outcome)]
            diagram.proofs.append(outcome)
        yield outcome


def prove_diagram(
    diagram: Diagram,
    *,
    curves: bool = True,
    points: bool = True,
    range: Sequence[Fraction | float] | None = None,
    branch: str | None = None,
    workers: Workers = ALL_CORES,
    progress: Progress = None,
) -> Iterator[Outcome]:
    """Prove the curves, and the special points with their births, that lack certificates.

    The gaps come last.
    """
    diagram = aligned(diagram)
    campaign = Campaign(_sheets(diagram, branch), diagram.proofs, range, workers)
    return campaign.run(diagram.bifurcations if points else [], curves, progress)


class Campaign:
    """The pieces next to a special point wait for its proof, which says where they must start."""

    def __init__(
        self,
        sheets: Sequence[Sheet],
        proofs: list[Proof],
        range_: Sequence[Fraction | float] | None,
        workers: Workers,
    ) -> None:
        self._sheets, self._proofs, self._workers = sheets, proofs, workers
        ends = [end for sheet in sheets for end in sheet.span] or [Fraction(0)]
        start, end = map(exact, range_ or (min(ends), max(ends)))
        self._range = start, end
        self._tried: dict[Task, Sheet] = {}
        self._refusals: dict[Sheet, list[Refusal]] = {sheet: [] for sheet in sheets}

    def run(
        self, points: Sequence[Bifurcation], curves: bool, progress: Progress
    ) -> Iterator[Outcome]:
        points = [p for p in points if self._range[0] <= exact(p.parameter) <= self._range[1]]
        first = [task for p in points for task in special_tasks(p, self._sheets, self._proofs)]
        if first:
            remote = self._pieces(with_index=False, only_remote=True) if curves else []
            share = FIRST_SHARE if curves else 1
            yield from self._filed([*first, *remote], _part(progress, 0, share))
        if curves:
            rest = self._pieces(with_index=bool(points), only_remote=False)
            yield from self._filed(rest, _part(progress, FIRST_SHARE * bool(first), 1))
            for sheet, refusals in self._refusals.items():
                yield from Holdings(sheet, self._proofs).gaps(self._range, refusals)
        if points:
            yield from self._orphans()

    def _pieces(self, with_index: bool, only_remote: bool) -> list[Task]:
        """Small l needs the most resolution, and a long job should not be the last to start."""
        tasks = []
        for sheet in self._sheets:
            held = Holdings(sheet, self._proofs)
            prover = CurveProver(sheet, held.open_points())
            for piece in held.wanted(self._range, with_index):
                if (held.is_remote(piece) or not only_remote) and not self._was_tried(sheet, piece):
                    tasks.append(task := Task.on(sheet, "curve", piece, prover.certificates, piece))
                    self._tried[task] = sheet
        return sorted(tasks, key=lambda task: task.l)

    def _was_tried(self, sheet: Sheet, piece: Range) -> bool:
        ranges = (task.l for task, own in self._tried.items() if own is sheet)
        return any(start <= piece[0] and piece[1] <= end for start, end in ranges)

    def _filed(self, tasks: Sequence[Task], progress: Progress) -> Iterator[Outcome]:
        for task, outcome in run_tasks(tasks, self._workers, progress):
            if isinstance(outcome, Proof) and (reason := broken_joint(outcome, self._proofs)):
                outcome = task.refusal(reason, outcome.l)
            if isinstance(outcome, Refusal) and task in self._tried:
                self._refusals[self._tried[task]].append(outcome)
            elif isinstance(outcome, Refusal):
                yield outcome
            elif self._is_new(task, outcome):
                self._proofs.append(outcome)
                yield outcome

    def _is_new(self, task: Task, proof: Proof) -> bool:
        """A second try at a Morse index, or at a point's uniqueness, may find no more."""
        if task in self._tried:
            return Holdings(self._tried[task], self._proofs).gains_from(proof)
        held = (p for p in self._proofs if _place(p)[:3] == _place(proof)[:3])
        is_repeated = any(p.l[0] <= task.l[0] <= p.l[1] for p in held)
        return is_unique(proof) or proof.kind != "bifurcation" or not is_repeated

    def _orphans(self) -> Iterator[Refusal]:
        """Births that are proved, but not to be at the one singular point of a parent's range."""
        if len({sheet.branch for sheet in self._sheets}) > 1:
            statement = Statement(p for p in self._proofs if p.kind in ("bifurcation", "birth"))
            linked = {cap.proof for point in statement.points for _, cap in point.children}
            reason = "it is not joined to its parent, whose point is not shown to be the only one"
            births = (p for p in statement.proofs if p.kind == "birth" and p not in linked)
            yield from (birth.refused(reason) for birth in births)


def _part(progress: Progress, start: float, end: float) -> Progress:
    if progress is None:
        return None
    return lambda done, text: progress(start + done * (end - start), text)


def check_proofs(
    proofs: Sequence[Proof], *, workers: Workers = ALL_CORES, progress: Progress = None
) -> Iterator[Outcome]:
    """Prove each certificate again from its claim. A `Statement` of them proves their joints."""
    tasks = [
        Task(p.branch, p.sheet, p.kind, p.l, (_checked, p.certificate), _memory(p.certificate))
        for p in proofs
    ]
    answers = dict(run_tasks(sorted(tasks, key=lambda task: -task.memory), workers, progress))
    return (answers[task] for task in tasks)


@rigorous
def _memory(certificate: AnyCertificate) -> int:
    return min(model_of(certificate.claim).cost().memory, MAX_MEMORY)


def _sheets(diagram: Diagram, name: str | None) -> list[Sheet]:
    branches = diagram.branches if name is None else [diagram.branch(name)]
    return [sheet for branch in branches for sheet in sheets_of(branch, diagram.bifurcations)]


def _place(proof: Proof) -> tuple[str, int, str, Range]:
    return proof.branch, proof.sheet, proof.kind, proof.l


def _point_on(sheet: Sheet, l: Fraction, radius: float | None) -> Certificate:
    return point_certificate(sheet.at(float(l)), l, radius)


def _checked(certificate: AnyCertificate) -> AnyCertificate:
    check(certificate)
    return certificate
