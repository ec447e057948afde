"""Trace the bifurcation diagram of a semilinear elliptic equation, and prove it.

The names here are the whole public interface. Each is imported when it is first used, so that
the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from continuation.diagram.branch import Bifurcation, Branch
    from continuation.diagram.diagram import Diagram
    from continuation.diagram.locus import Locus
    from continuation.diagram.solution import Solution
    from continuation.diagram.tracing import trace
    from continuation.errors import InputError, SolveError
    from continuation.problems.box import Box
    from continuation.problems.discrete import Problem
    from continuation.problems.henon import Henon
    from continuation.problems.round import Ball, Disc
    from continuation.problems.semilinear import Semilinear
    from continuation.problems.symmetry import Symmetry
    from continuation.storage.reading import load

_HOMES = {
    "Ball": "problems.round",
    "Bifurcation": "diagram.branch",
    "Box": "problems.box",
    "Branch": "diagram.branch",
    "Diagram": "diagram.diagram",
    "Disc": "problems.round",
    "Henon": "problems.henon",
    "InputError": "errors",
    "Locus": "diagram.locus",
    "Problem": "problems.discrete",
    "Semilinear": "problems.semilinear",
    "Solution": "diagram.solution",
    "SolveError": "errors",
    "Symmetry": "problems.symmetry",
    "load": "storage.reading",
    "trace": "diagram.tracing",
}

__all__ = [
    "Ball",
    "Bifurcation",
    "Box",
    "Branch",
    "Diagram",
    "Disc",
    "Henon",
    "InputError",
    "Locus",
    "Problem",
    "Semilinear",
    "Solution",
    "SolveError",
    "Symmetry",
    "load",
    "trace",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
