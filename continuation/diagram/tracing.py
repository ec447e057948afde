"""`trace`: from a problem and a range to a diagram."""

from collections.abc import Iterator
from typing import Any

from continuation.diagram.diagram import Checkpoint, Diagram, Progress
from continuation.diagram.resuming import rebound
from continuation.diagram.scouting import workers_for
from continuation.diagram.searching import rescuing_seeds
from continuation.diagram.solution import solving
from continuation.discretisation.catalogue import AnyProblem, equation_of
from continuation.engine.atlas import Atlas
from continuation.engine.explorer import MOST_CURVES
from continuation.engine.model import Failure
from continuation.engine.point import Point
from continuation.errors import InputError, SolveError
from continuation.problems.henon import Henon
from continuation.problems.inputs import Number, interval, real, whole

TOLERANCES = (1e-12, 1e-2)

STEPS = 12
"""By default no step in the parameter is longer than the range over this."""

MOST_STEPS = 10_000


def trace(
    problem: AnyProblem,
    range: tuple[Number, Number],
    *,
    start: Number | None = None,
    tolerance: Number | None = None,
    step: Number | None = None,
    guess: Any = None,
    depth: int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    checkpoint: Checkpoint | None = None,
    resume: Diagram | None = None,
) -> Diagram:
    """Trace every branch that is connected to the first solution, within the range.

    The first solution is found at `start`, by default the lower end, from `guess` or from u = 0.
    The Hénon problem needs neither. `tolerance` is the relative error aimed at in the norm of ∇u,
    and `step` is the longest step in the parameter between stored points. `depth` bounds the
    generations: 0 is the first branch alone. Points whose children were left out are `unexplored`.

    A long trace follows up to `jobs` branches at once (None: as many as there are cores), here or
    on the Dask cluster at `scheduler`. The diagram is the same.

    `progress(fraction, text)` and `checkpoint(diagram)` are called after every step. `resume`
    takes such a partial diagram, or one of another range, and goes on from it to cover both
    ranges. It keeps its proofs, and is itself left as it was.
    """
    low, high = interval(range, "the range")
    origin = low if start is None else real(start, "the start")
    if not low <= origin <= high:
        raise InputError(f"the start {origin:g} is outside the range from {low:g} to {high:g}")
    if guess is not None and isinstance(problem, Henon):
        raise InputError("the Hénon problem takes no guess: choose a mode, or search the diagram")
    generations = None if depth is None else whole(depth, "the depth", 0, MOST_CURVES)
    workers = workers_for(jobs, scheduler)
    if resume is None:
        diagram = _blank(problem, low, high, origin, tolerance)
    else:
        diagram = _reopened(resume, problem, low, high, tolerance)
    atlas = diagram._atlas
    atlas.depth = generations
    if step is not None:
        atlas.stride = _stride(step, atlas.high - atlas.low)
    with solving("the trace failed"):
        seeds = () if diagram.complete else _seeds(diagram, guess)
        diagram._grow(seeds, progress, checkpoint, workers)
    return diagram


def _tolerance(tolerance: Number) -> float:
    value = real(tolerance, "the tolerance")
    if not TOLERANCES[0] <= value <= TOLERANCES[1]:
        raise InputError(
            f"the tolerance must lie between {TOLERANCES[0]:g} and {TOLERANCES[1]:g}, not {value:g}"
        )
    return value


def _stride(step: Number, span: float) -> float:
    value = real(step, "the step")
    if not value >= span / MOST_STEPS:
        raise InputError(f"the step must be at least {span / MOST_STEPS:g}, not {value:g}")
    return value


def _blank(
    problem: AnyProblem, low: float, high: float, start: float, tolerance: Number | None
) -> Diagram:
    equation = equation_of(problem, low, high)
    first = equation.traced_from(low)
    accuracy = equation.tolerance if tolerance is None else _tolerance(tolerance)
    atlas = Atlas(first, high, accuracy, (high - first) / STEPS)
    return Diagram(equation, atlas, (low, high), start)


def _reopened(
    old: Diagram, problem: AnyProblem, low: float, high: float, tolerance: Number | None
) -> Diagram:
    if not isinstance(old, Diagram):
        raise InputError(f"resume takes a Diagram, such as load(path) gives, not {old!r}")
    if tolerance is not None and _tolerance(tolerance) < old.tolerance:
        raise InputError(
            f"the diagram was traced with the tolerance {old.tolerance:g}: "
            "a smaller one needs a new trace"
        )
    low, high = min(low, old.range[0]), max(high, old.range[1])
    equation = equation_of(problem, low, high)
    diagram = rebound(old, problem)
    if equation.description() != diagram._equation.description():
        raise InputError("the problem has other symmetries on the larger range: trace it anew")
    diagram.proofs, diagram.range = list(old.proofs), (low, high)
    diagram.loci = list(old.loci)
    atlas = diagram._atlas
    usual = atlas.stride == (atlas.high - atlas.low) / STEPS
    atlas.widen(equation.traced_from(low), high)
    if usual:
        atlas.stride = (atlas.high - atlas.low) / STEPS
    return diagram


def _seeds(diagram: Diagram, guess: Any) -> Iterator[Point]:
    atlas, equation = diagram._atlas, diagram._equation
    if atlas.curves and not equation.relative:  # there was one seed, and it has been planted
        return
    try:
        yield from equation.seeds(atlas.frame(0.0), diagram._start, guess)
    except Failure as failure:
        where = f"{diagram.problem.parameter_name} = {equation.traced_from(diagram._start):g}"
        advice = "" if equation.relative else "; try another start=, or a guess="
        raise SolveError(f"no first solution at {where}: {failure}{advice}") from None
    if not equation.relative and all(len(curve.points) == 1 for curve in atlas.curves):
        yield from rescuing_seeds(equation, atlas)
