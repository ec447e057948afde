"""The explorer: one HTML file that holds a diagram, its pictures and its plotting library."""

import base64
import gzip
import html
import json
import math
import os
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from continuation.diagram.diagram import Diagram
from continuation.diagram.headings import (
    has_full_norm,
    own_title,
    parameter_symbol,
    right_side,
    setting,
)
from continuation.diagram.selection import Names, chosen_branches, chosen_proofs, report_on
from continuation.proving.translation import unprovable
from continuation.storage.atomic import replacing
from continuation.views.album import COLOUR_SCALES, Album
from continuation.views.captions import _command as verify_command
from continuation.views.captions import bifurcation_note, verdict
from continuation.views.coverage import Coverage, coverage
from continuation.views.figures.framing import Framing
from continuation.views.figures.separation import separating_measures
from continuation.views.palette import look
from continuation.views.smooth_curves import MEASURES, Curve, is_logarithmic
from continuation.views.stability import is_ever_stable, stretches
from continuation.views.stops import Stop, round_values, stops
from verification.claims.formula import typeset

Json = dict[str, Any]

SCRIPTS = ("axes", "charts", "picture", "space", "typed_value", "sharing", "words", "explorer")
MOST_STOPS = 400  # so that the page stays small enough to mail
ROUND_VALUES = 16


def write_explorer(
    diagram: Diagram,
    path: str | os.PathLike[str],
    *,
    source: str = "diagram.h5",
    branch: Names = None,
) -> Path:
    """Write the page. `source` is the diagram's file, as the commands on the page name it."""
    data = json.dumps(page_data(diagram, str(source), branch), separators=(",", ":"))
    domain = diagram.problem.domain
    parts = {
        "title": html.escape(diagram.title),
        "heading": _heading(diagram),
        "style": _asset("explorer.css"),
        "data": data.replace("<", "\\u003c"),  # so that no text can end its script element
        "plotly": _packed_plotly() if domain and domain.dimension > 1 else "",
        "script": "\n".join(_asset(f"{name}.js") for name in SCRIPTS),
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
    problem, obstacle = diagram.problem, unprovable(diagram.problem)
    album = problem.domain and Album(problem.domain, [stop for along in places for stop in along])
    formula = right_side(problem)
    spellings = [formula.text, typeset(formula, "unicode")] if formula else []
    norm = "norm ‖u‖ in H¹" if has_full_norm(problem) else "norm ‖∇u‖"
    report = report_on(chosen_proofs(diagram, branch))
    needed = separating_measures(curves, [proved[c.branch.name][1] for c in curves], Framing())
    probe = next((label for label in needed if label not in MEASURES), None)

    branches = []
    for curve, along in zip(curves, places, strict=True):
        entry = _branch(diagram, curve, proved[curve.branch.name][1])
        entry["stops"] = [
            _stop(stop, album)
            | {
                "mark": _mark(stop, *proved[curve.branch.name]),
                "verdict": verdict(stop, curve, proved, source, obstacle)._asdict(),
            }
            for stop in along
        ]
        if probe:
            entry["curve"]["value"] = _short(curve.measures[probe])
            for stop in entry["stops"]:
                stop["value"] = curve.at(stop["position"], curve.measures[probe])
        entry["prove"] = None if obstacle else _command_around_value(source, curve.branch.name)
        branches.append(entry)
    return {
        "parameter": parameter_symbol(problem.parameter_name),
        "titles": {"h1_norm": norm, "peak": "peak max |u|", "asymmetry": "asymmetry"}
        | ({"value": probe.strip("$")} if probe else {}),
        "equations": spellings,
        "bounds": problem.domain.bounds if album else None,
        "rims": album.rims if album else [],
        "colours": COLOUR_SCALES,
        "stability": is_ever_stable(curves),
        "warnings": [*([] if diagram.complete else ["The trace is unfinished."]), *diagram.notes],
        "logarithmic": {measure: is_logarithmic(curves, measure) for measure in MEASURES},
        "theorem": [*report.of_curves(), *report.of_gaps(problem.parameter_name)],
        "branches": branches,
    }


def _asset(name: str) -> str:
    return (files(__package__) / "page" / name).read_text(encoding="utf-8")


@cache
def _packed_plotly() -> str:
    from plotly.offline import get_plotlyjs

    return base64.b64encode(gzip.compress(get_plotlyjs().encode(), 4, mtime=0)).decode("ascii")


def _heading(diagram: Diagram) -> str:
    problem, title = diagram.problem, f"<h1>{html.escape(diagram.title)}</h1>"
    if (formula := right_side(problem)) is None:
        return title
    left = '<mo>−</mo><mi mathvariant="normal">Δ</mi><mi>u</mi><mo>=</mo>'
    equation = f"<math>{left}{typeset(formula, 'mathml')}</math>"
    if own_title(diagram) or "Δu" in diagram.title:
        equation += f" {html.escape(setting(problem))}"
    if not own_title(diagram) and "Δu" in diagram.title:  # it would say the same, as plain text
        return f'<h1 id="equation">{equation}</h1>'
    return f'{title}<p id="equation">{equation}</p>'


def _command_around_value(source: str, branch: str) -> list[str]:
    """The command that proves a solution, before and after its value. No argument holds a NUL."""
    return verify_command(source, "--at \0", branch).split("\0", 1)


def _branch(diagram: Diagram, curve: Curve, proved: Coverage) -> Json:
    branch = curve.branch
    arrays = {"position": curve.position, "parameter": curve.parameter}
    arrays |= {measure: curve.measures[measure] for measure in MEASURES}
    return {
        "name": branch.name,
        "symmetry": branch.symmetry,
        "parent": branch.parent,
        "copies": branch.copies and int(branch.copies),
        "end": branch.end,
        "colour": look(diagram, branch.name)[0],
        "curve": {name: _short(values) for name, values in arrays.items()},
        "mu": [_short(values, 4) for values in curve.mu],
        "proved": [{"start": float(r.start), "stop": float(r.stop)} for r in proved.ranges],
        "stretches": [part._asdict() for part in stretches(curve)],
    }


def _stop(stop: Stop, album: Album | None) -> Json:
    u, point = stop.solution, stop.bifurcation
    return {
        "position": float(stop.position),
        "parameter": float(u.parameter),
        **{measure: _short([getattr(u, measure)], 12)[0] for measure in MEASURES},
        "morse_index": int(u.morse_index),
        "mu": _short(u.mu),
        "note": bifurcation_note(point) if point else None,
        "kernel": int(point.multiplicity) if point else u.nullity,
        "picture": album.picture(u, u.group) if album else None,
        "modes": [album.picture(mode) for mode in point.modes] if point and album else [],
    }


def _mark(stop: Stop, curve: Curve, proved: Coverage) -> str | None:
    if stop.bifurcation and stop.bifurcation.branch == curve.branch.name:
        if stop.position not in proved.bifurcations:
            return stop.bifurcation.kind
        return "proved-fold" if stop.bifurcation.kind == "fold" else "proved-bifurcation"
    return "proved-solution" if stop.proved else None


def _short(values: ArrayLike, digits: int = 9) -> list[float | None]:
    """Numbers for JSON, which has no NaN."""
    numbers = np.asarray(values, dtype=float).tolist()
    return [float(f"{x:.{digits}g}") if math.isfinite(x) else None for x in numbers]
