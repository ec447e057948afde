"""A diagram at the prompt and in a notebook."""

from __future__ import annotations

import base64
import html
import io
from collections import Counter
from typing import TYPE_CHECKING

from verification.reading.tables import Table, aligned

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram

CELL_STYLE = "text-align:left;padding:0.2em 0.6em"


def diagram_text(diagram: Diagram) -> str:
    tables = [aligned(table) for table in _tables(diagram)]
    notes = [f"Note: {note}" for note in diagram.notes]
    return "\n\n".join([f"{diagram.title}\n{_summary(diagram)}", *tables, *notes])


def diagram_html(diagram: Diagram) -> str:
    heading = f"<p><b>{_inert(diagram.title)}</b><br>{_inert(_summary(diagram))}</p>"
    heading += "".join(f"<p><b>Note:</b> {_inert(note)}</p>" for note in diagram.notes)
    tables = "".join(map(_html_table, _tables(diagram)))
    row = "display:flex;flex-wrap:wrap;gap:1em;align-items:flex-start"
    return f'<div>{heading}<div style="{row}">{_image(diagram)}<div>{tables}</div></div></div>'


def _summary(diagram: Diagram) -> str:
    low, high = diagram.range
    parts = [f"{diagram.problem.parameter_name} from {low:g} to {high:g}"]
    if not diagram.complete:
        parts.append("unfinished")
    kinds = Counter(proof.kind for proof in diagram.proofs)
    counts = ", ".join(f"{count} {kind}" for kind, count in kinds.items())
    parts.append(f"certificates: {counts}" if counts else "nothing proved")
    return "; ".join(parts)


def _tables(diagram: Diagram) -> list[Table]:
    name = diagram.problem.parameter_name
    branches = [
        [
            branch.name,
            branch.symmetry,
            branch.parent or "",
            f"{branch.parameter.min():.6g} to {branch.parameter.max():.6g}",
            str(branch.copies or "a continuum"),
        ]
        for branch in diagram.branches
        if branch.solutions
    ]
    points = [
        [f"{p.parameter:.8g}", p.kind, str(p.multiplicity), p.branch, ", ".join(p.children)]
        for p in diagram.bifurcations
    ]
    tables = [
        [["branch", "symmetry", "parent", name, "copies"], *branches],
        [[name, "kind", "multiplicity", "on", "children"], *points],
    ]
    return [table for table in tables if len(table) > 1]


def _html_table(table: Table) -> str:
    rows = [
        "".join(f'<{tag} style="{CELL_STYLE}">{_inert(cell)}</{tag}>' for cell in row)
        for row, tag in zip(table, ["th", *["td"] * len(table)], strict=False)
    ]
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _inert(text: str) -> str:
    """Text that is read neither as HTML nor, by the notebook, as mathematics."""
    return html.escape(text).replace("$", "<span>$</span>")


def _image(diagram: Diagram) -> str:
    if not any(branch.solutions for branch in diagram.branches):
        return ""
    from continuation.views.files import render_figure

    image = io.BytesIO()
    render_figure(diagram, image, "png", "curves")
    source = "data:image/png;base64," + base64.b64encode(image.getvalue()).decode("ascii")
    return f'<img src="{source}" width="420" alt="The solution curves">'
