"""The pictures of a page, sampled and packed so that it stays small enough to mail."""

import base64
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from continuation.problems.domain import Domain
from continuation.views.sections import Field, Section, sections, value_range
from continuation.views.stops import Stop

PICTURE_VALUES = 1_000_000
POINTS_A_SIDE = {1: (201, 201), 2: (25, 65), 3: (21, 49)}  # fewest, most
LEVELS = 32767  # a picture's values are 16-bit integers
# Samples of Matplotlib's viridis and RdBu, which the figures use.
_COLOURS = {
    "unsigned": "440154 482475 414487 355f8d 2a788e 21918c 22a884 44bf70 7ad151 bddf26 fde725",
    "signed": "276eb0 4291c2 7bb6d6 b1d5e7 dae9f2 f7f6f6 fce2d2 f8bfa4 eb9172 d55d4c b82531",
}
COLOUR_SCALES = {
    name: [list(bytes.fromhex(colour)) for colour in colours.split()]
    for name, colours in _COLOURS.items()
}


class Album:
    """`rims` are the outlines of the pictures that do not fill their bounds, each listed once."""

    def __init__(self, domain: Domain, places: Sequence[Stop]) -> None:
        pictures = sum(1 + (len(s.bifurcation.modes) if s.bifurcation else 0) for s in places)
        affordable = math.isqrt(PICTURE_VALUES // (pictures * (3 if domain.dimension == 3 else 1)))
        fewest, most = POINTS_A_SIDE[domain.dimension]
        self.points = min(max(affordable, fewest), most) | 1  # odd, to have the middle on the grid
        self.domain = domain
        self.rims: list[list[list[float]]] = []

    def picture(self, field: Field, group: Sequence[Any] = ()) -> dict[str, Any]:
        pictures = sections(field, self.domain, self.points, group)
        low, high = value_range(pictures)
        unit = (high - low) / (2 * LEVELS - 200)  # a value may pass the range by a thousandth
        offset = (low + high) / 2
        return {
            "range": [low, high],
            "unit": unit,
            "offset": offset,
            "points": self.points,
            "sections": [
                {
                    "axes": picture.axes,
                    "level": picture.level,
                    "mirrors": [mirror._asdict() for mirror in picture.mirrors],
                    "rim": self._number_of_rim(picture),
                    "values": base64.b64encode(
                        np.rint((picture.values.T - offset) / unit).astype("<i2").tobytes()
                    ).decode("ascii"),
                }
                for picture in pictures
            ],
        }

    def _number_of_rim(self, picture: Section) -> int | None:
        if picture.rim is None:
            return None
        if (rim := picture.rim.tolist()) not in self.rims:
            self.rims.append(rim)
        return self.rims.index(rim)
