"""Write a certificate file. Python prints each float so that it reads back exactly."""

import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from continuation.storage.atomic import replacing
from continuation.version import VERSION
from verification.reading.certificate_file import FORMAT, FORMAT_VERSION
from verification.reading.outcomes import Proof


def write_certificates(proofs: Sequence[Proof], path: str | PathLike[str]) -> None:
    records = [proof.to_record() for proof in proofs]
    arrays = [record["claim"]["coefficients"] for record in records]
    for record in records:
        record["claim"]["coefficients"] = None
    document = {"format": FORMAT, "version": FORMAT_VERSION, "written_by": f"henon {VERSION}"}
    text = json.dumps(document | {"certificates": records}, indent=1)
    # Each array takes one line, so that the statements stay readable. Quotes in text are escaped.
    first, *rests = text.split('"coefficients": null')
    with replacing(Path(path)) as temporary, temporary.open("w", encoding="ascii") as file:
        file.write(first)
        for array, rest in zip(arrays, rests, strict=True):
            numbers = json.dumps((array + 0.0).tolist(), separators=(",", ":"))
            file.write(f'"coefficients": {numbers}{rest}')
        file.write("\n")
