"""The pages in headless Chromium, with no network."""

import pandas as pd
import pytest

from planner.jobs.day.page.routes_page import routes_page
from planner.jobs.week.page.comparison_page import comparison_page
from planner.jobs.week.page.schedule_page import schedule_page


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page from disk. Any error or request for another file fails the test."""
    faults, contexts = [], []

    def show(html, **options):
        path = tmp_path / "report.html"
        path.write_text(html, encoding="utf-8")
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda asked: asked.url == path.as_uri() or faults.append(asked.url))
        page.goto(path.as_uri())
        return page

    yield show
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def plan(problem, outcome, sample_day, previous, hostile):
    return schedule_page(
        problem, outcome, sample_days=[sample_day], previous=previous, notes=[hostile]
    )


def test_the_day_picker_and_the_search(show, plan, hostile):
    page = show(plan)
    coloured = page.locator(".day-map:visible use[color]")

    def zones(shapes):
        return shapes.evaluate_all("shapes => shapes.map(shape => shape.dataset.zone)")

    assert zones(coloured) == ["02129"]
    page.get_by_role("button", name="Tue").click()
    assert zones(coloured) == ["<b>North</b>", hostile]
    assert page.get_by_role("button", pressed=True).inner_text() == "Tue"

    rows, search = page.locator(".timetable tbody th:visible"), page.get_by_role("searchbox")
    search.fill("NORTH")
    assert rows.all_inner_texts() == ["<b>North</b>"]
    assert zones(page.locator(".day-map:visible use:not(.dim)")) == ["<b>North</b>"]
    search.fill("nowhere")
    assert page.locator("#found").inner_text() == "0 of 3 zones"
    search.fill("")
    assert rows.all_inner_texts() == ["02129", "<b>North</b>", hostile]


def test_field_case_17_a_name_stays_text_in_a_tooltip(show, plan, hostile):
    page = show(plan)
    page.get_by_role("button", name="Tue").click()
    page.locator(".day-map:visible use[color]").last.dispatch_event("pointermove")
    assert page.get_by_role("tooltip").inner_text() == f"{hostile}: Tue 14:00–17:00"
    assert page.locator("img, #tip *").count() == 0


def test_every_day_shows_in_print_and_without_scripts(show, plan):
    assert show(plan, java_script_enabled=False).locator(".day-map:visible").count() == 2
    page = show(plan)
    page.get_by_role("searchbox").fill("North")
    page.emulate_media(media="print")
    assert page.locator(".day-map:visible").count() == 2
    assert page.locator(".timetable tbody tr:visible").count() == 3


def test_every_page_fits_a_phone(
    show, plan, comparison, routes, route_summary, promise_page, hostile
):
    unserved = pd.DataFrame({"order_id": [hostile], "reason": [hostile]})
    for html in (
        plan,
        comparison_page(comparison, geographic=True),
        routes_page(routes, route_summary, unserved=unserved),
        promise_page(),
    ):
        page = show(html, viewport={"width": 360, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert hostile in page.locator("main").inner_text()
        assert page.locator("img").count() == 0
