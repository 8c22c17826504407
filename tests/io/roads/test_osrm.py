"""Against a real OSRM server, with the map of Monaco."""

import datetime as dt
import json
import urllib.request

import numpy as np
import pytest

from benchmarks import osrm
from planner.io.config.load import load_config
from planner.io.roads.legs import day_matrices
from planner.io.schedules.schedule_file import read_schedule
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.model.errors import InputError

CONFIG = """
days: [Mon, Tue]
depot: {lat: %s, lon: %s, opens: "08:00", closes: "14:00"}
fleet: {vehicles: 1}
windows: {visits: 1}
demand: {orders: orders.csv, service: 10}
travel: {osrm: "%s", cache: cache, sites: 120}
search: {effort: 0.02, final_scenarios: 10, final_rounds: 20}
"""


@pytest.fixture(scope="module")
def network(shared, tmp_path_factory):
    road_map = shared / "data" / "monaco" / "monaco.osm.pbf"
    if not road_map.exists():
        pytest.skip("needs the map of Monaco in ../shared/data")
    if not osrm.installed():
        pytest.skip("needs OSRM's programs: run `python -m benchmarks.osrm`")
    return osrm.prepare(road_map, tmp_path_factory.mktemp("network"))


@pytest.fixture
def address(network, tmp_path, request):
    with osrm.serve(network, tmp_path / "log", getattr(request, "param", 100)) as address:
        yield address


def write_town(folder, address, stray=None):
    points = osrm.monaco_points(240, np.random.default_rng(0))
    points[7] = stray or points[7]
    rows = [
        f"{dt.date(2025, 1, 6) + dt.timedelta(at % 56)},{int(lat * 150) % 10},{lat},{lon}"
        for at, (lat, lon) in enumerate(points)
    ]
    (folder / "orders.csv").write_text("\n".join(["date,zone,lat,lon", *rows]))
    (folder / "config.yaml").write_text(CONFIG % (*osrm.MONACO_DEPOT, address))
    return folder / "config.yaml"


@pytest.mark.parametrize("address", [100, 30], indirect=True)
def test_tiled_legs_are_those_of_the_route_service(address, tmp_path):
    points = osrm.monaco_points(110, np.random.default_rng(1))
    config = load_config(write_town(tmp_path, address))
    distance, minutes = day_matrices(config.roads, points, list(map(str, range(110))))
    places = np.vstack([osrm.MONACO_DEPOT, points])
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for start, end in [(0, 1), (1, 0), *np.random.default_rng(2).integers(0, 111, (30, 2))]:
        ends = ";".join(f"{lon},{lat}" for lat, lon in places[[start, end]])
        with direct.open(f"{address}/route/v1/driving/{ends}") as response:
            route = json.load(response)["routes"][0]
        assert minutes[start, end] == pytest.approx(route["duration"] / 60, abs=0.02)
        assert distance[start, end] == pytest.approx(route["distance"] / 1000, abs=0.02)


def test_a_plan_runs_on_road_times_and_a_second_needs_no_server(network, tmp_path):
    def plan(name):
        assert run(["plan", config, "--out", tmp_path / name, "--jobs", "1", "--quiet"]) == 0
        return json.loads((tmp_path / name / "summary.json").read_text())["distance"]

    with osrm.serve(network, tmp_path / "log") as address:
        config = write_town(tmp_path, address)
        first = plan("first")
    assert (tmp_path / "log").read_text().count("/table/") == 4  # 121 sites, in tiles of 100
    assert plan("second") == first
    schedules = [read_schedule(tmp_path / name / "schedule.csv") for name in ("first", "second")]
    assert schedules[0] == schedules[1]

    line = ["--set", "travel={speed: 30}", "--out", tmp_path / "line", "--jobs", "1"]
    assert run(["evaluate", config, tmp_path / "first" / "schedule.csv", *line]) == 0
    straight = json.loads((tmp_path / "line" / "summary.json").read_text())["distance"]
    assert first["mean"] > 1.5 * straight["mean"]


@pytest.mark.parametrize("sites", [2, 500], ids=["not a site", "a site"])
def test_an_order_at_sea_is_refused(address, tmp_path, sites):
    config = write_town(tmp_path, address, stray=(43.725, 7.445))
    with pytest.raises(InputError, match=r"zone \d \(43.72500, 7.44500\) is 1,\d+ m from a road"):
        load_case(config, {"travel.sites": sites})
    assert load_case(config, {"travel.sites": sites, "travel.max_snap": 3000}).problem.travel.sites


def test_a_place_on_another_map_is_refused(address, tmp_path):
    config = load_config(write_town(tmp_path, address))
    with pytest.raises(InputError, match=r"order B \(41.84000, -87.68000\) is .* m from a road"):
        day_matrices(config.roads, np.array([[43.74, 7.425], [41.84, -87.68]]), ["A", "B"])
