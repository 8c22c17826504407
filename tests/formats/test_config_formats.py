import shutil
from pathlib import Path

import numpy as np
import yaml

from planner.io.config.load import config_yaml, load_config
from planner.io.roads.cache import TileCache

V1 = Path(__file__).resolve().parent / "v1"


def holds(whole, part):
    """Later versions may write more keys, but must keep each value. Paths come back absolute."""
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    return whole in (part, str(V1 / str(part)))


def test_a_version_1_config_opens_whole():
    written = config_yaml(load_config(V1 / "config.yaml"))
    assert holds(yaml.safe_load(written), yaml.safe_load((V1 / "config.yaml").read_text()))


def test_a_version_1_tile_of_road_times_opens_whole(tmp_path):
    cache = TileCache(tmp_path)
    shutil.copy(V1 / "osrm-tile.json", cache.path("request"))
    tile = cache.load("request")
    np.testing.assert_equal(tile.seconds, [[0, 120.5], [np.nan, 0]])
    np.testing.assert_equal(tile.metres, [[0, 950], [np.nan, 0]])
    assert tile.snap_metres.tolist() == [4.5, 12]
