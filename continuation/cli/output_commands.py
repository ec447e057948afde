"""The commands that make figures, the page and exports of a stored diagram."""

from typing import TYPE_CHECKING, Any

from continuation.cli import options, parsing
from continuation.cli.application import application, command, loaded
from continuation.cli.streams import DIAGRAM, destination, source
from continuation.cli.terminal import say_notes
from continuation.errors import InputError

if TYPE_CHECKING:
    from continuation import Diagram

app = application()


@command(
    app,
    "plot square.h5 -o curves.pdf --measure asymmetry",
    "plot square.h5 -o near.eps --window 0:3 --size 8.6x6cm --yscale linear --lines stability",
    "plot square.h5 -o gallery.png --kind gallery --at 1,3,8",
    "plot segment.h5 -o moving.gif --branch asymmetric",
)
def plot(
    file: options.DiagramFile,
    output: options.Result,
    kind: options.Kind = None,
    measure: options.Measure = None,
    at: options.At = None,
    branch: options.Branch = None,
    window: options.Window = None,
    limits: options.Limits = None,
    size: options.Size = None,
    xscale: options.XScale = None,
    yscale: options.YScale = None,
    lines: options.Lines = None,
    view: options.View = None,
    no_equation: options.NoEquation = False,
    title: options.Title = None,
    force: options.Replace = False,
) -> None:
    """Draw a figure: PNG, PDF, SVG, EPS or an animated GIF."""
    kind = _choice(kind, "--kind", *options.KINDS)
    measures = [_choice(name, "--measure", *options.MEASURES) for name in parsing.names(measure)]
    looks: dict[str, Any] = {
        "measure": measures or None,
        "at": parsing.repeated_values(at, "--at", parsing.constant) or None,
        "window": _bounds(window, "--window"),
        "limits": _bounds(limits, "--limits"),
        "size": None if size is None else parsing.inches(size, "--size"),
        "xscale": _choice(xscale, "--xscale", "linear", "log"),
        "yscale": _choice(yscale, "--yscale", "linear", "log"),
        "lines": _choice(lines, "--lines", "stability", "branch"),
        "view": _choice(view, "--view", "map", "surface", "both"),
    }
    from continuation.exports.locus_table import chosen_loci
    from continuation.views.files import write_figure, write_locus_figure

    ending, names = ".gif" if kind == "animation" else ".png", parsing.names(branch) or None
    with source(file) as path, destination(output, path, force, ending) as target:
        diagram = loaded(path, branch, title)
        if kind != "locus":
            write_figure(
                diagram, target, kind=kind, branch=names, equation=not no_equation, **looks
            )
        elif odd := [name for name in looks if name != "size" and looks[name] is not None]:
            raise InputError(f"--{odd[0]} does not apply to a locus")
        else:
            write_locus_figure(chosen_loci(diagram, names), target, size=looks["size"])
        say_notes(diagram.notes)


@command(app, "explore square.h5 -o square.html")
def explore(
    file: options.DiagramFile,
    output: options.Result,
    branch: options.Branch = None,
    title: options.Title = None,
    check: options.Check = False,
    force: options.Replace = False,
) -> int:
    """Write an interactive page that works offline."""
    from continuation.views.explorer_page import write_explorer

    with source(file) as path, destination(output, path, force, ".html") as target:
        name = DIAGRAM if file == "-" else str(path)
        diagram = loaded(path, branch, title)
        status = _check(diagram) if check else 0
        write_explorer(diagram, target, source=name, branch=parsing.names(branch) or None)
    return status


@command(
    app,
    "export square.h5 --step 0.05 -o square.csv",
    "export square.h5 --at 4 -o solutions.vtu",
    "export square.h5 -o certificates.json",
    "export square.h5 --check -o theorem.tex",
    "export square.h5 --format locus -o locus.csv",
)
def export(
    file: options.DiagramFile,
    output: options.Result,
    format: options.Format = None,
    at: options.At = None,
    step: options.Step = None,
    branch: options.Branch = None,
    title: options.Title = None,
    check: options.Check = False,
    force: options.Replace = False,
) -> int:
    """Write CSV, AUTO, VTK, LaTeX or certificate files."""
    format = None if format is None else parsing.choice(format, "--format", options.FORMATS)
    values = parsing.repeated_values(at, "--at")
    spacing = None if step is None else parsing.positive(step, "--step")
    from continuation import exports

    format = format or exports.format_of(output)
    is_vtk = format == "vtk"
    with source(file) as path, destination(output, path, force, ".vtu" * is_vtk, is_vtk) as target:
        diagram, names = loaded(path, branch, title), parsing.names(branch) or None
        status = _check(diagram) if check else 0
        exports.export(diagram, format, target, at=values or None, step=spacing, branch=names)
        say_notes(diagram.notes)
    return status


def _check(diagram: "Diagram") -> int:
    from continuation.cli.proof_commands import keep_checked  # which loads the checker

    return keep_checked(diagram)


def _choice(text: str | None, option: str, *allowed: str) -> str | None:
    return None if text is None else parsing.choice(text, option, allowed)


def _bounds(text: str | None, option: str) -> tuple[float, ...] | None:
    if text is None:
        return None
    return tuple(map(float, parsing.interval(text, option, parsing.constant)))
