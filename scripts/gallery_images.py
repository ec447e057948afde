"""Draw docs/images/gallery/ by running the scripts in examples/."""

import contextlib
import io
import shlex
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from continuation import Diagram, load
from continuation.cli import execute
from continuation.views.figures import plot_solution, style
from verification.claims.formula import typeset_name

ROOT = Path(__file__).resolve().parents[1]
# The value of the parameter at which solutions are shown, and the branches if not all.
SHOWN: dict[str, tuple[float, tuple[str, ...]]] = {
    "allen_cahn": (5.5, ("odd", "odd-bidiagonal-2")),
    "bratu": (2, ()),
    "carrier": (0.26, ()),
    "elastica": (50, ()),
    "gelfand": (4, ()),
    "mems": (1, ()),
    "mittelmann": (0.12, ("axial", "bidiagonal")),
    "painleve": (1, ()),
    "robin": (30, ()),
    "troesch": (5, ()),
    "weighted_bratu": (2, ()),
}


def traced(script: Path) -> Diagram:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for line in script.read_text(encoding="utf-8").splitlines():
            if not line.startswith("#"):
                with contextlib.redirect_stdout(io.StringIO()):
                    execute(shlex.split(line)[1:])
        return load(f"{script.stem}.h5")


def picture(diagram: Diagram, value: float, branches: tuple[str, ...]) -> Figure:
    box, name = diagram.problem.box, diagram.problem.parameter_name
    solutions = [u for u in diagram.at(value) if not branches or u.branch in branches]
    figure = Figure((8, 3 if box.dimension == 1 else 4.4), layout="constrained")
    left, right = figure.subfigures(1, 2, width_ratios=(3, 2))
    diagram.plot(left.subplots(), measure="h1_norm", equation=False)
    if box.dimension == 1:
        ax, x = right.subplots(), np.linspace(*box.bounds[0], 400)
        for u in solutions:
            ax.plot(x, u.grid(x), color="0.2", linewidth=1)
        ax.set(xlabel="$x$", ylabel="$u$")
    else:
        for ax, u in zip(right.subplots(1, len(solutions)), solutions, strict=True):
            plot_solution(u, ax, bare=True).set_title(u.branch)
    right.suptitle(f"${typeset_name(name, 'latex')} = {value:g}$")
    return figure


def main() -> None:
    folder = ROOT / "docs" / "images" / "gallery"
    folder.mkdir(exist_ok=True)
    for name, (value, branches) in SHOWN.items():
        diagram, image = traced(ROOT / "examples" / f"{name}.sh"), io.BytesIO()
        with style.journal():
            picture(diagram, value, branches).savefig(image, dpi=100)
        Image.open(image).convert("RGB").quantize(128).save(folder / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
