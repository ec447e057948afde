"""New figures in a journal's style, headed by the equation."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from continuation.diagram.diagram import Diagram
from continuation.diagram.headings import own_title, right_side, setting
from continuation.errors import InputError
from continuation.problems.inputs import real
from continuation.views.figures.style import journal, literal
from verification.claims.formula import typeset, typeset_name

SMALLEST, LARGEST = 2, 30  # sides that a user may ask for, in inches
_OFF_SCREEN = ContextVar("off screen", default=False)


@contextmanager
def off_screen() -> Iterator[None]:
    """Make figures without pyplot, so that no window opens and no figure stays behind."""
    token = _OFF_SCREEN.set(True)
    try:
        with journal():
            yield
    finally:
        _OFF_SCREEN.reset(token)


@contextmanager
def new_figure(size: tuple[float, float], about: Diagram | None = None) -> Iterator[Figure]:
    """A figure in our style, headed by the equation. A notebook or `plt.show()` shows it."""
    with journal():
        if _OFF_SCREEN.get():
            figure = Figure(size)
        else:
            from matplotlib import pyplot

            figure = pyplot.figure(figsize=size)
        if about is not None:
            add_heading(figure, about)
        yield figure


@contextmanager
def panels(
    ax: Axes | None,
    size: tuple[float, float],
    heights: Sequence[float],
    about: Diagram | None = None,
    projection: str | None = None,
) -> Iterator[list[Axes]]:
    """The caller's axes in the caller's style, or a column of new ones in ours."""
    if ax is not None:
        yield [ax]
        return
    with new_figure(size, about) as figure:
        options: dict[str, Any] = {
            "height_ratios": heights,
            "subplot_kw": {"projection": projection},
        }
        figure.subplots(len(heights), sharex=True, **options)
        figure.align_ylabels()
        yield figure.axes


def add_heading(figure: Figure, diagram: Diagram) -> None:
    """The user's title and the equation, on as few lines as fit."""
    problem, title = diagram.problem, own_title(diagram)
    width = int(15 * figure.get_figwidth())  # in characters
    above = [literal(title, width, 2)] if title else []
    choices: list[list[str]] = [[]]
    if problem.domain is not None:
        place = literal(setting(problem), int(1.2 * width), 3)
        sides = [f"f(x, u, {typeset_name(problem.parameter_name, 'latex')})"]
        if (formula := right_side(problem)) and len(formula.text) < 3 * width:
            sides.insert(0, typeset(formula, "latex"))
        equations = [rf"$-\Delta u = {side}$" for side in sides]
        choices = [rows for one in equations for rows in ([f"{one}  {place}"], [one, place])]
    for rows in choices if above or choices[0] else []:
        heading = figure.suptitle("\n".join(above + rows), fontsize="medium")
        with suppress(RecursionError):  # mathtext follows fewer nested powers than a formula may
            for size in ("medium", "small", "x-small") if len(rows) > 1 else ("medium",):
                heading.set_fontsize(size)
                if heading.get_window_extent().width <= 0.97 * figure.bbox.width:
                    return


def checked_size(size: tuple[float, float] | None) -> tuple[float, float] | None:
    if size is None:
        return None
    sides = [real(side, "a side of the figure") for side in size] if np.shape(size) == (2,) else []
    if not sides or not SMALLEST <= min(sides) <= max(sides) <= LARGEST:
        raise InputError(f"the size is a width and a height of {SMALLEST} to {LARGEST} inches")
    return sides[0], sides[1]
