"""A hosted OSRM server, with a key, a rate limit and slow days, played on loopback."""

import datetime as dt
import json
import logging
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from planner import Bookings
from planner.io.config.load import config_yaml, load_config
from planner.io.config.server_address import public_value
from planner.io.roads import osrm
from planner.io.roads.legs import day_matrices
from planner.io.runs.run import start_run
from planner.jobs.cli import run
from planner.jobs.week.problem.case import load_case
from planner.model.control import Deadline
from planner.model.errors import InputError, PlannerError

KEY = "pk.S3cr3tK3y"
CONFIG = """
days: [Mon, Tue]
depot: {lat: 43.73, lon: 7.42, opens: "08:00", closes: "14:00"}
fleet: {vehicles: 1}
windows: {visits: 1}
demand: {orders: orders.csv, service: 10}
travel: {osrm: "%s", cache: cache}
search: {effort: 0.02, final_scenarios: 4, final_rounds: 20}
"""
POINTS = np.array([[43.731 + at / 1000, 7.421 + at % 3 / 1000] for at in range(5)])


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        server.requests += 1
        places = np.array([p.split(",") for p in url.path.split("/")[-1].split(";")], dtype=float)
        off_road = np.flatnonzero(np.isclose(places[:, 1], server.off_road, rtol=0))
        if not url.path.startswith(f"/{KEY}/table/"):
            self.answer(401, {"message": "No key"})
        elif server.script:
            self.answer(*server.script.pop(0))
        elif server.requests > server.stalls_after:
            self.send_response(200)
            self.end_headers()
            while not server.ended.wait(0.02):  # Never silent for long, and never done.
                self.wfile.write(b" ")
        elif len(off_road):
            self.answer(400, {"code": "NoSegment", "message": server.words.format(off_road[0])})
        else:
            query = parse_qs(url.query)
            starts, ends = (
                places[list(map(int, query[side][0].split(";")))]
                for side in ("sources", "destinations")
            )
            metres = 1e5 * np.abs(starts[:, None] - ends).sum(axis=2)
            snaps = [{"distance": server.snap if lat > 43.7345 else 5} for _, lat in ends]
            seconds = metres / server.speed
            table = {"durations": seconds.tolist(), "distances": metres.tolist()}
            self.answer(200, {**table, "destinations": snaps})

    def answer(self, status, body, headers=None):
        self.send_response_only(status)
        for header in (headers or {}).items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.script, server.stalls_after = 0, [], np.inf
        server.snap, server.speed, server.off_road = 5, 10, 0
        server.ended = threading.Event()
        server.address = f"http://127.0.0.1:{server.server_port}/{KEY}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.ended.set()
        server.shutdown()


@pytest.fixture
def config(server, tmp_path):
    rows = [
        f"{dt.date(2025, 1, 6) + dt.timedelta(day)},{at % 2},{lat},{lon}"
        for day in range(28)
        for at, (lat, lon) in enumerate(POINTS)
        if (day + at) % 4 == 0
    ]
    (tmp_path / "orders.csv").write_text("\n".join(["date,zone,lat,lon", *rows]))
    (tmp_path / "config.yaml").write_text(CONFIG % server.address)
    return tmp_path / "config.yaml"


@pytest.fixture
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr(osrm, "time", SimpleNamespace(sleep=waits.append))
    return waits


@pytest.fixture
def nine_tiles(monkeypatch):
    monkeypatch.setattr(osrm, "TILE", 2)


def minutes(config):
    return day_matrices(load_config(config).roads, POINTS, list("ABCDE"))[1]


def test_once_the_map_is_mended_nothing_is_left_of_the_wrong_one(server, config, nine_tiles):
    server.snap, server.speed = 9000, 1
    with pytest.raises(InputError, match=r"order E .* 9,000 m from a road"):
        minutes(config)
    server.snap, server.speed = 5, 10
    assert minutes(config)[0, 1] == pytest.approx(200 / 10 / 60)


@pytest.mark.parametrize("tile", [2, 100])
@pytest.mark.parametrize("words", ["Could not find a matching segment for coordinate {}", "No"])
def test_no_segment_names_the_order(server, config, monkeypatch, tile, words):
    monkeypatch.setattr(osrm, "TILE", tile)
    server.words = words
    for server.off_road, place in ((43.734, "order D"), (43.73, "the depot")):
        with pytest.raises(InputError, match=rf"no road near {place} \({server.off_road:.5f}"):
            minutes(config)
    assert not list(config.parent.glob("cache/*"))


@pytest.mark.parametrize(
    ("headers", "wait"),
    [
        ({"Retry-After": "7"}, 7),
        ({"Retry-After": "Mon, 01 Mar 2027 10:00:09 GMT", "Date": "1 Mar 2027 10:00:00 GMT"}, 9),
        ({"Retry-After": "Mon, 01 Jan 2001 10:00:09 GMT"}, 0.5),
        ({"Retry-After": "soon"}, 0.5),
    ],
)
@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_kept_to(server, config, waits, status, headers, wait):
    server.script = [(status, {}, headers)]
    assert minutes(config)[0, 1] > 0
    assert (waits, server.requests) == ([wait], 2)


@pytest.mark.parametrize(("limit", "wait"), [(60, 100), (None, 900)])
def test_a_wait_that_is_too_long_is_not_begun(server, config, waits, limit, wait):
    server.script = [(429, {}, {"Retry-After": str(wait)})]
    with (
        pytest.raises(PlannerError, match=f"asks for a wait of {wait} s"),
        start_run("route", config.parent / "run", deadline=Deadline(limit)),
    ):
        minutes(config)
    assert (waits, server.requests) == ([], 1)


def test_fetching_ends_at_the_time_limit_and_goes_on_later(server, config, nine_tiles, caplog):
    caplog.set_level(logging.INFO, "planner")
    server.stalls_after, out, stages = 3, config.parent / "run", []
    with (
        pytest.raises(PlannerError, match=r"only 3 of 9 tiles .* --time-limit"),
        start_run("route", out, deadline=Deadline(2), progress=lambda *call: stages.append(call)),
    ):
        minutes(config)
    assert {stage for stage, _ in stages} == {"Fetching road times"}
    server.stalls_after, server.requests = np.inf, 0
    minutes(config)
    assert server.requests == 6
    assert "Fetching road times: 3 of 9 tiles" in caplog.text
    with start_run("route", out, deadline=Deadline(0)):
        assert minutes(config)[0, 1] > 0


def test_progress_is_not_among_the_notes(config):
    assert load_case(config).notes == load_case(config).notes


def test_the_key_is_in_no_output(server, config, tmp_path, capsys):
    out = tmp_path / "out"
    plan, effort = out / "plan", ["--jobs", "1"]
    assert run(["check", config]) == 0
    assert run(["plan", config, "--out", plan, *effort]) == 0
    # The run's own config has no key, and needs none while the cache lasts.
    assert run(["evaluate", plan / "config.yaml", plan, "--out", out / "evaluate", *effort]) == 0
    day = [tmp_path / "orders.csv", "--config", config, "--date", "2025-01-06"]
    assert run(["route", *day, "--out", out / "route", *effort]) == 0
    written = [*out.glob("*/*"), *tmp_path.glob("cache/*")]
    assert {"config.yaml", "summary.json", "report.html"} <= {path.name for path in written}
    assert not [path for path in written if KEY in path.name + path.read_text()]
    assert KEY not in "".join(capsys.readouterr())
    assert f"127.0.0.1:{server.server_port}/hidden-" in (plan / "config.yaml").read_text()


def test_a_hidden_address_asks_for_the_whole_one(server, config):
    config.write_text(config_yaml(load_config(config)))
    with pytest.raises(InputError, match=r"--set travel\.osrm"):
        minutes(config)
    assert server.requests == 0
    assert load_case(config, {"travel.osrm": server.address}).problem.travel.sites


def test_two_paths_are_still_told_apart(server, config):
    car, bike = (load_config(config, {"travel.osrm": f"{server.address}/{p}"}) for p in "cb")
    assert config_yaml(car) != config_yaml(bike)
    assert public_value(f"{{osrm: {server.address}/c}}") == f"{{osrm: {car.travel.osrm}}}"
    assert public_value(6) == 6


@pytest.mark.parametrize("words", [f"Bad key in /{KEY}/table", f'Malformed at 6: "{KEY[3:9]}"'])
@pytest.mark.parametrize("status", [403, 500])
def test_a_key_that_the_server_repeats_is_not_shown(server, config, waits, status, words):
    server.script = [(status, {"message": words})] * 3
    with pytest.raises(PlannerError, match=words[:7]) as error:
        minutes(config)
    assert KEY[3:9] not in str(error.value)


def test_a_drafted_config_keeps_the_key_that_it_was_given(server, config, tmp_path):
    flags = ["--out", tmp_path / "draft", "--set", f"travel.osrm={server.address}"]
    assert run(["init", tmp_path / "orders.csv", *flags]) == 0
    assert load_config(tmp_path / "draft" / "config.yaml").travel.address == server.address


@pytest.mark.parametrize("command", ["plan", "evaluate", "compare", "route"])
def test_every_command_gives_fetching_its_time_limit(server, config, tmp_path, capsys, command):
    server.stalls_after = 0
    given = {
        "evaluate": [config, "unread.csv"],
        "route": [tmp_path / "orders.csv", "--config", config],
    }
    flags = ["--time-limit", "1", "--out", tmp_path / "run"]
    assert run([command, *given.get(command, [config]), *flags]) == 1
    shown = capsys.readouterr().err
    assert "Fetching road times (0%" in shown
    assert "0 of 1 tiles of road times within --time-limit" in shown


def test_a_varied_address_shows_no_key(server, config, tmp_path, capsys):
    flags = ["--vary", f"travel.osrm={server.address}", "--out", tmp_path / "run", "--jobs", "1"]
    assert run(["compare", config, *flags, "--no-references", "--set", "search.effort=0.001"]) == 0
    assert "travel.osrm=http" in (tmp_path / "run" / "comparison.csv").read_text()
    assert not [path for path in tmp_path.glob("run/*") if KEY in path.read_text()]
    assert KEY not in "".join(capsys.readouterr())


def test_a_run_that_is_not_written_reads_the_cache_and_adds_nothing(server, config, tmp_path):
    with start_run("route", None, write=False):
        minutes(config)
    assert not (tmp_path / "cache").exists()
    minutes(config)
    asked = server.requests
    with start_run("route", None, write=False):
        minutes(config)
    assert server.requests == asked


def test_bookings_ask_for_each_orders_own_legs(server, config, tmp_path):
    (tmp_path / "schedule.csv").write_text("zone,day,start,end\n0,Mon,08:00,12:00\n")
    bookings = Bookings(config, tmp_path / "schedule.csv")
    orders = [
        {"order_id": at, "zone": 0, "lat": lat, "lon": lon} for at, (lat, lon) in enumerate(POINTS)
    ]
    [slot] = bookings.offer(orders[0], "2027-01-03")
    assert slot.extra_distance == pytest.approx(0.4)  # Two blocks of 100 m, and back.
    bookings.book(orders[0], slot)
    server.snap = 900
    with pytest.raises(InputError, match="no road lies within 500 m"):
        bookings.book(orders[4], slot)
    server.script = [(403, {"message": "Over quota"})]
    with pytest.raises(PlannerError, match="Over quota"):
        bookings.book(orders[1], slot)
    bookings.book(orders[1], slot)
    assert sorted(bookings.routes(slot.date)["order_id"]) == ["", "0", "1"]
    assert not (tmp_path / "cache").exists()


def test_a_leg_just_below_zero_counts_as_zero_in_bookings(server, config, tmp_path):
    (tmp_path / "schedule.csv").write_text("zone,day,start,end\n0,Mon,08:00,12:00\n")
    bookings = Bookings(config, tmp_path / "schedule.csv")
    table = {"durations": [[-0.6]], "distances": [[-3.2]], "destinations": [{"distance": 5}]}
    server.script = [(200, table)] * 2
    slot = {"date": "2027-01-04", "start": "08:00", "end": "12:00"}
    bookings.book({"order_id": "a", "zone": 0, "lat": 43.73001, "lon": 7.42}, slot)
    stop = bookings.routes("2027-01-04").iloc[1]
    assert (stop["leg_distance"], stop["leg_mean"], server.script) == (0, 0, [])
