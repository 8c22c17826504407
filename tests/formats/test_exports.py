"""The first exports were made from v1/schedule.csv. Other software has come to rely on them."""

import datetime as dt
import json

import icalendar
import jsonschema
import pytest

from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.export.export import export_schedule


@pytest.fixture
def samples(root):
    return root / "tests" / "formats" / "v1"


def test_the_first_workbook_opens_whole(samples):
    assert read_schedule(samples / "export/schedule.xlsx") == read_schedule(
        samples / "schedule.csv"
    )


def test_the_first_json_keeps_to_the_schema(samples, root):
    jsonschema.validate(
        json.loads((samples / "export/schedule.json").read_text()),
        json.loads((root / "docs/schedule.schema.json").read_text()),
    )


def test_todays_exports_keep_the_first_ids_and_properties(samples, tmp_path):
    def content(folder):
        events = icalendar.Calendar.from_ical((folder / "schedule.ics").read_bytes()).walk("VEVENT")
        features = json.loads((folder / "schedule.geojson").read_text())["features"]
        return (
            [(event["uid"], event["summary"], event.start, event.end) for event in events],
            [feature["properties"] for feature in features],
            json.loads((folder / "schedule.json").read_text()),
        )

    (tmp_path / "schedule.csv").write_bytes((samples / "schedule.csv").read_bytes())
    export_schedule(tmp_path, first_date=dt.date(2027, 1, 4))
    assert content(tmp_path) == content(samples / "export")
