"""The commands. Each parses its options, and only then imports the code that does the work."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from continuation.cli import options, parsing
from continuation.cli.requests import ProofRequest, TraceRequest
from continuation.cli.streams import destination, named_path, source
from continuation.cli.tolerant_command import TolerantCommand
from continuation.storage.paths import user_path
from continuation.version import VERSION

if TYPE_CHECKING:
    from continuation import Diagram

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


command = partial(app.command, cls=TolerantCommand)


def _examples(*lines: str) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  henon {line}" for line in lines)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"henon {VERSION}")
        raise typer.Exit


@app.callback(
    epilog=_examples(
        "run square -o square",
        "trace 1x1.5 -p 2 --l 0:4 -o box.h5",
        "show box.h5 --at 1.37",
        "verify box.h5 --along --bifurcations",
        "check box.h5",
        "plot box.h5 -o box.pdf",
        "explore box.h5 -o box.html",
        "export box.h5 --format csv -o box.csv",
    )
)
def henon(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="print the version")
    ] = False,
) -> None:
    """Trace the bifurcation diagram of the Henon equation, then prove it.

    \b
      -Laplace(u) = |x - x0|^l |u|^(p-1) u in a box, u = 0 on its boundary

    Exit status: 0 done, 1 a proof or a branch did not succeed, 2 bad input.
    """


@command(epilog=_examples("run square", "run 1x1.5 -p 2 --l 0:4 -o rectangle"))
def run(
    domain: options.Domain,
    output: options.Folder = None,
    p: options.Exponent = "3",
    l: options.Range = None,
    centre: options.Centre = None,
    tolerance: options.Tolerance = None,
    search: options.Search = None,
    mode: options.Mode = None,
    title: options.Title = None,
    force: options.Force = False,
    prove: options.Prove = "spot",
    branch: options.Branch = None,
    details: options.Details = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> int:
    """Trace, prove at l = 0, 2, 4, draw and tabulate."""
    request = TraceRequest.parse(domain, p, l, centre, tolerance, search, mode, title, force)
    from continuation.cli.main_job import main_job
    from continuation.jobs.workers import Workers

    folder = named_path(request.folder_name if output is None else output, "the folder", True)
    prove = parsing.choice(prove, "--prove", options.PROOFS)
    workers = Workers(jobs, scheduler)
    return main_job(request, folder, prove, parsing.names(branch), details, workers, json)


@command(
    epilog=_examples(
        "trace square -o square.h5",
        "trace segment --centre 0.49 --search 3 -o shifted.h5",
        "trace square -p 2:4 --l 1 -o exponent.h5",
    )
)
def trace(
    domain: options.Domain,
    output: options.Output,
    p: options.Exponent = "3",
    l: options.Range = None,
    centre: options.Centre = None,
    tolerance: options.Tolerance = None,
    search: options.Search = None,
    mode: options.Mode = None,
    title: options.Title = None,
    force: options.Force = False,
    branch: options.Branch = None,
    jobs: Annotated[int | None, typer.Option("--jobs", "-j", min=1, hidden=True)] = None,  # unused
    json: options.Json = False,
) -> int:
    """Trace a diagram, or go on with a stored one."""
    request = TraceRequest.parse(domain, p, l, centre, tolerance, search, mode, title, force)
    from continuation.cli.trace_command import trace_command

    return trace_command(request, named_path(output, "a diagram"), parsing.names(branch), json)


@command(epilog=_examples("show square.h5", "show square.h5 --at 1.37,7/3 --json"))
def show(
    file: options.DiagramFile,
    at: options.At = None,
    branch: options.Branch = None,
    json: options.Json = False,
) -> int:
    """List branches, bifurcation points and solutions."""
    values = parsing.repeated_values(at, "--at")
    from continuation.cli.diagram_tables import show_command

    with source(file) as path:
        diagram = _load(path, branch)
    return show_command(diagram, values, parsing.names(branch), json)


@command(
    epilog=_examples(
        "verify square.h5 --at 0,1.37 --radius 1e-10",
        "verify square.h5 --along --l 1:3 --bifurcations",
    )
)
def verify(
    file: options.DiagramFile,
    at: options.At = None,
    radius: options.Radius = None,
    along: options.Along = False,
    l: options.AlongRange = None,
    bifurcations: options.Bifurcations = False,
    branch: options.Branch = None,
    details: options.Details = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> int:
    """Prove solutions, branches or bifurcation points."""
    request = ProofRequest.parse(at, radius, along, l, bifurcations, parsing.names(branch), details)
    from continuation.cli.proof_commands import verify_command
    from continuation.jobs.workers import Workers

    return verify_command(named_path(file, "a diagram"), request, Workers(jobs, scheduler), json)


@command(epilog=_examples("check square.h5", "check certificates.json --json"))
def check(
    file: options.AnyFile,
    branch: options.Branch = None,
    details: options.Details = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> int:
    """Prove every certificate in a file again."""
    from continuation.cli.proof_commands import check_command
    from continuation.jobs.workers import Workers

    with source(file) as path:
        return check_command(path, parsing.names(branch), Workers(jobs, scheduler), json, details)


@command(
    epilog=_examples(
        "plot square.h5 -o curves.pdf --measure asymmetry",
        "plot square.h5 -o gallery.png --kind gallery --at 1,3,8",
        "plot segment.h5 -o moving.gif --branch asymmetric",
    )
)
def plot(
    file: options.DiagramFile,
    output: options.Result,
    kind: options.Kind = None,
    measure: options.Measure = None,
    at: options.At = None,
    branch: options.Branch = None,
    title: options.Title = None,
    force: options.Replace = False,
) -> None:
    """Draw a figure: PNG, PDF, SVG or an animated GIF."""
    values = parsing.repeated_values(at, "--at")
    kind = None if kind is None else parsing.choice(kind, "--kind", options.KINDS)
    measures = [
        parsing.choice(name, "--measure", options.MEASURES) for name in parsing.names(measure)
    ]
    from continuation.views.files import write_figure

    with (
        source(file) as path,
        destination(output, path, force, ".gif" if kind == "animation" else ".png") as target,
    ):
        write_figure(
            _load(path, branch, title),
            target,
            kind=kind,
            measure=(measures or ["h1_norm"])[0],
            at=values or None,
            branch=parsing.names(branch) or None,
        )


@command(epilog=_examples("explore square.h5 -o square.html"))
def explore(
    file: options.DiagramFile,
    output: options.Result,
    branch: options.Branch = None,
    title: options.Title = None,
    force: options.Replace = False,
) -> None:
    """Write an interactive page that works offline."""
    from continuation.views.explorer_page import write_explorer

    with source(file) as path, destination(output, path, force, ".html") as target:
        name = str(user_path(file)) if file != "-" else "diagram.h5"
        write_explorer(
            _load(path, branch, title), target, source=name, branch=parsing.names(branch) or None
        )


@command(
    epilog=_examples(
        "export square.h5 --format csv --step 0.05 -o square.csv",
        "export square.h5 --format vtk --at 4 -o solutions.vtu",
        "export square.h5 --format certificate -o certificates.json",
    )
)
def export(
    file: options.DiagramFile,
    output: options.Result,
    format: options.Format = None,
    at: options.At = None,
    step: options.Step = None,
    branch: options.Branch = None,
    title: options.Title = None,
    force: options.Replace = False,
) -> None:
    """Write CSV, AUTO, VTK, LaTeX or certificate files."""
    format = None if format is None else parsing.choice(format, "--format", options.FORMATS)
    values = parsing.repeated_values(at, "--at")
    spacing = None if step is None else parsing.positive(step, "--step")
    from continuation import exports

    format = format or exports.format_of(output)
    is_vtk = format == "vtk"
    with source(file) as path, destination(output, path, force, ".vtu" * is_vtk, is_vtk) as target:
        diagram, names = _load(path, branch, title), parsing.names(branch) or None
        exports.export(diagram, format, target, at=values or None, step=spacing, branch=names)


def _load(file: Path, branch: list[str] | None, title: str | None = None) -> "Diagram":
    from continuation.storage.reading import load

    diagram = load(file)
    for name in parsing.names(branch):
        diagram.branch(name)  # refuses an unknown name
    if title is not None:
        diagram.title = title
    return diagram
