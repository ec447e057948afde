"""A GIF that walks along a branch, with the solution beside the diagram."""

from dataclasses import asdict
from typing import IO, Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches, domain_of
from continuation.errors import InputError
from continuation.views.coverage import Coverage
from continuation.views.figures import canvas, style
from continuation.views.figures.framing import Framing, Pair
from continuation.views.figures.solution_curves import chosen_measures, diagram_size, plot_diagram
from continuation.views.figures.solution_picture import plot_solution
from continuation.views.palette import look
from continuation.views.smooth_curves import Curve
from continuation.views.stops import round_values, stops

MOST_STORED, ROUND_VALUES = 60, 40
DOTS_PER_INCH = 130
FRAME_MILLISECONDS, PAUSE_MILLISECONDS = 120, 900


def write_animation(
    diagram: Diagram,
    file: IO[bytes],
    *,
    measure: Names = None,
    branch: Names = None,
    lines: str | None = None,
    window: Pair | None = None,
    limits: Pair | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    size: Pair | None = None,
    equation: bool = True,
) -> None:
    """Walk along the first of the chosen branches that is born at a bifurcation, else the first."""
    domain = domain_of(diagram.problem, "an animation")
    (measure,), framing = chosen_measures(measure, most=1), Framing(window, limits, xscale, yscale)
    chosen = framing.shown([Curve(diagram, each) for each in chosen_branches(diagram, branch)])
    curve = next((each for each in chosen if each.branch.parent), chosen[0])
    values = round_values(diagram, ROUND_VALUES)
    if framing.window and values:
        low, high = np.clip(framing.window, *diagram.range)
        values = np.linspace(low, high, ROUND_VALUES).tolist()
    places = [
        stop
        for stop in stops(curve, Coverage(), MOST_STORED, values)
        if framing.meets(np.array([stop.solution.parameter]))
    ]
    if not places:
        raise InputError(f"no stored point of {curve.branch.name} lies in that window")
    name, parameter = curve.branch.name, style.symbol(diagram.problem.parameter_name)

    size = canvas.checked_size(size) or (style.PAGE, diagram_size(len(diagram.branches))[1])
    figure = Figure(size, dpi=DOTS_PER_INCH)
    agg: Any = FigureCanvasAgg(figure)
    if equation:
        canvas.add_heading(figure, diagram)
    left = figure.add_subfigure(figure.add_gridspec(1, 2)[0])
    curves = plot_diagram(
        diagram, left.subplots(), measure=measure, lines=lines, zoom=False, **asdict(framing)
    )
    agg.draw()
    # The diagram is drawn once; each frame adds the cursor and the solution to it.
    background = agg.copy_from_bbox(figure.bbox)
    (cursor,) = curves.plot([], [], "o", color=look(diagram, name)[0], clip_on=False)
    cursor.set(markersize=10, markerfacecolor="none", markeredgewidth=1.5)
    picture = figure.add_axes(
        (0.58, 0.24, 0.39, 0.52) if domain.dimension > 1 else (0.58, 0.16, 0.39, 0.6)
    )

    frames, durations = [], []
    for stop in places:
        u = stop.solution
        agg.restore_region(background)
        cursor.set_data([u.parameter], [getattr(u, measure)])
        picture.clear()
        plot_solution(u, picture)
        facts = f"{parameter} = {u.parameter:.4g},  peak {u.peak:.4g},  index {u.morse_index}"
        picture.set_title(f"{style.literal(name, 40)}\n{facts}")
        figure.draw_artist(cursor)
        figure.draw_artist(picture)
        frames.append(Image.fromarray(np.array(agg.buffer_rgba())).convert("RGB"))
        durations.append(PAUSE_MILLISECONDS if stop.bifurcation else FRAME_MILLISECONDS)
    durations[-1] = PAUSE_MILLISECONDS
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
