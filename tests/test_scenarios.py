import json

import numpy as np

from planner.io.history.weeks import read_history
from scenarios import generate, generate_shop


def test_the_example_files_are_what_their_script_writes(root, tmp_path):
    generate.main(tmp_path)
    generate_shop.main(tmp_path)
    for name in ("orders.csv", "tuesday.csv", "zones.geojson", "shop.csv", "postcodes.txt"):
        assert (tmp_path / name).read_text() == (root / "scenarios" / name).read_text()


def test_the_town_is_clean_and_every_order_lies_in_its_zones_outline(root):
    history = read_history(root / "scenarios" / "orders.csv")
    assert history.notes == ()
    features = json.loads((root / "scenarios" / "zones.geojson").read_text())["features"]
    rings = {f["properties"]["zone"]: np.array(f["geometry"]["coordinates"][0]) for f in features}
    for number, name in enumerate(history.zones):
        edge = np.diff(rings[name], axis=0)
        point = history.orders.point[history.orders.zone == number, None, ::-1] - rings[name][:-1]
        # An outline is convex and anticlockwise, so its inside is left of every edge.
        assert (edge[:, 0] * point[..., 1] - edge[:, 1] * point[..., 0] > -1e-5).all()
