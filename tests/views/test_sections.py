"""Mirror lines and slices, checked against the values of the solutions."""

import numpy as np
import pytest

from continuation.views.sections import sections, value_range


def test_a_solution_is_even_or_odd_in_each_mirror_drawn(square, allen_cahn):
    random = np.random.default_rng(1)
    counts, signs = [], set()
    for diagram in (square, allen_cahn):
        box = diagram.problem.domain
        for branch in diagram.branches:
            u = branch.solutions[-1]
            (picture,) = sections(u, box, 9, u.group)
            counts.append(len(picture.mirrors))
            for mirror in picture.mirrors:
                start, end = np.array(mirror.ends)
                along = (end - start) / np.linalg.norm(end - start)
                points = random.random((20, 2)) * box.sides
                images = 2 * (start + np.outer((points - start) @ along, along)) - points
                assert u(*images.T) == pytest.approx(mirror.sign * u(*points.T), abs=1e-8)
                signs.add(mirror.sign)
    assert sorted(counts[:5]) == [1, 1, 1, 2, 4]
    assert signs == {1, -1}


def test_slices_pass_through_the_peak(brick):
    u = brick.branches[0].solutions[-1]
    slices = sections(u, brick.problem.domain, 21, u.group)
    assert [picture.level for picture in slices] == [(2, 1), (1, 0.5), (0, 0.5)]
    assert [picture.values.max() for picture in slices] == pytest.approx([u.peak] * 3, rel=1e-6)
    assert [len(picture.mirrors) for picture in slices] == [4, 2, 2]
    assert slices[1].values[3, 5] == pytest.approx(u(0.15, 0.5, 0.5))


def test_the_colour_scale_is_symmetric_only_with_negative_values(allen_cahn):
    box = allen_cahn.problem.domain
    scales = [value_range(sections(b.solutions[-1], box, 21)) for b in allen_cahn.branches]
    assert scales[0] == (0, 1)  # u = 0
    assert [low for low, _ in scales[1:]] == [0, -scales[2][1], -scales[3][1]]
