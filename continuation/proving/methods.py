"""What `prove()` does on a solution, a branch, a special point and a diagram."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from continuation.jobs.workers import Workers
from continuation.proving.dispatch import Campaign, prove_diagram
from continuation.proving.points import point_certificate
from continuation.proving.sheets import sheets_of
from continuation.proving.special_tasks import own_task
from continuation.proving.translation import exact, translator_of
from verification.reading.outcomes import Proof, Refusal
from verification.reading.report import Report

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation, Branch
    from continuation.diagram.diagram import Diagram
    from continuation.diagram.solution import Solution


def prove_solution(solution: Solution, radius: float | None, jobs: int | None) -> Proof:
    """Raises NotProved. The proof is at the fraction asked for, or the decimal that prints."""
    Workers(jobs)
    translator_of(solution.problem)
    l = solution.exact_parameter or exact(solution.parameter)
    return Proof(solution.branch, point_certificate(solution, l, radius), checked=True)


def prove_bifurcation(point: Bifurcation, jobs: int | None) -> Proof:
    """Raises NotProved."""
    Workers(jobs)
    translator_of(point.parent.problem)
    task = own_task(point, [sheet for sheet in sheets_of(point.parent) if sheet.holds(point)])
    function, *arguments = task.call
    return Proof(point.branch, function(*arguments), task.sheet, checked=True)


def prove_branch(
    branch: Branch, range: Sequence[float | Fraction] | None, jobs: int | None
) -> Report:
    """Raises NotProved only if the problem is not one that proofs cover."""
    translator_of(branch.problem)
    report = Report(Campaign(sheets_of(branch), [], range, Workers(jobs)).run([], True, None))
    report.proofs.sort(key=lambda proof: (proof.sheet, proof.l))
    return report


def prove_whole(diagram: Diagram, jobs: int | None) -> Report:
    """Raises NotProved only if the problem is not one that proofs cover."""
    translator_of(diagram.problem)
    gaps = [
        gap for gap in prove_diagram(diagram, workers=Workers(jobs)) if isinstance(gap, Refusal)
    ]
    return Report([*(proof for proof in diagram.proofs if proof.kind != "point"), *gaps])
