"""Panels chosen from the data, stability, windows and scales, colour bars, and the heading."""

import copy
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from PIL import Image

from continuation import Box, Henon, Semilinear, trace
from continuation.diagram.headings import right_side
from continuation.views.coverage import Coverage
from continuation.views.figures import plot_diagram, plot_eigenvalues, plot_gallery, plot_tree
from continuation.views.figures.branch_lines import draw_branch
from continuation.views.files import write_figure, write_locus_figure
from continuation.views.smooth_curves import Curve


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def lines(ax, kind="computed"):
    return [line for line in ax.lines if line.get_gid() == kind]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def assert_ends_are_apart(figure, count):
    """Any two branches end at least two points apart, on paper, in some panel."""
    figure.draw_without_rendering()
    ends = []
    for ax in figure.axes:
        last = {line.get_color(): line.get_xydata()[-1] for line in lines(ax)}
        ends.append(ax.transData.transform(list(last.values())) * 72 / figure.dpi)
    assert len(ends[0]) == count
    for a, b in combinations(range(count), 2):
        assert max(np.linalg.norm(panel[a] - panel[b]) for panel in ends) > 2


def test_the_default_figure_shows_every_branch(square, bratu):
    figure = plot_diagram(square).figure
    assert [ax.get_ylabel() for ax in figure.axes] == [r"$\|\nabla u\|$", "asymmetry"]
    assert_ends_are_apart(figure, 5)
    for alone in (
        plot_diagram(bratu),
        plot_diagram(square, measure="h1_norm"),
        plot_diagram(square, branch=["symmetric", "diagonal"]),
    ):
        assert len(alone.figure.axes) == 1


def test_branches_that_no_measure_parts_get_the_value_at_a_point(twins):
    diagram, odd = twins, twins.branches[-2]
    figure = plot_diagram(diagram).figure
    assert_ends_are_apart(figure, 4)
    x = float(figure.axes[-1].get_ylabel().removeprefix("$u(").removesuffix(")$"))
    assert lines(figure.axes[-1])[-1].get_ydata()[-1] == pytest.approx(-odd.solutions[-1](x))


def test_only_the_stable_part_is_solid(bratu, allen_cahn, segment):
    lower, upper = lines(ax := plot_diagram(bratu, measure="peak"))
    assert (lower.is_dashed(), upper.is_dashed()) == (False, True)
    assert lower.get_ydata().max() == upper.get_ydata().min() == pytest.approx(1.18684217, 1e-5)
    assert legend(ax) == ["stable (index 0)", "index 1", "fold"]

    trivial = lines(plot_diagram(allen_cahn, branch="trivial"))
    assert [line.get_xdata()[-1] for line in trivial] == pytest.approx([2, 5, 6])
    assert [line.is_dashed() for line in trivial] == [False, True, True]
    panels = plot_diagram(allen_cahn).figure.axes
    assert {text.get_text() for ax in panels for text in ax.texts} == set("1234")

    assert not lines(plot_diagram(segment))[0].is_dashed()  # never stable: dashes name branches
    assert all(line.is_dashed() for line in lines(plot_diagram(segment, lines="stability")))
    assert len(lines(plot_diagram(bratu, lines="branch"))) == 1


def test_proved_stays_apart_from_computed_whatever_the_dashes(proved_segment, bratu):
    ax = plot_diagram(proved_segment, lines="stability")
    thick = lines(ax, "proved")[-1]
    assert thick.get_xdata()[[0, -1]] == pytest.approx([2.5, 3])
    assert all(thick.get_linewidth() > 2 * line.get_linewidth() for line in lines(ax))

    curve = Curve(bratu, bratu.branches[0])
    proved = Coverage(bifurcations={index: {} for index in curve.special})
    kinds = draw_branch(Figure().subplots(), bratu, curve, proved, curve.parameter, None)
    assert kinds == {"proved fold", "computed range"}


def test_a_window_fits_the_height_to_what_it_shows(square, bratu):
    ax = plot_diagram(square, measure="h1_norm", window=(2.2, 2.6), yscale="linear")
    norms = [u.h1_norm for value in (2.2, 2.6) for u in square.at(value)]
    assert ax.get_xlim() == (2.2, 2.6)
    assert ax.get_ylim() == pytest.approx((min(norms), max(norms)), rel=0.05)
    assert "bidiagonal" not in legend(plot_diagram(square, measure="peak", window=(0, 1)))
    assert plot_tree(square, window=(2, 3)).get_xlim() == (2, 3)

    assert 20 < plot_diagram(bratu, xscale="log", window=(1e-4, 4)).get_ylim()[1] < 35
    ax = plot_diagram(bratu, xscale="log", yscale="log", window=(0.01, 4), limits=(0.1, 30))
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_ylim()) == ("log", "log", (0.1, 30))


def test_a_file_has_the_size_asked_for(bratu, tmp_path):
    for kind in ("curves", "eigenvalues", "tree", "gallery"):
        write_figure(bratu, tmp_path / "a.png", kind=kind, size=(5, 3))
        with Image.open(tmp_path / "a.png") as image:
            assert image.size == (1500, 900)


def test_each_eigenvalue_panel_is_filled_by_its_branch(square):
    figure = plot_eigenvalues(square, branch=[branch.name for branch in square.branches]).figure
    for ax, branch in zip(figure.axes, square.branches, strict=True):
        assert ax.get_xlim() == pytest.approx((branch.parameter.min(), 8), abs=0.21)


def test_a_gallery_has_surfaces_and_maps_with_four_peaks_and_a_scale(square):
    surface, flat = plot_gallery(square, at=[4], branch="symmetric", view="both")
    (u,) = square.at(4, "symmetric")
    assert (surface.name, flat.name) == ("3d", "rectilinear")
    assert surface.get_zlim() == pytest.approx((0, u.peak))
    assert flat.child_axes[0].get_xlim() == pytest.approx((0, u.peak))
    (contours,) = flat.collections
    assert len(contours.allsegs[-1]) == 4


def test_the_heading_is_the_equation(segment):
    heading = plot_diagram(segment).figure.get_suptitle()
    assert heading.startswith(r"$-\Delta u = {|x - {x}_{0}|}^{l}\,{u}^{3}$")
    assert plot_diagram(segment, equation=False).figure.get_suptitle() == ""
    assert plot_diagram(segment, Figure().subplots()).figure.get_suptitle() == ""
    titled = copy.copy(segment)
    titled.title = "Mine"
    assert plot_diagram(titled).figure.get_suptitle() == f"Mine\n{heading}"
    assert right_side(Henon(Box(1), p=2.5)).text == "abs(x - x0)^l*abs(u)^1.5*u"
    assert right_side(Henon(Box(1), l=2, centre=0)).text == "abs(x)^2*abs(u)^(p - 1)*u"


def test_a_followed_point_is_written(segment, tmp_path):
    write_locus_figure([segment.bifurcations[0].follow((3, 3.2))], tmp_path / "a.svg")
    assert "branch point" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_the_table_is_a_data_frame(segment):
    frame = pd.DataFrame(segment.table())
    assert len(frame) == sum(len(branch.solutions) for branch in segment.branches)
    assert frame[frame.point == "branch"].l.tolist() == pytest.approx([1.21689586375])
    chosen = pd.DataFrame(segment.table(at=[2], branch=["asymmetric", "symmetric"]))
    assert chosen.morse_index.tolist() == [1, 2]
    assert chosen.h1_norm[0] == pytest.approx(52.5244535645)


def test_the_drawn_curve_follows_bratus_closed_form_round_the_fold(bratu):
    parameter, peak = np.vstack(
        [line.get_xydata() for line in lines(plot_diagram(bratu, measure="peak"))]
    ).T
    exact = 8 * np.arccosh(np.exp(peak / 2)) ** 2 * np.exp(-peak)
    assert parameter == pytest.approx(exact, abs=0.015)


def test_a_typed_equation_labels_its_figures_and_keeps_its_interval():
    problem = Semilinear(Box((-1, 2)), "mu_1*(u - 3) - (u - 3)^3", boundary="neumann")
    diagram = trace(problem, (-1, -0.5), guess=3)
    ax = plot_diagram(diagram)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"${\mu}_{1}$", r"$\|u\|_{H^1}$")
    assert r"{\mu}_{1}\,(u - 3) - {(u - 3)}^{3}" in ax.figure.get_suptitle()
    graph = diagram.branches[0].solutions[-1].plot()
    assert graph.get_xlim() == (-1, 2)
    assert graph.lines[0].get_ydata() == pytest.approx(3)
