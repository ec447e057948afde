"""The page, driven in headless Chromium with no network."""

import copy
import shlex
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image

from continuation import Box, Semilinear, load, trace
from continuation.views.explorer_page import write_explorer

HOSTILE = "</script><b>{{data}}=1+1 <img src=x onerror=alert(1)> $x$ '"


@pytest.fixture
def visit(browser, tmp_path):
    """Open a diagram's page. The test fails on a console error, a dialog or a request."""
    faults, contexts = [], []

    def open_page(diagram, width=1366, **options):
        path = tmp_path / "page.html"
        write_explorer(diagram, path, **options)
        contexts.append(browser.new_context(offline=True, viewport={"width": width, "height": 800}))
        page = contexts[-1].new_page()
        page.on("console", lambda m: m.type == "error" and faults.append(m.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog) or dialog.dismiss())
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def click_diagram(page, parameter, height):
    """Click where that point is drawn, as a person would."""
    x, y = page.evaluate(
        """([parameter, height]) => {
            const diagram = document.getElementById("diagram");
            const { left, top } = diagram.getBoundingClientRect();
            return [left + diagram.chart.px(parameter), top + diagram.chart.py(height)];
        }""",
        [float(parameter), float(height)],
    )
    page.mouse.move(x, y)
    page.wait_for_selector("#diagram.pointing")
    page.mouse.click(x, y)


def number(page, name):
    return float(page.inner_text(f"#{name}").replace("−", "-"))


def assert_shows(page, solution):
    assert page.inner_text("#branch-name") == solution.branch
    assert number(page, "parameter") == pytest.approx(solution.parameter, rel=1e-6)
    assert number(page, "h1_norm") == pytest.approx(solution.h1_norm, rel=1e-6)
    assert number(page, "peak") == pytest.approx(solution.peak, rel=1e-5)
    assert number(page, "morse-index") == solution.morse_index
    mu = [text.split("=")[1] for text in page.locator("#mu span").all_inner_texts()]
    assert [float(text.replace("−", "-")) for text in mu] == pytest.approx(solution.mu, abs=1e-5)


def drawn_values(page):
    return np.array(page.evaluate("document.getElementById('picture').picture.sections[0].rows"))


def spans(page, selector):
    """The least and largest parameter of each of these lines of the diagram."""
    script = """(lines) => lines.map((line) => {
        const { x, width } = line.getBBox();
        return [x, x + width].map(document.getElementById("diagram").chart.px.back);
    })"""
    return np.array(page.eval_on_selector_all(f"#diagram {selector}", script))


def right_edge(page):
    script = "({ chart: { px, box } }) => px.back(box.x + box.width)"
    return page.eval_on_selector("#diagram", script)


def type_value(page, text):
    page.fill("#value", text)
    page.keyboard.press("Enter")


def test_click_a_branch_and_move_along_it(visit, square, tmp_path):
    page = visit(square)
    assert (tmp_path / "page.html").stat().st_size < 10_000_000
    lowest = min(square.branches, key=lambda branch: branch.h1_norm[-1])
    values = sorted({*lowest.parameter, 6, 6.5, 7, 7.5})[-5:]
    along = [lowest.at(value)[0] for value in values]
    click_diagram(page, along[1].parameter, along[1].h1_norm)
    assert_shows(page, along[1])

    for key, index in [("ArrowRight", 2), ("ArrowLeft", 1), ("ArrowLeft", 0)]:
        page.keyboard.press(key)
        assert_shows(page, along[index])
    assert drawn_values(page).max() == pytest.approx(along[0].peak, rel=0.02)

    page.focus("#slider")
    page.keyboard.press("End")
    assert_shows(page, along[-1])
    page.keyboard.press("ArrowLeft")  # one step, although the slider has the focus
    assert_shows(page, along[-2])
    page.keyboard.press("ArrowDown")
    assert page.inner_text("#branch-name") != lowest.name


def test_asymmetry_pulls_every_branch_apart(visit, square, reference):
    page = visit(square)
    page.get_by_role("button", name="Asymmetry", exact=True).click()
    norms = []
    for branch in square.branches:
        click_diagram(page, 8, branch.asymmetry[-1])
        assert page.inner_text("#branch-name") == branch.name
        norms.append(number(page, "h1_norm"))
    known = [s["h1_norm"] for s in reference["solutions"] if (s["domain"], s["l"]) == ("square", 8)]
    assert sorted(norms) == pytest.approx(sorted(known), rel=2e-6)


def test_branches_that_no_measure_parts_get_the_value_at_a_point(visit, twins):
    page = visit(twins)
    page.click("#measures [value=value]")
    x = float(page.inner_text("#measures [value=value]").strip("u()"))
    for branch in twins.branches:
        click_diagram(page, 5, branch.solutions[-1](x))
        assert page.inner_text("#branch-name") == branch.name


def test_a_bifurcation_point_shows_its_modes(visit, square):
    page = visit(square, source="my runs/square.h5")
    point = square.bifurcations[0]
    click_diagram(page, point.parameter, point.solution.h1_norm)
    assert number(page, "parameter") == pytest.approx(0.5935397, abs=2e-6)
    assert page.inner_text("#note").startswith("Double branch point")
    assert page.inner_text("#morse-index") == "1, nullity 2"
    assert page.locator("#fields button").all_inner_texts() == ["Solution", "Mode 1", "Mode 2"]
    mode = drawn_values(page)
    assert mode == pytest.approx(-mode[::-1, ::-1], abs=1e-3 * mode.max())
    command = ["henon", "verify", "my runs/square.h5", "--bifurcations", "--branch", point.branch]
    assert shlex.split(page.inner_text("#verdict code")) == command


def test_zoom_separates_crowded_points(visit, square):
    page = visit(square)
    second, third = square.bifurcations[1:]
    click_diagram(page, second.parameter, second.solution.h1_norm)
    page.click("#zoom-in")
    click_diagram(page, third.parameter, third.solution.h1_norm)
    assert number(page, "parameter") == pytest.approx(2.459804235, abs=2e-6)
    page.click("#zoom-out")
    box = page.locator("#diagram").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] - 20, steps=4)
    page.mouse.up()
    page.keyboard.press("ArrowRight")  # a dragged zoom outlasts a step
    assert 3 < right_edge(page) < 5
    page.click("#zoom-out")
    assert right_edge(page) > 8


def test_what_is_proved_is_said_in_words(visit, proved_segment, crossing):
    page = visit(proved_segment)
    page.locator(".row", has_text="asymmetric").get_by_title(
        "proved solution at l = 2"
    ).first.click()
    assert page.inner_text("#verdict h3") == "Proved at l = 2"
    assert number(page, "h1_norm") == pytest.approx(52.5244535645, rel=1e-6)
    assert drawn_values(page).max() == pytest.approx(21.9663213233, rel=1e-3)
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#verdict h3") == "Computed, not proved yet"
    command = f"henon verify diagram.h5 --at {page.inner_text('#parameter')} --branch asymmetric"
    assert page.locator("#verdict code").first.inner_text() == command
    assert spans(page, ".proved") == pytest.approx(np.array([crossing, [2.5, 3]]), abs=1e-3)
    assert "^" not in page.inner_text("#theorem")
    assert "asymmetric" in page.inner_text("#theorem")


def test_the_theorem_has_its_tables_and_fits_a_phone(visit, whole_file):
    page = visit(load(whole_file), width=360)
    assert page.inner_text("#theorem h2") == "Theorem, if the stored certificates are true."
    assert page.locator("#theorem table").count() == 2
    assert page.locator("#theorem td").last.inner_text() == "“asymmetric” forward"
    assert page.locator("#diagram .proved").count() == 2
    assert page.is_hidden("#key [data-kind=computed]")
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_play_runs_to_the_end(visit, segment):
    page = visit(segment)
    page.click("#play")
    page.wait_for_function("() => document.getElementById('play').textContent === 'Play'")
    assert number(page, "parameter") == 8


def test_a_users_text_stays_text(visit, renamed):
    diagram = renamed(HOSTILE)
    page = visit(diagram)
    branch = diagram.branch(HOSTILE)
    click_diagram(page, branch.parameter[-1], branch.h1_norm[-1])
    assert page.title() == page.inner_text("h1") == page.inner_text("#branch-name") == HOSTILE
    assert page.locator("b, img").count() == 0
    page.mouse.move(0, 0)
    click_diagram(page, branch.parameter[-2], branch.h1_norm[-2])
    assert shlex.split(page.locator("#verdict code").first.inner_text())[-1] == HOSTILE


@pytest.mark.parametrize("name", ["bratu", "allen_cahn", "brick", "proved_segment"])
def test_nothing_overflows_a_phone(visit, request, name):
    diagram = copy.copy(request.getfixturevalue(name))
    diagram.title = "a_very_long_title_" * 8
    page = visit(diagram, width=360)
    for mark in page.locator(".track .mark").all():
        mark.dispatch_event("click")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
    pictures = page.locator("#picture image").count()
    assert pictures == {"brick": 3, "allen_cahn": 1}.get(name, 0)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize(("name", "sheets"), [("allen_cahn", 1), ("brick", 3)])
def test_the_view_in_space(visit, request, name, sheets):
    page = visit(request.getfixturevalue(name))
    assert page.evaluate("typeof Plotly") == "undefined"  # the page opens without it
    page.click("#views [value=solid]")
    page.wait_for_selector("#space canvas, #message:visible")
    if "WebGL" in page.inner_text("#message"):
        pytest.skip("this Chromium has no WebGL")
    kinds = page.evaluate("document.getElementById('space').data.map((trace) => trace.type)")
    assert kinds.count("surface") == sheets


def test_a_users_discretisation_has_numbers_but_no_picture(visit, lattice):
    page = visit(lattice)
    page.focus("#slider")
    page.keyboard.press("End")
    assert number(page, "h1_norm") == pytest.approx(lattice.branches[-1].h1_norm[-1], rel=1e-6)
    assert page.is_visible("#no-picture")
    assert page.locator("#verdict code").count() == 0


def test_the_equation_is_typeset(visit, proved_segment):
    page = visit(proved_segment)
    powers = page.locator("#equation msup").all_text_contents()
    assert powers == ["|x−x0|l", "u3"]
    assert page.locator("#verdict math").count() == 1
    assert "^" not in page.inner_text("body")


def test_a_typed_equation_heads_its_page(browser, tmp_path):
    diagram = trace(Semilinear(Box((-1, 1)), "Da e^u"), (0, 0.5))
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(diagram.explore(tmp_path / "a.html").as_uri() + "#at=0.5")
        assert page.text_content("h1 math") == "−Δu=Daeu"
        assert page.inner_text("#place") == "Da = 0.5"
        assert "−1" in page.locator("#picture text").all_text_contents()


def test_notes_are_shown_as_text(visit, renamed):
    diagram = renamed("doubtful")
    diagram.notes.append(HOSTILE)
    assert visit(diagram).locator("#notes li").all_inner_texts() == [HOSTILE]
    assert f"Note: {HOSTILE}" in repr(diagram)


def test_a_typed_value_is_solved_or_called_interpolated(visit, proved_segment):
    page = visit(proved_segment)
    branch = proved_segment.branch("asymmetric")
    type_value(page, "7/3")
    assert page.inner_text("#verdict h3") == "Proved at l = 7/3"
    type_value(page, "3.5")
    assert_shows(page, branch.at(3.5)[0])

    type_value(page, "3.37")
    (u,) = branch.at(3.37)
    assert page.inner_text("#parameter") == "3.37"
    assert page.inner_text("#verdict h3") == "Interpolated, not solved for"
    assert float(page.inner_text("#h1_norm").removeprefix("≈")) == pytest.approx(u.h1_norm, 1e-2)
    assert drawn_values(page)[0] == pytest.approx(u(np.linspace(0, 1, 201)), abs=0.02 * u.peak)
    assert "--at 3.37 --branch asymmetric" in page.inner_text("#verdict code")
    page.click("#next")
    assert 3.37 < number(page, "parameter") <= 3.5

    for text in ("0.5", "two", "1/0", ""):
        type_value(page, text)
        assert "from 1.216896 to 4" in page.inner_text("#message")
    assert 3.37 < number(page, "parameter") <= 3.5


def test_dashes_show_the_unstable_half_and_a_link_keeps_the_sheet(visit, bratu):
    page = visit(bratu)
    assert page.locator("#diagram .computed").count() == 2
    assert spans(page, ".unstable") == pytest.approx(np.array([[0, 3.5138]]), abs=2e-3)
    page.get_by_role("button", name="Peak").click()
    upper = max(bratu.at(2), key=lambda u: u.peak)
    click_diagram(page, 2, upper.peak)
    page.uncheck("#stability")
    page.click("#zoom-in")
    link, edge = page.url, right_edge(page)

    page.goto("about:blank")
    page.goto(link)
    assert_shows(page, upper)
    assert right_edge(page) == pytest.approx(edge)
    assert page.get_attribute("#measures [value=peak]", "aria-pressed") == "true"
    assert page.locator("#diagram .unstable").count() == 0
    page.goto(link.split("#")[0] + "#at=1&measure=__proto__&window=1_1_x&mode=7&view=space&log=1")
    page.wait_for_function("() => document.getElementById('parameter').textContent === '1'")
    assert_shows(page, min(bratu.at(1), key=lambda u: u.peak))


def test_charts_are_saved_as_files(visit, square):
    page = visit(square)

    def saved(title):
        with page.expect_download() as download:
            page.get_by_title(title).click()
        return download.value.path()

    words = set(ET.parse(saved("Save the diagram as SVG")).getroot().itertext())
    assert {square.title, "branch point", *(branch.name for branch in square.branches)} <= words
    with Image.open(saved("Save the picture as PNG")) as image:
        pixels = np.asarray(image.convert("RGB")).astype(int)
    assert image.width > 900
    assert (np.abs(pixels - (68, 1, 84)).max(axis=2) < 25).mean() > 0.01  # where u is near 0
