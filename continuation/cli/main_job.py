"""`henon run`: trace, prove at l = 0, 2, 4, draw and tabulate."""

from fractions import Fraction
from pathlib import Path

from continuation.cli import proof_tables
from continuation.cli.diagram_tables import diagram_rows, print_diagram, solution_rows
from continuation.cli.proof_commands import failure_status, prove_into
from continuation.cli.requests import ProofRequest, TraceRequest, settings
from continuation.cli.terminal import counted, print_json, print_paragraph, progress_bar, say
from continuation.cli.trace_command import report_failed_branches, requested_problem, trace_into
from continuation.jobs.workers import Workers
from continuation.proving import unprovable
from continuation.storage.protection import forcing
from continuation.storage.writing import DiagramWriter
from verification.reading.outcomes import Outcome, Proof, Refusal

PROVED_VALUES = (0, 2, 4)


def main_job(
    request: TraceRequest,
    folder: Path,
    prove: str,
    names: tuple[str, ...],
    details: bool,
    workers: Workers,
    as_json: bool,
) -> int:
    problem = requested_problem(request)
    low, high = request.range
    values = [Fraction(l) for l in PROVED_VALUES if low <= l <= high and request.fixed_l is None]
    whole = prove == "all"
    wanted = ProofRequest(
        [] if whole else values, along=whole, bifurcations=whole, branches=names, details=details
    )
    outcomes: list[Outcome] = []
    with (
        DiagramWriter(folder / "diagram.h5", settings("run", request), say) as writer,
        forcing(say if request.force else None),
    ):
        diagram = trace_into(writer, problem, request)
        rows = diagram_rows(diagram, names)
        if prove == "none":
            pass
        elif reason := unprovable(problem):
            say(f"Nothing is proved: {reason}")
        elif not wanted.kinds:
            say("Nothing is proved: none of l = 0, 2, 4 is in the range; use `henon verify --at`")
        else:
            outcomes = prove_into(writer, diagram, wanted, workers)
        with progress_bar("Drawing") as progress:
            if progress:
                progress(0, "figures, tables and the page")
            from continuation.cli.report import write_report

            files = [writer.path, *write_report(diagram, folder)]

    rows |= proof_tables.proof_rows(outcomes, wanted.kinds or ["point"])
    if as_json:
        solutions = solution_rows(diagram, values, names)
        print_json(rows | {"solutions": solutions, "files": [str(path) for path in files]})
    else:
        refusals = [each for each in outcomes if isinstance(each, Refusal)]
        noun = "claim" if whole else "solution"
        print_diagram(diagram, rows)
        proof_tables.print_proof_tables({"proofs": rows.get("proofs", [])})
        if whole or details:
            proved = [each for each in outcomes if isinstance(each, Proof)]
            proof_tables.print_statements(
                proved, [p for p in diagram.proofs if wanted.covers(p.branch)]
            )
        proof_tables.print_refusals(refusals)
        print_paragraph(
            f"Found {counted(len(rows['branches']), 'branch', 'branches')} and "
            f"{counted(len(rows['bifurcations']), 'bifurcation point')}, and proved "
            f"{len(outcomes) - len(refusals)} of {counted(len(outcomes), noun)}.\n"
            f"Wrote to {folder}: {', '.join(path.name for path in files)}"
        )
    unproved = whole and not outcomes
    return max(report_failed_branches(diagram, as_json), failure_status(outcomes), int(unproved))
