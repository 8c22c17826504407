"""Some columns have no usual header, and are known by what their cells hold."""

import pandas as pd
import pytest

from planner.model.errors import InputError


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Location", "42.26, -71.80"),
        ("Lat/Lng", "42.26,-71.80"),
        ("Spot", "(42.26 -71.80)"),
        ("GPS", "42,26; -71,80"),
        ("GPS", "42.26° N, 71.80° W"),
        ("GPS", "42°15'36\"N 71°48'00\"W"),
        ("lon_lat", "-71.80, 42.26"),
        ("geometry", "POINT (-71.80 42.26)"),
    ],
)
def test_a_place_in_one_cell(day, history, tmp_path, header, cell):
    frame = pd.DataFrame({"date": ["2026-03-02"], "Pickup spot": "40.11, -70.22", header: cell})
    frame.to_parquet(path := tmp_path / "orders.parquet")
    rows = day(frame.to_csv(index=False), {"depot.lat": 42.2, "depot.lon": -71.7})
    assert rows[["north", "east"]].to_numpy()[0] == pytest.approx([42.26, -71.8])
    table = history(path)
    assert (table["lat"][0], table["lon"][0]) == pytest.approx((42.26, -71.8))
    again = history(path, {f"demand.columns.{key}": name for key, name in table.headers.items()})
    assert again.frame().equals(table.frame())


def test_half_a_place_is_named(day):
    with pytest.raises(InputError, match=r"row 4: Location is '51\.52'"):
        day('id,Location\nA,"51.50, -0.06"\nB,"51.51, -0.07"\nC,51.52\n')


def test_a_delivery_time_of_ranges_is_the_slot(day, history, caplog):
    text = "date,lat,lon,Delivery Time\n2026-03-02,51.5,0,3:00 PM - 5:00 PM\n"
    assert day(text)[["earliest", "latest"]].to_numpy().tolist() == [[900, 1020]]
    assert not caplog.text
    assert history(text)["earliest"].tolist() == [900]
    assert "earliest" not in history(text, {"demand.columns.slot": "none"})


@pytest.mark.parametrize("cell", ["15:42", "3-5", "24-48h"])
def test_any_other_delivery_time_is_only_named(history, cell):
    table = history(f"date,Delivery Time\n2026-03-02,{cell}\n")
    assert "earliest" not in table
    assert "set demand.columns.slot to 'Delivery Time'" in table.notes[0]
