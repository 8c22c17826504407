"""A zone with several windows a day loses none in any export."""

import csv
import json

import icalendar
import jsonschema
import openpyxl
import pytest

from planner.jobs.cli import run

DAYS = ("Mon", "Tue", "Wed", "Thu")
ROWS = [
    *(("A", day, *times) for day in DAYS for times in [("08:00", "11:00"), ("17:00", "20:00")]),
    ("B", "Mon", "08:00", "11:00"),
    ("B", "Mon", "11:00", "14:00"),
    ("B", "Mon", "14:00", "17:00"),
    ("B", "Tue", "09:00", "12:00"),
]


def exported(source, out):
    assert run(["export", source, "--out", out, "--overwrite"]) == 0
    return out


@pytest.fixture
def export(tmp_path):
    def export(rows):
        lines = ["zone,day,start,end", *map(",".join, rows)]
        (tmp_path / "given.csv").write_text("\n".join(lines))
        return exported(tmp_path / "given.csv", tmp_path / "out")

    return export


def json_rows(folder):
    zones = json.loads((folder / "schedule.json").read_text())["zones"]
    return [(zone, *window.values()) for zone, own in zones.items() for window in own]


def calendar_ids(folder):
    events = icalendar.Calendar.from_ical((folder / "schedule.ics").read_bytes()).walk("VEVENT")
    return {
        (e["summary"][-1], f"{e.start:%a}", f"{e.start:%H:%M}", f"{e.end:%H:%M}"): e["uid"]
        for e in events
    }


def test_json_and_geojson(export, root):
    folder = export(ROWS)
    assert json_rows(folder) == ROWS
    schema = json.loads((root / "docs/schedule.schema.json").read_text())
    jsonschema.validate(json.loads((folder / "schedule.json").read_text()), schema)
    b = json.loads((folder / "schedule.geojson").read_text())["features"][1]["properties"]
    assert [b[day] for day in DAYS[:3]] == [
        "08:00-11:00, 11:00-14:00, 14:00-17:00",
        "09:00-12:00",
        None,
    ]
    assert len(b["windows"]) == 4


def test_calendar_ids_are_distinct_and_outlast_a_move_and_a_further_window(export):
    ids = calendar_ids(export(ROWS))
    assert list(ids) == ROWS and len(set(ids.values())) == len(ROWS)
    moved = [(*row[:2], "18:00", "21:00") if row[2] == "17:00" else row for row in ROWS]
    assert list(calendar_ids(export(moved)).values()) == list(ids.values())
    assert calendar_ids(export(ROWS[:1])) == {ROWS[0]: ids[ROWS[0]]}


def test_a_workbook_reads_back_as_it_is_edited_and_as_csv(export, tmp_path):
    path = export(ROWS) / "schedule.xlsx"
    book = openpyxl.load_workbook(path)
    assert list(book["Windows"].values)[1:] == ROWS
    cell = book["Timetable"]["B2"]
    assert (cell.value, cell.alignment.wrap_text) == ("08:00-11:00, 17:00-20:00", True)
    assert json_rows(exported(path, tmp_path / "again")) == ROWS

    for delimiter in ",;":
        with (tmp_path / "saved.csv").open("w", newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(book["Timetable"].values)
        assert json_rows(exported(tmp_path / "saved.csv", tmp_path / "again")) == ROWS

    book["Timetable"]["C3"] = "09:00-12:00\n18:00-21:00"
    book.save(path)
    assert json_rows(exported(path, tmp_path / "again")) == [*ROWS, ("B", "Tue", "18:00", "21:00")]
