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

from continuation.engine.arc import Arc, hermite, root
from continuation.engine.corrector import FINER, blocks, examine, resolve, suitable, with_spectrum
from continuation.engine.group import Subgroup
from continuation.engine.model import Array, Failure, norm, project
from continuation.engine.point import Frame, Point
from continuation.engine.spectrum import ZERO, Spectrum

BRACKET = 1e-3
"""An arc this short is as good as the branch: a cubic's error is its length to the fourth."""

SAME = 1e-6
"""Crossings that are closer than this in arclength make one multiple point."""

SINGULAR = 1e-5
"""A located point with a larger eigenvalue is closed in on further."""

REGULAR = 1e-2
"""One that keeps a larger eigenvalue than this is no bifurcation: a count was wrong."""

SHARPEST_BEND = 0.7

_SAMPLES = np.linspace(0, 1, 17)
_CUBIC = np.vander(_SAMPLES, 4, increasing=True)
_HUMP = (4 * _SAMPLES * (1 - _SAMPLES)) ** 2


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
    merge, crossings = _merge(arc), _crossings(arc)
    turn = _turn(arc, expected=bool(crossings))
    # Where a branch passes through a pitchfork from the side, an eigenvalue touches zero.
    touches_zero = bool(merge or (turn and not crossings))
    doubtful = crossings is None or (
        arc.length > 10 * SAME
        and not touches_zero
        and (_may_hide_crossings(arc) or _may_dive_unseen(arc))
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
    return examine(arc.frame, point, near, fine=fine, polish=True)


def _spectra(arc: Arc) -> tuple[Spectrum, Spectrum]:
    assert arc.first.spectrum is not None
    assert arc.last.spectrum is not None
    return arc.first.spectrum, arc.last.spectrum


def _eigenvalues(arc: Arc) -> Iterator[tuple[Array, Array, Array, Array]]:
    """For each block: the values at both ends, and their slopes in s."""
    first, last = _spectra(arc)
    for before, after, rise, fall in zip(
        first.values, last.values, first.slopes, last.slopes, strict=True
    ):
        n = min(len(before), len(after))
        yield before[:n], after[:n], rise[:n] * arc.speeds[0], fall[:n] * arc.speeds[1]


def _negatives(frame: Frame, point: Point, outward: int) -> list[int]:
    """The count for each block. On an edge of the range a zero has the sign that it has outside."""
    assert point.spectrum is not None
    nudge = outward * 10 * ZERO * (point.parameter in (frame.low, frame.high))
    return [
        int(np.count_nonzero(values + nudge * np.sign(slopes) < -ZERO))
        for values, slopes in zip(point.spectrum.values, point.spectrum.slopes, strict=True)
    ]


def _crossings(arc: Arc, coarse: Arc | None = None) -> list[float] | None:
    """Where eigenvalues change sign; None if one of them was not computed at both ends.

    If they do so on the same arc at a `coarse` resolution, they may do so just beyond this one.
    """
    first, last = (coarse or arc).first, (coarse or arc).last
    places = []
    for (f0, f1, d0, d1), *counts in zip(
        _eigenvalues(arc),
        _negatives(arc.frame, first, -1),
        _negatives(arc.frame, last, 1),
        strict=True,
    ):
        if max(counts) > len(f0):
            return None
        changed = range(min(counts), max(counts))
        # Eigenvalues that cross zero together swap places, so pair them by where they cross.
        starts = sorted(changed, key=lambda k: abs(f0[k]) / (abs(d0[k]) + 1e-300))
        stops = sorted(changed, key=lambda k: -abs(f1[k]) / (abs(d1[k]) + 1e-300))
        for i, j in zip(starts, stops, strict=True):
            steep = max(abs(d0[i]), abs(d1[j])) > 100 * arc.frame.noise * arc.length
            if coarse and f0[i] * f1[j] > 0:
                places += [f0[i] / (f0[i] - f1[j])] if steep and f0[i] != f1[j] else []
            elif steep or max(abs(f0[i]), abs(f1[j])) > arc.frame.noise:
                places.append(root(hermite(f0[i], f1[j], d0[i], d1[j])))
    return sorted(places)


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
    for element in group.transversal(arc.symmetry)[1:]:
        before, after = ends - arc.model.act(element, ends)
        if before @ after < -0.8 * norm(before) * norm(after):
            gained.append((norm(before) / (norm(before) + norm(after)), element))
    if not gained:
        return None
    place = min(gained)[0]
    together = [element for s, element in gained if s < place + 0.05]
    return place, group.generated([*arc.symmetry, *together])


def _may_hide_crossings(arc: Arc) -> bool:
    """Whether an eigenvalue, within the doubt about its cubic, may have more than one zero."""
    for f0, f1, d0, d1 in _eigenvalues(arc):
        cubics = _CUBIC @ np.stack([f0, d0, 3 * (f1 - f0) - 2 * d0 - d1, 2 * (f0 - f1) + d0 + d1])
        doubt = _HUMP[:, None] * (np.abs(f1 - f0 - (d0 + d1) / 2) + np.abs(d1 - d0) / 8)
        audible = np.abs(cubics).max(axis=0) > arc.frame.noise * min(1.0, 100 * arc.length)
        for curves in (cubics - doubt, cubics + doubt):
            changes = np.count_nonzero(np.diff(curves < 0, axis=0), axis=0)
            if np.any(audible & (changes > 1)):
                return True
        # A dip can fall between samples. If it is convex, the two tangents meet below it.
        dips = (f0 * f1 > 0) & (f0 * (f0 + d0) < 0) & (f1 * (f1 - d1) < 0)
        if np.any(audible[dips] & (f1[dips] / d1[dips] - f0[dips] / d0[dips] < 1)):
            return True
    return False


def _may_dive_unseen(arc: Arc) -> bool:
    """Whether an eigenvalue may come down from above 1, where the high modes hide it at both ends.

    The Rayleigh quotient of a smooth vector is not hidden, and bounds the lowest from above.
    """
    if min(spectrum.lowest[0] for spectrum in _spectra(arc)) < 0.9:
        return False
    hump, places = arc.model.noise(1)[0], np.linspace(0, 1, 4)
    quotients = []
    for s in places:
        parts = [(block, hump[block.index]) for block in blocks(arc.at(s))]
        quotients.append([v @ block.apply(v[None])[0] / (v @ v) for block, v in parts])
    for cubic in np.linalg.solve(np.vander(places), quotients).T:
        turns = np.clip(np.roots(np.polyder(cubic)).real, 0, 1)
        if np.any(np.polyval(cubic, turns) < 0.5):
            return True
    return False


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
    moved = _crossings(finer, arc)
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
