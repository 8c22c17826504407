"""Awkward postcodes are followed from an export to the draft, the day and the checkout."""

import json

import pandas as pd
import pytest

import planner
from planner.io.config.load import load_config
from planner.io.postcodes.geonames import read_postal_file
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.checkout.order import OrderReader
from planner.jobs.day.problem import orders_workday
from planner.jobs.week.problem.case import load_case
from planner.model.dates import DatedSchedule
from planner.model.schedule import Schedule, Window
from planner.model.search import SearchState
from planner.solvers.demand.zone_names import respelt, respelt_state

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


BOSTON = 42.35, -71.06


def history(tmp_path, codes, at=BOSTON, header="zone"):
    rows = [
        f"2026-01-{5 + n % 14:02},{codes[n % len(codes)]},{at[0] + n / 1e4},{at[1]}"
        for n in range(42)
    ]
    (path := tmp_path / "orders.csv").write_text("\n".join([f"date,{header},lat,lon", *rows]))
    return path


@pytest.mark.parametrize(
    ("at", "header", "codes", "zones"),
    [
        (BOSTON, "zone", ["2108", "2108.0", "2467", "NA"], ["02108", "02467"]),
        ((40.73, -74.03), "zip", ["7030", "10001"], ["07030", "10001"]),
        ((18.4, -66.06), "zip", ["901", "907"], ["00901", "00907"]),
        ((51.05, 13.74), "PLZ", ["1067", "1069"], ["01067", "01069"]),
        ((59.91, 10.75), "Post Code", ["151", "1051"], ["0151", "1051"]),
        ((59.91, 10.75), "zone", ["151", "152"], ["151", "152"]),
        ((-33.6, 151.3), "zip", ["2108", "2107"], ["2107", "2108"]),
        (BOSTON, "zone", ["2000", "4000", "6000"], ["2000", "4000", "6000"]),
    ],
)
def test_lost_zeros_are_told_from_the_places(tmp_path, at, header, codes, zones):
    case = load_case(config(*at, orders=history(tmp_path, codes, at, header)))
    assert [zone.name for zone in case.problem.zones] == zones
    assert any("leading zeros" in note for note in case.notes) == (zones[0][0] == "0")


def test_grouped_postcodes_have_their_zeros(tmp_path):
    orders = history(tmp_path, ["2108", "2109", "2110"])
    case = load_case(config(*BOSTON, orders=orders, zoning={"design": 2}))
    assert set(case.areas.postcodes) == {"02108", "02109", "02110"}


def test_a_schedule_and_a_checkpoint_without_the_zeros_still_match(tmp_path):
    case = load_case(config(*BOSTON, orders=history(tmp_path, ["2108", "2109"])))
    old = Schedule({"2108": (Window("Mon", 480, 660),), "2109": (Window("Tue", 480, 660),)})
    state = respelt_state(SearchState(1, 0.5, (old,), old), case.history.zones)
    assert state.schedules == (state.best,)
    assert state.best.windows == {"02108": old.windows["2108"], "02109": old.windows["2109"]}
    assert respelt(state.best, case.history.short_zones) == old


def test_zeros_that_are_put_back_do_not_change_which_postcodes_share_a_prefix(tmp_path):
    orders = history(tmp_path, ["2108", "2109", "2116"])
    case = load_case(config(*BOSTON, orders=orders, zoning={"prefix": 3}))
    assert case.history.zones == ("0210", "0211")


@pytest.mark.parametrize(
    ("given", "zoning", "zone"),
    [
        ("2108", "column", "2108"),
        ("2108", "column", "02108"),
        ("2108", {"prefix": 3}, "210"),
        ("2108", {"prefix": 3}, "0210"),
        ("2108", {"prefix": 3}, "021"),
        ("02108", {"prefix": 3}, "0210"),
    ],
)
def test_a_day_and_the_checkout_find_the_zone_with_or_without_zeros(tmp_path, given, zoning, zone):
    settings = load_config(config(*BOSTON, zoning=zoning))
    (orders := tmp_path / "day.csv").write_text(f"zone,lat,lon\n{given},42.36,-71.06")
    (schedule := tmp_path / "s.csv").write_text(f"zone,day,start,end\n{zone},Mon,09:00,12:00")
    dated = DatedSchedule(read_schedule(schedule))
    assert orders_workday(orders, settings, schedule=dated, day="Mon").zones == ("", zone)
    reader = OrderReader(settings.order_settings, [zone], None)
    assert reader.order({"zone": given, "lat": 42.36, "lon": -71.06}).zone == zone


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_postal_file_is_read_whole_whatever_ends_its_lines(tmp_path, ending):
    path = postal_file(tmp_path / "NO.txt", "NO", {"0151": (59.9, 10.7), "1360": (59.8, 10.6)})
    path.write_bytes(path.read_bytes().replace(b"\n", ending.encode()))
    assert list(read_postal_file(path).codes) == ["0151", "1360"]
