"""Awkward postcodes are followed from an export to the draft, the day and the checkout."""

import json

import pandas as pd
import pytest

import planner
from planner.io.config.load import load_config
from planner.jobs.checkout.order import OrderReader
from planner.jobs.day.problem import orders_workday
from planner.jobs.week.problem.case import load_case

OSLO = ["0151", "0198", "0376", "0484", "0560", "0690", "0768", "0986"]


def postal_file(path, country, points):
    path.parent.mkdir(parents=True, exist_ok=True)
    gap = "\t" * 8
    path.write_text("".join(f"{country}\t{c}{gap}{a}\t{b}\t\n" for c, (a, b) in points.items()))
    return path


def config(lat, lon, **demand):
    return {
        "days": ["Mon", "Tue"],
        "depot": {"lat": lat, "lon": lon, "opens": "08:00", "closes": "18:00"},
        "fleet": {"vehicles": 2},
        "windows": {"width": 180, "visits": 1},
        "demand": {"service": 10, **demand},
        "travel": {"speed": 30},
        "costs": {"unserved": 50},
    }


@pytest.fixture
def oslo(tmp_path):
    points = dict.fromkeys(OSLO, (59.9127, 10.7461)) | {
        f"136{n}": (59.9, 10.6 - n / 50) for n in range(4)
    }
    return config(59.9, 10.7, postcodes=postal_file(tmp_path / "NO.txt", "NO", points))


def test_one_point_is_refused_in_a_history_and_in_a_day(root, shared, tmp_path):
    orders, file = root / "tests/field/one-point.csv", shared / "data/postcodes/NO.txt"
    refusal = "600 of 600 orders have 8 postcodes that all lie on one point"
    with pytest.raises(planner.InputError, match=refusal):
        planner.draft_config(orders, out=tmp_path, overrides={"demand.postcodes": file})
    with pytest.raises(planner.InputError, match=refusal):
        orders_workday(orders, load_config(config(59.9, 10.7, postcodes=file)))


def test_the_checkout_asks_for_coordinates_where_the_zones_share_one_point(oslo):
    reader = OrderReader(load_config(oslo).order_settings, [*OSLO, "1360"], None)
    with pytest.raises(planner.InputError, match=r"order\.lat.*'0376' is one of 8 .* one point"):
        reader.order({"zone": "0376"})
    assert reader.order({"zone": "0376", "lat": 59.94, "lon": 10.69}).zone == "0376"
    assert reader.order({"zone": "1360"}).zone == "1360"


def test_the_checkout_warns_once_where_only_some_zones_share_a_point(oslo, caplog):
    reader = OrderReader(load_config(oslo).order_settings, [*OSLO, "1360", "1361", "1362"], None)
    assert [reader.order({"zone": code}).zone for code in OSLO] == OSLO
    assert caplog.text.count("8 postcodes share one point") == 1


def test_the_checkout_does_not_let_a_shared_point_choose_an_outline(oslo, tmp_path):
    ring = [[10, 59], [11, 59], [11, 60.5], [10, 60.5], [10, 59]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    feature = {"type": "Feature", "properties": {"name": "West"}, "geometry": shape}
    path = tmp_path / "areas.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    oslo["demand"]["zoning"] = {"outlines": path}
    reader = OrderReader(load_config(oslo).order_settings, ["West"], None)
    assert reader.order({"zone": "1360"}).zone == "West"
    with pytest.raises(planner.InputError, match="one point"):
        reader.order({"zone": "0376"})


@pytest.fixture
def half_placed(root, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return root / "tests/field/half-placed.csv"


def test_init_places_the_half_that_has_only_postcodes(half_placed, tmp_path):
    districts = {"SE1": (51.5, -0.09), "N1": (51.54, -0.1), "E2": (51.53, -0.06)}
    postal_file(tmp_path / "cache/slot-planner/postcodes/GB.zip", "GB", districts)
    draft = planner.draft_config(half_placed, out=tmp_path)
    assert draft.summary["guesses"]["demand.postcodes"] == "GB"
    assert (draft.summary["orders"], draft.summary["skipped"]) == (168, {})
    assert load_case(draft.path).history.estimated == 84


@pytest.mark.parametrize(("district", "country"), [("SE1", "GB"), ("S1", "XX")])
def test_init_names_the_key_where_it_has_no_postal_file(half_placed, tmp_path, district, country):
    (orders := tmp_path / "o.csv").write_text(half_placed.read_text().replace("SE1", district))
    draft = planner.draft_config(orders, out=tmp_path)
    assert f"# postcodes: {country} " in draft.path.read_text()
    assert "orders, set demand.postcodes or, failing that," in " ".join(draft.summary["notes"])
    assert load_case(draft.path).history.used == 84


def test_a_day_names_the_key_unless_it_is_set(oslo, tmp_path, caplog):
    day = pd.DataFrame({"zone": ["1360", "9999"], "lat": [59.9, None], "lon": [10.6, None]})
    day.to_csv(orders := tmp_path / "day.csv", index=False)
    orders_workday(orders, load_config(oslo))
    assert "set demand.postcodes" not in caplog.text
    orders_workday(orders, load_config(config(59.9, 10.7)))
    assert "row 3. If their zones are postcodes, set demand.postcodes" in caplog.text
