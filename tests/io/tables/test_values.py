import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.io.tables import Column, Reading, csv_text, read_table
from planner.model.errors import InputError


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("values") / "cells.csv"

    def read(kind, *cells, name="value", header=None, **reading):
        path.write_text("\n".join([f"n\t{header or name}", *(f"1\t{c}" for c in cells)]), "utf-8")
        columns = [Column("n"), Column(name, kind)]
        return read_table(path, columns, reading=Reading(key="demand", **reading))[name].tolist()

    return read


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.000-05:00",
        "%Y-%m-%dT%H:%M:%SZ",
        "%d/%m/%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%y, %H:%M:%S",
        "%Y/%m/%d %H:%M:%S",
        "%Y%m%d %H:%M:%S",
        "%d-%b-%y %H:%M:%S",
        "%A, %B %d, %Y %I:%M:%S%p",
        "%a %b %d %H:%M:%S %Y",
    ],
)
@given(st.lists(st.datetimes(dt.datetime(2000, 1, 1), dt.datetime(2060, 1, 1)), max_size=1))
def test_dates_read_back_from_strftime(read, form, dates):
    dates = [d.replace(microsecond=0) for d in [*dates, dt.datetime(2024, 1, 31, 12, 5)]]
    assert read("date", *(date.strftime(form) for date in dates)) == dates


@pytest.mark.parametrize("cell", ["45322", "1706659200", "31. Januar 2024", "mardi 31 janv. 2024"])
def test_other_spellings_of_a_date(read, cell):
    assert read("date", cell) == [dt.datetime(2024, 1, 31)]


def test_two_digit_years_may_come_first(read):
    days = range(1, 29)
    assert read("date", *(f"24-03-{d:02d}" for d in days)) == [
        dt.datetime(2024, 3, d) for d in days
    ]


def test_doubtful_dates_name_the_key_that_settles_them(read):
    with pytest.raises(InputError, match=r"03/04/2024 could have.*demand\.date_order"):
        read("date", "03/04/2024", "05/04/2024")
    with pytest.raises(InputError, match=r"13/04/2024 has the day first, but 04/13/2024"):
        read("date", "13/04/2024", "04/13/2024")
    assert read("date", "03/04/2024", date_order="dmy") == [dt.datetime(2024, 4, 3)]
    assert read("date", "03/04/2024", date_order="mdy") == [dt.datetime(2024, 3, 4)]


@pytest.mark.parametrize(
    "cell", ["-1234.5", "−1234,5", "(1,234.5)", "1.234,5-", "-1\xa0234,5", "-1'234.5", "-1.2345E3"]
)
def test_spellings_of_a_number(read, cell):
    assert read("number", cell) == [-1234.5]


def test_other_cells_settle_a_doubtful_mark(read):
    assert read("number", "1,234", "2.5") == [1234, 2.5]
    assert read("number", "1,234", "2,5") == [1.234, 2.5]
    assert read("number", "1.234", "2,5") == [1234, 2.5]
    assert read("number", "1.234", "7") == [1.234, 7]
    with pytest.raises(InputError, match=r"row 3.*1,234.*demand\.decimal"):
        read("number", "7", "1,234")
    assert read("number", "7", "1,234", decimal=",") == [7, 1.234]


def test_a_point_that_may_mark_thousands_is_doubted(read, caplog):
    assert read("number", "30.000", "2.5") == read("number", "30.000", "2.5", decimal=".")
    assert not caplog.text
    assert read("number", "900", "30.000") == [900, 30]
    assert "'30.000', the point was taken to mark decimals" in caplog.text


def test_degrees_never_have_thousands(read):
    cells = ["-87,675", "87.675° W", "87°40'30\"W"]
    assert read("number", *cells, name="lon") == pytest.approx([-87.675] * 3)


@pytest.mark.parametrize(
    "cell", ["20:30", "8:30 PM", "8.30pm", "20h30", "20:30:00", "2024-01-31 20:30:00", "1230"]
)
def test_spellings_of_a_time(read, cell):
    assert read("time", cell) == [20 * 60 + 30]


def test_plain_numbers_as_times(read):
    assert read("time", "12am", "12 pm", "24:00", "9") == [0, 720, 1440, 9]
    assert read("time", "0.375", "0.5") == read("time", "0900", "1200") == [540, 720]
    assert read("clock", "9", "9.30", "12.0") == [540, 570, 720]


@pytest.mark.parametrize("cell", ["90", "90 min", "1.5h", "1h30", "1:30", "01:30:00", "PT1H30M"])
def test_spellings_of_a_duration(read, cell):
    assert read("duration", cell) == [90]


@pytest.mark.parametrize(
    ("header", "minutes"), [("Service (h)", 180), ("service_seconds", 0.05), ("Service Time", 3)]
)
def test_a_header_can_give_the_unit_of_a_duration(read, header, minutes):
    assert read("duration", "3", name="service", header=header) == [pytest.approx(minutes)]


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        *(("number", cell) for cell in ("inf", "1e999", "about 3", "1.2.3", "#DIV/0!", "nan")),
        *(("date", cell) for cell in ("2024-02-30", "March 2024", "7", "2024")),
        ("time", "8:75"),
        ("clock", "600"),
        ("duration", "3 weeks"),
    ],
)
def test_nonsense_is_refused_by_row(read, kind, cell):
    with pytest.raises(InputError, match=r"cells\.csv, row 2: value is"):
        read(kind, cell)


@given(st.lists(st.text("=+-@'\",;\t\n1a<é ", min_size=1).map(str.strip).filter(bool), min_size=1))
def test_written_text_reads_back_unchanged(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_text(csv_text({"zone": names, "size": [-1.5] * len(names)}), "utf-8")
    table = read_table(path, [Column("zone"), Column("size", "number")])
    assert table["zone"].tolist() == names
    assert set(table["size"]) == {-1.5}


def test_ids_that_became_decimals_are_whole_again(read):
    assert read("text", "17.0", "100.0", name="order_id") == ["17", "100"]
    assert read("text", "17.0", "17.1", name="order_id") == ["17.0", "17.1"]


def test_text_is_guarded_and_numbers_are_not():
    columns = {"zone": ["=1+1", "@a", "-2"], "x": [-1.5, float("nan"), None]}
    assert csv_text(columns) == "zone,x\n'=1+1,-1.5\n'@a,\n-2,\n"
