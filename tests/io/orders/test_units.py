"""Weights and volumes are converted to the unit of the fleet's capacity."""

import pytest

from planner.model.errors import InputError

KG = {"fleet.capacity": {"kg": 100}}


def orders(header, *cells):
    rows = [f"A{number};2026-03-02;51.5;-0.06;{cell}\n" for number, cell in enumerate(cells)]
    return f"order_id;date;lat;lon;{header}\n" + "".join(rows)


@pytest.mark.parametrize(
    ("capacity", "header", "cells", "sizes"),
    [
        ("kg", "Weight (g)", [30000, 45000], [30, 45]),
        ("kg", "Weight (kg)", ["60 kg", "900 g", "2", "1.2e1"], [60, 0.9, 2, 12]),
        ("kg", "Weight", ["0.5t", "1,250 g", "16 oz"], [500, 1.25, 0.45359237]),
        ("kg", "total_lbs", [10], [4.5359237]),
        ("kg", "pickup_kg;Weight (lb);Column G", ["7;10;8"], [4.5359237]),
        ("kg", "Weight (lb);Weight (kg)", ["22;10"], [10]),
        ("lb", "Weight (oz)", [32, "1 kg"], [2, 2.2046226]),
        ("t", "Kg", [1500], [1.5]),
        ("m3", "Volume (litres)", [250, "2 m³"], [0.25, 2]),
        ("m3", "Volume (cubic feet)", [100], [2.8316847]),
        ("litres", "volume_cu_ft", [1, "500 mL"], [28.316847, 0.5]),
        ("weight", "Weight (kg)", [3, "900 g"], [3, 0.9]),
        ("boxes", "Boxes", ["3 boxes"], [3]),
    ],
)
def test_a_load_is_in_the_capacitys_unit(day, history, capacity, header, cells, sizes):
    text, keys = orders(header, *cells), {"fleet.capacity": {capacity: 100}}
    assert day(text, keys)["size"].tolist() == pytest.approx(sizes)
    assert history(text, keys)["size"].tolist() == pytest.approx(sizes)


def test_a_named_column_is_converted_only_to_a_capacity_that_names_its_unit(day):
    text, named = orders("Mass (g)", 900, "2 kg"), {"demand.columns.size": "Mass"}
    assert day(text, named | KG)["size"].tolist() == [0.9, 2]
    assert day(text, named)["size"].tolist() == [900, 2000]


def test_a_historys_column_may_be_named_without_its_unit(history):
    table = history(orders("Mass (g)", 900), {"demand.columns.size": "Mass"} | KG)
    assert table["size"].tolist() == [0.9]


@pytest.mark.parametrize(("units", "size"), [(";;;;g;", 0.9), (";;;;;kg", 900), (";;;;;-", 900)])
def test_a_row_of_units_is_no_order(day, units, size):
    text = orders("kg;Tare", "900;1").replace("\n", f"\n{units}\n", 1)
    assert day(text, KG)["size"].tolist() == [size]


def test_files_in_different_units_take_the_firsts(history):
    files = [orders("Size (kg)", 2), orders("Size (g)", 500).replace("A0", "B0")]
    assert history(files)["size"].tolist() == [2, 0.5]


@pytest.mark.parametrize(
    ("header", "cell", "keys"),
    [("kg", "2 litres", KG), ("kg", "1 ton", KG), ("kg", "2 lb 4 oz", KG), ("size", "900 g", {})],
)
def test_a_unit_that_cannot_be_converted_is_named(day, header, cell, keys):
    with pytest.raises(InputError, match=f"row 3: {header} is '{cell}'. Write a number"):
        day(orders(header, 1, cell), keys)


@pytest.mark.parametrize(
    "header", ["Volume (l)", "Volume (fl oz)", "Price (pounds)", "Cost per lb"]
)
def test_other_things_are_no_weight(day, header):
    with pytest.raises(InputError, match="capacity names kg, but no column"):
        day(orders(header, 1), KG)


def test_a_missing_weight_is_named_unless_the_config_gives_one(day, caplog):
    text = orders("kg", 60, "n/a")
    assert day(text, KG | {"demand.size": 20})["size"].tolist() == [60, 20]
    assert not caplog.text
    day(text, KG)
    assert "'kg' is empty, and counts as 1: row 3." in caplog.text
