"""Finding and locating the folds and branch points between two points of a branch.

Negative eigenvalues are counted in each block, so multiple crossings are seen. Their slopes show
where one may have crossed and come back. No equation is solved at a singular point: two regular
points close in on it from either side, and it is interpolated between them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from continuation.engine.arc import Arc, root
from continuation.engine.corrector import FINER, resolve, suitable
from continuation.engine.crossings import may_dive_unseen, may_hide_crossings, sign_changes
from continuation.engine.examination import examine, with_spectrum
from continuation.engine.group import Subgroup
from continuation.engine.model import Failure, norm, project
from continuation.engine.point import Frame, Point

BRACKET = 1e-3
"""An arc this short is as good as the branch: a cubic's error is its length to the fourth."""

SAME = 1e-6
"""Crossings that are closer than this in arclength make one multiple point."""

SINGULAR = 1e-5
"""A located point with a larger eigenvalue is closed in on further."""

REGULAR = 3e-5
"""One that keeps a larger eigenvalue is not listed: a count was wrong, which the audit mends."""

SHARPEST_BEND = 0.7


@dataclass(frozen=True)
class Event:
    """A singular point. At a "merge" the branch runs into one that has more symmetry."""

    kind: Literal["fold", "branch", "merge", "regular"]
    point: Point
    multiplicity: int = 1


def scan(arc: Arc) -> Iterator[Event]:
    """The events on an arc, in order. Raises Failure if its ends are not on one smooth branch."""
    if arc.bend > SHARPEST_BEND and arc.length > SAME:
        raise Failure("the branch turns too sharply")
    merge, crossings = _merge(arc), sign_changes(arc)
    turn = _turn(arc, expected=bool(crossings))
    # Where a branch passes through a pitchfork from the side, an eigenvalue touches zero.
    touches_zero = bool(merge or (turn and not crossings))
    doubtful = crossings is None or (
        arc.length > 10 * SAME
        and not touches_zero
        and (may_hide_crossings(arc) or may_dive_unseen(arc))
    )
    if arc.length <= BRACKET and crossings is not None and not doubtful:
        events = list(_located(arc, merge, crossings, turn)) if merge or crossings or turn else []
        if arc.length < 10 * SAME or all(_defect(event) < SINGULAR for event in events):
            yield from (e for e in events if e.kind == "fold" or _defect(e) < REGULAR)
            return
        doubtful = True
    if arc.length <= SAME:
        raise Failure("the eigenvalues jump")
    places = [merge[0]] if merge else crossings or turn
    if doubtful:
        cuts, fine = [0.47], False  # not the middle, where a symmetric problem has its event
    elif places:
        half = max(0.015, 0.45 * BRACKET / arc.length)
        cuts = [s for s in (places[0] - half, places[0] + half) if half / 20 < s < 1 - half / 20]
        cuts, fine = cuts or [0.47], half > 0.015
    else:
        return
    points = [arc.first]
    for s in cuts:
        points.append(probe(arc, s, points[-1] if len(points) > 1 or s < 0.5 else arc.last, fine))
    for first, last in pairwise([*points, arc.last]):
        yield from scan(Arc(arc.frame, first, last))


def _defect(event: Event) -> float:
    """The size of the eigenvalues that should vanish."""
    spectrum = event.point.spectrum
    if spectrum is None:
        return 0.0
    return float(np.sort(np.abs(spectrum.lowest))[: event.multiplicity][-1])


def between(frame: Frame, first: Event, last: Event) -> list[Event]:
    """A regular point between two events of one step, which shows the Morse index there."""
    arc = Arc(frame, first.point, replace(last.point, symmetry=first.point.symmetry))
    try:
        return [Event("regular", probe(arc, 0.5, first.point, fine=True))]
    except Failure:
        return []


def probe(arc: Arc, s: float, near: Point, fine: bool) -> Point:
    """The solution at a place of the arc. Its eigenvectors start from any that `near` has."""
    guess = arc.at(s)
    start = guess.moved(max(arc.model, near.model, key=lambda model: model.unknowns))
    point = resolve(arc.frame, start, fine=fine, polish=True)
    miss = norm((point.moved(arc.model).x - guess.x) / arc.units)
    if miss > 0.1 * arc.length + 100 * arc.frame.tolerance:
        raise Failure("the branch turns too sharply")
    # Close to an event the count starts afresh, or it could close in on where one was first seen.
    return examine(arc.frame, point, near if arc.length > BRACKET else None, fine=fine, polish=True)


def _turn(arc: Arc, expected: bool = False) -> list[float]:
    """Where λ turns back, if it does. Unless that is `expected`, it must stand out of the noise."""
    slope = arc.parameter[1:] * [1, 2, 3]
    first, last = slope[0], slope.sum()
    least = 0.0 if expected else 0.1 * arc.frame.noise * arc.frame.unit * arc.length
    if np.sign(first) * np.sign(last) >= 0 or abs(first - last) < least:
        return []
    return [root(slope)]


def _merge(arc: Arc) -> tuple[float, Subgroup] | None:
    """Where u passes through a point of higher symmetry, and that symmetry."""
    group, ends = arc.model.group, np.stack(arc.ends)[:, :-1]
    gained = []
    for elements in group.equidistant(arc.symmetry):
        before, after = ends - arc.model.act(elements[0], ends)
        if before @ after < -0.8 * norm(before) * norm(after):
            gained += [(norm(before) / (norm(before) + norm(after)), g) for g in elements]
    if not gained:
        return None
    place = min(gained)[0]
    together = [element for s, element in gained if s < place + 0.05]
    return place, group.generated([*arc.symmetry, *together])


def _refined(arc: Arc, anew: bool) -> Arc:
    """The arc with both ends at one resolution, which is that of bifurcation points."""
    frame, ends = arc.frame, [arc.first, arc.last]
    models = [m for p in ends for m in (p.model, suitable(p, frame.tolerance / FINER))]
    model = max(models, key=lambda model: model.unknowns)
    if arc.first.model is model is arc.last.model and not anew:
        return arc
    for number, end in enumerate(ends):
        fixed = end.parameter in (frame.low, frame.high)
        point = resolve(frame, replace(end.moved(model), spectrum=None), fixed=fixed, fine=True)
        ends[number] = examine(frame, point, end, fixed=fixed, fine=True)
        model = ends[number].model
    return Arc(frame, ends[0], ends[1])


def _located(
    arc: Arc, merge: tuple[float, Subgroup] | None, crossings: list[float], turn: list[float]
) -> Iterator[Event]:
    if merge:
        point = arc.at(merge[0])
        point.x[:-1] = project(arc.model, point.u, merge[1])
        point = with_spectrum(point, arc.first, fine=True, nullity=1)
        yield Event("merge", replace(point, symmetry=merge[1], spectrum=None))
        return
    finer = _refined(arc, anew=not crossings)  # a turn alone may be the error of a rough tangent
    moved = sign_changes(finer, arc)
    inside = moved is not None and all(arc.frame.holds(finer.at(s).parameter) for s in moved)
    turned = _turn(finer, expected=bool(moved))
    if inside and (not moved or len(turned) == len(turn)):
        arc, crossings, turn = finer, moved or [], turned
    clusters: list[list[float]] = []
    for s in crossings:
        if clusters and (s - clusters[-1][-1]) * arc.length < SAME:
            clusters[-1].append(s)
        else:
            clusters.append([s])
    fold = min(clusters, key=lambda c: abs(c[0] - turn[0])) if turn and clusters else None
    if turn and not clusters and abs(arc.first.index - arc.last.index) == 1:
        fold = turn  # the turn vouches for a crossing that was too faint to count alone
    for cluster in clusters or ([turn] if turn else []):
        is_fold = cluster is fold and len(cluster) == 1
        point = arc.at(turn[0] if is_fold else sum(cluster) / len(cluster))
        # A count from nothing, against which the audit holds those that came from the last point.
        point = with_spectrum(point, None, fine=True, nullity=len(cluster))
        yield Event("fold" if is_fold else "branch", point, len(cluster))
