"""Paragraphs and tables as plain text, HTML and LaTeX."""

import textwrap
from collections.abc import Sequence
from html import escape

Table = Sequence[Sequence[str]]
"""Its first row is the heading."""

Block = str | Table

WIDTH = 96


def without_empty_columns(table: Table) -> Table:
    return list(zip(*(c for c in zip(*table, strict=True) if any(c[1:])), strict=True))


def aligned(table: Table) -> str:
    """Pad the cells of each column to one width."""
    rows = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_text(blocks: Sequence[Block]) -> str:
    wrapper = textwrap.TextWrapper(WIDTH, break_on_hyphens=False, break_long_words=False)
    return "\n\n".join(wrapper.fill(b) if isinstance(b, str) else aligned(b) for b in blocks)


def as_html(blocks: Sequence[Block]) -> str:
    def table(rows: Table) -> str:
        lines = (
            "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
            for row, tag in zip(rows, ["th", *["td"] * len(rows)], strict=False)
        )
        return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"

    return "".join(f"<p>{escape(b)}</p>" if isinstance(b, str) else table(b) for b in blocks)


def as_latex(blocks: Sequence[Block]) -> str:
    """For blocks in LaTeX's words. It needs the packages booktabs and graphicx."""

    def stacked(cell: str) -> str:
        """A list of ranges on one line would shrink the whole table."""
        lines = cell.replace("]$, ", r"]$ \\ ")
        return (
            cell if lines == cell else rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{lines}\end{{tabular}}"
        )

    def table(rows: Table) -> str:
        heading, *body = (" & ".join(map(stacked, row)) + r" \\" for row in rows)
        fitted = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
        start = (
            rf"\begin{{center}}\upshape\small{fitted}{{\begin{{tabular}}{{{'l' * len(rows[0])}}}"
        )
        rules = [r"\toprule", heading, r"\midrule", *body, r"\bottomrule"]
        return "\n".join([start, *rules, r"\end{tabular}}\end{center}"])

    return "\n\n".join(b if isinstance(b, str) else table(b) for b in blocks)
