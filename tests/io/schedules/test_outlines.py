import json

import numpy as np
import pytest

from planner.io.schedules.outlines import read_outlines
from planner.model.errors import InputError


def square(east=-71.0, north=42.0):
    return [[east, north], [east + 0.1, north], [east + 0.1, north + 0.1], [east, north + 0.1]]


def feature(ring=None, **properties):
    geometry = {"type": "Polygon", "coordinates": [ring or square()]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


@pytest.fixture
def save(tmp_path):
    def save(*features, text=None):
        collection = json.dumps({"type": "FeatureCollection", "features": features})
        (tmp_path / "zones.geojson").write_text(text or collection, encoding="utf-8-sig")
        return tmp_path / "zones.geojson"

    return save


def test_finds_the_property_joins_parts_and_names_what_is_missing(save, caplog):
    path = save(feature(row=1, code=2129), feature(row=2, code=2129.0), feature(row=3, code="t5a"))
    outlines = read_outlines(path, None, ["02129", "T5A", "NA"])
    assert {zone: len(parts) for zone, parts in outlines.items()} == {"02129": 2, "T5A": 1}
    assert outlines["T5A"][0][0].tolist() == [*square(), square()[0]]
    assert "no outline for 1 of the 3 zones, which are shown as points: NA." in caplog.text


def test_a_row_number_is_not_taken_for_the_name(save):
    path = save(feature(OBJECTID=1, zone=2), feature(square(east=-72), OBJECTID=2, zone=1))
    assert read_outlines(path, None, ["1", "2"])["1"][0][0][0, 0] == -72
    assert read_outlines(path, "OBJECTID", ["1", "2"])["1"][0][0][0, 0] == -71


@pytest.mark.parametrize(
    ("features", "name", "message"),
    [
        ([], None, "no GeoJSON features"),
        ([feature(zip="9")], None, "no property names any of the zones"),
        ([feature(zip="1")], "ZIP5", "Set report.name_property to one of: zip"),
        ([feature(a=1, b=2), feature(a=2, b=1)], None, "'a' and 'b' could each name the zones"),
        ([feature([[0, 0], [1, 1]], zip="1")], None, "feature 1: the outline of zone 1"),
        ([feature([[0, 0], ["x", 1], [1]], zip="1")], None, "not a valid polygon"),
        ([feature(zip="1") | {"geometry": None}], None, "no polygon for any zone"),
        ([feature(square(1165000, 1900000), zip="1")], None, "not longitude and latitude"),
        ([feature(square(42, -71), zip="1")], None, "nowhere near the orders"),
    ],
)
def test_bad_outlines_are_refused(save, features, name, message):
    with pytest.raises(InputError, match=message):
        read_outlines(save(*features), name, ["1", "2"], centres=np.array([[42.05, -70.95]]))


def test_a_file_that_is_not_json(save):
    with pytest.raises(InputError, match=r"zones\.geojson: it is not JSON"):
        read_outlines(save(text="<kml/>"), None, ["1"])
