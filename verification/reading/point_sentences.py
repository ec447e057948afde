"""What is proved of single solutions, in words. See docs/proofs/statements.md."""

from collections.abc import Sequence
from itertools import combinations, groupby

from verification.arithmetic.rounding import enclosure_digits, exact_text, round_down, round_up
from verification.claims.protocols import Group
from verification.reading.chains import tube_of
from verification.reading.labels import Labelled, inert
from verification.reading.words import Words, listed
from verification.theorems.certificates import PointCertificate
from verification.theorems.joints import are_distinct

MOST_IMAGES = 7  # that a sentence lists
STORED = "As stored, and not proved again in this run: "


def point_statement(proof: Labelled) -> str:
    certificate = proof.certificate
    assert isinstance(certificate, PointCertificate)
    claim, bounds = certificate.claim, certificate.bounds
    words = Words(claim.equation)
    where = words.parameter(f"{{}} = {exact_text(claim.l[0])}")
    opening = f"{STORED * (not proof.checked)}{words.name(inert(proof.branch))}, {where}:"
    index = (
        "Its Morse index is not proved, so a bifurcation point here is not ruled out."
        if certificate.morse_index is None
        else f"Its Morse index is {certificate.morse_index}, and "
        + ("∂u/∂θ spans the kernel of F′(u)." if claim.nullity else "F′(u) is invertible.")
    )
    if claim.is_zero:
        return f"{opening} {words.problem()}, has the solution u = 0. {index}"
    band = (
        f" in that norm and, at the same time, within {round_down(claim.effort.band, 3)} everywhere"
    )
    sentences = [
        f"{opening} {words.problem()}, has a {'positive ' * certificate.positive}solution u within"
        f" {round_up(bounds.radius, 3)} of the certificate's û, in the norm ‖∇u‖.",
        f"Its norm is in {_enclosure(certificate.h1_norm)}"
        + (f" and its peak in {_enclosure(certificate.peak)}." if certificate.peak else "."),
        index,
        symmetry_sentence("It", claim.group, certificate.lacks, certificate.positive, words),
        "Its rotations are solutions too." * claim.nullity,
        f"No other {'nonnegative ' * claim.equation.needs_nonnegative}solution"
        f"{' with that symmetry' * (len(claim.group) > 1)} is within"
        f" {round_down(bounds.uniqueness_radius, 3)} of û{band * claim.equation.is_banded}.",
    ]
    return " ".join(filter(None, sentences))


def has_no_other(words: Words, group: Group, lacks: Group, is_positive: bool) -> bool:
    """Of the domain's symmetries: at one l the equation may have more than at all the others.

    If the domain lists none that changes the sign of u, only positivity excludes those.
    """
    motions = words.equation.domain.symmetries()
    return motions - group <= lacks and (is_positive or any(g.sign < 0 for g in motions))


def symmetry_sentence(
    subject: str, group: Group, lacks: Group, is_positive: bool, words: Words
) -> str:
    domain = words.equation.domain
    has = f"has the symmetry {words.symmetry(group)}"
    if has_no_other(words, group, lacks, is_positive):
        if len(group) == 1:
            return f"{subject} lacks every symmetry of the {domain.noun}."
        return f"{subject} {has}, and no other symmetry of the {domain.noun}."
    absent = [words.math(domain.image_text(g)) for g in sorted(lacks - group) if g.sign > 0]
    absent = absent[:MOST_IMAGES]
    parts = [has] * (len(group) > 1) + ([f"differs from {listed(absent)}"] if absent else [])
    return f"{subject} {' and '.join(parts)}." if parts else ""


def distinctness(proofs: Sequence[Labelled]) -> list[str]:
    """For each l with several proved solutions, whether they are proved to differ."""
    points = sorted((p for p in proofs if p.kind == "point"), key=lambda proof: proof.l)
    sentences = []
    for (l, _), same_l in groupby(points, key=lambda proof: proof.l):
        group = list(same_l)
        words = Words(group[0].certificate.claim.equation)
        where = words.parameter(f"{{}} = {exact_text(l)}")
        doubts = [
            f"{words.name(inert(a.branch))} and {words.name(inert(b.branch))}"
            for a, b in combinations(group, 2)
            if a.certificate.claim.equation != b.certificate.claim.equation
            or not are_distinct(tube_of(a), tube_of(b), l)
        ]
        if doubts:
            sentences.append(f"At {where}, not shown to differ: {'; '.join(doubts)}.")
        elif len(group) > 1:
            sentences.append(
                f"{STORED * any(not proof.checked for proof in group)}The {len(group)} solutions at"
                f" {where} are distinct, and none is plus or minus an image of another under a"
                f" symmetry of the {words.equation.domain.noun}."
            )
    return sentences


def _enclosure(interval: tuple[float, float]) -> str:
    digits = enclosure_digits(interval)
    return f"[{round_down(interval[0], digits)}, {round_up(interval[1], digits)}]"
