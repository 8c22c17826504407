"""All tables (text, workbooks, Parquet, DataFrames) are read here, and all CSV is written here."""

from planner.io.tables.column import Column, Reading
from planner.io.tables.frame import Frame
from planner.io.tables.reader import read_cells, read_table
from planner.io.tables.several import Several
from planner.io.tables.source import (
    Source,
    TableLike,
    TablesLike,
    row_name,
    single_source,
    table_source,
)
from planner.io.tables.table import Table
from planner.io.tables.writer import csv_text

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
