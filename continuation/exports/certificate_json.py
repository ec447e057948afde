"""Write a certificate file. Python prints each float so that it reads back exactly."""

import json
import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from continuation.storage.atomic import replacing
from continuation.version import VERSION
from verification.reading.certificate_file import FORMAT, FORMAT_VERSION
from verification.reading.outcomes import Proof


def write_certificates(proofs: Sequence[Proof], path: str | PathLike[str]) -> None:
    """Each array takes one line, so that the statements stay readable."""
    arrays: list[NDArray[Any]] = []

    def set_aside(array: NDArray[Any]) -> dict[str, Any]:
        arrays.append(array)
        return {}

    document = {"format": FORMAT, "version": FORMAT_VERSION, "written_by": f"henon {VERSION}"}
    records = [proof.to_record() for proof in proofs]
    text = json.dumps(document | {"certificates": records}, indent=1, default=set_aside)
    first, *rests = re.split(r"\{\}(?=,?\n)", text)  # no string holds a line's end
    with replacing(Path(path)) as temporary, temporary.open("w", encoding="ascii") as file:
        file.write(first)
        for array, rest in zip(arrays, rests, strict=True):
            file.write(json.dumps((array + 0.0).tolist(), separators=(",", ":")) + rest)
        file.write("\n")
