"""Turns requests for proofs into jobs, and files the certificates that come back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from verification.bounds.box.cost import MAX_MEMORY, memory_needed

from continuation.jobs.workers import Workers
from continuation.proving.bifurcations import bifurcation_certificate
from continuation.proving.curves import curve_certificates
from continuation.proving.points import point_certificate
from continuation.proving.sheets import Range, Sheet, first_cuts, sheets_of, uncovered
from continuation.proving.tasks import ALL_CORES, Progress, Task, run_tasks
from continuation.proving.translation import exact
from verification import Certificate, check
from verification.reading.chains import broken_joint
from verification.reading.outcomes import Outcome, Proof, Refusal

if TYPE_CHECKING:
    from continuation.diagram.branch import Branch
    from continuation.diagram.diagram import Diagram

MEMORY = {1: 2**29, 2: 2**31, 3: MAX_MEMORY}  # of one job, by dimension
# A gap that begins this near to a birth or a fold, and is no longer than this, is no failure.
TOUCHING = 0.15
LONGEST_EXPECTED_GAP = 0.5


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
    tasks = []
    for sheet in _sheets(diagram, branch):
        low, high = sheet.span
        for l in dict.fromkeys(map(exact, values)):
            radii = [p.certificate.bounds.radius for p in _held(diagram.proofs, sheet, "point", l)]
            is_done = radii and (radius is None or min(radii) <= radius)
            if low <= l <= high and not is_done:
                tasks.append(_task(sheet, "point", (l, l), _point_on, sheet, l, radius))
    for _, outcome in run_tasks(sorted(tasks, key=lambda task: -task.l[0]), workers, progress):
        if isinstance(outcome, Proof):
            diagram.proofs[:] = [p for p in diagram.proofs if _place(p) != _place(outcome)]
            diagram.proofs.append(outcome)
        yield outcome


def prove_along(
    diagram: Diagram,
    *,
    range: Sequence[Fraction | float] | None = None,
    branch: str | None = None,
    workers: Workers = ALL_CORES,
    progress: Progress = None,
) -> Iterator[Outcome]:
    """Prove as much of each branch as is not proved yet. The gaps come last."""
    return along(_sheets(diagram, branch), diagram.proofs, range, workers, progress)


def along(
    sheets: Sequence[Sheet],
    proofs: list[Proof],
    range_: Sequence[Fraction | float] | None,
    workers: Workers,
    progress: Progress,
) -> Iterator[Outcome]:
    def wanted(sheet: Sheet, within: Range) -> list[Range]:
        start, end = map(exact, range_ or within)
        held = (proof.l for proof in _held(proofs, sheet, "curve"))
        return uncovered((max(start, within[0]), min(end, within[1])), held)

    tasks = {
        _task(sheet, "curve", piece, curve_certificates, sheet, piece): sheet
        for sheet in sheets
        for cuts in pairwise(first_cuts(sheet))
        for piece in wanted(sheet, cuts)
    }
    refusals: list[tuple[Task, Refusal]] = []
    # Small l needs the most resolution, and a long job should not be the last to start.
    for task, outcome in run_tasks(sorted(tasks, key=lambda task: task.l), workers, progress):
        if isinstance(outcome, Proof) and (reason := broken_joint(outcome, proofs)):
            outcome = task.refusal(reason, outcome.l)
        if isinstance(outcome, Proof):
            proofs.append(outcome)
            yield outcome
        else:
            refusals.append((task, outcome))
    for sheet in sheets:
        own = [r for task, r in refusals if tasks[task] is sheet]
        yield from (_gap(sheet, gap, own) for gap in wanted(sheet, sheet.span))


def prove_bifurcations(
    diagram: Diagram,
    *,
    branch: str | None = None,
    workers: Workers = ALL_CORES,
    progress: Progress = None,
) -> Iterator[Outcome]:
    """Prove each symmetry-breaking point that lacks a certificate."""
    tasks = []
    for point in diagram.bifurcations:
        if point.kind != "branch" or branch not in (None, point.branch):
            continue
        sheet = min(sheets_of(point.parent), key=lambda sheet: sheet.distance(point.solution))
        l = exact(point.parameter)
        if not _held(diagram.proofs, sheet, "bifurcation", l):
            call = (bifurcation_certificate, point.solution, [m.coefficients for m in point.modes])
            tasks.append(_task(sheet, "bifurcation", (l, l), *call))
    for _, outcome in run_tasks(tasks, workers, progress):
        if isinstance(outcome, Proof):
            diagram.proofs.append(outcome)
        yield outcome


def check_proofs(
    proofs: Sequence[Proof], *, workers: Workers = ALL_CORES, progress: Progress = None
) -> Iterator[Outcome]:
    """Prove each certificate again from its claim, and then the joints of each curve."""
    tasks = []
    for proof in proofs:
        memory = min(memory_needed(proof.certificate.claim), MAX_MEMORY)
        call = (_checked, proof.certificate)
        tasks.append(Task(proof.branch, proof.sheet, proof.kind, proof.l, call, memory))
    answers = dict(run_tasks(tasks, workers, progress))
    passed: list[Proof] = []
    for proof, task in zip(proofs, tasks, strict=True):
        if not isinstance(answers[task], Proof):
            yield answers[task]
        elif reason := broken_joint(proof, passed):
            yield task.refusal(reason)
        else:
            passed.append(proof)
            yield proof


def _gap(sheet: Sheet, gap: Range, refusals: Iterable[Refusal]) -> Refusal:
    """One refusal for a stretch without a proof, with the reason nearest to what is proved."""
    start, end = map(float, gap)
    inside = [r for r in refusals if start <= r.l[0] and r.l[1] <= end]
    near = [
        l
        for l in sheet.singular_points()
        if min(abs(start - l), abs(end - l)) < TOUCHING and end - start < LONGEST_EXPECTED_GAP
    ]
    crashes = [r for r in inside if not r.expected]
    if near and not crashes:
        reason = f"F′ is singular at the bifurcation point or fold at l = {near[0]:.7g}"
        if inside:
            reason += "; " + max(inside, key=lambda r: abs(sum(r.l) / 2 - near[0])).reason
        return Refusal(sheet.branch.name, "curve", (start, end), reason, expected=True)
    reason = min(crashes or inside, key=lambda r: r.l).reason
    return Refusal(sheet.branch.name, "curve", (start, end), reason)


def _sheets(diagram: Diagram, name: str | None) -> list[Sheet]:
    branches: Sequence[Branch] = diagram.branches if name is None else [diagram.branch(name)]
    return [sheet for branch in branches for sheet in sheets_of(branch)]


def _held(proofs: list[Proof], sheet: Sheet, kind: str, l: Fraction | None = None) -> list[Proof]:
    return [
        proof
        for proof in proofs
        if (proof.branch, proof.sheet, proof.kind) == (sheet.branch.name, sheet.number, kind)
        and (l is None or proof.l[0] <= l <= proof.l[1])
    ]


def _place(proof: Proof) -> tuple[Any, ...]:
    return proof.branch, proof.sheet, proof.kind, proof.l


def _task(sheet: Sheet, kind: str, l: Range, *call: Any) -> Task:
    memory = MEMORY[sheet.branch.problem.box.dimension]
    return Task(sheet.branch.name, sheet.number, kind, l, call, memory)


def _point_on(sheet: Sheet, l: Fraction, radius: float | None) -> Certificate:
    return point_certificate(sheet.at(float(l)), l, radius)


def _checked(certificate: Certificate) -> Certificate:
    check(certificate)
    return certificate
