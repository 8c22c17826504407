"""The one reader of tables (CSV, TSV, xlsx, Parquet), and the one writer of CSV."""

from planner.files.tables.column import Column, Reading
from planner.files.tables.reader import read_cells, read_table
from planner.files.tables.table import Table
from planner.files.tables.writer import csv_text

__all__ = ["Column", "Reading", "Table", "csv_text", "read_cells", "read_table"]
