"""The manual: its examples print what it shows, its commands run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"```python\n((?:(?!```).)*)```\n\n```text\n(.*?)```", re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


EXAMPLES = [
    pytest.param(*example, id=f"{page.stem}-{number}")
    for page in PAGES
    for number, example in enumerate(EXAMPLE.findall(text(page)), 1)
]


@pytest.mark.parametrize(("code", "output"), EXAMPLES)
def test_an_example_prints_what_is_shown(code, output, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(code, {"__name__": "example"})
    pyplot.close("all")
    assert capsys.readouterr().out == output


def test_every_example_shows_its_output():
    page = text(ROOT / "docs" / "examples.md")
    assert len(EXAMPLE.findall(page)) == page.count("```python")


SESSION = re.compile(r"```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?", re.DOTALL)
SETTING_UP = ("make test", "make lint", "pip ", "source ", "git ", "cd ")  # .ci/run does these
(MAIN_JOB,) = re.findall(r"\$\(BIN\)/(henon .*)", text(ROOT / "Makefile"))


def gist(output):
    """The words, with six digits of each number: the last ones depend on the machine."""
    rounded = re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.6g}", output)
    return " ".join(rounded.replace("─", " ").split())


def output_of(line, henon):
    program, *arguments = shlex.split(line.replace("make run", MAIN_JOB), comments=True)
    arguments = [str(ROOT / word) if word.startswith("data/") else word for word in arguments]
    if program == "python":
        return subprocess.check_output([sys.executable, *arguments], encoding="utf-8")
    assert program == "henon"
    result = henon(*arguments)
    assert result.status == 0, f"{line}: {result.err}"
    return result.out


@pytest.mark.parametrize(
    "page", ["docs/tutorial.md", pytest.param("README.md", marks=pytest.mark.slow)]
)
def test_every_command_runs_and_prints_what_is_shown(page, henon, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sessions = SESSION.findall(text(ROOT / page))
    assert sessions
    for commands, shown in sessions:
        lines = filter(None, commands.replace("\\\n", " ").splitlines())
        output = "".join(output_of(c, henon) for c in lines if not c.startswith(SETTING_UP))
        for passage in shown.split("…"):
            assert gist(passage) in gist(output)


@pytest.mark.slow
def test_the_tutorial_in_python(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"```python\n(.*?)```", text(ROOT / "docs" / "tutorial.md"), re.DOTALL)
    exec(code, {"__name__": "example"})
    assert "Together the curves form one connected set." in gist(capsys.readouterr().out)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    broken = []
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text(page)):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []
