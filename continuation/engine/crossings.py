"""The eigenvalues that change sign along an arc, and the signs that some may do so unseen."""

from collections.abc import Iterator

import numpy as np

from continuation.engine.arc import Arc, hermite, root
from continuation.engine.corrector import blocks
from continuation.engine.model import Array
from continuation.engine.point import Frame, Point
from continuation.engine.spectrum import ZERO, Spectrum

_SAMPLES = np.linspace(0, 1, 17)
_CUBIC = np.vander(_SAMPLES, 4, increasing=True)
_HUMP = (4 * _SAMPLES * (1 - _SAMPLES)) ** 2


def _spectra(arc: Arc) -> tuple[Spectrum, Spectrum]:
    assert arc.first.spectrum is not None
    assert arc.last.spectrum is not None
    return arc.first.spectrum, arc.last.spectrum


def _eigenvalues(arc: Arc) -> Iterator[tuple[Array, Array, Array, Array]]:
    """For each block that both ends have: its values there, and their slopes in s."""
    first, last = _spectra(arc)
    for before, after, rise, fall in zip(
        first.values, last.values, first.slopes, last.slopes, strict=False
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


def sign_changes(arc: Arc, coarse: Arc | None = None) -> list[float] | None:
    """Where eigenvalues change sign; None if one of them was not computed at both ends.

    If they do so on the same arc at a `coarse` resolution, they may do so just beyond this one.
    """
    first, last = (coarse or arc).first, (coarse or arc).last
    negatives = _negatives(arc.frame, first, -1), _negatives(arc.frame, last, 1)
    shared = list(zip(_eigenvalues(arc), _spectra(arc)[0].copies, *negatives, strict=False))
    if any(any(counts[len(shared) :]) for counts in negatives):
        return None
    places = []
    for (f0, f1, d0, d1), copies, *counts in shared:
        if max(counts) > len(f0):
            return None
        changed = range(min(counts), max(counts))
        # Eigenvalues that cross zero together swap places, so pair them by where they cross.
        starts = sorted(changed, key=lambda k: abs(f0[k]) / (abs(d0[k]) + 1e-300))
        stops = sorted(changed, key=lambda k: -abs(f1[k]) / (abs(d1[k]) + 1e-300))
        for i, j in zip(starts, stops, strict=True):
            steep = max(abs(d0[i]), abs(d1[j])) > 100 * arc.frame.noise * arc.length
            if coarse and f0[i] * f1[j] > 0:
                places += [f0[i] / (f0[i] - f1[j])] * copies if steep and f0[i] != f1[j] else []
            elif steep or max(abs(f0[i]), abs(f1[j])) > arc.frame.noise:
                places += [root(hermite(f0[i], f1[j], d0[i], d1[j]))] * copies
    return sorted(places)


def may_hide_crossings(arc: Arc) -> bool:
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


def may_dive_unseen(arc: Arc) -> bool:
    """Whether an eigenvalue may come down from above 1, where the high modes hide it at both ends.

    The Rayleigh quotient of a smooth vector is not hidden, and bounds the lowest from above.
    """
    if min(spectrum.lowest[0] for spectrum in _spectra(arc)) < 0.9:
        return False
    hump, places = arc.model.noise(1)[0], np.linspace(0, 1, 4)
    quotients = []
    for s in places:
        parts = [(block, hump[block.index]) for block in blocks(arc.at(s))]
        quotients.append([v @ block.apply(v[None])[0] / (v @ v) for block, v in parts if v.any()])
    for cubic in np.linalg.solve(np.vander(places), quotients).T:
        turns = np.clip(np.roots(np.polyder(cubic)).real, 0, 1)
        if np.any(np.polyval(cubic, turns) < 0.5):
            return True
    return False
