"""A diagram bound anew to a problem's functions, so that tracing can go on from it."""

from dataclasses import replace
from typing import cast

import numpy as np

from continuation.diagram.diagram import Diagram
from continuation.discretisation.catalogue import AnyProblem, problem_record, restored_equation
from continuation.discretisation.equation import Discretisation, Equation
from continuation.engine.atlas import Atlas
from continuation.engine.corrector import residual
from continuation.engine.model import Array, Failure, norm
from continuation.engine.point import Point
from continuation.errors import InputError

_STORED = ("_own", "peak", "h1_norm", "asymmetry")


def rebound(old: Diagram, problem: AnyProblem) -> Diagram:
    """A copy whose points belong to `problem`, which must be the diagram's own."""
    stated, symmetries = problem_record(old.problem), old._equation.description()
    equation = restored_equation(stated, symmetries, problem, *old.range)
    atlas = old._atlas.copy()
    moved = {point: _rebound(equation, point) for curve in atlas.curves for point in curve.points}
    for curve in atlas.curves:
        curve.points = [moved[point] for point in curve.points]
    for junction in atlas.junctions:
        junction.kernel = _translated(equation, junction.point, junction.kernel)
        junction.point = moved[junction.point]
    diagram = Diagram(equation, atlas, old.range, old._start)
    for point, solution in old._solutions.items():  # what was stored stays so, to the last bit
        if twin := diagram._solutions.get(moved.get(point, point)):
            vars(twin).update({k: v for k, v in vars(solution).items() if k in _STORED})
    diagram.title, diagram.complete, diagram.searched = old.title, old.complete, list(old.searched)
    if diagram.problem.solvable:
        with np.errstate(all="ignore"):
            confirm(atlas)
    return diagram


def _rebound(equation: Equation, point: Point) -> Point:
    both = np.stack([point.x, point.tangent])
    x, tangent = np.column_stack([_translated(equation, point, both[:, :-1]), both[:, -1]])
    return replace(point.light(), model=equation.like(point.model), x=x, tangent=tangent)


def _translated(equation: Equation, point: Point, vectors: Array) -> Array:
    """Coordinates belong to a model, so they travel as coefficients."""
    source = cast(Discretisation, point.model)
    return equation.like(source).vector(source.coefficients(vectors))


def confirm(atlas: Atlas) -> None:
    """Refuse functions whose equation the stored points do not solve."""
    for curve in atlas.curves:
        frame = atlas.frame(curve.floor)
        for point in curve.points[:: 1 + len(curve.points) // 4]:
            try:
                miss = norm(residual(point)) / frame.scale(point.u)
            except Failure:
                miss = np.inf
            if miss > 100 * atlas.tolerance:
                raise InputError(
                    f"the diagram is of another problem: {curve.name} does not solve it"
                )
