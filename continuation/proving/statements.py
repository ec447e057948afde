"""What the certificates prove, in plain words or in LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, groupby

import numpy as np

from continuation.proving.chains import Chain, chains_of
from continuation.proving.claims import space_name
from continuation.proving.outcomes import Proof
from continuation.proving.records import AXES, symmetry_text
from continuation.proving.rounding import enclosure_digits, exact_text, round_down, round_up
from verification import (
    BifurcationCertificate,
    Certificate,
    Equation,
    PointCertificate,
    Symmetry,
    are_distinct,
)
from verification.symmetry import Group

LATEX = {
    "−Δ": r"-\Delta ",
    "−": "-",
    "×": r"\times",
    "‖∇": r"\|\nabla ",
    "‖": r"\|",
    "û": r"\hat u",
    "≤": r"\le",
    "F′": "F'",
    "H¹₀": "H^1_0",
    "L²": "L^2",
    "x0": "x_0",
}


@dataclass(frozen=True)
class Words:
    latex: bool = False

    def math(self, formula: str) -> str:
        if not self.latex:
            return formula.replace("{", "").replace("}", "")
        for plain, command in LATEX.items():
            formula = formula.replace(plain, command)
        return f"${formula}$"

    def bound(self, decimal: str) -> str:
        digits, _, exponent = decimal.partition("e")
        return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent and self.latex else decimal

    def span(self, l: tuple[Fraction, Fraction], brackets: str = "[]") -> str:
        return self.math(f"{brackets[0]}{exact_text(l[0])}, {exact_text(l[1])}{brackets[1]}")

    def name(self, branch: str) -> str:
        return f"``{branch}''" if self.latex else f"“{branch}”"

    def symmetry(self, equation: Equation, group: Group) -> str:
        images = " = ".join(map(symmetry_text, _generators(group, equation.dimension)))
        identity = f"u({','.join(AXES[: equation.dimension])})"
        name = space_name(equation, group)
        label = f" {name}" if name[0] == "V" else ""  # the paper's names alone are well known
        return f"the symmetry{label} ({self.math(f'{identity} = {images}')})"


def point_statement(proof: Proof) -> str:
    certificate, words = proof.certificate, Words()
    assert isinstance(certificate, PointCertificate)
    claim, bounds = certificate.claim, certificate.bounds
    sentences = [
        f"{proof.branch}, l = {exact_text(claim.l[0])}: there is {_a_solution([certificate])} u"
        f" with ‖∇(u − û)‖ ≤ {round_up(bounds.radius, 3)}.",
        f"Its norm is in {_enclosure(certificate.h1_norm)}"
        + (f" and its peak in {_enclosure(certificate.peak)}." if certificate.peak else "."),
        "Its Morse index is not proved: F′ is too near singular, as it is at a bifurcation point."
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
            f"{a.branch} and {b.branch}"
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
    box = " × ".join(f"(0, {exact_text(side)})" for side in equation.sides)
    centre = ", ".join(map(exact_text, equation.centre))
    p, math = equation.p, words.math
    power = f"u^{{{p}}}" if p % 2 else f"|u|^{{{p - 1}}} u".replace("^{1}", "")
    return (
        f"Let {math(f'F(u) = −Δu − |x − x0|^l {power}')} on {math(box)}, with"
        f" {math(f'x0 = ({centre})' if equation.dimension > 1 else f'x0 = {centre}')} and"
        f" {math('u = 0')} on the boundary. A solution is a zero of {math('F')} in {math('H¹₀')},"
        f" distances are in the norm {math('‖∇u‖')} of {math('L²')}, and symmetries are written in"
        " coordinates about the middle of the box."
    )


def _curve(chain: Chain, points: Sequence[Proof], words: Words) -> str:
    math, l = words.math, words.math("l")
    sentences = [
        f"For every {l} in {words.span(chain.l)} there is {_a_solution(chain.certificates)}"
        f" within {math(words.bound(round_up(chain.radius, 2)))} of the computed branch"
        f" {words.name(chain.branch)}, and these form a continuous curve.",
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
        f" {words.math(words.bound(round_up(certificate.bounds.radius, 2)))} of the computed branch"
        f" {words.name(proof.branch)}"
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
    parts += [f"differs from {_listed(absent)}"] * bool(absent)
    return f"{subject} {' and '.join(parts)}." if parts else ""


def _generators(group: Group, dimension: int) -> list[Symmetry]:
    """A few elements, the simplest first, from which all the others follow."""
    probe = np.arange(1, 2**dimension + 1).reshape((2,) * dimension)
    reached, generators = {probe.tobytes(): probe}, []
    for g in sorted(group, key=lambda g: (sum(g.flips), g.axes, g.flips[::-1])):
        if g.act(probe).tobytes() not in reached:
            generators.append(g)
            for _ in group:
                images = [h.act(image) for h in generators for image in reached.values()]
                reached |= {image.tobytes(): image for image in images}
    return generators


def _enclosure(interval: tuple[float, float]) -> str:
    digits = enclosure_digits(interval)
    return f"[{round_down(interval[0], digits)}, {round_up(interval[1], digits)}]"


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
