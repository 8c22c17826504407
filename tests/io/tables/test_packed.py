"""Archives, the workbooks that are not xlsx, and ids that are bytes."""

import gzip
import tempfile
import uuid
import zipfile
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from planner.io.tables import Column, read_cells, read_table
from planner.model.errors import InputError

COLUMNS = [Column("date", "date"), Column("zone"), Column("size", "number")]
TEXT = b"date,zone,size\n2024-06-03,a,1.5\n2024-06-04,60601,2\n"
XLS = Path(__file__).with_name("orders.xls")


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def ods(path):
    def row(*cells):
        return f"<table:table-row><table:table-cell/>{''.join(cells)}</table:table-row>"

    def text(value):
        kind = 'office:value-type="string"'
        return f"<table:table-cell {kind}><text:p>{value}</text:p></table:table-cell>"

    def typed(kind, value):
        key = "value" if kind == "float" else f"{kind}-value"
        return f'<table:table-cell office:value-type="{kind}" office:{key}="{value}"/>'

    start = typed("time", "PT08H30M00S")
    rows = [
        row() * 2,
        row(*map(text, ("date", "zone", "size", "start"))),
        row(typed("date", "2024-06-03"), text("a"), typed("float", 1.5), start),
        row(typed("date", "2024-06-04"), typed("float", 60601), typed("float", 2), start),
    ]
    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
        f'<table:table table:name="Orders">{"".join(rows)}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(path, {"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def assert_as_plain(table):
    assert table["date"].astype("datetime64[D]").astype(str).tolist() == [
        "2024-06-03",
        "2024-06-04",
    ]
    assert (table["zone"].tolist(), table["size"].tolist()) == (["a", "60601"], [1.5, 2])


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_workbooks_keep_their_types_and_row_numbers(tmp_path, kind):
    path = XLS if kind == "xls" else ods(tmp_path / "orders.csv")
    table = read_table(path, [*COLUMNS, Column("start", "clock")])
    assert_as_plain(table)
    assert (table["start"].tolist(), table.rows.tolist()) == ([510, 510], [4, 5])


@pytest.mark.parametrize("content", [TEXT, XLS.read_bytes()], ids=["csv", "xls"])
def test_a_packed_table_reads_as_it_is_and_leaves_nothing(tmp_path, monkeypatch, content):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    (packed := tmp_path / "a.gz").write_bytes(gzip.compress(content))
    for path in (packed, zipped(tmp_path / "a.zip", {"../orders": content})):
        assert_as_plain(read_table(path, COLUMNS))
        assert len(read_cells(path)[0]) == 3
    assert not list(scratch.iterdir())


def test_the_tables_of_an_archive_are_one(tmp_path):
    members = {"b.csv": TEXT, "in/a.csv": TEXT, "__MACOSX/._b.csv": b"\0\5", "logo.png": b"\x89"}
    table = read_table(path := zipped(tmp_path / "all.zip", members), COLUMNS)
    assert table.file_number.tolist() == [0, 0, 1, 1]
    assert table.row_name(3) == "3 of all.zip/in/a.csv"
    assert len(table.notes) == 1 and "logo.png" in table.notes[0]
    with pytest.raises(InputError, match="several tables"):
        read_cells(path)
    with pytest.raises(InputError, match=r"all\.zip/b\.csv, row 2: size is 'x'"):
        read_table(zipped(path, {"a.csv": TEXT, "b.csv": TEXT.replace(b"1.5", b"x")}), COLUMNS)


def test_an_archive_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.io.tables.archive.MAX_ARCHIVE_BYTES", 10_000)
    (honest := tmp_path / "a.gz").write_bytes(gzip.compress(TEXT * 1000))
    # A file of two members states only the size of the last.
    (joined := tmp_path / "b.gz").write_bytes(honest.read_bytes() + gzip.compress(TEXT))
    in_all = zipped(tmp_path / "c.zip", {"a.csv": TEXT * 150, "b.csv": TEXT * 150})
    for path in (honest, joined, in_all):
        with pytest.raises(InputError, match="over the limit of 10,000"):
            read_table(path, COLUMNS)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.gz", gzip.compress(TEXT)[:-12], "damaged"),
        ("a.zip", b"PK\x03\x04cut short", "archive is damaged"),
        ("a.zip", b"PK\x05\x06" + bytes(18), "no table"),
        ("a.gz", gzip.compress(gzip.compress(TEXT)), "within an archive"),
        ("a.xls", XLS.read_bytes()[:1500], "damaged"),
    ],
    ids=["gz", "zip", "empty", "nested", "xls"],
)
def test_a_bad_file_is_refused(tmp_path, name, content, message):
    (path := tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        read_table(path, COLUMNS)


ID = uuid.UUID("ff3e4567-e89b-12d3-a456-426614174000")


@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        (pa.array([ID.bytes, None], pa.binary(16)), [str(ID), ""]),
        (pa.array([ID.bytes], pa.uuid()), [str(ID)]),
        (pa.array([b"A1", b"\xff\x01"]).dictionary_encode(), ["A1", "ff01"]),
        (pa.array([b"\0\1", b"\1\0"]), ["0001", "0100"]),
        (pa.array([b"A1"]), ["A1"]),
    ],
)
def test_ids_may_be_bytes(tmp_path, ids, expected):
    pq.write_table(pa.table({"id": ids, "n": [1] * len(ids)}), path := tmp_path / "a.parquet")
    for source in (path, pd.read_parquet(path)):
        assert read_table(source, [Column("id", blank=True)])["id"].tolist() == expected
