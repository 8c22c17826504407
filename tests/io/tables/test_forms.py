"""One table, saved in many ways, must give the same values."""

import datetime as dt

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from planner.io.tables import Column, Reading, read_cells, read_table
from planner.model.errors import InputError

COLUMNS = [
    Column("date", "date"),
    Column("zone"),
    Column("lon", "number"),
    Column("size", "number"),
]
CLEAN = (
    "date,zone,lon,size\n"
    "2024-03-04,02129,-71.063,1200.5\n"
    "2024-03-15,Süd,-71.105,3\n"
    "2024-03-16,NA,-71.115,0.25\n"
)
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
DATES = [dt.datetime(2024, 3, day) for day in (4, 15, 16)]
VALUES = {
    "date": DATES,
    "zone": ["02129", "Süd", "NA"],
    "lon": [-71.063, -71.105, -71.115],
    "size": [1200.5, 3, 0.25],
}
TEXTS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1200,5", "1.200,5"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "spaces": CLEAN.replace(",", " , "),
    "separator line": "sep=;\n" + EUROPEAN,
    "titles": "Orders, March; all depots\nDate:,2024-04-01\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n \n"),
    "units": f"{HEADER}\n,,deg,m3\n{BODY}",
    "totals": CLEAN + "Total,,,1203.75\n",
    "header again": CLEAN.replace("2024-03-16", HEADER + "\n2024-03-16"),
    "usual names": "Created Date,Post Code,LNG,Size (kg)\n" + BODY,
    "more usual names": "createddate,zip,Delivery_Longitude,SIZE\n" + BODY,
    "wrapped header": '"Order\nDate",zone,lon,size\n' + BODY,
    "quotes after spaces": CLEAN.replace("NA", ' "NA"'),
    "extra column": CLEAN.replace("\n", ',"1 High St,\nTown"\n'),
    "trailing separator": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "decomposed accent": CLEAN.replace("ü", "u\u0308"),
    "kept zeros": CLEAN.replace("02129", '="02129"'),
}


def values(path, **options):
    table = read_table(path, COLUMNS, **options)
    return {name: table[name].tolist() for name in VALUES}


def saved(folder, text, encoding="utf-8"):
    path = folder / "orders.csv"
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("form", TEXTS)
def test_a_form_of_text_reads_as_the_clean_one(tmp_path, form):
    assert values(saved(tmp_path, TEXTS[form])) == VALUES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert values(saved(tmp_path, CLEAN, encoding)) == VALUES


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Центральный район"), ("cp932", "さいたま市中央区"), ("cp1252", "Völklingen-Süd")],
)
def test_a_guessed_code_page_is_noted_with_its_key(tmp_path, encoding, name):
    path = saved(tmp_path, CLEAN.replace("Süd", name), encoding)
    table = read_table(path, COLUMNS, reading=Reading(key="demand"))
    assert table["zone"][1] == name
    assert "demand.encoding" in table.notes[0]


def test_a_stated_encoding_is_used_without_a_note(tmp_path):
    path = saved(tmp_path, CLEAN.replace("Süd", "Łódź"), "cp1250")
    table = read_table(path, COLUMNS, reading=Reading(encoding="cp1250"))
    assert (table["zone"][1], table.notes) == ("Łódź", ())


def test_a_workbook_with_a_cover_sheet_a_title_and_shown_zeros(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this export"])
    sheet = book.create_sheet("Data")
    for row in [["Orders"], [], list(VALUES), *zip(*VALUES.values(), strict=True)]:
        sheet.append(row)
    sheet["B4"], sheet["B4"].number_format = 2129, "00000"
    book.save(path := tmp_path / "misnamed.csv")
    assert values(path) == VALUES
    assert read_table(path, COLUMNS).rows.tolist() == [4, 5, 6]
    with pytest.raises(InputError, match="Sheet, Data"):
        values(path, reading=Reading(sheet="Orders"))


def test_parquet_keeps_local_dates_and_whole_ids(tmp_path):
    dates = pa.array([d + dt.timedelta(hours=5) for d in DATES], pa.timestamp("ns", "-05:00"))
    extra = {"date": dates, "id": [101001240760.0, np.nan, None]}
    pq.write_table(pa.table(VALUES | extra), path := tmp_path / "orders.parquet")
    assert values(path) == VALUES
    ids = read_table(path, [Column("order_id", blank=True)])["order_id"]
    assert ids.tolist() == ["101001240760", "", ""]


def test_it_says_which_date_column_it_took_and_can_be_told(tmp_path):
    text = "Closed Date,Created Date,Delivery Date\n2024-03-09,2024-03-04,\n"
    path, date = saved(tmp_path, text), COLUMNS[:1]
    table = read_table(path, date, reading=Reading(key="demand"))
    assert table["date"].tolist() == DATES[:1]
    assert "took 'Created Date'" in table.notes[0]
    assert "demand.columns.date" in table.notes[0]
    table = read_table(path, date, reading=Reading({"date": "closed date"}))
    assert (table["date"].tolist(), table.notes) == ([dt.datetime(2024, 3, 9)], ())


def test_a_grid_of_unknown_columns(tmp_path):
    path = saved(tmp_path, "Minutes by road\n\n;a;b\na;0;1,5\nb;2,5;0\n")
    rows = [["", "a", "b"], ["a", "0", "1,5"], ["b", "2,5", "0"]]
    assert read_cells(path) == (rows, [3, 4, 5])
