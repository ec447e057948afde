"""The certificates of a diagram's file. Each is encoded once, and then never touched."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from continuation.storage.layout import has
from continuation.storage.protection import fingerprint
from continuation.storage.updating import Updater

if TYPE_CHECKING:
    from verification.reading.outcomes import Proof


def update_certificates(updater: Updater, encoded: dict[str, Proof], proofs: list[Proof]) -> None:
    """Make the file hold `proofs`. `encoded` has those that it holds, by the name of the group."""
    group = updater.file["certificates"]
    serial = max(map(int, encoded), default=-1) + 1
    missing = {id(proof): proof for proof in proofs}
    gone = [name for name, old in encoded.items() if not missing.pop(id(old), None)]
    places = {place_of(encoded[name]) for name in gone}
    twins = {fingerprint(new): new for new in missing.values() if place_of(new) in places}
    for name in gone:
        old = encoded.pop(name)
        if twins and (twin := twins.pop(fingerprint(old), None)):
            encoded[name] = missing.pop(id(twin))
        else:
            updater.discard(group, name)
    for proof in missing.values():
        while has(group, str(serial)):
            serial += 1
        updater.update_group(group, str(serial), proof.to_record())
        encoded[str(serial)] = proof


def place_of(proof: Proof) -> tuple[Any, ...]:
    return proof.kind, proof.branch, proof.sheet, proof.l


def not_superseded(stored: list[Proof], fresh: list[Proof]) -> list[Proof]:
    """The stored proofs that say something which the fresh ones do not."""
    rivals = {place_of(proof): proof for proof in fresh}
    return [
        proof
        for proof in stored
        if place_of(proof) not in rivals or _is_tighter(proof, rivals[place_of(proof)])
    ]


def _is_tighter(proof: Proof, other: Proof) -> bool:
    return proof.kind == "point" and proof.radius < other.radius
