"""What the figures draw, and that nothing in them overlaps or is cut off."""

import copy
import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from continuation import Box, Semilinear, load, trace
from continuation.cli.run_outputs import write_report
from continuation.diagram import selection
from continuation.errors import InputError
from continuation.views.figures import (
    gallery,
    plot_diagram,
    plot_eigenvalues,
    plot_gallery,
    plot_solution,
    plot_tree,
)
from continuation.views.files import write_figure

DIAGRAMS = ["square", "proved_segment", "bratu", "allen_cahn", "loop", "brick"]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def drawn(ax, kind):
    return [line.get_xydata() for line in ax.lines if line.get_gid() == kind]


def test_curves_between_stored_points_meet_the_reference(square, reference):
    ax = Figure().subplots()
    assert plot_diagram(square, ax) is ax
    curves = drawn(ax, "computed")
    assert len(curves) == 5
    for known in (item for item in reference["solutions"] if item["domain"] == "square"):
        heights = np.array([np.interp(known["l"], *curve.T) for curve in curves])
        assert np.abs(heights / known["h1_norm"] - 1).min() < 3e-3
    points = np.concatenate(drawn(ax, "branch point"))[:, 0]
    assert sorted(points) == pytest.approx([0.5935397, 2.373294381, 2.459804235], abs=1e-6)
    assert not drawn(ax, "proved") + drawn(ax, "proved solution") + drawn(ax, "proved bifurcation")


@pytest.mark.parametrize("measure", ["h1_norm", "peak"])
def test_the_zoom_is_on_the_crowd_and_covers_no_curve(square, measure):
    ax = plot_diagram(square, measure=measure)
    (inset,) = ax.child_axes
    left, right = inset.get_xlim()
    assert 2 < left < 2.3733 < 2.4598 < right < 3
    ax.figure.draw_without_rendering()
    pixels = ax.transData.transform(np.concatenate(drawn(ax, "computed")))
    assert inset.get_window_extent().count_contains(pixels) == 0


def test_only_what_is_proved_is_drawn_as_proved(proved_segment, crossing):
    for ax in (plot_diagram(proved_segment), plot_tree(proved_segment)):
        ends = [end for line in drawn(ax, "proved") for end in line[[0, -1], 0]]
        assert sorted(ends) == pytest.approx([*crossing, 2.5, 3], abs=1e-12)
        points = np.concatenate(drawn(ax, "proved solution"))[:, 0]
        assert sorted(points) == pytest.approx([0, 2, 2, 7 / 3, 7 / 3])
        assert drawn(ax, "proved bifurcation")[0][:, 0] == pytest.approx([1.21689586375])
        assert not ax.child_axes or ax.get_yscale() == "linear"
    titles = [ax.get_title() for ax in plot_gallery(proved_segment, at=[2, 2.000001, 7 / 3])]
    assert ["proved" in title for title in titles] == [True, True, False, False, True, True]
    assert "7/3, proved" in titles[-1]


def test_a_gallery_marks_an_index_that_the_proof_leaves_open(proved_segment, monkeypatch):
    def indices():
        axes = plot_gallery(proved_segment, at=[2, 3])
        return [ax.texts[-1].get_text().split("index ")[1] for ax in axes]

    assert indices() == ["2", "1", "2", "1"]
    without = [row | {"morse_index": None} for row in selection.proved_rows(proved_segment)]
    monkeypatch.setattr(gallery, "proved_rows", lambda _: without)
    assert indices() == ["2?", "1?", "2", "1"]


def test_a_fold_is_drawn_where_the_curve_turns(bratu, loop):
    for diagram, folds in [(bratu, [3.513830719]), (loop, [-0.716819865, 0.716819865])]:
        ax = plot_diagram(diagram, measure="peak")
        assert sorted(drawn(ax, "fold")[0][:, 0]) == pytest.approx(folds)
        assert np.vstack(drawn(ax, "computed"))[:, 0].max() == pytest.approx(folds[-1])


def test_eigenvalues_cross_zero_at_the_bifurcation(segment):
    ax = plot_eigenvalues(segment, branch="symmetric")
    mu = {line.get_label(): line.get_xydata() for line in ax.lines}
    assert mu[r"$\mu_1$"][:, 1] == pytest.approx(-2, abs=1e-5)
    assert ax.get_ylim()[0] < mu[r"$\mu_2$"][:, 1].min()
    assert np.interp(1.21689586375, *mu[r"$\mu_2$"].T) == pytest.approx(0, abs=1e-6)


def test_the_tree_gives_the_morse_indices(square):
    ax = plot_tree(square)
    rows = {}
    for text in ax.texts:
        rows.setdefault(text.xy[1], []).append(text.get_text())
    assert rows[0] == ["1", "3", "4"]
    assert sorted(row[-1] for row in rows.values()) == ["1", "2", "2", "3", "4"]
    assert len(ax.child_axes) == 5


def test_a_crowded_gallery_shows_a_missed_branch_once(segment, monkeypatch):
    before_the_point = [{"branch": "symmetric", "l": l} for l in (0.0, 1.0)]
    monkeypatch.setattr(selection, "proved_rows", lambda _: before_the_point)
    assert len(selection.showcase(segment, segment.branches)) == 4
    monkeypatch.setattr(selection, "CROWDED_SHOWCASE", 3)
    shown = selection.showcase(segment, segment.branches)
    parent, child = (branch.name for branch in segment.branches)
    assert [(u.branch, u.parameter) for u in shown] == [(parent, 0), (parent, 1), (child, 8)]


def test_a_gallery_shows_every_branch_and_fills_given_axes(square, allen_cahn):
    for diagram in (square, allen_cahn):
        names = {ax.get_title().split("\n")[0] for ax in plot_gallery(diagram)}
        assert names == {branch.name for branch in diagram.branches} - {"trivial"}
    axes = list(Figure().subplots(1, 4))
    assert plot_gallery(square, axes, at=[2]) == axes[:3]
    assert plot_solution(square.at(2)[0], axes[3]) is axes[3]
    with pytest.raises(InputError, match="5 solutions"):
        plot_gallery(square, axes, at=[4])


@pytest.mark.parametrize("plot", [plot_diagram, plot_eigenvalues, plot_tree, plot_gallery])
@pytest.mark.parametrize("name", DIAGRAMS)
def test_no_text_overlaps_or_leaves_the_figure(request, name, plot):
    assert_legible(np.ravel(plot(request.getfixturevalue(name)))[0].figure)


def test_tall_maps_under_their_surfaces_leave_room_for_the_captions():
    diagram = trace(Semilinear(Box(1, 1.5), "lam * exp(u)"), (0, 1))
    assert_legible(plot_gallery(diagram, at=[0.2, 0.5, 1], view="both", size=(2.6, 7))[0].figure)


def assert_legible(figure):
    texts = []
    for text in figure.findobj(Text):
        text.draw = lambda renderer, text=text: texts.append(text) or Text.draw(text, renderer)
    figure.draw_without_rendering()
    shown = {text for text in texts if text.get_text() and text.get_visible()}
    boxes = [(text.get_text(), text.get_window_extent().padded(-1)) for text in shown]
    assert len(boxes) > 3
    assert [words for words, box in boxes if figure.bbox.count_contains(box.corners()) < 4] == []
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []


def test_files_are_of_their_format_and_reproducible(segment, tmp_path):
    for name, start in [
        ("a.png", b"\x89PNG"),
        ("a.PDF", b"%PDF"),
        ("a.svg", b"<?xml"),
        ("a.eps", b"%!PS-Adobe-3.0 EPSF"),
    ]:
        write_figure(segment, tmp_path / name)
        first = (tmp_path / name).read_bytes()
        write_figure(segment, tmp_path / name)
        assert first.startswith(start)
        assert first == (tmp_path / name).read_bytes()
    assert pyplot.get_fignums() == []


def test_an_animation_moves_through_stored_points_and_round_values(segment, tmp_path):
    write_figure(segment, tmp_path / "walk.gif")
    with Image.open(tmp_path / "walk.gif") as animation:
        values = {*segment.branch("asymmetric").parameter, *(k / 5 for k in range(7, 41))}
        assert animation.n_frames == len(values)


def test_a_vertical_branch_is_shown_although_it_cannot_be_solved_at_a_value(tmp_path):
    diagram = trace(Semilinear(Box(np.pi), lambda x, u, lam: lam * u), (0, 2))
    titles = [ax.get_title() for ax in plot_gallery(diagram)]
    assert "symmetric\n$\\lambda$ = 1" in titles
    assert len(write_report(diagram, Path("a.h5"), tmp_path)) == 7


def test_a_report_needs_no_f_and_no_box(bratu, lattice, tmp_path):
    bratu.save(tmp_path / "bratu.h5")
    written = write_report(load(tmp_path / "bratu.h5"), Path("bratu.h5"), tmp_path / "bratu")
    assert sorted(written) == sorted((tmp_path / "bratu").iterdir())
    without_box = write_report(lattice, Path("lattice.h5"), tmp_path / "lattice")
    assert {path.name for path in written} - {path.name for path in without_box} == {"gallery.png"}
    with pytest.raises(InputError, match="own discretisation"):
        write_figure(lattice, tmp_path / "gallery.png", kind="gallery")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.docx", {}, r"\.png or \.pdf"),
        ("a.png", {"kind": "animation"}, r"\.gif"),
        ("a.png", {"kind": "pie"}, "unknown kind"),
        ("a.png", {"measure": "energy"}, "unknown measure"),
        ("a.png", {"at": [2]}, "gallery"),
        ("a.png", {"kind": "gallery", "at": [9]}, "outside"),
        ("a.png", {"kind": "gallery", "at": np.linspace(0, 8, 200)}, "fewer"),
        ("a.png", {"branch": "nameless"}, "nameless"),
        ("a.png", {"branch": ["symmetric", "nameless"]}, "nameless"),
        ("a.png", {"window": (9, 10)}, "run from 0 to 8"),
        ("a.png", {"window": (2, 1)}, "empty"),
        ("a.png", {"window": (0, 1), "xscale": "log"}, "above 0"),
        ("a.png", {"measure": "asymmetry", "yscale": "log"}, "would hide symmetric"),
        ("a.png", {"yscale": "cubic"}, "unknown scale"),
        ("a.png", {"lines": "wavy"}, "unknown kind of lines"),
        ("a.png", {"kind": "gallery", "at": range(2, 8), "size": (2, 2)}, "no room"),
        ("a.png", {"size": (3, 3000)}, "inches"),
        ("a.png", {"size": (3, float("nan"))}, "finite"),
        ("a.png", {"kind": "gallery", "window": (0, 1)}, "not to the gallery"),
        ("a.png", {"kind": "gallery", "view": "surface"}, "two dimensions"),
    ],
)
def test_a_bad_request_names_its_cause(segment, tmp_path, name, options, cause):
    with pytest.raises(InputError, match=cause):
        write_figure(segment, tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_diagram_displays_its_branches_and_points(segment):
    diagram = copy.copy(segment)
    diagram.title = "<i>mine</i>"
    assert "1.2168959  branch  1             symmetric  asymmetric" in repr(diagram)
    assert "nothing proved" in repr(diagram)
    page = diagram._repr_html_()
    assert "&lt;i&gt;mine" in page
    assert ">1.2168959<" in page
    assert "data:image/png;base64,iVBOR" in page


def test_the_example_in_the_manual(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "figures.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    assert drawn(names["left"], "branch point")[0][0, 0] == pytest.approx(1.21689586375)
    assert (tmp_path / "segment.pdf").exists()
