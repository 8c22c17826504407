import datetime as dt

import openpyxl
import pandas as pd
import pytest

from planner.io.schedules.schedule_file import read_schedule, schedule_csv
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
        ("a,Tue,22:00,02:00", "the window Tue 22:00-26:00 of zone a crosses midnight"),
        ("a,Tue,22:00,26:00", "the window Tue 22:00-26:00 of zone a crosses midnight"),
        ("a,Mon,11:00,14:00", "zone a has both Mon 09:00-12:00 and Mon 11:00-14:00, which overlap"),
        ("a,Someday,09:00,12:00", "'Someday' is not a day"),
        ("a,Tue,09:00,", "end is empty"),
    ],
)
def test_field_case_4_a_bad_window_is_named(tmp_path, row, message):
    (path := tmp_path / "s.csv").write_text(f"zone,day,start,end\na,Mon,09:00,12:00\n{row}\n")
    with pytest.raises(InputError, match=f"s.csv, row 3: {message}"):
        read_schedule(path, closes=18 * 60)


def test_several_windows_a_day_come_in_order_and_a_repeated_row_counts_once():
    rows = [("Tue", 17, 20), ("Tue", 11, 14), ("Mon", 17, 20), ("Tue", 8, 11), ("Tue", 11, 14)]
    frame = pd.DataFrame(rows, columns=["day", "start", "end"]).assign(zone="a")
    assert schedule_csv(read_schedule(frame)).splitlines()[1:] == [
        "a,Mon,17:00,20:00",
        "a,Tue,08:00,11:00",
        "a,Tue,11:00,14:00",
        "a,Tue,17:00,20:00",
    ]


def test_a_day_holds_24_windows(tmp_path):
    rows = [f"a,Mon,{hour:02d}:00,{hour:02d}:30" for hour in range(24)]
    (path := tmp_path / "s.csv").write_text(text := "\n".join(["zone,day,start,end", *rows]))
    assert len(read_schedule(path).windows["a"]) == 24
    path.write_text(text + "\na,Mon,23:30,24:00")
    with pytest.raises(InputError, match=r"row 26: zone a has 25 .* on Mon, .*limit of 24"):
        read_schedule(path)


@pytest.mark.parametrize(
    "cell", ["08:00-11:00, 17:00-20:00", "17-20; 8-11", "8-11\n17-20", "8 to 11 am and 5-8 pm"]
)
def test_a_timetables_cell_may_hold_several_windows(tmp_path, cell):
    (path := tmp_path / "s.csv").write_text(f'Zone,Mon,Tue\na,"{cell}",\n')
    assert list(map(str, read_schedule(path).windows["a"])) == [
        "Mon 08:00-11:00",
        "Mon 17:00-20:00",
    ]


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("8-11, 10-13", "zone b has both .* overlap"),
        ("8-11, late", "Tue is '8-11, late'"),
        ("9-12am", "Tue is '9-12am'"),
    ],
)
def test_a_timetables_bad_cell_names_its_row(tmp_path, cell, message):
    (path := tmp_path / "s.csv").write_text(f'Zone,Mon,Tue\na,"8-11, 11-14",\nb,,"{cell}"\n')
    with pytest.raises(InputError, match=f"s.csv, row 3: {message}"):
        read_schedule(path)


@pytest.mark.parametrize(
    "layout", ["zone,day,start,end,{}\na,Wed,8,14,{}", "zone,Wed,{}\na,8-14,{}"]
)
@pytest.mark.parametrize(
    ("header", "thing"),
    [
        ("Frequency", "a week"),
        ("Valid until", "a date"),
        ("Active", "a switch"),
        ("Max orders", "a limit"),
    ],
)
def test_a_column_that_would_decide_something_is_named(tmp_path, caplog, layout, header, thing):
    (path := tmp_path / "s.csv").write_text(layout.format(f"Note,{header}", "late,1"))
    assert read_schedule(path).windows == {"a": (Window("Wed", 480, 840),)}
    [note] = caplog.messages
    assert note.startswith(f"s.csv: {header!r} looks like {thing}, and is not read.")
