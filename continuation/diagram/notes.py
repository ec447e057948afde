"""What the audit of a diagram leaves in doubt, in words: the place, and what to try."""

from collections.abc import Iterator
from itertools import groupby

from continuation.diagram.endings import clause
from continuation.discretisation.equation import REMARK, Equation
from continuation.engine.atlas import Atlas, Curve, unstarted
from continuation.engine.audit import Audit, Doubt
from continuation.engine.ends import Reason
from continuation.engine.spectrum import UNDECIDED

OPENING = "On the branch "
"""Marks the notes that each audit writes anew."""

MOST_OF_A_KIND = 3
"""More doubts of one kind on one curve are given as one stretch."""

_FINER = "Try a shorter range about it, a smaller step or a smaller tolerance."
_TEXTS = {
    "index": "the Morse index changes {where} in a way that no listed point explains: a "
    f"bifurcation there could not be resolved. {_FINER}",
    "turn": f"the parameter turns back {{where}}, at a fold that could not be resolved. {_FINER}",
    "undecided": f"the Morse index is undecided {{where}}: an eigenvalue is below {UNDECIDED:g}, "
    "too small to have a sign, and a bifurcation there would not be seen. The index given is that "
    "of the neighbouring points where it fits. Look at the eigenvalues." + REMARK,
    "childless": "no other branch was found to leave the branch point {where}. "
    "Try a search just beside it.",
    "crowded": "the branch point {where} has so large a kernel that only the branches which "
    "symmetry predicts were sought. Try a search just beside it.",
    "unmet": "the end {where} lies on a more symmetric branch that lists no point there. " + _FINER,
}
_ADVICE = {
    Reason.WINDING: "The folds beyond are not listed, nor the solutions between them." + REMARK,
    Reason.SLIDING: "What it joins or becomes is not known. Try a search further on.",
}
_OTHERWISE = "What lies beyond is missing. Try another start, a guess, or a search."


def audited_notes(equation: Equation, atlas: Atlas, low: float) -> list[str]:
    """The notes of the trace itself, and those of a new audit of all that lies above `low`."""
    name = equation.symbol
    notes = [note for note in atlas.notes if not note.startswith(OPENING)]
    for curve in atlas.curves:
        untraced = _untraced(equation, atlas, curve)
        doubts = [
            doubt
            for doubt in Audit(atlas, curve).doubts()
            if doubt.kind == "end" or max(_parameters(curve, doubt)) >= low
            if doubt.kind not in ("childless", "crowded") or doubt.first not in untraced
            if doubt.kind != "childless"
            or not any(unstarted(curve.points[doubt.first]) in note for note in notes)
        ]
        for doubt in _gathered(doubts):
            notes.append(f"{OPENING}{curve.name}, {_text(curve, doubt, name)}")
        for kind in dict.fromkeys(untraced.values()):
            places = [curve.points[k].parameter for k in untraced if untraced[k] == kind]
            if where := ", ".join(f"{place:.7g}" for place in sorted(places) if place >= low):
                text = f"{kind} may leave at {name} = {where}, and were not traced."
                notes.append(f"{OPENING}{curve.name}, {text}{REMARK}")
        inside = [point for point in curve.points if point.parameter >= low]
        for text in equation.doubts(inside) if inside else ():
            notes.append(f"{OPENING}{curve.name}: {text}")
    return list(dict.fromkeys(notes))


def _untraced(equation: Equation, atlas: Atlas, curve: Curve) -> dict[int, str]:
    """The numbers of the branch points that have children of a kind which cannot be followed."""
    own = (j for j in atlas.junctions if j.curve == curve.name and j.kind == "branch")
    kinds = ((curve.points.index(j.point), equation.untraced(j.point, j.kernel)) for j in own)
    return dict(sorted((number, kind) for number, kind in kinds if kind))


def _gathered(doubts: list[Doubt]) -> Iterator[Doubt]:
    for kind, group in groupby(sorted(doubts, key=lambda d: (d.kind, d.first)), lambda d: d.kind):
        alike = list(group)
        if len(alike) > MOST_OF_A_KIND:
            alike = [Doubt(kind, alike[0].first, alike[-1].last)]
        yield from alike


def _parameters(curve: Curve, doubt: Doubt) -> list[float]:
    return [point.parameter for point in curve.points[doubt.first : doubt.last + 1]]


def _text(curve: Curve, doubt: Doubt, name: str) -> str:
    places = _parameters(curve, doubt)
    low, high = f"{min(places):.7g}", f"{max(places):.7g}"
    where = f"at {name} = {low}" if low == high else f"between {name} = {low} and {high}"
    end = doubt.end
    if end is None:
        return _TEXTS[doubt.kind].format(where=where)
    if end.reason is Reason.RANGE:
        return f"the trace ends {where}, short of the end of the range. {_OTHERWISE}"
    return f"the curve {clause(end, places[0], name)}. {_ADVICE.get(end.reason, _OTHERWISE)}"
