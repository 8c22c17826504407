"""The one reader of tables (CSV, TSV, xlsx, Parquet), and the one writer of CSV."""

from planner.files.table.column import Column, Reading
from planner.files.table.reader import read_cells, read_table
from planner.files.table.table import Table
from planner.files.table.writer import csv_text

__all__ = ["Column", "Reading", "Table", "csv_text", "read_cells", "read_table"]
