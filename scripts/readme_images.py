"""Make the README's figure and its screenshot of the explorer from a stored diagram.

    python scripts/readme_images.py square.h5 [-o docs/images]

Needs playwright, and Chromium on the PATH.
"""

import argparse
import io
import shutil
import tempfile
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image
from playwright.sync_api import sync_playwright

from continuation import Diagram, load
from continuation.views.explorer_page import write_explorer
from continuation.views.figures import plot_diagram, plot_tree, style

WIDTH, HEIGHT = 1366, 820


def overview(diagram: Diagram) -> bytes:
    """The solution curves beside the tree of symmetries."""
    image = io.BytesIO()
    with style.journal():
        figure = Figure((8.6, 4.8))
        grid = figure.add_gridspec(1, 2)
        left, right = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
        norm, asymmetry = left.subplots(2, sharex=True, height_ratios=(1, 0.7))
        plot_diagram(diagram, norm, legend=False).set_xlabel("")
        plot_diagram(diagram, asymmetry, measure="asymmetry", zoom=False)  # it parts close norms
        tree = plot_tree(diagram, right.subplots(), legend=False)
        tree.set_title("Births, computed Morse indices, and the solutions at the end")
        figure.savefig(image, dpi=180)
    return image.getvalue()


def screenshot(diagram: Diagram, source: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "explorer.html")
        write_explorer(diagram, path, source=source)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(device_scale_factor=1.25)
        page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
        page.goto(path.as_uri())
        page.get_by_role("button", name="Asymmetry", exact=True).click()
        page.mouse.move(0, 0)
        main = page.locator("main").bounding_box()
        assert main is not None
        height = main["y"] + main["height"] + 10
        return page.screenshot(
            full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": height}
        )


def save_small(image: bytes, path: Path) -> None:
    Image.open(io.BytesIO(image)).convert("RGB").save(path, optimize=True)
    print(f"{path}: {path.stat().st_size // 1000} kB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, default=Path("docs/images"))
    arguments = parser.parse_args()
    diagram = load(arguments.file)
    arguments.output.mkdir(parents=True, exist_ok=True)
    save_small(overview(diagram), arguments.output / "square.png")
    save_small(screenshot(diagram, arguments.file.name), arguments.output / "explorer.png")


if __name__ == "__main__":
    main()
