import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[1]


@pytest.fixture(scope="session")
def shared(root):
    """The folder of real data and benchmark cases, which is not part of the project."""
    folder = root.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the real data in ../shared/data, which is not distributed")
    return folder


@pytest.fixture(autouse=True)
def no_postcode_server(monkeypatch):
    """An address that is none, so that only a test's own server is ever asked."""
    monkeypatch.setenv("PLANNER_POSTCODES_URL", "unset:")


@pytest.fixture(scope="module")
def browser():
    named = os.environ.get("PLANNER_CHROMIUM")
    names = [named] if named else ["chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        if named:
            pytest.fail(f"PLANNER_CHROMIUM is {named}, which is not a program")
        pytest.skip("needs Chromium: put it on PATH, or name it in PLANNER_CHROMIUM")
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the dev extra")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=["--disable-gpu"])
        yield browser
        browser.close()
