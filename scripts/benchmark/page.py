"""Time from opening a page of the explorer until its three charts are drawn and it takes input.

    python scripts/benchmark/page.py explorer.html [other.html ...]

Each run has a new browser. Needs playwright, and Chromium on the PATH.
"""

import shutil
import statistics
from pathlib import Path

import psutil
from measure import parser, prepare, print_table
from playwright.sync_api import Playwright, sync_playwright

# It asks nothing of the page but what a user sees, so it serves pages of any version.
READY = """async () => {
    const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const drawn = (id) => document.querySelector(`#${id} :is(svg path, canvas)`);
    while (!["diagram", "picture", "eigenvalues"].every(drawn)) await frame();
    await frame();
    return performance.now() / 1000;
}"""


def processor_seconds() -> float:
    return sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def open_once(playwright: Playwright, path: Path) -> tuple[float, float]:
    """Seconds on the clock, and of all the browser's processes."""
    with playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 800})
        page.wait_for_timeout(1000)  # until the browser itself has started
        before = processor_seconds()
        page.goto(path.resolve().as_uri())
        return page.evaluate(READY), processor_seconds() - before


def main() -> None:
    options = parser(__doc__, repeat=5)
    options.add_argument("pages", type=Path, nargs="+")
    arguments = options.parse_args()
    prepare(arguments.repeat)
    with sync_playwright() as playwright:  # in turns, so that a change of load meets all alike
        rounds = [
            [open_once(playwright, path) for path in arguments.pages]
            for _ in range(arguments.repeat)
        ]
    rows = [
        [
            path,
            f"{path.stat().st_size / 1e6:.1f} MB",
            *(f"{statistics.median(seconds):.2f} s" for seconds in zip(*runs, strict=True)),
        ]
        for path, runs in zip(arguments.pages, zip(*rounds, strict=True), strict=True)
    ]
    print_table(["page", "size", "ready after", "processor time"], rows)


if __name__ == "__main__":
    main()
