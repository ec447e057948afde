"""Figures as files."""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from inspect import signature
from io import BytesIO
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from matplotlib.axes import Axes

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, Number, chosen_branches
from continuation.errors import InputError
from continuation.storage.atomic import replacing
from continuation.views.figures import (
    canvas,
    plot_diagram,
    plot_eigenvalues,
    plot_gallery,
    plot_tree,
    style,
)
from continuation.views.figures.animation import write_animation
from continuation.views.figures.framing import Pair
from continuation.views.figures.solution_curves import chosen_measures
from continuation.views.figures.two_parameters import LOCUS_SIZE, plot_locus
from continuation.views.palette import COLOURS, DASHES

if TYPE_CHECKING:
    from continuation.diagram.locus import Locus

KINDS: dict[str, Callable[..., Any]] = {
    "curves": plot_diagram,
    "eigenvalues": plot_eigenvalues,
    "gallery": plot_gallery,
    "tree": plot_tree,
    "animation": write_animation,
}
# Without a date, the same diagram gives the same file.
METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "eps": {},
}
_NO_ROOM = "constrained_layout not applied"


def write_figure(
    diagram: Diagram,
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    measure: Names = None,
    at: Sequence[Number] | None = None,
    branch: Names = None,
    window: Pair | None = None,
    limits: Pair | None = None,
    size: Pair | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    lines: str | None = None,
    view: str | None = None,
    equation: bool = True,
) -> None:
    """Write a PNG, PDF, SVG or EPS figure, by default the curves; a GIF is an animation.

    The options are those of the function that draws that kind. None leaves a choice to the data.
    """
    kind = kind or ("animation" if Path(path).suffix.lower() == ".gif" else "curves")
    style.check_choice("kind of figure", kind, list(KINDS))
    options: dict[str, Any] = {"measure": measure, "at": at, "branch": branch, "view": view}
    options |= {"window": window, "limits": limits, "size": size, "lines": lines}
    options |= {"xscale": xscale, "yscale": yscale, "equation": equation}
    options = {name: value for name, value in options.items() if value is not None}
    if measure is not None:
        chosen_measures(measure)
    for name in sorted(options.keys() - signature(KINDS[kind]).parameters.keys()):
        if name != "measure":  # scripts pass one measure to figures of every kind
            kinds = [other for other, plot in KINDS.items() if name in signature(plot).parameters]
            raise InputError(
                f"--{name} applies to the {' and the '.join(kinds)}, not to the {kind}"
            )
        del options[name]
    with _opened(path, kind) as (file, file_format), warnings.catch_warnings():
        if size is not None:
            warnings.filterwarnings("error", _NO_ROOM)
        try:
            render_figure(diagram, file, file_format, kind, **options)
        except UserWarning as warning:
            if not str(warning).startswith(_NO_ROOM):
                raise
            raise InputError(
                "that size has no room for the labels: enlarge it, or show less"
            ) from None


def write_locus_figure(
    loci: Sequence["Locus"], path: str | os.PathLike[str], size: Pair | None = None
) -> None:
    """Write the curves of followed points, which share their two parameters."""
    if len({(locus.second_name, locus.parameter_name) for locus in loci}) != 1:
        raise InputError("choose one or more followed points with the same second parameter")
    with (
        _opened(path, "followed points") as (file, file_format),
        canvas.off_screen(),
        canvas.panels(None, canvas.checked_size(size) or LOCUS_SIZE, [1]) as (ax,),
    ):
        for k, locus in enumerate(loci):
            line = style.line(COLOURS[k % len(COLOURS)], DASHES[k % len(DASHES)])
            plot_locus(locus, ax, markersize=2.5, **line)
            if len(loci) > 1:
                ax.lines[-1].set_label(f"({k + 1}) {ax.lines[-1].get_label()}")
        style.add_legend(ax, list(ax.lines))
        _save(ax, file, file_format)


def render_figure(
    diagram: Diagram, file: IO[bytes], file_format: str, kind: str, **options: Any
) -> None:
    with canvas.off_screen():
        if kind == "animation":
            write_animation(diagram, file, **options)
            return
        if kind == "eigenvalues" and options.get("branch") is None:
            options["branch"] = [branch.name for branch in chosen_branches(diagram, None)]
        drawn = KINDS[kind](diagram, **options)
        _save(drawn[0] if kind == "gallery" else drawn, file, file_format)


@contextmanager
def _opened(path: str | os.PathLike[str], kind: str) -> Iterator[tuple[IO[bytes], str]]:
    file_format = Path(path).suffix.lower().removeprefix(".")
    formats = ["gif"] if kind == "animation" else list(METADATA)
    if file_format not in formats:
        endings = " or ".join(f".{name}" for name in formats)
        raise InputError(f"cannot write the {kind} to {path}: the name must end in {endings}")
    with replacing(path) as temporary, temporary.open("wb") as file:
        yield file, file_format


def _save(ax: Axes, file: IO[bytes], file_format: str) -> None:
    image = BytesIO()
    ax.figure.figure.savefig(image, format=file_format, metadata=METADATA[file_format])
    date = rb"%%CreationDate: .*\n"  # which no metadata turns off in an EPS file
    file.write(
        re.sub(date, b"", image.getvalue(), count=1) if file_format == "eps" else image.getvalue()
    )
