"""What the certificates prove, in plain words or in LaTeX."""

from collections.abc import Sequence
from itertools import combinations, groupby

from verification.certificates import BifurcationCertificate, Certificate, PointCertificate
from verification.claims.claim import Equation
from verification.joints import are_distinct
from verification.reading.certificate_records import symmetry_text
from verification.reading.chains import Chain, chains_of
from verification.reading.outcomes import Proof
from verification.reading.rounding import enclosure_digits, exact_text, round_down, round_up
from verification.reading.words import Words


def point_statement(proof: Proof) -> str:
    certificate, words = proof.certificate, Words()
    assert isinstance(certificate, PointCertificate)
    claim, bounds = certificate.claim, certificate.bounds
    source, place = words.equation(claim.equation)
    sentences = [
        f"{words.name(proof.branch)}, l = {exact_text(claim.l[0])}: {words.math(f'−Δu = {source}')}"
        f" {place} has {_a_solution([certificate])} u within {round_up(bounds.radius, 3)} of the"
        " certificate's û, in the norm ‖∇u‖.",
        f"Its norm is in {_enclosure(certificate.h1_norm)}"
        + (f" and its peak in {_enclosure(certificate.peak)}." if certificate.peak else "."),
        "Its Morse index is not proved, so a bifurcation point here is not ruled out."
        if certificate.morse_index is None
        else f"Its Morse index is {certificate.morse_index}, and F′(u) is invertible.",
        _symmetries([certificate], words),
        f"No other {'nonnegative ' * (claim.equation.p % 2 == 0)}solution"
        f"{' with that symmetry' * (len(claim.group) > 1)} is within"
        f" {round_down(bounds.uniqueness_radius, 3)} of û.",
    ]
    return " ".join(filter(None, sentences))


def distinctness(proofs: Sequence[Proof]) -> list[str]:
    """For each l with several proved solutions, whether they are proved to differ."""
    points = sorted((p for p in proofs if p.kind == "point"), key=lambda proof: proof.l)
    sentences = []
    for (l, _), same_l in groupby(points, key=lambda proof: proof.l):
        group = list(same_l)
        doubts = [
            f"{Words().name(a.branch)} and {Words().name(b.branch)}"
            for a, b in combinations(group, 2)
            if a.certificate.claim.equation != b.certificate.claim.equation
            or not are_distinct(a.certificate, b.certificate, l)
        ]
        if doubts:
            sentences.append(f"At l = {exact_text(l)}, not shown to differ: {'; '.join(doubts)}.")
        elif len(group) > 1:
            sentences.append(
                f"The {len(group)} solutions proved at l = {exact_text(l)} are distinct, and none"
                " is an image of another under a symmetry."
            )
    return sentences


def theorem(proofs: Sequence[Proof], latex: bool = False) -> list[str]:
    """Paragraphs on the curves and bifurcations. The first for each equation states it."""
    words, paragraphs = Words(latex), []
    equations = (p.certificate.claim.equation for p in proofs if p.kind != "point")
    for equation in dict.fromkeys(equations):
        own = [proof for proof in proofs if proof.certificate.claim.equation == equation]
        chains = chains_of(own)
        points = [proof for proof in own if proof.kind == "point"]
        bifurcations = sorted((p for p in own if p.kind == "bifurcation"), key=lambda p: p.l)
        paragraphs.append(_setting(equation, words))
        paragraphs += [_curve(chain, points, words) for chain in chains]
        paragraphs += [_bifurcation(proof, chains, words) for proof in bifurcations]
        paragraphs.append(
            "It is not claimed that any of these curves is connected to another, or to the"
            " solutions that bifurcate, nor that the equation has no further solutions."
        )
    return paragraphs


def _setting(equation: Equation, words: Words) -> str:
    (source, place), math = words.equation(equation), words.math
    return (
        f"Let {math(f'F(u) = −Δu − {source}')} {place}. A solution is a zero of {math('F')} in"
        f" {math('H¹₀')}. Distances are in the norm {math('‖∇u‖')} of {math('L²')}, from the"
        f" computed polynomial {math('û(l)')} that each certificate holds. Symmetries are written"
        " in coordinates about the middle of the box."
    )


def _curve(chain: Chain, points: Sequence[Proof], words: Words) -> str:
    math, l = words.math, words.math("l")
    sentences = [
        f"For every {l} in {words.span(chain.l)} there is {_a_solution(chain.certificates)}"
        f" within {words.bound(round_up(chain.radius, 2))} of {math('û(l)')}, and these"
        f" form a continuous curve, {words.name(chain.branch)}.",
        _symmetries(chain.certificates, words, subject="Each"),
    ]
    ranges = chain.index_ranges()
    indices = [f"{part.index} on {words.span(part.l)}" for part in ranges]
    for point in sorted(points, key=lambda point: point.l):
        assert isinstance(point.certificate, PointCertificate)
        index, value = point.certificate.morse_index, point.l[0]
        is_new = index is not None and not any(r.l[0] <= value <= r.l[1] for r in ranges)
        if is_new and chain.carries(point):
            indices.append(f"{index} at {math(f'l = {exact_text(value)}')}")
    if indices:
        sentences.append(
            f"The Morse index is {_listed(indices)}; there {math('F′')} is invertible in"
            f" {math('H¹₀')}, so no solutions bifurcate from the curve."
        )
    return " ".join(filter(None, sentences))


def _bifurcation(proof: Proof, chains: Sequence[Chain], words: Words) -> str:
    certificate = proof.certificate
    assert isinstance(certificate, BifurcationCertificate)
    equation, (before, after) = certificate.claim.equation, certificate.morse_index
    carrier = next((chain for chain in chains if chain.carries(proof)), None)
    parent = (
        f"the curve {words.name(carrier.branch)}"
        if carrier
        else f"a curve of {'positive ' * certificate.positive}solutions within"
        f" {words.bound(round_up(certificate.bounds.radius, 2))} of"
        f" {words.math('û(l)')}, for {words.name(proof.branch)}"
    )
    inside = f"at some {words.math('l')} in {words.span(proof.l, '()')}"
    families = [
        f"solutions that keep {words.symmetry(equation, group)}" if len(group) > 1 else "solutions"
        for group in certificate.kept
    ]
    others = "".join(
        f", and so do {family}, at some point of that range" for family in families[1:]
    )
    return (
        f"From {parent}, {families[0]} bifurcate {inside}{others}. They lack"
        f" {words.symmetry(equation, certificate.claim.group)} of that curve, whose Morse index is"
        f" {before} at the start of the range and {after} at its end."
    )


def _a_solution(certificates: Sequence[Certificate]) -> str:
    return "a positive solution" if all(c.positive for c in certificates) else "a solution"


def _symmetries(certificates: Sequence[Certificate], words: Words, subject: str = "It") -> str:
    equation = certificates[0].claim.equation
    group = frozenset.intersection(*(c.claim.group for c in certificates))
    lacks = frozenset.intersection(*(c.lacks for c in certificates))
    others = {g for g in equation.symmetries() - group if any(g.flips) or g.axes != min(group).axes}
    if not any(g.sign > 0 for g in others):
        return f"{subject} has {words.symmetry(equation, group)}." if len(group) > 1 else ""
    if others <= lacks:
        if len(group) == 1:
            return f"{subject} lacks every symmetry of the equation."
        return f"{subject} has {words.symmetry(equation, group)}, and no other."
    absent = [words.math(symmetry_text(g)) for g in sorted(others & lacks) if g.sign > 0]
    parts = [f"has {words.symmetry(equation, group)}"] * (len(group) > 1)
    if absent:
        parts.append(f"differs from {_listed(absent)}")
    return f"{subject} {' and '.join(parts)}." if parts else ""


def _enclosure(interval: tuple[float, float]) -> str:
    digits = enclosure_digits(interval)
    return f"[{round_down(interval[0], digits)}, {round_up(interval[1], digits)}]"


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
