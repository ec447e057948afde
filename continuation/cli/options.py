"""The arguments and options of the commands. Numbers stay text until `parsing` makes them exact."""

from typing import Annotated, Any

from typer import Argument, Option


def _option(*names: str, value: str, help: str) -> Any:
    return Option(*names, metavar=value, help=help, show_default=False)


Domain = Annotated[
    str,
    Argument(
        metavar="DOMAIN",
        help="segment, square, cube, sides such as 1x1.5 or 'pi x 2pi', intervals such as "
        "'[-1,1]x[0,pi]', or a stored diagram to go on with",
    ),
]
DiagramFile = Annotated[str, Argument(metavar="FILE.h5", help="a diagram from run or trace")]
AnyFile = Annotated[str, Argument(metavar="FILE", help="a diagram or a certificate file")]

Output = Annotated[str | None, _option("-o", "--output", value="FILE.h5", help="where to write")]
Result = Annotated[
    str, _option("-o", "--output", value="PATH", help="where to write; - is standard output")
]
Folder = Annotated[
    str | None,
    _option(
        "-o",
        "--output",
        value="DIR",
        help="the folder to write to (default: named after the problem)",
    ),
]

Equation = Annotated[
    str | None,
    _option("--equation", value="FORMULA", help="f in -Laplace(u) = f (default: Henon's)"),
]
Constants = Annotated[
    list[str] | None, _option("--set", value="NAME=VALUE", help="a constant of the formula")
]
Boundary = Annotated[
    list[str] | None,
    _option(
        "--boundary",
        value="CONDITION",
        help="dirichlet (default), neumann, 'u = G', 'du = G' or 'du + A*u = G'; left:, right:, "
        "bottom:, top:, front: or back: in front of it names a face",
    ),
]
Start = Annotated[
    str | None, _option("--start", value="V", help="the parameter of the first solution")
]
Guess = Annotated[
    str | None, _option("--guess", value="FORMULA", help="near the first solution, in x, y, z")
]
Depth = Annotated[
    int | None, _option("--depth", value="N", help="generations to trace: 0 is the first branch")
]
Exponent = Annotated[
    str | None,
    _option("-p", "--p", value="P", help="the exponent (default 3), or a range A:B to vary it"),
]
Range = Annotated[
    str | None,
    _option(
        "--range",
        "--l",
        "-l",
        value="A:B",
        help="of the parameter (for Henon's l: 0:8, or one value if p varies)",
    ),
]
Centre = Annotated[
    list[str] | None,
    _option("--centre", "--center", value="X,Y", help="x0 (default: the middle of the box)"),
]
Tolerance = Annotated[
    str | None, _option("--tolerance", value="T", help="the relative accuracy to aim for")
]
Search = Annotated[
    list[str] | None,
    _option("--search", value="L,...", help="look there for disconnected branches"),
]
Mode = Annotated[
    list[str] | None,
    _option("--mode", value="I,J", help="start from this Laplace mode (default 1,1)"),
]
Title = Annotated[str | None, _option("--title", value="TEXT", help="for figures and the page")]
Force = Annotated[
    bool, Option("--force", help="trace afresh, even over a file that holds something else")
]
Replace = Annotated[
    bool, Option("--force", help="write even over a diagram or a file of other certificates")
]

At = Annotated[
    list[str] | None,
    _option("--at", value="L,...", help="values such as 0,2,7/3, or a grid such as 0:8:0.5"),
]
Branch = Annotated[
    list[str] | None, _option("--branch", value="NAME", help="only this branch; may be repeated")
]
Json = Annotated[bool, Option("--json", help="print one JSON object")]

Radius = Annotated[
    str | None, _option("--radius", value="R", help="with --at: prove to at most this radius")
]
Along = Annotated[bool, Option("--along", help="prove whole branches")]
AlongRange = Annotated[
    str | None, _option("--range", "--l", "-l", value="A:B", help="with --along: only this range")
]
Bifurcations = Annotated[bool, Option("--bifurcations", help="prove bifurcation points")]
Prove = Annotated[
    str,
    _option("--prove", value="WHAT", help="spot (a few solutions; the default), all, or none"),
]
Details = Annotated[bool, Option("--details", help="print the long form of the theorem")]
Latex = Annotated[bool, Option("--latex", help="print the theorem in LaTeX")]
Check = Annotated[bool, Option("--check", help="prove the stored certificates again first")]
Jobs = Annotated[
    int | None, _option("--jobs", "-j", value="N", help="worker processes (default: all cores)")
]
Scheduler = Annotated[
    str | None, _option("--scheduler", value="ADDRESS", help="send the jobs to this Dask scheduler")
]

PROOFS = ("spot", "all", "none")
KINDS = ("curves", "eigenvalues", "gallery", "tree", "animation", "locus")
MEASURES = ("h1_norm", "peak", "asymmetry")
FORMATS = ("csv", "auto", "vtk", "latex", "certificate", "locus")

Kind = Annotated[str | None, _option("--kind", value="KIND", help=", ".join(KINDS))]
Measure = Annotated[
    list[str] | None,
    _option("--measure", value="NAME", help="the vertical axes: " + ", ".join(MEASURES)),
]
Format = Annotated[
    str | None,
    _option("--format", value="FORMAT", help=", ".join(FORMATS) + " (default: by the ending)"),
]
Step = Annotated[
    str | None, _option("--step", value="H", help="solve on a regular grid, such as 0.05")
]
Window = Annotated[
    str | None,
    _option("--window", "--range", "--l", value="A:B", help="this part of the parameter"),
]
Limits = Annotated[str | None, _option("--limits", value="A:B", help="of the vertical axis")]
Size = Annotated[str | None, _option("--size", value="WxH", help="in inches, or such as 8.6x6cm")]
XScale = Annotated[str | None, _option("--xscale", value="SCALE", help="linear or log")]
YScale = Annotated[str | None, _option("--yscale", value="SCALE", help="linear or log")]
Lines = Annotated[
    str | None, _option("--lines", value="WHAT", help="what dashes tell: stability or branch")
]
View = Annotated[
    str | None, _option("--view", value="VIEW", help="in the gallery: map, surface or both")
]
NoEquation = Annotated[bool, Option("--no-equation", help="leave out the heading")]

Vary = Annotated[
    str, _option("--vary", value="NAME=A:B", help="a constant of --set, or Henon's other exponent")
]
Point = Annotated[
    list[str] | None,
    _option("--point", value="V", help="the point nearest to this value (default: every point)"),
]
