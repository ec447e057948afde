"""`henon verify` and `henon check`."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from continuation import Diagram, proving
from continuation.cli import proof_tables
from continuation.cli.diagram_tables import require_inside
from continuation.cli.requests import ProofRequest, settings
from continuation.cli.terminal import counted, print_json, print_paragraph, progress_bar, say
from continuation.errors import InputError
from continuation.jobs.workers import Workers
from continuation.storage.reading import is_hdf5, load, require_file
from continuation.storage.writing import DiagramWriter
from verification.reading.certificate_file import read_certificates
from verification.reading.outcomes import Outcome, Proof, Refusal


def verify_command(path: Path, request: ProofRequest, workers: Workers, as_json: bool) -> int:
    require_file(path)
    with DiagramWriter(path, settings("verify", request)) as writer:
        diagram = writer.read()
        _check_request(diagram, request)
        if reason := proving.unprovable(diagram.problem):
            say(f"henon: cannot prove this diagram: {reason}")
            outcomes = _refuse_all(diagram, request, reason)
            if as_json:
                print_json(proof_tables.proof_rows(outcomes, request.kinds))
            return 1
        outcomes = prove_into(writer, diagram, request, workers)
    stored = [proof for proof in diagram.proofs if request.covers(proof.branch)]
    return _report(outcomes, request.kinds, stored, as_json)


def check_command(
    path: Path, branches: Sequence[str], workers: Workers, as_json: bool, details: bool = False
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
            print_json({"proofs": []})
        return 0
    proofs = [each for each in stored if isinstance(each, Proof)]
    malformed = [each for each in stored if isinstance(each, Refusal)]
    with progress_bar("Checking") as bar:
        checked = proving.check_proofs(proofs, workers=workers, progress=bar)
        outcomes = _in_order([*checked, *malformed])
    passed = [each for each in outcomes if isinstance(each, Proof)]
    status = _report(outcomes, (), passed, as_json)
    if not as_json:
        print_paragraph(f"Proved again: {len(passed)} of {counted(len(stored), 'certificate')}.")
    return status


def prove_into(
    writer: DiagramWriter, diagram: Diagram, request: ProofRequest, workers: Workers
) -> list[Outcome]:
    """Prove what is missing, saving on the way. The result includes what was stored before."""
    refusals: list[Refusal] = []
    stored = set(diagram.proofs)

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
                        proving.prove_points(
                            diagram,
                            request.at,
                            branch=branch,
                            radius=request.radius,
                            workers=workers,
                            progress=bar,
                        )
                    )
            if request.bifurcations:
                with progress_bar("Proving bifurcations") as bar:
                    gather(
                        proving.prove_bifurcations(
                            diagram, branch=branch, workers=workers, progress=bar
                        )
                    )
            if request.along:
                with progress_bar("Proving branches") as bar:
                    gather(
                        proving.prove_along(
                            diagram,
                            range=request.range,
                            branch=branch,
                            workers=workers,
                            progress=bar,
                        )
                    )
    finally:  # also after Ctrl-C
        writer.save_proofs(diagram)
    answers = [proof for proof in diagram.proofs if _answers(proof, request)]
    if old := stored.intersection(answers):
        say(f"Reported as stored: {counted(len(old), 'certificate')}; `henon check` rechecks")
    return _in_order([*answers, *refusals])


def failure_status(outcomes: Sequence[Outcome]) -> int:
    failures = [each for each in outcomes if isinstance(each, Refusal) and not each.expected]
    if failures:
        say(f"henon: {counted(len(failures), 'proof')} did not succeed")
    return int(bool(failures))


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
            "bifurcation": [(point.parameter,) * 2 for point in branch.bifurcations],
        }
        refusals += [
            Refusal(branch.name, kind, span, reason, expected=False)
            for kind in request.kinds
            for span in spans[kind]
        ]
    return refusals


def _answers(proof: Proof, request: ProofRequest) -> bool:
    if proof.kind not in request.kinds or not request.covers(proof.branch):
        return False
    low, high = proof.l
    if proof.kind == "point":
        return low in request.at and proof.certificate.bounds.radius <= (request.radius or math.inf)
    if proof.kind == "curve" and request.range is not None:
        return low < request.range[1] and request.range[0] < high
    return True


def _in_order(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """An order that does not depend on which worker finished first."""
    return sorted(outcomes, key=lambda each: (each.kind, float(each.l[0]), each.branch))


def _report(
    outcomes: Sequence[Outcome], kinds: Sequence[str], stored: Sequence[Proof], as_json: bool
) -> int:
    rows = proof_tables.proof_rows(outcomes, kinds)
    if as_json:
        print_json(rows)
    else:
        proof_tables.print_proof_tables({"proofs": rows.get("proofs", [])})
        proof_tables.print_statements(
            [each for each in outcomes if isinstance(each, Proof)], stored
        )
        proof_tables.print_refusals([each for each in outcomes if isinstance(each, Refusal)])
    if not outcomes:
        say("The diagram has nothing of that kind to prove")
    return failure_status(outcomes)
