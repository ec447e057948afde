"""What `prove()` does on a solution, a branch and a bifurcation point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING

from continuation.proving.bifurcations import bifurcation_certificate
from continuation.proving.dispatch import along
from continuation.proving.points import point_certificate
from continuation.proving.sheets import sheets_of
from continuation.proving.tasks import ALL_CORES
from continuation.proving.translation import equation_of, exact
from verification.reading.outcomes import Proof, Refusal
from verification.reading.rows import theorem

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation, Branch
    from continuation.diagram.solution import Solution


@dataclass(frozen=True, repr=False)
class BranchProof:
    """The proved pieces of a branch, and the gaps that are left."""

    proofs: list[Proof]
    gaps: list[Refusal]

    def __repr__(self) -> str:
        return "\n".join(self._paragraphs())

    def _repr_html_(self) -> str:
        return "".join(f"<p>{escape(paragraph)}</p>" for paragraph in self._paragraphs())

    def _paragraphs(self) -> list[str]:
        gaps = [f"Not proved for l in [{g.l[0]:g}, {g.l[1]:g}]: {g.reason}." for g in self.gaps]
        return theorem(self.proofs) + gaps


def prove_solution(solution: Solution, radius: float | None = None) -> Proof:
    """Raises NotProved. The proof is at the decimal that prints for the solution's l."""
    equation_of(solution.problem)
    return Proof(solution.branch, point_certificate(solution, exact(solution.parameter), radius))


def prove_branch(branch: Branch, range: Sequence[float | Fraction] | None = None) -> BranchProof:
    """Raises NotProved only if the problem is not one that proofs cover."""
    equation_of(branch.problem)
    proofs: list[Proof] = []
    outcomes = list(along(sheets_of(branch), proofs, range, ALL_CORES, None))
    gaps = [outcome for outcome in outcomes if isinstance(outcome, Refusal)]
    return BranchProof(sorted(proofs, key=lambda proof: (proof.sheet, proof.l)), gaps)


def prove_bifurcation(point: Bifurcation) -> Proof:
    """Raises NotProved."""
    kernel = [mode.coefficients for mode in point.modes]
    return Proof(point.branch, bifurcation_certificate(point.solution, kernel))
