"""A mapping is checked as its YAML would be."""

import copy
import datetime as dt
from pathlib import Path

import numpy as np
import pytest
import yaml

from planner.io.config.load import config_yaml, load_config
from planner.model.errors import InputError

TEXT = """
days: [Mon, Tue]
depot: {x: 0.1, y: 2, opens: "08:00", closes: "24:00"}
fleet: {vehicles: {Mon: 2, default: 3}}
windows: {width: 90min}
demand: {orders: orders.csv, until: 2025-03-02}
zones: {7: {visits: 2}}
"""


def test_typed_values_mean_what_their_text_does(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("c.yaml").write_text(TEXT.replace("default: 3", "default: 4"))
    hours = {"opens": dt.time(8), "closes": dt.timedelta(days=1)}
    mapping = {
        "days": np.array(["Mon", "Tue"]),
        "depot": {"x": np.float32(0.1), "y": np.int64(2), **hours},
        "fleet": {"vehicles": {"Mon": 2.0, "default": 3}},
        "windows": {"width": np.timedelta64(90, "m")},
        "demand": {"orders": Path("orders.csv"), "until": np.datetime64("2025-03-02")},
        "zones": {7: {"visits": 2}},
    }
    fleet = copy.deepcopy(mapping["fleet"])
    loaded = load_config(mapping, {"fleet.vehicles.default": 4})
    assert config_yaml(loaded) == config_yaml(load_config("c.yaml"))
    assert mapping["fleet"] == fleet


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fleet": {"vehicle": 2}}, "config: fleet.vehicle: unknown key. Did you mean 'vehicles'?"),
        ({"fleet": {"vehicles": True}}, "config: fleet.vehicles: this must be a whole number"),
        ({"travel": {"speed": np.nan}}, "config: travel.speed: this must be"),
        ({"zones": {7: {}, "7": {}}}, "config: zones.7 is given twice"),
    ],
)
def test_faults_name_the_key(change, message):
    with pytest.raises(InputError) as caught:
        load_config(yaml.safe_load(TEXT) | change)
    assert str(caught.value).startswith(message)
