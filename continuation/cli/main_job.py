"""`henon run`: trace, prove, draw and tabulate."""

from pathlib import Path

from continuation.cli.diagram_tables import diagram_rows, print_diagram, solution_rows
from continuation.cli.proof_commands import failure_status, prove_into
from continuation.cli.proof_tables import print_report
from continuation.cli.requests import ProofRequest, settings
from continuation.cli.spots import spot_values
from continuation.cli.streams import DIAGRAM
from continuation.cli.terminal import counted, print_json, print_paragraph, progress_bar, say
from continuation.cli.trace_command import report_failed_branches, requested_problem, trace_into
from continuation.cli.trace_request import TraceRequest
from continuation.jobs.workers import Workers
from continuation.proving.translation import unprovable
from continuation.storage.protection import forcing
from continuation.storage.reading import require_file
from continuation.storage.writing import DiagramWriter
from verification.reading.report import Report


def main_job(
    request: TraceRequest,
    stored: Path | None,
    folder: Path | None,
    prove: str,
    names: tuple[str, ...],
    details: bool,
    workers: Workers,
    as_json: bool,
) -> int:
    """`stored` is the diagram to go on with, if the request states no problem."""
    problem, whole = requested_problem(request), prove == "all"
    if stored is not None:
        require_file(stored)
        folder = folder or (stored.parent if stored.name == DIAGRAM else stored.with_suffix(""))
    elif problem is not None:
        folder = folder or Path(request.folder_name(problem.record()))
    assert folder is not None
    report = Report([])
    with (
        DiagramWriter(stored or folder / DIAGRAM, settings("run", request), say) as writer,
        forcing(say if request.force else None),
    ):
        diagram = trace_into(writer, problem, request)
        rows = diagram_rows(diagram, names)
        values = spot_values(diagram, request.range)
        wanted = ProofRequest(
            [] if whole else values,
            along=whole,
            bifurcations=whole,
            branches=names,
            details=details,
            whole=whole,
        )
        if prove == "none":
            pass
        elif reason := unprovable(diagram.problem):
            say(f"Nothing is proved: {reason}")
        elif not wanted.kinds:
            say("Nothing is proved: no usual value lies in the range; use `henon verify --at`")
        else:
            report = prove_into(writer, diagram, wanted, workers)
        with progress_bar("Drawing") as progress:
            if progress:
                progress(0, "figures, tables and the page")
            from continuation.cli.run_outputs import write_report

            files = [
                writer.path,
                *write_report(diagram, writer.path, folder, report.refusals, details),
            ]

    rows |= report.rows(wanted.kinds or ["point"])
    if as_json:
        solutions = solution_rows(diagram, values, names)
        print_json(rows | {"solutions": solutions, "files": [str(path) for path in files]})
    else:
        print_diagram(diagram, rows)
        print_report(report, diagram.problem.parameter_name, details, in_words=details)
        print_paragraph(
            f"Found {counted(len(rows['branches']), 'branch', 'branches')} and "
            f"{counted(len(rows['bifurcations']), 'bifurcation point')}, and proved "
            f"{_tally(report, 'claim' if whole else 'solution')}.\n"
            f"Wrote to {folder}: {', '.join(path.name for path in files)}"
        )
    unproved = whole and not report.proofs
    return max(report_failed_branches(diagram, as_json), failure_status(report), int(unproved))


def _tally(report: Report, noun: str) -> str:
    if not report.count:
        return "nothing"
    stored = sum(not proof.checked for proof in report.proofs)
    earlier = f" ({stored} in an earlier run)" if stored else ""
    return f"{len(report.proofs)} of {counted(report.count, noun)}{earlier}"
