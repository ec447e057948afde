"""The look of a branch, the same in every figure and on the page."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#222222", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
COLOURS_AFTER = ("#882255", "#999933", "#332288", "#44AA99")  # Paul Tol's, for further branches
# Dashes and gaps in points, to tell branches apart in grey. Six, so that pairs seldom recur.
DASHES = ((), (7, 1.5), (3, 1.3), (8, 1.3, 1.5, 1.3), (1.3, 1.1), (5, 1.2, 1.3, 1.2, 1.3, 1.2))
# By Morse index: only what is stable is solid.
INDEX_DASHES = ((), (4.5, 2), (5.5, 1.6, 1.2, 1.6), (2.4, 1.6), (1, 1.5))


def look(diagram: Diagram, name: str) -> tuple[str, tuple[float, ...]]:
    """The colour and the dashes of a branch."""
    number = [branch.name for branch in diagram.branches].index(name)
    colours = COLOURS + COLOURS_AFTER
    return colours[number % len(colours)], DASHES[number % len(DASHES)]
