"""All the solutions at a few values of the parameter."""

from collections.abc import Iterator, Sequence
from itertools import cycle, groupby, product

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import (
    Names,
    Number,
    Row,
    chosen_branches,
    covers,
    domain_of,
    proved_rows,
    requested_values,
    showcase,
    solutions_at,
)
from continuation.diagram.solution import Solution
from continuation.errors import InputError
from continuation.views.figures import canvas, style
from continuation.views.figures.framing import Pair
from continuation.views.figures.solution_picture import check_view, picture_shape, plot_solution

MOST_PICTURES = 120
TITLE_HEIGHT, CAPTION_WIDTH = 0.38, 1.0  # inches


def plot_gallery(
    diagram: Diagram,
    axes: Sequence[Axes] | None = None,
    *,
    at: Sequence[Number] | None = None,
    branch: Names = None,
    view: str | None = None,
    size: Pair | None = None,
    equation: bool = True,
) -> list[Axes]:
    """Draw each solution at the values `at` on axes of its own, and return those axes.

    Without `at`, the values are the proved ones, and enough others to show every branch. In 2D the
    `view` is "map", "surface", or "both": each surface, and under it its map.
    """
    domain = domain_of(diagram.problem, "a gallery")
    if view is not None:
        check_view(view, domain, ("map", "surface", "both"))
    size = canvas.checked_size(size)
    solutions = gallery_solutions(diagram, at, branch)
    views = ["surface", "map"] if view == "both" else [view]
    if axes is not None:
        if len(axes) < len(views) * len(solutions):
            each = ", each twice," * (view == "both")
            raise InputError(
                f"there are {len(solutions)} solutions to draw{each} but {len(axes)} axes"
            )
        return _draw(diagram, solutions, views, list(axes)[: len(views) * len(solutions)])

    shape = picture_shape(domain)
    width = style.PAGE / (2 if shape > 2.5 else 3 if shape > 1.8 else 5)
    across = max(1, round((size[0] if size else style.PAGE) / width))
    rows = _rows(solutions, across)
    if across >= 5 and len(tighter := _rows(solutions, across + 1)) < len(rows):
        rows, width = tighter, width * across / (across + 1)
    columns = max(map(len, rows))
    flat = min(0.9 * width / shape, 3.5)
    heights = [min(width - 0.1, 2) if each == "surface" else flat for each in views]
    words = {1: 0.8, 2: 0.85, 3: 1.0}[domain.dimension]
    size = size or (max(width * columns, 2.8), (sum(heights) + words) * len(rows) + 0.4)
    with canvas.new_figure(size, diagram if equation else None) as figure:
        if domain.dimension == 1:
            grid = figure.add_gridspec(len(rows), columns)
            cells = [grid[i, j] for i, row in enumerate(rows) for j in range(len(row))]
            made = [figure.add_subplot(cell) for cell in cells]
        else:
            frames = _frames(figure, [len(row) for row in rows], heights, words)
            made = [
                figure.add_axes(frame, projection="3d" if each == "surface" else None)
                for frame, each in zip(frames, cycle(views))
            ]
        return _draw(diagram, solutions, views, made)


def _frames(
    figure: Figure, counts: list[int], heights: list[float], words: float
) -> Iterator[tuple[float, float, float, float]]:
    """The place of each picture, with `words` inches for its title and its caption.

    Matplotlib's layout misjudges the room that is needed about axes of a fixed shape.
    """
    figure.set_layout_engine("none")
    wide, high = figure.get_size_inches()
    top = high
    for heading in figure.texts:
        heading.set_y(1 - 0.04 / high)
        top -= 0.08 + heading.get_window_extent().height / figure.dpi
    across, down = wide / max(counts), top / len(counts)
    if min(across - CAPTION_WIDTH, down - words - 0.1) < 0:
        raise InputError("that size has no room for the labels: enlarge it, or show less")
    tall = [(down - words) * height / sum(heights) for height in heights]
    for i, count in enumerate(counts):
        for j, k in product(range(count), range(len(tall))):
            bottom = top - i * down - TITLE_HEIGHT - sum(tall[: k + 1])
            yield (j + 0.05) * across / wide, bottom / high, 0.9 * across / wide, tall[k] / high


def gallery_solutions(
    diagram: Diagram, at: Sequence[Number] | None, branch: Names
) -> list[Solution]:
    branches = chosen_branches(diagram, branch)
    values = requested_values(diagram, at, None)
    if values is None:
        solutions = showcase(diagram, branches)[:MOST_PICTURES]
    elif sum(covers(chosen, value) for chosen in branches for value in values) > MOST_PICTURES:
        raise InputError(f"a gallery holds at most {MOST_PICTURES} solutions: choose fewer values")
    else:
        solutions = solutions_at(branches, values)
    return sorted(solutions, key=lambda u: u.parameter) if diagram.problem.solvable else solutions


def _rows(solutions: list[Solution], across: int) -> list[list[Solution]]:
    """Those at one value stay together where they fit."""
    rows: list[list[Solution]] = [[]]
    for _, same in groupby(solutions, key=lambda u: u.parameter):
        group = list(same)
        for k, u in enumerate(group):
            if rows[-1] and len(rows[-1]) + (1 if k else len(group)) > across:
                rows.append([])
            rows[-1].append(u)
    return rows


def _draw(
    diagram: Diagram, solutions: list[Solution], views: Sequence[str | None], axes: list[Axes]
) -> list[Axes]:
    proved = proved_rows(diagram)
    parameter = style.symbol(diagram.problem.parameter_name)
    dimension = diagram.problem.domain.dimension
    for number, u in enumerate(solutions):
        own = axes[number * len(views) :][: len(views)]
        for ax, view in zip(own, views, strict=True):
            plot_solution(u, ax, view=view, bare=dimension == 2, colour_bar=ax is own[-1])
            ax.set(xlabel="", ylabel="")
        value = f"= {u.parameter:.6g}".replace("-", "−")
        rows = [row for row in proved if _is_about(row, u)]
        for exact in (row["l_exact"] for row in rows):
            value = f"= {exact}, proved" if len(exact) < 12 else f"≈ {u.parameter:.6g}, proved"
        own[0].set_title(f"{style.literal(u.branch, 22)}\n{parameter} {value}", linespacing=1)
        # Under the word "proved", a computed index must not pass for part of the proof.
        doubt = "?" if rows and all(row["morse_index"] != u.morse_index for row in rows) else ""
        own[-1].annotate(
            f"peak {u.peak:.4g}, index {u.morse_index}{doubt}",
            (0.5, 0),
            (0, -31 if dimension == 3 else -19),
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
