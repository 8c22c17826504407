import re

from planner.model import limits


def test_the_manual_states_every_limit(root):
    page = (root / "docs" / "reference" / "limits.md").read_text("utf-8")
    stated = re.findall(r"\| ([\d,]+) \|$", page, re.MULTILINE)
    for name, limit in vars(limits).items():
        if name.startswith("MAX_"):
            assert f"{limit:,}" in stated, f"{name} is not in docs/reference/limits.md"
            stated.remove(f"{limit:,}")
