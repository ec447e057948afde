"""Everything that `henon run` writes beside the diagram."""

from pathlib import Path

from continuation.diagram.diagram import Diagram
from continuation.exports import export
from continuation.exports.latex import write_latex
from continuation.exports.proof_text import proofs_text
from continuation.storage.atomic import replacing
from continuation.views.explorer_page import write_explorer
from continuation.views.files import write_figure


def write_report(diagram: Diagram, source: Path, directory: Path) -> list[Path]:
    """Write the page, figures and tables of the diagram at `source`; return their paths."""
    figures = {directory / f"{kind}.png": kind for kind in ("curves", "tree", "gallery")}
    if diagram.problem.domain is None:
        del figures[directory / "gallery.png"]
    page, text, latex = (directory / name for name in ("explorer.html", "proofs.txt", "proofs.tex"))

    write_explorer(diagram, page, source=str(source))
    for path, kind in figures.items():
        write_figure(diagram, path, kind=kind)
    with replacing(text) as temporary:
        temporary.write_text(proofs_text(diagram), encoding="utf-8")
    write_latex(diagram, diagram.proofs, latex)
    return [page, *figures, text, latex, *export(diagram, "csv", directory / "branches.csv")]
