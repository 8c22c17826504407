import datetime as dt
from pathlib import Path

import pandas as pd
import pytest

from planner.io.config.load import load_config
from planner.io.history.rows import history_table
from planner.io.orders.day_rows import read_day_rows
from planner.io.tables import table_source

FIELD = Path(__file__).parents[2] / "field"


@pytest.fixture
def source(tmp_path):
    """Give a field case by its name, a file of some text, a folder of such, or a given table."""

    def source(given):
        if isinstance(given, Path | pd.DataFrame):
            return table_source(given)
        if isinstance(given, list):
            (tmp_path / "orders").mkdir()
            for number, text in enumerate(given):
                (tmp_path / "orders" / f"{number}.csv").write_text(text, "utf-8")
            return tmp_path / "orders"
        if "\n" not in given:
            return FIELD / f"{given}.csv"
        (tmp_path / "orders.csv").write_text(given, "utf-8")
        return tmp_path / "orders.csv"

    return source


@pytest.fixture
def day(source):
    def day(given, keys=None, date=None):
        config = load_config(FIELD / "day.yaml", keys)
        date = date and dt.date.fromisoformat(date)
        rows, dated, *_ = read_day_rows(
            source(given), config.order_settings, date, needs_zone=False
        )
        rows = rows.set_index("order_id").sort_index()
        rows.attrs["date"] = dated and str(dated)
        return rows

    return day


@pytest.fixture
def history(source):
    def history(given, keys=None):
        reading = load_config(FIELD / "day.yaml", keys).demand.reading
        return history_table(source(given), reading, needs_zone=False)

    return history
