"""Which measures a figure needs, so that no branch or proved point hides under another."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from continuation.views.coverage import Coverage
from continuation.views.figures.framing import Framing
from continuation.views.smooth_curves import MEASURES, Array, Curve, is_logarithmic

# Lengths are shares of the axes' width and height.
LINE_ROOM, MARK_ROOM = 0.008, 0.015
HIDDEN = 0.3  # of a branch; a pitchfork alone hides less, since it leaves its parent
WORTH_A_PANEL = 0.2
# Where the value of u is tried, along each axis; and for how many branches that is worth the time.
SHARES = {
    1: (0.1, 0.2, 0.25, 0.4, 0.5, 0.75, 0.9),
    2: (0.1, 0.25, 0.5, 0.75, 0.9),
    3: (0.2, 0.5, 0.8),
}
MOST_BRANCHES = 24


def separating_measures(
    curves: Sequence[Curve], proved: Sequence[Coverage], framing: Framing
) -> list[str]:
    """The norm, and then what shows most of what is still hidden.

    Where no usual measure will do, that is the value of u at a point, which joins the curves'
    `measures` under its label.
    """
    chosen = [MEASURES[0]]
    if len(curves) < 2:
        return chosen
    hidden = _hidden(curves, proved, framing, chosen[0], None)
    for is_usual in (True, False):
        if _loss(hidden) == 0:
            break
        outcomes = {
            measure: _hidden(curves, proved, framing, measure, hidden)
            for measure in (MEASURES[1:] if is_usual else _add_point_values(curves))
        }
        best = min(outcomes, key=lambda measure: _loss(outcomes[measure], 0), default=None)
        if best and _loss(hidden) - _loss(outcomes[best]) >= WORTH_A_PANEL:
            chosen.append(best)
            hidden = outcomes[best]
    return chosen


def _loss(hidden: list[Array], least: float = HIDDEN) -> float:
    return float(sum(shares.sum() for shares in hidden if shares.sum() > least))


def _add_point_values(curves: Sequence[Curve]) -> list[str]:
    domain = curves[0].branch.problem.domain
    if domain is None or len(curves) > MOST_BRANCHES:
        return []
    axes = [low + (high - low) * np.array(SHARES[domain.dimension]) for low, high in domain.bounds]
    # Rounded, so that the label is exact.
    axes = [axis.round(1 - int(np.floor(np.log10(np.ptp(axis) / 2)))) for axis in axes]
    places = [", ".join(f"{x + 0:.12g}" for x in point) for point in product(*axes)]
    labels = {}
    for curve in curves:
        values = np.array([u.grid(*axes).ravel() for u in curve.branch.solutions])
        (inside,) = np.nonzero(np.isfinite(values).all(axis=0))
        labels = {f"$u({places[k]})$": k for k in inside}
        curve.measures |= dict(
            zip(labels, curve.smoothed(values[:, [*labels.values()]]), strict=True)
        )
    return list(labels)


def clearances(lines: Sequence[Array], most: float) -> list[Array]:
    """The distance of each point of each line from all the other lines, up to `most`."""
    points = np.vstack(lines)
    owner = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    trees = (KDTree(points[owner != k], balanced_tree=False) for k in range(len(lines)))
    return [
        np.minimum(tree.query(line, distance_upper_bound=most)[0], most)
        for tree, line in zip(trees, lines, strict=True)
    ]


def _hidden(
    curves: Sequence[Curve],
    proved: Sequence[Coverage],
    framing: Framing,
    measure: str,
    before: list[Array] | None,
) -> list[Array]:
    """For each branch and then each proved point: its samples that are covered here and `before`.

    Each counts with its share of the length of its line in the first panel; the others are 0.
    """
    lines = [framing.visible(curve, curve.measures[measure]) for curve in curves]
    is_log = np.array([framing.xscale == "log", is_logarithmic(curves, measure)])

    def scaled(points: Array) -> Array:
        return np.where(is_log, np.log(np.maximum(points, 1e-300)), points)

    everything = scaled(np.vstack(lines))
    size = np.maximum(np.ptp(everything, axis=0), 1e-7 * np.abs(everything).max(axis=0) + 1e-300)
    if not is_log[1]:  # rounding must not pass for a difference
        largest = max(float(curve.measures["peak"].max()) for curve in curves)
        size[1] = max(
            size[1],
            1e-4 if measure == "asymmetry" else 0 if measure in MEASURES else 1e-4 * largest,
        )
    found = [
        away < LINE_ROOM for away in clearances([scaled(line) / size for line in lines], LINE_ROOM)
    ]
    marks = [
        np.array(
            [
                (point.row["l"], curve.at(point.position, curve.measures[measure]))
                for point in covered.points
                if framing.meets(np.array([point.row["l"]]))
            ]
        ).reshape(-1, 2)
        for curve, covered in zip(curves, proved, strict=True)
    ]
    away = np.concatenate(clearances([scaled(points) / size for points in marks], MARK_ROOM))
    found += list((away < MARK_ROOM)[:, None])
    if before is None:
        places = [scaled(line) / size for line in lines]
        steps = [np.linalg.norm(np.diff(p, axis=0, prepend=p[:1]), axis=1) for p in places]
        # Where a window cuts a line, its points jump.
        lengths = [np.minimum(step, 0.02) + 1e-12 for step in steps]
        before = [*(length / length.sum() for length in lengths), *np.ones((len(away), 1))]
    return [covered * shares for covered, shares in zip(found, before, strict=True)]
