import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.io.tables import Column, Reading, read_table
from planner.model import limits
from planner.model.errors import InputError

COLUMNS = [Column("zone"), Column("size", "number", least=0)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"zone,size\n", "no rows"),
        (b"zone,sise\na,1\n", "no 'size' column. It has: zone, sise. Is it 'sise'"),
        (b"zone,size,size\na,1,2\n", "two columns are called 'size'"),
        (b"Title\n\nzone,size\na,1\n\nb,\n", "row 6: size is empty"),
        (b"zone,size\na,1\nb,-1\n", "row 3: size is -1"),
        (b"zone,size\na,1\nb,1,5\n", "row 3: it has more cells"),
        (b'zone,size,note\na,1,"big\nb,2,x\nc,3,y\n', "row 2: a quotation mark"),
        (b'zone,size,note\na,1,"big\nb,2,x\nc,3,6"\nd,4,z\n', "row 2: a quotation mark"),
        (b"\xd0\xcf\x11\xe0rest", "damaged, or has a password"),
        (b"PK\x03\x04cut short", "damaged"),
        (b"PAR1cut short", "Parquet"),
        (bytes(range(256)), "not a text file"),
        pytest.param(b"x" * (limits.MAX_LINE_BYTES + 1), "a line is over the limit", id="line"),
        pytest.param(b"a\n" * (limits.MAX_ROWS + 2), "rows is over the limit", id="rows"),
        pytest.param(b"a," * limits.MAX_COLUMNS, "columns is over the limit", id="columns"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, content, message):
    (path := tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(InputError, match=rf"bad\.csv.*{message}"):
        read_table(path, COLUMNS)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "none.csv", COLUMNS)
    with pytest.raises(InputError, match="no table in it"):
        read_table(tmp_path, COLUMNS)


def test_packed_files_are_measured_before_they_are_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.io.tables.workbook.MAX_WORKBOOK_BYTES", 10_000)
    with zipfile.ZipFile(path := tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 20_000)
    with pytest.raises(InputError, match="20,000 bytes unpacked is over the limit"):
        read_table(path, COLUMNS)
    pq.write_table(pa.table({"zone": pa.nulls(limits.MAX_ROWS + 1)}), path)
    with pytest.raises(InputError, match="rows is over the limit"):
        read_table(path, COLUMNS)


@given(st.lists(st.text('0123456789,.:/-"eTh \n\0²٣', max_size=12), min_size=5, max_size=5))
def test_a_lenient_reading_survives_any_cell(tmp_path_factory, cells):
    kinds = ["number", "date", "time", "clock", "duration"]
    path = tmp_path_factory.getbasetemp() / "any.csv"
    quoted = ['"' + cell.replace('"', '""') + '"' for cell in cells]
    path.write_text(f"n,{','.join(kinds)}\n1,{','.join(quoted)}\n", "utf-8")
    reading = Reading(date_order="dmy", decimal=".")
    table = read_table(path, [Column(k, k) for k in kinds], reading=reading, lenient=True)
    assert len(table) == 1
