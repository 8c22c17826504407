"""The one reader of tables (text, workbooks, Parquet, DataFrames), and the one writer of CSV."""

from planner.files.tables.column import Column, Reading
from planner.files.tables.frame import Frame
from planner.files.tables.reader import read_cells, read_table
from planner.files.tables.several import Several
from planner.files.tables.source import (
    Source,
    TableLike,
    TablesLike,
    row_name,
    single_source,
    table_source,
)
from planner.files.tables.table import Table
from planner.files.tables.writer import csv_text

__all__ = [
    "Column",
    "Frame",
    "Reading",
    "Several",
    "Source",
    "Table",
    "TableLike",
    "TablesLike",
    "csv_text",
    "read_cells",
    "read_table",
    "row_name",
    "single_source",
    "table_source",
]
