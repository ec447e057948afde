"""What import-linter does not check of the layout."""

from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_no_two_modules_have_one_name():
    files = (
        file for top in ("continuation", "verification") for file in (ROOT / top).rglob("*.py")
    )
    names = Counter(file.name for file in files if not file.name.startswith("__"))
    assert [name for name, count in names.items() if count > 1] == []
