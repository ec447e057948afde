"""All that a run has to say of its proofs: the statement, and the refusals beside it."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from os import PathLike

from verification.claims.formula import typeset_name
from verification.reading.certificate_file import read_certificates
from verification.reading.labels import Refusal
from verification.reading.outcomes import Outcome, Proof
from verification.reading.point_sentences import distinctness, point_statement
from verification.reading.rows import Row, statement_rows
from verification.reading.sentences import describe, theorem_blocks
from verification.reading.statement import Statement
from verification.reading.tables import Block, as_html, as_latex, as_text
from verification.refusals import NotProved
from verification.theorems.proofs import check


class Report:
    """`proofs` are those that the statement rests on, and `gaps` what is not proved."""

    def __init__(self, outcomes: Iterable[Outcome]) -> None:
        given = sorted(outcomes, key=lambda each: (each.kind, float(each.l[0]), each.branch))
        self.statement = Statement(each for each in given if isinstance(each, Proof))
        self.proofs, self.count = self.statement.proofs, len(given)
        self.refusals = [each for each in given if isinstance(each, Refusal)]
        self.gaps = [*self.refusals, *self.statement.faults]
        self.failures = [gap for gap in self.gaps if not gap.expected]

    @property
    def connected(self) -> bool:
        """Whether the curves are proved to form one connected set, and no gap is left."""
        return self.statement.connected and all(gap.kind == "point" for gap in self.gaps)

    def rows(self, kinds: Collection[str] | None = None) -> Row:
        """`unchecked` counts the certificates that were only read from a file."""
        unchecked = sum(not proof.checked for proof in self.proofs)
        whole = {"connected": self.connected, "unchecked": unchecked}
        return statement_rows(self.statement, self.refusals, kinds) | whole

    def of_solutions(self) -> list[Block]:
        solutions = self.statement.solutions
        return [*map(point_statement, solutions), *distinctness(solutions)]

    def of_curves(self, details: bool = False) -> list[Block]:
        blocks = theorem_blocks(self.statement, details=details)
        heading = (
            "Theorem, if the stored certificates are true."
            if self.statement.unchecked
            else "Theorem."
        )
        return [heading, *blocks] if blocks else []

    def of_gaps(self, parameter: str | None = None) -> list[Block]:
        names = (proof.certificate.claim.equation.parameter_name for proof in self.proofs)
        name = typeset_name(parameter or next(names, "l"), "unicode")
        return [f"Not proved: {describe(gap, name)}" for gap in self.gaps]

    def blocks(self, details: bool = False) -> list[Block]:
        return [*self.of_solutions(), *self.of_curves(details), *self.of_gaps()]

    def latex(self, details: bool = False) -> str:
        """The theorem on the curves, or nothing if there are none."""
        blocks = theorem_blocks(self.statement, latex=True, details=details)
        return "\n".join([r"\begin{theorem}", as_latex(blocks), r"\end{theorem}"]) if blocks else ""

    def text(self, details: bool = False, latex: bool = False) -> str:
        return self.latex(details) if latex else as_text(self.blocks(details))

    def tally(self) -> str:
        noun = "certificate" if self.count == 1 else "certificates"
        return f"Proved again: {len(self.proofs)} of {self.count} {noun}."

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return as_html(self.blocks())


def checked(outcome: Outcome) -> Outcome:
    """The proof once it is proved again, or why it is not."""
    if isinstance(outcome, Refusal):
        return outcome
    try:
        check(outcome.certificate)
    except NotProved as refusal:
        return outcome.refused(str(refusal))
    return replace(outcome, checked=True)


def check_file(path: str | PathLike[str]) -> Report:
    """Raises InputError for a file that is not well formed."""
    return Report(map(checked, read_certificates(path)))
