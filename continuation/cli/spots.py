"""The values of the parameter at which `henon run` proves single solutions."""

import math
from fractions import Fraction

from continuation import Box, Diagram, Henon

HENON_SPOTS = (0, 2, 4)
LAST_SPOT_IN_SPACE = 2  # at 4, the peaks in a cube are too narrow for the limits of a proof
MOST_SPOTS = 3
CLEARANCE = 0.02  # from a bifurcation point, where no proof succeeds, as a share of the span


def spot_values(diagram: Diagram, asked: tuple[Fraction, Fraction] | None) -> list[Fraction]:
    problem = diagram.problem
    low, high = diagram.range if asked is None else map(float, asked)
    if isinstance(problem, Henon):
        spots = [Fraction(l) for l in HENON_SPOTS if low <= l <= high and problem.l is None]
        is_solid = isinstance(problem.domain, Box) and problem.domain.dimension == 3
        return [l for l in spots if l <= LAST_SPOT_IN_SPACE or not is_solid] or spots
    spans = [(float(b.parameter.min()), float(b.parameter.max())) for b in diagram.branches]
    low = max(low, min((start for start, _ in spans), default=high))
    high = min(high, max((end for _, end in spans), default=low))
    if not low < high:
        return []
    # Branches that blow up do so at the ends of their spans, and are hard to prove beside them.
    awkward = [point.parameter for point in diagram.bifurcations]
    awkward += [end for span in spans for end in span if end not in diagram.range]
    unit = Fraction(10) ** math.floor(math.log10(high - low))
    good: list[Fraction] = []
    for step in (unit * Fraction(k, 100) for k in (500, 200, 100, 50, 20, 10, 5)):
        multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
        good = [
            value
            for value in (k * step for k in multiples)
            if value  # 0 often switches the equation off
            and low <= float(value) <= high
            and any(start <= float(value) <= end for start, end in spans)
            and all(abs(value - place) > CLEARANCE * (high - low) for place in awkward)
        ]
        if len(good) >= MOST_SPOTS:
            break
    count = min(len(good), MOST_SPOTS)
    return [good[(len(good) - 1) * k // max(count - 1, 1)] for k in range(count)]
