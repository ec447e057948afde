"""`henon follow`: bifurcation points as a second parameter changes."""

from pathlib import Path
from typing import Any

from continuation import Bifurcation, Diagram, Henon
from continuation.cli.locus_rows import locus_row, place_text, print_loci
from continuation.cli.requests import FollowRequest, settings
from continuation.cli.terminal import print_json, print_table, progress_bar, say
from continuation.errors import InputError, SolveError
from continuation.storage.loci import merged_loci
from continuation.storage.reading import require_file
from continuation.storage.writing import DiagramWriter
from verification.claims.formula import canonical_name


def follow_command(path: Path, request: FollowRequest, as_json: bool) -> int:
    require_file(path)
    span = (float(request.range[0]), float(request.range[1]))
    rows: list[dict[str, Any]] = []
    failures = []
    with DiagramWriter(path, settings("follow", request), say) as writer:
        diagram = writer.read()
        family, points = _family(diagram.problem, request), _points(diagram, request)
        with progress_bar("Following") as bar:
            for done, point in enumerate(points):
                where = (
                    f"{diagram.problem.parameter_name} = {point.parameter:.7g} on {point.branch}"
                )
                if bar:
                    bar(done / len(points), where)
                try:
                    locus = point.follow(span, **family)
                    solved = [[float(v), l] for v in request.at for l in locus.at(v)]
                except (InputError, SolveError) as error:
                    if len(points) == 1:
                        raise
                    failures.append(f"the point at {where} was not followed: {error}")
                    continue
                if locus.failed:
                    failures.append(f"the curve from {where} was not completed. {locus.end}")
                rows.append(locus_row(locus) | ({"at": solved} if request.at else {}))
                diagram.loci = merged_loci(diagram.loci, [locus])
                writer.save(diagram)
    if as_json:
        print_json({"loci": rows})
    else:
        print_loci(rows)
        print_table(
            "At the values asked for (computed)",
            ("from", request.name, diagram.problem.parameter_name),
            [
                (place_text(row["origin"]), f"{second:.10g}", place_text(l))
                for row in rows
                for second, l in row.get("at", ())
            ],
        )
    for failure in failures:
        say(f"henon: {failure}")
    return int(bool(failures))


def _family(problem: Any, request: FollowRequest) -> dict[str, Any]:
    """The keywords of `Bifurcation.follow`."""
    name = canonical_name(request.name)
    if isinstance(problem, Henon):
        known = {"p": problem.p} if problem.l is None else {"l": problem.l}
    else:
        known = dict(getattr(problem, "constants", None) or {})
    if name not in known:
        choice = f"this diagram has {', '.join(known) or 'none: trace it with --set NAME=VALUE'}"
        raise InputError(f"--vary takes a constant of the problem, not {request.name}; {choice}")
    start = float(known[name])
    if not float(request.range[0]) <= start <= float(request.range[1]):
        raise InputError(f"the range of --vary must hold the diagram's {request.name} = {start:g}")
    if isinstance(problem, Henon):
        return {}

    def member(value: float) -> Any:
        return problem if value == start else problem.with_constant(name, value)

    return {"family": member, "start": start, "name": request.name}


def _points(diagram: Diagram, request: FollowRequest) -> list[Bifurcation]:
    branches = [diagram.branch(name) for name in request.branches] or diagram.branches
    points = [point for branch in branches for point in branch.bifurcations]
    if not points:
        raise InputError("there is no bifurcation point to follow")
    nearest = [min(points, key=lambda p: abs(p.parameter - float(v))) for v in request.points]
    return list(dict.fromkeys(nearest)) or points
