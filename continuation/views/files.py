"""Figures as files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from matplotlib.figure import Figure

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, Number
from continuation.errors import InputError
from continuation.storage.atomic import replacing
from continuation.views.figures import plot_diagram, plot_tree, style
from continuation.views.figures.animation import write_animation
from continuation.views.figures.eigenvalues import eigenvalue_panels
from continuation.views.figures.gallery import gallery_figure, gallery_solutions
from continuation.views.figures.solution_curves import diagram_size
from continuation.views.figures.tree import tree_size
from continuation.views.smooth_curves import check_measure

KINDS = ("curves", "eigenvalues", "gallery", "tree", "animation")
# Without a date, the same diagram gives the same file.
METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}


def write_figure(
    diagram: Diagram,
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    measure: str = "h1_norm",
    at: Sequence[Number] | None = None,
    branch: Names = None,
) -> None:
    """Write a PNG, PDF or SVG figure, by default the curves; a GIF is an animation."""
    file_format = Path(path).suffix.lower().removeprefix(".")
    kind = kind or ("animation" if file_format == "gif" else "curves")
    if kind not in KINDS:
        raise InputError(f"unknown kind of figure {kind!r}: choose from {', '.join(KINDS)}")
    formats = ["gif"] if kind == "animation" else list(METADATA)
    if file_format not in formats:
        endings = " or ".join(f".{name}" for name in formats)
        raise InputError(f"cannot write the {kind} to {path}: the name must end in {endings}")
    if at is not None and kind != "gallery":
        raise InputError(f"--at applies to the gallery, not to the {kind}")
    check_measure(measure)
    with replacing(path) as temporary, temporary.open("wb") as file:
        render_figure(diagram, file, file_format, kind, measure=measure, at=at, branch=branch)


def render_figure(
    diagram: Diagram,
    file: IO[bytes],
    file_format: str,
    kind: str,
    *,
    measure: str = "h1_norm",
    at: Sequence[Number] | None = None,
    branch: Names = None,
) -> None:
    """Draw without pyplot, so that no window opens and no figure stays behind."""
    with style.journal():
        if kind == "animation":
            write_animation(diagram, file, measure=measure, branch=branch)
            return
        if kind == "curves":
            figure = Figure(diagram_size(diagram))
            plot_diagram(diagram, figure.subplots(), measure=measure, branch=branch)
        elif kind == "tree":
            figure = Figure(tree_size(diagram, branch))
            plot_tree(diagram, figure.subplots(), branch=branch)
        elif kind == "eigenvalues":
            figure = eigenvalue_panels(diagram, branch)
        else:
            figure = gallery_figure(diagram, gallery_solutions(diagram, at, branch))
        figure.savefig(file, format=file_format, metadata=METADATA[file_format])
