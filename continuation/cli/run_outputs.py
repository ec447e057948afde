"""Everything that `henon run` writes beside the diagram."""

from collections.abc import Sequence
from pathlib import Path

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import report_on
from continuation.exports import export
from continuation.exports.latex import write_latex
from continuation.exports.proof_text import proofs_text
from continuation.storage.atomic import replacing
from continuation.views.explorer_page import write_explorer
from continuation.views.files import write_figure
from verification.reading.labels import Refusal
from verification.reading.report import Report


def write_report(
    diagram: Diagram,
    source: Path,
    directory: Path,
    gaps: Sequence[Refusal] = (),
    details: bool = False,
) -> list[Path]:
    """Write the page, figures and tables of the diagram at `source`; return their paths."""
    figures = {directory / f"{kind}.png": kind for kind in ("curves", "tree", "gallery")}
    if diagram.problem.domain is None:
        del figures[directory / "gallery.png"]
    page, text, latex = (directory / name for name in ("explorer.html", "proofs.txt", "proofs.tex"))

    write_explorer(diagram, page, source=str(source))
    for path, kind in figures.items():
        write_figure(diagram, path, kind=kind)
    report = Report([*diagram.proofs, *gaps]) if gaps else report_on(diagram.proofs)
    with replacing(text) as temporary:
        temporary.write_text(proofs_text(diagram, report, details), encoding="utf-8")
    write_latex(diagram, report, latex, details)
    return [page, *figures, text, latex, *export(diagram, "csv", directory / "branches.csv")]
