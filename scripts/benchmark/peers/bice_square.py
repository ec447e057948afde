"""bice on the square with five-point differences on 64 × 64 cells: the symmetric branch to l = 8.

It gets a sparse Jacobian, and an unknown scaled so that its arclength steps are long.
"""

import json
import time

import numpy as np
from bice import Equation, Problem
from scipy import sparse

CELLS = 64
GROWTH = 0.45  # the peak grows about as exp(GROWTH l)
SCALE = 500  # u = SCALE exp(GROWTH l) times the unknown


class HenonEquation(Equation):
    def __init__(self) -> None:
        super().__init__(shape=((CELLS - 1) ** 2,))
        axis = np.linspace(-0.5, 0.5, CELLS + 1)[1:-1]
        x, y = (values.ravel() for values in np.meshgrid(axis, axis))
        second = sparse.diags([1.0, -2.0, 1.0], [-1, 0, 1], shape=(CELLS - 1, CELLS - 1))
        self.laplacian = sparse.csr_matrix(sparse.kronsum(second, second) * CELLS**2)
        # At the centre, the mean of log r over the cell.
        self.distance = np.maximum(np.hypot(x, y), 0.346 / CELLS)
        self.l = 0.0
        self.u = 6 * np.cos(np.pi * x) * np.cos(np.pi * y) / SCALE

    def weight(self) -> np.ndarray:
        return SCALE**2 * (self.distance * np.exp(2 * GROWTH)) ** self.l

    def rhs(self, u: np.ndarray) -> np.ndarray:
        return self.laplacian @ u + self.weight() * u**3

    def jacobian(self, u: np.ndarray) -> sparse.csr_matrix:
        return self.laplacian + sparse.diags(3 * self.weight() * u**2)

    def mass_matrix(self) -> sparse.csr_matrix:
        return -self.laplacian  # the eigenvalues are then −μ


def nearest_mu(problem: Problem) -> float:
    return -min(problem.eigen_solver.latest_eigenvalues.real, key=abs)


def solve_at(problem: Problem, l: float) -> float:
    problem.set_continuation_parameter(l)
    problem.newton_solve()
    problem.solve_eigenproblem()
    return nearest_mu(problem)


def locate(problem: Problem, before: tuple, after: tuple) -> float:
    """The secant method on μ, which is quicker than bice's bisection."""
    u, l = problem.u.copy(), after[0]
    while abs(after[1]) > 1e-7:
        root = before[0] + before[1] / (before[1] - after[1]) * (after[0] - before[0])
        before, after = after, (root, solve_at(problem, root))
    problem.u = u
    problem.set_continuation_parameter(l)
    return after[0]


def main() -> None:
    started = time.perf_counter()
    equation, problem = HenonEquation(), Problem()
    problem.add_equation(equation)
    problem.continuation_parameter = (equation, "l")
    problem.settings.neigs = 5
    problem.continuation_stepper.ds = 0.1
    problem.continuation_stepper.ds_max = 0.3
    problem.continuation_stepper.ndesired_newton_steps = 5
    problem.continuation_stepper.fd_epsilon = 1e-7
    points, crossings = [(0.0, solve_at(problem, 0))], []
    while equation.l < 8:
        problem.continuation_step()
        points.append((equation.l, nearest_mu(problem)))
        if points[-2][1] > 0 > points[-1][1]:
            crossings.append(locate(problem, *points[-2:]))
    solve_at(problem, 8)
    result = {
        "seconds": time.perf_counter() - started,
        "bifurcations": crossings,
        "peaks": [problem.u.max() * SCALE * np.exp(GROWTH * 8)],
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
