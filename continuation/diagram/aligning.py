"""A diagram in which each child starts on its stored parent, and not on an image of it."""

from continuation.diagram.diagram import Diagram
from continuation.engine.atlas import Curve, Junction
from continuation.engine.model import image_of, norm

ATTACHED = 1e-3  # of the norm of the parent


def aligned(diagram: Diagram) -> Diagram:
    """It shares the proofs. Only such curves form a connected set."""
    atlas, is_changed = diagram._atlas.copy(), False
    for curve in sorted(atlas.curves, key=lambda curve: atlas.generation(curve.name)):
        births = (
            j for j in atlas.junctions if j.curve == curve.parent and curve.name in j.children
        )
        birth = next(births, None)
        if birth is not None and (element := _attaching(curve, birth)):
            is_changed = True
            curve.points = [point.image(element) for point in curve.points]
            for junction in atlas.junctions:
                if junction.curve == curve.name:
                    junction.kernel = image_of(junction.point.model, element, junction.kernel)[0]
                    junction.point = junction.point.image(element)
    if not is_changed:
        return diagram
    moved = Diagram(diagram._equation, atlas, diagram.range, diagram._start)
    moved.proofs = diagram.proofs
    return moved


def _attaching(curve: Curve, birth: Junction) -> int:
    """The first element that moves the curve onto the point; 0 is the identity."""
    target = birth.point
    start = min(curve.points, key=lambda point: abs(point.parameter - target.parameter))

    def attaches(element: int) -> bool:
        image = start.image(element).moved(target.model)
        return norm(image.u - target.u) <= ATTACHED * norm(target.u)

    if not target.u.any() or attaches(0):
        return 0
    return next(filter(attaches, target.model.group.elements), 0)
