"""docs/architecture.md names only modules that exist, and has a line for every folder."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "planner"
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")


def test_every_module_that_is_named_exists():
    names = re.findall(r"`([\w/]+(?:\.py|\.json|/))`", PAGE)
    assert "schedule/saa.py" in names
    homes = {name: ROOT if name.startswith("tests/") else PACKAGE for name in names}
    assert [name for name, home in homes.items() if not (home / name).exists()] == []


def test_every_package_has_its_line():
    packages = {path.parent.relative_to(PACKAGE) for path in PACKAGE.glob("*/**/__init__.py")}
    listed = re.findall(r"^\| `([\w/]+)/` \|", PAGE, re.MULTILINE)
    assert set(map(Path, listed)) == packages
