"""A LaTeX document with the theorem and the tables of proved solutions."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING

from continuation.diagram.headings import own_title, right_side, setting
from continuation.exports.proof_table import MISSING, headings, in_tables, proof_columns
from continuation.storage.atomic import replacing
from verification.claims.formula import typeset

if TYPE_CHECKING:
    from continuation.diagram.diagram import Diagram
    from verification.reading.report import Report

COLUMNS_IN_A_TABLE = 5
RULE_BEFORE = ("space", "residual", "peak_low", "mu1")

PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,amsthm,booktabs,graphicx}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\newtheorem*{theorem}{Theorem}
% Shrinks a table only if it is wider than the text.
\newcommand{\fitted}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\setlength{\emergencystretch}{3em}
\begin{document}"""

NOTES = r"""\noindent
Here $\hat u$ is the computed solution, with $M_u$ basis functions a side; eigenvalue bounds use $M$
Laplace modes a side. $L$, $\alpha$ and $\beta$ are the constants of the Newton--Kantorovich theorem
in the solution space. A true solution $u$ has $\|\nabla(u - \hat u)\|_{L^2} \le r_A$, and $r_R$
bounds $r_A / \|\nabla \hat u\|_{L^2}$. The peak, the Morse index (whole space) and the sign are
proved of $u$; a dash means not proved. Bounds are rounded outward. The lowest eigenvalues
$\mu_1, \dots, \mu_5$ of $F'(\hat u)$ are only computed."""

GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta κkappa λlambda μmu νnu ξxi πpi "
    "ρrho σsigma τtau φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΣSigma ΦPhi ΩOmega"
)
SYMBOLS = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*-"},  # no option of \\, no ligature
    **{word[0]: f"$\\{word[1:]}$" for word in GREEK.split()},
    **{sub: f"$_{k}$" for k, sub in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sup: f"$^{k}$" for k, sup in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "×": r"$\times$",
    "−": "$-$",
    "′": "$'$",
    "‖": r"$\|$",
    "∇": r"$\nabla$",
    "∞": r"$\infty$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "–": "--",
    "—": "---",
    "’": "'",
}
# Latin letters that the T1 fonts lack.
UNSET_LETTERS = "ĦħĸĿŀŉŦŧſ"


def write_latex(diagram: Diagram, report: Report, path: Path, details: bool = False) -> None:
    """Write a document that pdflatex compiles; its parts can be pasted into a paper."""
    parts = [PREAMBLE, rf"\section*{{{_heading(diagram)}}}"]
    if not report.proofs:
        parts.append("Nothing in this diagram is proved.")
    if theorem := report.latex(details):
        parts.append(theorem)
    name = diagram.problem.parameter_name
    if tables := in_tables(proof_columns(diagram, report), COLUMNS_IN_A_TABLE):
        parts += [*(_table(name, columns) for columns in tables), NOTES]
    parts += [rf"\noindent {escape(str(gap))}" for gap in report.of_gaps(name)]
    with replacing(path) as temporary:
        temporary.write_text("\n\n".join([*parts, "\\end{document}\n"]), encoding="utf-8")


def _heading(diagram: Diagram) -> str:
    formula = right_side(diagram.problem)
    if formula is None or own_title(diagram) or "Δu" not in diagram.title:
        return escape(diagram.title)
    return rf"$-\Delta u = {typeset(formula, 'latex')}$ {escape(setting(diagram.problem))}"


def escape(text: str) -> str:
    """Make any text print as itself; a character that pdflatex lacks prints as its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def _character(character: str) -> str:
    if character in SYMBOLS:
        return SYMBOLS[character]
    is_latin = "À" <= character <= "ž" and character.isalpha() and character not in UNSET_LETTERS
    return character if " " <= character <= "~" or is_latin else f"(U+{ord(character):04X})"


def _table(parameter: str, columns: list[dict[str, str]]) -> str:
    lines = [r"\begin{center}\small", rf"\fitted{{\begin{{tabular}}{{l{'r' * len(columns)}}}"]
    lines.append(r"\toprule")
    for key, heading in headings(parameter, columns).items():
        if key in RULE_BEFORE:
            lines.append(r"\midrule")
        lines.append(" & ".join([heading.latex, *(_cell(key, c[key]) for c in columns)]) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}}", r"\end{center}"])


def _cell(key: str, text: str) -> str:
    if key == "branch":
        return escape(text)
    if text == MISSING:
        return "--"
    if key == "space" and re.fullmatch(r"V\d?", text):
        return f"$V^{text[1]}$" if text[1:] else "$V$"
    if number := re.fullmatch(r"(-?[\d./]+)(?:e([-+]\d+))?", text):
        digits, exponent = number.groups()
        return rf"${digits} \times 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"
    return escape(text)
