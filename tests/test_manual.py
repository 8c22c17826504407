"""The manual's commands run as they are printed, and its links lead somewhere."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from planner.jobs.cli import run

ROOT = Path(__file__).parents[1]


def hurried(page):
    """Give the page's text with short time limits, since a run uses all the time that it has."""
    return re.sub(r"(time[-_]limit[ =])\d+", r"\g<1>2", page.read_text())


def steps(page):
    """Each shell line, and in the tutorial each block of Python too."""
    for kind, block in re.findall(r"^```(\w+)\n(.*?)^```", hurried(page), re.M | re.DOTALL):
        if kind == "sh":
            lines = block.replace("\\\n", " ").splitlines()
            yield from (line for line in lines if not line.startswith("make "))
        elif kind == "python" and page.name == "tutorial.md":
            yield block


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_commands_run_in_order(page, tmp_path, monkeypatch):
    for folder in ("configs", "scenarios"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    for line in steps(ROOT / page):
        if line.startswith("planner "):
            assert run(shlex.split(line)[1:]) == 0, line
        elif line.startswith("import "):
            exec(line, {})
        else:
            subprocess.run(line, shell=True, check=True)
    assert len((tmp_path / "runs" / "promises" / "promises.csv").read_text().splitlines()) > 1


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/reference/python.md", "docs/how-to/offer-windows-at-the-checkout.md"],
)
def test_the_python_runs_in_order(page, tmp_path, monkeypatch):
    for folder in ("configs", "scenarios"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", hurried(ROOT / page), re.M | re.DOTALL)
    names = {}
    exec("".join(blocks), names)
    assert len(names["promises"]) >= 1


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", ROOT / "scenarios/README.md", *sorted(ROOT.glob("docs/**/*.md"))],
    ids=lambda p: p.relative_to(ROOT).as_posix(),
)
def test_links_lead_to_a_page_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings
            ]
