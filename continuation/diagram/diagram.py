"""A bifurcation diagram: what a trace returns, and what a file holds."""

from collections.abc import Callable, Iterable
from copy import copy
from functools import partial
from itertools import groupby, pairwise
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from continuation.diagram.branch import Bifurcation, Branch
from continuation.diagram.notes import audited_notes
from continuation.diagram.scouting import Scouting, workers_for
from continuation.diagram.searching import searched_seeds
from continuation.diagram.selection import table
from continuation.diagram.solution import Solution, solving
from continuation.discretisation.equation import Equation
from continuation.engine.atlas import Atlas, Curve
from continuation.engine.ends import End, Reason
from continuation.engine.examination import examine
from continuation.engine.explorer import Explorer
from continuation.engine.lookup import solve_between, straddle
from continuation.engine.point import Point
from continuation.errors import InputError
from continuation.jobs.workers import Workers
from continuation.problems.inputs import Number, real

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from continuation.diagram.locus import Locus
    from verification.reading.outcomes import Proof
    from verification.reading.report import Report

Progress = Callable[[float, str], object]
Checkpoint = Callable[["Diagram"], object]


class Diagram:
    """The branches and bifurcation points of a problem over a range of its parameter.

    `complete` is False if the trace was interrupted. `notes` say what is missing or in doubt, and
    `searched` has the values at which disconnected branches have been looked for.
    """

    branches: list[Branch]
    bifurcations: list[Bifurcation]

    def __init__(
        self, equation: Equation, atlas: Atlas, range: tuple[float, float], start: float
    ) -> None:
        self._equation, self._atlas, self._start = equation, atlas, start
        self._solutions: dict[Point, Solution] = {}
        self.problem = equation.problem
        self.range = range
        self.title = equation.title
        self.complete = False
        self.searched: list[float] = []
        self.proofs: list[Proof] = []
        self.loci: list[Locus] = []
        self._present()

    @property
    def tolerance(self) -> float:
        return self._atlas.tolerance

    @property
    def notes(self) -> list[str]:
        return self._atlas.notes

    def branch(self, name: str) -> Branch:
        for branch in self.branches:
            if branch.name == name:
                return branch
        names = ", ".join(branch.name for branch in self.branches)
        raise InputError(f"there is no branch {name!r}; the branches are {names}")

    def at(self, value: Number, branch: str | None = None) -> list[Solution]:
        """Solve at exactly this value of the parameter, on every branch or on the one named."""
        parameter = self._inside(value)
        if branch is not None:
            return self.branch(branch).at(value)
        solutions = [solution for each in self.branches for solution in each.at(value)]
        for point in self.bifurcations:  # where branches meet, their one solution is given once
            unit = point.parent._frame.near(point.solution._point).unit
            if abs(point.parameter - parameter) <= 1e-11 * unit:
                slack = 1e-4 * (point.solution.h1_norm or 10 * point.parent._frame.floor)
                solutions = [
                    solution
                    for solution in solutions
                    if solution.branch not in point.children
                    or abs(solution.h1_norm - point.solution.h1_norm) > slack
                ]
        return solutions

    def search(
        self,
        value: Number,
        *,
        progress: Progress | None = None,
        checkpoint: Checkpoint | None = None,
        jobs: int | None = 1,
        scheduler: str | None = None,
    ) -> list[Branch]:
        """Look for other solutions at this value by deflation, and trace what is found.

        The new branches are added to the diagram, and returned.
        """
        parameter, before = self._inside(value), {branch.name for branch in self.branches}
        self._equation.require_solvable()
        if self.complete:  # go no deeper than the trace did
            left = [j.curve for j in self._atlas.junctions if not j.done]
            self._atlas.depth = min(map(self._atlas.generation, left), default=self._atlas.depth)
        with solving(f"the search at {self.problem.parameter_name} = {parameter:g} failed"):
            seeds = searched_seeds(self._equation, self._atlas, parameter)
            self._grow(seeds, progress, checkpoint, workers_for(jobs, scheduler), searched=True)
        self.searched = sorted({*self.searched, parameter})
        return [branch for branch in self.branches if branch.name not in before]

    def save(self, path: str | PathLike[str], force: bool = False) -> None:
        """Write an HDF5 file. One that holds another problem is replaced only with `force`."""
        from continuation.storage.writing import save

        save(self, path, force=force)

    def prove(self, jobs: int | None = None) -> "Report":
        """Prove the whole diagram, and keep the certificates. The result prints as the theorem."""
        from continuation.proving.methods import prove_whole

        return prove_whole(self, jobs)

    def plot(self, ax: "Axes | None" = None, **options: Any) -> "Axes":
        """Draw the solution curves."""
        from continuation.views.figures import plot_diagram

        return plot_diagram(self, ax, **options)

    def explore(self, path: str | PathLike[str] = "explorer.html", **options: Any) -> Path:
        """Write the interactive page."""
        from continuation.views.explorer_page import write_explorer

        return write_explorer(self, path, **options)

    def table(self, **options: Any) -> dict[str, Any]:
        """Every stored point, as columns that `pandas.DataFrame` takes."""
        return table(self, **options)

    def __repr__(self) -> str:
        from continuation.views.display import diagram_text

        return diagram_text(self)

    def _repr_html_(self) -> str:
        from continuation.views.display import diagram_html

        return diagram_html(self)

    def _inside(self, value: Number) -> float:
        name, (low, high) = self.problem.parameter_name, self.range
        parameter = real(value, name)
        if not low <= parameter <= high:
            raise InputError(
                f"{name} = {parameter:.12g} is outside the diagram's range, {low:g} to {high:g}"
            )
        return parameter

    def _grow(
        self,
        seeds: Iterable[Point],
        progress: Progress | None,
        checkpoint: Checkpoint | None,
        workers: Workers | None,
        searched: bool = False,
    ) -> None:
        """Trace all that is open, and all that can be reached from the seeds."""
        atlas, equation = self._atlas, self._equation
        stem = partial(equation.stem, searched=searched)
        scouts = Scouting(equation, atlas, workers) if workers else None
        self.complete, done = False, 0.0
        try:
            for reached in Explorer(atlas, stem, equation.relative, scouts).explore(seeds):
                if progress:
                    done, text = max(done, atlas.fraction_done()), "in the workers"
                    if reached:
                        text = f"{reached[0].name}, {equation.symbol} = {reached[1].parameter:.4g}"
                    progress(done, text)
                if checkpoint:
                    checkpoint(self._copy())
            for curve in atlas.curves:
                self._mark(curve, self.range[0])
            atlas.notes = audited_notes(equation, atlas, self.range[0])
            self.complete = True
        finally:
            if scouts:
                scouts.close()
            self._present()

    def _mark(self, curve: Curve, parameter: float) -> None:
        """Store points where a curve enters the range, if it was traced from outside it."""
        frame = self._atlas.frame(curve.floor)
        for number, (first, last) in reversed(list(enumerate(pairwise(curve.points)))):
            if straddle(first, last, parameter):
                point = solve_between(frame, first, last, parameter)
                point = examine(frame, point, None, fixed=True)
                curve.points.insert(number + 1, point.light())

    def _copy(self) -> "Diagram":
        """A copy that further tracing leaves alone. It shares the stored solutions."""
        twin = copy(self)
        twin._atlas, twin.proofs = self._atlas.copy(), list(self.proofs)
        twin._present()
        return twin

    def _solution(self, curve: Curve, point: Point, name: str) -> Solution:
        """The solution at a stored point. It is kept, since its peak takes time to find."""
        if point not in self._solutions:
            frame = self._atlas.frame(curve.floor)
            self._solutions[point] = Solution(self._equation, frame, name, point)
        if self._solutions[point].branch != name:
            self._solutions[point] = copy(self._solutions[point])
            self._solutions[point].branch = name
        return self._solutions[point]

    def _present(self) -> None:
        """Make branches of the parts of the curves that lie in the range."""
        self.branches, self.bifurcations = [], []
        pieces = {curve.name: self._pieces(curve) for curve in self._atlas.curves}
        for curve in self._atlas.curves:
            parent = curve.parent
            while parent is not None and not pieces[parent]:
                parent = self._atlas.curve(parent).parent
            frame = self._atlas.frame(curve.floor)
            for number, points in enumerate(pieces[curve.name], 1):
                name = curve.name if number == 1 else f"{curve.name}.{number}"
                solutions = [self._solution(curve, point, name) for point in points]
                ends = [
                    curve.ends[side] if points[side] is curve.points[side] else End(Reason.RANGE)
                    for side in (0, -1)
                ]
                branch = Branch(self._equation, frame, parent, solutions, ends)
                self.branches.append(branch)
                for junction in self._atlas.junctions:
                    if junction.curve == curve.name and junction.point in points:
                        children = [child for child in junction.children if pieces[child]]
                        solution = solutions[points.index(junction.point)]
                        self.bifurcations.append(Bifurcation(junction, branch, solution, children))
        self.bifurcations.sort(key=lambda point: point.parameter)
        for point in self.bifurcations:
            point.parent.bifurcations.append(point)

    def _pieces(self, curve: Curve) -> list[list[Point]]:
        if self.range[0] == self._atlas.low:
            return [curve.points]
        runs = groupby(curve.points, lambda point: point.parameter >= self.range[0])
        return [list(points) for inside, points in runs if inside]
