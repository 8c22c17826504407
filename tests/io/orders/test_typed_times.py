"""A time zone in a Parquet file or a DataFrame counts as an offset does in a CSV file."""

import pandas as pd
import pytest

from planner.io.tables import Column, read_table
from planner.model.errors import InputError

NEW_YORK = {"time_zone": "America/New_York"}


@pytest.fixture(params=["csv", "parquet", "frame"])
def orders(request, tmp_path):
    def orders(zone, **times):
        stamps = {n: pd.to_datetime(t, utc=True).tz_convert(zone) for n, t in times.items()}
        frame = pd.DataFrame({"lat": 51.5, "lon": -0.06, **stamps})
        if request.param == "frame":
            return frame
        path = tmp_path / f"orders.{request.param}"
        getattr(frame, f"to_{request.param}")(path, index=False)
        return path

    return orders


@pytest.mark.parametrize("zone", ["UTC", "Asia/Kolkata", "America/New_York"])
def test_a_window_is_put_on_the_depots_clock(day, orders, zone):
    rows = day(orders(zone, earliest=["2026-03-03 14:00"], latest=["2026-03-03 16:00"]), NEW_YORK)
    assert rows[["earliest", "latest"]].to_numpy().tolist() == [[540, 660]]
    assert rows.attrs["date"] == "2026-03-03"


def test_a_historys_date_is_the_depots(history, orders):
    table = history(orders("UTC", date=["2026-03-03 02:30:00.25"]), NEW_YORK)
    assert str(table["date"][0]) == "2026-03-02T21:30:00"


def test_without_a_time_zone_utc_is_read_as_written_and_doubted(day, orders, caplog):
    assert day(orders("UTC", earliest=["2026-03-03 14:00"]))["earliest"].tolist() == [840]
    assert "in UTC" in caplog.text


def test_summer_time_needs_no_time_zone(day, orders):
    given = orders("America/New_York", earliest=["2026-03-06 14:00", "2026-03-09 14:00"])
    assert day(given, date="2026-03-06")["earliest"].tolist() == [540]
    assert day(given, date="2026-03-09")["earliest"].tolist() == [600]


def test_offsets_that_summer_time_cannot_explain_are_refused(day):
    text = "lat,lon,earliest\n51.5,0,2026-03-06T09:00Z\n51.5,0,2026-03-09T09:00-05:00\n"
    with pytest.raises(InputError, match=r"row 3: .*another offset"):
        day(text, date="2026-03-06")


def test_utc_is_doubted_in_any_table_of_times(orders):
    table = read_table(orders("UTC", done=["2026-03-03 14:00"]), [Column("done", "time")])
    assert table["done"].tolist() == [840]
    assert "'done' is in UTC" in table.notes[0]
