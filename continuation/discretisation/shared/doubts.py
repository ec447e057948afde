"""What the notes say where a user's f is not smooth."""

from collections.abc import Mapping, Sequence

DOUBTFUL = 1e-4
"""A larger disagreement between two quadratures is reported."""

CHECKED_POINTS = 16

JUMP = (
    "f jumps as u changes, and has no slope there. Once a solution reaches the jump, its index and "
    "the end of its branch cannot be trusted. Smooth the jump, as with tanh."
)


def too_rough(misses: Mapping[float, float], name: str) -> list[str]:
    """From the disagreement of two quadratures at each value of the parameter."""
    if not misses:
        return []
    return [
        f"f is too rough to be integrated accurately for {span(name, list(misses))}: two "
        f"quadratures differ by up to {max(misses.values()):.0e}, and solutions and special points "
        "may be off by several times that. Smooth its jumps, or give your own discretisation."
    ]


def on_a_kink(places: Sequence[float], name: str) -> list[str]:
    if not places:
        return []
    return [
        f"a constant solution rests on a kink of f for {span(name, places)}. Its index and its "
        "branch points are those of the larger one-sided slope: solutions on the other side, or "
        "that cross the kink, may leave it elsewhere. Search there, or give a guess."
    ]


def span(name: str, places: Sequence[float]) -> str:
    low, high = (f"{value:.4g}" for value in (min(places), max(places)))
    return f"{name} = {low}" if low == high else f"{name} from {low} to {high}"
