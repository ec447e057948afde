"""A diagram as nested plain data, which is what a file holds, and back again.

A record from a file is not trusted: every shape, name and number in it is checked.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf, prod
from typing import Any, cast
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from continuation.diagram.diagram import Diagram
from continuation.diagram.resuming import confirm
from continuation.diagram.solution import Solution
from continuation.discretisation.catalogue import AnyProblem, problem_record, restored_equation
from continuation.discretisation.equation import Discretisation, Grading
from continuation.engine.atlas import Atlas, Curve, Junction
from continuation.engine.ends import End, Reason
from continuation.engine.explorer import MOST_CURVES, MOST_POINTS
from continuation.engine.model import Array, norm
from continuation.engine.point import Point
from continuation.engine.spectrum import REPORTED
from continuation.errors import InputError
from continuation.problems.inputs import interval, real, whole
from continuation.storage.packing import LARGE, grading_table, packing, read_grading

Record = dict[str, Any]

_MEASURES = ("peak", "h1_norm", "asymmetry")

_encoded: WeakKeyDictionary[Point, tuple[Any, tuple[Array, NDArray[Any], float]]]
_encoded = WeakKeyDictionary()
"""A long trace saves the same points again and again."""


def to_record(diagram: Diagram) -> Record:
    """Everything but the proofs."""
    atlas = diagram._atlas
    return {
        "problem": problem_record(diagram.problem),
        "symmetries": np.array(diagram._equation.description(), dtype=np.int32),
        "title": diagram.title,
        "range": list(diagram.range),
        "start": diagram._start,
        "tolerance": atlas.tolerance,
        "step": atlas.stride,
        "complete": diagram.complete,
        "searched": list(diagram.searched),
        "notes": list(atlas.notes),
        "branches": [_curve_record(diagram, curve) for curve in atlas.curves],
        "bifurcations": [_junction_record(atlas, junction) for junction in atlas.junctions],
    }


def _model(point: Point) -> Discretisation:
    return cast(Discretisation, point.model)


def _is_large(curve: Curve) -> bool:
    return sum(point.model.unknowns for point in curve.points) > LARGE


def _arrays(solution: Solution, elements: tuple[Any, ...]) -> tuple[Array, NDArray[Any], float]:
    """A point's coefficients, those of its tangent, and the tangent's part along the parameter."""
    point, frame = solution._point, solution._frame
    if _encoded.get(point, ((),))[0] != (elements, frame.span):
        # Tangents only steer guesses, so single precision will do if they are of moderate size.
        tangent = point.tangent / (norm(point.tangent / frame.units(point.x)) or 1.0)
        direction = _model(point).coefficients(tangent[:-1] / frame.scale(point.u))
        pack = packing(direction.shape, elements).pack if elements else np.ravel
        arrays = pack(solution._own), pack(direction).astype(np.float32), float(tangent[-1])
        _encoded[point] = (elements, frame.span), arrays
    return _encoded[point][1]


def _curve_record(diagram: Diagram, curve: Curve) -> Record:
    points, equation = curve.points, diagram._equation
    solutions = [
        diagram._solutions.get(p) or diagram._solution(curve, p, curve.name) for p in points
    ]
    elements = equation.repeats(points[0].symmetry) if _is_large(curve) else ()
    coefficients, directions, slopes = zip(*(_arrays(u, elements) for u in solutions), strict=True)
    gradings = [equation.grading(point.model) for point in points]
    return {
        "name": curve.name,
        "parent": curve.parent,
        "symmetry": solutions[0].symmetry,
        "group": list(points[0].symmetry),
        "ends": [end and {"reason": end.reason.value, "detail": end.detail} for end in curve.ends],
        "floor": curve.floor,
        **{
            name: np.array([getattr(solution, name) for solution in solutions])
            for name in ("parameter", *_MEASURES, "morse_index", "mu")
        },
        "gap": np.array([-1.0 if point.gap is None else point.gap for point in points]),
        "sizes": np.array([_model(point).size for point in points]),
        "coefficients": np.concatenate(coefficients),
        "tangents": np.concatenate(directions),
        "parameter_tangents": np.array(slopes),
        **({"packed": True} if elements else {}),
        **({"grading": grading_table(gradings, equation.axes)} if any(gradings) else {}),
    }


def _junction_record(atlas: Atlas, junction: Junction) -> Record:
    modes = _model(junction.point).coefficients(junction.kernel)
    return {
        "kind": junction.kind,
        "parameter": junction.point.parameter,
        "branch": junction.curve,
        "point": atlas.curve(junction.curve).points.index(junction.point),
        "children": list(junction.children),
        "done": junction.done,
        "modes": modes.astype(np.float32) if modes.ndim > 3 else modes,  # they have six digits
    }


def from_record(
    record: Mapping[str, Any], problem: AnyProblem | None = None, room: float = inf
) -> Diagram:
    """The diagram of a record. `problem` supplies the functions that a record cannot hold.

    Its coefficients may unpack to `room` bytes.
    """
    try:
        with np.errstate(all="ignore"):
            sizes = (np.asarray(each["sizes"], float) for each in record["branches"])
            if 8 * sum(np.abs(each).prod(axis=-1).sum() for each in sizes) > room:
                raise InputError(
                    f"its solutions unpack to more than the limit of {room / 2**20:.0f} MiB"
                )
            return _diagram(record, problem)
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"the diagram is damaged: {error} is missing") from None
    except (TypeError, ValueError, IndexError, AttributeError, ArithmeticError) as error:
        raise InputError(f"the diagram is damaged: {error}") from None


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise InputError(f"the diagram is damaged: {complaint}")


def _array(
    record: Mapping[str, Any], name: str, shape: Sequence[int], kinds: str = "fiu"
) -> NDArray[Any]:
    array = np.asarray(record[name])
    _require(array.dtype.kind in kinds, f"{name} has the wrong type")
    _require(array.shape == tuple(shape), f"{name} has the shape {array.shape}, not {tuple(shape)}")
    _require(np.isfinite(array).all(), f"{name} is not finite")
    return array.astype(float if "f" in kinds else np.int64, copy=False)


def _text(value: object) -> str:
    _require(isinstance(value, str), "a name is not text")
    return str(value)


def _diagram(record: Mapping[str, Any], problem: AnyProblem | None) -> Diagram:
    low, high = interval(record["range"], "the range")
    equation = restored_equation(record["problem"], record["symmetries"], problem, low, high)
    tolerance, stride = real(record["tolerance"], "the tolerance"), real(record["step"], "the step")
    _require(1e-14 < tolerance < 1 and stride > 0, "the tolerance or the step is out of range")
    _require(len(record["branches"]) <= MOST_CURVES, f"it has over {MOST_CURVES} branches")
    atlas = Atlas(equation.traced_from(low), high, tolerance, stride)
    atlas.notes = [_text(note) for note in record["notes"]]
    diagram = Diagram(equation, atlas, (low, high), real(record["start"], "the start"))
    diagram.title, diagram.complete = _text(record["title"]), bool(record["complete"])
    diagram.searched = [real(value, "a searched value") for value in record["searched"]]
    for each in record["branches"]:
        atlas.curves.append(_curve(diagram, each))
    for each in record["bifurcations"]:
        atlas.junctions.append(_junction(atlas, each))
    diagram._present()
    if problem is not None and diagram.problem.solvable:
        confirm(atlas)
    return diagram


def _curve(diagram: Diagram, record: Mapping[str, Any]) -> Curve:
    atlas, equation = diagram._atlas, diagram._equation
    name, parent, known = _text(record["name"]), record["parent"], [c.name for c in atlas.curves]
    _require(name and name not in known, f"the name {name!r} is empty or used twice")
    _require(parent is None or parent in known, f"the parent of {name!r} is unknown")
    order = len(equation.group.elements)
    symmetry = tuple(whole(g, "a symmetry's number", 0, order - 1) for g in record["group"])
    _require(equation.group.generated(symmetry) == symmetry, f"{name!r} has no group")
    ends = [
        None if end is None else End(Reason(end["reason"]), _text(end["detail"]))
        for end in record["ends"]
    ]
    _require(len(ends) == 2, f"{name!r} has not two ends")
    curve = Curve(name, parent, real(record["floor"], "the floor"), [], ends)
    count = whole(len(record["parameter"]), "the number of points", 1, 2 * MOST_POINTS)
    columns = {key: _array(record, key, [count]) for key in ("parameter", *_MEASURES)}
    frame, parameters = atlas.frame(curve.floor), columns.pop("parameter").tolist()
    _require(all(map(frame.holds, parameters)), f"{name!r} leaves the range")
    sizes = list(map(tuple, _array(record, "sizes", [count, equation.axes], "iu").tolist()))
    gradings: list[Grading] = [()] * count
    if "grading" in record:
        shape = [count, equation.axes, np.shape(record["grading"])[2], 2]
        gradings = list(map(read_grading, _array(record, "grading", shape)))
    grids = set(zip(sizes, gradings, strict=True))
    is_sound = all(equation.has_grid(*grid, symmetry) for grid in grids)
    _require(is_sound, f"{name!r} has a size beyond the limits, or a grid that no trace makes")
    elements = equation.repeats(symmetry) if record.get("packed") else ()
    packings = {size: packing(size, elements) for size in set(sizes) if elements}
    offsets = np.cumsum([len(packings[size].kept) if elements else prod(size) for size in sizes])
    coefficients, tangents = (
        np.split(_array(record, key, offsets[-1:].tolist()), offsets[:-1])
        for key in ("coefficients", "tangents")
    )
    slopes = _array(record, "parameter_tangents", [count])
    indices = _array(record, "morse_index", [count], "iu").tolist()
    mu = _array(record, "mu", [count, min(REPORTED, prod(sizes[0]))])
    # Without them an audit computes the spectrum again wherever `mu` does not reach zero.
    gaps = _array(record, "gap", [count]).tolist() if "gap" in record else [-1.0] * count
    for k, (size, parameter) in enumerate(zip(sizes, parameters, strict=True)):
        model = equation.graded(size, gradings[k])
        stored, direction = (
            packings[size].unpack(part[k]) if elements else part[k].reshape(size)
            for part in (coefficients, tangents)
        )
        u = model.vector(stored / equation.amplitude(parameter))
        tangent = np.append(model.vector(direction) * frame.scale(u), slopes[k])
        _require(np.isfinite(u @ u + tangent @ tangent), f"{name!r} overflows")
        x, gap = np.append(u, parameter), gaps[k] if gaps[k] >= 0 else None
        point = Point(model, symmetry, x, tangent, mu[k], indices[k], gap=gap)
        if equation.nullity(point):
            _require(mu[k].any(), f"{name!r} has no eigenvalues")
            point = replace(point, mu=mu[k][mu[k] != 0])
        measures = {key: float(column[k]) for key, column in columns.items()}
        solution = Solution(equation, frame, name, point, _own=stored, **measures)
        diagram._solutions[point] = solution
        curve.points.append(point)
    return curve


def _junction(atlas: Atlas, record: Mapping[str, Any]) -> Junction:
    names = [curve.name for curve in atlas.curves]
    children = list(record["children"])
    _require(all(n in names for n in (record["branch"], *children)), "a branch's name is unknown")
    _require(record["kind"] in ("fold", "branch"), "a bifurcation is of an unknown kind")
    points = atlas.curve(record["branch"]).points
    point = points[whole(record["point"], "a point's number", 0, len(points) - 1)]
    multiplicity = whole(len(record["modes"]), "a multiplicity", 1, 100)
    modes: Array = _array(record, "modes", [multiplicity, *_model(point).size])
    kernel = _model(point).vector(modes)
    return Junction(record["kind"], record["branch"], point, kernel, children, bool(record["done"]))
