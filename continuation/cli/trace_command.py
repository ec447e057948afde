"""`henon trace`: go on from what the file holds, saving on the way."""

from pathlib import Path

from continuation import Box, Diagram, Henon, trace
from continuation.cli.diagram_tables import diagram_rows, print_diagram, say_notes
from continuation.cli.requests import TraceRequest, settings
from continuation.cli.terminal import counted, print_json, progress_bar, say
from continuation.storage.writing import DiagramWriter


def trace_command(request: TraceRequest, path: Path, names: tuple[str, ...], as_json: bool) -> int:
    problem = requested_problem(request)
    with DiagramWriter(path, settings("trace", request), say) as writer:
        diagram = trace_into(writer, problem, request)
    say(f"Saved {path}")
    rows = diagram_rows(diagram, names)
    if as_json:
        print_json(rows)
    else:
        print_diagram(diagram, rows)
    return report_failed_branches(diagram, as_json)


def requested_problem(request: TraceRequest) -> Henon:
    return Henon(Box(*request.sides), request.p, request.centre, request.mode, l=request.fixed_l)


def trace_into(writer: DiagramWriter, problem: Henon, request: TraceRequest) -> Diagram:
    stored = writer.take_over(problem, request.force, "--force")
    span: tuple[float, float] = (float(request.range[0]), float(request.range[1]))
    tolerance, resume = request.tolerance, stored
    if stored is not None and request.force:
        resume = None
    elif stored is not None and tolerance is not None and tolerance < stored.tolerance:
        span, resume = (min(span[0], stored.range[0]), max(span[1], stored.range[1])), None
    latest = None

    def labelled(diagram: Diagram) -> Diagram:
        if stored is not None:
            diagram.proofs, diagram.title = stored.proofs, stored.title
        if request.title is not None:
            diagram.title = request.title
        return diagram

    def checkpoint(partial: Diagram) -> None:
        nonlocal latest
        latest = labelled(partial)
        writer.checkpoint(latest)

    try:
        with progress_bar("Tracing") as bar:
            diagram = trace(
                problem,
                span,
                tolerance=tolerance,
                progress=bar,
                checkpoint=checkpoint,
                resume=resume,
            )
        writer.save(labelled(diagram))
        for value in request.search:
            if float(value) not in diagram.searched:
                latest = None
                with progress_bar("Searching") as bar:
                    diagram.search(value, progress=bar, checkpoint=checkpoint)
                writer.save(diagram)
    except KeyboardInterrupt:
        if latest is not None:
            writer.save(latest)
        raise
    if stored is not None:
        how = "Traced afresh" if resume is None else "Went on from the stored diagram"
        kept = f", keeping {counted(len(stored.proofs), 'certificate')}" if stored.proofs else ""
        say(how + kept)
    return diagram


def report_failed_branches(diagram: Diagram, as_json: bool) -> int:
    """Name the branches that failed and all that is in doubt, and give the exit status."""
    failures = [
        f"the branch {branch.name} was not completed. {branch.end}"
        for branch in diagram.branches
        if branch.failed
    ]
    for failure in failures:
        say(f"henon: {failure}")
    say_notes(diagram, in_table=not as_json)
    return int(bool(failures or diagram.notes))
