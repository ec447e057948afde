"""Pieces of a curve, put together wherever their joints are proved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from verification.certificates import Certificate, CurveCertificate, IndexRange
from verification.joints import join
from verification.reading.outcomes import Proof
from verification.refusals import NotProved


@dataclass(frozen=True)
class Chain:
    """One continuous curve of solutions. Its pieces are in order, and each joins the one before."""

    pieces: list[Proof]

    @property
    def branch(self) -> str:
        return self.pieces[0].branch

    @property
    def certificates(self) -> list[Certificate]:
        return [piece.certificate for piece in self.pieces]

    @property
    def l(self) -> tuple[Fraction, Fraction]:
        return self.pieces[0].l[0], max(piece.l[1] for piece in self.pieces)

    @property
    def radius(self) -> float:
        return max(certificate.bounds.radius for certificate in self.certificates)

    def index_ranges(self) -> list[IndexRange]:
        parts = [
            p for c in self.certificates if isinstance(c, CurveCertificate) for p in c.morse_index
        ]
        merged: list[IndexRange] = []
        for part in sorted(parts, key=lambda part: part.l):
            if merged and merged[-1].index == part.index and part.l[0] <= merged[-1].l[1]:
                start, end = merged.pop().l
                merged.append(IndexRange((start, max(end, part.l[1])), part.index))
            else:
                merged.append(part)
        return merged

    def carries(self, proof: Proof) -> bool:
        """Whether the solutions of this other proof are proved to lie on the curve."""
        if not self.l[0] <= proof.l[0] <= proof.l[1] <= self.l[1]:
            return False
        touching = [piece for piece in self.pieces if _touch(piece, proof)]
        return all(_joint_fault(piece, proof) is None for piece in touching)


def chains_of(proofs: Iterable[Proof]) -> list[Chain]:
    """The maximal connected proved ranges, by the l at which they begin."""
    chains: list[Chain] = []
    pieces = (proof for proof in proofs if proof.kind == "curve")
    for piece in sorted(pieces, key=lambda piece: (piece.l, piece.branch, piece.sheet)):
        for chain in chains:
            neighbours = _neighbours(piece, chain.pieces)
            if neighbours and broken_joint(piece, neighbours) is None:
                chain.pieces.append(piece)
                break
        else:
            chains.append(Chain([piece]))
    return chains


def broken_joint(proof: Proof, others: Sequence[Proof]) -> str | None:
    """Why this piece does not join a piece that is offered as part of the same curve, if so."""
    faults = (_joint_fault(other, proof) for other in _neighbours(proof, others))
    return next((fault for fault in faults if fault), None)


def _neighbours(piece: Proof, others: Sequence[Proof]) -> list[Proof]:
    return [
        other
        for other in others
        if (other.branch, other.sheet) == (piece.branch, piece.sheet)
        and other.kind == piece.kind == "curve"
        and _touch(other, piece)
    ]


def _touch(first: Proof, second: Proof) -> bool:
    return max(first.l[0], second.l[0]) <= min(first.l[1], second.l[1])


def _joint_fault(first: Proof, second: Proof) -> str | None:
    try:
        join(first.certificate, second.certificate)
    except NotProved as refusal:
        return str(refusal)
    return None
