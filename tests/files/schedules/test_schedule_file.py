import datetime as dt

import openpyxl
import pytest

from planner.files.schedules.schedule_file import read_schedule, schedule_csv
from planner.model.errors import InputError
from planner.model.schedule import Schedule, Window

SCHEDULE = Schedule(
    {
        "02129": (Window("Mon", 540, 720), Window("Thu", 1260, 1440)),
        "T5A": (Window("Tue", 810, 990),),
    }
)


def test_field_case_17_odd_names_stay_text_and_read_back(tmp_path):
    names = ["=1+1", "<b>North</b>", "NA", "-x", 'a,"b"']
    schedule = Schedule({name: (Window("Mon", 540, 720),) for name in names})
    (tmp_path / "schedule.csv").write_text(text := schedule_csv(schedule))
    assert not any(line.lstrip('"').startswith(("=", "-")) for line in text.splitlines())
    assert read_schedule(tmp_path) == schedule


def test_a_schedule_saved_again_by_a_spreadsheet(tmp_path):
    (path := tmp_path / "edited.csv").write_text(
        "Postcode;Weekday;From;To;Note\n"
        "2129;THURS;9:00:00 PM;12:00:00 AM;late\n"
        "2129;monday;9;12.00;\n"
        "t5a;Tue.;1:30 pm;16:30:00;\n"
    )
    assert read_schedule(path, ["02129", "T5A", "other"]) == SCHEDULE


def test_a_workbook_with_real_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["zone", "day", "start", "end"])
    book.active.append([2129, "Mon", dt.time(9), dt.time(12)])
    book.active.append([2129, "Thu", dt.time(21), dt.timedelta(hours=24)])
    book.active.append(["T5A", "Tue", dt.time(13, 29, 59, 999000), "16:30"])
    book.save(path := tmp_path / "schedule.xlsx")
    assert read_schedule(path, SCHEDULE.windows) == SCHEDULE


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,Tue,22:00,02:00", "the window Tue 22:00-02:00 of zone a crosses midnight"),
        ("a,Tue,22:00,26:00", "the window Tue 22:00-26:00 of zone a crosses midnight"),
        ("a,Mon,13:00,16:00", "zone a has both Mon 09:00-12:00 and Mon 13:00-16:00"),
        ("a,Someday,09:00,12:00", "'Someday' is not a day"),
        ("a,Tue,09:00,", "end is empty"),
    ],
)
def test_field_case_4_a_bad_window_is_named(tmp_path, row, message):
    (path := tmp_path / "s.csv").write_text(f"zone,day,start,end\na,Mon,09:00,12:00\n{row}\n")
    with pytest.raises(InputError, match=f"s.csv, row 3: {message}"):
        read_schedule(path)
