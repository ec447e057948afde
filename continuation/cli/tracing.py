"""`henon trace`: go on from what the file holds, saving on the way."""

from pathlib import Path

from continuation import Box, Diagram, Henon, trace
from continuation.cli.diagram_tables import diagram_rows, print_diagram
from continuation.cli.requests import TraceRequest, settings
from continuation.cli.terminal import print_json, progress_bar, say
from continuation.errors import InputError
from continuation.storage.writing import DiagramWriter


def trace_command(request: TraceRequest, path: Path, branch: str | None, as_json: bool) -> int:
    problem = requested_problem(request)
    with DiagramWriter(path, settings("trace", request)) as writer:
        diagram = trace_into(writer, problem, request)
    say(f"Saved {path}")
    rows = diagram_rows(diagram, branch)
    if as_json:
        print_json(rows)
    else:
        print_diagram(diagram, rows)
    return report_failed_branches(diagram)


def requested_problem(request: TraceRequest) -> Henon:
    """The problem, checked with its range before any file is touched."""
    problem = Henon(Box(*request.sides), request.p, request.centre, request.mode, l=request.fixed_l)
    low, high = request.range
    problem.check_range(float(low), float(high))
    for value in request.search:
        if not low <= value <= high:
            raise InputError(f"--search {float(value):g} is outside the range that is traced")
    return problem


def trace_into(writer: DiagramWriter, problem: Henon, request: TraceRequest) -> Diagram:
    stored = _stored_diagram(writer, problem, request.force)
    span = (float(request.range[0]), float(request.range[1]))
    accuracy = {} if request.tolerance is None else {"tolerance": request.tolerance}
    resume = stored
    if stored is not None:
        if request.force or accuracy.get("tolerance", stored.tolerance) < stored.tolerance:
            say(f"Tracing {writer.path} afresh; its certificates are kept")
            resume = None
        else:
            say(f"Going on from {writer.path}")
            accuracy = {"tolerance": stored.tolerance}
        if not request.force:
            span = (min(span[0], stored.range[0]), max(span[1], stored.range[1]))

    def completed(diagram: Diagram) -> Diagram:
        if stored is not None and resume is None:
            diagram.proofs[:] = stored.proofs
            diagram.title = stored.title
        if request.title is not None:
            diagram.title = request.title
        return diagram

    with progress_bar("Tracing") as progress:
        diagram = trace(
            problem,
            span,
            progress=progress,
            checkpoint=lambda partial: writer.checkpoint(completed(partial)),
            resume=resume,
            **accuracy,
        )
    writer.save(completed(diagram))
    wanted = [float(value) for value in request.search if float(value) not in diagram.searched]
    if wanted:
        with progress_bar("Searching") as progress:
            for done, value in enumerate(wanted):
                if progress:
                    progress(done / len(wanted), f"{problem.parameter_name} = {value:g}")
                diagram.search(value)
                writer.save(diagram)
    return diagram


def report_failed_branches(diagram: Diagram) -> int:
    """Name the branches that ended by a failure, and give the exit status."""
    failed = [branch for branch in diagram.branches if branch.failed]
    for branch in failed:
        say(f"henon: the branch {branch.name} was not completed: {branch.end}")
    return int(bool(failed))


def _stored_diagram(writer: DiagramWriter, problem: Henon, force: bool) -> Diagram | None:
    try:
        return writer.read_same_problem(problem, override="--force") if writer.exists() else None
    except InputError:
        if force:
            return None
        raise
