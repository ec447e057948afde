"""A diagram in the formats of other tools."""

import os
from collections.abc import Sequence
from pathlib import Path

from continuation.diagram.diagram import Diagram
from continuation.diagram.selection import Names, Number, chosen_proofs, report_on
from continuation.errors import InputError
from continuation.exports.auto import write_auto
from continuation.exports.certificate_json import write_certificates
from continuation.exports.latex import write_latex
from continuation.exports.locus_table import write_loci
from continuation.exports.spreadsheet import write_csv
from continuation.exports.vtk import write_vtk
from continuation.storage.typed_paths import user_path

__all__ = ["FORMATS", "export", "format_of"]

FORMATS = ("csv", "auto", "vtk", "latex", "certificate", "locus")
ENDINGS = {".csv": "csv", ".vtu": "vtk", ".vtk": "vtk", ".tex": "latex", ".json": "certificate"}


def format_of(path: str | os.PathLike[str]) -> str:
    """The format that a file's name suggests. AUTO calls its files `b.NAME` or `fort.7`."""
    name = Path(path).name.lower()
    if found := ENDINGS.get(Path(name).suffix):
        return found
    if name.startswith("b.") or name == "fort.7":
        return "auto"
    raise InputError(
        f"the name {path} does not tell the format: end it in {', '.join(ENDINGS)}, "
        f"or give --format {'|'.join(FORMATS)}"
    )


def export(
    diagram: Diagram,
    format: str,
    path: str | os.PathLike[str],
    *,
    at: Sequence[Number] | None = None,
    step: Number | None = None,
    branch: Names = None,
) -> list[Path]:
    """Write the diagram, or the branches named in `branch`, to `path`; return the files written.

    For csv and vtk, `at` gives values of the parameter at which to solve, and `step` stands
    for all its multiples in the diagram's range.
    """
    path = user_path(path)
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}: choose from {', '.join(FORMATS)}")
    if format == "vtk":
        return write_vtk(diagram, path, at=at, step=step, branch=branch)
    if format == "csv":
        write_csv(diagram, path, at=at, step=step, branch=branch)
    elif at is not None or step is not None:
        raise InputError(f"--at and --step apply to csv and vtk, not to {format}")
    elif format == "locus":
        write_loci(diagram, path, branch)
    elif format == "auto":
        write_auto(diagram, path, branch=branch)
    else:
        proofs = chosen_proofs(diagram, branch)
        if not proofs:
            where = "in this diagram" if branch is None else "on the chosen branches"
            raise InputError(f"nothing is proved {where} yet: run `henon verify` first")
        if format == "latex":
            write_latex(diagram, report_on(proofs), path)
        else:
            write_certificates(proofs, path)
    return [path]
