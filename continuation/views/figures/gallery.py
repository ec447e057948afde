"""All the solutions at a few values of the parameter."""

from collections.abc import Callable, Sequence
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import (
    Names,
    Number,
    Row,
    box_of,
    chosen_branches,
    covers,
    point_proofs,
    requested_values,
    showcase,
    solutions_at,
)
from continuation.diagram.solution import Solution
from continuation.errors import InputError
from continuation.views.figures import style
from continuation.views.figures.solution_picture import picture_shape, plot_solution

MOST_PICTURES = 120


def plot_gallery(
    diagram: Diagram,
    axes: Sequence[Axes] | None = None,
    *,
    at: Sequence[Number] | None = None,
    branch: Names = None,
) -> list[Axes]:
    """Draw each solution at the values `at` on axes of its own, and return those axes.

    Without `at`, the values are the proved ones, and enough others to show every branch.
    """
    solutions = gallery_solutions(diagram, at, branch)
    if axes is None:
        with style.journal():
            return gallery_figure(diagram, solutions, style.shown_figure).axes
    if len(axes) < len(solutions):
        raise InputError(f"there are {len(solutions)} solutions to draw but {len(axes)} axes")
    return _draw(diagram, solutions, list(axes)[: len(solutions)])


def gallery_solutions(
    diagram: Diagram, at: Sequence[Number] | None, branch: Names
) -> list[Solution]:
    box_of(diagram, "a gallery")
    branches = chosen_branches(diagram, branch)
    values = requested_values(diagram, at, None)
    if values is None:
        solutions = showcase(diagram, branches)[:MOST_PICTURES]
    elif sum(covers(chosen, value) for chosen in branches for value in values) > MOST_PICTURES:
        raise InputError(f"a gallery holds at most {MOST_PICTURES} solutions: choose fewer values")
    else:
        solutions = solutions_at(branches, values)
    return sorted(solutions, key=lambda u: u.parameter) if diagram.problem.solvable else solutions


def gallery_figure(
    diagram: Diagram,
    solutions: list[Solution],
    new_figure: Callable[[tuple[float, float]], Figure] = Figure,
) -> Figure:
    """Lay the solutions out in rows, keeping those at one value together where they fit."""
    box = box_of(diagram, "a gallery")
    shape = picture_shape(box)
    across = 2 if shape > 2.5 else 3 if shape > 1.8 else 5
    rows: list[list[Solution]] = [[]]
    for _, same in groupby(solutions, key=lambda u: u.parameter):
        group = list(same)
        for k, u in enumerate(group):
            if rows[-1] and len(rows[-1]) + (1 if k else len(group)) > across:
                rows.append([])
            rows[-1].append(u)
    columns = max(map(len, rows))
    width = style.PAGE / across
    height = min((width - 0.15) / shape, 3.5) + (0.65 if box.dimension == 2 else 0.8)
    figure = new_figure((max(width * columns, 2.4), height * len(rows) + 0.15))
    grid = figure.add_gridspec(len(rows), columns, wspace=0.1 if box.dimension == 3 else None)
    cells = [grid[i, j] for i, row in enumerate(rows) for j in range(len(row))]
    _draw(diagram, solutions, [figure.add_subplot(cell) for cell in cells])
    return figure


def _draw(diagram: Diagram, solutions: list[Solution], axes: list[Axes]) -> list[Axes]:
    proved = [row for _, row in point_proofs(diagram.proofs)]
    parameter = style.symbol(diagram.problem.parameter_name)
    dimension = box_of(diagram, "a gallery").dimension
    for ax, u in zip(axes, solutions, strict=True):
        plot_solution(u, ax, bare=dimension == 2)
        ax.set(xlabel="", ylabel="")
        value = f"= {u.parameter:.6g}".replace("-", "−")
        for exact in (row["l_exact"] for row in proved if _is_about(row, u)):
            value = f"= {exact}, proved" if len(exact) < 12 else f"≈ {u.parameter:.6g}, proved"
        ax.set_title(f"{style.literal(u.branch, 22)}\n{parameter} {value}")
        ax.annotate(
            f"peak {u.peak:.4g}, index {u.morse_index}",
            (0.5, 0),
            (0, -3 if dimension == 2 else -17),
            xycoords="axes fraction",
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize="small",
            color=style.GREY,
        )
    return axes


def _is_about(row: Row, u: Solution) -> bool:
    low, high = row["h1_norm"]
    slack = 1e-5 * u.h1_norm  # the drawn solution is less accurate than the proved one
    return (row["branch"], row["l"]) == (u.branch, u.parameter) and bool(
        low - slack <= u.h1_norm <= high + slack
    )
