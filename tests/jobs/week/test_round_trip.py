"""From a plan to a spreadsheet, and back into the planner."""

import json

import openpyxl

from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.cli import run


def test_field_case_17_an_edited_workbook_is_scored_and_replanned_from(town, tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text(orders.read_text().replace("North", "<b>North</b>").replace("Mid", "=1+1"))
    assert run(["plan", town, "--jobs", 1, "--out", tmp_path / "plan"]) == 0
    assert run(["export", tmp_path / "plan", "--out", tmp_path]) == 0
    assert {"<b>North</b>", "=1+1"} < set(
        json.loads((tmp_path / "schedule.json").read_text())["zones"]
    )

    book = openpyxl.load_workbook(tmp_path / "schedule.xlsx")
    for _, *days in book["Timetable"].iter_rows(min_row=2):
        for cell, hours in zip(days, ["09:00-11:00", None, None], strict=True):
            cell.value = hours
    book.save(edited := tmp_path / "edited.xlsx")

    assert run(["evaluate", town, edited, "--jobs", 1, "--out", tmp_path / "scored"]) == 0
    planned, scored = (
        json.loads((tmp_path / name / "summary.json").read_text()) for name in ("plan", "scored")
    )
    assert scored["unserved"]["low"] > planned["unserved"]["high"]
    page = (tmp_path / "scored/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;North&lt;/b&gt;" in page
    assert "<b>North" not in page

    again = ["--from", edited, "--max-changes", 0, "--jobs", 1, "--out", tmp_path / "again"]
    assert run(["plan", town, *again]) == 0
    kept = read_schedule(tmp_path / "again").windows
    assert {zone: list(map(str, own)) for zone, own in kept.items()} == {
        zone: ["Mon 09:00-11:00"] for zone in ("<b>North</b>", "=1+1", "East", "South", "West")
    }
