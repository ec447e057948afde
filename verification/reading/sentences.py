"""A statement as a theorem, with a table of branches and a table of points.

docs/proofs/statements.md names what each clause rests on.
"""

from collections.abc import Iterator

from verification.arithmetic.rounding import round_up
from verification.claims.protocols import Group
from verification.reading.chains import Sheet
from verification.reading.labels import Refusal, inert
from verification.reading.point_sentences import has_no_other, symmetry_sentence
from verification.reading.statement import Special, Statement
from verification.reading.tables import Block, Table, without_empty_columns
from verification.reading.words import Words, listed
from verification.theorems.certificates import BifurcationCertificate


def theorem_blocks(statement: Statement, latex: bool = False, details: bool = False) -> list[Block]:
    """One theorem for each equation, and a notice if it rests on what was only read."""
    blocks: list[Block] = []
    for equation in dict.fromkeys(curve.equation for curve in statement.curves):
        own = [p for p in statement.proofs if p.certificate.claim.equation == equation]
        part = statement if len(own) == len(statement.proofs) else Statement(own)
        blocks += _Theorem(part, Words(equation, latex)).blocks(details)
    if blocks and statement.unchecked:
        command = r"\texttt{henon check}" if latex else "`henon check`"
        noun = "certificate" if statement.unchecked == 1 else "certificates"
        notice = (
            f"This rests on {statement.unchecked} stored {noun}"
            f" that this run has not proved again; {command} does that."
        )
        blocks.insert(0, notice)
    return blocks


def describe(refusal: Refusal, parameter: str = "l") -> str:
    low, high = refusal.l
    where = (
        f"at {parameter} = {low:.9g}"
        if low == high
        else f"for {parameter} in [{low:.9g}, {high:.9g}]"
    )
    subjects = {
        "bifurcation": "the bifurcation on ",
        "fold": "the fold of ",
        "birth": "the birth of ",
    }
    return f"{subjects.get(refusal.kind, '')}{inert(refusal.branch)} {where}: {refusal.reason}"


class _Theorem:
    def __init__(self, statement: Statement, words: Words) -> None:
        self.statement, self.words, self.l = statement, words, words.parameter()
        self.sheets = [sheet for curve in statement.curves for sheet in curve.sheets]
        self.derivative = words.math("F′")
        self.spaces = self._space_names()

    def blocks(self, details: bool) -> list[Block]:
        blocks: list[Block] = [self._setting(), self._branches(), " ".join(self._of_branches())]
        if self.statement.points:
            blocks += [self._points(), " ".join(self._of_points())]
        blocks.append(" ".join(self._conclusions()))
        if details:
            blocks += map(self._sheet_details, self.sheets)
            blocks += [self._point_details(p) for p in self.statement.points if not p.is_fold]
        return blocks

    def _setting(self) -> str:
        math = self.words.math
        return (
            f"Consider {self.words.problem()}, and let {self.derivative} be its linearisation in"
            f" {math('H¹₀')}. Each row of this table is a continuous curve of solutions, with one"
            f" for every {self.l} in the range."
        ) + bool(self.words.equation.domain.continuous) * (
            " Solutions are given up to rotation. At one that is not radial,"
            f" {math('∂u/∂θ')} lies in the kernel of the linearisation. There {self.derivative}"
            " stands for its restriction to the functions orthogonal to that one, and a"
            " rotation does not count as a bifurcation."
        )

    def _space_names(self) -> dict[Group, str]:
        """Conjugate groups have one name, so the later ones get a letter."""
        names: dict[Group, str] = {}
        for group in dict.fromkeys(
            s.group for s in self.sheets if not s.is_zero and len(s.group) > 1
        ):
            name = self.words.equation.domain.group_name(group)
            taken = sum(other.partition(" ")[0] == name for other in names.values())
            names[group] = f"{name} ({taken + 1})" if taken else name
        return names

    def _branches(self) -> Table:
        words = self.words

        def row(sheet: Sheet) -> list[str]:
            parts = sheet.index_ranges()
            indices = [f"{p.index}" + f" on {words.span(p.l)}" * (p.l != sheet.l) for p in parts]
            sign = words.math("u = 0" if sheet.is_zero else "u > 0")
            return [
                words.name(sheet.name),
                words.span(sheet.l),
                sign * (sheet.is_zero or sheet.is_positive),
                "" if sheet.is_zero else self.spaces.get(sheet.group, ""),
                ", ".join(indices) or "not proved",
            ]

        heading = ["branch", f"{self.l} in", "sign", "symmetry", "Morse index"]
        return without_empty_columns([heading, *map(row, self.sheets)])

    def _of_branches(self) -> Iterator[str]:
        words, noun = self.words, self.words.equation.domain.noun
        if self.spaces:
            meanings = (f"{name} means {words.symmetry(g)}" for g, name in self.spaces.items())
            yield f"Here {'; '.join(meanings)}."
        others = [sheet for sheet in self.sheets if not sheet.is_zero]
        exact = [
            words.name(s.name)
            for s in others
            if has_no_other(words, s.group, s.lacks, s.is_positive)
        ]
        if exact:
            which = "these curves" if len(exact) == len(self.sheets) else listed(exact)
            yield f"In those ranges the solutions of {which} have no other symmetry of the {noun}."
        yield (
            f"Wherever a Morse index is given, {self.derivative} is invertible, so nothing"
            " bifurcates there."
        )
        if words.equation.is_banded:
            yield "Only bounded solutions are meant, and they count as near in the sup norm."

    def _points(self) -> Table:
        words = self.words

        def row(point: Special) -> list[str]:
            kind = "fold" if point.is_fold else "branch point"
            certificate, leaving = point.proof.certificate, []
            if isinstance(certificate, BifurcationCertificate):
                before, after = certificate.morse_index
                kind += f", index {before} to {after}"
            for sheet, cap in point.children:
                leaving.append(
                    f"{words.name(sheet.name)} {'forward' if cap.is_forward else 'backward'}"
                )
            on = listed([words.name(sheet.name) for sheet in point.on])
            return [words.span(point.proof.l, "()"), kind, on, ", ".join(leaving)]

        heading = [f"{self.l} in", "point", "on", "starts"]
        return without_empty_columns([heading, *map(row, self.statement.points)])

    def _of_points(self) -> Iterator[str]:
        points, words = self.statement.points, self.words
        unique = [words.span(point.proof.l, "()") for point in points if point.is_unique]
        if unique:
            which = "each of these intervals" if len(unique) == len(points) else listed(unique)
            singular = f"{self.derivative} is singular at exactly one point"
            yield f"In {which}, {singular} of the named curve."
        if any(not point.is_fold for point in points):
            yield "Other solutions bifurcate at some point of each interval of a branch point."
        if any(point.children for point in points):
            yield (
                f"Each curve under {words.name('starts')} begins at that very point, and {self.l}"
                " rises along it if it runs forward, and falls if backward."
            )
        if any(point.children or point.is_fold for point in points):
            yield "A curve that starts or turns at a point goes on from its range to that point."
        if any(point.is_fold for point in points):
            yield f"At a fold the two named curves meet, and {self.l} turns back."

    def _conclusions(self) -> Iterator[str]:
        words = self.words
        doubts = [
            f"on {words.name(sheet.name)} for {self.l} in {listed(list(map(words.span, spans)))}"
            for sheet in self.sheets
            if (spans := sheet.undecided())
        ]
        linked = {cap.proof for point in self.statement.points for _, cap in point.children}
        starts = [
            f"at the start of {words.name(sheet.name)}, in {words.span(cap.point)}"
            for sheet in self.sheets
            for cap in sheet.caps
            if cap.proof.kind == "birth" and cap.proof not in linked
        ]
        exceptions = f", except possibly {listed(doubts + starts)}" if doubts + starts else ""
        point = "other point" if self.statement.points else "point"
        yield f"{self.derivative} is singular at no {point} of these curves{exceptions}."
        if len(self.sheets) > 1:
            yield (
                "Together the curves form one connected set."
                if self.statement.connected
                else "It is not claimed that the curves form one connected set."
            )
        yield "It is not claimed that the equation has no other solutions."

    def _sheet_details(self, sheet: Sheet) -> str:
        words, math, proofs = self.words, self.words.math, sheet.proofs
        count = f"{len(proofs)} certificate{'s' * (len(proofs) > 1)}"
        if sheet.is_zero:
            return f"{words.name(sheet.name)} has {count}."
        radius = words.bound(round_up(max(proof.radius for proof in proofs), 2))
        return (
            f"{words.name(sheet.name)} has {count}. Each of its solutions is within {radius} of one"
            f" of their polynomials {math('û')}, in the norm {math('‖∇u‖')} of {math('L²')}. "
            + symmetry_sentence(
                "In its range, each", sheet.group, sheet.lacks, sheet.is_positive, words
            )
        ).rstrip()

    def _point_details(self, point: Special) -> str:
        certificate, words = point.proof.certificate, self.words
        assert isinstance(certificate, BifurcationCertificate)
        families = [
            f"solutions with {words.symmetry(group)}" if len(group) > 1 else "solutions"
            for group in certificate.kept
        ]
        others = "".join(f", and so do {family}, at some point of it" for family in families[1:])
        lack = f" Those near the curve lack the symmetry {words.symmetry(certificate.claim.group)}."
        return (
            f"From {words.name(point.on[0].name)}, {families[0]} bifurcate at some {self.l} in"
            f" {words.span(point.proof.l, '()')}{others}.{lack * (not certificate.claim.is_zero)}"
        )
