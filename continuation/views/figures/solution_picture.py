"""One solution: a curve in 1D, a map or a surface in 2D, three slices through the peak in 3D."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Polygon
from matplotlib.transforms import ScaledTranslation, blended_transform_factory

from continuation.diagram.selection import domain_of
from continuation.diagram.solution import Solution
from continuation.errors import InputError
from continuation.problems.domain import Domain
from continuation.views.figures import canvas, style
from continuation.views.sections import AXIS_NAMES, Section, sections, value_range

POINTS_A_SIDE = {1: 401, 2: 121, 3: 81}
SURFACE_POINTS = 49
BANDS = 16  # between contours; the colours themselves are continuous
BROAD = 0.08  # as a share of the area
GAP = 0.08  # between slices, as a share of the longest side
BAR = 0.06  # the thickness of a colour bar, in inches
NEGATIVE_DASHES: Any = (0, (5, 4))
MIRROR_DASHES = {1: (0, (4, 3)), -1: (0, (1, 2))}
# Short of the darkest shades, on which contours would be lost.
DIVERGING = ListedColormap(mpl.colormaps["RdBu_r"](np.linspace(0.12, 0.88, 255)))


def plot_solution(
    solution: Solution,
    ax: Axes | None = None,
    *,
    view: str | None = None,
    bare: bool = False,
    colour_bar: bool | None = None,
) -> Axes:
    """Draw a solution with its mirror lines: dashed where it is even, dotted where it is odd.

    In 2D the `view` is a "map" or a "surface", which needs 3D axes. `bare` leaves out ticks and
    labels, for a thumbnail, and the colour bar unless that is asked for.
    """
    domain = domain_of(solution.problem, "a picture")
    view = view or ("surface" if ax is not None and ax.name == "3d" else "map")
    check_view(view, domain, ("map", "surface"))
    if ax is not None and (ax.name == "3d") != (view == "surface"):
        raise InputError('a surface needs axes with projection="3d", and a map needs flat ones')
    is_surface = view == "surface"
    points = SURFACE_POINTS if is_surface else POINTS_A_SIDE[domain.dimension]
    pictures = sections(solution, domain, points, solution.group)
    colours = _colours(pictures, solution.peak)
    height = 2.9 if is_surface else min(style.COLUMN / picture_shape(domain), 5) + 0.7
    with canvas.panels(
        ax, (style.COLUMN, height), [1], projection="3d" if is_surface else None
    ) as (ax,):
        if domain.dimension == 1:
            _draw_graph(ax, pictures[0], bare)
        elif is_surface:
            _draw_surface(ax, pictures[0], domain, colours, bare)
        else:
            _draw_maps(ax, pictures, domain, colours, bare)
        if colour_bar is None:  # a surface has its axis
            colour_bar = not (bare or is_surface)
        if colour_bar and domain.dimension > 1:
            _add_colour_bar(ax, colours, 0.05 if bare else 0.42 if domain.dimension == 2 else 0.2)
        if (bare or domain.dimension == 3) and not is_surface:
            ax.set_axis_off()
    return ax


def check_view(view: str, domain: Domain, views: tuple[str, ...]) -> None:
    style.check_choice("view", view, views)
    if view != "map" and domain.dimension != 2:
        raise InputError("only a solution in two dimensions can be drawn as a surface")


def picture_shape(domain: Domain) -> float:
    """The width over the height of a solution's picture, kept within what a page can hold."""
    return 1.4 if domain.dimension == 1 else float(np.clip(_true_shape(domain), 0.1, 10))


def _sides(domain: Domain) -> list[float]:
    return [high - low for low, high in domain.bounds]


def _true_shape(domain: Domain) -> float:
    x, y, *z = _sides(domain)
    return (2 * x + y + 2 * GAP * max(x, y, *z)) / max(y, *z) if z else x / y


def _colours(pictures: list[Section], peak: float) -> ScalarMappable:
    ends = value_range(pictures)
    largest = max(map(abs, ends))  # the grid falls just short of the peak
    low, high = (np.sign(end) * max(peak, largest) if abs(end) == largest else end for end in ends)
    return ScalarMappable(Normalize(low, high), DIVERGING if low < 0 < high else "viridis")


def _draw_graph(ax: Axes, picture: Section, bare: bool) -> None:
    (x,), u = picture.coordinates, picture.values
    ax.fill_between(x, u, color="#d9eaf3", linewidth=0)  # opaque, since EPS has no transparency
    ax.plot(x, u, color="#0072B2", linewidth=1.1)
    for mirror in picture.mirrors:
        dashes = MIRROR_DASHES[mirror.sign]
        ax.axvline(mirror.ends[0][0], color=style.GREY, linewidth=0.6, linestyle=dashes)
    low, high = value_range([picture])
    ax.set(xlim=(x[0], x[-1]), ylim=(low - 0.04 * (high - low), high + 0.06 * (high - low)))
    if not bare:
        ax.set(xlabel="$x$", ylabel="$u$")
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(ticker.MaxNLocator(3, steps=(1, 2, 5, 10)))


def _draw_surface(
    ax: Any, picture: Section, domain: Domain, colours: ScalarMappable, bare: bool
) -> None:
    mesh = {"rstride": 1, "cstride": 1, "edgecolor": "#333333", "linewidth": 0.04 if bare else 0.1}
    surface = ax.plot_surface(
        *picture.mesh(), picture.values, cmap=colours.cmap, norm=colours.norm, **mesh
    )
    surface.set_rasterized(bare)  # a gallery of them would be a file of many megabytes
    ax.set(xlim=domain.bounds[0], ylim=domain.bounds[1], zlim=colours.get_clim())
    lengths = np.maximum(np.array(_sides(domain)) / max(_sides(domain)), 0.2)
    ax.set_box_aspect((*lengths, 0.7), zoom=1.1 if bare else 0.88)
    ax.view_init(elev=32, azim=-62)
    ax.grid(False)
    for axis, name in zip((ax.xaxis, ax.yaxis, ax.zaxis), "xyu", strict=True):
        axis.set_pane_color("#f4f4f4", 1)
        axis.set_major_locator(
            ticker.NullLocator() if bare else ticker.MaxNLocator(3, steps=(1, 2, 5, 10))
        )
        axis.set_tick_params(pad=-2)
        axis.set_label_text("" if bare else f"${name}$")
        axis.labelpad = -4
        axis.line.set_linewidth(0.4)
    if not bare:  # its first label would meet the last one of x
        ax.yaxis.get_major_locator().set_params(prune="lower")


def _draw_maps(
    ax: Axes, pictures: list[Section], domain: Domain, colours: ScalarMappable, bare: bool
) -> None:
    low, high = colours.get_clim()
    is_signed = low < 0 < high
    levels = np.linspace(low, high, BANDS + (not is_signed))[1:-1]  # none at u = 0
    heights = np.concatenate([picture.values.ravel() for picture in pictures])
    for _ in range(3):  # a broad top gets closer contours, or its peaks would merge
        if not is_signed and np.mean(heights > levels[-1]) > BROAD:
            levels = np.append(levels, (levels[-1] + high) / 2)
    # Contours are lighter than dark ground and darker than light ground.
    ground = colours.to_rgba(levels)[:, :3]
    inks = np.where(ground.mean(axis=1, keepdims=True) < 0.46, 0.7 * ground + 0.3, 0.6 * ground)
    start = left = domain.bounds[0][0]
    bottom = top = domain.bounds[1][0]
    for picture in pictures:
        shift = np.array([left, bottom]) - [axis[0] for axis in picture.coordinates]
        x, y = (axis + offset for axis, offset in zip(picture.coordinates, shift, strict=True))
        outline = Polygon(
            picture.outline + shift, fill=False, linewidth=0.5, clip_on=False, zorder=3
        )
        ax.add_patch(outline)
        dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
        ax.imshow(
            picture.values.T,
            cmap=colours.cmap,
            vmin=low,
            vmax=high,
            origin="lower",
            extent=(x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy),
            interpolation="bilinear",
        ).set_clip_path(outline)
        if np.ptp(picture.values) > (high - low) / BANDS:
            # Negative contours are dashed, which keeps the sign in grey.
            ax.contour(
                x,
                y,
                picture.values.T,
                levels,
                colors=style.INK if is_signed else inks,
                linewidths=0.35 if is_signed else 0.25,
                linestyles=[NEGATIVE_DASHES if is_signed and k < 0 else "solid" for k in levels],
            ).set_clip_path(outline)
        for mirror in picture.mirrors:
            ax.plot(
                *(mirror.ends + shift).T,
                color=style.INK if is_signed else "white",
                linewidth=0.4 if bare and domain.dimension == 3 else 0.55,
                linestyle=MIRROR_DASHES[mirror.sign],
            )
        if picture.level and not bare:
            ax.annotate(
                f"${AXIS_NAMES[picture.level[0]]}$ = {picture.level[1]:.3g}".replace("-", "−"),
                (x.mean(), bottom),
                (0, -2),
                textcoords="offset points",
                ha="center",
                va="top",
                fontsize="small",
                annotation_clip=False,
            )
        right, top = x[-1], max(top, y[-1])
        left = right + GAP * max(_sides(domain))
    ax.set(xlim=(start, right), ylim=(bottom, top))
    ax.set_aspect(_true_shape(domain) / picture_shape(domain))
    if domain.dimension == 2 and not bare:
        ax.set(xlabel="$x$", ylabel="$y$")


def _add_colour_bar(ax: Axes, colours: ScalarMappable, drop: float) -> None:
    """Under the picture by `drop` inches; each picture has a scale of its own."""
    # Inches from the bottom middle, since a picture can be too narrow for a bar of its own width.
    inches = ax.figure.dpi_scale_trans + ScaledTranslation(0.5, 0, ax.transAxes)  # type: ignore[arg-type]
    if ax.name != "3d" and ax.get_data_ratio() * float(ax.get_aspect()) > 2.5:
        bar = ax.inset_axes((-0.4, -drop - BAR, 0.8, BAR), transform=inches)
    else:
        across = blended_transform_factory(ax.transAxes, inches)
        bar = ax.inset_axes((0.1, -drop - BAR, 0.8, BAR), transform=across)
    bar.set_gid("colour bar")
    low, high = colours.get_clim()
    ticks = [low, 0, high] if low < 0 < high and drop > 0.1 else [low, high]
    digits = 3 + int(np.log10(max(abs(low), abs(high), high - low) / (high - low)))
    drawn = ax.figure.colorbar(colours, cax=bar, orientation="horizontal")
    drawn.set_ticks(ticks, labels=[f"{tick:.{digits}g}".replace("-", "−") for tick in ticks])
    bar.spines[:].set_linewidth(0.4)
    bar.tick_params(labelsize="x-small", length=1.5, width=0.4, pad=1)
