import pandas as pd
import pytest

from planner.io.tables import table_source
from planner.io.trips.driven_legs import read_driven_legs
from planner.model.errors import InputError


def read(header, time, **columns):
    """Legs of 2 km."""
    ends = {"from_lat": 51.5, "from_lon": 0.1, "to_lat": 51.518, "to_lon": 0.1, "trip": "a"}
    return read_driven_legs(table_source(pd.DataFrame(ends | {header: [time] * 12})), columns)[0]


@pytest.mark.parametrize(
    ("key", "header", "time"),
    [("minutes", "Took", 6), ("minutes", "Took (s)", 360), ("seconds", "Took (s)", 360),
     ("seconds", "Took", 360), ("hours", "Took", 0.1)],
)  # fmt: skip
def test_the_key_or_the_header_gives_the_unit(key, header, time, caplog):
    assert read(header, time, **{key: header}).minutes == pytest.approx([6] * 12)
    assert "km/h" not in caplog.text


@pytest.mark.parametrize(
    ("time", "message"),
    [(400, r"0\.3 km/h.*seconds=Took"), (2000, "seconds=Took"), (0.1, "1,20. km/h.*hours=Took")],
)
def test_an_impossible_speed_is_refused(time, message):
    with pytest.raises(InputError, match=message):
        read("Took", time, minutes="Took")


def test_an_unlikely_speed_is_doubted(caplog):
    assert len(read("minutes", 80)) == 12
    assert "1.5 km/h" in caplog.text


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"minuets": "Took"}, "no such key"),
        ({"minutes": "Took", "seconds": "Took"}, "both minutes and seconds"),
        ({"minutes": "Took", "date": "When"}, "no 'When' column"),
    ],
)
def test_a_wrong_column_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        read("Took", 6, **columns)
