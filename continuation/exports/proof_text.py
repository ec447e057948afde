"""What is proved of a diagram, as plain text."""

from continuation.diagram.diagram import Diagram
from continuation.exports.proof_table import NOTES, headings, in_tables, proof_columns
from verification.reading.point_sentences import distinctness
from verification.reading.report import Report
from verification.reading.tables import Block, as_text

COLUMNS_IN_A_TABLE = 5


def proofs_text(diagram: Diagram, report: Report, details: bool = False) -> str:
    """The theorem, if there is one, the table of proved solutions, and the gaps."""
    blocks: list[Block] = [diagram.title, *report.of_curves(details)]
    if not report.proofs:
        blocks.append("Nothing in this diagram is proved.")
    name = diagram.problem.parameter_name
    for columns in in_tables(proof_columns(diagram, report), COLUMNS_IN_A_TABLE):
        rows = headings(name, columns).items()
        blocks.append([[heading.text, *(c[key] for c in columns)] for key, heading in rows])
    if report.statement.solutions:
        blocks += [NOTES, *distinctness(report.statement.solutions)]
    return as_text([*blocks, *report.of_gaps(name)]) + "\n"
