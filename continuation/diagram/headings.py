"""What a figure, a page or a document is about: the equation, typeset, and the user's own title."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from continuation.problems.henon import Henon
from verification.claims.formula import Formula, parse, typeset_name

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram


def right_side(problem: Any) -> Formula | None:
    """The f of −Δu = f, for display only; None where it is a Python function."""
    if not isinstance(problem, Henon):
        formula: Formula | None = problem.formula
        return formula
    distance = "|x - x0|" if any(problem.centre) else "|x|"
    if problem.l is not None:
        return parse(f"{distance}^{problem.l:.10g} * |u|^(p - 1) * u")
    power = f"u^{problem.p:g}" if problem.p % 2 == 1 else f"|u|^{problem.p - 1:.10g} * u"
    return parse(f"{distance}^l * {power.replace('|^1 ', '| ')}")


def setting(problem: Any) -> str:
    """What follows the equation: the domain, and what else sets the problem apart."""
    parts, boundary = [f"on {problem.domain.name}"], problem.boundary
    if boundary is not None and not boundary.is_zero:
        parts.append(str(boundary))
    if isinstance(problem, Henon) and any(problem.centre):
        middle = tuple((low + high) / 2 for low, high in problem.domain.bounds)
        if problem.centre != middle:
            parts.append(f"x₀ = ({', '.join(f'{c:.6g}' for c in problem.centre)})")
    return ", ".join(parts)


def parameter_symbol(name: str) -> str:
    """As the equation shows it, unless a formula could not hold that name."""
    symbol = typeset_name(name, "unicode")
    return name if "?" in symbol or len(name) > 32 else symbol


def has_full_norm(problem: Any) -> bool:
    """Whether `h1_norm` is the whole norm of H¹, since ‖∇u‖ would not see the constants."""
    boundary = problem.boundary
    return boundary is not None and bool(boundary.admits_constants)


def own_title(diagram: Diagram) -> str | None:
    """The title, if the user gave it."""
    return diagram.title if diagram.title != diagram._equation.title else None
