"""pyoomph on the square with 32 × 32 quadratic elements: three of the five branches, to l = 8.

The settings favour it: long steps in l with a predictor that knows how fast u grows, and the
directions in which to leave the double point given by hand.
"""

import json
import time

import numpy as np
from pyoomph import DirichletBC, Equations, InitialCondition, Problem, RectangularQuadMesh
from pyoomph.expressions import cos, dot, grad, partial_t, pi, var, var_and_test, weak

ELEMENTS = 32
STEP = 0.2
GROWTH = 0.45  # the peak grows about as exp(GROWTH l)


class HenonEquation(Equations):
    def __init__(self, l: object) -> None:
        super().__init__()
        self.l = l

    def define_fields(self) -> None:
        self.define_scalar_field("u", "C2")

    def define_residuals(self) -> None:
        u, v = var_and_test("u")
        weight = dot(var("coordinate"), var("coordinate")) ** (self.l / 2)
        # With this mass term the eigenvalues are −μ.
        self.add_residual(weak(grad(partial_t(u) + u), grad(v)) - weak(weight * u**3, v))


class HenonProblem(Problem):
    def define_problem(self) -> None:
        self.l = self.define_global_parameter(l=0)
        self.add_mesh(RectangularQuadMesh(N=ELEMENTS, size=1, lower_left=[-0.5, -0.5]))
        x, y = var(["coordinate_x", "coordinate_y"])
        equations = HenonEquation(self.l) + InitialCondition(u=6 * cos(pi * x) * cos(pi * y))
        equations += DirichletBC(u=0) @ ["left", "right", "top", "bottom"]
        self.add_equations(equations @ "domain")


def solve(problem: HenonProblem, l: float, guess: np.ndarray) -> tuple[np.ndarray, float]:
    """The scaled solution at l, and its μ nearest to zero among five."""
    problem.l.value = l
    problem.set_current_dofs(guess * np.exp(GROWTH * l))
    problem.solve(max_newton_iterations=8)
    eigenvalues, _ = problem.solve_eigenproblem(5, quiet=True)
    return state(problem) / np.exp(GROWTH * l), -min(eigenvalues.real, key=abs)


def state(problem: HenonProblem) -> np.ndarray:
    return np.array(problem.get_current_dofs()[0])


def follow(problem: HenonProblem, l: float, guess: np.ndarray, step: float) -> list[tuple]:
    """Points (l, scaled u, μ) up to l = 8, with short steps where the shape changes fast."""
    points = [(l, *solve(problem, l, guess))]
    slope = 0 * guess
    while points[-1][0] < 8 - 1e-9:
        l, u, _ = points[-1]
        step = min(step, 8 - l)
        try:
            new, mu = solve(problem, l + step, u + step * slope)
        except RuntimeError:  # Newton's method failed
            if step < 1e-3:
                raise
            step /= 4
            continue
        points.append((l + step, new, mu))
        slope = (new - u) / step
        step = min(2 * step, 2 * STEP, 0.15 * np.linalg.norm(new) / np.linalg.norm(slope))
    return points


def locate(problem: HenonProblem, before: tuple, after: tuple) -> tuple:
    """The secant method on μ."""
    while abs(after[2]) > 1e-8:
        share = before[2] / (before[2] - after[2])
        l, guess = (before[k] + share * (after[k] - before[k]) for k in (0, 1))
        before, after = after, (l, *solve(problem, l, guess))
    return after


def main() -> None:
    started = time.perf_counter()
    with HenonProblem() as problem:
        problem.quiet()
        problem.max_residuals = 1e10
        problem.initialise()
        full = follow(problem, 0, state(problem), STEP)
        pairs = zip(full, full[1:], strict=False)  # noqa: RUF007
        crossings = [locate(problem, a, b) for a, b in pairs if a[2] > 0 > b[2]]
        l, u, _ = crossings[0]
        branches = [full]
        for direction in ((1, 0), (1, 1)):  # towards an edge, towards a corner
            for node in problem.get_mesh("domain").nodes():
                if not node.is_pinned(0):
                    node.set_value(0, np.dot(direction, [node.x(0), node.x(1)]))
            tilt = state(problem) / np.linalg.norm(direction)
            branches.append(follow(problem, l + 0.05, u * (1 + 1.5 * tilt), 0.03))
    result = {
        "seconds": time.perf_counter() - started,
        "bifurcations": [point[0] for point in crossings],
        "peaks": [branch[-1][1].max() * np.exp(GROWTH * 8) for branch in branches],
        "points": [len(branch) for branch in branches],
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
