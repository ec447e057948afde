"""The arguments and options of the commands. Numbers stay text until `parsing` makes them exact."""

from typing import Annotated, Any

from typer import Argument, Option


def _option(*names: str, value: str, help: str) -> Any:
    return Option(*names, metavar=value, help=help, show_default=False)


Domain = Annotated[
    str, Argument(metavar="DOMAIN", help="segment, square, cube, or sides such as 1x1.5")
]
DiagramFile = Annotated[str, Argument(metavar="FILE.h5", help="a diagram from run or trace")]
AnyFile = Annotated[str, Argument(metavar="FILE", help="a diagram or a certificate file")]

Output = Annotated[str, _option("-o", "--output", value="PATH", help="where to write")]
Result = Annotated[
    str, _option("-o", "--output", value="PATH", help="where to write; - is standard output")
]
Folder = Annotated[
    str | None,
    _option("-o", "--output", value="DIR", help="the folder to write to (default henon-DOMAIN)"),
]

Exponent = Annotated[
    str,
    _option("-p", "--p", value="P", help="the exponent (default 3), or a range A:B to vary it"),
]
Range = Annotated[
    str | None,
    _option("--l", "-l", value="A:B", help="the range of l (default 0:8); one value if p varies"),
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
    str | None, _option("--l", "-l", value="A:B", help="with --along: only this range")
]
Bifurcations = Annotated[bool, Option("--bifurcations", help="prove bifurcation points")]
Prove = Annotated[
    str,
    _option("--prove", value="WHAT", help="spot (a few solutions; the default), all, or none"),
]
Details = Annotated[bool, Option("--details", help="print the long form of the theorem")]
Jobs = Annotated[
    int | None, _option("--jobs", "-j", value="N", help="worker processes (default: all cores)")
]
Scheduler = Annotated[
    str | None, _option("--scheduler", value="ADDRESS", help="send proofs to this Dask scheduler")
]

PROOFS = ("spot", "all", "none")
KINDS = ("curves", "eigenvalues", "gallery", "tree", "animation")
MEASURES = ("h1_norm", "peak", "asymmetry")
FORMATS = ("csv", "auto", "vtk", "latex", "certificate")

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
    str | None, _option("--step", value="H", help="solve on a regular grid of l, such as 0.05")
]
