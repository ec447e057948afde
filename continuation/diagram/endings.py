"""Why a curve ends, in words."""

from collections.abc import Sequence

from continuation.engine.ends import End, Reason

_FAILURES = (Reason.UNDEFINED, Reason.UNRESOLVED, Reason.STUCK, Reason.LIMIT)

_CLAUSES = {
    Reason.RANGE: "reaches the end of the range at {at}",
    Reason.BIRTH: "is born at {at}",
    Reason.MERGE: "runs into a more symmetric branch at {at}",
    Reason.LOOP: "is a closed loop",
    Reason.JOIN: "joins the branch {detail} at {at}",
    Reason.BLOW_UP: "blows up: the norm grows without bound as {name} tends to {limit}",
    Reason.WINDING: "is unbounded: the norm grows without bound as {name} tends to {limit}, "
    "about which it winds through fold after fold",
    Reason.SLIDING: "stops at {at}, where the solution slides so freely that the error of the "
    "computation would steer it",
    Reason.VANISHING: "shrinks towards u = 0, and is followed as far as {at}",
    Reason.CONCENTRATION: "concentrates or blows up, and is followed as far as {at}: "
    "beyond that {detail}",
    Reason.UNDEFINED: "stops at {at}, beyond which the equation is not defined (NaN or infinite)",
    Reason.UNRESOLVED: "stops at {at}, where the solution cannot be resolved: {detail}",
    Reason.LIMIT: "stops at {at}, at a limit of the trace: {detail}",
    Reason.STUCK: "stops at {at}, where no step succeeds: {detail}",
}


def has_failed(ends: Sequence[End | None]) -> bool:
    return any(end and end.reason in _FAILURES for end in ends)


def sentence(ends: Sequence[End | None], places: Sequence[float], name: str) -> str:
    """The last end, and the first one too if there is something to say of it."""
    first, last = ends
    dull = first.reason in (Reason.BIRTH, Reason.LOOP, Reason.RANGE) if first else last is None
    dull = dull or (first == last and places[0] == places[1])
    clauses = [clause(end, place, name) for end, place in zip(ends, places, strict=True)]
    return f"It {', and '.join(clauses[dull:])}."


def clause(end: End | None, parameter: float, name: str) -> str:
    at = f"{name} = {parameter:.7g}"
    if end is None:
        return f"has not been traced beyond {at} yet"
    limit = end.detail or f"{round(parameter, 4) + 0.0:g}"
    return _CLAUSES[end.reason].format(at=at, name=name, detail=end.detail, limit=limit)
