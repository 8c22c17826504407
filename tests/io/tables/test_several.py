import json

import numpy as np
import pandas as pd
import pytest

from planner.io.config.load import config_yaml, load_config
from planner.io.runs.disk import sha256
from planner.io.runs.run import OpenRun
from planner.io.tables import Column, Reading, read_table, table_source
from planner.model.errors import InputError

COLUMNS = [Column("date", "date"), Column("zone"), Column("size", "number", required=False)]
HEADER = "date,zone,size\n"
ONE = HEADER + "2024-06-03,a,1\n"
CONFIG = 'depot: {x: 0, y: 0, opens: "08:00", closes: "16:00"}\nfleet: {vehicles: 1}\n'


@pytest.fixture
def folder(tmp_path):
    def fill(files):
        for name, text in files.items():
            (path := tmp_path / "in [1]" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return tmp_path / "in [1]"

    return fill


def days(table):
    return [day[5:10] for day in table["date"].astype(str)]


def test_a_folder_a_glob_and_a_list_are_one_table(folder):
    path = folder({"a.csv": ONE, "b.tsv": "Size\tNote\tPost Code\tDate\n2\tx\tb\t2024-06-04\n"})
    pd.DataFrame({"zone": ["c"], "date": ["2024-06-05"], "size": [3]}).to_parquet(path / "c.pq")
    for given in (path, path / "*", sorted(path.iterdir()), [path, path / "a.csv"]):
        table = read_table(table_source(given), COLUMNS)
        assert (days(table), table["size"].tolist()) == (["06-03", "06-04", "06-05"], [1, 2, 3])
        assert (table.file_number.tolist(), table.unread, table.notes) == ([0, 1, 2], ("Note",), ())


def test_rows_keep_their_names_when_taken(folder):
    frame = pd.DataFrame({"date": "2024-06-04", "zone": ["b", "c"], "size": 1}, index=[7, 8])
    table = read_table(table_source([folder({"a.csv": ONE}), frame], "orders"), COLUMNS)
    taken = table.take([2, 0])
    assert taken["zone"].tolist() == ["c", "a"]
    assert taken.row_name(0) == "3 (index 8) of orders[1] (DataFrame)"
    assert str(taken.error(1, "Bad.")).endswith("a.csv, row 2: Bad.")
    assert len(table.take([])) == 0 and len(table.take(table["zone"] != "a")) == 2


def test_one_file_settles_the_doubts_of_another(folder):
    path = folder({"a.csv": "date;zone;size\n06/04/2024;a;1.250\n"})
    with pytest.raises(InputError, match=r"a\.csv.*day or the month"):
        read_table(path, COLUMNS)
    folder({"b.csv": "Size;Date;Zone\n2,5;06/25/2024;b\n"})
    table = read_table(path, COLUMNS)
    assert (days(table), table["size"].tolist()) == (["06-04", "06-25"], [1250, 2.5])


def test_files_that_show_their_own_habits_keep_them(folder):
    european = "date;zone;size\n25/06/2024;a;2,5\n01/07/2024;a;1,250\n"
    american = "date;zone;size\n06/26/2024;a;2.5\n07/02/2024;a;1,250\n"
    table = read_table(folder({"a.csv": european, "b.csv": american}), COLUMNS)
    assert days(table) == ["06-25", "07-01", "06-26", "07-02"]
    assert table["size"].tolist() == [2.5, 1.25, 2.5, 1250]
    with pytest.raises(InputError, match=r"c\.csv.*day or the month"):
        read_table(folder({"c.csv": HEADER + "03/04/2024,a,1\n"}), COLUMNS)


def test_what_is_passed_over_is_named_unless_it_is_clutter_or_ours(folder):
    summary = json.dumps({"versions": {"slot-planner": "1"}, "outputs": ["routes.csv"]})
    quiet = dict.fromkeys((".a.csv", "~$a.xlsx", "config.yaml", "routes.csv", "runs/1/a.csv"), ONE)
    named = {"a.pdf": "", "old/a.csv": ONE, "b.csv": "", "c.csv": HEADER, "d.csv": "sku,price\n1,2"}
    table = read_table(folder({"a.csv": ONE, "summary.json": summary} | quiet | named), COLUMNS)
    assert len(table) == 1
    listed = [note.rsplit(": ", 1)[1] for note in table.notes]
    assert listed == ["a.pdf, old.", "d.csv.", "b.csv, c.csv."]


def test_a_missing_column_is_an_error_or_a_warning(folder):
    table = read_table(folder({"a.csv": "date,zone\n2024-06-03,a\n", "b.csv": ONE}), COLUMNS)
    np.testing.assert_equal(table["size"], [np.nan, 1])
    assert "'size'" in table.notes[0] and "a.csv" in table.notes[0]
    with pytest.raises(InputError, match=r"c\.csv: there is no 'date' column"):
        read_table(folder({"c.csv": "when,zone,size\n2024-06-03,a,1\n"}), COLUMNS)


def test_a_named_header_must_be_in_some_file(folder):
    path = folder({"a.csv": ONE, "b.csv": ONE.replace("zone", "Patch")})
    assert len(read_table(path, COLUMNS, reading=Reading({"zone": "Patch"}))) == 2
    with pytest.raises(InputError, match="no file has a 'Mass' column"):
        read_table(path, COLUMNS, reading=Reading({"zone": "Patch", "size": "Mass"}))


def test_many_files_give_one_warning(folder):
    files = {f"{n}.csv": ONE + "2024-06-04,a,1\n" * n + "Total,,9\n" for n in range(30)}
    [note] = read_table(folder(files), COLUMNS).notes
    assert "a row of totals" in note and "Likewise in 1.csv" in note


def test_nothing_to_read_is_refused(folder):
    path = folder({"june/a.csv": ONE})
    for given, message in (
        (path, r"no table in it.*\*\*"),
        (path / "*.csv", "no file matches"),
        ([path / "june/a.csv", path / "b.csv"], r"b\.csv: there is no such file"),
        ([], "empty list"),
    ):
        with pytest.raises(InputError, match=message):
            read_table(table_source(given), COLUMNS)
    assert len(read_table(path / "**" / "*.csv", COLUMNS)) == 1


@pytest.mark.parametrize("orders", ["days", "days/*.csv", "[days/a.csv, days/b.csv]"])
def test_a_config_names_several_files_and_is_written_back(folder, tmp_path, monkeypatch, orders):
    config = f"{CONFIG}demand: {{orders: {orders}}}"
    path = folder({"days/a.csv": ONE, "days/b.csv": ONE, "config.yaml": config})
    (resolved := tmp_path / "again.yaml").write_text(config_yaml(load_config(path / "config.yaml")))
    (bare := tmp_path / "bare.yaml").write_text(CONFIG)
    monkeypatch.chdir(path)
    for config in (load_config(resolved), load_config(bare, {"demand.orders": orders})):
        assert config.demand.orders.files == (path / "days/a.csv", path / "days/b.csv")


def test_a_run_records_each_file_and_notices_a_change(folder):
    def recorded(files):
        run, source = OpenRun("plan", None, 0), table_source(folder(files))
        run.record_inputs(source)
        assert run.inputs == {str(file): sha256(file) for file in source.files}
        return run.hash_of(source)

    one = recorded({"a.csv": ONE})
    assert one == sha256(folder({}) / "a.csv") == recorded({".hidden": ""})
    assert len({one, recorded({"b.csv": ONE}), recorded({"b.csv": ONE * 2})}) == 3
