"""`henon trace`: go on from what the file holds, saving on the way."""

from pathlib import Path
from typing import Any

from continuation import Diagram, Henon, Semilinear, trace
from continuation.cli.diagram_tables import diagram_rows, print_diagram
from continuation.cli.domains import domain_of
from continuation.cli.requests import settings
from continuation.cli.terminal import counted, print_json, progress_bar, say, say_notes
from continuation.cli.trace_request import TraceRequest
from continuation.discretisation.equation import REMARK
from continuation.errors import InputError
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


def requested_problem(request: TraceRequest) -> Henon | Semilinear | None:
    """None for the problem of the file."""
    if not request.sides:
        return None
    box = domain_of(request.sides)
    if request.equation is not None:
        return Semilinear(
            box, request.equation, boundary=request.boundary or None, constants=request.constants
        )
    assert request.p is not None
    return Henon(box, request.p, request.centre, request.mode, l=request.fixed_l)


def trace_into(writer: DiagramWriter, problem: Any, request: TraceRequest) -> Diagram:
    stored = writer.take_over(problem, request.force, "--force") if problem else writer.read()
    span = (float(request.range[0]), float(request.range[1])) if request.range else None
    if stored is not None:
        problem, span = problem or stored.problem, span or stored.range
    assert span is not None
    if not problem.solvable:
        raise InputError(
            f"{writer.path} is of a Python function, which a file cannot hold: go on from Python"
        )
    reach = span if stored is None or request.force else (*span, *stored.range)
    searches = [float(value) for value in request.search]
    for value in searches:
        if not min(reach) <= value <= max(reach):
            raise InputError(f"--search {value:g} is outside the range that is traced")
    tolerance, resume = request.tolerance, stored
    if stored is not None and request.force:
        resume = None
    elif stored is not None and tolerance is not None and tolerance < stored.tolerance:
        span, resume = (min(reach), max(reach)), None
    latest = None

    def labelled(diagram: Diagram) -> Diagram:
        if stored is not None:
            diagram.proofs, diagram.title = stored.proofs, stored.title
            diagram.loci = stored.loci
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
                start=request.start,
                guess=request.guess,
                depth=request.depth,
                tolerance=tolerance,
                jobs=request.jobs,
                scheduler=request.scheduler,
                progress=bar,
                checkpoint=checkpoint,
                resume=resume,
            )
        writer.save(labelled(diagram))
        for value in searches:
            if value not in diagram.searched:
                latest = None
                with progress_bar("Searching") as bar:
                    diagram.search(
                        value,
                        progress=bar,
                        checkpoint=checkpoint,
                        jobs=request.jobs,
                        scheduler=request.scheduler,
                    )
                writer.save(diagram)
    except KeyboardInterrupt:
        if latest is not None:
            writer.save(latest)
        raise
    if stored is not None:
        how = "Traced afresh" if resume is None else "Went on from the stored diagram"
        kept = f", keeping {counted(len(stored.proofs), 'certificate')}" if stored.proofs else ""
        say(how + kept)
        if resume is not None and (request.start, request.guess) != (None, None):
            say("Its first solution stands: for another --start or --guess, add --force")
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
    say_notes(diagram.notes, in_table=not as_json)
    return int(bool(failures) or not all(note.endswith(REMARK) for note in diagram.notes))
