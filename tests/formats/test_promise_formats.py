"""Generated samples of format 1, which every later version must go on reading."""

import json

import numpy as np
import pytest

from planner import LiveWindows
from planner.io.trips.live_state import live_json, read_live
from planner.io.trips.travel_model import read_travel_model, travel_model_json


@pytest.fixture
def samples(root):
    return root / "tests" / "formats" / "v1"


def test_a_travel_model_opens_whole(samples):
    stored = json.loads((samples / "travel.json").read_text())
    model = read_travel_model(samples / "travel.json")
    assert len(model.history) == 2
    assert json.loads(travel_model_json(model, stored["held_out"])) == stored


def test_a_travel_model_with_service_opens_whole(samples):
    stored = json.loads((samples.parent / "added" / "travel-with-service.json").read_text())
    model = read_travel_model(samples.parent / "added" / "travel-with-service.json")
    points = np.array([[42.26, -71.78], [42.3, -71.7], [42.3, -71.7]])
    mean, sd = model.service_times(points, np.array([np.nan, np.nan, 40]))
    assert (mean.tolist(), sd.tolist()) == ([4, 18, 40], [1.5, 6, 10])
    assert json.loads(travel_model_json(model, stored["held_out"])) == stored


def test_promised_routes_open_whole(samples):
    stored = json.loads((samples / "promise" / "live.json").read_text())
    assert json.loads(live_json(*read_live(samples / "promise"))) == stored


def test_the_log_still_says_who_has_been_told(samples):
    (update,) = LiveWindows(samples / "promise").update([("1", "a", "08:20")], now="08:40")
    assert (update.order_id, update.start, update.end) == ("c", 545, 570)
