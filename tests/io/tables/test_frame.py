"""A DataFrame goes through the one reader, and comes out as its file would."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from planner.io.roads.matrix import read_matrix
from planner.io.tables import Column, Frame, read_table, table_source
from planner.model.errors import InputError

NAN = np.nan
STAMPS = pd.to_datetime(["2025-01-06 23:30", None])
LOCAL = np.array(["2025-01-06T23:30", "NaT"], "datetime64[s]")


@pytest.mark.parametrize(
    ("kind", "cells", "expected"),
    [
        ("text", ["02129", "NA", "=1+1", None], ["02129", "NA", "=1+1", ""]),
        ("text", [17.0, NAN], ["17", ""]),
        ("text", pd.Categorical([7, None]), ["7", ""]),
        ("text", pd.array([2**60 + 1, None], "Int64"), [str(2**60 + 1), ""]),
        ("text", [np.int8(1), " a ", 2.0, pd.NA, [9.5, 11]], ["1", "a", "2", "", "9.5 11"]),
        ("number", [1.234, 0.1 + 0.2, 1e-7, 1e20, NAN], [1.234, 0.1 + 0.2, 1e-7, 1e20, NAN]),
        ("number", np.array([42.1], "float32"), [42.1]),
        ("number", pd.array([1.5, None], "Float64"), [1.5, NAN]),
        ("number", pd.array([1.5, None], "double[pyarrow]"), [1.5, NAN]),
        ("number", pd.arrays.SparseArray([1.5, NAN]), [1.5, NAN]),
        ("date", STAMPS.as_unit("ns"), LOCAL),
        ("date", STAMPS.tz_localize("America/Chicago"), LOCAL),
        ("date", pd.Categorical(STAMPS.tz_localize("Asia/Tokyo")), LOCAL),
        ("date", [dt.date(2025, 1, 6)], np.array(["2025-01-06"], "datetime64[s]")),
        ("time", STAMPS, [1410, NAN]),
        ("time", [dt.time(8, 30), None], [510, NAN]),
        ("clock", pd.to_timedelta(["8h30min", "24h"]), [510, 1440]),
        ("duration", pd.to_timedelta(["90s", "1.5s", "50h", None]), [1.5, 0.025, 3000, NAN]),
    ],
)
def test_typed_cells(kind, cells, expected):
    frame = pd.DataFrame({"key": "k", "value": cells})
    before = frame.copy()
    table = read_table(Frame(frame, "t"), [Column("key"), Column("value", kind, blank=True)])
    np.testing.assert_array_equal(table["value"], expected)
    pd.testing.assert_frame_equal(frame, before)


def test_an_error_names_the_index_of_a_filtered_frame():
    frame = pd.DataFrame({"size": [1, 2, -3]}, index=[40, 7, 19])
    with pytest.raises(InputError, match=r"^t \(DataFrame\), row 4 \(index 19\): size is -3\."):
        read_table(Frame(frame, "t"), [Column("size", "number", least=0)])


def test_a_named_index_is_a_column_and_empty_rows_are_passed_over():
    frame = pd.DataFrame({"order_id": ["a", None, "b"], "size": [1, NAN, 2]}).set_index("order_id")
    table = read_table(Frame(frame, "t"), [Column("order_id"), Column("size", "number")])
    assert list(table["order_id"]) == ["a", "b"]
    assert table.row_name(1) == "4 (index 'b')"


def test_a_square_matrix_has_its_places_in_the_index():
    places = ["depot", 1, 2]
    square = pd.DataFrame([[0, 1, 2], [3, 0, 4], [5, 6, 0]], places, places)
    minutes, _ = read_matrix(Frame(square, "matrix"), None)
    np.testing.assert_array_equal(minutes.between(["depot", "1", "2"]), square)


@pytest.mark.parametrize(
    ("given", "message"), [(pd.DataFrame(), "no columns"), ([1], "or a pandas DataFrame")]
)
def test_what_is_no_table(given, message):
    with pytest.raises(InputError, match=message):
        read_table(table_source(given), [Column("zone")])
