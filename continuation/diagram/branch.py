"""Branches and bifurcation points, as users see them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from continuation.diagram.endings import has_failed, sentence
from continuation.diagram.solution import Mode, Solution, solving
from continuation.discretisation.equation import Discretisation, Equation
from continuation.engine.atlas import Junction
from continuation.engine.ends import End, Reason
from continuation.engine.lookup import solve_at
from continuation.engine.model import Array
from continuation.engine.point import Frame
from continuation.problems.inputs import Number, real

if TYPE_CHECKING:
    from continuation.diagram.locus import Family, Locus
    from verification.reading.outcomes import Proof
    from verification.reading.report import Report


class Branch:
    """One orbit of solution curves under the symmetries, stored once.

    `solutions` are its stored points in order; `parameter`, `peak` and the like are arrays of
    their values. `end` says why it ends, and `failed` whether that is a failure.
    """

    def __init__(
        self,
        equation: Equation,
        frame: Frame,
        parent: str | None,
        solutions: list[Solution],
        ends: Sequence[End | None],
    ) -> None:
        first = solutions[0]
        self._frame, self._equation, self._ends = frame, equation, ends
        self.problem = equation.problem
        self.name, self.parent, self.solutions = first.branch, parent, solutions
        self.bifurcations: list[Bifurcation] = []
        self.failed = has_failed(ends)
        self._at_hand: dict[float, list[Solution]] = {}

    @property
    def symmetry(self) -> str:
        return self.solutions[0].symmetry

    @property
    def group(self) -> tuple[Any, ...]:
        return self.solutions[0].group

    @property
    def copies(self) -> int | None:
        """The number of its distinct images, not counting −u; None for a continuum of them."""
        return self._equation.copies(self.solutions[0]._point.symmetry)

    @property
    def end(self) -> str:
        places = [self.solutions[0].parameter, self.solutions[-1].parameter]
        return sentence(self._ends, places, self._equation.symbol)

    def _array(self, name: str) -> NDArray[Any]:
        return np.array([getattr(solution, name) for solution in self.solutions])

    @cached_property
    def parameter(self) -> Array:
        return self._array("parameter")

    @cached_property
    def peak(self) -> Array:
        return self._array("peak")

    @cached_property
    def h1_norm(self) -> Array:
        return self._array("h1_norm")

    @cached_property
    def asymmetry(self) -> Array:
        return self._array("asymmetry")

    @cached_property
    def morse_index(self) -> NDArray[np.int64]:
        return self._array("morse_index")

    @cached_property
    def mu(self) -> Array:
        return self._array("mu")

    def at(self, value: Number) -> list[Solution]:
        """Solve at exactly this value, once for each time that the branch passes it."""
        at_hand = self._at_hand.get(value) if isinstance(value, float) else None
        return at_hand or self._among(self.solutions, value)

    def _among(self, stored: list[Solution], value: Number) -> list[Solution]:
        parameter = real(value, self.problem.parameter_name)
        if stored is self.solutions and self._ends[-1] and self._ends[-1].reason is Reason.LOOP:
            stored = stored[:-1] if stored[-1].parameter == parameter else stored
        if not self.problem.solvable and parameter in self.parameter:
            return [solution for solution in stored if solution.parameter == parameter]
        with solving(f"no solution at {self.problem.parameter_name} = {parameter} on {self.name}"):
            if self.parameter.min() < parameter < self.parameter.max():
                self._equation.require_solvable()
            points = solve_at(self._frame, [solution._point for solution in stored], parameter)
        known = {"exact_parameter": Fraction(value)} if isinstance(value, Fraction | int) else {}
        return [Solution(self._equation, self._frame, self.name, p, **known) for p in points]

    def prove(
        self, range: "Sequence[float | Fraction] | None" = None, jobs: int | None = None
    ) -> "Report":
        """Prove that a curve of true solutions follows this one, wherever in `range` it can."""
        from continuation.proving.methods import prove_branch

        return prove_branch(self, range, jobs)

    def __repr__(self) -> str:
        span = f"{self.parameter.min():.7g} to {self.parameter.max():.7g}"
        return f"<Branch {self.name} ({self.symmetry}), {self.problem.parameter_name} from {span}>"


class Bifurcation:
    """A fold, or a branch point at which the branches named in `children` meet `branch`.

    `unexplored` says that children were left out, because of `depth` or an interruption.
    """

    def __init__(
        self, junction: Junction, parent: Branch, solution: Solution, children: list[str]
    ) -> None:
        self._kernel = junction.kernel
        self.parent, self.solution, self.children = parent, solution, children
        self.branch = parent.name
        self.parameter = solution.parameter
        self.kind, self.unexplored = junction.kind, not junction.done
        self.multiplicity = len(junction.kernel)

    @cached_property
    def modes(self) -> list[Mode]:
        """A basis of the kernel of the linearisation; on the ball, one mode and not its images."""
        model = cast(Discretisation, self.solution._point.model)
        usual, rows = self.parent._equation.usual, (row for row in self._kernel if row.any())
        return [Mode(self.parent.problem, usual(model, model.coefficients(row))) for row in rows]

    def follow(
        self,
        range: tuple[Number, Number],
        family: "Family | None" = None,
        *,
        start: Number | None = None,
        name: str | None = None,
    ) -> "Locus":
        """Follow this point as a second parameter, called `name`, runs through `range`.

        `family` maps that parameter to a problem, and gives this diagram's problem at `start`.
        For the Hénon problem it may be left out: then the other exponent changes.
        """
        from continuation.diagram.locus import follow_bifurcation

        return follow_bifurcation(self, range, family, start, name)

    def prove(self, jobs: int | None = None) -> "Proof":
        """Enclose this point, and prove that the branch bifurcates or turns there. It is one job.

        Raises `verification.NotProved` if the proof does not succeed.
        """
        from continuation.proving.methods import prove_bifurcation

        return prove_bifurcation(self, jobs)

    def __repr__(self) -> str:
        what = "Fold" if self.kind == "fold" else "Branch point"
        where = f"{self.parent.problem.parameter_name} = {self.parameter:.10g} on {self.branch}"
        children = f"children {self.children}{' (others not traced)' * self.unexplored}"
        return f"<{what} at {where}, multiplicity {self.multiplicity}, {children}>"
