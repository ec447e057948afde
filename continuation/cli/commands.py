"""The commands. Each parses its options, and only then imports the code that does the work."""

from typing import Annotated

import typer

from continuation.cli import options, output_commands, parsing
from continuation.cli.application import application, command, examples, loaded
from continuation.cli.requests import FollowRequest, ProofRequest
from continuation.cli.streams import named_path, source, stored_path
from continuation.cli.trace_request import TraceRequest
from continuation.errors import InputError
from continuation.jobs.forking import server
from continuation.version import VERSION

MANY_VALUES = 60  # so many are likely to be shared among workers

app = application()


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"henon {VERSION}")
        raise typer.Exit


@app.callback(
    epilog=examples(
        "run square -o square",
        "run square --equation 'lam*exp(u)' --range 0:7 -o bratu",
        "trace 1x1.5 -p 2 --l 0:4 -o box.h5",
        "show box.h5 --at 1.37",
        "verify box.h5",
        "check box.h5",
        "plot box.h5 -o box.pdf",
        "explore box.h5 -o box.html",
        "export box.h5 -o box.csv",
    )
)
def henon(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="print the version")
    ] = False,
) -> None:
    """Trace the bifurcation diagram of a semilinear elliptic equation, then prove it.

    \b
      -Laplace(u) = FORMULA, or by default Henon's |x - x0|^l |u|^(p-1) u

    Exit status: 0 done, 1 a proof or a branch did not succeed, 2 bad input.
    """


@command(
    app,
    "run square",
    "run square --equation 'lam*exp(u)' --range 0:7",
    "run 1x1.5 -p 2 --l 0:4 -o rectangle",
)
def run(
    domain: options.Domain,
    output: options.Folder = None,
    equation: options.Equation = None,
    span: options.Range = None,
    constants: options.Constants = None,
    boundary: options.Boundary = None,
    start: options.Start = None,
    guess: options.Guess = None,
    p: options.Exponent = None,
    centre: options.Centre = None,
    mode: options.Mode = None,
    search: options.Search = None,
    depth: options.Depth = None,
    tolerance: options.Tolerance = None,
    title: options.Title = None,
    force: options.Force = False,
    prove: options.Prove = "spot",
    branch: options.Branch = None,
    details: options.Details = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> int:
    """Trace, prove, draw and tabulate."""
    request = TraceRequest.parse(locals())
    _prepare_for_proofs(scheduler)
    from continuation.cli.main_job import main_job
    from continuation.jobs.workers import Workers

    folder = None if output is None else named_path(output, "the folder", is_folder=True)
    stored = None if request.sides else stored_path(domain)
    prove = parsing.choice(prove, "--prove", options.PROOFS)
    workers = Workers(jobs, scheduler)
    return main_job(request, stored, folder, prove, parsing.names(branch), details, workers, json)


@command(
    app,
    "trace square -o square.h5",
    "trace segment --centre 0.49 --search 3 -o shifted.h5",
    "trace pi --equation 'lam*u - u^3' --range -1:10 --boundary neumann -o phases.h5",
    "trace phases.h5 --range -1:20",
    "trace square -p 2:4 --l 1 -o exponent.h5",
)
def trace(
    domain: options.Domain,
    output: options.Output = None,
    equation: options.Equation = None,
    span: options.Range = None,
    constants: options.Constants = None,
    boundary: options.Boundary = None,
    start: options.Start = None,
    guess: options.Guess = None,
    p: options.Exponent = None,
    centre: options.Centre = None,
    mode: options.Mode = None,
    search: options.Search = None,
    depth: options.Depth = None,
    tolerance: options.Tolerance = None,
    title: options.Title = None,
    force: options.Force = False,
    branch: options.Branch = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> int:
    """Trace a diagram, or go on with a stored one."""
    request = TraceRequest.parse(locals())
    from continuation.cli.trace_command import trace_command

    if request.sides and output is None:
        raise InputError("say where to store the diagram, with -o FILE.h5")
    path = stored_path(domain) if output is None else named_path(output, "a diagram")
    if not request.sides and path.resolve() != stored_path(domain).resolve():
        raise InputError(f"{domain} is extended in place: leave out -o, or copy the file first")
    return trace_command(request, path, parsing.names(branch), json)


@command(app, "show square.h5", "show square.h5 --at 1.37,7/3 --json")
def show(
    file: options.DiagramFile,
    at: options.At = None,
    branch: options.Branch = None,
    json: options.Json = False,
) -> int:
    """List branches, bifurcation points and solutions."""
    values = parsing.repeated_values(at, "--at")
    if len(values) > MANY_VALUES:
        server("continuation.diagram.sweeping")
    from continuation.cli.diagram_tables import show_command

    with source(file) as path:
        diagram = loaded(path, branch)
    return show_command(diagram, values, parsing.names(branch), json)


@command(
    app,
    "verify square.h5",
    "verify square.h5 --at 0,1.37 --radius 1e-10",
    "verify square.h5 --along --l 1:3 --bifurcations",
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
    """Prove the whole diagram, or the parts that are named."""
    request = ProofRequest.parse(at, radius, along, l, bifurcations, parsing.names(branch), details)
    _prepare_for_proofs(scheduler)
    from continuation.cli.proof_commands import verify_command
    from continuation.jobs.workers import Workers

    return verify_command(stored_path(file), request, Workers(jobs, scheduler), json)


@command(app, "check square.h5", "check certificates.json --json", "check square.h5 --latex")
def check(
    file: options.AnyFile,
    branch: options.Branch = None,
    details: options.Details = False,
    latex: options.Latex = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> int:
    """Prove every certificate in a file again."""
    _prepare_for_proofs(scheduler)
    from continuation.cli.proof_commands import check_command
    from continuation.jobs.workers import Workers

    if json and latex:
        raise InputError("give --json or --latex, not both")
    names, workers = parsing.names(branch), Workers(jobs, scheduler)
    with source(file) as path:
        return check_command(path, names, workers, json, details, latex)


@command(app, "follow square.h5 --vary p=2:4", "follow gelfand.h5 --vary eps=0.1:0.25 --point 4.6")
def follow(
    file: options.DiagramFile,
    vary: options.Vary,
    point: options.Point = None,
    at: options.At = None,
    branch: options.Branch = None,
    json: options.Json = False,
) -> int:
    """Follow bifurcation points as a second parameter changes."""
    request = FollowRequest.parse(vary, point, at, parsing.names(branch))
    from continuation.cli.follow_command import follow_command

    return follow_command(stored_path(file), request, json)


def _prepare_for_proofs(scheduler: str | None) -> None:
    """The workers' libraries load while this process loads its own."""
    if scheduler is None:
        server("continuation.proving.dispatch")


app.registered_commands += output_commands.app.registered_commands
