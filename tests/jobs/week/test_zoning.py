"""Zones from districts, prefixes and outlines, and zones that the planner designs."""

import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest
import shapely
import shapely.affinity
from shapely.geometry import shape

import planner
from planner.io.schedules.zone_files import zone_files
from planner.jobs.week.problem.case import load_case
from planner.solvers.demand.zones.districts import district

QUICK = {"effort": 0.005, "final_scenarios": 4, "final_rounds": 100}


def orders(seed=0, count=900, postcodes=False):
    """Ten generated weeks: a dense centre, and thin suburbs."""
    rng = np.random.default_rng(seed)
    offsets = rng.normal(size=(count, 2)) * rng.choice([0.01, 0.04], (count, 1))
    days = [dt.date(2026, 1, 5) + dt.timedelta(n % 70) for n in range(count)]
    frame = pd.DataFrame({"date": days, "lat": 52 + offsets[:, 0], "lon": 5 + 1.6 * offsets[:, 1]})
    if postcodes:
        row, column = np.clip(offsets // 0.012 + 10, 0, 19).astype(int).T
        frame["postcode"] = 1000 + 20 * row + column
    return frame


def config(table, zoning):
    return {
        "days": ["Mon", "Tue", "Wed"],
        "depot": {"lat": 52, "lon": 5, "opens": "08:00", "closes": "17:00"},
        "fleet": {"vehicles": 2},
        "windows": {"width": 180, "visits": "auto"},
        "demand": {"orders": table, "service": 15, "zoning": zoning},
        "travel": {"speed": 30},
        "costs": {"unserved": 50},
        "search": QUICK,
    }


def shapes(text):
    return {f["properties"]["zone"]: shape(f["geometry"]) for f in json.loads(text)["features"]}


@pytest.mark.parametrize("postcodes", [False, True])
@pytest.mark.parametrize("count", [1, 2, 12])
def test_designed_zones_are_connected_and_tile_the_area(count, postcodes):
    frame = orders(postcodes=postcodes)
    case = load_case(config(frame, {"design": count}))
    zones = shapes(zone_files(case.areas)["zones.geojson"])
    assert len(zones) == count
    assert all(zone.geom_type == "Polygon" and zone.is_valid for zone in zones.values())
    whole = shapely.union_all(list(zones.values()))
    assert sum(zone.area for zone in zones.values()) == pytest.approx(whole.area, rel=1e-6)
    assert whole.area == pytest.approx(whole.convex_hull.area, rel=1e-6)
    assert shapely.intersects_xy(whole, frame["lon"], frame["lat"]).all()
    sizes = np.bincount(case.history.orders.zone)
    assert sizes.max() < 2.5 * sizes.min()
    if not postcodes:
        for zone, (lat, lon) in zip(
            case.history.orders.zone, case.history.orders.point, strict=True
        ):
            assert shapely.intersects_xy(zones[case.history.zones[zone]], lon, lat)
        round_ = [shapely.affinity.scale(zone, 0.62, 1) for zone in zones.values()]
        assert np.median([4 * np.pi * z.area / z.length**2 for z in round_]) > 0.6


def test_the_order_of_the_rows_does_not_move_a_border():
    frame = orders()
    one, other = (
        load_case(config(f, {"design": 9})) for f in (frame, frame.sample(frac=1, random_state=0))
    )
    assert zone_files(one.areas) == zone_files(other.areas)


def test_more_zones_than_postcodes_is_said(caplog):
    frame = orders().assign(postcode=lambda f: np.where(f["lat"] > 52, "N1", "S1"))
    assert len(load_case(config(frame, {"design": 5})).problem.zones) == 2
    assert "only enough postcodes for 2" in caplog.text


@pytest.mark.parametrize("postcodes", [False, True])
def test_later_runs_keep_the_plans_zones(tmp_path, postcodes):
    first = config(orders(postcodes=postcodes), {"design": 8})
    plan = planner.plan_schedule(first, out=tmp_path / "plan")
    drawn = (plan.folder / "zones.geojson").read_text()
    assert (plan.folder / "postcodes.csv").exists() == postcodes
    later = config(orders(1, postcodes=postcodes), {"design": 8})
    assert zone_files(load_case(later).areas)["zones.geojson"] != drawn
    again = planner.plan_schedule(later, previous=plan.folder, out=tmp_path / "again")
    assert (again.folder / "zones.geojson").read_text() == drawn

    day = orders(2, 30, postcodes).drop(columns="date").assign(order_id=range(30))
    for schedule in (plan.folder / "schedule.csv", plan.schedule):
        routes = planner.route_day(
            day, config=later, schedule=schedule, day="Mon", write=False
        ).routes
        stops = routes[routes["order_id"] != ""]
        assert len(stops) > 3
        monday = plan.schedule.query("day == 'Mon'").set_index("zone")
        for stop in stops.itertuples():
            assert stop.latest == monday.loc[stop.zone, "end"]
            if not postcodes:
                assert shapely.intersects_xy(shapes(drawn)[stop.zone], stop.lon, stop.lat)
    if postcodes:
        grouped = pd.read_csv(plan.folder / "postcodes.csv", dtype=str).set_index("postcode")[
            "zone"
        ]
        codes = day["postcode"].astype(str)[stops["order_id"].astype(int)]
        assert all(grouped.get(c, z) == z for c, z in zip(codes, stops["zone"], strict=True))

    exported = planner.export_schedule(plan.folder, to=["geojson"], out=tmp_path / "export")
    for zone, outline in shapes(exported["geojson"].read_text()).items():
        assert outline.area == pytest.approx(shapes(drawn)[zone].area, rel=1e-3)
    assert (tmp_path / "export" / "zones.geojson").read_text() == drawn

    (tmp_path / "current.csv").write_bytes((plan.folder / "schedule.csv").read_bytes())
    with pytest.raises(planner.InputError, match=r"current\.csv comes with no zones\.geojson"):
        planner.evaluate_schedule(later, tmp_path / "current.csv", write=False)


def test_auto_takes_the_number_that_plans_best_and_resumes_with_it(tmp_path):
    auto = config(orders(), {"design": "auto"}) | {"search": QUICK | {"effort": 1}}
    auto["windows"]["width"] = 120

    def interrupt(stage, done):
        if (tmp_path / "checkpoint.json").exists():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        planner.plan_schedule(auto, out=tmp_path, progress=interrupt)
    [note] = [note for note in stopped.value.run.summary["notes"] if "cheapest brief plan" in note]
    zones = stopped.value.run.schedule["zone"].nunique()
    assert f"zones, {zones} gave" in note and note.count(",") == 3
    resumed = planner.plan_schedule(auto, out=tmp_path, resume=True, time_limit=0)
    assert resumed.schedule["zone"].nunique() == zones


def test_a_users_own_zones_file_is_not_replaced(tmp_path):
    (tmp_path / "zones.geojson").write_text("mine")
    with pytest.raises(planner.InputError, match=r"zones\.geojson already exists"):
        planner.plan_schedule(config(orders(), {"design": 3}), out=tmp_path)


@pytest.mark.parametrize(
    ("postcode", "outward"),
    [("se1 9xg", "SE1"), ("EC1A1BB", "EC1A"), ("T5A 0A7", "T5A"), ("1012 AB", "1012"),
     ("02129-1234", "02129"), ("SE1", "SE1"), ("North End", "North End")],
)  # fmt: skip
def test_a_district_is_the_outward_part(postcode, outward):
    assert district(postcode) == outward


def test_a_prefix_counts_a_zero_that_a_spreadsheet_dropped():
    frame = orders(count=140).assign(zip=["02129", "2130", "10001", "02201"] * 35)
    assert load_case(config(frame, {"prefix": 3})).history.zones == ("021", "022", "100")


def test_outlines_give_zones_and_orders_outside_are_counted(tmp_path):
    boxes = {"West": shapely.box(4, 51, 5, 53), "East": shapely.box(5, 51, 6, 52.02)}
    features = [
        {"type": "Feature", "properties": {"name": n}, "geometry": b.__geo_interface__}
        for n, b in boxes.items()
    ]
    path, frame = tmp_path / "areas.geojson", orders()
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    case = load_case(config(frame, {"outlines": path}))
    west, outside = (frame["lon"] < 5).sum(), ((frame["lon"] > 5) & (frame["lat"] > 52.02)).sum()
    assert case.history.zones == ("East", "West") and set(case.outlines) == set(boxes)
    assert np.bincount(case.history.orders.zone).tolist() == [900 - west - outside, west]
    assert any(f"{outside} of 900 orders lie in no outline" in note for note in case.notes)


@pytest.mark.parametrize(
    "zoning",
    ["streets", {"design": 0}, {"design": "many"}, {"prefix": 0}, {"prefix": 2, "design": 3}, {}],
)
def test_an_impossible_zoning_names_the_key(zoning):
    with pytest.raises(planner.InputError, match=r"demand\.zoning"):
        load_case(config(orders(), zoning))


@pytest.mark.parametrize("zoning", ["district", {"prefix": 2}, {"design": "auto"}, {"design": 4}])
def test_the_resolved_config_reads_back(tmp_path, zoning):
    orders(postcodes=True).to_csv(tmp_path / "orders.csv", index=False)
    case = load_case(config(tmp_path / "orders.csv", zoning))
    (tmp_path / "config.yaml").write_text(case.yaml)
    assert load_case(tmp_path / "config.yaml").config.demand.zoning == case.config.demand.zoning


@pytest.mark.parametrize(
    ("name", "zoning"), [("full-postcodes.csv", "district"), ("spaced-postcodes.csv", None)]
)
def test_init_finds_four_zones_in_the_field_cases(root, tmp_path, name, zoning):
    draft = planner.draft_config(root / "tests" / "field" / name, out=tmp_path)
    assert draft.summary["guesses"].get("demand.zoning") == zoning
    assert len(draft.summary["zones"]) == len(planner.check_config(draft.path)["zones"]) == 4


def test_init_designs_zones_and_maps_a_weight(tmp_path):
    orders().assign(Kg=7).to_csv(tmp_path / "orders.csv", index=False)
    draft = planner.draft_config(tmp_path / "orders.csv", out=tmp_path)
    assert draft.summary["guesses"]["demand.zoning"] == {"design": "auto"}
    case = load_case(draft.path)
    assert len(case.problem.zones) >= 5 and set(case.history.orders.size) == {7}
    assert not [note for note in (*case.notes, *draft.summary["notes"]) if "Kg" in note]
