"""Read a certificate file. Format 2 only adds kinds and fields to format 1."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from verification.reading.certificate_records import FalseClaim
from verification.reading.outcomes import Outcome, Proof, Refusal
from verification.refusals import InputError

FORMAT = "henon-certificates"
FORMAT_VERSION = 2
MAX_BYTES = 2**29


def read_certificates(path: str | PathLike[str]) -> list[Outcome]:
    """The file's certificates, unchecked. One whose claim contradicts itself is a refusal."""
    document = _read_json(Path(path))
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{path} is neither a diagram nor a certificate file")
    version, records = document.get("version"), document.get("certificates")
    if type(version) is int and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has the newer certificate format {version}, and this version reads up to"
            f" {FORMAT_VERSION}; upgrade henon"
        )
    if type(version) is not int or version < 1 or not isinstance(records, list):
        raise InputError(f"{path} needs a 'version' that is an integer, and a list 'certificates'")
    try:
        return [_outcome(record) for record in records]
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _outcome(record: Any) -> Outcome:
    try:
        return Proof.from_record(record)
    except FalseClaim as error:
        return Refusal(record["branch"], record["kind"], error.l, str(error))


def _read_json(path: Path) -> Any:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_BYTES >> 20} MiB")
        return json.loads(path.read_bytes())  # detects a byte-order mark, UTF-16 and UTF-32
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is neither a diagram nor a whole certificate file ({error})"
        ) from error
