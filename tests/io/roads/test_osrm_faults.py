"""What a healthy OSRM server cannot be made to do, from a small stand-in on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

from planner.io.config.schema import Config
from planner.io.roads import osrm
from planner.io.roads.legs import day_matrices
from planner.model.errors import PlannerError
from planner.model.travel import NO_ROAD

TABLE = {
    "code": "Ok",
    "durations": [[0, 120, 180], [60, 0, None], [240, 300, 0]],
    "distances": [[0, 1000, 2000], [900, 0, None], [2100, 1500, 0]],
    "destinations": [{"distance": 5}] * 3,
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        status, body = self.server.script.pop(0) if self.server.script else (200, TABLE)
        if status:  # otherwise the connection is just dropped
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(osrm, "PAUSES", (0, 0))
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.script = 0, []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def minutes(server, tmp_path):
    def minutes():
        config = {
            "depot": {"lat": 43.73, "lon": 7.42, "opens": "08:00", "closes": "18:00"},
            "fleet": {"vehicles": 1},
            "travel": {"osrm": f"http://127.0.0.1:{server.server_port}", "cache": tmp_path / "c"},
        }
        points = np.array([[43.735, 7.42], [43.74, 7.42]])
        return day_matrices(Config.model_validate(config).roads, points, ["A", "B"])[1]

    return minutes


def test_a_pair_with_no_route_is_named_and_marked(minutes, caplog):
    assert np.allclose(minutes(), [[0, 2, 3], [1, 0, NO_ROAD], [4, 5, 0]])
    assert "no route from order A (43.73500, 7.42000) to order B" in caplog.text


def test_passing_failures_are_tried_again(server, minutes):
    server.script = [(503, {}), (None, None)]
    assert minutes()[0, 1] == pytest.approx(2)
    assert server.requests == 3


@pytest.mark.parametrize(
    ("answer", "requests", "message"),
    [
        ((503, {}), 3, "no table in 3 tries .HTTP 503"),
        ((400, {"code": "InvalidUrl", "message": "URL malformed"}), 1, "refused .*URL malformed"),
        ((400, {"code": "TooBig"}), 6, "even the smallest table"),
        ((200, "<html>"), 1, "did not answer with an OSRM table"),
        ((200, TABLE | {"durations": [[0]]}), 1, "wrong size"),
    ],
)
def test_lasting_failures_end_and_are_not_cached(server, minutes, answer, requests, message):
    server.script = [answer] * requests
    with pytest.raises(PlannerError, match=message):
        minutes()
    assert server.requests == requests
    assert minutes()[0, 1] == pytest.approx(2)


@pytest.mark.parametrize(
    "damage", [lambda text: text[:30], lambda text: text.replace(":1,", ":2,")]
)
def test_a_damaged_or_newer_cache_file_is_fetched_again(server, minutes, tmp_path, damage):
    first = minutes()
    assert np.array_equal(minutes(), first)
    assert server.requests == 1
    (stored,) = (tmp_path / "c").iterdir()
    stored.write_text(damage(stored.read_text()))
    assert np.array_equal(minutes(), first)
    assert server.requests == 2


def test_a_cache_that_cannot_be_written_is_only_a_warning(minutes, tmp_path, caplog):
    (tmp_path / "c").touch()
    assert minutes()[0, 1] == pytest.approx(2)
    assert "Set travel.cache" in caplog.text
