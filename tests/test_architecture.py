"""docs/architecture.md names only modules that exist, and shows the layout as it is."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "planner"
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")


def test_every_module_that_is_named_exists():
    names = re.findall(r"`([\w/]+(?:\.py|\.json|/))`", PAGE)
    assert "solvers/schedule/saa.py" in names
    homes = ROOT, PACKAGE, PACKAGE / "solvers"
    assert [name for name in names if not any((home / name).exists() for home in homes)] == []


def test_the_layout_has_every_package_of_the_first_two_levels():
    listed, top = set(), ""
    for indent, name in re.findall(r"^( +)(\w+)/ ", PAGE, re.MULTILINE):
        top = name if len(indent) == 2 else top
        listed.add(Path(top) if len(indent) == 2 else Path(top, name))
    found = [*PACKAGE.glob("*/__init__.py"), *PACKAGE.glob("*/*/__init__.py")]
    assert listed == {path.parent.relative_to(PACKAGE) for path in found}
