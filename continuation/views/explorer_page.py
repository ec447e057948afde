"""The explorer: one HTML file that holds a diagram, its pictures and its plotting library."""

import base64
import html
import json
import math
import os
import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, chosen_branches, chosen_proofs
from continuation.problems.box import Box
from continuation.proving import unprovable
from continuation.storage.atomic import replacing
from continuation.views.captions import bifurcation_note, verdict
from continuation.views.coverage import Coverage, coverage
from continuation.views.palette import look
from continuation.views.sections import Field, sections, value_range
from continuation.views.smooth_curves import MEASURES, Curve, is_logarithmic
from continuation.views.stops import Stop, round_values, stops
from verification.reading.rows import theorem

Json = dict[str, Any]

SCRIPTS = ("charts.js", "picture.js", "explorer.js")
# Plotly takes 5 MB. These keep the page under 10 MB however many points are stored.
MOST_STOPS = 400
PICTURE_VALUES = 1_000_000
POINTS_A_SIDE = {1: (201, 201), 2: (25, 65), 3: (21, 49)}  # fewest, most
ROUND_VALUES = 16
LEVELS = 32767  # a picture's values are 16-bit integers


def write_explorer(
    diagram: Diagram,
    path: str | os.PathLike[str],
    *,
    source: str = "diagram.h5",
    branch: Names = None,
) -> Path:
    """Write the page. `source` is the diagram's file, as the commands on the page name it."""
    from plotly.offline import get_plotlyjs

    data = json.dumps(page_data(diagram, str(source), branch), separators=(",", ":"))
    parts = {
        "title": html.escape(diagram.title),
        "style": _asset("explorer.css"),
        "data": data.replace("<", "\\u003c"),  # so that no text can end its script element
        "plotly": get_plotlyjs(),
        "script": "\n".join(map(_asset, SCRIPTS)),
    }
    # One pass, so that a user's text is never taken for a slot.
    page = re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], _asset("explorer.html"))
    with replacing(path) as temporary:
        temporary.write_text(page, encoding="utf-8", errors="replace")
    return Path(path).expanduser()


def page_data(diagram: Diagram, source: str, branch: Names) -> Json:
    everything = [Curve(diagram, member) for member in chosen_branches(diagram, None)]
    proved = {curve.branch.name: (curve, coverage(diagram, curve)) for curve in everything}
    curves = [proved[chosen.name][0] for chosen in chosen_branches(diagram, branch)]
    most = max(8, MOST_STOPS // len(curves))
    values = round_values(diagram, ROUND_VALUES) if most > 2 * ROUND_VALUES else []
    places = [stops(curve, proved[curve.branch.name][1], most, values) for curve in curves]
    box, obstacle = diagram.problem.box, unprovable(diagram.problem)
    points = _points_a_side(box, [stop for along in places for stop in along]) if box else 0

    branches = []
    for curve, along in zip(curves, places, strict=True):
        entry = _branch(diagram, curve, proved[curve.branch.name][1])
        entry["stops"] = [
            _stop(stop, box, points)
            | {
                "mark": _mark(stop, *proved[curve.branch.name]),
                "verdict": verdict(stop, curve, proved, source, obstacle)._asdict(),
            }
            for stop in along
        ]
        branches.append(entry)
    return {
        "parameter": diagram.problem.parameter_name,
        "sides": [float(side) for side in box.sides] if box else None,
        "warnings": [*([] if diagram.complete else ["The trace is unfinished."]), *diagram.notes],
        "logarithmic": {measure: is_logarithmic(curves, measure) for measure in MEASURES},
        "theorem": theorem(chosen_proofs(diagram, branch)),
        "branches": branches,
    }


def _asset(name: str) -> str:
    return (files(__package__) / "page" / name).read_text(encoding="utf-8")


def _points_a_side(box: Box, places: Sequence[Stop]) -> int:
    pictures = sum(1 + (len(stop.bifurcation.modes) if stop.bifurcation else 0) for stop in places)
    affordable = math.isqrt(PICTURE_VALUES // (pictures * (3 if box.dimension == 3 else 1)))
    fewest, most = POINTS_A_SIDE[box.dimension]
    return min(max(affordable, fewest), most) | 1  # odd, to have the middle on the grid


def _branch(diagram: Diagram, curve: Curve, proved: Coverage) -> Json:
    branch = curve.branch
    arrays = {"position": curve.position, "parameter": curve.parameter, **curve.measures}
    return {
        "name": branch.name,
        "symmetry": branch.symmetry,
        "parent": branch.parent,
        "copies": int(branch.copies),
        "end": branch.end,
        "colour": look(diagram, branch.name)[0],
        "curve": {name: _short(values) for name, values in arrays.items()},
        "mu": [_short(values, 4) for values in curve.mu],
        "proved": [
            {name: _short(curve.cut(r.start, r.stop, values)) for name, values in arrays.items()}
            for r in proved.ranges
        ],
    }


def _stop(stop: Stop, box: Box | None, points: int) -> Json:
    u, point = stop.solution, stop.bifurcation
    return {
        "position": float(stop.position),
        "parameter": float(u.parameter),
        **{measure: _short([getattr(u, measure)], 12)[0] for measure in MEASURES},
        "morse_index": int(u.morse_index),
        "mu": _short(u.mu),
        "note": bifurcation_note(point) if point else None,
        "kernel": int(point.multiplicity) if point else 0,
        "picture": _picture(u, box, points, u.group) if box else None,
        "modes": [_picture(mode, box, points) for mode in point.modes] if point and box else [],
    }


def _mark(stop: Stop, curve: Curve, proved: Coverage) -> str | None:
    if stop.bifurcation and stop.bifurcation.branch == curve.branch.name:
        is_proved = stop.position in proved.bifurcations
        return "proved-bifurcation" if is_proved else stop.bifurcation.kind
    return "proved-solution" if stop.proved else None


def _picture(field: Field, box: Box, points: int, group: Sequence[Any] = ()) -> Json:
    pictures = sections(field, box, points, group)
    low, high = value_range(pictures)
    return {
        "range": [low, high],
        "unit": high / LEVELS,
        "points": points,
        "sections": [
            {
                "axes": picture.axes,
                "level": picture.level,
                "mirrors": [mirror._asdict() for mirror in picture.mirrors],
                "values": base64.b64encode(
                    np.rint(picture.values.T * (LEVELS / high)).astype("<i2").tobytes()
                ).decode("ascii"),
            }
            for picture in pictures
        ],
    }


def _short(values: ArrayLike, digits: int = 9) -> list[float | None]:
    """Numbers for JSON, which has no NaN."""
    numbers = np.asarray(values, dtype=float).tolist()
    return [float(f"{x:.{digits}g}") if math.isfinite(x) else None for x in numbers]
