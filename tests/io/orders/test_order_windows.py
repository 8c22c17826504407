"""Orders' own windows, and their dates. All the data is generated."""

import math

import pytest

from planner.io.orders.slots import slot_ends, slot_start
from planner.model.clock import hhmm
from planner.model.errors import InputError

LONDON = {"time_zone": "Europe/London"}


def windows(rows):
    ends = zip(rows["earliest"], rows["latest"], strict=True)
    return ["-".join("" if math.isinf(end) else hhmm(end) for end in pair) for pair in ends]


def one(headers, *cells):
    rows = [f"A{number},51.5,-0.06,{cell}\n" for number, cell in enumerate(cells, 1)]
    return f"order_id,lat,lon,{headers}\n" + "".join(rows)


def test_slot_column(day):
    assert windows(day("slot-column")) == [
        "14:00-16:00",
        "09:00-11:00",
        "14:30-16:30",
        "10:00-12:00",
    ]


def test_after_before(day):
    assert windows(day("after-before")) == ["14:00-16:00", "09:00-11:00", "15:00-", "-10:00"]


def test_dated_windows(day):
    assert list(day("dated-windows", date="2026-03-03").index) == ["A1", "A3"]
    assert windows(day("dated-windows", date="2026-03-04")) == ["09:00-11:00"]
    with pytest.raises(InputError, match=r"2026-03-03, 2026-03-04\. Pick one with --date"):
        day("dated-windows")


def test_offset_windows(day):
    rows = day("offset-windows", LONDON)
    assert (windows(rows), rows.attrs["date"]) == (["11:00-12:00"] * 2, "2026-06-02")
    with pytest.raises(InputError, match=r"row 3: .*another offset.*Set time_zone"):
        day("offset-windows")


def test_unix_windows(day):
    assert windows(day("unix-windows", LONDON)) == ["09:00-11:00", "14:00-16:00"]
    assert windows(day("unix-windows", {"time_zone": "America/Bogota"}))[0] == "04:00-06:00"
    with pytest.raises(InputError, match=r"row 2: earliest is 1772528400, a Unix.*time_zone"):
        day("unix-windows")


@pytest.mark.parametrize(
    ("slot", "ends"),
    [
        ("2-4pm", ("14:00", "16:00")),
        ("11-1pm", ("11:00", "13:00")),
        ("11-1", ("11:00", "13:00")),
        ("12-2pm", ("12:00", "14:00")),
        ("2pm-4", ("14:00", "16:00")),
        ("10pm-12am", ("22:00", "24:00")),
        ("21-12am", ("21:00", "24:00")),
        ("9-12pm", ("09:00", "12:00")),
        ("22:00-00:00", ("22:00", "24:00")),
        ("0900-1130", ("09:00", "11:30")),
        ("9h30 à 11h", ("09:30", "11:00")),
        ("Between 9 and noon", ("09:00", "12:00")),
        ("before 12", ("", "12:00")),
        ("After 3pm", ("15:00", "")),
        ("not before 10", ("10:00", "")),
        ("Any time", ("", "")),
        ("2026-03-03 9-11", ("2026-03-03 09:00", "2026-03-03 11:00")),
        ("2026-03-03T09:00Z/2026-03-03T11:00Z", ("2026-03-03T09:00Z", "2026-03-03T11:00Z")),
        ("morning", None),
        ("9-11, 14-16", None),
        ("9-11 or 14-16", None),
    ],
)
def test_a_slots_ends(slot, ends):
    assert slot_ends(slot) == ends


@pytest.mark.parametrize(
    ("slot", "start"),
    [
        ("17:00", "17:00"),
        ("5 PM", "17:00"),
        ("Tue 8h30", "Tue 08:30"),
        ("2026-03-03T17:00:00Z", "2026-03-03 17:00:00Z"),
        ("2", None),
        ("3 Mar 2026", None),
        ("latest 17:00", None),
        ("09:00 or 17:00", None),
    ],
)
def test_a_slot_that_is_only_a_start(slot, start):
    assert slot_start(slot) == start


@pytest.mark.parametrize(
    ("headers", "cell", "keys", "date"),
    [
        ("Delivery Slot", "Tue 3 Mar 2026 9am-11am", {}, "2026-03-03"),
        ("Delivery Slot", "Tuesday 9-11", {}, None),
        ("When", "9-11", {"demand.columns.slot": "When"}, None),
        ("earliest (h),latest (h)", "9,11", {}, None),
        ("tw_start_seconds,tw_end_seconds", "32400,39600", {}, None),
        ("earliest,latest", "46084.375,46084.458333333", {}, "2026-03-03"),
        ("earliest,latest", "1899-12-30 09:00,1899-12-30 11:00", {}, None),
        ("earliest,latest", "03/04/2026 09:00,03/04/2026 11:00", {}, None),
        ("earliest,latest", "2026-06-02T09:00+02:00,2026-06-02T11:00+02:00", {}, "2026-06-02"),
        ("earliest,latest", "1.772.528.400,1 772 535 600", LONDON, "2026-03-03"),
        ("earliest,latest", "1772528400000,1772535600000", LONDON, "2026-03-03"),
        ("date,earliest,latest", "2026-06-02,08:00Z,10:00Z", LONDON, "2026-06-02"),
        ("date,earliest (UTC),latest (UTC)", "2026-06-02,08:00,10:00", LONDON, "2026-06-02"),
        ("Order Date,slot", "2026-02-27,2026-03-03 09:00-11:00", {}, "2026-03-03"),
    ],
)
def test_nine_to_eleven_in_many_forms(day, headers, cell, keys, date):
    rows = day(one(headers, cell), keys)
    assert (windows(rows), rows.attrs["date"]) == (["09:00-11:00"], date)


def test_a_window_may_end_at_the_next_midnight(day):
    rows = day(one("earliest,latest", "2026-03-03 17:00,2026-03-04 00:00"))
    assert rows["latest"].tolist() == [1440]


def test_a_bad_window_names_its_row_unless_the_order_is_cancelled(day):
    with pytest.raises(InputError, match=r"row 3: Slot is 'morning'\. Write one window"):
        day(one("Slot", "9-11", "morning"))
    with pytest.raises(InputError, match=r"row 2: latest is 'soon'\. Write a time of day"):
        day(one("latest", "soon"))
    assert len(day(one("Slot,Status", "9-11,paid", "morning,cancelled"))) == 1


@pytest.mark.parametrize("slot", ["9-12am", "9:30 to 12:00 AM", "Tue 9 - 12am", "before 12am"])
def test_a_slot_that_may_end_at_noon_or_at_midnight_is_named(day, history, slot):
    text = one("date,slot", "2026-03-03,22:00-00:00", "2026-03-03,10pm-12am", f"2026-03-03,{slot}")
    fault = f"slot is '{slot}'. It may end at noon or at midnight"
    with pytest.raises(InputError, match=f"row 4: {fault}"):
        day(text)
    table = history(text)
    assert table.get("latest", -1).tolist() == [1440, 1440, -1]
    assert f"row 4 without its window: {fault}" in table.notes[-1]


def test_windows_in_utc_are_doubted(day, caplog):
    day(one("earliest", "2026-06-02T09:00:00Z"))
    assert "in UTC" in caplog.text


def test_a_history_is_dated_by_its_windows_before_its_orders(history):
    table = history(one("Created at,slot", "2026-02-27,2026-03-03 9-11", "2026-02-28,"))
    assert table["date"].astype("M8[D]").astype(str).tolist() == ["2026-03-03", "2026-02-28"]
    assert str(table["ordered"][0]).startswith("2026-02-27")
    assert str(history("unix-windows")["date"][0]).startswith("2026-03-03")
    with pytest.raises(InputError, match="no 'date' column"):
        history("slot-column")


def test_a_historys_dates_are_those_of_the_time_zone(history):
    text = one("date", "2026-03-03T02:30:00Z", "2026-03-03 02:30")
    dates = history(text, {"time_zone": "America/Chicago"})["date"].astype(str).tolist()
    assert dates == ["2026-03-02T20:30:00", "2026-03-03T02:30:00"]


@pytest.mark.parametrize("cell", ["06-04 11:05", "4 Jun", "Jun 4 11:05"])
def test_dates_with_no_year(history, day, cell, caplog):
    fault = f"row 2: date is '{cell}', which has no year"
    with pytest.raises(InputError, match=fault):
        history(one("date", cell))
    with pytest.raises(InputError, match=fault):
        day(one("date", cell), date="2026-06-04")
    assert len(day(one("date", cell))) == 1
    assert fault in caplog.text


def test_an_unknown_time_zone_is_refused(day):
    with pytest.raises(InputError, match=r"time_zone.*'London' is not a time zone"):
        day("duration", {"time_zone": "London"})


def test_a_historys_headers_read_it_again_as_demand_columns(history):
    text = one("Created at,Time Slot,Cancelled at", "2026-02-27,2026-03-03 9-11,")
    first = history(text)
    again = history(text, {f"demand.columns.{key}": name for key, name in first.headers.items()})
    assert again.frame().equals(first.frame())
    assert str(again["date"][0]).startswith("2026-03-03")
