"""Each export is read back by a parser of its format."""

import csv
import datetime as dt
import json
import zipfile

import icalendar
import jsonschema
import openpyxl
import pandas as pd
import pytest
from dateutil import rrule, tz

from planner.io.schedules.schedule_file import read_schedule, schedule_csv
from planner.jobs.cli import run
from planner.model.schedule import Schedule, Window

LONG = "Zürich-Süd; a, b\\c \\North " + "é" * 60
ROWS = {
    ("02129", "Mon", "08:00", "11:00"),
    ("02129", "Thu", "21:00", "24:00"),
    ("=1+1", "Tue", "09:30", "12:30"),
    ("<b>North</b>", "Sun", "08:00", "11:00"),
    ("NA", "Mon", "10:00", "13:00"),
    (LONG, "Fri", "14:00", "17:00"),
}
CLOCKWISE = [[-71.0, 42.0], [-71.0, 42.3], [-70.7, 42.3], [-70.7, 42.0], [-71.0, 42.0]]
ANTICLOCKWISE_HOLE = [[-70.9, 42.1], [-70.8, 42.1], [-70.8, 42.2], [-70.9, 42.1]]


def schedule_of(rows):
    windows = {}
    for zone, day, *times in sorted(rows):
        start, end = (int(time[:2]) * 60 + int(time[3:]) for time in times)
        windows[zone] = (*windows.get(zone, ()), Window(day, start, end))
    return Schedule(windows)


def write_summary(folder, **changes):
    centres = {row[0]: [42.5, -71.25] for row in ROWS}
    summary = {"format": 1, "days": ["Mon", "Wed"], "geographic": True, "centres": centres}
    (folder / "summary.json").write_text(json.dumps(summary | changes))


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "schedule.csv").write_text(schedule_csv(schedule_of(ROWS)), encoding="utf-8")
    write_summary(tmp_path)
    geometry = {"type": "Polygon", "coordinates": [CLOCKWISE, ANTICLOCKWISE_HOLE]}
    outline = {"type": "Feature", "properties": {"ZIP": 2129}, "geometry": geometry}
    (tmp_path / "zones.geojson").write_text(json.dumps(outline))
    (tmp_path / "config.yaml").write_text("report: {outlines: zones.geojson}")
    return tmp_path


def export(plan, kind, *flags):
    assert run(["export", plan, "--to", kind, *flags]) == 0
    return plan / f"schedule.{kind}"


def events(path):
    return icalendar.Calendar.from_ical(path.read_bytes()).walk("VEVENT")


def test_field_case_17_a_workbook_holds_only_text(plan):
    path = export(plan, "xlsx")
    sheets = pd.read_excel(path, sheet_name=None, dtype=object, keep_default_na=False)
    assert set(map(tuple, sheets["Windows"].values)) == ROWS
    assert list(sheets["Timetable"]) == ["Zone", "Mon", "Tue", "Wed", "Thu", "Fri", "Sun"]
    cells = sheets["Timetable"].melt("Zone").values
    assert {(zone, day, *hours.split("-")) for zone, day, hours in cells if hours} == ROWS
    with zipfile.ZipFile(path) as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    timetable = openpyxl.load_workbook(path)["Timetable"]
    assert timetable.sheet_properties.pageSetUpPr.fitToPage
    assert timetable.print_title_rows == "$1:$1"
    assert read_schedule(path) == schedule_of(ROWS)


def edit(path, **sheets):
    book = openpyxl.load_workbook(path)
    for name, (cell, value) in sheets.items():
        book[name][cell] = value
    book.save(path)


@pytest.mark.parametrize(
    "change", [{"Timetable": ("B2", "8 – 12")}, {"Windows": ("D2", dt.time(12))}]
)
def test_an_edit_to_either_sheet_is_read_back(plan, change):
    path = export(plan, "xlsx")
    edit(path, **change)
    edited = ROWS ^ {("02129", "Mon", "08:00", "11:00"), ("02129", "Mon", "08:00", "12:00")}
    assert read_schedule(path) == schedule_of(edited)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"Timetable": ("B2", "09:00-12:00"), "Windows": ("D2", "13:00")}, "disagree"),
        ({"Timetable": ("B2", "morning")}, "row 2: Mon is 'morning'"),
        ({"Windows": ("D2", "later")}, "row 2: end is 'later'"),
    ],
)
def test_an_unclear_edit_is_refused(plan, change, message):
    path = export(plan, "xlsx")
    edit(path, **change)
    with pytest.raises(ValueError, match=message):
        read_schedule(path)


def test_one_pm_after_a_window_is_for_both_its_ends(plan):
    path = export(plan, "xlsx")
    edit(path, Timetable=("B2", "1:00-4:00 PM"))
    assert str(read_schedule(path).windows["02129"][0]) == "Mon 13:00-16:00"


def test_the_timetable_saved_as_csv_is_read_back(plan):
    sheet = openpyxl.load_workbook(export(plan, "xlsx")).active
    with (plan / "saved.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";").writerows(sheet.values)
    assert read_schedule(plan / "saved.csv") == schedule_of(ROWS)


def test_field_case_17_a_calendar_gives_back_the_schedule(plan):
    path = export(plan, "ics")
    assert all(len(line) <= 75 for line in path.read_bytes().split(b"\r\n"))
    found, today = set(), dt.date.today()
    for event in events(path):
        start, end = event.start, event.end
        assert start.tzinfo is None
        assert event["rrule"]["freq"] == ["WEEKLY"]
        assert 1 <= (start.date() - today).days - start.weekday() <= 7
        zone = event["summary"].removeprefix("Deliveries: ")
        found.add((zone, f"{start:%a}", f"{start:%H:%M}", f"{end:%H:%M}".replace("00:00", "24:00")))
    assert found == ROWS


def test_a_calendar_keeps_local_times_over_a_clock_change(plan):
    path = export(plan, "ics", "--first-date", "2027-03-03", "--time-zone", "America/Chicago")
    event = events(path)[0]
    # The file's own rules, and not this computer's, say when the clocks change.
    rules = icalendar.Calendar.from_ical(path.read_bytes()).walk("VTIMEZONE")[0]
    (plan / "rules.ics").write_bytes(rules.to_ical())
    chicago = tz.tzical(str(plan / "rules.ics")).get(event["dtstart"].params["TZID"])
    first = event.start.replace(tzinfo=chicago)
    weeks = rrule.rrulestr(event["rrule"].to_ical().decode(), dtstart=first)[:40]
    assert {f"{week:%a %H:%M}" for week in weeks} == {"Mon 08:00"}
    in_utc = [f"{weeks[n].astimezone(dt.UTC):%m-%d %H}" for n in (0, 1, 35)]
    assert in_utc == ["03-08 14", "03-15 13", "11-08 14"]


def test_ids_outlast_a_change_of_hours_and_dates(plan):
    before = {event["uid"] for event in events(export(plan, "ics"))}
    moved = schedule_of((zone, day, "06:00", "07:00") for zone, day, *_ in ROWS)
    (plan / "schedule.csv").write_text(schedule_csv(moved), encoding="utf-8")
    after = events(export(plan, "ics", "--first-date", "2030-01-01", "--overwrite"))
    assert {event["uid"] for event in after} == before
    assert len(before) == len(ROWS)


def test_a_changed_calendar_has_a_higher_sequence(plan):
    def sequence(*flags):
        [number] = {event["sequence"] for event in events(export(plan, "ics", *flags))}
        return number

    first = sequence()
    assert sequence() == first
    (plan / "schedule.csv").write_text("zone,day,start,end\n02129,Mon,06:00,07:00")
    second = sequence("--overwrite")
    assert first < second < sequence("--overwrite", "--time-zone", "Europe/Paris") < 2**31


def test_a_later_export_to_another_folder_has_a_higher_sequence(plan):
    def seconds():
        return (dt.datetime.now(dt.UTC) - dt.datetime(2025, 1, 1, tzinfo=dt.UTC)).total_seconds()

    assert int(seconds()) <= events(export(plan, "ics"))[0]["sequence"] <= seconds()


def test_one_file_that_cannot_be_replaced_leaves_all_the_old_ones(plan, capsys):
    before = export(plan, "ics").read_bytes()
    (plan / "schedule.json").mkdir()
    names = set(plan.iterdir())
    assert run(["export", plan, "--first-date", "2030-01-01", "--overwrite"]) == 2
    assert "Cannot replace" in capsys.readouterr().err
    assert (set(plan.iterdir()), (plan / "schedule.ics").read_bytes()) == (names, before)


def test_geojson_follows_rfc_7946(plan):
    collection = json.loads(export(plan, "geojson").read_text())
    features = {feature["properties"]["zone"]: feature for feature in collection["features"]}
    assert len(collection["features"]) == 5
    assert ROWS == {  # noqa: SIM300
        (zone, *window.values())
        for zone, feature in features.items()
        for window in feature["properties"]["windows"]
    }
    rings = [CLOCKWISE[::-1], ANTICLOCKWISE_HOLE[::-1]]
    assert features["02129"]["geometry"] == {"type": "Polygon", "coordinates": rings}
    assert features["NA"]["geometry"] == {"type": "Point", "coordinates": [-71.25, 42.5]}


def test_geojson_says_when_outlines_are_gone_or_places_are_not_on_earth(plan, capsys):
    (plan / "zones.geojson").unlink()
    first = json.loads(export(plan, "geojson").read_text())["features"][0]
    assert first["geometry"]["type"] == "Point"
    assert "zones.geojson is gone" in capsys.readouterr().err
    write_summary(plan, geographic=False)
    first = json.loads(export(plan, "geojson", "--overwrite").read_text())["features"][0]
    assert (first["geometry"], first["properties"]["x"]) == (None, 42.5)
    assert "no geometry" in capsys.readouterr().err


def test_json_keeps_to_its_schema_and_holds_no_markup(plan, root):
    text = export(plan, "json").read_text()
    content, schema = json.loads(text), json.loads((root / "docs/schedule.schema.json").read_text())
    jsonschema.validate(content, schema)
    assert {(zone, *w.values()) for zone, own in content["zones"].items() for w in own} == ROWS
    assert "<" not in text
    content["zones"]["NA"][0]["start"] = "8:00"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content, schema)


def test_exporting_again_never_replaces_an_edit(plan, capsys):
    assert run(["export", plan]) == 0
    assert run(["export", plan]) == 0
    edit(plan / "schedule.xlsx", Windows=("D2", "12:00"))
    edited = (plan / "schedule.xlsx").read_bytes()
    assert run(["export", plan]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert (plan / "schedule.xlsx").read_bytes() == edited
    assert run(["export", plan / "schedule.xlsx", "--to", "json", "--out", plan / "new"]) == 0
    assert (
        json.loads((plan / "new/schedule.json").read_text())["zones"]["02129"][0]["end"] == "12:00"
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--to", "xlsx,pdf"], "one or more of xlsx,ics,geojson,json"),
        (["--time-zone", "Chicago"], "such as America/Chicago"),
        (["--time-zone", "America"], "such as America/Chicago"),
        (["--first-date", "9999-12-31"], "--first-date"),
        (["--outlines", "nowhere.geojson"], "nowhere.geojson"),
    ],
)
def test_bad_flags_write_nothing(plan, capsys, flags, message):
    assert run(["export", plan, *flags]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in plan.glob("schedule.*")] == ["schedule.csv"]


def test_a_folder_with_no_schedule(tmp_path, capsys):
    assert run(["export", tmp_path]) == 2
    assert "Name the folder of a plan" in capsys.readouterr().err
