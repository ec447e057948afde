"""`henon verify` and `henon check`."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import cast

from continuation import Diagram
from continuation.cli.diagram_tables import require_inside
from continuation.cli.proof_tables import print_report
from continuation.cli.requests import ProofRequest, settings
from continuation.cli.terminal import counted, print_json, print_paragraph, progress_bar, say
from continuation.errors import InputError
from continuation.jobs.workers import Workers
from continuation.proving.dispatch import check_proofs, prove_diagram, prove_points
from continuation.proving.translation import unprovable
from continuation.storage.reading import is_hdf5, load, require_file
from continuation.storage.writing import DiagramWriter
from verification.reading.certificate_file import read_certificates
from verification.reading.outcomes import Outcome, Proof, Refusal
from verification.reading.report import Report


def verify_command(path: Path, request: ProofRequest, workers: Workers, as_json: bool) -> int:
    require_file(path)
    with DiagramWriter(path, settings("verify", request), say) as writer:
        diagram = writer.read()
        _check_request(diagram, request)
        if reason := unprovable(diagram.problem):
            say(f"henon: cannot prove this diagram: {reason}")
            if as_json:
                print_json(Report(_refuse_all(diagram, request, reason)).rows(request.kinds))
            return 1
        report = prove_into(writer, diagram, request, workers)
    if as_json:
        print_json(report.rows(request.kinds))
    else:
        print_report(report, diagram.problem.parameter_name, request.details)
    if not report.count:
        say("The diagram has nothing of that kind to prove")
    return failure_status(report)


def check_command(
    path: Path, branches: Sequence[str], workers: Workers, as_json: bool, details: bool, latex: bool
) -> int:
    stored: Sequence[Outcome] = load(path).proofs if is_hdf5(path) else read_certificates(path)
    names = sorted({each.branch for each in stored})
    for branch in branches:
        if branch not in names:
            raise InputError(
                f"{path} has no certificate of a branch {branch!r}, only of: "
                f"{', '.join(names) or 'none'}"
            )
    stored = [each for each in stored if not branches or each.branch in branches]
    if not stored:
        say(f"{path} holds no certificate, so nothing was checked; `henon verify` makes them")
        if as_json:
            print_json(Report([]).rows(["point"]))
        return 0
    proofs = [each for each in stored if isinstance(each, Proof)]
    malformed = [each for each in stored if isinstance(each, Refusal)]
    with progress_bar("Checking") as bar:
        report = Report([*check_proofs(proofs, workers=workers, progress=bar), *malformed])
    if as_json:
        print_json(report.rows())
    elif latex:
        print(report.latex(details) or "% No curve is proved, so there is no theorem.")
        for line in (*report.of_gaps(), report.tally()):
            say(str(line))
    else:
        names = [proof.certificate.claim.equation.parameter_name for proof in proofs]
        print_report(report, names[0] if names else "l", details)
        print_paragraph(report.tally())
    return failure_status(report)


def keep_checked(diagram: Diagram) -> int:
    """Leave in the diagram, but not in its file, only what is proved again. Returns the status."""
    with progress_bar("Checking") as bar:
        report = Report(check_proofs(diagram.proofs, progress=bar))
    diagram.proofs = list(cast(list[Proof], report.proofs))
    for gap in report.of_gaps(diagram.problem.parameter_name):
        say(str(gap))
    return failure_status(report)


def prove_into(
    writer: DiagramWriter, diagram: Diagram, request: ProofRequest, workers: Workers
) -> Report:
    """Prove what is missing, saving on the way. The result includes what was stored before."""
    refusals: list[Refusal] = []

    def gather(outcomes: Iterable[Outcome]) -> None:
        for outcome in outcomes:
            if isinstance(outcome, Refusal):
                refusals.append(outcome)
            else:
                writer.checkpoint_proofs(diagram)

    try:
        for branch in request.branches or [None]:
            if request.at:
                with progress_bar("Proving solutions") as bar:
                    gather(
                        prove_points(
                            diagram,
                            request.at,
                            branch=branch,
                            radius=request.radius,
                            workers=workers,
                            progress=bar,
                        )
                    )
            for part in request.passes():
                with progress_bar(f"Proving {'branches' if part['curves'] else 'points'}") as bar:
                    gather(
                        prove_diagram(diagram, **part, branch=branch, workers=workers, progress=bar)
                    )
    finally:  # also after Ctrl-C
        writer.save_proofs(diagram)
    answers = [proof for proof in diagram.proofs if _answers(proof, request)]
    if old := sum(not proof.checked for proof in answers):
        say(f"Reported as stored: {counted(old, 'certificate')}; `henon check` rechecks")
    return Report([*answers, *dict.fromkeys(refusals)])


def failure_status(report: Report) -> int:
    if report.failures:
        say(f"henon: {counted(len(report.failures), 'proof')} did not succeed")
    return int(bool(report.failures))


def _check_request(diagram: Diagram, request: ProofRequest) -> None:
    branches = [diagram.branch(name) for name in request.branches]  # refuses an unknown name
    require_inside(diagram, [*request.at, *(request.range or ())])
    for branch in branches if request.at else ():
        along = branch.parameter
        if not any(along.min() <= float(value) <= along.max() for value in request.at):
            raise InputError(
                f"the branch {branch.name} has no solution there: "
                f"it runs from {along.min():.7g} to {along.max():.7g}"
            )
    if not diagram.complete:
        say("This trace was interrupted: only the part that is stored can be proved")


def _refuse_all(diagram: Diagram, request: ProofRequest, reason: str) -> list[Outcome]:
    refusals: list[Outcome] = []
    for branch in diagram.branches:
        if not request.covers(branch.name):
            continue
        low, high = float(branch.parameter.min()), float(branch.parameter.max())
        spans = {
            "point": [(float(l), float(l)) for l in request.at if low <= float(l) <= high],
            "curve": [(low, high)],
        }
        refusals += [
            Refusal(branch.name, kind, span, reason)
            for kind in request.kinds
            for span in spans.get(kind, ())
        ]
        for point in branch.bifurcations if request.bifurcations else ():
            kind = "fold" if point.kind == "fold" else "bifurcation"
            refusals.append(Refusal(branch.name, kind, (point.parameter,) * 2, reason))
    return refusals


def _answers(proof: Proof, request: ProofRequest) -> bool:
    """The certificate of a branch point, a birth or a fold is also a piece of a curve."""
    if not request.covers(proof.branch):
        return False
    low, high = proof.certificate.claim.l
    if proof.kind == "point":
        return low in request.at and proof.radius <= (request.radius or math.inf)
    if request.bifurcations and not request.whole and proof.kind != "curve":
        return True
    start, end = request.range or (low, high)
    return request.along and low < end and start < high
