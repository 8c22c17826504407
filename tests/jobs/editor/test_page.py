"""The editor in headless Chromium."""

import re

import pandas as pd
import pytest

from tests.jobs.editor.served import ODD, ZONES, Served, write_town

expect = pytest.importorskip("playwright.sync_api", reason="needs the dev extra").expect
expect.set_options(timeout=60_000)
VILLAGE = ZONES[5]


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Served(write_town(tmp_path_factory.mktemp("town"))) as served:
        yield served


@pytest.fixture
def open_page(browser):
    """Each page has a browser of its own. An error, a dialog or another address fails the test."""
    faults, contexts = [], []

    def open_page(server):
        contexts.append(browser.new_context(viewport={"width": 1366, "height": 768}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda r: r.url.startswith(server.address) or faults.append(r.url))
        page.goto(server.address)
        expect(page.locator("tbody tr")).to_have_count(len(ZONES))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(server, open_page):
    assert (
        server.ask("/api/draft", {"stamp": server.ask("/api/plan")[1]["draft"]["stamp"] + 1})[0]
        == 200
    )
    return open_page(server)


def cell(page, zone, day):
    return page.locator(f'tr[data-zone="{zone}"] td[data-day="{day}"]')


def drag(page, zone, day, target):
    cell(page, zone, day).locator(".window").hover()
    page.mouse.down()
    target.hover(force=True)
    page.mouse.up()


def test_the_map_and_the_timetable_share_the_choice_and_names_stay_text(page):
    page.fill("#find", "img")
    expect(page.locator("tbody tr:visible")).to_have_count(1)
    page.keyboard.press("Enter")
    expect(page.locator("#zone h2")).to_have_text(ODD)
    expect(page.locator('#map-days [aria-pressed="true"]')).to_have_text("Thu")
    ring = page.get_attribute("#ring", "cx"), page.get_attribute("#ring", "cy")
    page.locator('#zones [data-zone="SW"]').dispatch_event("click")
    expect(page.locator("#timetable tr.chosen .name")).to_have_text("SW")
    assert ring != (page.get_attribute("#ring", "cx"), page.get_attribute("#ring", "cy"))
    expect(page.locator('thead [data-day="Thu"]')).to_have_text(
        re.compile(r"vans?\d+ orders\d+% full")
    )
    page.check("#closer")
    assert page.get_attribute(".map", "viewBox").split()[2] == "250"
    assert page.locator("img").count() == 0


def test_a_drag_is_estimated_and_then_routed_and_a_stale_price_is_never_shown(page):
    held = []
    page.route("**/api/price", lambda route: held.append(route))
    drag(page, VILLAGE, "Tue", cell(page, VILLAGE, "Mon"))
    expect(page.locator("#price.estimate")).to_contain_text("about −")
    page.keyboard.press("Delete")
    expect(page.locator("#price.estimate")).to_contain_text("about +")
    page.wait_for_timeout(200)
    *older, newest = held
    for route in older:
        route.fulfill(json={"cost_change": {"mean": -1, "low": -1, "high": -1}})
    expect(page.locator("#price.estimate")).to_contain_text("An estimate")
    newest.continue_()
    expect(page.locator("#price.routed")).to_contain_text(
        re.compile(r"\+[\d,]+ routed \(95% interval: \+")
    )


def test_keys_move_add_and_remove_and_a_broken_rule_forbids_nothing(page):
    cell(page, "SW", "Fri").locator(".window").focus()
    page.keyboard.press("ArrowLeft")
    page.keyboard.press("ArrowDown")
    expect(cell(page, "SW", "Thu").locator(".window")).to_have_text("09:00–14:00")
    cell(page, "SW", "Mon").locator(".add").press("Enter")
    expect(page.locator("#faults")).to_contain_text("rule: visits")
    expect(page.locator("tr.broken .window")).to_have_count(2)
    page.keyboard.press("Delete")
    expect(page.locator("#faults")).to_be_hidden()
    page.keyboard.press("Control+z")
    expect(cell(page, "SW", "Mon").locator(".window")).to_have_count(1)
    expect(page.locator("#changes .undone")).to_have_text("SW: removed Mon 09:00–14:00")
    page.click("#redo")
    expect(page.locator("#changes li:not(.undone)")).to_have_count(4)
    page.get_by_label("end").fill("12:30")
    page.keyboard.press("Enter")
    expect(page.locator("#faults")).to_contain_text("Thu 09:00-12:30 (rule: width)")


def test_a_zones_other_windows_are_shaded_and_can_be_taken(page):
    page.get_by_role("button", name=VILLAGE, exact=True).click()
    option = page.locator('#options [title^="Mon 09:00"]')
    expect(option).to_have_text(re.compile("^−"))
    expect(option).to_have_css("background-color", re.compile(r"rgba\(49, 130, 189"))
    drag(page, VILLAGE, "Tue", option)
    expect(cell(page, VILLAGE, "Mon").locator(".window")).to_have_text("09:00–14:00")


def test_the_search_shows_progress_and_stops_and_a_save_offers_its_files(page, server):
    page.get_by_role("button", name=VILLAGE, exact=True).click()
    page.check("#lock")
    page.click("#improve")
    expect(page.locator("#task progress")).to_have_attribute("value", re.compile(r"0\.[3-9]"))
    page.click("#stop")
    expect(page.locator("#outcome")).to_contain_text("The search")
    assert server.ask("/api/task")[1]["done"] < 1
    expect(cell(page, VILLAGE, "Tue").locator(".window")).to_have_text("08:00–13:00")
    drag(page, VILLAGE, "Tue", cell(page, VILLAGE, "Fri"))
    page.click("#save")
    expect(page.locator("#outcome")).to_contain_text("schedule.xlsx")
    with page.expect_download() as download:
        page.get_by_role("link", name="schedule.csv").click()
    assert pd.read_csv(download.value.path()).set_index("zone").loc[VILLAGE, "day"] == "Fri"
    assert (
        "previous schedule"
        in page.request.get(server.address + "saved/edited-1/report.html").text()
    )


def test_no_edit_is_lost_to_a_reload_or_a_stopped_server(open_page, tmp_path):
    with Served(write_town(tmp_path)) as first:
        page = open_page(first)
        with page.expect_response("**/api/draft"):
            drag(page, "SW", "Fri", cell(page, "SW", "Mon"))
        page.reload()
        expect(cell(page, "SW", "Mon").locator(".window")).to_have_count(1)
    drag(page, "SE", "Fri", cell(page, "SE", "Tue"))
    expect(page.locator("#offline")).to_be_visible()
    with Served(tmp_path, port=first.port) as second:
        expect(page.locator("#offline")).to_be_hidden()
        expect(page.locator("#price.routed")).to_be_visible()
        expect(open_page(second).locator("#changes li")).to_have_count(2)
