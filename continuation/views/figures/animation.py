"""A GIF that walks along a branch, with the solution beside the diagram."""

from typing import IO, Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, box_of, chosen_branches
from continuation.views.coverage import Coverage
from continuation.views.figures import style
from continuation.views.figures.solution_curves import diagram_size, plot_diagram
from continuation.views.figures.solution_picture import plot_solution
from continuation.views.palette import look
from continuation.views.smooth_curves import Curve
from continuation.views.stops import round_values, stops

MOST_STORED, ROUND_VALUES = 60, 40
DOTS_PER_INCH = 130
FRAME_MILLISECONDS, PAUSE_MILLISECONDS = 120, 900


def write_animation(diagram: Diagram, file: IO[bytes], *, measure: str, branch: Names) -> None:
    """Walk along `branch`, by default the first that is born at a bifurcation."""
    box_of(diagram, "an animation")
    branches = chosen_branches(diagram, branch)
    curve = Curve(diagram, next((b for b in branches if b.parent), branches[0]))
    name, parameter = curve.branch.name, style.symbol(diagram.problem.parameter_name)

    figure = Figure((style.PAGE, diagram_size(diagram)[1]), dpi=DOTS_PER_INCH)
    canvas: Any = FigureCanvasAgg(figure)
    left = figure.add_subfigure(figure.add_gridspec(1, 2)[0])
    curves = plot_diagram(diagram, left.subplots(), measure=measure, zoom=False)
    canvas.draw()
    # The diagram is drawn once; each frame adds the cursor and the solution to it.
    background = canvas.copy_from_bbox(figure.bbox)
    (cursor,) = curves.plot([], [], "o", color=look(diagram, name)[0], clip_on=False)
    cursor.set(markersize=10, markerfacecolor="none", markeredgewidth=1.5)
    picture = figure.add_axes((0.58, 0.16, 0.39, 0.7))

    frames, durations = [], []
    for stop in stops(curve, Coverage(), MOST_STORED, round_values(diagram, ROUND_VALUES)):
        u = stop.solution
        canvas.restore_region(background)
        cursor.set_data([u.parameter], [getattr(u, measure)])
        picture.clear()
        plot_solution(u, picture)
        facts = f"{parameter} = {u.parameter:.4g},  peak {u.peak:.4g},  index {u.morse_index}"
        picture.set_title(f"{style.literal(name, 40)}\n{facts}")
        figure.draw_artist(cursor)
        figure.draw_artist(picture)
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))
        durations.append(PAUSE_MILLISECONDS if stop.bifurcation else FRAME_MILLISECONDS)
    durations[-1] = PAUSE_MILLISECONDS
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
