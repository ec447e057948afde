"""The seeds that a search finds: at its own value, and by way of others in the range."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from continuation.discretisation.equation import Equation
from continuation.engine.atlas import Atlas
from continuation.engine.deflation import carried, deflated_search
from continuation.engine.lookup import solve_at
from continuation.engine.model import Failure
from continuation.engine.point import Frame, Point
from continuation.engine.seeding import at_rest

DETOURS = (0.07, 0.5, 0.97)
"""The other places in the range that are searched."""

GUESSES_ON_A_DETOUR = 24


def searched_seeds(equation: Equation, atlas: Atlas, parameter: float) -> Iterator[Point]:
    """Solutions at one value. Each is to be traced before the next is asked for.

    A solution that no guess leads to may lie on a branch that is easy to find elsewhere.
    """
    yield from _deflated(equation, atlas, parameter)
    if equation.relative:  # its guesses are made for its solutions
        return
    for other in _detours(atlas):
        with suppress(Failure):
            for point in _deflated(equation, atlas, other, GUESSES_ON_A_DETOUR):
                yield from carried(_frame(atlas), point, parameter)


def rescuing_seeds(equation: Equation, atlas: Atlas) -> Iterator[Point]:
    """The first solution that is found anywhere, for a trace that could not leave its start."""
    for parameter in _detours(atlas):
        with suppress(Failure):
            for point in _deflated(equation, atlas, parameter, GUESSES_ON_A_DETOUR):
                if point.u.any():
                    yield point
                    return


def _detours(atlas: Atlas) -> list[float]:
    return [float(np.interp(place, (0, 1), (atlas.low, atlas.high))) for place in DETOURS]


def _frame(atlas: Atlas) -> Frame:
    return atlas.frame(max(curve.floor for curve in atlas.curves))


def _deflated(
    equation: Equation, atlas: Atlas, parameter: float, most: int | None = None
) -> Iterator[Point]:
    known = [
        point
        for curve in atlas.curves
        for point in solve_at(atlas.frame(curve.floor), curve.points, parameter)
    ]
    nearest = min(
        (point for curve in atlas.curves for point in curve.points),
        key=lambda point: abs(point.parameter - parameter),
    )
    centres = known or [at_rest(nearest.model, nearest.symmetry, nearest.u, parameter)]
    guesses = islice(equation.guesses(_frame(atlas), centres), most)
    yield from deflated_search(_frame(atlas), known, guesses, equation.admits)
