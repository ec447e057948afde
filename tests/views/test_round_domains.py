"""A view knows a domain only by its bounds, and by a function's being NaN outside it."""

from types import SimpleNamespace
from typing import NamedTuple

import meshio
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from continuation.exports.vtk import _write_grid
from continuation.views.figures import plot_solution
from continuation.views.sections import sections, value_range


class Round(NamedTuple):
    """Of radius 2 about (3, −1, 0)."""

    dimension: int

    @property
    def bounds(self):
        return ((1, 5), (-3, 1), (-2, 2))[: self.dimension]


class Dome:
    """6 − r² + tilt·(x − 3), which does not vanish on the boundary."""

    def __init__(self, dimension, tilt=0):
        self.problem, self.tilt = SimpleNamespace(domain=Round(dimension)), tilt
        self.group, self.peak = (), 6

    def __call__(self, *x):
        square = sum((a - b) ** 2 for a, b in zip(x, (3, -1, 0), strict=False))
        return np.where(square <= 4, 6 - square + self.tilt * (x[0] - 3), np.nan)

    def grid(self, *axes):
        return self(*np.meshgrid(*axes, indexing="ij"))


def test_a_disc_gets_its_rim_its_values_and_its_mirrors():
    turn = 2 * np.pi / 3
    matrix = np.array([[np.cos(turn), np.sin(turn)], [np.sin(turn), -np.cos(turn)]])
    (picture,) = sections(Dome(2), Round(2), 41, [SimpleNamespace(matrix=matrix, sign=1)])
    assert np.linalg.norm(picture.outline - (3, -1), axis=1) == pytest.approx(2, abs=1e-4)
    assert value_range([picture]) == pytest.approx((2, 6), abs=1e-3)
    x, y = picture.mesh()
    assert picture.values == pytest.approx(6 - (x - 3) ** 2 - (y + 1) ** 2, abs=1e-3)
    ends = np.array(picture.mirrors[0].ends) - (3, -1)
    assert ends == pytest.approx(np.array([(-1, -(3**0.5)), (1, 3**0.5)]), abs=1e-4)


@pytest.mark.parametrize(("tilt", "cut"), [(2, 4), (9, 3)])
def test_slices_of_a_ball_pass_through_the_peak_unless_it_is_on_the_rim(tilt, cut):
    picture = sections(Dome(3, tilt), Round(3), 21)[-1]
    assert picture.level == pytest.approx((0, cut))
    radii = np.linalg.norm(picture.outline - (-1, 0), axis=1)
    assert radii == pytest.approx(np.sqrt(4 - (cut - 3) ** 2), abs=1e-4)


def test_the_map_of_a_disc_leaves_its_corners_empty():
    canvas = FigureCanvasAgg(Figure())
    ax = plot_solution(Dome(2), canvas.figure.subplots())
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    for place, is_empty in [((1.4, -2.6), True), ((1.7, -2.3), False), ((3, -1), False)]:
        x, y = ax.transData.transform(place).astype(int)
        assert (pixels[y, x].min() == 255) == is_empty


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_vtk_mesh_fits_the_domain(dimension, tmp_path):
    axes = [np.linspace(*ends, 33) for ends in Round(dimension).bounds]
    _write_grid(tmp_path / "a.vtu", axes, {"u": Dome(dimension)})
    mesh = meshio.read(tmp_path / "a.vtu")
    assert mesh.point_data["u"] == pytest.approx(Dome(dimension)(*mesh.points.T[:dimension]))
    if dimension == 2:
        x, y, _ = mesh.points[mesh.cells[0].data].T
        areas = (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum(axis=0) / 2
        assert areas.min() > -1e-6
        assert areas.sum() == pytest.approx(4 * np.pi, rel=2e-3)
