"""The tables of proofs, and a user's text in every table and figure."""

import re
import shutil
import subprocess
from fractions import Fraction

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from continuation.exports import export
from continuation.exports.latex import escape
from continuation.exports.proof_table import BOUNDS, in_tables, proof_columns
from continuation.exports.proof_text import proofs_text
from continuation.views.files import write_figure
from verification.reading.certificate_file import read_certificates
from verification.reading.report import Report
from verification.reading.rows import point_row

HOSTILE = r"</script><b> =1+1 \input{x} 50% a_b & $c^2$ #1 ~ é"

needs_tex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex or pdftotext is not installed",
)


def typeset(path):
    """Compile a document, and give the text of its pages without spaces."""
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", path.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, check=False)
    assert run.returncode == 0, run.stdout.decode(errors="replace")[-1500:]
    command = ["pdftotext", "-raw", path.with_suffix(".pdf"), "-"]
    return "".join(subprocess.check_output(command, encoding="utf-8").split())


def test_the_table_rounds_outward(proved_segment):
    points = [proof for proof in proved_segment.proofs if proof.kind == "point"]
    assert len(points) == 5
    for proof in points:
        row, (column,) = point_row(proof), proof_columns(proved_segment, Report([proof]))
        for key in BOUNDS:
            assert row[key] <= float(column[key]) <= row[key] * 1.0001
        assert float(column["peak_low"]) <= row["peak"][0]
        assert float(column["peak_high"]) >= row["peak"][1]
        assert (Fraction(column["l"]),) * 2 == proof.l


def test_the_text_has_the_rows_of_the_paper(proved_segment):
    text = proofs_text(proved_segment, Report(proved_segment.proofs))
    rows = {cells[0]: cells[1:] for cells in (re.split("  +", row) for row in text.splitlines())}
    assert rows["l"] == ["0", "2", "2", "7/3", "7/3"]
    assert rows["solution space"] == ["V1", "V1", "V", "V1", "V"]
    assert rows["Morse index"] == ["1", "2", "1", "2", "1"]
    assert rows["μ2 ≈"][:3] == ["0.50000", "-0.23840", "0.35608"]
    assert float(rows["peak ≥"][0]) <= 3.7081493546 <= float(rows["peak ≤"][0])


def test_tables_split_between_values_of_l():
    columns = [{"l": l} for l in "0222444448888888"]
    assert [len(table) for table in in_tables(columns, 5)] == [4, 5, 5, 2]


def test_certificates_of_one_branch(proved_segment, tmp_path):
    (path,) = export(proved_segment, "certificate", tmp_path / "c.json", branch="symmetric")
    kinds = [(proof.branch, proof.kind) for proof in read_certificates(path)]
    assert sorted(kinds) == [("symmetric", "bifurcation")] + [("symmetric", "point")] * 3


@needs_tex
def test_pdflatex_sets_the_theorem_and_the_tables(proved_segment, tmp_path):
    text = typeset(export(proved_segment, "latex", tmp_path / "proofs.tex")[0])
    assert b"Overfull" not in (tmp_path / "proofs.log").read_bytes()
    assert "Theorem" in text
    assert "[2.5,3]" in text
    assert "Morseindex12121" in text


@needs_tex
def test_pdflatex_sets_a_formula_and_a_fold(quintic, tmp_path):
    text = typeset(export(quintic, "latex", tmp_path / "proofs.tex")[0])
    assert b"Overfull" not in (tmp_path / "proofs.log").read_bytes()
    assert text.count("u=λu+u3−u5") == 2
    assert "fold“symmetric/1”and“symmetric/2”" in text


@needs_tex
def test_a_users_text_is_typeset_as_it_is(renamed, tmp_path):
    diagram = renamed(HOSTILE)
    diagram.title += " ".join(["漢", *map(chr, range(0x80, 0x400))])
    text = typeset(export(diagram, "latex", tmp_path / "proofs.tex")[0])
    assert text.count("</script><b>=1+1\\input{x}50%") == 1  # the title
    assert text.count("??script??b???1?1??inpu?") == 3  # a label in the theorem and two columns
    assert "(U+6F22)" in text


@settings(derandomize=True)
@given(st.text())
def test_escaped_text_holds_no_command_of_its_own(text):
    ours = r"\\text[a-z]+\{\}|\\[#$%&_{}]|\$(\\[A-Za-z]+|[-_^]\d?)\$|\{[-*\[\]]\}"
    assert not set(re.sub(ours, "", escape(text))) & set("\\#$%&_{}^~\n")


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", '=1,"2"\n3'])
def test_a_formula_stays_text_in_the_csv(renamed, tmp_path, name):
    table = pd.read_csv(export(renamed(name), "csv", tmp_path / "a.csv")[0])
    assert set(table.branch) == {"symmetric", f"'{name}"}


@pytest.mark.parametrize("kind", ["curves", "eigenvalues", "tree", "gallery"])
def test_a_name_is_not_mathematics_in_a_figure(renamed, tmp_path, kind):
    write_figure(renamed(r"_$\oops{$"), tmp_path / "a.svg", kind=kind)
    assert r"\oops{" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_name_cannot_leave_the_vtk_folder(renamed, tmp_path):
    paths = export(renamed("../../x"), "vtk", tmp_path / "out", at=[2])
    assert sorted(path.relative_to(tmp_path).as_posix() for path in paths) == [
        "out/symmetric_l_2.vtu",
        "out/x_l_2.vtu",
    ]
