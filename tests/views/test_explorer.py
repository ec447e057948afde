"""The page, driven in headless Chromium with no network."""

import copy
import shlex

import numpy as np
import pytest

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
            const { left, top } = diagram.querySelector(".nsewdrag").getBoundingClientRect();
            const { xaxis, yaxis } = diagram._fullLayout;
            return [left + xaxis.d2p(parameter), top + yaxis.d2p(height)];
        }""",
        [float(parameter), float(height)],
    )
    page.mouse.move(x, y)
    page.wait_for_selector("#diagram.pointing")
    page.mouse.click(x, y, delay=120)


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


def largest_drawn(page, values):
    return page.evaluate(f"Math.max(...document.getElementById('picture').data[0].{values}.flat())")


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
    assert largest_drawn(page, "z") == pytest.approx(along[0].peak, rel=0.02)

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


def test_a_bifurcation_point_shows_its_modes(visit, square):
    page = visit(square, source="my runs/square.h5")
    point = square.bifurcations[0]
    click_diagram(page, point.parameter, point.solution.h1_norm)
    assert number(page, "parameter") == pytest.approx(0.5935397, abs=2e-6)
    assert page.inner_text("#note").startswith("Double branch point")
    assert page.inner_text("#morse-index") == "1, nullity 2"
    assert page.locator("#fields button").all_inner_texts() == ["Solution", "Mode 1", "Mode 2"]
    mode = np.array(page.evaluate("document.getElementById('picture').data[0].z"))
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
    box = page.locator("#diagram .nsewdrag").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] - 20, steps=4)
    page.mouse.up()
    page.keyboard.press("ArrowRight")  # a dragged zoom outlasts a step
    assert 3 < page.evaluate("document.getElementById('diagram').layout.xaxis.range[1]") < 5
    page.click("#zoom-out")
    assert page.evaluate("document.getElementById('diagram').layout.xaxis.range[1]") > 8


def test_what_is_proved_is_said_in_words(visit, proved_segment):
    page = visit(proved_segment)
    page.locator(".row", has_text="asymmetric").get_by_title(
        "proved solution at l = 2"
    ).first.click()
    assert page.inner_text("#verdict h3") == "Proved at l = 2"
    assert number(page, "h1_norm") == pytest.approx(52.5244535645, rel=1e-6)
    assert largest_drawn(page, "y") == pytest.approx(21.9663213233, rel=1e-3)
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#verdict h3") == "Computed, not proved yet"
    command = f"henon verify diagram.h5 --at {page.inner_text('#parameter')} --branch asymmetric"
    assert page.locator("#verdict code").first.inner_text() == command
    thick = page.evaluate("document.getElementById('diagram').data.filter((t) => t.meta)")
    assert [(line["x"][0], line["x"][-1]) for line in thick] == [(2.5, 3)]
    assert "asymmetric" in page.inner_text("#theorem")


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
    pictures = page.evaluate("document.getElementById('picture').data.length")
    assert pictures == (3 if name == "brick" else 1)
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize(("name", "sheets"), [("allen_cahn", 1), ("brick", 3)])
def test_the_view_in_space(visit, request, name, sheets):
    page = visit(request.getfixturevalue(name))
    if page.is_hidden("#views"):
        pytest.skip("this Chromium has no WebGL")
    page.click("#views [value=solid]")
    kinds = page.evaluate("document.getElementById('picture').data.map((trace) => trace.type)")
    assert kinds.count("surface") == sheets


def test_a_users_discretisation_has_numbers_but_no_picture(visit, lattice):
    page = visit(lattice)
    page.focus("#slider")
    page.keyboard.press("End")
    assert number(page, "h1_norm") == pytest.approx(lattice.branches[-1].h1_norm[-1], rel=1e-6)
    assert page.is_visible("#no-picture")
    assert page.locator("#verdict code").count() == 0
